#' Make the steps longer
#'
#' Cuts each sequence into blocks of equal length, from its first step, and makes one step of each block. The
#' ids, weights, covariates, alphabet and start of the day stay, and `step` grows to match.
#'
#' @section The state of a block:
#' * By default it is the state with the most time in the block. In a tie, the state that occurs first wins.
#' * Missing steps do not compete. The block is missing if more than half of it is missing (see
#'   `max_missing`), and otherwise takes one of its observed states.
#' * A sequence's last block may be shorter than the others. It is judged by the steps that it has, so 1,436
#'   minutes give 48 half-hours.
#'
#' The default loses episodes that are shorter than about half a block, such as short trips, and so it
#' understates the time in their states. `rule = "first"` samples the state at fixed times. On average that
#' keeps each state's time, unless episodes tend to start at just those times.
#'
#' @inheritParams as_stslist
#' @param by The length of a new step: a whole number of the present steps, or a time such as `"30 min"` or
#'   `"1 year"`, as a string or a `difftime`. A time must be a multiple of `x$step`.
#' @param rule `"most"` for the state with the most time, or `"first"` or `"last"` for the first or the last
#'   state that is observed in the block.
#' @param max_missing A number from 0 to 1: the largest share of a block that may be missing. With 0, any
#'   missing step makes the block missing. With 1, one observed step is enough.
#' @return A [set of sequences][sequences]. If the steps have names, a block has that of its first step.
#' @examples
#' coarsen_steps(travel_days, "30 min")
#' coarsen_steps(travel_days, 10, rule = "first")
#' @export
coarsen_steps <- function(x, by, rule = c("most", "first", "last"), max_missing = 0.5) {
  if (missing(by)) fail("{.arg by} is needed: a number of steps, or a time such as {.val 30 min}.")
  rule <- check_choice(rule)
  sound <- is_number(max_missing) && max_missing >= 0 && max_missing <= 1
  check_that(sound, max_missing, "a number from 0 to 1")
  change_sets(x, change_channels, coarsen_set, by, rule, max_missing)
}

coarsen_set <- function(x, by, rule, max_missing) {
  size <- check_block_size(by, x)
  if (size == 1) return(x)
  coarse <- with_episodes(x, with_watch("Coarsening", rs_coarsen, x, size, rule, as.double(max_missing)))
  step <- if (!is.numeric(by)) check_step(by) else if (!is.null(x$step)) x$step * size
  names <- x$step_names[seq_along(x$step_names) %% size == 1]
  set_fields(coarse, step = step, step_names = names, traminer = timeless_settings(x))
}

check_block_size <- function(by, x) {
  if (is.numeric(by)) return(check_whole(by, 1, max_steps))
  seconds <- check_step(by, "by", "a number of steps")
  if (is.null(x$step)) {
    fail(c(
      "{.arg by} is a time, but the length of the set's steps is not known.",
      i = "Give a number of steps, or set the length first, as in {.code x$step <- \"1 min\"}."
    ), "data")
  }
  size <- whole_ratio(seconds, x$step)
  if (is.na(size) || size < 1 || is.null(step_months(seconds)) != is.null(step_months(x$step))) {
    fail(c(
      "{.arg by} must be a whole number of steps of {format_span(x$step)}, not {format_span(seconds)}.",
      i = if (!is.null(step_months(seconds))) "Calendar months differ in length. Try {.val 30 days}."
    ), "data")
  }
  check_whole(size, 1, max_steps, "by")
}
