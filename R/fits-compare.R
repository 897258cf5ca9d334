#' Does an analysis give the same answer on synthetic data?
#'
#' Fits the same linear or generalised linear model to the source and to each synthetic set, and compares the
#' coefficients.
#'
#' @section Reading the result:
#' The formula uses the columns of [sequence_stats()], so times are in steps. Standard errors are robust, and
#' use the weights and `person`. Even new real data differ from the source by about 1.1 standard errors. A
#' coefficient is `flagged` if it differs by more than chance. `vignette("method")` has the details.
#'
#' @inheritParams compare_sequences
#' @param formula A formula with an outcome, as for [glm()].
#' @param synthetic A synthetic set, or a named list of sets. Each is fitted separately.
#' @param ... Must be empty.
#' @param family A [family], its function or its name.
#' @param person The name of a covariate that identifies the person of each sequence. `real` and `holdout`
#'   must have it. In a synthetic set without it, each sequence is a different person.
#' @param level The confidence level of the intervals, between 0 and 1.
#' @return A list of class `pairedmc_fits`, which prints and knits as a table. `autoplot()` gives a ggplot.
#'
#' `tidy()` and `as.data.frame()` give a row for each `method` and `term`, with these columns:
#' * `estimate`, `std_error`, `conf_low`, `conf_high`, and `effective_n`, which is roughly the number of
#'   people that the coefficient depends on. The same columns for the source start with `real_`.
#' * `difference`: the estimate minus the source's. `std_difference` is that divided by the source's standard
#'   error.
#' * `overlap`: the confidence interval overlap. It is the length that the two intervals share, divided by the
#'   length of each, and averaged. It is 1 for equal intervals, and negative for intervals that do not meet.
#' * `adjusted_overlap`: the overlap that the set would have at the source's effective sample size. Use this
#'   one if the sizes differ, because a large set has a narrow interval that covers little of the source's.
#' * `p_value` before Holm's correction, `flagged` and `note`.
#'
#' `$overall` has, for each method, the mean absolute `std_difference`, the mean overlaps, and the numbers of
#' `compared` and `flagged` coefficients. `$sizes` has the numbers of sequences (`n`), of `people`, and of
#' sequences `left_out` in each set.
#' @references Raab GM and Nowok B. Inference from fitted models in synthpop. A vignette of the R package
#' synthpop.
#'
#' Zeileis A and others (2020). Various versatile variances: An object-oriented implementation of
#' clustered covariances in R. *Journal of Statistical Software* 95(1). \doi{10.18637/jss.v095.i01}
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
  for (set in sets[-1]) caution_foreign_states(set, sets[[1]], "The fits may compare different states.")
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
  sound <- rlang::is_formula(formula, lhs = TRUE)
  check_that(sound, formula, "a formula such as {.code time_work ~ age}", arg)
  if ("|" %in% vapply(as.list(attr(stats::terms(formula, allowDotAsName = TRUE), "variables"))[-1:-2],
                      function(code) if (is.call(code)) deparse1(code[[1]]) else "", "")) {
    fail(c(
      "Random effects cannot be fitted.",
      i = "Name the {.arg person} to cluster the standard errors. For a logical or, write {.code I(a | b)}."
    ))
  }
  formula
}

# A named list of the `formula` and `family` of each analysis.
check_analyses <- function(analyses, arg = "analyses") {
  if (rlang::is_formula(analyses) || "family" %in% names(analyses)) analyses <- list(analyses)
  if (is.list(analyses) && any(vapply(analyses, \(own) is.function(own) || inherits(own, "family"), NA))) {
    fail("Name the family in {.arg {arg}}, as in {.code list(formula, family = binomial)}.")
  }
  check_that(is.list(analyses), analyses, "a formula or a list of them", arg)
  check <- function(analysis) {
    if (!rlang::is_bare_list(analysis)) analysis <- list(analysis)
    is_family <- rlang::names2(analysis) == "family"
    if (sum(!is_family) != 1) {
      fail("Each of {.arg {arg}} must be a formula, or a list of one formula and its {.arg family}.")
    }
    formula <- check_formula(analysis[!is_family][[1]], arg)
    list(formula = formula, family = check_family(analysis[["family"]] %||% "gaussian", environment(formula)))
  }
  checked <- lapply(analyses, check)
  written <- vapply(checked, function(analysis) deparse1(analysis$formula), "")
  titles <- ifelse(rlang::names2(analyses) == "", written, rlang::names2(analyses))
  stats::setNames(checked, make.unique(as.character(titles), sep = " "))
}
