# The transition rates between states.

# With more cells than this across a figure, their numbers would not fit.
most_numbered_cells <- 18

# A row for each pair of `states`. The rate is NA from a state that nothing follows.
transition_rates <- function(counts, states, alphabet, per) {
  if (per == "episode") counts <- counts[counts$from != counts$to, ]
  cells <- expand.grid(to = match(states, alphabet), from = match(states, alphabet))[2:1]
  count <- counts$count[vctrs::vec_match(cells, counts[c("from", "to")])]
  totals <- sum_by(counts$count, counts$from, length(alphabet))[cells$from]
  data.frame(
    from = in_order(alphabet[cells$from], states), to = in_order(alphabet[cells$to], states),
    rate = ifelse(totals > 0, replace(count, is.na(count), 0) / totals, NA_real_)
  )
}

# `counts` has a result of transition_counts() for each of the `panels`.
transitions_plot <- function(counts, states, per, panels) {
  alphabet <- panels$x$states
  all <- vctrs::vec_rbind(!!!unname(counts))
  if (nrow(all) == 0) fail("No sequence has two observed steps in a row, so there are no transitions.")
  totals <- state_counts(alphabet[c(all$from, all$to)], alphabet, rep(all$count, 2))
  states <- check_shown_states(states, alphabet, main_states(totals, most_listed_states))
  data <- bind_sets(lapply(counts, transition_rates, states, alphabet, per))
  # Most steps stay in their state, so with the diagonal in the scale all other cells would look alike.
  data$change <- replace(data$rate, data$from == data$to, NA)
  highest <- max(data$change, 1e-6, na.rm = TRUE)
  across <- length(states) * panels$columns
  numbered <- across <= most_numbered_cells
  crowded <- across > 2 * most_numbered_cells
  labels <- state_labeller(panels$x, 24)
  # The cells take about two thirds of the figure's width. Labels that do not fit under them are turned.
  level <- across * (max(nchar(labels(states), "width")) + 1) < line_characters * 2 / 3
  axis <- if (level) ggplot2::guide_axis() else ggplot2::guide_axis(angle = if (numbered) 45 else 90)
  ggplot2::ggplot(data, ggplot2::aes(.data$to, .data$from)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$change), colour = "grey85") +
    list(if (numbered) rate_numbers(data, highest, across)) +
    plot_theme() +
    # The colours follow the square root, so that rare transitions show too.
    ggplot2::scale_fill_gradientn(
      colours = c("white", grDevices::hcl.colors(8, "Blues 3", rev = TRUE)[-1]), values = (0:7 / 7)^2,
      limits = c(0, highest), labels = function(rates) paste0(big(100 * rates), "%"), na.value = "grey92"
    ) +
    ggplot2::scale_x_discrete(labels = labels, expand = c(0, 0), guide = axis) +
    ggplot2::scale_y_discrete(limits = rev(states), labels = labels, expand = c(0, 0)) +
    facet_sets(panels) +
    ggplot2::labs(x = paste("State of the next", per), y = paste("State of one", per), fill = "Rate") +
    plot_caption(
      if (numbered) paste0("Numbers are percentages of the row's ", per, "s."),
      if (per == "step" && !is.null(panels$x$step)) paste0("A step is ", format_span(panels$x$step), "."),
      if (per == "step") "The diagonal is not coloured.", unlisted_note(states, totals)
    ) +
    list(if (crowded) ggplot2::theme(axis.text.x = ggplot2::element_text(size = 7))) +
    ggplot2::theme(panel.grid.major = ggplot2::element_blank(), panel.spacing.x = ggplot2::unit(0.8, "lines"))
}

rate_numbers <- function(data, highest, across) {
  data <- data[which(data$rate > 0), ]
  data$label <- percent_digits(data$rate)
  dark <- (data$change > 0.35 * highest) %in% TRUE
  numbers <- function(rows, colour) {
    size <- if (across > 12) 2.2 else 3
    ggplot2::geom_text(ggplot2::aes(label = .data$label), data[rows, ], colour = colour, size = size)
  }
  list(numbers(dark, "white"), numbers(!dark, "black"))
}
