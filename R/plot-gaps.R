# Where the steps are missing.

# The most sequences in a panel, which is about what a page can show.
gap_rows <- 600

gaps_plot <- function(sets) {
  grid <- step_grid(sets, 1440)
  bars <- function(x) {
    missing <- sum_by(x$duration * (x$state == 0L), episode_owner(x), length(x))
    x <- thin_sequences(x[order(-missing / pmax(sequence_steps(x), 1))], gap_rows)
    gaps <- gap_table(x)
    top <- gaps$sequence / length(x)
    data.frame(gaps[c("from", "to")], bottom = top - 1 / length(x), top)
  }
  line <- function(x) {
    share <- as.vector(state_shares(x, c(missing = 0L), grid))
    data.frame(step = c(grid_steps(grid), grid$points * grid$stride), share = c(share, share[grid$points]))
  }
  ggplot2::ggplot(bind_sets(lapply(sets, line))) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$from, xmax = .data$to, ymin = .data$bottom, ymax = .data$top, fill = "Gap"),
      bind_sets(lapply(sets, bars))
    ) +
    ggplot2::geom_step(ggplot2::aes(.data$step, .data$share, colour = "Share missing"), linewidth = 0.8) +
    ggplot2::scale_fill_manual(NULL, values = "grey65") +
    ggplot2::scale_colour_manual(NULL, values = safe_colours[1]) +
    scale_time(sets[[1]], grid$points * grid$stride, set_columns(sets)) +
    ggplot2::scale_y_continuous("Share of sequences", labels = percent, expand = c(0, 0)) +
    ggplot2::coord_cartesian(ylim = c(0, 1)) +
    facet_sets(sets, set_columns(sets), identity) +
    plot_theme() +
    ggplot2::theme(legend.position = "bottom")
}
