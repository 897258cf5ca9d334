#' Make sequences from a table of episodes
#'
#' Takes a row for each episode, such as an app's export or a time-use diary. Times are any two of
#' a start, an end and a duration, with the rows in any order, or durations alone, in order. With
#' ends alone, an episode starts where the last one ended. If you name only `start`, it lasts until the next.
#'
#' @section Times:
#' * **Numbers** count steps from 0, so an episode from 0 to 3 lasts 3 steps. Spells that include
#'   their last step (1 to 3, 4 to 6) or that all count from 1 are recognised, with a message. So
#'   are calendar years, which count from the first.
#' * **Clock times** are strings such as `"8:05"`, `"08:05:30"`, `"8:05 PM"` and `"25:00"`, or `hms`
#'   or `difftime` values. An end before its start is on the next day, unless that would make an
#'   episode of over 18 hours that runs past the end of the day and is not a diary's last.
#' * **Date-times** are `POSIXct` values or text such as `"2024-01-31 08:05"`. Recordings are cut
#'   into a sequence for each id and day, with the covariates `person` and `date`. With steps of a
#'   day or more, as for dates, they stay whole. Text may end in a zone, such as `Z`, `+01:00`, `CET` or
#'   `Europe/Berlin`. Clock times with their dates in other columns are date-times too.
#' * **Months** are text such as `"2024-01"`, `"Jan 2024"` or `"2024Q1"`, or any dates with
#'   `step = "1 month"`, `"1 quarter"` or `"1 year"`. These steps follow the calendar.
#'
#' Each start and end is rounded to the nearest step, halves upwards, so a day keeps its length. An
#' episode that is left with no steps is dropped with a message.
#'
#' @section Length and gaps:
#' With `day_start`, and for date-times, every sequence is a day of 24 hours, and what runs past
#' its end is cut or, for date-times, goes to the next day. Otherwise a sequence ends with its last
#' episode, and clock times count from the start of the earliest. Steps that no row covers are
#' missing, with a message. Neighbouring rows in the same state become one episode.
#'
#' @section Trips:
#' With `after`, each row is a trip and `state` is its mode. The time until the next trip is in the state
#' `after`, and the time before the first in the state `before`. For the US survey, see [read_nhts()].
#'
#' @section Daylight-saving time:
#' Steps follow the wall clock, so every day has the same length. The hour that is skipped in spring
#' goes to the episode that was in progress. Of the hour that comes twice in autumn, the first is
#' kept. Text without an offset does not say which of the two it means, so with `tz` the order of
#' the rows decides. A message names the days.
#'
#' @param data A data frame. Other columns that are constant within each sequence are kept as
#'   covariates, and one called `weight` as the weights. A value may stand on the first row alone.
#' @param id The name of the column that tells sequences apart, or several names, or `NULL` for one
#'   sequence. Sequences keep their order if the rows are in order, and are sorted by id otherwise.
#' @param state The name of the column of states. If it or `id` is left out and there is no such column,
#'   one is looked for as in [read_sequences()].
#' @param start,end,duration Column names. By default, columns called so, or `start_time`, `begin`,
#'   `end_time`, `stop` and the like.
#' @param step The length of a step, in seconds or as a string such as `"10 min"`. It is a minute
#'   for clock times and date-times, and a day for dates.
#' @param day_start The clock time at which a day begins, a string such as `"04:00"`. For date-times
#'   it is midnight by default.
#' @param tz The time zone whose clock date-times follow, such as `"Europe/Berlin"` or `"+01:00"`. By default
#'   it is that of a `POSIXct` column, and text is taken as written.
#' @param ... Must be empty.
#' @param states A vector: the alphabet, as in [as_sequences()].
#' @param weights,covariates Column names, in place of those that would be found. `covariates` may also be a
#'   data frame with a row for each id, which is joined by the id's column if it has one.
#' @param overlaps `"error"`, or `"later"` to let the episode that starts later win while it lasts.
#'   Of two that start together, the shorter wins.
#' @param length A whole number of steps, to which every sequence is cut or padded.
#' @param origin The time at which sequences begin: a number such as 1 or a first year, a clock time or a
#'   date. `"first"` begins each at its own first row. Date-times with an origin are not cut into days.
#' @param inclusive `TRUE` if an end is an episode's last step, and `FALSE` if it is the next's
#'   first.
#' @param unit What numeric times and durations count if not steps, such as `"min"` or `"sec"`. A second
#'   string is that of the durations. Times may also be `"hhmm"` (`1435`), `"mm:ss"`, `"yyyymm"`,
#'   `"yyyymmdd"`, `"unix"` or `"unix_ms"` (since 1970), or `"excel"` (a spreadsheet's counts of days).
#' @param date The name of the column that holds the dates of clock times.
#' @param end_date The same for the ends, if they have dates of their own.
#' @param before,after For trips, the names of the columns of the states on either side.
#' @param date_order `"dmy"` or `"mdy"`, for dates such as `03/04/2024`.
#' @return A [set of sequences][sequences].
#' @examples
#' spells <- data.frame(id = 1, state = c("home", "car", "work"), duration = c(480, 30, 510))
#' sequences_from_episodes(spells)
#'
#' diary <- data.frame(
#'   id = "p1", state = c("sleep", "work", "leisure", "sleep"),
#'   start = c("4:00", "7:30", "5:00 PM", "23:00"), end = c("7:30", "17:00", "23:00", "4:00")
#' )
#' sequences_from_episodes(diary, step = "10 min", day_start = "04:00")
#' @export
sequences_from_episodes <- function(data, id = "id", state = "state", start = NULL, end = NULL,
                                    duration = NULL, step = NULL, day_start = NULL, tz = NULL, ...,
                                    states = NULL, weights = NULL, covariates = NULL,
                                    overlaps = c("error", "later"), length = NULL, origin = NULL,
                                    inclusive = NULL, unit = NULL, date_order = NULL, date = NULL,
                                    end_date = NULL, before = NULL, after = NULL) {
  check_no_dots(...)
  overlaps <- if (!missing(overlaps)) check_choice(overlaps)
  named <- c(id = !missing(id), state = !missing(state))
  given <- mget(setdiff(form_arguments$trips, names(named)[!named]))
  read_row_frame(
    check_data_frame(data), c(given, format = if (is.null(c(before, after))) "episodes" else "trips")
  )
}

read_row_frame <- function(data, given) {
  layout <- propose_layout(data, given)
  set <- convert_table(data, layout)
  tell_layout(layout, names(data))
  set
}
