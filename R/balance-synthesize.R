#' Fit a model and simulate from it in one call
#'
#' The result has only the covariates that you name in `covariates`, which the forest and the net take. A
#' message lists those that are left out.
#'
#' @section Survey weights:
#' By default the model is fitted with the weights of `x`, and the result stands for the population and has
#' none. With `weights = TRUE` it stands for the sample: groups that were oversampled stay so, and each
#' sequence gets a synthetic weight, to be used as the real ones are. Every comparison then uses them.
#'
#' The weight is synthesized as one more [covariate][synthetic_people], so the most extreme are top-coded.
#' Name any strata among the `covariates`. With `balance = TRUE`, both the weighted and the unweighted
#' statistics are kept.
#'
#' @inheritParams paired_mc
#' @inheritParams simulate.pairedmc_model
#' @param n A whole number: how many sequences to make. By default, as many as `x` has.
#' @param method `"forest"` for [paired_forest()], which is the default, `"net"` for [paired_net()], which is
#'   the most realistic, `"paired_mc"` for [paired_mc()], or `"tvmc"` for [tvmc()].
#' @param ... Named arguments for the method's function or for
#'   [simulate()][simulate.pairedmc_model], such as `covariates` and [`rules`][rules].
#' @param balance `TRUE` to draw with [simulate_balanced()], so that the set's regressions are the source's.
#'   `...` can then have its `analyses` and `candidates`.
#' @param weights `TRUE` for a set with synthetic survey weights. See the section on them.
#' @inherit simulate.pairedmc_model return
#' @examples
#' synthesize(travel_days, 3, seed = 1, covariates = c("worker", "day_type"))
#' synthesize(travel_days, 3, method = "paired_mc", seed = 1, order = 2)
#' @export
synthesize <- function(x, n = NULL, method = c("forest", "paired_mc", "tvmc", "net"), seed = NULL, ...,
                       balance = FALSE, weights = FALSE) {
  engine <- engine_table()[[check_choice(method)]]
  if (!is.null(n)) n <- check_whole(n, 0, 2^53)
  arguments <- list(...)
  check_flag(balance)
  check_flag(weights)
  check_synthesis(arguments, engine, balance, weights)
  x <- as_sequences(x)
  synthesis_drawer(x, engine, arguments, balance, weights)(n, seed)
}

# Fits the model, and returns a function that draws `n` from it with a `seed`.
synthesis_drawer <- function(x, engine, arguments, balance, weights) {
  if (!is.null(arguments[["rules"]])) arguments$rules <- as_rules(arguments$rules)
  named <- "covariates" %in% names(arguments)
  inputs <- if (!is.null(arguments[["covariates"]])) check_covariates(arguments$covariates, x)
  source <- x
  if (weights) {
    if (is.null(x$weights)) fail("{.arg x} has no weights. Give it some with {.fn as_sequences}.")
    arguments$weights <- utils::tail(make.unique(c(names(x$covariates), names(inputs), "weight")), 1)
    inputs <- vctrs::vec_cbind(inputs, stats::setNames(data.frame(x$weights), arguments$weights))
    arguments$covariates <- inputs
    source <- set_fields(x, weights = NULL)
  }
  for_fit <- names(arguments) %in% names(formals(engine$fit))
  model <- rlang::inject(engine$fit(source, !!!arguments[for_fit]))
  if (!named) tell_dropped_covariates(x, engine, arguments)
  if (!is.null(inputs)) {
    others <- source$covariates[setdiff(names(source$covariates), names(inputs))]
    source <- set_fields(source, covariates = vctrs::vec_cbind(inputs, others))
  }
  for_draw <- !for_fit | names(arguments) %in% names(formals(simulate_balanced))
  function(n, seed) {
    if (!balance) {
      return(run_plan(rlang::inject(plan_set(model, n, source, !!!arguments[!for_fit])), resolve_seed(seed)))
    }
    rlang::inject(simulate_balanced(model, source, n, !!!arguments[for_draw], seed = seed))
  }
}

# What can be refused before the fit, which takes long.
check_synthesis <- function(arguments, engine, balance, weights) {
  given <- rlang::names2(arguments)
  if (!engine$covariates && (weights || "covariates" %in% given)) {
    fail("Only the forest and the net take {.arg {if (weights) 'weights' else 'covariates'}}.")
  }
  for_balance <- intersect(given, c("analyses", "candidates"))
  if (!balance && length(for_balance) > 0) fail("{.arg {for_balance}} need{?s/} {.code balance = TRUE}.")
  known <- c(names(formals(engine$fit)), simulation_arguments(), for_balance, if (balance) "min_people")
  rlang::inject(check_no_dots(!!!arguments[!given %in% known]))
  check_optional(arguments[["analyses"]], check_analyses, arg = "analyses")
}

tell_dropped_covariates <- function(x, engine, arguments) {
  used <- Filter(rlang::is_string, arguments[c("person", "clusters")])
  names <- as.character(names(x$covariates))
  dropped <- setdiff(names, match_names(as.character(used), names))
  if (length(dropped) == 0) return(invisible())
  tell(c(
    "The synthetic set does not have the covariate{?s} {.field {some(dropped)}}.",
    i = if (engine$covariates) {
      "Name those that it should have in {.arg covariates}, or give {.code covariates = NULL} for none."
    } else {
      "Only the forest and the net make covariates."
    }
  ))
}
