#' A set as a vector of sequences
#'
#' A [set][sequences] works with R's functions for vectors, with purrr, and as a column of a tibble or
#' a data frame. Each sequence carries its id, its weight and its covariates with it.
#'
#' @section What works:
#' | To | Use |
#' |---|---|
#' | Select and repeat | `[`, [head()], [tail()], [rev()], [rep()], [rep_len()], [split()], [sample()] |
#' | Select by covariates | [subset()][sequences-covariates], and dplyr's verbs |
#' | Change and join | `[<-`, `[[<-`, `length<-`, `is.na<-`, [c()], [append()] |
#' | Visit each sequence's steps | `[[`, [lapply()], [vapply()], [Map()], `purrr::map()`, [unlist()] |
#' | Count each sequence's steps | [lengths()] |
#' | Compare | `==`, `!=`, [unique()], [duplicated()], [match()], `%in%`, [all.equal()] |
#' | Treat as sets | [union()], [intersect()], [setdiff()] |
#' | Order | [sort()], [order()] |
#' | Write the episodes as text | [as.character()], [format()] |
#'
#' On R 4.2, `union()`, `intersect()` and `setdiff()` return a list of steps, as [as.vector()] does.
#' Arithmetic, `<`, [max()], [rank()] and their like give an error.
#'
#' @section Names:
#' `names(x)` gives the ids if they are text, and otherwise `NULL`. Setting names sets the ids. A
#' sequence always has an id, so [unname()] changes nothing. The fields are `names(unclass(x))`.
#'
#' @section What does not work:
#' A set is stored as a list of fields, which `for`, [table()], [ifelse()] and [rbind()] visit in place of the
#' sequences. Use `as.list(x)`, `as.character(x)`, `x[i] <- value` and `c()`. `vignette("method")` has the
#' whole list, and the rules for equality, order and tables.
#'
#' @param x,target,current Sets of sequences.
#' @param width A whole number: the most characters for a sequence.
#' @param check.attributes `FALSE` to compare only the steps.
#' @param ... For `rep()`: `times`, `each` or `length.out`. For `all.equal()`: arguments such as
#'   `tolerance`, for the fields. `format()` does not use them.
#' @return `rep()` returns a set, `format()` a string for each sequence, and `all.equal()` `TRUE` or
#'   strings that describe the differences.
#' @examples
#' days <- travel_days[c(1, 2, 1)]
#' duplicated(days)
#' days == days[1]
#' vapply(days, function(day) mean(day == "home"), 0)
#'
#' table <- data.frame(person = c("p", "q", "r"))
#' table$day <- days
#' table[order(table$day), ]
#' @name sequences-vector
NULL

#' @rdname sequences
#' @export
length.pairedmc_sequences <- function(x) max(length(.subset2(x, "offset")) - 1L, 0L)

#' @method lengths pairedmc_sequences
#' @export
lengths.pairedmc_sequences <- function(x, use.names = TRUE) { # nolint: object_name_linter.
  stats::setNames(sequence_steps(validate_sequences(x)), if (use.names) names(x))
}

#' @rdname sequences
#' @export
`[.pairedmc_sequences` <- function(x, i, j, ..., drop = FALSE) {
  if (...length() > 0) fail("A set takes two indices at most: sequences and steps, as in {.code x[i, j]}.")
  validate_fields(x)
  if (!missing(j)) {
    range <- locate_steps(x, j)
    return(keep_steps(if (missing(i)) x else x[i], range))
  }
  if (missing(i)) return(x)
  i <- locate_sequences(x, i)
  validate_sequences(set_fields(x, !!!episodes_at(x, i), id = distinct_ids(x$id[i]), !!!fields_at(x, i)))
}

#' @rdname sequences
#' @export
`[[.pairedmc_sequences` <- function(x, i) {
  if (is_field_name(x, i)) return(.subset2(x, i))
  # Map() and purrr call this for each sequence, so it checks only the one that it reads.
  check_set_format(x)
  one <- validate_sequences(new_sequences(episodes_at(x, locate_one(x, i)), x$states))
  rep.int(state_labels(one$state, one$states), one$duration)
}

#' @rdname sequences
#' @export
as.list.pairedmc_sequences <- function(x, ...) {
  steps <- sequence_steps(validate_sequences(x))
  check_memory(24 * sum(as.double(steps)), "The list", "Use {.fn as_episodes}, or fewer sequences.")
  labels <- rep.int(state_labels(x$state, x$states), x$duration)
  ends <- cumsum(as.double(steps))
  days <- lapply(seq_along(x), function(i) labels[ends[i] - steps[i] + seq_len(steps[i])])
  stats::setNames(days, names(x))
}

# intersect() and setdiff() read what this returns without asking its class.
#' @method as.vector pairedmc_sequences
#' @export
as.vector.pairedmc_sequences <- function(x, mode = "any") {
  if (identical(mode, "character")) as.character(x) else as.vector(unname(as.list(x)), mode)
}

#' @method unlist pairedmc_sequences
#' @export
unlist.pairedmc_sequences <- function(x, recursive = TRUE, use.names = TRUE) { # nolint: object_name_linter.
  unlist(as.list(x), use.names = use.names) %||% character()
}

#' @rdname sequences-vector
#' @export
rep.pairedmc_sequences <- function(x, ...) {
  places <- tryCatch(rep(seq_along(x), ...), error = identity)
  if (inherits(places, "error")) fail("The sequences cannot be repeated so.", parent = places)
  if (length(x) == 0) pad_sequences(x, length(places)) else x[places]
}

# The `state`, `duration` and `offset` of the sequences at positions `i`.
episodes_at <- function(x, i) {
  x <- unclass(x)
  counts <- x$offset[i + 1L] - x$offset[i]
  if (anyNA(counts) || any(counts < 0 | x$offset[i + 1L] > length(x$state) | x$offset[i] < 0)) {
    fail_damaged("the offsets do not match the episodes")
  }
  check_episode_count(sum(as.double(counts)), "Select fewer sequences.")
  check_memory(12 * sum(as.double(counts)), "The selection", "Select fewer sequences.")
  rows <- sequence(counts, x$offset[i] + 1L)
  list(state = x$state[rows], duration = x$duration[rows], offset = c(0L, cumsum(counts)))
}

# The optional fields of the sequences at positions `i`.
fields_at <- function(x, i) {
  lapply(optional_fields(x), function(field) if (!is.null(field)) vctrs::vec_slice(field, i))
}

optional_fields <- function(x) field_values(x, fields_with("per", "sequence"))

# With `grow`, positions may lie past the end.
locate_sequences <- function(x, i, grow = FALSE) {
  ids <- if (is.character(i) || is.factor(i)) as_labels(x$id)
  if (is.array(i)) i <- as.vector(i)
  n <- length(x)
  if (grow && is.numeric(i)) n <- as.integer(max(n, i[which(i < .Machine$integer.max)]))
  found <- tryCatch(vctrs::vec_as_location(i, n, names = ids, arg = "i", call = NULL), error = identity)
  if (inherits(found, "error")) {
    fail("{.arg i} must select from the {count_of(length(x), 'sequence')}.", parent = found)
  }
  if (anyNA(found)) {
    fail(c("{.arg i} must not have missing values.", i = "Wrap a condition in {.fn which}."))
  }
  unname(found)
}

locate_one <- function(x, i, grow = FALSE) {
  i <- locate_sequences(x, i, grow)
  if (length(i) != 1) fail("{.arg i} must select one sequence, not {big(length(i))}.")
  i
}

distinct_ids <- function(id) if (anyDuplicated(id)) make.unique(as_labels(id)) else id
