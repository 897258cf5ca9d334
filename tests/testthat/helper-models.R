# A function that fits each engine with its own defaults, for what all of them must do.
engines <- list(
  direct = pairedmc::paired_mc,
  kde = function(x, ...) pairedmc::paired_mc(x, order = 2, durations = "kde", ...),
  logspline = function(x, ...) pairedmc::paired_mc(x, durations = "logspline", ...),
  tvmc = pairedmc::tvmc
)
