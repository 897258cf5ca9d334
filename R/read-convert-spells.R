# From times to spells: for each row, a `start` and an `end` in steps, still unrounded.
#
# Spells also have a `day_start` where known, the `length` of every sequence where they are days, and `show`,
# which writes a number of steps as the user would. `days` asks for them to be cut into days.

place_spells <- function(times, owner, layout) {
  place <- switch(
    times$kind, steps = place_numbers, clock = place_clock, months = place_months, place_calendar
  )
  spells <- place(times, owner, layout)
  if (layout$inclusive) spells$end <- 1 + if (times$kind == "months") floor(spells$end + 1e-6) else spells$end
  spells$end[times$closing] <- spells$start[times$closing]
  unended <- setdiff(times$unended, times$closing)
  if (length(unended) > 0) spells <- extend_open(spells, unended, owner, layout)
  if (identical(layout$origin, "first")) {
    first <- vapply(split(spells$start, owner), min, 0)[owner]
    spells <- list(
      start = spells$start - first, end = spells$end - first, show = function(steps) paste("step", steps)
    )
  }
  spells$length <- layout$length %||% spells$length
  if (isTRUE(spells$days)) spells$day_length <- steps_in_day(layout$step)
  open <- c(times$open, if (!isTRUE(spells$days)) unended)
  if (!is.null(open) && !is.null(spells$length)) spells$end[open] <- pmax(spells$length, spells$start[open])
  spells
}

whole_day <- function(layout) {
  if (!is.null(layout$day_start) && is.null(layout$length)) steps_in_day(layout$step)
}

place_numbers <- function(times, owner, layout) {
  check_ends(times, times$end < times$start, big)
  origin <- given_origin(layout, "steps") %||% if (times$chained) 0 else min(times$start)
  check_after_origin(times, origin, big)
  size <- step_size("steps", layout)
  list(
    start = (times$start - origin) / size, end = (times$end - origin) / size, day_start = layout$day_start,
    length = whole_day(layout), show = function(steps) big(origin + steps * size)
  )
}

check_after_origin <- function(times, origin, show) {
  if (min(times$start) >= origin - 1e-6) return(invisible())
  earliest <- min(times$start)
  fail_readings(
    "Row {row_name(which.min(times$start))} starts at {show(earliest)}, before {show(origin)}.",
    readings_of("origin", if (times$kind == "steps") earliest else show(earliest))
  )
}

# An end before its start is on the next day.
clock_spells <- function(times) {
  wraps <- times$end < times$start
  list(
    start = times$start + day_seconds * (times$start < 0), wraps = wraps,
    duration = times$end - times$start + day_seconds * wraps
  )
}

# An episode that wraps and is longer than this is more likely a slip than a long stay.
longest_wrap <- 18 * 3600

# The rows that began on the day before, as the night's sleep does in a diary from 04:00. Such a row comes
# first, runs over the start of the day, and leads on to the second. At the day's end it would overlap
# another.
begun_before_day <- function(start, duration, owner) {
  end <- start + duration
  first <- !duplicated(owner)
  rows <- which(first & start < day_seconds & end > day_seconds)
  if (length(rows) == 0) return(rows)
  latest <- vapply(split(replace(end, first, 0), owner), max, 0)[owner[rows]]
  rows[which(latest > start[rows] & end[rows] - day_seconds == start[neighbours(owner)$after[rows]])]
}

place_clock <- function(times, owner, layout) {
  clock <- clock_spells(times)
  duration <- clock$duration
  origin <- given_origin(layout, "clock") %||% layout$day_start %||% 0
  start <- clock$start - origin + day_seconds * (clock$start < origin)
  if (identical(layout$origin, "first")) {
    start <- (clock$start - clock$start[match(owner, owner)]) %% day_seconds
  }
  if (!is.null(layout$day_start)) {
    early <- begun_before_day(start, duration, owner)
    duration[early] <- start[early] + duration[early] - day_seconds
    start[early] <- 0
  }
  around <- neighbours(owner, start)
  alone <- is.na(around$before) & is.na(around$after)
  diaries <- !is.null(layout$day_start) || max(owner) > 1 && all(start[is.na(around$before)] == 0)
  # A diary's last episode goes on into the next day, however long, and "04:00 to 04:00" is a day in one
  # place.
  last <- diaries & is.na(around$after) & (start == (start + duration)[around$before]) %in% TRUE
  if (layout$format != "marks" && (times$written || is.null(layout$start))) {
    to_the_end <- alone & start == 0 | last & !is.null(layout$day_start) & start < day_seconds
    duration[duration == 0 & to_the_end] <- day_seconds
  }
  inside <- start + duration <= day_seconds & (!alone | !is.null(layout$day_start))
  last <- last | alone & start == 0 & diaries
  check_ends(times, clock$wraps & (duration < 0 | duration > longest_wrap & !inside & !last), format_clock)
  list(
    start = start / layout$step, end = (start + duration) / layout$step, day_start = origin %% day_seconds,
    length = whole_day(layout), show = function(steps) format_clock(origin + steps * layout$step)
  )
}

