# The commonest sequences.

# `frequent` has a result of frequent_sequences() for each of the `panels`.
frequent_plot <- function(frequent, n, per, panels) {
  shares <- lapply(frequent, function(found) utils::head(found$share, n))
  sets <- Map(function(found, shares) found$sequences[seq_along(shares)], frequent, shares)
  once <- !unlist(lapply(frequent, function(found) utils::head(found$repeated, n)))
  if (per == "step" && !any(unlist(lapply(frequent, `[[`, "repeated")))) {
    tell(c(
      "Each of the commonest sequences occurs only once.",
      i = "{.code per = \"episode\"} counts the orders of states, whatever their durations."
    ))
  }
  labels <- lapply(shares, function(shares) sprintf("%s%%", percent_digits(shares)))
  together <- paste0("together ", percent_digits(vapply(shares, sum, 0)), "%")
  if (!is.null(panels$titles)) panels$titles <- paste0(panels$titles, "\n", together)
  steps <- step_grid(sets, 1)$stride
  with_share <- function(spans, shares) cbind(spans, share = shares[spans$row])
  spans <- Map(with_share, lapply(sets, episode_spans, shown_states(sets)), shares)
  # With weights, one sequence can have a large share.
  single <- paste("Of the", length(once), "rows,", sum(once), if (sum(once) == 1) "stands" else "stand")
  plot <- rows_plot(spans, labels, panels) +
    plot_caption(if (any(once)) c(single, "for a sequence that occurs only once.")) +
    ggplot2::labs(y = paste0("Share of sequences", if (is.null(panels$titles)) paste0(" (", together, ")")))
  if (per == "step") return(plot + scale_time(panels$x, steps, panels$columns, panels$unit))
  episodes <- seq(1, steps, usual_interval(steps, 3 * axis_intervals[min(panels$columns, 3)] - 2, "episodes"))
  plot +
    ggplot2::scale_x_continuous(breaks = episodes - 0.5, labels = big(episodes), expand = c(0, 0)) +
    ggplot2::labs(x = "Episode")
}
