# A list of rules is a list of one-sided formulas. One that was found has the attributes `sentence` and
# `people`.

rules_format <- 1L

new_rules <- function(formulas) {
  structure(formulas, version = rules_format, class = c("pairedmc_rules", "list"))
}

new_found_rule <- function(call, sentence, people) {
  structure(rlang::new_formula(NULL, call, baseenv()), sentence = sentence, people = as.integer(people))
}

is_found <- function(rule) !is.null(attr(rule, "sentence"))

# From NULL, a formula, or lists of formulas to any depth.
as_rules <- function(rules, arg = "rules") {
  flatten <- function(rules) {
    if (inherits(rules, "pairedmc_rules")) {
      check_format(list(version = attr(rules, "version")), rules_format, "list of rules")
    }
    if (is.null(rules) || (is.list(rules) && !is.data.frame(rules))) {
      return(unlist(lapply(as.list(unclass(rules)), flatten), recursive = FALSE))
    }
    if (!rlang::is_formula(rules, lhs = FALSE)) {
      fail(c(
        "{.arg {arg}} must be one-sided formulas, not {describe_rule(rules)}.",
        i = "Write them as in {.code list(~ time_work <= 600, ~ final(\"dead\"))}, or use {.fn find_rules}."
      ))
    }
    list(rules)
  }
  rules <- tryCatch(rules, simpleError = function(error) {
    fail(c("{.arg {arg}} could not be worked out.", i = "Each rule begins with {.code ~}."), parent = error)
  })
  new_rules(as.list(flatten(rules)))
}

describe_rule <- function(rule) if (is.call(rule)) deparse1(rule) else describe(rule)

# What a rule is called in a message or a table.
rule_names <- function(rules) {
  own <- vapply(
    unclass(rules), function(rule) as.character(attr(rule, "sentence") %||% deparse1(rule[[2]]))[1], ""
  )
  given <- rlang::names2(rules)
  unname(replace(own, given != "", given[given != ""]))
}

#' @export
c.pairedmc_rules <- function(...) as_rules(list(...), "...")

#' @export
`[.pairedmc_rules` <- function(x, i) {
  chosen <- unclass(x)[i]
  if (any(lengths(chosen) == 0)) fail("There is no such rule: the list has {length(x)}.")
  new_rules(chosen)
}

#' @rdname find_rules
#' @export
tidy.pairedmc_rules <- function(x, ...) {
  rules <- unname(unclass(as_rules(x)))
  data.frame(
    rule = rule_names(x), people = vapply(rules, function(rule) as.integer(attr(rule, "people") %||% NA), 0L),
    formula = vapply(rules, function(rule) paste("~", deparse1(rule[[2]])), "")
  )
}

#' @export
print.pairedmc_rules <- function(x, ...) {
  table <- tidy(x)
  people <- ifelse(is.na(table$people), "", sprintf(" (%s people)", big(table$people)))
  named <- rlang::names2(x) != ""
  table$rule[named] <- paste0(table$rule, ": ", substring(table$formula, 3))[named]
  lines <- sprintf("%s. %s%s", format(seq_along(x)), show_labels(table$rule), people)
  indent <- nchar(length(x)) + 2
  writeLines(c(count_of(length(x), "rule"), strwrap(lines, cli::console_width(), exdent = indent)))
  invisible(x)
}

#' @rdname find_rules
#' @param object A list of rules.
#' @param newdata A set of sequences to check, with the covariates that the rules name.
#' @export
predict.pairedmc_rules <- function(object, newdata, ...) {
  check_no_dots(...)
  if (missing(newdata)) fail("{.arg newdata} is needed: the set to check.")
  x <- as_sequences(newdata)
  bound <- bind_rules(as_rules(object), x)
  kept <- matrix(TRUE, length(x), length(object), dimnames = list(as_labels(x$id), rule_names(object)))
  kept[, setdiff(seq_along(object), bound$applied)] <- NA
  replace(kept, as.matrix(rule_breaks(x, bound)), FALSE)
}
