#' Fit a model and simulate from it in one call
#'
#' @inheritParams paired_mc
#' @inheritParams simulate.pairedmc_model
#' @param n A whole number: how many sequences to make. By default, as many as `x` has.
#' @param method `"forest"` for [paired_forest()], which is the default, `"net"` for [paired_net()], which is
#'   the most realistic, `"paired_mc"` for [paired_mc()], or `"tvmc"` for [tvmc()].
#' @param ... Named arguments for the method's function or for
#'   [simulate()][simulate.pairedmc_model].
#' @inherit simulate.pairedmc_model return
#' @examples
#' synthesize(travel_days, 3, seed = 1)
#' synthesize(travel_days, 3, method = "paired_mc", seed = 1, order = 2)
#' @export
synthesize <- function(x, n = NULL, method = c("forest", "paired_mc", "tvmc", "net"), seed = NULL, ...) {
  fit <- engine_table()[[check_choice(method)]]$fit
  if (!is.null(n)) n <- check_whole(n, 0, 2^53)
  arguments <- list(...)
  for_fit <- rlang::names2(arguments) %in% names(formals(fit))
  later <- setdiff(names(formals(simulate.pairedmc_model)), c("object", "nsim"))
  rlang::inject(check_no_dots(!!!arguments[!for_fit & !rlang::names2(arguments) %in% later]))
  model <- rlang::inject(fit(x, !!!arguments[for_fit]))
  rlang::inject(simulate(model, n, seed, !!!arguments[!for_fit]))
}
