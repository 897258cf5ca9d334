#' @rdname impute_sequences
#' @param object The result of `impute_sequences()`.
#' @param id The sequence to draw: its position, or its id as a string. By default, the first with a gap.
#' @param type `"draws"` for one sequence and its imputations, or `"gaps"` for where the gaps were.
#' @export
autoplot.pairedmc_imputations <- function(object, id = NULL, ..., type = c("draws", "gaps")) {
  check_no_dots(...)
  observed <- observed_set(object)
  # A set's plot takes its type in this place.
  if (identical(id, "gaps") && !id %in% observed$id) type <- id
  if (check_choice(type) == "gaps") return(autoplot(observed, "gaps"))
  refuse_channels(observed, "This plot")
  id <- id %||% c(episode_owner(observed)[observed$state == 0L], 1)[1]
  if (length(id) != 1) fail("{.arg id} must pick one sequence.")
  if (is.character(id) && !id %in% as_labels(observed$id)) {
    fail(c(
      "No sequence has the id {.val {id}}.",
      i = "For the plots of a set, take one, as in {.code autoplot(x[[1]], \"distribution\")}."
    ))
  }
  rows <- combine_sets(lapply(c(list(observed), unclass(object)), function(set) set[id]))
  m <- length(object)
  # The axis has room for 10 labels, and lines between more than 30 rows would hide them.
  shown <- unique(c(0, round(seq(1, m, length.out = min(m, 10)))))
  plot <- index_plot(list(set_fields(rows, weights = NULL)), "none") +
    ggplot2::geom_hline(yintercept = if (m <= 30) seq_len(m) + 0.5 else 1.5, colour = "white")
  labels <- replace(as.character(shown), 1, "Observed")
  scale <- ggplot2::scale_y_reverse(breaks = shown + 1, labels = labels, expand = c(0, 0))
  subtitle <- paste("Sequence", as_labels(observed[id]$id))
  suppressMessages(plot + titled(scale, y = "Imputation", subtitle = subtitle))
}

#' @rdname impute_sequences
#' @export
plot.pairedmc_imputations <- function(x, ...) autoplot(x, ...)
