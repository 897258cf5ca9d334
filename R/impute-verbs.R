# The verbs of a set, on all the sets of an imputation at once.

#' @export
as_sequences.pairedmc_imputations <- function(x, ...) { # nolint: object_name_linter, object_length_linter.
  fail(c(
    "{.arg x} has several imputed sets, and one set is needed.",
    i = "Take one with {.code x[[1]]}, or analyse each with {.fn with}."
  ))
}

#' @export
sequence_stats.pairedmc_imputations <- function(x) { # nolint: object_name_linter, object_length_linter.
  stack_imputations(x, sequence_stats)
}

# The incomplete set. The user may have replaced the completed ones by some of their sequences.
observed_set <- function(x) {
  observed <- attr(x, "observed")
  rows <- if (length(x) > 0 && is_sequences(x[[1]])) match(x[[1]]$id, observed$id)
  if (is.null(rows) || anyNA(rows) || identical(rows, seq_along(observed))) observed else observed[rows]
}

# The incomplete set and each completed one are changed. What there is to say is said once.
#' @export
change_sets.pairedmc_imputations <- function(x, change, ...) { # nolint: object_name, object_length.
  observed <- change(observed_set(x), ...)
  with_sets(x, quiet(lapply(unclass(x), change, ...)), observed)
}

# `kept` has some of the incomplete set's sequences and covariates. A condition may be random, so it is
# evaluated only there, and the completed sets follow.
keep_in_each_set <- function(x, kept) {
  follow <- function(set) {
    set <- set[match(kept$id, set$id)]
    with_covariates(set, set$covariates[names(kept$covariates)])
  }
  with_sets(x, lapply(unclass(x), follow), kept)
}

with_sets <- function(x, sets, observed) {
  structure(sets, observed = observed, method = attr(x, "method"), class = class(x))
}

#' @export
subset.pairedmc_imputations <- function(x, subset, select, ...) {
  arguments <- rlang::enquos(subset = subset, select = select, .ignore_empty = "all")
  keep_in_each_set(x, rlang::inject(base::subset(observed_set(x), !!!arguments, ...)))
}

#' @exportS3Method dplyr::filter
filter.pairedmc_imputations <- function(.data, ...) { # nolint: object_name_linter.
  keep_in_each_set(.data, dplyr::filter(observed_set(.data), ...))
}
