# A set as a vector of sequences.

#' @rdname sequences
#' @export
length.pairedmc_sequences <- function(x) max(length(.subset2(x, "offset")) - 1L, 0L)

#' @rdname sequences
#' @export
`[.pairedmc_sequences` <- function(x, i, ...) {
  if (...length() > 0) {
    fail(c("A set takes one index, as in {.code x[i]}.", i = "Use {.fn as.matrix} to pick steps."))
  }
  validate_fields(x)
  if (missing(i)) return(x)
  i <- locate_sequences(x, i)
  counts <- x$offset[i + 1L] - x$offset[i]
  if (anyNA(counts) || any(counts < 0 | x$offset[i + 1L] > length(x$state) | x$offset[i] < 0)) {
    fail_damaged("the offsets do not match the episodes")
  }
  check_episode_count(sum(as.double(counts)), "Select fewer sequences.")
  check_memory(12 * sum(as.double(counts)), "The selection", "Select fewer sequences.")
  rows <- sequence(counts, x$offset[i] + 1L)
  slice <- function(name) if (!is.null(.subset2(x, name))) vctrs::vec_slice(.subset2(x, name), i)
  validate_sequences(rlang::inject(set_fields(
    x,
    state = x$state[rows], duration = x$duration[rows], offset = c(0L, cumsum(counts)),
    id = distinct_ids(x$id[i]), !!!sapply(per_sequence_fields, slice, simplify = FALSE)
  )))
}

#' @rdname sequences
#' @export
`[<-.pairedmc_sequences` <- function(x, i, value) {
  i <- if (missing(i)) seq_along(x) else locate_sequences(x, i)
  value <- as_sequences(value)
  if (length(value) != length(i)) {
    fail("{.arg value} must have {count_of(length(i), 'sequence')}, not {big(length(value))}.")
  }
  set_fields(c(x, value)[replace(seq_along(x), i, length(x) + seq_along(i))], id = x$id)
}

#' @rdname sequences
#' @export
`[[.pairedmc_sequences` <- function(x, i) {
  # Tools that walk lists, such as str(), ask for fields by name.
  if (rlang::is_string(i, names(x)) && !i %in% x$id) return(.subset2(x, i))
  one <- x[i]
  if (length(one) != 1) fail("{.arg i} must select one sequence, not {big(length(one))}.")
  as.list(one)[[1]]
}

#' @rdname sequences
#' @export
as.list.pairedmc_sequences <- function(x, ...) {
  steps <- sequence_steps(validate_sequences(x))
  check_memory(24 * sum(as.double(steps)), "The list", "Use {.fn as_episodes}, or fewer sequences.")
  labels <- rep.int(state_labels(x$state, x$states), x$duration)
  ends <- cumsum(as.double(steps))
  days <- lapply(seq_along(x), function(i) labels[ends[i] - steps[i] + seq_len(steps[i])])
  stats::setNames(days, if (is.character(x$id)) x$id)
}

#' @rdname sequences
#' @export
c.pairedmc_sequences <- function(...) {
  sets <- share_alphabet(lapply(unname(Filter(Negate(is.null), list(...))), as_sequences))
  field <- function(name) lapply(sets, .subset2, name)
  counts <- unlist(lapply(sets, episode_counts))
  check_episode_count(sum(as.double(counts)), "Keep the sets apart.")
  episodes <- list(
    state = unlist(field("state")),
    duration = unlist(field("duration")), offset = c(0L, cumsum(counts))
  )
  rlang::inject(new_sequences(
    episodes, sets[[1]]$states, combine_ids(sets),
    step = common_time(field("step"), "step"),
    day_start = common_time(field("day_start"), "day_start"),
    synthetic = unique(unlist(field("synthetic"))),
    !!!sapply(per_sequence_fields, combine_field, sets = sets, simplify = FALSE)
  ))
}

#' @export
str.pairedmc_sequences <- function(object, ...) utils::str(unclass(object), ...)

locate_sequences <- function(x, i) {
  ids <- if (is.character(i) || is.factor(i)) as_labels(x$id)
  if (is.array(i)) i <- as.vector(i)
  found <- tryCatch(
    vctrs::vec_as_location(i, length(x), names = ids, arg = "i", call = NULL),
    error = identity
  )
  if (inherits(found, "error")) {
    fail("{.arg i} must select from the {count_of(length(x), 'sequence')}.", parent = found)
  }
  if (anyNA(found)) {
    fail(c("{.arg i} must not have missing values.", i = "Wrap a condition in {.fn which}."))
  }
  unname(found)
}

distinct_ids <- function(id) if (anyDuplicated(id)) make.unique(as_labels(id)) else id

combine_ids <- function(sets) {
  ids <- lapply(sets, .subset2, "id")
  if (!all(vapply(ids, is.numeric, NA))) return(make.unique(unlist(lapply(ids, as_labels))))
  id <- unlist(ids)
  # Integer ids are positions or draw numbers, which mean nothing in the joined set.
  if (is.integer(id) && anyDuplicated(id) && max(id) <= length(id)) return(seq_along(id))
  distinct_ids(id)
}

combine_field <- function(name, sets) {
  parts <- lapply(sets, .subset2, name)
  absent <- vapply(parts, is.null, NA)
  if (all(absent)) return(NULL)
  sizes <- vapply(sets, length, 0L)
  if (name == "weights") {
    if (any(sizes[absent] > 0)) tell("Sequences without a weight were given a weight of 1.")
    return(unlist(lapply(sets, sequence_weights)))
  }
  parts[absent] <- lapply(sizes[absent], vctrs::vec_init, x = parts[!absent][[1]])
  joined <- tryCatch(vctrs::vec_c(!!!parts), error = identity)
  if (inherits(joined, "error")) fail("The sets' {name} do not fit together.", parent = joined)
  joined
}

common_time <- function(values, name) {
  known <- unique(unlist(values))
  if (length(known) > 1) {
    fail(c(
      "The sets differ in their {.field {name}}: {big(known)} seconds.",
      i = "Make them again with the same {.arg {name}}."
    ), "data")
  }
  known
}
