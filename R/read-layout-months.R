# Months whose years have two digits.

# "Jan-21", which is how a spreadsheet shows and saves a month.
short_month_pattern <- "^(\\p{L}{3,10})[-/. '\u2019]{1,2}(\\d\\d)$"

# Labels such as "Set 12" begin with a month of another language, so it takes two of those.
are_short_months <- function(text) {
  if (length(text) == 0 || mean(grepl(short_month_pattern, text, perl = TRUE)) < 0.5) return(FALSE)
  words <- unique(tolower(stats::na.omit(capture(text, short_month_pattern)[, 1])))
  !anyNA(month_numbers(words)) && (length(words) > 1 || words %in% tolower(c(month.abb, month.name)))
}

has_short_months <- function(values) {
  (is.character(values) || is.factor(values)) && are_short_months(as.character(first_values(values, 100)))
}

# `data` with such months written in full. They could be days, as in "Jan 21", unless a number is no day, the
# step is in months, or the numbers are fewer than the months.
spell_out_months <- function(data, layout) {
  columns <- names(Filter(has_short_months, data[c(layout$time, layout$start, layout$end)]))
  if (length(columns) == 0) return(data)
  text <- unique(unlist(lapply(data[columns], function(values) as.character(unique(values)))))
  parts <- capture(text, short_month_pattern)
  year <- as.numeric(parts[, 2])
  distinct <- function(values) length(unique(stats::na.omit(values)))
  if (all(year %in% c(1:31, NA), is.null(step_months(layout$step)), distinct(year) >= distinct(parts[, 1]))) {
    fail(c(
      "{.val {text[!is.na(year)][1]}} could be a month with its year, or a day without one.",
      i = "If it is a month, use {.code step = \"1 month\"}. If it is a day, add the years to the dates."
    ), "data")
  }
  full <- ifelse(is.na(year), text, paste(parts[, 1], full_year(year)))
  replace(data, columns, lapply(data[columns], function(values) full[match(values, text)]))
}

# For headers such as "Jan", "Jul.93" or "2021-03", the number of each one's month. NULL for any others.
header_months <- function(names) {
  words <- capture(tolower(names), "^(\\p{L}{3,9})(?:[-/._ ]?(\\d\\d|\\d{4}))?$")
  digits <- capture(names, "^X?(\\d{4})[-/.](0[1-9]|1[0-2])$")
  month <- (match(words[, 1], tolower(c(month.abb, month.name))) - 1) %% 12
  year <- as.numeric(paste0("0", replace(words[, 2], is.na(month), "")))
  if (!anyNA(month)) return(12 * full_year(year) + month)
  if (!anyNA(digits)) 12 * as.numeric(digits[, 1]) + as.numeric(digits[, 2]) - 1
}

# The places in time of headers that are months or days of the week, or NULL.
calendar_ranks <- function(names) {
  if (length(names) < 3 || !grepl("^\\p{L}{3}", names[1], perl = TRUE)) return(NULL)
  days <- (match(tolower(names), weekday_names) - 1) %% 7
  if (anyNA(days)) header_months(names) else days
}

# A pivot table sorts such headers as text, and a report may put the latest first.
in_calendar_order <- function(names, ranks) {
  resorted <- identical(names, sort(names, method = "radix")) || all(diff(ranks) == -1)
  if (!resorted || !is.unsorted(ranks) || any(diff(sort(ranks)) != 1)) return(names)
  tell("The steps are put in the order of the calendar. Use {.arg steps} for another.")
  names[order(ranks)]
}
