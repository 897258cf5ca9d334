# Covariates that are dates, but are written as text or as numbers such as 20210608. A model works with the
# dates, and writes them back as they were. Its `dates` have the `format` and the `type` of each such column,
# and any `code` for NA.

date_patterns <- c(
  "%Y%m%d" = "^[0-9]{8}$", "%Y%m" = "^[0-9]{6}$", "%Y-%m" = "^[0-9]{4}-[0-9]{2}$",
  "%Y-%m-%d" = "^[0-9]{4}-[0-9]+-[0-9]+$", "%Y/%m/%d" = "^[0-9]{4}/[0-9]+/[0-9]+$",
  "%d.%m.%Y" = "^[0-9]+[.][0-9]+[.][0-9]{4}$", "%d/%m/%Y" = "^[0-9]+/[0-9]+/[0-9]{4}$",
  "%m/%d/%Y" = "^[0-9]+/[0-9]+/[0-9]{4}$", "%d-%m-%Y" = "^[0-9]+-[0-9]+-[0-9]{4}$",
  "%m-%d-%Y" = "^[0-9]+-[0-9]+-[0-9]{4}$",
  "%Y-%m-%d %H:%M" = "^[0-9-]{10} [0-9]+:[0-9]+$", "%Y-%m-%d %H:%M:%S" = "^[0-9-]{10} [0-9]+:[0-9]+:[0-9]+$",
  "%Y-%m-%dT%H:%M:%S" = "^[0-9-]{10}T[0-9:]{8}$", "%Y-%m-%dT%H:%M:%SZ" = "^[0-9-]{10}T[0-9:]{8}Z$"
)

# Up to this many values, such as the days of a few waves, are categories or numbers like any others.
few_dates <- 12
# Numbers are dates only within these years.
date_years <- c(1800, 2200)
# A column in which this share of the values are dates is taken to be meant as dates.
most_dates <- 0.8

# A call that gives the dates of some `text` in this `format`. A month begins on its first day.
parsing_call <- function(text, format) {
  if (grepl("%H", format, fixed = TRUE)) return(call("as.POSIXct", text, "UTC", format))
  if (grepl("%d", format, fixed = TRUE)) return(call("as.Date", text, format))
  call("as.Date", call("paste", text, "01"), paste(format, "%d"))
}

# NA where the `text` is no date in this `format`.
parse_dates <- function(text, format) {
  text[!grepl(date_patterns[[format]], text)] <- NA
  dates <- eval(parsing_call(text, format), baseenv())
  dates[findInterval(as.POSIXlt(dates)$year + 1900, date_years) %in% c(0, 2)] <- NA
  dates
}

date_text <- function(column) {
  text <- trimws(as_labels(column))
  replace(text, text %in% "", NA)
}

# For each format, the share of the distinct values of `column` that it reads.
date_shares <- function(column) {
  plain <- is.factor(column) || (!is.object(column) && (is.character(column) || is.numeric(column)))
  text <- if (plain) setdiff(date_text(unique(column)), NA)
  if (length(text) <= few_dates) return(0)
  share <- function(format) {
    if (!any(grepl(date_patterns[[format]], text[1:10]))) 0 else mean(!is.na(parse_dates(text, format)))
  }
  vapply(names(date_patterns), share, 0)
}

date_advice <- "Make it a date with {.fn as.Date}, and make any code for a missing value {.code NA}."

date_formats <- function(covariates) {
  of_column <- function(column, name) {
    shares <- date_shares(column)
    if (max(shares) < most_dates) return(NULL)
    found <- list(format = names(which.max(shares)), type = class(column)[1])
    text <- date_text(unique(column))
    others <- text[is.na(parse_dates(text, found$format))]
    # One other value that is no near miss, such as 0 or 99999999, is the code of a missing date.
    if (length(others) == 1 && grepl("^(-?[09]+|-[0-9]|[^0-9]+)$", others)) found$code <- others
    if (sum(shares == max(shares)) == 1 && all(others %in% c(NA, found$code))) return(found)
    problem <- if (max(shares) < 1) "not all its values are" else "its days cannot be told from its months"
    caution(c(
      paste0("The covariate {.field {name}} looks like dates, but ", problem, "."),
      x = "It is taken for plain numbers or text, so its synthetic values can be impossible dates.",
      i = date_advice
    ))
    NULL
  }
  Filter(length, Map(of_column, covariates, names(covariates)))
}

# For an engine that takes them as they are.
tell_if_written_dates <- function(covariates) {
  names <- names(covariates)[vapply(covariates, function(column) max(date_shares(column)) >= most_dates, NA)]
  if (length(names) > 0) {
    tell(c(
      "The forest takes {.field {names}} for plain numbers or text, and can make impossible dates.",
      i = date_advice
    ))
  }
}

is_date_formats <- function(dates) {
  is_one <- function(one) {
    is.list(one) && rlang::is_string(one[["format"]], names(date_patterns)) && rlang::is_string(one[["type"]])
  }
  is.null(dates) || (is.list(dates) && all(vapply(dates, is_one, NA)))
}

# `columns` with dates in place of those that `dates` describes.
read_dates <- function(columns, dates) {
  for (name in intersect(names(dates), names(columns))) {
    if (quantity_type(columns[[name]]) == "a date") next
    text <- date_text(columns[[name]])
    text[text %in% dates[[name]][["code"]]] <- NA
    format <- dates[[name]]$format
    columns[[name]] <- parse_dates(text, format)
    unread <- text[is.na(columns[[name]]) & !is.na(text)]
    if (length(unread) > 0) {
      fail(
        "{.field {name}} has {.val {unread[1]}}, which is no date in the source's form, {.val {format}}.",
        "data"
      )
    }
  }
  columns
}

# The reverse of read_dates().
write_dates <- function(columns, dates) {
  for (name in intersect(names(dates), names(columns))) {
    text <- format(columns[[name]], dates[[name]]$format)
    text[is.na(text)] <- dates[[name]][["code"]] %||% NA
    columns[[name]] <- switch(dates[[name]]$type,
      factor = factor(text),
      integer = as.integer(text),
      numeric = as.double(text),
      text
    )
  }
  columns
}
