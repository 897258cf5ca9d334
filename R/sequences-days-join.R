# Laying each person's days end to end.

#' @rdname split_days
#' @export
join_days <- function(x, person, day = NULL) {
  if (missing(person)) fail("{.arg person} is needed: the covariate that says whose day each sequence is.")
  change_sets(x, join_set, person, day)
}

join_set <- function(x, person, day) {
  person <- check_column(person, x$covariates)
  owner <- person_numbers(owners_of(x, person))
  number <- if (!is.null(day)) day_numbers(x, check_column(day, x$covariates))
  if (is.null(day)) tell_if_unordered(x, owner)
  sorted <- if (is.null(day)) order(owner) else order(owner, number)
  x <- x[sorted]
  owner <- owner[sorted]
  places <- place_days(x, owner, number[sorted])
  id <- x$covariates[[person]][!duplicated(owner)]
  joined <- set_fields(
    x, !!!lay_end_to_end(x, owner, places$gap), id = check_ids(id, length(id)),
    !!!person_fields(x, owner, places$day)
  )
  daily <- length(x$step_names) > 0 && identical(length(x$step_names), day_size(x))
  names <- if (daily) rep_len(x$step_names, max(0L, sequence_steps(joined)))
  set_fields(joined, step_names = names, traminer = timeless_settings(x))
}

day_numbers <- function(x, day) {
  column <- x$covariates[[day]]
  if (inherits(column, "POSIXct")) column <- as.Date(format(column, "%Y-%m-%d"))
  if (!inherits(column, "Date") && !is.numeric(column)) {
    fail(c(
      "{.field {day}} must have dates or whole numbers, not {.cls {class(column)[1]}} values.",
      i = "Convert it, or put the set in order and leave out {.arg day}."
    ), "data")
  }
  numbers <- as.vector(unclass(column))
  bad <- which(!is.finite(numbers) | numbers != round(numbers))
  if (length(bad) > 0) fail("{.field {day}} is {numbers[bad[1]]} for sequence {bad[1]}.", "data")
  numbers
}

# Days that are joined in the wrong order, or across a gap, would give no other sign of it.
tell_if_unordered <- function(x, owner) {
  sorted <- order(owner)
  follows <- diff(owner[sorted]) == 0
  for (name in names(x$covariates)) {
    column <- x$covariates[[name]]
    is_day <- inherits(column, "Date") || (tolower(name) == "day" && rlang::is_bare_numeric(column))
    jumps <- if (is_day) stats::na.omit(diff(as.numeric(column)[sorted])[follows])
    if (any(jumps != 0) && any(jumps != 1)) {
      return(tell(c(
        "The days are joined in the order of the set, though by {.field {name}} they are not consecutive.",
        i = "To place them by it, use {.code day = \"{name}\"}."
      )))
    }
  }
}

# The steps in a day, or NULL if days are not made of steps.
day_size <- function(x) if (isTRUE(x$step < day_seconds)) steps_per_day(x, "{.fn join_days}")

# For sequences in order of `owner` and `number`: the `day` on which each begins, from 1, and the `gap` of
# missing steps before it.
place_days <- function(x, owner, number) {
  steps <- sequence_steps(x)
  size <- day_size(x)
  first <- !duplicated(owner)
  if (is.null(size)) {
    if (any(diff(c(0, number))[!first] != 1, na.rm = TRUE)) {
      caution("Some values of {.arg day} are skipped or repeated, but the sequences are joined without gaps.")
    }
    return(list(day = sequence(tabulate(owner, sum(first))), gap = integer(length(x))))
  }
  previous <- function(values) replace(c(0, values)[seq_along(values)], first, 0)
  uneven <- which(previous(steps) > size & previous(steps) %% size != 0) - 1L
  if (length(uneven) > 0) {
    fail(c(
      "Sequence {.val {as_labels(x$id[uneven[1]])}} has {big(steps[uneven[1]])} steps, and a day has
       {big(size)}.",
      i = "Cut the sequences to a day with {.code x[, 1:{size}]}, or use {.fn split_days} first."
    ), "data")
  }
  number <- number %||% cumsum(previous(pmax(1, ceiling(steps / size))))
  day <- number - number[first][owner]
  gap <- day * size - previous(day * size + steps)
  check_day_gaps(x, gap, overlaps = which(!first & (gap < 0 | day == previous(day))))
  check_steps((day * size + steps)[!duplicated(owner, fromLast = TRUE)])
  list(day = as.integer(day) + 1L, gap = as.integer(gap))
}

check_day_gaps <- function(x, gap, overlaps) {
  if (length(overlaps) > 0) {
    fail(c(
      "Sequences {.val {as_labels(x$id[overlaps[1] - 1:0])}} are on the same day of one person.",
      i = "Drop one of them, or name another {.arg day}."
    ), "data")
  }
  if (any(gap > 0)) tell("Filled {count_of(sum(gap > 0), 'gap')} between days with missing steps.")
}

# The episodes of sequences that are in order of their `owner`, each after a `gap` of missing steps.
lay_end_to_end <- function(x, owner, gap) {
  counts <- episode_counts(x) + 1L
  gaps <- cumsum(counts) - counts + 1L
  state <- duration <- integer(sum(counts))
  duration[gaps] <- gap
  state[-gaps] <- x$state
  duration[-gaps] <- x$duration
  check_steps(sum_by(sequence_steps(x) + gap, owner, max(0L, owner)))
  from_rust(rs_encode(state, duration, tabulate(rep.int(owner, counts), max(0L, owner)), FALSE))
}
