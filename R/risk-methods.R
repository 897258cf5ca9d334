#' @export
print.pairedmc_risk <- function(x, ...) {
  check_format(x, risk_format, "result")
  show_lines(paste(
    "Disclosure risk of", count_of(x$sizes[["synthetic"]], "synthetic sequence"), "from",
    big(x$sizes[["real"]])
  ), "")
  print(risk_layout(x))
  wrap <- function(line) strwrap(line, cli::console_width(), exdent = 2 * startsWith(line, "- "))
  writeLines(c("", unlist(lapply(risk_reading(x), wrap))))
  invisible(x)
}

#' @exportS3Method knitr::knit_print
knit_print.pairedmc_risk <- function(x, ..., caption = NULL) { # nolint: object_name_linter.
  reading <- paste0(risk_reading(x), "\n\n", collapse = "")
  knit_or_print(x, paste0(table_markdown(risk_layout(x, caption)), "\n", reading))
}

# A result's table, with the columns that format 1 lacks. Its limits were not kept.
risk_table <- function(risk) {
  check_format(risk, risk_format, "result")
  table <- risk$table
  if (!is.null(table[["name"]])) return(table)
  words <- function(part) risk_wording(table$measure, part)
  cbind(table, name = words(1), limit = NA_real_, advice = words(3))
}

# The measures that are counts or steps. The others are shares.
whole_measures <- c("unique_copies", "median_distance", "lone_copies", "ordinary_copies", "rare_values")

risk_layout <- function(risk, caption = NULL) {
  table <- risk_table(risk)
  digits <- ifelse(table$measure %in% whole_measures, 0L, 3L)
  show <- function(values) ifelse(is.na(values), "", sprintf("%.*f", digits, values))
  new_table(c(
    list(Measure = table$name, Synthetic = show(table$synthetic), "Real unseen" = show(table$unseen)),
    if (!all(is.na(table$limit))) list(Limit = show(table$limit)),
    list(Flagged = c("no", "yes", "")[match(table$flagged, c(FALSE, TRUE, NA))])
  ), 1, caption)
}

risk_notes <- function(risk, alone, small) {
  searched <- length(risk$distances)
  c(
    if (small) "A set has too few sequences for these checks to show much.",
    if (alone && risk$version == 1) "Without a holdout there is nothing to judge these by.",
    if (alone && risk$version > 1) {
      "Without a holdout, each source sequence was held against the other people's, which shows less."
    },
    if (searched < risk$sizes[["synthetic"]]) {
      paste("Near copies were looked for in a sample of", big(searched), "rows: see `max_pairs`.")
    },
    "These are empirical checks, not a guarantee of privacy."
  )
}

trace_fault <- "was not found to copy anyone, but shows who was in its source"

# Paragraphs and items of a list, in Markdown.
risk_reading <- function(risk) {
  table <- risk_table(risk)
  flagged <- table[table$flagged %in% TRUE, ]
  alone <- is.null(risk$unseen_distances)
  small <- min(risk$sizes) < fewest_to_judge
  notes <- risk_notes(risk, alone, small)
  if (nrow(flagged) == 0) {
    passed <- if (!alone && !small) {
      "By these measures the synthetic set is not much closer to its source than real unseen data are."
    } else if (risk$version > 1) {
      "Nothing is flagged."
    }
    return(c(paste(c(passed, notes), collapse = " "), membership_reading(risk)))
  }
  of_net <- flagged$measure == "likelihood_auc"
  fault <- if (all(flagged$measure[!of_net] == "trace_auc")) trace_fault else "gives too much away"
  findings <- paste("-", risk_wording(flagged$measure, 2))
  faults <- NROW(risk[["at_fault"]])
  advice <- unique(unlist(strsplit(flagged$advice, "(?<=[.]) ", perl = TRUE)))
  c(
    if (!all(of_net)) c(paste0("The synthetic set ", fault, ":"), findings[!of_net]),
    if (any(of_net)) c("The net gives too much away:", findings[of_net]),
    paste0("What to do", if (faults > 0) paste0(" (", count_of(faults, "row"), " at fault)"), ":"),
    paste("-", setdiff(advice, if (faults == 0) drop_rows)), membership_reading(risk),
    paste(notes, collapse = " ")
  )
}
