# Reading dates and date-times, and following the wall clock through daylight-saving changes.

# Three parts of a date, then perhaps a time, then perhaps an offset from UTC.
date_pattern <- paste0(
  "^\\s*(\\d{1,4}|[a-z]{3,9})([-/. ])\\s?(\\d{1,2}|[a-z]{3,9})[-/., ]+(\\d{1,4})",
  "(?:(?:t|,?\\s+)(\\d.*?))?\\s*(z|utc|gmt|[+-]\\d\\d:?(?:\\d\\d)?)?\\s*$"
)

# The times of read_times(), with the time zone `tz` if it is known. Where they are known too,
# `instant` has the columns in seconds since 1970 in UTC.
read_calendar <- function(values, columns, rules) {
  dates_only <- all(vapply(values, inherits, NA, what = "Date"))
  tz <- rules$tz
  if (inherits(values[[1]], "POSIXct")) tz <- tz %||% attr(values[[1]], "tzone")[1] %||% ""
  text <- vapply(values, is.character, NA)
  parts <- lapply(values[text], parse_distinct, split_date_times)
  order <- rules$date_order %||% if (any(text)) infer_date_order(vctrs::vec_c(!!!unname(parts)))
  if (all(text)) dates_only <- all(vapply(parts, function(part) all(!part$timed), NA))
  read <- function(name) {
    value <- values[[name]]
    if (inherits(value, "Date")) return(list(wall = as.numeric(value) * day_seconds))
    if (inherits(value, "POSIXct")) return(list(instant = as.numeric(value)))
    wall <- date_seconds(parts[[name]], order) + parts[[name]]$clock
    check_parsed(wall, value, columns[[name]], "dates or date-times such as 2024-01-31 08:05")
    if (anyNA(parts[[name]]$offset)) return(list(wall = wall))
    list(wall = if (is.null(tz)) wall, instant = wall - parts[[name]]$offset)
  }
  read <- sapply(names(values), read, simplify = FALSE)
  walls <- lapply(read, function(time) time$wall %||% wall_clock(time$instant, tz %||% ""))
  instant <- lapply(read, `[[`, "instant")
  if (any(lengths(instant) == 0)) instant <- NULL
  c(walls, list(kind = "calendar", tz = tz, instant = instant, dates_only = dates_only))
}

# A data frame of each text's parts. `a`, `b` and `c` are the date's numbers as they are written.
split_date_times <- function(text) {
  parts <- capture(tolower(text), date_pattern)
  month <- function(words) match(substr(words, 1, 3), tolower(month.abb))
  number <- function(words) {
    parse_distinct(words, function(w) pmax(suppressWarnings(as.numeric(w)), month(w), na.rm = TRUE))
  }
  offset <- function(zones) {
    digits <- capture(zones, "^([+-])(\\d\\d):?(\\d*)$")
    minutes <- 60 * as.numeric(digits[, 2]) + as.numeric(paste0("0", sub("NA", "", digits[, 3])))
    ifelse(zones %in% c("z", "utc", "gmt"), 0, ifelse(digits[, 1] == "-", -60, 60) * minutes)
  }
  order <- rep(NA_character_, length(text))
  order[parts[, 2] %in% "." | !is.na(month(parts[, 3]))] <- "dmy"
  order[!is.na(month(parts[, 1]))] <- "mdy"
  order[grepl("^\\d{4}$", parts[, 1])] <- "ymd"
  timed <- !parts[, 5] %in% ""
  data.frame(
    a = number(parts[, 1]), b = number(parts[, 3]), c = number(parts[, 4]), order = order,
    timed = timed, clock = ifelse(timed, parse_distinct(parts[, 5], parse_clock), 0),
    offset = suppressWarnings(parse_distinct(parts[, 6], offset))
  )
}

infer_date_order <- function(parts) {
  open <- parts[is.na(parts$order) & !is.na(parts$a), c("a", "b", "c")]
  if (any(open$a > 12, na.rm = TRUE)) return("dmy")
  if (any(open$b > 12, na.rm = TRUE) || all(open$a == open$b, na.rm = TRUE)) return("mdy")
  first <- open[which(open$a != open$b)[1], ]
  example <- sprintf("%02d/%02d/%02d", first$a, first$b, first$c)
  fail(c(
    paste("The date", example, "could have its day or its month first."),
    i = "Say which with {.code date_order = \"dmy\"} or {.code date_order = \"mdy\"}."
  ), "data")
}

