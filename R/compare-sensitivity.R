#' How the window and the order change the result
#'
#' The sensitivity analysis of the paper's supplement: fits [paired_mc()] for each window and order,
#' simulates from each with the same seed, and compares them all with the source.
#'
#' @inheritParams synthesize
#' @inheritParams compare_sequences
#' @inheritParams paired_mc
#' @param windows Whole numbers of steps. By default, half of, once and twice the default window.
#' @param orders Whole numbers from 1 to 10.
#' @param ... More arguments for [paired_mc()].
#' @param seed A whole number, or `NULL` to draw one from R's random stream.
#' @return A [comparison][compare_sequences] whose methods are named as in `"window 60 / order 2"`. Its
#'   `tidy()` has the columns `window` and `order` too, [comparison_table()] has a column for each
#'   window and a row for each order, and `autoplot()` draws the KS statistics against the window.
#' @examples
#' sensitivity <- window_sensitivity(travel_days, c(30, 60, 120), 1:2, seed = 1)
#' comparison_table(sensitivity, "total_time", states = c("home", "work"), show = "statistic")
#' autoplot(sensitivity)
#' @export
window_sensitivity <- function(x, windows = NULL, orders = 1:2, ..., clusters = NULL, n = NULL,
                               seed = NULL, holdout = NULL) {
  x <- as_sequences(x)
  windows <- windows %||% ceiling(check_window(NULL, x) * c(0.5, 1, 2))
  if (length(windows) == 0 || length(orders) == 0) fail("{.arg windows} and {.arg orders} must not be empty.")
  settings <- expand.grid(
    order = sort(unique(vapply(orders, check_order, 0L))),
    window = sort(unique(vapply(windows, check_window, 0L, x))), KEEP.OUT.ATTRS = FALSE
  )
  clusters <- check_clusters(clusters, x)
  seed <- resolve_seed(seed)
  arguments <- list(...)
  for_fit <- rlang::names2(arguments) %in% names(formals(paired_mc))
  rlang::inject(check_no_dots(!!!arguments[!for_fit & !rlang::names2(arguments) %in% simulation_arguments()]))
  n <- check_optional(n, check_whole, 0, 2^53)
  run <- function(order, window) {
    model <- rlang::inject(paired_mc(x, order, window, clusters, !!!arguments[for_fit]))
    rlang::inject(simulate(model, n, seed, !!!arguments[!for_fit]))
  }
  sets <- Map(run, settings$order, settings$window)
  names(sets) <- sprintf("window %d / order %d", settings$window, settings$order)
  comparison <- compare_sequences(x, !!!sets, holdout = holdout)
  for (name in c("table", "overall")) {
    setting <- match(comparison[[name]]$method, names(sets))
    comparison[[name]][c("window", "order")] <- settings[setting, c("window", "order")]
  }
  structure(comparison, class = c("pairedmc_sensitivity", class(comparison)))
}
