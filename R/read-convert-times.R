# Reading columns of times, as a layout says.

# The `start` and the `end`, where the layout has them, as numbers of one `kind`:
# * "steps": as the user counts them;
# * "clock": seconds after midnight;
# * "calendar": seconds since 1970 on the wall clock. See read_calendar() for what else it has.
read_times <- function(data, layout, owner) {
  columns <- Filter(length, list(start = layout$time %||% layout$start, end = layout$end))
  if (length(columns) == 0) {
    rank <- if (layout$format == "long") sequence(tabulate(owner))[order(order(owner, method = "radix"))] - 1
    return(list(kind = "steps", start = rank))
  }
  values <- lapply(columns, function(column) check_complete(data[[column]], column))
  kinds <- vapply(values, function(values) sub("text", "number", column_kind(values)), "")
  if (length(unique(kinds)) > 1) {
    fail(c(
      "Columns {.field {unlist(columns)}} hold different kinds of time.",
      i = "Make both numbers, both clock times or both date-times."
    ), "data")
  }
  if (kinds[1] == "number" && !has_number_clocks(layout)) {
    return(read_coded(Map(read_number, values, columns, list(layout)), columns, layout))
  }
  if (kinds[1] == "calendar") return(read_calendar(values, columns, layout))
  clocks <- lapply(columns, read_clock_column, data = data, layout = layout)
  if (is.null(layout$date)) c(kind = "clock", clocks) else join_dates(clocks, data, layout)
}

has_number_clocks <- function(layout) has_notation(layout, "number", "clock")

read_coded <- function(values, columns, layout) {
  if (!has_notation(layout, "number", "calendar")) return(c(kind = "steps", values))
  serial <- layout$unit[1] == "excel" && all(unlist(values) < 1000)
  if (serial) return(c(kind = "clock", lapply(values, \(days) serial_seconds(days * day_seconds, days))))
  read_calendar(lapply(values, notation_of(layout$unit)$parse), columns, layout)
}

# An end without a date of its own is on the start's day, or on the next if it is earlier.
join_dates <- function(clocks, data, layout) {
  days <- function(column) {
    values <- list(start = decode_serial_dates(check_complete(data[[column]], column)))
    wall <- read_calendar(values, list(start = column), list(date_order = layout$date_order))$start
    wall %/% day_seconds * day_seconds
  }
  date <- days(layout$date)
  walls <- lapply(clocks, `+`, date)
  if (!is.null(layout$end_date)) {
    walls$end <- clocks$end + days(layout$end_date)
  } else if (length(clocks) == 2) {
    walls$end <- walls$end + day_seconds * (clocks$end < clocks$start)
  }
  c(walls, list(kind = "calendar", tz = layout$tz))
}

# Durations in the times' own numbers if those count steps, and in seconds otherwise. NULL without a column.
read_durations <- function(data, layout, kind) {
  column <- layout$duration
  if (is.null(column)) return(NULL)
  values <- check_complete(data[[column]], column)
  span <- function(unit) duration_span(unit, layout)
  units <- rep_len(layout$unit %||% "step", 2)
  timed <- column_kind(values) == "clock" || units[2] == "hh.mm"
  size <- if (kind != "steps") 1 else if (timed && units[1] == "mm:ss") layout$step else span(units[1])
  if (timed) {
    durations <- read_clock_column(data, column, layout, units[2]) / size
  } else {
    durations <- read_number(values, column, layout) * (span(units[2]) / size)
    if (all(kind != "steps", !is.null(step_months(span(units[2]))), is.null(step_months(layout$step)))) {
      fail("Durations in months or years need a {.arg step} of months or years too.")
    }
  }
  if (any(durations < 0)) fail("Row {row_name(which(durations < 0)[1])} has a negative duration.", "data")
  durations
}

# The seconds that a duration of 1 lasts in this unit.
duration_span <- function(unit, layout) {
  c(stats::na.omit(c(notation_of(unit)$span, parse_span(unit))), layout$step, 60)[[1]]
}

check_complete <- function(values, column) {
  if (is.factor(values)) values <- as.character(values)
  if (inherits(values, "POSIXlt")) values <- as.POSIXct(values)
  check_no_blanks(values, column, "Fill in or drop the {count_of(length(blank), 'row')} without one.")
  values
}

# Without a `column` to blame, what is no number is NA.
read_number <- function(values, column, layout) {
  if (is.factor(values)) values <- as.character(values)
  numbers <- if (is.numeric(values)) as.double(unclass(values)) else rep(NA_real_, length(values))
  if (is.character(values)) {
    name <- column %||% c(layout$time, layout$start, layout$end, layout$duration)[1]
    numbers <- parse_distinct(values, function(text) {
      if (is.null(layout$cells$sep)) {
        suppressWarnings(as.numeric(text))
      } else {
        parse_numbers(text, name, layout$cells)
      }
    })
  }
  if (is.null(column)) return(numbers)
  check_parsed(numbers, values, column, "numbers, clock times or date-times, all of one kind")
}

read_clock_column <- function(data, column, layout, unit = layout$unit[1]) {
  values <- check_complete(data[[column]], column)
  if (column_kind(values) != "clock") {
    numbers <- read_number(values, column, layout)
    pointed <- identical(unit, "hh.mm")
    seconds <- notation_of(if (pointed) unit else "hhmm")$parse(numbers)
    examples <- if (pointed) "8.05 or 14.35" else "805 or 1435"
    return(check_parsed(seconds, numbers, column, paste("clock times such as", examples)))
  }
  if (inherits(values, "difftime")) return(as.numeric(values, units = "secs"))
  parse <- notation_of(if (identical(unit, "mm:ss")) unit else "hh:mm")$parse
  check_parsed(parse_distinct(values, parse), values, column, "clock times such as 8:05, 08:05:30 or 8:05 PM")
}
