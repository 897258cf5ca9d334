#' @rdname synthesis_verdict
#' @param x The result of `synthesis_verdict()`.
#' @export
tidy.pairedmc_verdict <- function(x, ...) check_verdict(x)$checks[names(x$checks) != "is_count"]

power_columns <- c("could_miss", "margin")

check_verdict <- function(x) {
  check_format(x, verdict_format, "verdict")
  is_like <- function(table, like) is_whole_table(table) && identical(lapply(table, mode), lapply(like, mode))
  is_risk <- function(risk) inherits(risk, "pairedmc_risk") && is.numeric(risk$sizes) && !anyNA(risk$sizes)
  is_fit <- function(fit) inherits(fit, "pairedmc_fits") && is_whole_table(fit$overall)
  is_comparison <- function(comparison) {
    parts <- c("table", "overall", "shares", "examples", "grid")
    inherits(comparison, "pairedmc_comparison") && all(vapply(unclass(comparison)[parts], is.list, NA))
  }
  are <- function(name, is_one) is.list(x[[name]]) && all(vapply(x[[name]], is_one, NA))
  check <- new_checks("", "", "", 0, 0, 0, NA)
  check <- check[x$version > 1 | !names(check) %in% power_columns]
  sound <- c(
    checks = is_like(x[["checks"]], check),
    methods = length(x[["methods"]]) > 0 && setequal(x[["methods"]], as.list(x[["checks"]])[["method"]]),
    risks = are("risks", is_risk) && length(x[["risks"]]) == length(x[["methods"]]),
    fits = are("fits", is_fit), comparison = is_comparison(x[["comparison"]]),
    sizes = is.numeric(x[["sizes"]]) && is_number(x[["people"]]) && is_number(x[["step"]]),
    unit = rlang::is_string(x[["unit"]]),
    lacking = x$version == 1 | all(are("lacking", is_text), length(x[["lacking"]]) == length(x[["methods"]])),
    rules = is_rule_table(x[["rules"]])
  )
  if (!all(sound)) fail_damaged(paste("its", names(sound)[!sound][1], "field is malformed"))
  x
}

#' @export
print.pairedmc_verdict <- function(x, ...) {
  wrap <- function(text, ...) writeLines(strwrap(gsub("[[:cntrl:]]", " ", text), cli::console_width(), ...))
  for (method in check_verdict(x)$methods) {
    reading <- read_verdict(x, method)
    if (method != x$methods[1]) writeLines("")
    wrap(c(paste0(if (length(x$methods) > 1) paste0(method, ": "), reading$headline), reading$advice, ""))
    answers <- reading$answers
    wrap(paste(answers$question, paste0(answers$answer, "."), answers$reason), exdent = 2)
    faults <- reading$faults
    if (nrow(faults) > 0) wrap(c("", "The largest faults:"))
    lines <- paste0(fault_titles(faults), ". ", faults$finding, " What to do: ", new_remedies(faults))
    wrap(sprintf("%d. %s", seq_len(nrow(faults)), lines), exdent = 3)
  }
  invisible(x)
}

# A remedy is given once.
new_remedies <- function(faults) {
  first <- match(faults$remedy, faults$remedy)
  ifelse(duplicated(first), sprintf("The same as for %d.", first), faults$remedy)
}

#' @exportS3Method knitr::knit_print
knit_print.pairedmc_verdict <- function(x, ...) { # nolint: object_name_linter.
  parts <- function() unlist(lapply(check_verdict(x)$methods, verdict_markdown, x))
  knit_or_print(x, paste(c("", parts(), ""), collapse = "\n\n"))
}

# The classes are those that the report's style sheet knows. Other documents show plain paragraphs.
verdict_markdown <- function(method, verdict) {
  reading <- read_verdict(verdict, method)
  block <- function(classes, ...) c(paste0("::: {", paste0(".", classes, collapse = " "), "}"), ..., ":::")
  strong <- function(text) paste0("**", escape_markdown(trimws(text)), "**")
  answer <- function(part, question, status, answer, reason) {
    question <- paste0(part, ": ", tolower_first(question))
    block(c("answer", status), question, strong(answer), escape_markdown(reason))
  }
  faults <- reading$faults
  remedies <- paste("\\\n    *What to do:*", markdown_with_code(as.character(new_remedies(faults))))
  tags <- ifelse(faults$part == "Risk", reading$answers$status[3], "warn")
  more <- reading$flagged - nrow(faults)
  c(
    if (length(verdict$methods) > 1) paste("### Set", escape_markdown(quoted(method))),
    block(c("verdict", reading$status), strong(reading$headline), escape_markdown(reading$advice)),
    block("answers", unlist(do.call(Map, c(answer, reading$answers)), use.names = FALSE)),
    if (nrow(faults) > 0) {
      block("faults", strong("The largest faults"), paste0(
        "1.  [", faults$part, "]{.tag .", tags, "} ",
        strong(paste0(fault_titles(faults), ".")), " ", escape_markdown(faults$finding), remedies
      ))
    },
    paste0(
      "<details><summary>Every check, beside real unseen data",
      if (more > 0) paste0(" (", count_of(more, "more fault"), ")"), "</summary>"
    ),
    table_markdown(checks_layout(verdict, method)),
    "A check that is marked ! is beyond its limit. Limits allow for chance, and for the sizes of the sets.",
    if (verdict$version > 1) "One that is marked ? could have missed a fault that matters.",
    meanings_markdown(verdict, method),
    "</details>"
  )
}

# A list of what the checks measure. Those of one kind have one item, under the name of the first.
meanings_markdown <- function(verdict, method) {
  checks <- verdict$checks[verdict$checks$method == method & !is.na(verdict$checks$value), ]
  meanings <- check_meanings(checks, verdict$risks[[match(method, verdict$methods)]])
  shown <- !duplicated(meanings) & !is.na(meanings)
  items <- paste0("* **", escape_markdown(checks$check), ".** ", escape_markdown(meanings))
  paste(items[shown], collapse = "\n")
}

# As escape_markdown(), but what is in backticks is shown as code.
markdown_with_code <- function(text) {
  gsub("&#96;(.*?)&#96;", "<code>\\1</code>", escape_markdown(text), perl = TRUE)
}
