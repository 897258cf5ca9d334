#' A week as one sequence, or as seven
#'
#' `split_days()` cuts long sequences into days. `join_days()` lays each person's days end to end. Splitting
#' whole days that were joined gives back their steps and covariates.
#'
#' @section Splitting:
#' Each day gets its sequence's weight and covariates, and an id such as `"p07_3"`. Two covariates are added:
#' `person`, the id of the long sequence, and `day`, which counts from 1. A covariate that is already called
#' `person` stays as it is. A last day that is incomplete is a shorter sequence.
#'
#' @section Joining:
#' The ids are the people. A day that is short, and is not the person's last, is filled up with missing steps,
#' so that the next day starts at the right time. If the length of a step is unknown, or is a day or more, the
#' sequences are just joined, and `day` only puts them in order.
#'
#' A covariate that changes from day to day, such as `weekday`, becomes a column for each day: `weekday_day1`,
#' `weekday_day2` and so on. `split_days()` makes one column of them again, and `x[, j]` renumbers them if
#' it cuts off days. A new day that straddles two old ones takes the values of the one that it shares more
#' time with. In a tie, as from noon to noon, it takes those of the earlier.
#'
#' A person's weight is the mean of the days' weights. The days' own ids are not kept, and `cluster` is kept
#' only if no person's days differ in it.
#'
#' @inheritParams as_stslist
#' @param at The clock time at which a day begins, a string such as `"04:00"`. By default, that of the first
#'   step. If the sequences begin at another time, their first day begins with missing steps.
#' @param person A string: the covariate that says whose day each sequence is.
#' @param day A string: a covariate of dates or whole numbers that says which day it is. The days are put in
#'   that order, and a day that is absent between two others is filled with missing steps. By default, a
#'   person's days follow each other in the order of the set.
#' @return A [set of sequences][sequences].
#' @examples
#' days <- travel_days[1:14]
#' days$covariates$who <- rep(c("ann", "bob"), each = 7)
#' weeks <- join_days(days, "who")
#' weeks
#' split_days(weeks)
#'
#' # From midnight to midnight
#' split_days(weeks, at = "00:00")
#' @order 1
#' @export
split_days <- function(x, at = NULL) change_sets(x, split_set, at)

split_set <- function(x, at) {
  size <- steps_per_day(x, "{.fn split_days}")
  lead <- 0L
  if (!is.null(at)) {
    at <- check_day_start(at, "at")
    check_clock(x, "{.arg at}")
    lead <- -steps_until(x, format_clock(at)) %% size
    x <- set_fields(x, day_start = at)
  }
  days <- pmax(1L, (sequence_steps(x) + lead + size - 1L) %/% size)
  owner <- rep.int(seq_along(x), days)
  day <- sequence(days)
  fields <- fields_at(x, owner)
  # A count of events in the whole sequence goes to its first day, so that the totals stay.
  for (name in names(fields_with("counts"))) {
    if (!is.null(fields[[name]])) fields[[name]] <- fields[[name]] * (day == 1L)
  }
  fields$covariates <- day_covariates(x, owner, day, days_later(-lead, size))
  id <- distinct_ids(paste(as_labels(x$id)[owner], day, sep = "_"))
  split <- set_fields(x, !!!cut_days(x, days, size, lead), id = id, !!!fields)
  names <- utils::head(x$step_names, size)
  daily <- lead == 0 && identical(rep_len(as.character(names), length(x$step_names)), x$step_names)
  set_fields(split, step_names = if (daily) names, traminer = timeless_settings(x))
}

# The episodes of `x`, after `lead` missing steps, cut into `days` of `size` steps.
cut_days <- function(x, days, size, lead) {
  if (lead > 0) x <- with_episodes(x, lay_end_to_end(x, seq_along(x), rep(lead, length(x))))
  owner <- episode_owner(x)
  start <- episode_starts(x, owner)
  first <- start %/% size
  parts <- (start + x$duration - 1L) %/% size - first + 1L
  check_episode_count(sum(as.double(parts)), "Split fewer sequences at a time.")
  check_memory(48 * sum(as.double(parts)), "The days", "Split fewer sequences at a time.")
  episode <- rep.int(seq_along(parts), parts)
  day <- sequence(parts, first)
  start <- start[episode]
  list(
    state = x$state[episode],
    duration = pmin(start + x$duration[episode], (day + 1L) * size) - pmax(start, day * size),
    offset = c(0L, cumsum(tabulate((cumsum(days) - days)[owner[episode]] + day + 1L, sum(days))))
  )
}
