# A study calls simulate() again and again with the same model and population. So the latest results that
# took a trial run are kept: pools of people, and guards.

recent_results <- new.env(parent = emptyenv())
# The fewest and the most that are kept, and the bytes that decide between those.
results_kept <- c(fewest = 4, most = 100, bytes = 5e7)

# The value of `code`, which depends on the `model` and the `key` alone. Its messages and warnings are
# repeated.
recalled <- function(model, key, code) {
  key <- rlang::hash(list(unclass(model)[setdiff(names(model), c("scenario", "version"))], key))
  entry <- recent_results$entries[[key]]
  if (is.null(entry)) {
    said <- list()
    note <- function(condition) said <<- c(said, list(condition))
    value <- withCallingHandlers(code, pairedmc_message = note, pairedmc_warning = note)
    entry <- stats::setNames(list(list(value = value, said = said, bytes = utils::object.size(value))), key)
    entries <- utils::head(c(entry, recent_results$entries), results_kept[["most"]])
    fitting <- sum(cumsum(vapply(entries, `[[`, 0, "bytes")) <= results_kept[["bytes"]])
    recent_results$entries <- utils::head(entries, max(fitting, results_kept[["fewest"]]))
    return(value)
  }
  for (condition in entry$said) rlang::cnd_signal(condition)
  entry$value
}
