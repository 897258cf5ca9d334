#' Does an analysis give the same answer on synthetic data?
#'
#' Fits one linear or generalised linear model to the source and to each synthetic set, and puts the
#' coefficients side by side.
#'
#' @section The model:
#' The formula uses the columns of [sequence_stats()], so times are in steps. A state that a set lacks has a
#' time of 0 there, and `.` stands for the covariates that all sets have, apart from ids. A labelled column
#' from Stata or SPSS is a factor. A covariate called `weight` or `cluster` hides the set's own column of that
#' name. Sequences with a missing value are left out, and counted.
#'
#' The source defines each term: a factor's first level, the basis of `poly()` or a spline, the centre of
#' `scale()`, the breaks of `cut()`, and a summary such as the median in `I(age > median(age))`. Other
#' functions of a whole column, such as `rank()`, are worked out in each set.
#'
#' A coefficient is `NA` in a set that cannot estimate the same quantity, and `note` says why. If a set lacks
#' a factor's first level, that is so for the intercept and all the other levels.
#'
#' @section Standard errors:
#' Each set is fitted with its own survey weights. Standard errors are sandwich estimates, clustered by
#' `person`, also without weights. They are those of `survey::svyglm()` for a design with no strata, and so
#' differ from those of [lm()]. They are too small for a coefficient that rests on few people.
#'
#' @section Reading the result:
#' Real unseen data do not give the source's coefficients either. A holdout of the source's size differs by
#' about 1.1 standard errors on average, and its intervals overlap by about 0.7.
#'
#' A coefficient is `flagged` if it differs by more than real unseen data of that size would. The test is
#' Welch's, at 5% for a set's coefficients together, by Holm's method. A coefficient that a set cannot
#' estimate is flagged if the set should have 10 or more people of the level, or with the outcome, that it
#' lacks. A small set shows only large faults, so make it at least as large as the source.
#'
#' @inheritParams compare_sequences
#' @param formula A formula with an outcome, as for [glm()].
#' @param synthetic A synthetic set, or a named list of sets. Each is fitted by itself.
#' @param ... Must be empty.
#' @param family A [family], its function or its name.
#' @param person The name of a covariate that says whose each sequence is. `real` and `holdout` must have it.
#'   In a synthetic set without it, each sequence is a person.
#' @param level The confidence level of the intervals, between 0 and 1.
#' @return A list of class `pairedmc_fits`, which prints and knits as a table. `autoplot()` gives a ggplot.
#'
#' `tidy()` and `as.data.frame()` give a row for each `method` and `term`:
#' * `estimate`, `std_error`, `conf_low`, `conf_high`, and `effective_n`, which is about how many people
#'   the coefficient rests on. The source's have `real_` before them.
#' * `difference`: the estimate less the source's. `std_difference` is that in the source's standard errors.
#' * `overlap`: the length that the two intervals share, as a share of each, averaged. It is 1 for equal
#'   intervals, and negative for those that do not meet.
#' * `adjusted_overlap`: the same, had the set the source's effective size. Read this one where sizes differ,
#'   since a large set's narrow interval covers little of the source's.
#' * `p_value`, before Holm's adjustment, `flagged` and `note`.
#'
#' `$overall` has each method's mean absolute `std_difference`, its mean overlaps, and its numbers of
#' `compared` and `flagged` coefficients. `$sizes` has each set's sequences (`n`), `people`, and those
#' `left_out`.
#' @examples
#' parts <- split_sequences(travel_days, seed = 1)
#' made <- synthesize(parts$train, covariates = c("worker", "day_type"), seed = 1)
#' fits <- compare_fits(time_work ~ worker * day_type, parts$train, made, holdout = parts$holdout)
#' fits
#' autoplot(fits)
#' tidy(compare_fits(time_shop > 0 ~ day_type, parts$train, made, family = binomial))
#' @export
compare_fits <- function(formula, real, synthetic, ..., holdout = NULL, family = "gaussian", person = NULL,
                         level = 0.95) {
  check_no_dots(...)
  check_formula(formula)
  family <- check_family(family, parent.frame())
  if (check_positive(level) >= 1) fail("{.arg level} must be between 0 and 1, such as 0.95, not {level}.")
  sets <- gather_sets(real, listed_sets(synthetic), holdout)
  for (set in sets[c(1, if (!is.null(holdout)) length(sets))]) owners_of(set, person)
  frames <- model_frames(formula, sets, person)
  fits <- estimate_sets(frames, sets, family, person)
  if (all(is.na(fits[[1]]$table$estimate))) {
    note <- problem_notes(fits[[1]]$table$problem[1], "the source")
    fail(paste0("No coefficient can be estimated (", note, ")."), "data")
  }
  rows <- lapply(fits[-1], coefficient_rows, fits[[1]], level)
  stack <- function(tables) vctrs::vec_rbind(!!!tables, .names_to = "method")
  result <- list(
    version = fits_format, formula = deparse1(formula), family = family$family, link = family$link,
    columns = all.vars(formula), level = level, person = person,
    weighted = any(vapply(sets, function(x) !is.null(x$weights), NA)),
    table = stack(rows), overall = stack(lapply(rows, summarise_coefficients)),
    sizes = stack(lapply(fits, `[[`, "size")), support = unname(fits[[1]]$support)
  )
  structure(result, class = "pairedmc_fits")
}

fits_format <- 1L

check_formula <- function(formula, arg = caller_arg(formula)) {
  if (!rlang::is_formula(formula, lhs = TRUE)) {
    fail("{.arg {arg}} must be a formula such as {.code time_work ~ age}, not {describe(formula)}.")
  }
  if ("|" %in% vapply(as.list(attr(stats::terms(formula, allowDotAsName = TRUE), "variables"))[-1:-2],
                      function(code) if (is.call(code)) deparse1(code[[1]]) else "", "")) {
    fail(c(
      "Random effects cannot be fitted.",
      i = "Name the {.arg person} to cluster the standard errors. For a logical or, write {.code I(a | b)}."
    ))
  }
  formula
}
