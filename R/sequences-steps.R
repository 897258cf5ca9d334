# Keeping a range of steps: the `j` of `x[i, j]`.

# `x` cut to the steps in `range`: how many are `skipped`, and how many are then `kept`.
keep_steps <- function(x, range) {
  owner <- episode_owner(x)
  start <- episode_starts(x, owner)
  duration <- pmin(start + x$duration, range$skipped + range$kept) - pmax(start, range$skipped)
  inside <- which(duration > 0L)
  offset <- c(0L, cumsum(tabulate(owner[inside], length(x))))
  x <- with_episodes(x, list(state = x$state[inside], duration = duration[inside], offset = offset))
  # TraMineR's `start` is the number of the first step.
  traminer <- x$traminer
  start <- traminer[["start"]] %||% 1
  if (!is.null(traminer) && range$skipped > 0 && is.numeric(start)) traminer$start <- start + range$skipped
  names <- x$step_names[range$skipped + seq_len(range$kept)]
  x <- set_fields(x, step_names = if (!anyNA(names)) names, traminer = traminer)
  if (range$skipped == 0) return(x)
  set_fields(x, day_start = clock_after(x, range$skipped), covariates = renumber_days(x, range$skipped))
}

# The clock time after so many `steps`, or NULL if it is not known.
clock_after <- function(x, steps) {
  if (is.null(x$step) || is.null(x$day_start)) return(NULL)
  # Rounding to a microsecond takes out the error of a step such as a 30th of a second.
  round(x$day_start + steps * if (is.null(step_months(x$step))) x$step else 0, 6) %% day_seconds
}

# The range that `j` means, as keep_steps() takes it.
locate_steps <- function(x, j) {
  if (inherits(j, "difftime")) j <- format_clock(as.numeric(j, units = "secs"))
  if (is_clock_range(j, x)) return(locate_times(x, j))
  steps <- step_positions(x, j)
  if (is.character(j) && length(j) == 2 && steps[1] < steps[2]) steps <- steps[1]:steps[2]
  jump <- match(TRUE, diff(steps) != 1L)
  if (!is.na(jump)) {
    fail(c(
      "{.arg j} must be a range of steps, but it jumps from step {steps[jump]} to step {steps[jump + 1]}.",
      i = "Give every step of the range, as in {.code x[, 61:120]}.",
      i = "For longer steps, use {.fn coarsen_steps}."
    ))
  }
  list(skipped = c(steps, 1L)[1] - 1L, kept = length(steps))
}

# Steps may be named by their clock times. Two of those are still a range, if the set has a clock.
is_clock_range <- function(j, x) {
  if (!is.character(j) || length(j) == 0 || anyNA(parse_clock(j))) return(FALSE)
  !all(j %in% x$step_names) || (length(j) == 2 && !is.null(clock_after(x, 0)))
}

step_positions <- function(x, j) {
  names <- all_step_names(x)
  n <- if (is.null(names)) max(0L, sequence_steps(x)) else length(names)
  if (is.character(j) && is.null(names)) names <- sprintf("t%d", seq_len(n))
  found <- tryCatch(
    vctrs::vec_as_location(j, n, names, missing = "error", arg = "j", call = NULL), error = identity
  )
  if (!inherits(found, "error")) return(unname(found))
  is_covariate <- is.character(j) && any(j %in% names(x$covariates))
  fail(c(
    "{.arg j} must select from the {count_of(n, 'step')}.",
    i = if (is_covariate) "The covariates are in {.code x$covariates}. See also {.code subset(x, select = )}."
  ), parent = found)
}

# From the first of two clock times up to the second.
locate_times <- function(x, times) {
  check_clock(x, "clock times in {.arg j}")
  if (length(times) != 2) {
    fail("{.arg j} must be two clock times, such as {.code c(\"08:00\", \"18:00\")}, not {length(times)}.")
  }
  longest <- max(0L, sequence_steps(x))
  if (round(longest * x$step, 6) > day_seconds) {
    fail(c(
      "The sequences last more than a day, so a clock time occurs in them more than once.",
      i = "Use {.fn split_days} first, or give the steps by their positions."
    ), "data")
  }
  ends <- c(steps_until(x, times[1]), steps_until(x, times[2], end = TRUE))
  # A time that the sequences do not reach may as well be before they begin.
  if (ends[1] >= longest && ends[1] > ends[2]) ends[1] <- 0L
  if (ends[2] <= ends[1] || (ends[1] >= longest && length(x) > 0)) {
    fail(c(
      "The sequences have no range from {times[1]} to {times[2]}.",
      x = "They run from {format_clock(x$day_start)} to {format_clock(clock_after(x, longest))}.",
      i = "For a range across that break, use {.fn join_days} and then {.code split_days(at = )}."
    ), "data")
  }
  list(skipped = ends[1], kept = max(0L, min(ends[2], longest) - ends[1]))
}

# The steps from the start until the clock first shows `time`. As an `end`, the start's own time is a day on.
steps_until <- function(x, time, end = FALSE) {
  seconds <- round(parse_clock(time) - x$day_start, 6) %% day_seconds
  steps <- whole_ratio(if (end && seconds == 0) day_seconds else seconds, x$step)
  if (is.na(steps)) {
    fail(c(
      "No step begins at {time}.",
      x = "The steps are {format_span(x$step)} each, from {format_clock(x$day_start)}."
    ), "data")
  }
  as.integer(steps)
}
