#' Make a set of sequences
#'
#' Turns a matrix or a wide data frame (a row for each sequence, a column for each step), a list of
#' vectors or a TraMineR `stslist` into a [set of sequences][sequences]. Every function that takes
#' sequences calls this on what it is given.
#'
#' If `x` is a set already, each argument replaces that part of it. So `covariates` drops the old ones. To add
#' to them, use [`dplyr::left_join()`][sequences-covariates].
#'
#' @section Missing steps:
#' An `NA` or an empty string is a missing step. In a matrix or a data frame, those at the end of a
#' row end the sequence instead, unless `trailing = "missing"`. The string `"NA"` is a state like
#' any other.
#'
#' @section The columns of a data frame:
#' A column called `id` holds the ids, and one called `weight` or `weights` the weights. The steps are
#' the columns that are numbered, as in `t1`, `t2`, ... or `Jan.21`, `Feb.21`, ..., or else those that
#' share their states. The others are kept as covariates, with a message. If several sets of columns
#' could be the steps, the error gives the `steps` for each. Name the columns to settle their roles
#' yourself. Names such as `04:00`, `04:10`, ... also set `step` and `day_start`. Names of months become the
#' set's `step_names`.
#'
#' @section Strings:
#' A vector or a column of strings such as `"a-a-b"`, `"(a,2)-(b,1)"` or `"a/2-b/1"` has a sequence in
#' each. There and in a table, TraMineR's `*` is a missing step and its `%` the end of a sequence,
#' unless `states` lists them.
#'
#' @section The clock:
#' `step` and `day_start` say what the steps are, and never change them. Changing those of a set that has
#' them gives a warning. For longer steps use [coarsen_steps()], and for days that begin at another time
#' use [split_days()].
#'
#' @param x A matrix, data frame, list of vectors, `stslist` or set of sequences. States may be
#'   text, numbers, logicals, factors or haven-labelled values. A plain vector is one sequence.
#' @param states A vector: the alphabet, in order. It may have unused states. By default it is the
#'   factor levels or value labels, or else the values that occur, sorted. Names in it are ignored, with a
#'   warning. To rename states, use [merge_states()].
#' @param weights Survey weights: a number for each sequence, or the name of a column of the data or of a
#'   table of `covariates`.
#' @param covariates A data frame with a row for each sequence, or names of columns of the data.
#'   A data frame with a column of the sequences' ids is joined by it. If it has a row for each sequence, but
#'   other ids, or if the sequences are only numbered, its rows are taken in order.
#' @param ... Must be empty.
#' @param id A distinct value for each sequence, or the name of a column of the data. By default, the
#'   row names, the list's names or the positions.
#' @param steps The names or the positions of the columns that hold the steps, in order. A named list of
#'   those gives a set with [channels], and so does a list of stslists as `x`.
#' @param split The string between the steps of sequences that are written as strings, such as `"-"`, or
#'   `""` for a letter a step. `FALSE` keeps each string whole.
#' @param trailing `"end"` or `"missing"`: what `NA`s at the end of a sequence mean. The default is
#'   `"end"` for tables and `"missing"` for lists, whose vectors have lengths of their own.
#' @param step The length of a step, in seconds or as a string such as `"10 min"` or `"1 month"`.
#' @param day_start The clock time of the first step, a string such as `"04:00"`.
#' @return A [set of sequences][sequences].
#' @seealso [sequences_from_episodes()], [sequences_from_long()], [discretize_counts()] and
#'   [read_sequences()] for data in other forms.
#' @examples
#' as_sequences(rbind(
#'   c("home", "home", "car", "work"),
#'   c("home", NA, "work", "work"),
#'   c("home", "car", NA, NA)
#' ))
#'
#' people <- data.frame(who = c("p1", "p2"), age = c(31, 58), am = c("in", "out"), pm = "in")
#' as_sequences(people, id = "who", covariates = "age")
#' @order 1
#' @export
as_sequences <- function(x, states = NULL, weights = NULL, covariates = NULL, ...) {
  UseMethod("as_sequences")
}

is_day <- function(day) (is.null(day) || is.atomic(day)) && length(dim(day)) <= 1

# Runs a verb's `change` on a set. A class that holds several sets has a method that changes them all alike.
change_sets <- function(x, change, ...) UseMethod("change_sets")

#' @export
change_sets.default <- function(x, change, ...) change(as_sequences(x), ...)

encode_steps <- function(coded, counts, trailing, guessed) {
  trim <- check_choice(trailing, c("end", "missing")) == "end"
  episodes <- from_rust(rs_encode(coded$codes, NULL, as.integer(counts), trim))
  set <- set_fields(new_sequences(episodes, coded$states), state_codes = coded[["state_codes"]])
  if (guessed) check_not_counts(set)
  set
}

# Sets those of the arguments that are given. Names are taken for the set's own covariates.
annotate <- function(x, id = NULL, weights = NULL, covariates = NULL,
                     step = NULL, day_start = NULL) {
  if (!is.null(id)) x <- set_fields(x, id = check_ids(id, length(x)))
  if (rlang::is_string(weights)) weights <- x$covariates[[check_column(weights, x$covariates)]]
  if (!is.null(weights)) x <- set_fields(x, weights = check_weights(weights, length(x)))
  if (!is.null(covariates)) x <- set_fields(x, covariates = check_covariates(covariates, x))
  if (!is.null(step)) x <- set_fields(x, step = check_step(step))
  if (!is.null(day_start)) x <- set_fields(x, day_start = check_day_start(day_start))
  x
}

check_ids <- function(id, n, reading = TRUE) {
  if (!is.atomic(id) || length(id) != n) {
    fail("{.arg id} must have one value for each sequence ({big(n)}), not {describe(id)}.")
  }
  id <- as_key(id)
  if (anyNA(id)) fail("The id in row {row_name(which(is.na(id))[1])} is missing.", "data")
  again <- anyDuplicated(id)
  if (again > 0) {
    fail(c(
      "Rows {row_name(match(id[again], id))} and {row_name(again)} have the same id,
       {.val {as_labels(id[again])}}.",
      i = "If a person has several sequences, keep that column as one of the {.arg covariates}.",
      i = if (reading) "If a row is an episode or a step, see {.fn sequences_from_episodes}."
    ), "data")
  }
  if (is.numeric(id) && !is.object(id)) as.vector(id) else as_labels(id)
}

# A data frame with a row for each sequence of `x`, or NULL if it has no columns.
check_covariates <- function(covariates, x) {
  if (is.character(covariates)) covariates <- x$covariates[check_columns(covariates, x$covariates)]
  check_that(!rlang::is_bool(covariates), covariates, "the names of covariates, or a data frame")
  covariates <- check_data_frame(covariates %||% data.frame(), "covariates")
  if (ncol(covariates) == 0) return(NULL)
  if (nrow(covariates) != length(x)) {
    fail(paste(
      "{.arg covariates} must have one row for each sequence ({big(length(x))}),",
      "not {big(nrow(covariates))}."
    ))
  }
  `row.names<-`(covariates, NULL)
}
