# Which sequences break bound rules. A rule that gives NA is not broken.

# The columns that a rule can name. Real and synthetic sets have no ids or weights in common.
rule_stats <- function(x) {
  x <- set_fields(x, weights = NULL, cluster = if (!"cluster" %in% names(x$covariates)) x$cluster)
  stats <- formula_columns(stats_table(x, all_states(x)))
  stats[names(stats) != "id"]
}

# The `covariates` under the names that they have among those.
rule_covariates <- function(covariates, x) {
  taken <- c(names(rule_stats(empty_set(x))), "id")
  names <- utils::tail(make.unique(c(taken, names(covariates))), length(covariates))
  stats::setNames(formula_columns(covariates), names)
}

one_sequence_advice <- "A rule is about one sequence. Use {.fn pmax}, {.fn pmin} or {.code +}, or a number."

# The value of a part's call for `n` rows of `columns`.
evaluate_part <- function(part, bound, columns, n) {
  in_rule(bound$names[part$rule], {
    # R warns where a comparison makes no sense, as for the levels of a factor, and gives NA.
    value <- tryCatch(eval(part$call, columns, part$env), simpleWarning = function(warning) {
      if (grepl("^Ops[.]", deparse1(conditionCall(warning)))) stop(conditionMessage(warning), call. = FALSE)
      suppressWarnings(eval(part$call, columns, part$env))
    })
    if (!is.logical(value) || !length(value) %in% c(n, if (length(all.vars(part$call)) == 0) 1)) {
      fail(c(
        "It must give {.code TRUE} or {.code FALSE} for each sequence, not {describe(value)}.",
        i = if (is.logical(value)) one_sequence_advice
      ))
    }
    rep_len(value, n)
  })
}

parts_of <- function(bound, kind) Filter(function(part) part$kind == kind, bound[["parts"]])

# The constraints for `n` sequences with these `covariates`, as the core takes them, and the `rule` of each.
core_rules <- function(bound, covariates, n) {
  parts <- parts_of(bound, "order")
  constraints <- lapply(parts, `[[`, "constraints")
  part <- rep(seq_along(parts), lengths(constraints))
  conditional <- which(!vapply(parts, function(part) is.null(part$call), NA))
  applies <- lapply(parts[conditional], function(part) evaluate_part(part, bound, covariates, n) %in% FALSE)
  group <- vctrs::vec_group_id(vctrs::new_data_frame(stats::setNames(applies, conditional), as.integer(n)))
  of_group <- function(row) which(!part %in% conditional[!vapply(applies, `[`, NA, row)]) - 1L
  list(
    constraints = as.list(unlist(constraints, recursive = FALSE)),
    groups = lapply(which(!duplicated(group)), of_group),
    group = as.vector(group) - 1L, rule = vapply(parts, `[[`, 0L, "rule")[part]
  )
}

# A table with each `row` of `x` and `rule` that it breaks, in the parts of these `kinds`. If missing steps
# are `unknown`, only what no filling of them could mend counts.
rule_breaks <- function(x, bound, kinds = c("people", "order", "other"), unknown = FALSE) {
  bound$parts <- Filter(function(part) part$kind %in% kinds, bound$parts)
  covariates <- rule_covariates(x$covariates, x)
  core <- core_rules(bound, covariates, length(x))
  found <- broken_constraints(x, core, unknown)
  stats <- if (length(parts_of(bound, "other")) > 0) c(rule_stats(x), checking_words(x, bound$longest))
  of_part <- function(part) {
    whole <- part$kind == "other"
    broken <- evaluate_part(part, bound, if (whole) stats else covariates, length(x)) %in% FALSE
    row <- which(broken & if (whole && unknown) !has_any_gaps(x) else TRUE)
    data.frame(row, rule = rep(part$rule, length(row)))
  }
  others <- lapply(c(parts_of(bound, "people"), parts_of(bound, "other")), of_part)
  vctrs::vec_unique(vctrs::vec_rbind(
    data.frame(row = found$row, rule = core$rule[found$constraint]), !!!others
  ))
}

# The words, as functions that say which sequences of `x` keep them.
checking_words <- function(x, longest) {
  checking <- function(word) {
    function(...) {
      constraints <- as.list(word(...))
      core <- list(
        constraints = constraints, groups = list(seq_along(constraints) - 1L), group = integer(length(x))
      )
      !seq_along(x) %in% broken_constraints(x, core, FALSE)$row
    }
  }
  words <- lapply(rule_words(x, longest, identity), checking)
  words[!names(words) %in% names(x$covariates)]
}

# The checks for draw_population(). `dates` are the covariates that it has as dates, and rules as written.
people_checks <- function(bound, dates) {
  check <- function(part) {
    names <- bound$covariates[all.vars(part$call)]
    holds <- function(columns) {
      columns <- formula_columns(write_dates(columns[names], dates))
      evaluate_part(part, bound, stats::setNames(columns, names(names)), length(columns[[1]]))
    }
    list(name = bound$names[part$rule], columns = unname(names), holds = holds)
  }
  lapply(parts_of(bound, "people"), check)
}

fail_unmet <- function(name, problem) {
  fail(c(
    "The rule {.val {name}} cannot be met.", x = "{problem}",
    i = "Check that it is as you mean it, and that it agrees with the other rules. Or leave it out.",
    i = "A covariate that follows exactly from the sequence is best left out, and computed afterwards."
  ), "data")
}

# Says how many rows of `x`, called `what`, break each of the user's rules. Returns the breaks.
caution_if_broken <- function(x, bound, what, advice) {
  breaks <- rule_breaks(x, bound, unknown = TRUE)
  counts <- tabulate(breaks$rule, length(bound$names))
  broken <- utils::head(which(counts > 0), 5)
  lines <- sprintf("{.val {bound$names[%d]}}: in %s of %s.", broken, big(counts[broken]), big(length(x)))
  more <- sum(counts > 0) - length(broken)
  if (length(broken) > 0) {
    caution(c(
      paste(what, if (sum(counts > 0) == 1) "a rule." else "rules."),
      stats::setNames(lines, rep("*", length(lines))),
      if (more > 0) "And {more} more.", i = advice
    ))
  }
  invisible(breaks)
}
