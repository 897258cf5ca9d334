#' @importFrom generics tidy
#' @export
generics::tidy

#' @rdname compare_sequences
#' @param x A comparison.
#' @param metric The metrics to give, or `"all"`.
#' @param subgroups For a comparison with `by`: the subgroups to show, or `NA` for the whole sets. By default,
#'   every subgroup.
#' @export
tidy.pairedmc_comparison <- function(x, metric = c("episodes", "duration", "total_time", "entropy"), ...,
                                     subgroups = NULL, channel = NULL) {
  if (is.null(channel) && !is.null(check_comparison(x)[["channels"]])) {
    tables <- lapply(
      c(x$channels, list("(combinations)" = whole_comparison(x))), tidy, metric, subgroups = subgroups
    )
    return(vctrs::vec_rbind(!!!tables, .names_to = "channel"))
  }
  x <- choose_channel(check_comparison(x), channel)
  table <- stack_subgroups(choose_subgroups(x, subgroups), function(part) part$table)
  if (identical(metric, "all")) metric <- names(metric_titles)
  for (one in metric) check_choice(one, names(metric_titles), "metric")
  vctrs::vec_slice(table, table$metric %in% metric)
}

#' @export
as.data.frame.pairedmc_comparison <- function(x, row.names = NULL, # nolint: object_name_linter.
                                              optional = FALSE, ...) {
  tidy(x, ...)
}

#' @export
print.pairedmc_comparison <- function(x, ...) {
  overall <- check_comparison(x)$overall
  shown <- utils::head(overall$method, 8)
  show_lines(paste("Compared with", count_of(x$sizes[[1]], "source sequence"), "(lower is closer)"), "")
  print(utils::head(overall_layout(x), 8))
  largest <- largest_differences(headline_rows(x), shown, if (length(shown) > 4) 1 else 2)
  show_lines(
    if (nrow(overall) > 8) paste("and", nrow(overall) - 8, "more in $overall"),
    "", "Largest differences, with mean (SD) against the source:", difference_lines(largest$method, largest),
    unlist(lapply(comparison_notes(x, shown), note_lines))
  )
  if (!is.null(x[["within"]])) print_subgroups(x, shown)
  invisible(x)
}

# The `n` rows of `headline` with the largest statistics for each of the `methods`.
largest_differences <- function(headline, methods, n) {
  largest <- function(method) {
    rows <- headline[headline$method == method, ]
    utils::head(rows[order(-rows$statistic), ], n)
  }
  vctrs::vec_rbind(!!!lapply(methods, largest))
}

# A note has a `title`, and a `text` for each of some `methods`, which `describe_method` gives.
new_note <- function(title, methods, describe_method) {
  if (length(methods) == 0) return(NULL)
  list(title = title, methods = methods, text = vapply(methods, describe_method, "", USE.NAMES = FALSE))
}

comparison_notes <- function(comparison, methods) {
  Filter(length, list(
    covariates_note(comparison[["covariates"]], methods), people_note(comparison, methods),
    together_note(comparison, methods), channels_note(comparison, methods),
    tells_note(comparison[["tells"]], methods)
  ))
}

note_lines <- function(note) {
  c("", paste0(note$title, ":"), paste0("  ", show_labels(note$methods), ": ", show_labels(note$text)))
}

# The figures come last, so a long line is wrapped and not cut.
difference_lines <- function(owner, rows) {
  lines <- sprintf(
    "%s, %s: D %.3f, %s against %s", show_labels(owner), tolower_first(measure_titles(rows)), rows$statistic,
    mean_sd(rows$mean, rows$sd), mean_sd(rows$real_mean, rows$real_sd)
  )
  strwrap(lines, cli::console_width() + 1, indent = 2, exdent = 4)
}

tells_note <- function(tells, methods) {
  features <- function(method) {
    paste(utils::head(tells$feature[tells$method == method], 3), collapse = "; ")
  }
  new_note("What told the classifier most", intersect(methods, tells$method), features)
}

# Such as "Total time in car".
measure_titles <- function(rows, label = show_labels) {
  paste0(metric_titles[rows$metric], ifelse(is.na(rows$state), "", paste(" in", label(rows$state))))
}

tolower_first <- function(text) paste0(tolower(substr(text, 1, 1)), substring(text, 2))

check_comparison <- function(x, arg = caller_arg(x)) {
  if (!inherits(x, "pairedmc_comparison")) {
    fail("{.arg {arg}} must come from {.fn compare_sequences}, not be {describe(x)}.")
  }
  check_format(x, comparison_format, "comparison")
  x
}

# The labels of the states to show: those asked for, or the `default`.
check_shown_states <- function(states, all, default) {
  if (is.null(states)) return(default)
  states <- check_labels(states)
  if (length(states) == 0 || !all(states %in% all)) {
    fail("{.arg states} must be among {.val {some(all, 10)}}, not {.val {some(setdiff(states, all))}}.")
  }
  states
}
