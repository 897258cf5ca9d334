state_colours <- function(n) grDevices::hcl.colors(n, "Dark 3")
