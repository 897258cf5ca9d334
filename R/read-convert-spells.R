# From times to spells: for each row, a `start` and an `end` in steps, still unrounded. Spells also have the
# parts of their axis.

place_spells <- function(times, owner, layout) {
  axis <- settle_axis(times, layout)
  spells <- (if (times$kind == "clock") unwind_clock else since_origin)(times, axis, owner, layout)
  # A row without an end here is one to leave out.
  idle <- c(times$closing, which(is.na(spells$end)))
  spells <- c(lapply(spells, `/`, axis$size), axis)
  if (times$kind == "months") spells <- fill_calendar_steps(spells, owner, layout)
  if (layout$inclusive) spells$end <- 1 + if (times$kind == "months") floor(spells$end + 1e-6) else spells$end
  spells$end[idle] <- spells$start[idle]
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

# As since_origin(), for clock times.
unwind_clock <- function(times, axis, owner, layout) {
  clock <- clock_spells(times)
  duration <- clock$duration
  start <- clock$start - axis$origin + day_seconds * (clock$start < axis$origin)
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
  reversed <- clock$wraps & (duration < 0 | duration > longest_wrap & !inside & !last)
  duration[check_ends(times, reversed, format_clock, layout)] <- NA
  list(start = start, end = start + duration)
}

# A row of a long table fills the month, the quarter or the year that it is in.
fill_calendar_steps <- function(spells, owner, layout) {
  if (rows_are_steps(layout)) {
    spells$start <- floor(spells$start + 1e-6)
    spells$end <- spells$start + 1
  } else if (isTRUE(layout$irregular)) {
    start <- floor(spells$start)
    later <- (start[neighbours(owner, spells$start)$after] == start) %in% TRUE
    tell(c(
      "Each row fills the step of the calendar that it is in.",
      i = if (any(later)) "Left out {count_of(sum(later), 'row')} with a later one in the same step."
    ))
    spells[c("start", "end")] <- list(start, start + !later)
  }
  spells
}

# The rows that are `reversed`, if they are to be dropped.
check_ends <- function(times, reversed, show, layout) {
  rows <- which(reversed)
  if (length(rows) == 0) return(rows)
  if (!identical(layout$bad_rows, "drop")) {
    facts <- list2env(lapply(times[c("start", "end")], function(time) show(time[rows[1]])))
    fail_readings(c(
      paste("Row", without_markup(row_name(rows[1])), "ends at {end}, before it starts at {start}."),
      i = "Correct the row. A clock time on the next day can be written as in {.val 33:00}."
    ), dropping_rows, .envir = facts)
  }
  tell("Left out {count_of(length(rows), 'row')} ending before the start, first row {row_name(rows[1])}.")
  rows
}

# The `spells`, with those that are `open` lasting as long as there is a record: to the end of their day, or
# to the latest time in the table. With a set length they go on to that later.
extend_open <- function(spells, open, owner, layout) {
  latest <- vapply(split(spells$start, owner), max, 0)[owner[open]]
  early <- open[spells$start[open] < latest | duplicated(owner[open])]
  if (length(early) > 0) {
    fail_readings(c(
      "Row {row_name(early[1])} has no {.field {layout$end %||% layout$duration}}.",
      i = "Only the last episode of a sequence may be left open. Fill in the row, or drop it."
    ), dropping_rows)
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
