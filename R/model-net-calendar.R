# A date as inputs of a net: its weekday and its season are covariates of their own, whose coding says which
# `part` they are `of` which date.

# A source of this many sequences has a level for each month, and a smaller one for each season.
monthly_size <- 1000
# Up to this many days, the date's own inputs tell the season.
seasonal_span <- 400

calendar_part <- function(date, part) {
  parts <- as.POSIXlt(date)
  switch(part,
    weekday = c("Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat")[parts$wday + 1],
    month = month.abb[parts$mon + 1],
    season = c("Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov")[(parts$mon + 1) %% 12 %/% 3 + 1],
    hour = paste("from", parts$hour %/% 3 * 3),
    fail_damaged("a part of a date is malformed")
  )
}

# A list of the `of` and `part` of each input that the dates among the `covariates` give, named as a column.
calendar_inputs <- function(covariates) {
  of_date <- function(date, name) {
    days <- diff(range(in_seconds(date), finite = TRUE)) / day_seconds
    parts <- c(
      "weekday", if (days > seasonal_span) if (length(date) >= monthly_size) "month" else "season",
      if (inherits(date, "POSIXct")) "hour"
    )
    parts <- Filter(function(part) vctrs::vec_unique_count(calendar_part(date, part)) > 1, parts)
    stats::setNames(
      lapply(parts, function(part) list(of = name, part = part)), sprintf("%s (%s)", name, parts)
    )
  }
  dates <- Filter(function(column) quantity_type(column) == "a date" && any(is.finite(column)), covariates)
  inputs <- unlist(unname(Map(of_date, dates, names(dates))), recursive = FALSE)
  inputs[!names(inputs) %in% names(covariates)]
}

# The list or table `columns` with those `inputs`, or codings, that are parts of its dates.
with_calendar <- function(columns, inputs) {
  for (name in names(inputs)) {
    input <- inputs[[name]]
    if (!is.null(input[["of"]])) columns[[name]] <- calendar_part(columns[[input$of]], input$part)
  }
  columns
}

# The codings of the parts that go with the sequences of `x` at the 5% level. A birthday's weekday does not.
calendar_coding <- function(x, owners, least) {
  inputs <- calendar_inputs(x$covariates)
  if (length(inputs) == 0) return(list())
  x <- set_fields(x, covariates = with_calendar(x$covariates, inputs)[names(inputs)])
  coding <- learn_net_coding(x$covariates, owners, least)
  # New dates may fall on a weekday that the source has not.
  coding <- Map(function(coding, input) c(replace(coding, "withheld", TRUE), input), coding, inputs)
  coding[sequence_p_values(x, coding, owners) < 0.05 & lengths(lapply(coding, `[[`, "values")) > 1]
}

# The codings of the covariates that the user gives.
given_coding <- function(model) Filter(function(coding) !"of" %in% names(coding), as.list(model[["coding"]]))
