# The axis on which a table's times are laid out as steps.

# * `origin` and `size`: where the steps begin and how long one is, in the times' own numbers.
# * `days`: whether an id's time is cut into days, as date-times in steps under a day are without an origin.
# * `day_start` where it is known, and the `length` of every sequence where they are days.
# * `write` puts a time as the user would, and `show` a number of steps.
settle_axis <- function(times, layout) {
  kind <- times$kind
  size <- step_size(kind, layout)
  timed <- kind == "clock" | kind == "calendar" & size < day_seconds
  days <- all(kind == "calendar", timed, is.null(layout$origin))
  daily <- days | kind %in% c("steps", "clock")
  if (!daily) caution_unused(list(day_start = layout$day_start), "these sequences are not cut into days")
  origin <- given_origin(layout, kind) %||% usual_origin(times, layout, days)
  write <- switch(kind, steps = big, clock = format_clock, months = format_month, format_stamp)
  whole <- days | all(daily, !is.null(layout$day_start), is.null(layout$length))
  list(
    origin = origin, size = size, days = days, length = if (whole) steps_in_day(layout$step),
    day_start = if (timed) origin %% day_seconds else if (daily) layout$day_start,
    write = write, show = function(steps) write(origin + steps * size)
  )
}

format_stamp <- function(seconds) format(.POSIXct(seconds, "UTC"))

# The length of a step, in the numbers of times of this `kind`.
step_size <- function(kind, layout) {
  if (kind == "months") return(step_months(layout$step))
  if (kind != "steps") return(layout$step)
  span <- if (is.null(layout$unit)) NA else parse_span(layout$unit[1])
  if (is.na(span)) layout$interval %||% 1 else layout$step / span
}

steps_in_day <- function(step) {
  steps <- day_seconds / step
  if (abs(steps - round(steps)) > 1e-6) {
    fail("A day is not a whole number of steps of {format_span(step)}. Choose another {.arg step}.")
  }
  check_steps(steps)
  round(steps)
}

# The layout's origin in the numbers of times of this `kind`, or NULL.
given_origin <- function(layout, kind) {
  origin <- layout$origin
  if (any(is.null(origin), identical(origin, "first"), is.numeric(origin) & kind != "steps")) return(NULL)
  written <- if (is.numeric(origin)) "steps" else cell_kind(as.character(origin))
  if (written != sub("months", "calendar", kind)) {
    fail("{.arg origin} must be the same kind of time as the table has, not {describe(format(origin))}.")
  }
  if (kind %in% c("steps", "clock")) return(if (kind == "clock") parse_clock(origin) else origin)
  wall <- read_calendar(list(start = format(origin)), list(start = "origin"), layout)$start
  if (kind == "months") month_number(wall) else wall
}

# Days count from the start of one in 1970. Quarters and years are those of the calendar, unless the rows
# themselves are such steps.
usual_origin <- function(times, layout, days) {
  if (days || times$kind == "clock") return(layout$day_start %||% 0)
  if (times$chained) return(0)
  if (times$kind != "months") return(min(times$start))
  size <- step_months(layout$step)
  whole <- if (rows_are_steps(layout) || !isTRUE(12 %% size == 0 || size %% 12 == 0)) 1 else min(size, 12)
  min(times$start) %/% whole * whole
}

rows_are_steps <- function(layout) identical(layout$interval, layout$step) && !isTRUE(layout$irregular)

# The `start` and the `end` of times that do not go round, counted from the origin.
since_origin <- function(times, axis, owner, layout) {
  reversed <- times$end < times$start
  if (length(times$instant) == 2) reversed <- reversed | times$instant$end < times$instant$start
  reversed <- check_ends(times, reversed, axis$write, layout)
  earliest <- min(times$start)
  if (axis$days) {
    touched <- (c(times$start, pmax(times$start, times$end - 1)) - axis$origin) %/% day_seconds
    tell_clock_changes(unique(touched) * day_seconds + axis$origin, times)
  } else if (earliest < axis$origin - 1e-6) {
    fail_readings(
      "Row {row_name(which.min(times$start))} starts at {axis$write(earliest)}, before {axis$show(0)}.",
      readings_of("origin", if (times$kind == "steps") earliest else axis$write(earliest))
    )
  }
  list(start = times$start - axis$origin, end = replace(times$end, reversed, NA) - axis$origin)
}
