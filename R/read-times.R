# Reading columns of times.

# The columns `start` and `end`, where named, as numbers of one `kind`:
# * "steps": as the user counts them;
# * "clock": seconds after midnight;
# * "calendar": seconds since 1970 on the wall clock. See read_calendar() for what else it has.
read_times <- function(data, columns, rules) {
  columns <- columns[intersect(c("start", "end"), names(columns))]
  values <- lapply(columns, function(column) check_complete(data[[column]], column))
  kinds <- vapply(values, time_kind, "")
  if (length(unique(kinds)) > 1) {
    fail(c(
      "Columns {.field {unlist(columns)}} hold different kinds of time.",
      i = "Make both numbers, both clock times or both date-times."
    ), "data")
  }
  if (kinds[1] == "calendar") return(read_calendar(values, columns, rules))
  if (kinds[1] == "clock") return(c(kind = "clock", Map(read_clock, values, columns)))
  values <- Map(read_number, values, columns)
  if (identical(rules$unit, "hhmm")) return(c(kind = "clock", Map(read_hhmm, values, columns)))
  if (identical(rules$unit, "excel")) {
    return(read_times(lapply(values, from_serial), sapply(names(values), c), rules))
  }
  if (is.null(rules$unit)) check_are_steps(unlist(values, use.names = FALSE))
  c(kind = "steps", lapply(values, `*`, steps_per_number(rules)))
}

# Warns of the arguments that do not apply to times of this `kind`, and so may mean that they were misread.
caution_unused_rules <- function(data, columns, kind, rules) {
  if (kind != "calendar") caution_unused(rules[c("tz", "date_order")], "the times have no dates")
  if (kind == "steps") return(invisible())
  caution_unused(rules["origin"], "the times are clock times or dates")
  timing <- data[unlist(columns[intersect(c("start", "end", "duration"), names(columns))])]
  is_numbers <- function(values) time_kind(if (is.factor(values)) levels(values) else values) == "steps"
  if (!any(vapply(timing, is_numbers, NA))) caution_unused(rules["unit"], "no time is a plain number")
  if (length(timing) == 3) caution_unused(rules["duration"], "the starts and the ends give the times")
}

# Durations in steps if the times are in steps, and in seconds otherwise.
read_durations <- function(data, column, kind, rules) {
  values <- check_complete(data[[column]], column)
  step <- rules$step %||% 60
  if (time_kind(values) == "clock") {
    durations <- read_clock(values, column) / if (kind == "steps") step else 1
  } else {
    if (kind != "steps" && step != 60 && is.null(rules$unit)) {
      tell(c(
        "The durations are taken to count steps of {format_span(step)}.",
        i = "If they are minutes, use {.code unit = \"min\"}."
      ))
    }
    durations <- read_number(values, column) * steps_per_number(rules)
    if (kind != "steps") durations <- durations * step
  }
  if (any(durations < 0)) fail("Row {which(durations < 0)[1]} has a negative duration.", "data")
  durations
}

steps_per_number <- function(rules) {
  if (is.null(rules$unit) || rules$unit == "step") return(1)
  switch(rules$unit, hhmm = 60, excel = day_seconds, parse_span(rules$unit)) / (rules$step %||% 60)
}

check_complete <- function(values, column) {
  if (is.factor(values)) values <- as.character(values)
  if (inherits(values, "POSIXlt")) values <- as.POSIXct(values)
  blank <- if (is.character(values)) is.na(values) | values == "" else is.na(values)
  if (any(blank)) {
    fail(c(
      "Row {which(blank)[1]} has no {.field {column}}.",
      i = "Fill in or drop the {count_of(sum(blank), 'row')} without one."
    ), "data")
  }
  values
}

time_kind <- function(values) {
  if (inherits(values, c("POSIXct", "Date"))) return("calendar")
  if (inherits(values, "difftime")) return("clock")
  if (!is.character(values)) return("steps")
  first <- utils::head(values, 100)
  if (mean(grepl(date_pattern, tolower(first), perl = TRUE)) >= 0.5) return("calendar")
  if (any(!is.na(parse_clock(first)))) "clock" else "steps"
}

# Calls `parse` once for each distinct value.
parse_distinct <- function(values, parse) {
  distinct <- unique(values)
  vctrs::vec_slice(parse(distinct), match(values, distinct))
}

check_parsed <- function(parsed, values, column, expected) {
  bad <- which(!is.finite(parsed))
  if (length(bad) > 0) {
    fail(c(
      "Row {bad[1]} of {.field {column}} is {describe(as.vector(values[bad[1]]))}.",
      i = "The column must hold {expected}."
    ), "data")
  }
  parsed
}

read_number <- function(values, column) {
  numbers <- if (is.numeric(values)) as.double(unclass(values)) else rep(NA, length(values))
  if (is.character(values)) numbers <- suppressWarnings(as.numeric(values))
  check_parsed(numbers, values, column, "numbers, clock times or date-times, all of one kind")
}

read_clock <- function(values, column) {
  if (inherits(values, "difftime")) {
    seconds <- as.numeric(values, units = "secs")
  } else {
    seconds <- parse_distinct(values, parse_clock)
  }
  check_parsed(seconds, values, column, "clock times such as 8:05, 08:05:30 or 8:05 PM")
}

read_hhmm <- function(values, column) {
  seconds <- ifelse(values >= 0 & values %% 100 < 60, values %/% 100 * 3600 + values %% 100 * 60, NA)
  check_parsed(seconds, values, column, "clock times such as 805 or 1435")
}

# A spreadsheet counts days from the end of 1899, and a clock time is a part of a day.
from_serial <- function(days) {
  seconds <- round(days * day_seconds)
  if (all(days < 1000)) as.difftime(seconds, units = "secs") else as.POSIXct("1899-12-30", "UTC") + seconds
}

check_are_steps <- function(values) {
  values <- unique(values)
  if (any(values %% 1 != 0) && (max(values) < 2 || all(values > 20000 & values < 80000))) {
    fail(c(
      "Times such as {values[values %% 1 != 0][1]} look like a spreadsheet's, which count days.",
      i = "Use {.code unit = \"excel\"} if they are, and {.code unit = \"step\"} if they count steps."
    ), "data")
  }
  # Counts of steps would end in 60 to 99 now and then.
  if (all(max(values) %in% 1000:4800, length(values) >= 12, values %% 100 < 60, any(values %% 50 != 0))) {
    fail(c(
      "Times such as {max(values)} look like clock times without the colon.",
      i = "Use {.code unit = \"hhmm\"} if they are, and {.code unit = \"step\"} if they count steps."
    ), "data")
  }
}
