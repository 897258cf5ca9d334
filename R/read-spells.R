# From times to spells: for each row, a `start` and an `end` in steps, still unrounded.
#
# Spells also have a `step` and a `day_start` where known, the `length` of every sequence where they
# are days, and `show`, which writes a number of steps as the user would.

read_spells <- function(data, columns, owners, rules) {
  if (is.null(columns$start) && is.null(columns$end)) {
    return(chain_durations(data, columns, owners, rules))
  }
  times <- read_times(data, columns, rules)
  caution_unused_rules(data, columns, times$kind, rules)
  if (isTRUE(times$dates_only)) rules$step <- rules$step %||% day_seconds
  if (times$kind == "clock") check_one_date(data, columns, owners)
  both <- !is.null(times$start) && !is.null(times$end)
  if (!both) rules$inclusive <- rules$inclusive %||% FALSE
  if (!is.null(columns$duration) && (!both || times$kind == "steps")) {
    times$duration <- read_durations(data, columns$duration, times$kind, rules)
    if (both) rules$inclusive <- check_durations_agree(times, rules)
  }
  place_spells(times, owners, rules)
}

# Each row starts where the last one of its sequence ended.
chain_durations <- function(data, columns, owners, rules) {
  timed <- time_kind(check_complete(data[[columns$duration]], columns$duration)) == "clock"
  if (timed) rules$step <- rules$step %||% 60
  idle <- c(
    tz = TRUE, date_order = TRUE, unit = timed,
    origin = isTRUE(rules$origin != 0), inclusive = isTRUE(rules$inclusive)
  )
  caution_unused(rules[names(which(idle))], "the times are durations alone")
  duration <- read_durations(data, columns$duration, "steps", rules)
  sorted <- order(owners$row)
  total <- cumsum(duration[sorted])
  before <- (total - duration[sorted])[match(owners$row[sorted], owners$row[sorted])]
  times <- list(kind = "steps", end = (total - before)[order(sorted)], duration = duration)
  rules$origin <- 0
  rules$inclusive <- FALSE
  place_spells(times, owners, rules)
}

place_spells <- function(times, owners, rules) {
  if (times$kind == "calendar") return(place_calendar(times, owners$row, rules))
  written <- !is.null(times$start) && !is.null(times$end)
  times$start <- times$start %||% (times$end - times$duration)
  times$end <- times$end %||% (times$start + times$duration)
  if (times$kind == "clock") return(place_clock(times, owners$row, rules, written))
  place_numbers(times, owners$row, rules)
}

place_numbers <- function(times, owner, rules) {
  check_ends(times, times$end < times$start, big)
  lowest <- min(times$start)
  inclusive <- rules$inclusive %||% looks_inclusive(times$start, times$end, owner, lowest == 1)
  origin <- rules$origin
  if (is.null(origin)) {
    from_one <- lowest == 1 && (inclusive || all(owner %in% owner[times$start == 1]))
    if (from_one) tell("The times are taken to count from 1. Use {.arg origin} to change that.")
    origin <- as.numeric(from_one)
  }
  if (lowest < origin - 1e-6) {
    fail(c(
      "Row {which.min(times$start)} starts at {big(lowest)}, before {big(origin)}.",
      i = "Give the time at which sequences begin as {.arg origin}."
    ), "data")
  }
  timed <- !is.null(rules$day_start) || !(rules$unit %||% "step") == "step"
  step <- rules$step %||% if (timed) 60
  list(
    start = times$start - origin, end = times$end - origin + inclusive,
    step = step, day_start = rules$day_start,
    length = if (!is.null(rules$day_start) && is.null(rules$length)) steps_in_day(step),
    show = function(steps) big(steps + origin)
  )
}

# `written` says whether the user gave both the starts and the ends.
place_clock <- function(times, owner, rules, written) {
  step <- rules$step %||% 60
  wraps <- times$end < times$start
  duration <- times$end - times$start + day_seconds * wraps
  start <- ifelse(times$start < 0, times$start + day_seconds, times$start)
  origin <- rules$day_start %||% infer_day_start(start, duration, owner, wraps, written)
  start <- start - origin + day_seconds * (start < origin)
  alone <- tabulate(owner)[owner] == 1
  # "04:00 to 04:00" is how a diary records a day in one place.
  if (written) duration[alone & duration == 0 & start == 0] <- day_seconds
  inside <- start + duration <= day_seconds & (!alone | !is.null(rules$day_start))
  check_ends(times, wraps & (duration < 0 | duration > 18 * 3600 & !inside), format_clock)
  end <- (start + duration) / step
  list(
    start = start / step, end = end + (rules$inclusive %||% looks_inclusive(start / step, end, owner)),
    step = step, day_start = origin %% day_seconds,
    length = if (!is.null(rules$day_start) && is.null(rules$length)) steps_in_day(step),
    show = function(steps) format_clock(origin + steps * step)
  )
}

