# A state's colour follows its place in the alphabet, so it is the same in every panel and plot.

# Okabe and Ito's colours, then some of Paul Tol's, all chosen for colour-blind readers.
safe_colours <- c(
  "#56B4E9", "#E69F00", "#009E73", "#CC79A7", "#F0E442", "#0072B2", "#D55E00", "#332288",
  "#222222", "#882255", "#99DDCC", "#999933", "#FFCCCC", "#664411"
)
missing_colour <- "#BBBBBB"

# Beyond those, neighbours differ in lightness as well as in hue.
state_colours <- function(n) {
  extra <- seq_len(max(0, n - length(safe_colours)))
  more <- grDevices::hcl((extra * 137.508) %% 360, 55, c(35, 72, 53)[extra %% 3 + 1] + extra %% 13)
  c(safe_colours, more)[seq_len(n)]
}

# `shares` has a named column for each shown state. A legend of more than 20 has the largest only.
scale_states <- function(shares, n_states, aesthetics = "fill") {
  labels <- colnames(shares)
  colours <- c(state_colours(n_states), missing_colour)[seq_along(labels)]
  many <- length(labels) > 20
  ggplot2::scale_fill_manual(
    name = if (many) paste("20 largest of", length(labels), "states") else "State",
    values = stats::setNames(colours, labels), limits = labels,
    breaks = if (many) main_states(shares, 20) else labels, labels = shorten, na.value = "transparent",
    aesthetics = aesthetics, guide = ggplot2::guide_legend(ncol = 1 + (length(labels) > 14))
  )
}

# Lines tell methods apart by both colour and dash.
scale_methods <- function(methods, name = "Method") {
  dark <- safe_colours[c(7, 6, 3, 4, 2, 8, 1, 10)]
  dashes <- c("solid", "42", "12", "4212", "82", "22")
  list(
    ggplot2::scale_colour_manual(name, values = rep_len(dark, length(methods)), labels = shorten),
    ggplot2::scale_linetype_manual(name, values = rep_len(dashes, length(methods)), labels = shorten)
  )
}

shorten <- function(labels) ifelse(nchar(labels) > 32, paste0(substr(labels, 1, 29), "..."), labels)
