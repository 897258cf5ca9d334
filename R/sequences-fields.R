# The fields and the names of a set, as users read and change them.

#' @rdname sequences
#' @export
`$<-.pairedmc_sequences` <- function(x, name, value) { # nolint: object_name_linter.
  assign_field(x, name, value)
}

# Map() and purrr name their results by this, so it cannot be the names of the fields.
#' @export
names.pairedmc_sequences <- function(x) {
  id <- .subset2(x, "id")
  if (is.character(id)) id
}

# Data frames and vctrs strip names and leave blanks in them as they work, which must not lose an id.
#' @export
`names<-.pairedmc_sequences` <- function(x, value) {
  if (is.null(value)) return(x)
  if (!is.atomic(value) || length(value) > length(x)) {
    fail("The names must have one value for each sequence ({big(length(x))}), not {describe(value)}.")
  }
  id <- as_labels(value)[seq_along(x)]
  blank <- id %in% c(NA, "")
  if (all(blank)) return(x)
  set_fields(x, id = distinct_ids(replace(id, blank, as_labels(x$id[blank]))))
}

#' @importFrom utils .DollarNames
#' @export
.DollarNames.pairedmc_sequences <- function(x, pattern = "") { # nolint: object_name_linter.
  grep(pattern, attr(x, "names"), value = TRUE)
}

# Whether `x[[i]]` means a field. An id of the same name comes first.
is_field_name <- function(x, i) {
  rlang::is_string(i, c(attr(x, "names"), names(set_field_table))) && !i %in% x$id
}

assign_field <- function(x, name, value) {
  check_set_format(x)
  checked <- switch(name,
    id = check_ids(value %||% seq_along(x), length(x)),
    states = check_new_labels(value, x),
    state = , duration = , offset = , version = check_integers(value, name),
    if (name %in% names(set_field_table)) {
      if (!is.null(value)) set_field_table[[name]]$check(value, name, x)
    } else {
      return(assign_other(x, name, value))
    }
  )
  if (name == "states") x <- set_fields(x, !!!renamed_display(x, checked))
  set_fields(x, !!!stats::setNames(list(checked), name))
}

assign_other <- function(x, name, value) {
  fields <- unclass(x)
  if (!is.null(value) && !name %in% names(fields)) {
    caution(c(
      "{.field {name}} is not a field of a set. It is stored, but nothing uses it or subsets it.",
      i = "Use {.code x$weights} for weights, and {.code x$covariates${name}} for a covariate."
    ))
  }
  fields[[name]] <- value
  structure(fields, class = class(x))
}

# `x$covariates$age <- age` gives a plain list when the set has no covariates yet.
as_table <- function(value) {
  if (!rlang::is_bare_list(value) || !rlang::is_named(value)) return(value)
  if (length(unique(vapply(value, NROW, 0))) > 1) fail("The {.arg covariates} differ in length.")
  vctrs::new_data_frame(value, n = NROW(value[[1]]))
}

check_new_labels <- function(states, x) {
  refuse_channels(x, "Renaming states")
  states <- check_labels(unname(states), "states")
  if (length(states) < max(0L, x$state, na.rm = TRUE)) {
    fail(c(
      "{.arg states} must have a label for each of the {length(x$states)} states, not {length(states)}.",
      i = "To reorder the alphabet or drop unused states, use {.code as_sequences(x, states = )}."
    ))
  }
  states
}

check_each <- function(value, n, arg) {
  if (!is.atomic(value) || length(value) != n) {
    fail("{.arg {arg}} must have one value for each sequence ({big(n)}), not {describe(value)}.")
  }
  value
}

check_integers <- function(value, arg) {
  check_that(is.numeric(value), value, "whole numbers", arg)
  bad <- which(value != round(value) | abs(value) > .Machine$integer.max)
  if (length(bad) > 0) fail("{.arg {arg}} must be whole numbers, but number {bad[1]} is {value[bad[1]]}.")
  as.integer(value)
}
