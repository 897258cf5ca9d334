# Times that are written as numbers, or as minutes and seconds.

# Ways of writing a time as a number that are no count of a span.
number_clocks <- c("hhmm", "hh.mm")

date_units <- c("excel", "unix", "unix_ms", "yyyymm", "yyyymmdd")

# What the two parts of "1:30" are.
text_clocks <- c("hh:mm", "mm:ss")

minutes_pattern <- "^(\\d{1,3}):([0-5]\\d(?:[.,]\\d+)?)$"

# A stopwatch goes from "59:59" to "1:00:00".
parse_minutes <- function(text) {
  parts <- capture(chartr(",", ".", text), sub("{1,3}", "+", minutes_pattern, fixed = TRUE))
  ifelse(grepl(":.*:", text), parse_clock(text), 60 * as.numeric(parts[, 1]) + as.numeric(parts[, 2]))
}

# A spreadsheet's counts of days for 1982 to 2064. Counts since 1960 or 1970, as in Stata and R, are lower.
serial_days <- 30000:60000

# A column of such counts as dates, and any other as it is.
decode_serial_dates <- function(values) {
  if (column_kind(values) != "number" || !all(unique(values) %in% serial_days)) return(values)
  as.Date("1899-12-30") + as.numeric(as.character(values))
}

# Filling a column of a sheet with times makes them drift, by up to about so many seconds.
sheet_drift <- 0.02

# A spreadsheet's `seconds`, rounded as far as its drift and the decimals of its `days` leave them open.
serial_seconds <- function(seconds, days = NULL) {
  is_within <- function(values, digits, error) all(abs(values - round(values, digits)) <= error, na.rm = TRUE)
  decimals <- if (!is.null(days)) Find(function(digits) is_within(days, digits, 1e-11), 0:8)
  error <- max(sheet_drift, day_seconds / 10^decimals / 2)
  round(seconds, Find(function(digits) is_within(seconds, digits, error / 10^digits), 0:2, nomatch = 3))
}
