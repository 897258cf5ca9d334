# dplyr's verbs on a set. R registers these methods if and when dplyr is loaded.
# nolint start: object_name_linter, object_length_linter.

# Runs a `verb` that chooses rows. dplyr takes them with dplyr_row_slice(), which notes their positions.
choose_rows <- function(verb, x, ...) {
  table <- covariate_table(validate_sequences(x), rlang::enquos(...))
  table <- structure(table, class = c("pairedmc_rows", "data.frame"), positions = seq_along(x))
  x[attr(verb(table, ...), "positions")]
}

#' @exportS3Method dplyr::dplyr_row_slice
dplyr_row_slice.pairedmc_rows <- function(data, i, ...) {
  structure(vctrs::vec_slice(data, i), positions = vctrs::vec_slice(attr(data, "positions"), i))
}

#' @exportS3Method dplyr::filter
filter.pairedmc_sequences <- function(.data, ...) choose_rows(dplyr::filter, .data, ...)

#' @exportS3Method dplyr::arrange
arrange.pairedmc_sequences <- function(.data, ...) choose_rows(dplyr::arrange, .data, ...)

#' @exportS3Method dplyr::slice
slice.pairedmc_sequences <- function(.data, ...) choose_rows(dplyr::slice, .data, ...)

#' @exportS3Method dplyr::slice_head
slice_head.pairedmc_sequences <- function(.data, ...) choose_rows(dplyr::slice_head, .data, ...)

#' @exportS3Method dplyr::slice_tail
slice_tail.pairedmc_sequences <- function(.data, ...) choose_rows(dplyr::slice_tail, .data, ...)

#' @exportS3Method dplyr::slice_sample
slice_sample.pairedmc_sequences <- function(.data, ...) choose_rows(dplyr::slice_sample, .data, ...)

#' @exportS3Method dplyr::slice_min
slice_min.pairedmc_sequences <- function(.data, ...) choose_rows(dplyr::slice_min, .data, ...)

#' @exportS3Method dplyr::slice_max
slice_max.pairedmc_sequences <- function(.data, ...) choose_rows(dplyr::slice_max, .data, ...)

# Runs a `verb` that works on columns, and keeps those that are not the set's own.
change_columns <- function(verb, x, ...) {
  table <- verb(covariate_table(validate_sequences(x), rlang::enquos(...)), ...)
  with_covariates(x, table[!names(table) %in% names(own_columns(x))])
}

#' @exportS3Method dplyr::select
select.pairedmc_sequences <- function(.data, ...) change_columns(dplyr::select, .data, ...)

#' @exportS3Method dplyr::rename
rename.pairedmc_sequences <- function(.data, ...) {
  renamed <- dplyr::rename(covariate_table(validate_sequences(.data), rlang::enquos(...)), ...)
  # An own column that was only named, or renamed, comes after the covariates.
  own <- seq_along(renamed) > length(.data$covariates) & names(renamed) %in% names(own_columns(.data))
  with_covariates(.data, renamed[!own])
}

#' @exportS3Method dplyr::pull
pull.pairedmc_sequences <- function(.data, ...) {
  dplyr::pull(covariate_table(validate_sequences(.data), rlang::enquos(...)), ...)
}

#' @exportS3Method dplyr::mutate
mutate.pairedmc_sequences <- function(.data, ...) {
  x <- validate_sequences(.data)
  expressions <- rlang::enquos(...)
  table <- dplyr::mutate(covariate_table(x, expressions), ...)
  if (".by" %in% names(table)) fail("{.arg .by} needs dplyr 1.1 or later.")
  if ("weights" %in% setdiff(names(table), names(x$covariates))) {
    tell("{.field weights} is a new covariate. To set the survey weights, call it {.field weight}.")
  }
  fields <- c(id = "id", column_names(fields_with("column")))
  own <- union(names(own_columns(x)), setdiff("weight", names(x$covariates)))
  if ("weight" %in% intersect(own, names(table)) && is.null(x$weights)) tell_new_weights()
  if ("weight" %in% intersect(names(expressions), names(x$covariates))) {
    tell("{.field weight} is a covariate here, so the survey weights stay. They are in {.code x$weights}.")
  }
  for (name in intersect(own, c(names(expressions), names(table)))) {
    x <- assign_field(x, names(fields)[fields == name], table[[name]])
  }
  with_covariates(x, table[!names(table) %in% own])
}

#' @exportS3Method dplyr::group_by
group_by.pairedmc_sequences <- function(.data, ...) {
  fail(c(
    "A set has no groups.",
    i = "Make it a column of a table, as in {.code tibble(x$covariates, day = x)}, or use {.fn split}."
  ))
}

# nolint end
