# Proposing what months with short years are, and the order of steps that the calendar names.

# `data` with such months written in full. They could be days, as in "Jan 21", unless a number is no day, the
# step is in months, or the numbers are fewer than the months.
spell_out_months <- function(data, layout) {
  columns <- columns_with(data, c(layout$time, layout$start, layout$end), "short_months")
  if (length(columns) == 0) return(data)
  text <- unique(unlist(lapply(data[columns], function(values) as.character(unique(values)))))
  parts <- capture(text, short_month_pattern)
  year <- as.numeric(parts[, 2])
  distinct <- function(values) length(unique(stats::na.omit(values)))
  if (all(year %in% c(1:31, NA), is.null(step_months(layout$step)), distinct(year) >= distinct(parts[, 1]))) {
    fail_readings(c(
      "{.val {text[!is.na(year)][1]}} could be a month with its year, or a day without one.",
      i = "If it is a day, add the years to the dates."
    ), list("it is a month" = list(step = "1 month")))
  }
  full <- ifelse(is.na(year), text, paste(parts[, 1], full_year(year)))
  replace(data, columns, lapply(data[columns], function(values) full[match(values, text)]))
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
