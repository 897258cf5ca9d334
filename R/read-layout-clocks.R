# Clock times in the header of a wide table.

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
