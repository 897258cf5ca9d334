#' Make sequences from a table of episodes
#'
#' Use this when each row is an episode (a spell), as in a time-use diary, a job history or an app's export.
#' The table needs a column of states, and one of these:
#' * two of `start`, `end` and `duration`. The rows can be in any order.
#' * `duration` alone. The rows must be in order.
#' * `end` alone. Each episode starts where the one before it ended.
#' * `start` alone, if you name it. Each episode lasts until the next one starts.
#'
#' @section Times:
#' Times can be numbers, clock times, dates, date-times or months. Numbers count steps from 0, and each time
#' is rounded to the nearest step. Date-times give a sequence for each id and day. Steps that no row covers
#' are missing. `vignette("method")` has the rules for times, lengths, gaps and daylight-saving time.
#'
#' @section Trips:
#' If you give `after`, each row is a trip and `state` is its mode. The column `after` has the state from this
#' trip until the next. The column `before` has the state before the first trip. A person who did not travel
#' can have one row with no mode and no clock times. If modes and activities share codes, the modes get names
#' such as `"mode_1"`. A trip with only one time lasts one step. For the US National Household Travel Survey,
#' use [read_nhts()].
#'
#' @param data A data frame. Other columns become covariates if they have one value for each sequence. A
#'   column called `weight` becomes the survey weights. An id or a covariate can be on the first row of its
#'   sequence only.
#' @param id The name of the column of ids, or several names, or `NULL` if all rows are one sequence. Use
#'   `c("id", "day")` for one sequence for each person and day. If the rows are not in order, the sequences
#'   are sorted by id.
#' @param state The name of the column of states. If you leave out `state` or `id`, usual names are tried, as
#'   in [read_sequences()]. Several names give a set with [channels], whose `states` is a list by channel.
#' @param start,end,duration Column names. By default, usual names such as `start_time`, `begin` and `stop`
#'   are tried. A start or an end can have several columns, largest part first:
#'   `c("start_year", "start_month")`.
#' @param step The length of a step, in seconds or as a string such as `"10 min"`.
#' @param day_start The clock time at which a day begins, a string such as `"04:00"`. For date-times the
#'   default is midnight.
#' @param tz The time zone of the local clock, such as `"Europe/Berlin"` or `"+01:00"`. By default, a
#'   `POSIXct` column keeps its own zone, and text is used as it is written.
#' @param ... Must be empty.
#' @param states A vector of all the states, in order. See [as_sequences()].
#' @param weights,covariates Column names, if you want to choose them yourself. `covariates` can also be a
#'   data frame with a row for each id. If it has the column of ids, it is joined by that column. Use
#'   `weights = FALSE` if a column called `weight` is something else, such as body weight.
#' @param overlaps What to do if episodes overlap: `"error"`, or `"later"` to use the episode that starts
#'   later. If two start together, the shorter one is used first. `"last"` also settles rows with the same
#'   times, for the last of them in the table.
#' @param bad_rows `"drop"` leaves out the rows that lack an id or a time, or that end before they start, with
#'   a message. A last episode without an end is then left out too. By default, such a row is an error.
#' @param length A whole number of steps. Longer sequences are cut, and shorter ones get missing steps.
#' @param origin The time at which all sequences begin: a number (such as 1 or a year), a clock time or a
#'   date. With `"first"`, each sequence begins at its own first row. With an origin, date-times are not cut
#'   into days.
#' @param inclusive `TRUE` if the end is the episode's last step (1 to 3, then 4 to 6). `FALSE` if it is the
#'   first step of the next episode (0 to 3, then 3 to 6).
#' @param unit How the times are written. Give a second string if the durations differ.
#'   * `"sec"`, `"min"`, `"hour"` and the like: numbers in this unit. The default is steps.
#'   * `"hhmm"` or `"hh.mm"`: clock times such as `1435` or `14.35`.
#'   * `"mm:ss"` or `"hh:mm"`: the meaning of `"14:35"`.
#'   * `"yyyymm"` or `"yyyymmdd"`: dates such as `202401`.
#'   * `"unix"` or `"unix_ms"`: seconds or milliseconds since 1970.
#'   * `"excel"`: a spreadsheet's numbers for dates and times.
#' @param date The name of the column of dates, if the times are clock times.
#' @param end_date The name of the column of the ends' dates, if they have their own.
#' @param before,after For trips: the names of the columns with the states before and after each trip.
#' @param date_order `"dmy"` (day first) or `"mdy"` (month first), for dates such as `03/04/2024`.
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
                                    overlaps = c("error", "later", "last"), length = NULL, origin = NULL,
                                    inclusive = NULL, unit = NULL, date_order = NULL, date = NULL,
                                    end_date = NULL, before = NULL, after = NULL, bad_rows = NULL) {
  check_no_dots(...)
  overlaps <- if (!missing(overlaps)) check_choice(overlaps)
  named <- c(id = !missing(id), state = !missing(state))
  given <- mget(setdiff(form_arguments$trips, names(named)[!named]))
  given$format <- if (is.null(c(before, after))) "episodes" else "trips"
  read_frame(check_data_frame(data), given)
}
