# One household of each set of a comparison, with a row for each member.

household_plot <- function(comparison, panels) {
  comparison_part(comparison, "people")
  if (is.null(comparison[["households"]])) {
    fail(
      "This comparison has not got the data for that plot. Make it again with {.fn compare_sequences}.",
      "version"
    )
  }
  sets <- panel_values(
    comparison, panels, function(part) part[["households"]] %||% lapply(part$examples, `[`, 0)
  )
  states <- shown_states(sets)
  panels$titles <- panels$names
  rows_plot(lapply(sets, episode_spans, states), lapply(sets, seq_along), panels) +
    scale_time(panels$x, max(1, unlist(lapply(sets, sequence_steps))), panels$columns, panels$unit) +
    ggplot2::labs(y = "Member") +
    plot_caption(
      "Each panel is one example, in which the members change together as often as is usual in that set.",
      "A set that has no households shows unrelated sequences."
    )
}
