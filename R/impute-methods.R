#' @export
print.pairedmc_imputations <- function(x, ...) {
  observed <- attr(x, "observed")
  gaps <- observed$duration[observed$state == 0L]
  show_lines(
    paste(count_of(length(x), "imputation"), "of", sequences_heading(observed)),
    paste("Filled", count_of(length(gaps), "gap"), "of", count_of(sum(as.double(gaps)), "step"), "in all")
  )
  invisible(x)
}

#' @rdname impute_sequences
#' @param row.names,optional Not used.
#' @param format `"wide"` for a row for each sequence, or `"episodes"` for a row for each episode.
#' @param include `TRUE` to put the incomplete data first, with an `.imp` of 0, as `mice::as.mids()` needs.
#' @export
as.data.frame.pairedmc_imputations <- function(x, row.names = NULL, # nolint: object_name_linter.
                                               optional = FALSE, ..., format = c("wide", "episodes"),
                                               include = FALSE) {
  convert <- if (check_choice(format) == "wide") as.data.frame else as_episodes
  sets <- share_alphabet(c(if (check_flag(include)) list(attr(x, "observed")), unclass(x)))
  stack <- function(set, number) {
    table <- convert(set)
    vctrs::vec_cbind(.imp = number, .id = table[[1]], table[-1])
  }
  vctrs::vec_rbind(!!!Map(stack, sets, seq_along(sets) - include))
}

#' @rdname impute_sequences
#' @param object The result of `impute_sequences()`.
#' @param id The sequence to draw: its position, or its id as a string. By default, the first with a gap.
#' @export
autoplot.pairedmc_imputations <- function(object, id = NULL, ...) {
  check_no_dots(...)
  observed <- attr(object, "observed")
  id <- id %||% c(episode_owner(observed)[observed$state == 0L], 1)[1]
  if (length(id) != 1) fail("{.arg id} must pick one sequence.")
  rows <- do.call(c, lapply(c(list(observed), unclass(object)), function(set) set[id]))
  m <- length(object)
  shown <- unique(c(0, round(seq(1, m, length.out = min(m, 10)))))
  plot <- index_plot(list(set_fields(rows, weights = NULL)), "none") +
    ggplot2::geom_hline(yintercept = if (m <= 30) seq_len(m) + 0.5 else 1.5, colour = "white")
  labels <- replace(as.character(shown), 1, "Observed")
  suppressMessages(
    plot + ggplot2::scale_y_reverse("Imputation", shown + 1, labels = labels, expand = c(0, 0))
  )
}

#' @rdname impute_sequences
#' @export
plot.pairedmc_imputations <- function(x, ...) autoplot(x, ...)
