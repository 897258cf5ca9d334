# Reading dates and date-times.

# A date, then perhaps a time, then perhaps a zone.
stamp_pattern <- paste0(
  "(?i)^\\s*(?:\\p{L}{2,10}[.,]?\\s+)??(",
  "(?:\\d{1,4}(?:st|nd|rd|th)?|\\p{L}{3,10})(?:[-/ ]|[.] ?)",
  "(?:m?\\d{1,2}(?:st|nd|rd|th)?|\\p{L}{3,10})[-/., ]+\\d{2,4}|",
  "\\d{4}[-/.]\\d{1,2}[-/.]\\d|\\d{1,2}[a-z]{3}\\d{2,4}|\\d{8}(?=[t _])|",
  "\\d{4}(?:[-/]|m|[- ]?q)\\d{1,2}$|(?:\\d{1,2}[-/]|\\p{L}{3,10}[-/. ]+|q\\d[- ])\\d{4}$)",
  "(?:(?:[t_:]|,?\\s+(?:at )?)(\\d[\\d:.,]*(?:\\h*[ap][.]?m\\b[.]?)?))?\\s*(\\D.*?)?\\s*$"
)

# The times of read_times(), with the time zone `tz` if it is known. Where they are known too, `instant` has
# the columns in seconds since 1970 in UTC. `months` is set if the text names whole months or quarters.
read_calendar <- function(values, columns, layout) {
  text <- vapply(values, is.character, NA)
  parts <- lapply(values[text], parse_distinct, split_date_times)
  if (!is.null(layout$tz)) parts <- Map(with_header_zone, parts, columns[names(parts)], layout$tz)
  tz <- layout$tz %||% own_zone(values[[1]], parts)
  read <- function(name) {
    value <- values[[name]]
    if (inherits(value, "Date")) return(list(wall = as.numeric(value) * day_seconds))
    if (inherits(value, "POSIXct")) return(list(instant = as.numeric(value)))
    wall <- date_seconds(parts[[name]], layout$date_order) + parts[[name]]$clock
    check_parsed(wall, value, columns[[name]], "dates or date-times such as 2024-01-31 08:05")
    offset <- zone_offsets(parts[[name]]$zone, wall, tz, columns[[name]])
    if (anyNA(offset)) return(list(wall = wall))
    list(wall = if (is.null(tz)) wall, instant = wall - offset)
  }
  read <- sapply(names(values), read, simplify = FALSE)
  walls <- lapply(read, function(time) time$wall %||% wall_clock(time$instant, tz %||% ""))
  instant <- lapply(read, `[[`, "instant")
  if (any(lengths(instant) == 0)) instant <- NULL
  timed <- any(
    vapply(parts, function(part) any(part$timed), NA), vapply(values, inherits, NA, what = "POSIXct")
  )
  months <- if (all(text)) min(vapply(parts, function(part) min(part$months), 0)) else 0
  c(
    walls,
    list(kind = "calendar", tz = tz, instant = instant, dates_only = !timed, months = if (months > 0) months)
  )
}

# Stamps without a zone of their own are in that of a name such as "Start (UTC+1)" or "start_utc".
with_header_zone <- function(parts, column, tz) {
  zones <- c(
    capture(column, "[[(]([^])]+)[])]"),
    toupper(capture(spaced_names(column), "(?:^|[^a-z])((?:utc|gmt)(?: ?[+-][\\d:]+)?)(?![a-z])"))
  )
  # "(CET)" is written above summer times too, so beside a region that uses it, it says nothing new.
  own <- if (!grepl("^[+-]", tz)) format(as.POSIXct(c("2020-01-15", "2020-07-15"), tz), "%Z")
  is_zone <- !is.na(parse_offset(zones)) | grepl("/", zones) & zones %in% zone_names()
  zone <- first_or_null(zones[is_zone & (!zones %in% own | zones %in% "UTC")])
  if (!is.null(zone)) parts$zone[parts$zone %in% "" & parts$timed] <- zone
  parts
}

# The zone of a column of date-times, or the one region that all the stamps name.
own_zone <- function(values, parts) {
  if (inherits(values, "POSIXct")) return(attr(values, "tzone")[1] %||% "")
  zones <- unique(unlist(lapply(parts, function(part) unique(part$zone))))
  if (length(zones) == 1 && grepl("/", zones) && zones %in% zone_names()) zones
}

is_date_text <- function(text) {
  parts <- split_date_times(text)
  zone_fits <- parts$timed | parts$zone == "" | !is.na(parse_offset(parts$zone)) & parts$order %in% "ymd"
  !is.na(parts$a + parts$b + parts$c) & zone_fits
}

# A data frame of each text's parts: those of split_dates(), the `clock` in seconds, and the `zone` as
# written.
split_date_times <- function(text) {
  parts <- capture(without_weekday(text), stamp_pattern)
  date <- parse_distinct(parts[, 1], split_dates)
  clock <- function(text) {
    text <- sub(
      "^(\\d\\d)(\\d\\d)$", "\\1:\\2", sub("^(\\d\\d)(\\d\\d)(\\d\\d([.]\\d+)?)$", "\\1:\\2:\\3", text)
    )
    text <- sub(
      "^(\\d+:\\d\\d)[.](\\d\\d)$", "\\1:\\2",
      sub("^(\\d\\d?)[.](\\d\\d)(?=$|[.])", "\\1:\\2", text, perl = TRUE)
    )
    ifelse(text %in% "", 0, parse_clock(sub("^(\\d+:\\d\\d:\\d\\d):(\\d{3})$", "\\1.\\2", text)))
  }
  timed <- !parts[, 2] %in% ""
  vctrs::new_data_frame(c(
    date, list(timed = timed, clock = parse_distinct(parts[, 2], clock), zone = parts[, 3])
  ))
}

