# The parsers and the tests of times that are written as numbers, or as minutes and seconds.

minutes_pattern <- "^(\\d{1,3}):([0-5]\\d(?:[.,]\\d+)?)$"

# A stopwatch goes from "59:59" to "1:00:00".
parse_minutes <- function(text) {
  parts <- capture(chartr(",", ".", text), sub("{1,3}", "+", minutes_pattern, fixed = TRUE))
  ifelse(grepl(":.*:", text), parse_clock(text), 60 * as.numeric(parts[, 1]) + as.numeric(parts[, 2]))
}

# Diaries write the hours after midnight as 25:00 and so on, and those from noon to noon end at 36:00.
latest_diary_time <- 36 * 3600

# Hours that go far past a day are believable only as whole hours, if they end with a day, or if the user
# counts them in minutes.
test_minutes <- function(seen) {
  if (seen$minutes) return("sure")
  if (seen$hours) return(NULL)
  latest <- max(seen$values)
  whole <- latest %% day_seconds == 0 || all(seen$values %% 3600 == 0)
  if (!any(latest <= latest_diary_time, whole, seen$layout$step >= 60)) return("open")
  if (seen$stopwatch) "faint"
}

parse_yyyymmdd <- function(n) sprintf("%04.0f-%02.0f-%02.0f", n %/% 10000, n %/% 100 %% 100, n %% 100)

has_month_and_day <- function(n) n %/% 100 %% 100 %in% 1:12 & n %% 100 %in% 1:31

parse_hhmm <- function(n) ifelse(n >= 0 & n %% 100 < 60, n %/% 100 * 3600 + n %% 100 * 60, NA)

# Counts of steps would end in 60 to 99 now and then. Where the values are too few to show that, a diary still
# has an episode that passes midnight.
test_hhmm <- function(seen) {
  values <- unique(seen$values)
  if (any(values < 0, values > 4800, values %% 100 >= 60, values %% 1 != 0)) return(NULL)
  if (all(grepl("^[0-2]\\d[0-5]\\d$", seen$text)) && any(grepl("^0[1-9]", seen$text))) return("open")
  if (any(max(values) < 1000, are_years(values))) return(NULL)
  if (seen$wraps) return("open")
  if (any(all(values %% 50 == 0), !is.null(seen$layout$duration) & min(values) == 0)) return(NULL)
  if (length(values) >= 12) "open" else test_short_diary(values, seen$layout)
}

# Or it has round times that go past the 1,440 minutes of a day.
test_short_diary <- function(values, layout) {
  latest <- if (min(values) == 0) 2359:2400 else 1441:2400
  round_times <- values %% 5 == 0 | values == 2359
  if (all(length(values) >= 4, max(values) %in% latest, round_times, !is.numeric(layout$origin))) {
    if (is.null(layout$step)) "open" else "faint"
  }
}

# "8.30" by its spelling. A spreadsheet drops the last 0, which leaves round minutes that are not quarters.
test_pointed <- function(seen) {
  values <- unique(seen$values)
  minutes <- round(100 * values %% 1, 6)
  if (any(values < 0, values >= 30, all(minutes == 0), minutes >= 60)) return(NULL)
  spelt <- all(grepl("^\\d\\d?[.,]\\d\\d$", seen$text))
  rounded <- all(minutes %% 5 == 0, length(values) >= 4, max(values) >= 9, any(minutes %% 25 != 0))
  if (any(spelt, rounded) && !any(grepl("[.,]\\d{3}", seen$text))) "open"
}

# A spreadsheet counts days from the end of 1899.
parse_serial <- function(days) as.POSIXct("1899-12-30", "UTC") + serial_seconds(days * day_seconds, days)

test_serial <- function(seen) {
  days <- seen$values
  if (any(days %% 1 != 0) && (max(days) < 2 || all(days > 20000 & days < 80000))) "open"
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
