#' Fit a model and simulate from it in one call
#'
#' The result has only the covariates that you name in `covariates`, which the forest and the net take. A
#' message lists those that are left out.
#'
#' @inheritParams paired_mc
#' @inheritParams simulate.pairedmc_model
#' @param n A whole number: how many sequences to make. By default, as many as `x` has.
#' @param method `"forest"` for [paired_forest()], which is the default, `"net"` for [paired_net()], which is
#'   the most realistic, `"paired_mc"` for [paired_mc()], or `"tvmc"` for [tvmc()].
#' @param ... Named arguments for the method's function or for
#'   [simulate()][simulate.pairedmc_model], such as `covariates` and [`rules`][rules].
#' @inherit simulate.pairedmc_model return
#' @examples
#' synthesize(travel_days, 3, seed = 1, covariates = c("worker", "day_type"))
#' synthesize(travel_days, 3, method = "paired_mc", seed = 1, order = 2)
#' @export
synthesize <- function(x, n = NULL, method = c("forest", "paired_mc", "tvmc", "net"), seed = NULL, ...) {
  engine <- engine_table()[[check_choice(method)]]
  fit <- engine$fit
  if (!is.null(n)) n <- check_whole(n, 0, 2^53)
  arguments <- list(...)
  if ("covariates" %in% names(arguments) && !engine$covariates) {
    fail("Only the forest and the net take {.arg covariates}.")
  }
  for_fit <- rlang::names2(arguments) %in% names(formals(fit))
  later <- setdiff(names(formals(simulate.pairedmc_model)), c("object", "nsim"))
  rlang::inject(check_no_dots(!!!arguments[!for_fit & !rlang::names2(arguments) %in% later]))
  x <- as_sequences(x)
  if (!is.null(arguments[["rules"]])) arguments$rules <- as_rules(arguments$rules)
  model <- rlang::inject(fit(x, !!!arguments[for_fit]))
  if (!"covariates" %in% names(arguments)) tell_dropped_covariates(x, engine, arguments)
  run_plan(rlang::inject(plan_set(model, n, x, !!!arguments[!for_fit])), resolve_seed(seed))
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
