#' Choose sequences by their covariates
#'
#' [subset()] and dplyr's verbs treat a [set][sequences] as its table of covariates, and return a set. Each
#' sequence keeps its steps, id and weight. Beside the covariates, an expression can use the set's own
#' columns: `id`, and `weight` and `cluster` if it has them. A covariate of the same name comes first.
#'
#' @section With dplyr:
#' | Verb | Does |
#' |---|---|
#' | `filter()`, `slice()`, `arrange()` | Choose or order the sequences |
#' | `slice_head()`, `slice_tail()`, `slice_sample()`, `slice_min()`, `slice_max()` | The same |
#' | `mutate()`, `select()`, `rename()` | Change the covariates. `mutate()` can also set own columns |
#' | `pull()` | Gives one covariate |
#' | `left_join()`, `inner_join()` | Add the columns of a table, by `id` or by covariates |
#' | `semi_join()`, `anti_join()` | Choose the sequences that have a row in a table, or that have none |
#'
#' In a join, a sequence may match one row at most. Keys that are text match the same number, so `"01"`
#' matches 1. A column that the set has already gets the suffix `.y`. A new column `weight` becomes the survey
#' weights, as it does in `mutate()`. If some sequence gets no valid weight, there is a warning instead.
#'
#' A set has no groups, so `group_by()` does not work. With dplyr 1.1 or later, use `.by`. For other verbs,
#' make the set a [column of a table][sequences-vector]. To choose by what is in the sequences, add a column
#' of [sequence_stats()] first.
#'
#' @param x A [set of sequences][sequences].
#' @param subset A condition on the covariates. Sequences for which it is `FALSE` or `NA` are dropped.
#' @param select The covariates to keep, as for a data frame: `c(age, sex)` or `-age`.
#' @param ... Must be empty.
#' @return A [set of sequences][sequences].
#' @examples
#' subset(travel_days, worker == "yes" & day_type == "weekday", select = worker)
#'
#' if (requireNamespace("dplyr", quietly = TRUE)) {
#'   travel_days |>
#'     dplyr::mutate(at_work = sequence_stats(travel_days)$time_work) |>
#'     dplyr::filter(at_work > 600) |>
#'     dplyr::arrange(dplyr::desc(at_work))
#' }
#' @name sequences-covariates
#' @export
subset.pairedmc_sequences <- function(x, subset, select, ...) {
  check_no_dots(...)
  validate_sequences(x)
  if (!missing(subset)) {
    condition <- rlang::enquo(subset)
    keep <- evaluate_with(condition, covariate_table(x, list(condition)), "subset", x)
    if (!is.logical(keep) || !length(keep) %in% c(1, length(x))) {
      fail("{.arg subset} must give {.code TRUE} or {.code FALSE} for each sequence, not {describe(keep)}.")
    }
    x <- x[which(rep_len(keep, length(x)))]
  }
  if (missing(select)) return(x)
  choice <- rlang::enquo(select)
  table <- covariate_table(x, list(choice))
  columns <- evaluate_with(choice, as.list(stats::setNames(seq_along(table), names(table))), "select", x)
  if (is.character(columns)) columns <- check_columns(columns, table, "select")
  found <- tryCatch(table[columns], error = identity)
  if (inherits(found, "error")) fail("{.arg select} must choose among the covariates.", parent = found)
  with_covariates(x, found[!names(found) %in% names(own_columns(x))])
}

evaluate_with <- function(expression, data, arg, x) {
  value <- tryCatch(rlang::eval_tidy(expression, data), error = identity)
  if (!inherits(value, "error")) return(value)
  fail(c(
    "{.arg {arg}} could not be computed.",
    i = "The set's columns are {.val {some(c(names(own_columns(x)), names(x$covariates)), 12)}}."
  ), parent = value)
}

# The fields that can stand beside the covariates as columns.
own_columns <- function(x) {
  own <- field_columns(x, fields_with("column"))
  own[!names(own) %in% names(x$covariates)]
}

# The covariates, and those of the set's own columns that the `expressions` name. If all were always there,
# `everything()` and `where(is.numeric)` would reach the ids.
covariate_table <- function(x, expressions = list()) {
  words <- function(code, env = emptyenv()) {
    if (rlang::is_quosure(code)) return(words(rlang::quo_get_expr(code), rlang::quo_get_env(code)))
    if (rlang::is_call(code, c("all_of", "any_of", "one_of"), n = 1)) {
      return(tryCatch(as.character(eval(code[[2]], env)), error = function(error) NULL))
    }
    if (is.call(code)) return(unlist(lapply(as.list(code)[-1], words, env)))
    if (is.symbol(code) || rlang::is_string(code)) as.character(code)
  }
  own <- own_columns(x)
  named <- own[names(own) %in% unlist(lapply(expressions, words))]
  vctrs::new_data_frame(c(as.list(x$covariates), named), n = length(x))
}

with_covariates <- function(x, covariates) set_fields(x, covariates = check_covariates(covariates, x))

tell_new_weights <- function() {
  tell("{.field weight} has become the set's survey weights. Give it another name to keep it a covariate.")
}

# Whose each sequence is.
owners_of <- function(x, person) {
  if (is.null(person)) return(seq_along(x))
  owners <- x$covariates[[check_column(person, x$covariates)]]
  if (anyNA(owners)) fail("{.field {person}} is missing for sequence {which(is.na(owners))[1]}.", "data")
  as_labels(owners)
}

# A number from 1 for each sequence's person.
person_numbers <- function(owners) match(owners, unique(owners))