# Steps count from the start of a day in 1970, so `days` asks for the spells to be cut into days.
place_calendar <- function(times, owner, rules) {
  step <- rules$step %||% 60
  times <- complete_calendar(times, owner)
  show <- function(seconds) format(.POSIXct(seconds, "UTC"))
  reversed <- times$end < times$start
  if (length(times$instant) == 2) reversed <- reversed | times$instant$end < times$instant$start
  check_ends(times, reversed, show)
  days <- step < day_seconds
  if (!days) caution_unused(rules["day_start"], "steps of a day or more are not cut into days")
  origin <- if (days) rules$day_start %||% 0 else min(times$start)
  start <- (times$start - origin) / step
  end <- (times$end - origin) / step
  if (days) {
    touched <- (c(times$start, pmax(times$start, times$end - 1)) - origin) %/% day_seconds
    tell_clock_changes(unique(touched) * day_seconds + origin, times)
  }
  list(
    start = start, end = end + (rules$inclusive %||% looks_inclusive(start, end, owner)),
    step = step, day_start = if (days) origin, length = if (days) steps_in_day(step), days = days,
    show = function(steps) show(origin + steps * step)
  )
}

steps_in_day <- function(step) {
  steps <- day_seconds / step
  if (abs(steps - round(steps)) > 1e-6) {
    fail("A day is not a whole number of steps of {format_span(step)}. Choose another {.arg step}.")
  }
  check_steps(steps)
  round(steps)
}

check_ends <- function(times, reversed, show) {
  row <- which(reversed)[1]
  if (is.na(row)) return(invisible())
  fail(c(
    "Row {row} ends at {show(times$end[row])}, before it starts at {show(times$start[row])}.",
    i = "Correct the row. A clock time on the next day can be written as in {.val 33:00}."
  ), "data")
}

# Returns whether the ends are inclusive.
check_durations_agree <- function(times, rules) {
  extra <- round(times$duration - (times$end - times$start), 6)
  inclusive <- rules$inclusive %||% all(extra == 1)
  row <- which(extra != inclusive & times$end >= times$start)[1]
  if (!is.na(row)) {
    fail(c(
      "Row {row} runs from {times$start[row]} to {times$end[row]}, but lasts {times$duration[row]}.",
      i = "Name only two of {.arg start}, {.arg end} and {.arg duration}."
    ), "data")
  }
  inclusive
}

# Clock times alone cannot keep the days of one id apart.
check_one_date <- function(data, columns, owners) {
  column <- find_column(c("date", "day"), setdiff(names(data), columns$id))
  if (is.null(column) || is_constant_within(data[[column]], owners$first[owners$row])) return()
  fail(c(
    "The times are clock times, but {.field {column}} varies within a sequence.",
    i = "Use {.code id = {deparse1(c(columns$id, column))}} for a sequence for each day.",
    i = "If it is the calendar date of each row, paste it to the times."
  ), "data")
}

# Whether each episode's end is its last step, so that the next one starts a step later.
looks_inclusive <- function(start, end, owner, from_one = FALSE) {
  sorted <- order(owner, start, method = "radix")
  n <- length(sorted)
  gaps <- (start[sorted][-1] - end[sorted][-n])[diff(owner[sorted]) == 0]
  ones <- abs(gaps - 1) < 1e-6
  inclusive <- all(gaps > 1 - 1e-6) &&
    if (from_one) length(gaps) == 0 || any(ones) else sum(ones) >= 2 && mean(ones) >= 0.8
  if (inclusive) {
    tell(c(
      "The ends are taken to be inclusive, so that 1 to 3 and 4 to 6 leave no gap.",
      i = "Use {.code inclusive = FALSE} if the gaps are real."
    ))
  }
  inclusive
}

# The clock time from which diaries count when the user has not said.
infer_day_start <- function(start, duration, owner, wraps, written) {
  end <- start + duration
  past_midnight <- any(end > day_seconds & (wraps | !written))
  # Times such as 24:00 and 25:00 say for themselves which day they are on.
  if (written && !any(wraps) && any(end >= day_seconds)) return(min(start))
  origin <- day_start_by_order(start, end, owner) %||%
    if (past_midnight) day_start_by_rest(start, end) else min(start)
  if (origin != min(start)) {
    tell("The day is taken to start at {format_clock(origin)}. Use {.arg day_start} to change that.")
  }
  origin
}

# The start of every diary's first row, if the rows go round the clock from there in order.
day_start_by_order <- function(start, end, owner) {
  sorted <- order(owner)
  start <- start[sorted]
  follows <- diff(owner[sorted]) == 0
  elapsed <- (start - start[1]) %% day_seconds
  joined <- (start[-1] - end[sorted][-length(end)]) %% day_seconds == 0
  forward <- diff(elapsed) >= 0 & (diff(start) >= 0 | joined)
  if (all(elapsed[c(TRUE, !follows)] == 0) && all(forward[follows])) start[1]
}

# The start that comes after the longest time in which no diary has an episode.
day_start_by_rest <- function(start, end) {
  sorted <- order(start)
  start <- start[sorted]
  rest <- start - cummax(c(max(end) - day_seconds, end[sorted]))[seq_along(start)]
  if (max(rest) < 0 || (max(rest) == 0 && length(unique(start[rest == 0])) > 1)) {
    fail(c(
      "Episodes run past midnight, and it is not clear when a day starts.",
      i = "Say so with {.arg day_start}, as in {.code day_start = \"04:00\"}."
    ), "data")
  }
  start[which.max(rest)]
}
