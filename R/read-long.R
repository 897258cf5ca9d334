#' Make sequences from a row for each step
#'
#' Takes long data, such as a wearable's row for each minute. A row lasts for the commonest interval
#' between the rows of a sequence. Times and days are then read as by [sequences_from_episodes()],
#' and a time without a row is a missing step. Rows for calendar months, quarters or years make such steps.
#'
#' Times that are not evenly spaced, such as visits, get an error unless you give a `step`. Each row
#' then fills the nearest step. To let a state last until the next row, give the times to
#' [sequences_from_episodes()] as `start`.
#'
#' @inheritParams sequences_from_episodes
#' @param time The name of the column of times: numbers, clock times, dates or date-times. Numbers
#'   count from the smallest in the data. With `NULL`, each row is a step, in the order of the rows.
#' @param ... Must be empty.
#' @param step The length of a step, in seconds or as a string such as `"10 min"`. By default it is
#'   the interval between rows. A longer step takes the state at its middle.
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
                                unit = NULL, date_order = NULL, date = NULL) {
  check_no_dots(...)
  named <- c(id = !missing(id), time = !missing(time), state = !missing(state))
  given <- mget(setdiff(form_arguments$long, names(named)[!named]))
  read_row_frame(check_data_frame(data), c(given, format = "long"))
}