# Steps shorter than a day count from the start of a day in 1970, unless there is an origin.
place_calendar <- function(times, owner, layout) {
  step <- layout$step
  show <- function(seconds) format(.POSIXct(seconds, "UTC"))
  reversed <- times$end < times$start
  if (length(times$instant) == 2) reversed <- reversed | times$instant$end < times$instant$start
  check_ends(times, reversed, show)
  days <- step < day_seconds && is.null(layout$origin)
  if (!days) caution_unused(list(day_start = layout$day_start), "these sequences are not cut into days")
  origin <- if (days) layout$day_start %||% 0 else given_origin(layout, "calendar") %||% min(times$start)
  if (days) {
    touched <- (c(times$start, pmax(times$start, times$end - 1)) - origin) %/% day_seconds
    tell_clock_changes(unique(touched) * day_seconds + origin, times)
  } else {
    check_after_origin(times, origin, show)
  }
  list(
    start = (times$start - origin) / step, end = (times$end - origin) / step, days = days,
    day_start = if (step < day_seconds) origin %% day_seconds, length = if (days) steps_in_day(step),
    show = function(steps) show(origin + steps * step)
  )
}

# Quarters and years are those of the calendar, unless the rows themselves are such steps.
place_months <- function(times, owner, layout) {
  check_ends(times, times$end < times$start, format_month)
  caution_unused(list(day_start = layout$day_start), "these sequences are not cut into days")
  size <- step_months(layout$step)
  own_steps <- identical(layout$interval, layout$step) && !isTRUE(layout$irregular)
  whole <- if (own_steps || !isTRUE(12 %% size == 0 || size %% 12 == 0)) 1 else min(size, 12)
  origin <- given_origin(layout, "months") %||% (min(times$start) %/% whole * whole)
  check_after_origin(times, origin, format_month)
  start <- (times$start - origin) / size
  end <- (times$end - origin) / size
  if (own_steps) {
    start <- floor(start + 1e-6)
    end <- start + 1
  }
  if (isTRUE(layout$irregular)) {
    later <- floor(start)[neighbours(owner, start)$after] == floor(start)
    tell(c(
      "Each row fills the step of the calendar that it is in.",
      i = if (any(later, na.rm = TRUE)) {
        "Left out {count_of(sum(later, na.rm = TRUE), 'row')} with a later one in the same step."
      }
    ))
    start <- floor(start)
    end <- start + !later %in% TRUE
  }
  list(start = start, end = end, show = function(steps) format_month(origin + steps * size))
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
    "Row {row_name(row)} ends at {show(times$end[row])}, before it starts at {show(times$start[row])}.",
    i = "Correct the row. A clock time on the next day can be written as in {.val 33:00}."
  ), "data")
}

# The `spells`, with those that are `open` lasting as long as there is a record: to the end of their day, or
# to the latest time in the table. With a set length they go on to that later.
extend_open <- function(spells, open, owner, layout) {
  latest <- vapply(split(spells$start, owner), max, 0)[owner[open]]
  early <- open[spells$start[open] < latest | duplicated(owner[open])]
  if (length(early) > 0) {
    fail(c(
      "Row {row_name(early[1])} has no {.field {layout$end %||% layout$duration}}.",
      i = "Only the last episode of a sequence may be left open. Fill in the row, or drop it."
    ), "data")
  }
  start <- spells$start[open]
  if (isTRUE(spells$days)) {
    spells$end[open] <- (start %/% spells$length + 1) * spells$length
  } else {
    spells$end[open] <- pmax(max(spells$end[-open], floor(start) + 1), start + 1)
  }
  until <- if (isTRUE(spells$days)) {
    "the end of the day"
  } else if (is.null(c(layout$length, spells$length))) {
    "the latest time in the table. Use {.arg length} or {.arg day_start} for another end"
  } else {
    "the end of the sequence"
  }
  tell(paste0("Without an end, {count_of(length(open), 'last episode')} went on to ", until, "."))
  spells
}
