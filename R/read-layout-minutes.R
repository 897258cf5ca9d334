# Telling minutes and seconds from hours and minutes.

# Diaries write the hours after midnight as 25:00 and so on, and those from noon to noon end at 36:00.
latest_diary_time <- 36 * 3600

# "mm:ss" if the clock times in `columns` plainly are minutes and seconds, and otherwise NULL.
propose_clock_unit <- function(data, layout, columns) {
  text <- two_part_clocks(data, columns)
  if (is.null(text)) return(NULL)
  if (any(grepl("[.,]", text))) check_hours_kept(data, layout, columns[1])
  if (says_minutes(data, columns, text)) return("mm:ss")
  if (says_hours(data, layout, columns)) return(NULL)
  seconds <- parse_clock(text)
  check_hours(text, seconds, layout)
  if (could_be_stopwatch(seconds, if (!is.null(layout$end)) unique(data[[layout$end]]))) {
    tell_hours(text[which.max(seconds)])
  }
  NULL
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
  if (any(identical(unit, "mm:ss"), says_minutes(data, column, text))) return("mm:ss")
  seconds <- parse_distinct(as.character(data[[column]]), parse_clock)
  if (!is.null(layout$start)) return(if (reach_next_start(data, layout, seconds / 60)) "mm:ss")
  if (any(!is.null(layout$end), says_hours(data, layout, column))) return(NULL)
  check_hours(text, parse_clock(text), layout)
  totals <- rowsum(seconds, id_groups(data, layout$id))
  if (any(totals %% day_seconds != 0, na.rm = TRUE)) tell_hours(text[1])
  NULL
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
  is_clock_text <- function(values) !inherits(values, "difftime") && column_kind(values) == "clock"
  if (length(columns) == 0 || !all(vapply(data[columns], is_clock_text, NA))) return(NULL)
  text <- unique(unlist(lapply(data[columns], function(column) as.character(unique(column)))))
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

# Hours that go far past a day are believable only as whole hours, if they end with a day, or if the user
# counts them in minutes.
check_hours <- function(text, seconds, layout) {
  whole <- max(seconds) %% day_seconds == 0 || all(seconds %% 3600 == 0)
  if (any(max(seconds) <= latest_diary_time, whole, layout$step >= 60)) return(invisible())
  fail_readings(
    "Times such as {.val {text[which.max(seconds)]}} could be minutes and seconds, or hours and minutes.",
    list(list(unit = "mm:ss"), list(unit = "hh:mm"))
  )
}

tell_hours <- function(example) {
  tell(c(
    "Times such as {.val {example}} are taken for hours and minutes.",
    i = "If they are minutes and seconds, use {.code unit = \"mm:ss\"}."
  ))
}
