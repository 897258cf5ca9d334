# A study calls simulate() again and again with the same model and population. So the last few results that
# took a trial run are kept: pools of people, and guards.

recent_results <- new.env(parent = emptyenv())
results_kept <- 6

# The value of `code`, which depends on the `model` and the `key` alone. Its messages and warnings are
# repeated.
recalled <- function(model, key, code) {
  key <- rlang::hash(list(unclass(model)[setdiff(names(model), c("scenario", "version"))], key))
  entry <- recent_results$entries[[key]]
  if (is.null(entry)) {
    said <- list()
    note <- function(condition) said <<- c(said, list(condition))
    value <- withCallingHandlers(code, pairedmc_message = note, pairedmc_warning = note)
    entry <- stats::setNames(list(list(value = value, said = said)), key)
    recent_results$entries <- utils::head(c(entry, recent_results$entries), results_kept)
    return(value)
  }
  for (condition in entry$said) rlang::cnd_signal(condition)
  entry$value
}
