# dplyr's joins of a set with a table. R registers these methods if and when dplyr is loaded.
# nolint start: object_name_linter, object_length_linter.

#' @exportS3Method dplyr::left_join
left_join.pairedmc_sequences <- function(x, y, by = NULL, ..., suffix = c("", ".y")) {
  join_table(dplyr::left_join, x, y, by, ..., suffix = suffix)
}

#' @exportS3Method dplyr::inner_join
inner_join.pairedmc_sequences <- function(x, y, by = NULL, ..., suffix = c("", ".y")) {
  join_table(dplyr::inner_join, x, y, by, ..., suffix = suffix)
}

#' @exportS3Method dplyr::semi_join
semi_join.pairedmc_sequences <- function(x, y, by = NULL, ...) join_table(dplyr::semi_join, x, y, by, ...)

#' @exportS3Method dplyr::anti_join
anti_join.pairedmc_sequences <- function(x, y, by = NULL, ...) join_table(dplyr::anti_join, x, y, by, ...)

# nolint end

join_table <- function(verb, x, y, by, ...) {
  x <- validate_sequences(x)
  y <- check_data_frame(y)
  keys <- join_keys(by, x, y)
  # An own column that `y` has too must be there, to be its key or to give the other a suffix.
  table <- covariate_table(x, as.list(c(names(keys), names(y))))
  own <- setdiff(names(table), names(x$covariates))
  y[keys] <- Map(as_key_of, y[keys], table[names(keys)])
  table$.position <- seq_along(x)
  joined <- verb(table, y, by = keys, ...)
  again <- anyDuplicated(joined$.position)
  if (again > 0) {
    fail(c(
      "Sequence {.val {as_labels(x$id[joined$.position[again]])}} matches more than one row of {.arg y}.",
      i = "Add columns to {.arg by}, or keep one row for each key."
    ), "data")
  }
  set <- with_covariates(x[joined$.position], joined[setdiff(names(joined), c(own, ".position"))])
  if ("weight" %in% setdiff(names(set$covariates), names(x$covariates))) set <- promote_weight(set)
  tell_unmatched(x, table[names(keys)], y[keys], identical(verb, dplyr::left_join))
  set
}

# The key columns of `y`, named by those of `x`.
join_keys <- function(by, x, y) {
  columns <- union("id", names(x$covariates))
  if (is.null(by)) {
    by <- intersect(columns, names(y))
    if (length(by) == 0) fail("The set and {.arg y} share no column. Name the keys in {.arg by}.")
    tell("Joining by {.field {by}}.")
  }
  if (inherits(by, "dplyr_join_by") && all(by$condition == "==")) by <- stats::setNames(by$y, by$x)
  if (!is.character(by)) fail("{.arg by} must name columns that are to be equal, not {describe(by)}.")
  ours <- ifelse(rlang::names2(by) == "", by, rlang::names2(by))
  known <- covariate_table(x, as.list(names(own_columns(x))))
  stats::setNames(check_columns(unname(by), y, "by"), check_columns(ours, known, "by"))
}

# Ids are often text in a set, such as "01", and numbers in a table that read.csv() has read, or the reverse.
as_key_of <- function(column, like) {
  if (is.numeric(column) == is.numeric(like) || is.logical(column) || is.logical(like)) return(column)
  as_number <- function(values) suppressWarnings(as.numeric(as_labels(values)))
  distinct <- unique(like)
  numbers <- as_number(distinct)
  if (anyNA(numbers[!is.na(distinct)]) || anyDuplicated(numbers)) return(column)
  found <- match(as_number(column), numbers, incomparables = NA)
  # A key that the set lacks must not turn into NA, which would match a missing one.
  unmatched <- is.na(found) & !is.na(column)
  if (is.numeric(like)) return(replace(numbers[found], unmatched, -Inf))
  replace(as_labels(distinct)[found], unmatched, as_labels(column)[unmatched])
}

# As in mutate() and in the readers, a new column `weight` holds the survey weights.
promote_weight <- function(x) {
  weight <- x$covariates$weight
  if (!is.numeric(weight) || !all(is.finite(weight) & weight >= 0)) {
    caution(c(
      "The set has no survey weights, as {.field weight} is not a number of 0 or more for every sequence.",
      i = "It is kept as a covariate. Mend or drop those rows, and use
           {.code as_sequences(x, weights = \"weight\")}."
    ))
    return(x)
  }
  tell_new_weights()
  with_covariates(assign_field(x, "weights", weight), x$covariates[names(x$covariates) != "weight"])
}

tell_unmatched <- function(x, ours, theirs, kept) {
  unmatched <- if (kept) which(!vctrs::vec_in(ours, stats::setNames(theirs, names(ours))))
  if (length(unmatched) == 0) return(invisible())
  tell("{count_of(length(unmatched), 'sequence')} had no row in {.arg y}, first {.val
        {as_labels(x$id[unmatched[1]])}}. The new covariates are {.code NA} there.")
}
