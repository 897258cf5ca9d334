# Telling minutes and seconds from hours and minutes.

# "mm:ss" if the clock times in `columns` plainly are minutes and seconds, and otherwise NULL.
propose_clock_unit <- function(data, layout, columns) {
  text <- two_part_clocks(data, columns)
  if (is.null(text)) return(NULL)
  if (any(grepl("[.,]", text))) check_hours_kept(data, layout, columns[1])
  seconds <- parse_clock(text)
  settle_notation(seen_times(
    layout, text, seconds,
    minutes = says_minutes(data, columns, text), hours = says_hours(data, layout, columns),
    stopwatch = could_be_stopwatch(seconds, if (!is.null(layout$end)) profile_of(data, layout$end)$distinct)
  ), "clock")
}

# A stopwatch starts near 0 and does not stop at midnight, or it goes on well past 24.
could_be_stopwatch <- function(seconds, ends) {
  whole_day <- any(ends %in% c("0:00", "00:00"), max(seconds) >= 23 * 3600 & max(seconds) <= day_seconds)
  min(seconds) < 3600 && !whole_day || max(seconds) > 30 * 3600
}

# A spreadsheet saves a stamp that has parts of a second as "59:58.5", without its date and hour.
check_hours_kept <- function(data, layout, column) {
  seconds <- parse_distinct(as.character(data[[column]]), parse_minutes)
  falls <- seconds - seconds[neighbours(id_groups(data, layout$id))$after]
  row <- which(falls > 1800)[1]
  if (is.na(row) || max(seconds, na.rm = TRUE) >= 3600) return(invisible())
  fail_readings(c(
    "The minutes in {.field {column}} begin again after row {row_name(row)}, so the hours seem to be lost.",
    i = "Save the file with whole times."
  ), list("the rows are only out of order" = list(unit = "mm:ss")))
}

# The unit of durations such as "1:30". They are minutes and seconds if they then reach to the next start.
propose_duration_clock <- function(data, layout, unit) {
  column <- layout$duration
  text <- if (length(spell_roles(layout)) < 3) two_part_clocks(data, column)
  if (is.null(text)) return(NULL)
  seconds <- parse_distinct(as.character(data[[column]]), parse_clock)
  settle_notation(seen_times(
    layout, text, parse_clock(text),
    minutes = any(identical(unit, "mm:ss"), says_minutes(data, column, text)) ||
      !is.null(layout$start) && reach_next_start(data, layout, seconds / 60),
    hours = length(spell_roles(layout)) > 1 || says_hours(data, layout, column),
    stopwatch = any(rowsum(seconds, id_groups(data, layout$id)) %% day_seconds != 0, na.rm = TRUE)
  ), "clock")
}

reach_next_start <- function(data, layout, durations) {
  rows <- seq_len(min(nrow(data), top_rows))
  start <- as.character(data[[layout$start]][rows])
  clock <- if (column_kind(start) == "calendar") split_date_times(start)$clock else parse_clock(start)
  gaps <- (clock[neighbours(id_groups(data, layout$id)[rows])$after] - clock) %% day_seconds
  isTRUE(mean(gaps == durations[rows] & gaps > 0, na.rm = TRUE) > 0.5)
}

# The distinct values such as "1:30" in `columns` of clock times, or NULL if there are none or any has AM or
# PM.
two_part_clocks <- function(data, columns) {
  is_clock_text <- function(own) !inherits(own$values, "difftime") && own$kind == "clock"
  profiles <- lapply(columns, profile_of, data = data)
  if (length(columns) == 0 || !all(vapply(profiles, is_clock_text, NA))) return(NULL)
  text <- unique(unlist(lapply(profiles, function(own) as.character(own$distinct))))
  short <- grep(minutes_pattern, text, perl = TRUE, value = TRUE)
  if (length(short) > 0 && !any(grepl("[mM]", text))) short
}

# Minutes have no decimals, so these are seconds.
says_minutes <- function(data, columns, text) {
  any(grepl("(?<!h:)mm:ss", column_headings(data, columns), perl = TRUE), grepl("[.,]", text))
}

# A step of this many seconds or more would leave little of a recording that is timed in minutes and seconds.
diary_step <- 300

says_hours <- function(data, layout, columns) {
  timed <- c(layout$day_start, layout$date, layout$tz)
  headed <- grepl("h:?mm", column_headings(data, columns))
  any(!is.null(timed), layout$step >= diary_step, headed, layout$format == "trips")
}

column_headings <- function(data, columns) tolower(paste(columns, attr(data, "units")[columns]))
