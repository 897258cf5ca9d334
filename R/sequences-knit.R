# The summary of a set in R Markdown.

#' @exportS3Method knitr::knit_print
knit_print.pairedmc_sequences_summary <- function(x, ...) { # nolint: object_name, object_length.
  states <- x$states
  table <- new_table(list(
    State = replace(states$state, is.na(states$state), "(missing)"),
    "Share of time" = fixed_decimals(states$time_share, 3),
    "Episodes per sequence" = fixed_decimals(states$episodes, 2),
    "Mean duration (steps)" = fixed_decimals(states$mean_duration, 1)
  ), 1)
  knit_or_print(x, parts_markdown(list(sub("[.]?$", ".", summary_lines(x, identity)), table)))
}
