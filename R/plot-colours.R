# Colours and legends. A state has the same colour in every panel and plot.

missing_colour <- "#BBBBBB"

# The most states that a legend, an axis or a table of rates lists.
most_listed_states <- 20

# `shares` has a named column for each shown state, and `x` is a set with their alphabet. The legend has the
# states without any share too, if there is room and `unused` is TRUE.
scale_states <- function(shares, x, unused = TRUE) {
  states <- colnames(shares)
  colours <- c(x$state_colours %||% state_colours(length(x$states)), missing_colour)[seq_along(states)]
  if (!is.null(attr(x, "legend"))) return(scale_channels(shares, stats::setNames(colours, states), x))
  all <- unused && length(states) <= most_listed_states
  listed <- if (all) states else main_states(shares, most_listed_states)
  title <- if (all || length(listed) == sum(colSums(shares) > 0)) {
    "State"
  } else {
    paste(length(listed), "largest of", length(states), "states")
  }
  scale <- ggplot2::scale_fill_manual(
    values = stats::setNames(colours, states), limits = states, breaks = listed,
    labels = state_labeller(x), na.value = "transparent",
    guide = ggplot2::guide_legend(ncol = 1 + (length(listed) > 15))
  )
  titled(scale, fill = title)
}

# How often each of `states` is among `drawn`, in the form that scale_states() takes.
state_counts <- function(drawn, states, weights = rep(1, length(drawn))) {
  matrix(sum_by(weights, match(drawn, states), length(states)), 1, dimnames = list(NULL, states))
}

# Lines tell methods apart by both colour and dash. Where they are named as in "TVMC / clustered", the colour
# stands for the method and the dash for the variant. The holdout is grey, and the source, if `source` names
# it, is black.
scale_methods <- function(methods, name = "Method", source = NULL, labels = shorten(c(methods, source))) {
  dark <- safe_colours[c(7, 6, 3, 4, 2, 8, 1, 10)]
  dashes <- c("solid", "42", "12", "4212", "82", "22")
  parts <- split_methods(methods)
  pick <- function(values, keys) rep_len(values, length(keys))[match(keys, unique(keys))]
  colours <- c(replace(pick(dark, parts$family), methods == "holdout", "grey45"), "black")
  dashes <- c(pick(dashes, if (any(parts$variant != "")) parts$variant else methods), "solid")
  all <- c(methods, source)
  list(
    titled(ggplot2::scale_colour_manual(values = colours, limits = all, labels = labels), colour = name),
    titled(ggplot2::scale_linetype_manual(values = dashes, limits = all, labels = labels), linetype = name)
  )
}