# Programs write "Mon Jan 15 2024 08:00:00 GMT", or put the year last: "Mon Jan 15 08:00:00 EST 2024".
without_weekday <- function(text) {
  start <- "^(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun) ([A-Z][a-z]{2}) +(\\d\\d?) "
  if (!any(grepl(start, utils::head(text, top_rows), perl = TRUE))) return(text)
  text <- sub(paste0(start, "(\\d\\d:.*) (\\d{4})$"), "\\1 \\2 \\4 \\3", text, perl = TRUE)
  sub(start, "\\1 \\2 ", text, perl = TRUE)
}

# `a`, `b` and `c` are a date's numbers as they are written, and `order` is NA where they leave it open.
# `months` is the length of a date that is only a month or a quarter, and otherwise 0.
split_dates <- function(text) {
  text <- gsub("(?<=\\d)(st|nd|rd|th)\\b", "", tolower(text), perl = TRUE)
  text <- sub(
    "^(\\d{4})(\\d\\d)(\\d\\d)$", "\\1-\\2-\\3", sub("^(\\d+)([a-z]{3})(\\d+)$", "\\1 \\2 \\3", text)
  )
  text <- sub("^(q\\d|[^-/. ]+)[-/. ]+(\\d{4})$", "\\2-\\1", text)
  short <- capture(text, "^(\\d{4})(?:m|[-/ ]?(q)|[-/])([^-/. ]+)$")
  months <- ifelse(is.na(short[, 1]), 0, ifelse(short[, 2] == "q", 3, 1))
  first <- month_numbers(short[, 3]) * months - months + 1
  text[months > 0] <- paste(short[, 1], first, 1, sep = "-")[months > 0]
  parts <- capture(text, "^([^-/. ]+)([-/. ])[ ]?([^-/., ]+)[-/., ]+(\\d+)$")
  order <- rep(NA_character_, length(text))
  order[parts[, 2] %in% "." | grepl("^\\D", parts[, 3])] <- "dmy"
  order[grepl("^\\D", parts[, 1])] <- "mdy"
  order[grepl("^\\d{4}$", parts[, 1])] <- "ymd"
  data.frame(
    a = month_numbers(parts[, 1]), b = month_numbers(parts[, 3]), c = as.numeric(parts[, 4]), order, months
  )
}

# Digits as their number, and the name of a month in one of the commoner European languages as its.
month_numbers <- function(words) {
  numbers <- as.numeric(replace(words, !grepl("^\\d+$", words), NA))
  named <- which(is.na(numbers) & !is.na(words))
  if (length(named) == 0) return(numbers)
  labels <- lapply(c("en", "de", "fr", "es", "it", "nl", "pt"), clock::clock_labels_lookup)
  names <- sub("[.]$", "", tolower(unlist(lapply(labels, function(set) c(set$month, set$month_abbrev)))))
  # A phone that lacks its user's language writes "M02".
  names <- c(names, sprintf("m%02d", 1:12))
  months <- c(rep_len(1:12, length(names)), other_months)
  replace(numbers, named, months[match(words[named], c(names, names(other_months)))])
}

# As spreadsheets and Austrians shorten them.
other_months <- stats::setNames(c(3, 3, 3, 1, 9), c("mrz", "m\u00e4r", "maerz", "j\u00e4n", "sept"))

# A year of two digits is taken to be no later than this one, as in Windows.
last_short_year <- 2049

full_year <- function(year, last = last_short_year) ifelse(year < 100, last - (last - year) %% 100, year)

# Seconds from 1970 to each date's midnight, or NA for a date that does not exist.
date_seconds <- function(parts, order, last_year = last_short_year) {
  parse_distinct_rows(parts[c("a", "b", "c", "order")], function(parts) {
    order <- replace(parts$order, is.na(parts$order), order %||% NA)
    year <- full_year(ifelse(order == "ymd", parts$a, parts$c), last_year)
    month <- ifelse(order == "mdy", parts$a, parts$b)
    day <- ifelse(order == "ymd", parts$c, ifelse(order == "mdy", parts$b, parts$a))
    within <- function(values, range) as.integer(replace(values, !values %in% range, NA))
    dates <- clock::date_build(
      within(year, 1000:9999), within(month, 1:12), within(day, 1:31), invalid = "NA"
    )
    day_seconds * as.numeric(dates)
  })
}

parse_distinct_rows <- function(data, parse) {
  group <- vctrs::vec_group_id(data)
  parse(vctrs::vec_slice(data, !duplicated(group)))[group]
}

# Months since the year 0. Every month is taken to have 31 days, so that one day has one fraction in all.
month_number <- function(wall) {
  whole <- parse_distinct(wall %/% day_seconds, function(days) {
    date <- clock::as_year_month_day(.Date(days))
    12 * clock::get_year(date) + clock::get_month(date) - 1 + (clock::get_day(date) - 1) / 31
  })
  whole + wall %% day_seconds / (31 * day_seconds)
}

format_month <- function(month) sprintf("%04.0f-%02.0f", month %/% 12, floor(month) %% 12 + 1)
