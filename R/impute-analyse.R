#' Analyse each completed set
#'
#' Evaluates an expression once for each imputation. The expression can use the columns of [sequence_stats()]:
#' the covariates, `episodes`, `entropy`, and `time_<state>` and `episodes_<state>` for each state.
#' `mice::pool()` then combines the fits by Rubin's rules.
#'
#' If people have several sequences, the analysis must allow for that, just as it would without gaps. For
#' example, use a mixed model, or average each person's sequences first.
#'
#' To change the sets first, give the result of [impute_sequences()] to [merge_states()], [coarsen_steps()],
#' [split_days()], [join_days()], [subset()][sequences-covariates] or `dplyr::filter()`. They change all its
#' sets alike.
#'
#' @param data The result of [impute_sequences()].
#' @param expr An expression, such as a call to [lm()] without `data`. `.sequences` in it is the completed
#'   set. It can also be an [expression()] that was made earlier.
#' @param ... Must be empty.
#' @return An object of the mice package's class `mira`. Its `$analyses` is the list of results.
#' @examples
#' days <- as.matrix(travel_days[1:100])
#' days[1:30, 301:480] <- NA
#' days <- as_sequences(days, covariates = travel_days$covariates[1:100, ])
#' fits <- with(impute_sequences(days, seed = 1), lm(time_work ~ worker))
#' if (requireNamespace("mice", quietly = TRUE)) summary(mice::pool(fits), conf.int = TRUE)
#' @export
with.pairedmc_imputations <- function(data, expr, ...) {
  check_no_dots(...)
  expr <- substitute(expr)
  caller <- parent.frame()
  analyse <- function(set, expr) {
    stats <- sequence_stats(set)
    scope <- list2env(c(as.list(stats), list(.sequences = set)), parent = caller)
    # A formula that was made earlier would look for the columns where it was made.
    for (name in setdiff(all.vars(expr), names(scope))) {
      value <- get0(name, caller)
      if (inherits(value, "formula")) {
        environment(value) <- list2env(as.list(stats), parent = environment(value))
        assign(name, value, scope)
      }
    }
    result <- eval(expr, scope)
    if (is.expression(result)) analyse(set, as.call(c(quote(`{`), as.list(result)))) else result
  }
  structure(
    list(call = match.call(), call1 = NULL, nmis = NULL, analyses = lapply(unclass(data), analyse, expr)),
    class = c("pairedmc_analyses", "mira")
  )
}

#' @export
print.pairedmc_analyses <- function(x, ...) {
  show_lines(
    paste0(count_of(length(x$analyses), "analysis", "analyses"), ", for mice::pool() to combine. The first:")
  )
  print(x$analyses[[1]], ...)
  invisible(x)
}