# Seconds from 1970 to each date's midnight, or NA for a date that does not exist.
date_seconds <- function(parts, order) {
  order <- replace(parts$order, is.na(parts$order), order)
  year <- ifelse(order == "ymd", parts$a, parts$c)
  year <- year + ifelse(year < 69, 2000, ifelse(year < 100, 1900, 0))
  month <- ifelse(order == "mdy", parts$a, parts$b)
  day <- ifelse(order == "ymd", parts$c, ifelse(order == "mdy", parts$b, parts$a))
  to_date <- function(code) as.numeric(as.Date(sprintf("%08.0f", code), "%Y%m%d"))
  day_seconds * parse_distinct(year * 10000 + month * 100 + replace(day, day > 31, NA), to_date)
}

# Clocks change on the quarter hour, so offsets are looked up once for each.
quarter_hour <- 900

utc_offset <- function(instant, tz) {
  parse_distinct(instant %/% quarter_hour * quarter_hour, function(instant) {
    local <- as.POSIXlt(.POSIXct(instant, tz))
    as.numeric(as.Date(local)) * day_seconds + 3600 * local$hour + 60 * local$min + local$sec - instant
  })
}

# The wall clock at each instant. It stands still while an hour is repeated.
wall_clock <- function(instant, tz) {
  reached <- parse_distinct(instant %/% quarter_hour * quarter_hour, function(quarter) {
    edges <- lapply(0:8, function(back) quarter - back * quarter_hour)
    do.call(pmax, lapply(edges, function(edge) edge + utc_offset(edge - 1, tz)))
  })
  pmax(instant + utc_offset(instant, tz), reached)
}

# The first instant at which the wall clock shows each time.
first_instant <- function(wall, tz) {
  before <- wall - utc_offset(wall - day_seconds, tz)
  after <- wall - utc_offset(wall + day_seconds, tz)
  ifelse(before + utc_offset(before, tz) == wall, before, after)
}

# Completes `start` and `end` on the wall clock, from two of them and the duration.
complete_calendar <- function(times, owner) {
  shift <- function(name, seconds) {
    if (is.null(times$tz)) return(times[[name]] + seconds)
    instant <- times$instant[[name]] %||% first_instant(times[[name]], times$tz)
    wall_clock(instant + seconds, times$tz)
  }
  times$start <- times$start %||% shift("end", -times$duration)
  times$end <- times$end %||% shift("start", times$duration)
  if (is.null(times$instant) != is.null(times$tz)) times <- drop_repeated_hour(times, owner)
  times
}

# For wall-clock text: once a recording has gone back within an hour that comes twice, its later
# times in that hour move to the hour's end, as wall_clock() has them.
drop_repeated_hour <- function(times, owner) {
  wall <- c(rbind(times$start, times$end))
  hour <- wall %/% 3600
  if (is.null(times$tz)) {
    offset <- c(rbind(times$start, times$end) - do.call(rbind, rep_len(times$instant, 2)))
    place <- vctrs::vec_group_id(data.frame(rep(owner, each = 2), hour))
    twice <- place %in% place[offset != offset[match(place, place)]]
  } else {
    twice <- parse_distinct(hour * 3600, function(wall) {
      instant <- first_instant(wall, times$tz)
      instant + 3600 + utc_offset(instant + 3600, times$tz) == wall
    })
  }
  for (at in split(which(twice), paste(rep(owner, each = 2)[twice], hour[twice]))) {
    second <- if (is.null(times$tz)) offset[at] < max(offset[at]) else cummax(wall[at]) > wall[at]
    if (!is.null(times$tz)) second <- cumsum(second) > 0
    wall[at[second]] <- (hour[at[second]] + 1) * 3600
  }
  times$start <- wall[c(TRUE, FALSE)]
  times$end <- wall[c(FALSE, TRUE)]
  times
}

# Says on which of the `days`, given by their first second on the wall clock, the clocks change.
tell_clock_changes <- function(days, times) {
  if (is.null(times$tz)) {
    name <- names(times$instant)[1]
    offsets <- if (!is.null(name)) unique(times[[name]] - times$instant[[name]])
    if (length(offsets) < 2) return(invisible())
    when <- "The offset from UTC changes, as for daylight-saving time."
  } else {
    days <- unique(days)
    hours <- (first_instant(days + day_seconds, times$tz) - first_instant(days, times$tz)) / 3600
    if (all(hours == 24)) return(invisible())
    changed <- paste0(.Date(days %/% day_seconds), " (", hours, " hours)")[hours != 24]
    when <- paste0("Daylight-saving time changes on ", toString(utils::head(changed, 4)), ".")
  }
  tell(c(when, i = "Steps follow the wall clock: a skipped hour is filled, a repeated one dropped."))
}
