# Telling clock times that are written as numbers from counts of steps, and reading those in a header.

# Stops if the distinct `values` of the time `columns`, which have no unit, may not be counts of steps.
check_are_steps <- function(data, layout, columns, values) {
  if (length(values) == 0) return(invisible())
  check_not_serial(values)
  if (any(values < 0 | values > 4800)) return(invisible())
  text <- unique(unlist(lapply(data[columns], function(column) as.character(unique(column)))))
  if (is_hhmm_text(text) || are_hhmm(values, data, layout)) {
    fail(c(
      "Times such as {max(values)} look like clock times without the colon.",
      i = "Use {.code unit = \"hhmm\"} if they are, and {.code unit = \"step\"} if they count steps."
    ), "data")
  }
  if (are_pointed_clocks(text, values)) {
    fail_readings(
      "Times such as {.val {text[grepl('[.,]0*[1-9]', text)][1]}} look like clock times with a point for the
       colon. They could also be hours with decimals.",
      list(list(unit = "hh.mm"), list(unit = "hour"), list(unit = "step"))
    )
  }
}

check_not_serial <- function(values) {
  if (any(values %% 1 != 0) && (max(values) < 2 || all(values > 20000 & values < 80000))) {
    fail(c(
      "Times such as {values[values %% 1 != 0][1]} look like a spreadsheet's, which count days.",
      i = "Use {.code unit = \"excel\"} if they are, and {.code unit = \"step\"} if they count steps."
    ), "data")
  }
}

is_hhmm_text <- function(text) all(grepl("^[0-2]\\d[0-5]\\d$", text)) && any(grepl("^0[1-9]", text))

# Counts of steps would end in 60 to 99 now and then. Where the values are too few to show that, a diary still
# has round times that go past the 1,440 minutes of a day, or an episode that passes midnight.
are_hhmm <- function(values, data, layout) {
  if (any(values %% 100 >= 60, values %% 1 != 0, max(values) < 1000, are_years(values))) return(FALSE)
  if (length(c(layout$start, layout$end)) == 2) {
    read <- function(column) read_number(data[[column]], NULL, layout)
    if (any(read(layout$end) < read(layout$start), na.rm = TRUE)) return(TRUE)
  }
  if (all(values %% 50 == 0) || !is.null(layout$duration) && min(values) == 0) return(FALSE)
  length(values) >= 12 || is_short_diary(values, layout)
}

is_short_diary <- function(values, layout) {
  latest <- if (min(values) == 0) 2359:2400 else 1441:2400
  round_times <- values %% 5 == 0 | values == 2359
  short_diary <- all(length(values) >= 4, max(values) %in% latest, round_times, !is.numeric(layout$origin))
  if (!short_diary || is.null(layout$step)) return(short_diary)
  tell("Times such as {max(values)} count steps here. For clock times, use {.code unit = \"hhmm\"}.")
  FALSE
}

# "8.30" by its spelling. A spreadsheet drops the last 0, which leaves round minutes that are not quarters.
are_pointed_clocks <- function(text, values) {
  minutes <- round(100 * values %% 1, 6)
  if (max(values) >= 30 || all(minutes == 0) || any(minutes >= 60)) return(FALSE)
  if (any(grepl("[.,]\\d{3}", text))) return(FALSE)
  all(grepl("^\\d\\d?[.,]\\d\\d$", text)) ||
    all(minutes %% 5 == 0, length(values) >= 4, max(values) >= 9, any(minutes %% 25 != 0))
}

# A clock time, perhaps after a word as in "act_04:00", or with the end of its step as in "04:00-04:10".
header_clock_pattern <- paste0(
  "(?i)^[a-z_ ]*(\\d\\d?:\\d\\d(?::\\d\\d)?(?: ?[ap]m)?)",
  "(?: ?(?:-|\u2013|to) ?\\d\\d?:\\d\\d(?::\\d\\d)?(?: ?[ap]m)?)?$"
)

# Evenly spaced clock times above the steps of a wide table give its `step` and `day_start`.
propose_header_clock <- function(layout) {
  if (any(length(layout$steps) < 2, !grepl(":", layout$steps[1], fixed = TRUE))) return(layout)
  text <- capture(layout$steps, header_clock_pattern)[, 1]
  seconds <- parse_clock(text)
  step <- unique(diff(seconds) %% day_seconds)
  span <- step[1] * length(seconds)
  if (!isTRUE(all(length(step) == 1, span > 0, span <= day_seconds, layout$step == step))) return(layout)
  if (are_uneven_ranges(layout$steps)) return(layout)
  whole_day <- span == day_seconds
  stopwatch <- all(!whole_day, seconds[1] <= step, grepl(minutes_pattern, text, perl = TRUE))
  if (any(stopwatch, seconds > latest_diary_time)) return(layout)
  ends <- whole_day & seconds[length(seconds)] == day_seconds
  layout$step <- step
  layout$day_start <- layout$day_start %||% ((seconds[1] - ends * step) %% day_seconds)
  layout
}

# Sorting as text puts 10:00 before 4:00. Times that go round the clock in order are left as they are.
in_clock_order <- function(names) {
  seconds <- parse_clock(capture(names, header_clock_pattern)[, 1])
  even <- function(seconds) length(unique(diff(seconds) %% day_seconds)) == 1
  in_order <- even(seconds) && sum(diff(seconds) %% day_seconds) <= day_seconds
  if (any(is.na(seconds), length(names) < 3, in_order, duplicated(seconds), !even(sort(seconds)))) {
    return(names)
  }
  tell("The steps are put in the order of their columns' times. Use {.arg steps} for another.")
  names[order(seconds)]
}
