#' Make sequences from a row for each step
#'
#' Use this for long data, where each row is one step: a minute from a wearable, a sleep epoch or a month in a
#' panel. The step is the most common interval between rows. A time without a row is a missing step. Times can
#' be written in all the ways that [sequences_from_episodes()] reads, including calendar months, quarters and
#' years.
#'
#' If the times are not evenly spaced, as with clinic visits, you get an error. Then either:
#' * give a `step`, and each row fills the nearest step, or the calendar month, quarter or year that it is in;
#'   or
#' * use [sequences_from_episodes()] with the times as `start`, and each state lasts until the next row.
#'
#' @inheritParams sequences_from_episodes
#' @param time The name of the column of times: numbers, clock times, dates or date-times. Numbers count from
#'   the smallest in the data. A time can have several columns, largest part first: `c("year", "month")` or
#'   `c("hour", "minute")`. With `NULL`, each row is one step, in the order of the rows.
#' @param ... Must be empty.
#' @param step The length of a step, in seconds or as a string such as `"10 min"`. By default it is the
#'   interval between rows. If a step covers several rows, it gets the state at its middle. For that, times
#'   that are numbers need a `unit`, or a name such as `minutes`. Otherwise each number is one step.
#' @return A [set of sequences][sequences].
#' @examples
#' minutes <- data.frame(
#'   id = rep(c("p1", "p2"), each = 4), time = c("9:00", "9:01", "9:02", "9:03"),
#'   state = c("sit", "sit", "walk", "sit", "run", "run", "run", "walk")
#' )
#' sequences_from_long(minutes)
#' @export
sequences_from_long <- function(data, id = "id", time = "time", state = "state", ...,
                                step = NULL, day_start = NULL, tz = NULL, states = NULL,
                                weights = NULL, covariates = NULL, length = NULL, origin = NULL,
                                unit = NULL, date_order = NULL, date = NULL,
                                overlaps = c("error", "later", "last"), bad_rows = NULL) {
  check_no_dots(...)
  overlaps <- if (!missing(overlaps)) check_choice(overlaps)
  named <- c(id = !missing(id), time = !missing(time), state = !missing(state))
  given <- mget(setdiff(form_arguments$long, names(named)[!named]))
  read_frame(check_data_frame(data), c(given, format = "long"))
}
