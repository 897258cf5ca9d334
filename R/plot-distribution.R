# The share of the sequences in each state over time.

# `shares` has a matrix from state_shares() for each of the `panels`.
distribution_plot <- function(shares, grid, panels) {
  edges <- rep(grid_steps(grid), each = 2) + c(0, grid$stride)
  long <- function(shares) {
    top <- shares %*% upper.tri(diag(ncol(shares)), diag = TRUE)
    both_edges <- function(cells) rep(as.vector(cells), each = 2)
    table <- data.frame(
      step = edges, state = in_order(rep(colnames(shares), each = length(edges))),
      share = both_edges(shares), top = both_edges(top)
    )
    table[table$state %in% colnames(shares)[colSums(shares) > 0], ]
  }
  # Each state is drawn from the axis up, over the later ones, so that no seams show between them.
  ggplot2::ggplot(bind_sets(lapply(shares, long))) +
    ggplot2::geom_ribbon(ggplot2::aes(
      .data$step,
      ymin = 0, ymax = .data$top, fill = .data$state, group = -as.integer(.data$state)
    ), data = without_flat_points, show.legend = TRUE) +
    plot_theme() +
    scale_states(Reduce(`+`, shares), panels$x) +
    place_state_legend(panels$x, panels$columns) +
    scale_time(panels$x, max(edges), panels$columns, panels$unit) +
    titled(ggplot2::scale_y_continuous(labels = percent, expand = c(0, 0)), y = "Share of sequences") +
    facet_sets(panels)
}

# A point that is as high as both its neighbours in time changes nothing, and takes time to draw.
without_flat_points <- function(data) {
  flat <- diff(data$top) == 0 & diff(data$step) >= 0
  data[!(c(FALSE, flat) & c(flat, FALSE)) %in% TRUE, ]
}

# With many states, the plot has fewer times, or it would be slow to draw.
sets_distribution_plot <- function(sets, panels) {
  shown <- shown_states(sets)
  grid <- step_grid(sets, if (length(shown) > most_listed_states) 288 else 1440)
  distribution_plot(lapply(sets, state_shares, shown, grid), grid, panels)
}
