# Step lengths and clock times. Both are held in seconds.

day_seconds <- 86400

# A calendar month is held as its mean length over the 400 years of the Gregorian cycle. No whole number of
# days below 400 years is a multiple of it, so a step's seconds say whether it follows the calendar.
month_seconds <- 2629746

# The months in a step, or NULL if it is not a calendar step.
step_months <- function(step) if (isTRUE(step %% month_seconds == 0)) step / month_seconds

check_step <- function(step, arg = "step", numbers = "seconds") {
  seconds <- if (inherits(step, "difftime")) as.numeric(step, units = "secs") else step
  if (rlang::is_string(step)) seconds <- parse_span(step)
  check_that(is_number(seconds) && seconds > 0, step, "{numbers} or a string such as {.val 10 min}", arg)
  as.double(seconds)
}

check_day_start <- function(day_start, arg = "day_start") {
  seconds <- if (inherits(day_start, "difftime")) as.numeric(day_start, units = "secs")
  if (rlang::is_string(day_start)) seconds <- parse_clock(day_start)
  sound <- is_number(seconds) && seconds >= 0 && seconds < day_seconds
  check_that(sound, day_start, "a clock time such as {.val 04:00}", arg)
  seconds
}

# Stops unless `x` has these `fields` of its clock. `purpose` says what needs them.
check_clock <- function(x, purpose, fields = c("step", "day_start")) {
  lacking <- Filter(function(name) is.null(.subset2(x, name)), fields)
  if (length(lacking) == 0) return(invisible())
  remedies <- c(step = "{.code x$step <- \"1 min\"}", day_start = "{.code x$day_start <- \"04:00\"}")
  fail(c(
    paste0("The set has no {.field {lacking}}, which {?is/are} needed for ", purpose, "."),
    i = paste0("Set the clock first, as in ", paste(remedies[lacking], collapse = " and "), ".")
  ), "data")
}

steps_per_day <- function(x, purpose) {
  check_clock(x, purpose, "step")
  steps <- whole_ratio(day_seconds, x$step)
  if (is.na(steps) || steps < 1 || steps > .Machine$integer.max / 2) {
    fail("A day cannot be made of whole steps of {format_span(x$step)}.", "data")
  }
  as.integer(steps)
}

# `a / b` if that is a whole number but for rounding error, and else NA.
whole_ratio <- function(a, b) if (abs(a / b - round(a / b)) < 1e-7) round(a / b) else NA

# Seconds in spans such as "10 min", "1.5 h" or "hour"; NA for anything else.
parse_span <- function(text) {
  units <- c(
    s = 1, sec = 1, second = 1, m = 60, min = 60, minute = 60, h = 3600, hr = 3600, hour = 3600,
    d = day_seconds, day = day_seconds, week = 7 * day_seconds, month = month_seconds,
    quarter = 3 * month_seconds, year = 12 * month_seconds, yr = 12 * month_seconds,
    msec = 0.001, millisecond = 0.001
  )
  text <- sub("(?<![a-z])ms\\s*$", "msec", tolower(text), perl = TRUE)
  parts <- capture(text, "^\\s*([0-9]*[.]?[0-9]+)?\\s*([a-z]+?)s?\\s*$")
  unname(ifelse(parts[, 1] %in% "", 1, as.numeric(parts[, 1])) * units[parts[, 2]])
}

# Seconds after midnight in "8:05", "08:05:30", "8:05 PM", "8 pm", "noon" or "25:00"; NA for anything else.
parse_clock <- function(text) {
  pattern <- "^\\s*(\\d{1,3})(?::([0-5]\\d)(?::([0-5]\\d(?:[.,]\\d+)?))?)?\\h*(?:([ap])[.]?m[.]?)?\\s*$"
  text <- tolower(text)
  worded <- which(text %in% c("noon", "midnight"))
  parts <- capture(replace(text, worded, ifelse(text[worded] == "noon", "12:00", "0:00")), pattern)
  number <- function(digits) ifelse(digits == "", 0, as.numeric(chartr(",", ".", digits)))
  hours <- number(parts[, 1])
  half <- parts[, 4]
  hours[which(half == "" & parts[, 2] == "" | half != "" & hours > 12)] <- NA
  hours <- ifelse(half == "", hours, hours %% 12 + 12 * (half == "p"))
  3600 * hours + 60 * number(parts[, 2]) + number(parts[, 3])
}

# "HH:MM", with seconds if any of the times needs them.
format_clock <- function(seconds) {
  seconds <- round(seconds) %% day_seconds
  text <- sprintf("%02d:%02d", seconds %/% 3600, seconds %% 3600 %/% 60)
  if (any(seconds %% 60 != 0, na.rm = TRUE)) sprintf("%s:%02d", text, seconds %% 60) else text
}

# Clock times on the steps of `x`, all as exact as those steps need, whichever of them are among `seconds`.
format_step_times <- function(seconds, x) {
  grid <- c(x$step, x$day_start)
  text <- format_clock(seconds %/% 60 * 60)
  if (all(grid %% 60 == 0)) return(text)
  rest <- floor(seconds %% 60 * 1000 + 1e-6) / 1000
  sprintf(if (all(grid %% 1 == 0)) "%s:%02.0f" else "%s:%06.3f", text, rest)
}

format_span <- function(seconds) {
  months <- step_months(seconds)
  if (!is.null(months)) {
    return(if (months %% 12 == 0) count_of(months / 12, "year") else count_of(months, "month"))
  }
  units <- c(d = day_seconds, h = 3600, min = 60, s = 1)
  unit <- units[c(which(seconds %% units == 0), 4)[1]]
  paste(big(seconds / unname(unit)), names(unit))
}

# The spans, `from` and `to` in elapsed steps, between two clock `times` on each day of `longest` steps.
daily_spans <- function(times, x, longest) {
  times <- times %% day_seconds
  days <- day_seconds * seq(-1, longest * x$step / day_seconds + 1)
  steps <- function(time) pmin(pmax(ceiling(round((time + days - x$day_start) / x$step, 6)), 0), longest)
  spans <- data.frame(from = steps(times[1]), to = steps(times[2] + day_seconds * (times[2] <= times[1])))
  spans[spans$from < spans$to, ]
}
