# A panel for each channel of a set. Each channel has colours of its own, and its own rows in the legend.

channel_plot_types <- c("index", "distribution", "gaps", "frequent")

# The entries in a row of the legend, and the most states of a channel there.
channel_legend <- c(columns = 6, states = 15)

# The `sets` of each group's channels, in one alphabet, and their `panels`.
channel_panels <- function(sets, panels) {
  parts <- lapply(unname(sets), function(x) Map(as_shown, channel_sets(x), names(x$channels)))
  names <- names(parts[[1]])
  all <- share_alphabet(unlist(parts, recursive = FALSE))
  titles <- if (is.null(panels$names)) names else as.vector(outer(names, panels$names, paste, sep = "\n"))
  panels <- group_panels(stats::setNames(all, titles), groups = titles, sep = "")
  panels$columns <- length(names)
  panels$titles <- sized_titles(titles, panels$sizes, title_width(length(names)))
  attr(panels$x, "legend") <- lapply(parts[[1]], `[[`, "states")
  list(sets = stats::setNames(all, titles), panels = panels)
}

# A channel `x` whose states differ from any other's, and keep their look.
as_shown <- function(x, name) {
  set_fields(
    with_prefix(x, paste0(name, "\t")), state_labels = x$state_labels %||% x$states,
    state_colours = x$state_colours %||% state_colours(length(x$states))
  )
}

# As scale_states(). Each channel begins a row with its name, and blank entries fill its last.
scale_channels <- function(shares, colours, x) {
  columns <- channel_legend[["columns"]]
  of_channel <- function(states, name) {
    states <- main_states(shares[, states, drop = FALSE], channel_legend[["states"]])
    rows <- matrix(c(states, rep(NA, -length(states) %% (columns - 1))), columns - 1)
    labels <- ifelse(is.na(rows), "", shorten(state_labeller(x)(rows), 14))
    heads <- replace(
      character(ncol(rows)), ncol(rows) > 0 & seq_len(ncol(rows)) == 1, paste0(shorten(name, 13), ":")
    )
    data.frame(
      key = as.vector(rbind(rep(NA_character_, ncol(rows)), rows)), label = as.vector(rbind(heads, labels))
    )
  }
  legend <- attr(x, "legend")
  gaps <- setdiff(names(colours), x$states)
  keys <- vctrs::vec_rbind(
    !!!unname(Map(of_channel, legend, names(legend))), data.frame(key = gaps, label = gaps)
  )
  blank <- which(is.na(keys$key))
  keys$key[blank] <- paste0("\n", blank)
  values <- c(colours, stats::setNames(rep("transparent", length(blank)), keys$key[blank]))
  list(
    ggplot2::scale_fill_manual(
      values = values, limits = names(values), breaks = keys$key, labels = keys$label,
      na.value = "transparent",
      guide = ggplot2::guide_legend(ncol = columns, byrow = TRUE)
    ),
    ggplot2::labs(fill = NULL), ggplot2::theme(legend.position = "bottom")
  )
}
