#' Sequences as tables
#'
#' `as_episodes()` gives a row for each episode, and is as small as the set itself. `as.matrix()`
#' and `as.data.frame()` give a cell for each step, which for a million days of minutes is over
#' 10 GB.
#'
#' @param x A [set of sequences][sequences]. `as_episodes()` also takes whatever [as_sequences()]
#'   takes.
#' @param clock `TRUE` to add clock times. The set must have a `step` and a `day_start`.
#' @param covariates What to add of each sequence: `TRUE` for its weight, cluster and covariates, `FALSE` for
#'   nothing, or the names of some of them. One that has the name of another column gets a suffix.
#' @param row.names,optional,... Not used.
#' @return
#' * `as_episodes()`: a data frame of `id`, `state` (a factor of the whole alphabet, `NA` for
#'   missing steps), `start` (the steps elapsed, from 0) and `duration`. With `clock`, also `start_day` (1,
#'   and one more after each midnight), and `start_time` and `end_time` as text such as `"08:05"`. An episode
#'   ends when the next one starts. With [channels], each has a column in place of `state`.
#' * `as.matrix()`: a character matrix with a row for each sequence, and `NA` where a step is
#'   missing or the sequence has ended. Ids that are text become its row names.
#' * `as.data.frame()`: a wide data frame of `id`, then `weight`, `cluster` and the covariates where
#'   the set has them, then the steps as factors `t1`, `t2`, ...
#' @seealso [as_trips()] for a row for each trip, and [write_sequences()] for a file.
#' @examples
#' as_episodes(travel_days[1:2])
#' as_episodes(travel_days[2], clock = TRUE, covariates = TRUE)
#' as.matrix(travel_days[1:2])[, 400:405]
#' @export
as_episodes <- function(x, clock = FALSE, covariates = FALSE) {
  x <- as_sequences(x)
  if (check_flag(clock)) check_clock(x, "clock times")
  owner <- episode_owner(x)
  start <- episode_starts(x, owner)
  columns <- c(state_columns(x, state_factor), list(start = start, duration = x$duration))
  rows_with_covariates(x, owner, c(columns, if (clock) clock_columns(x, start, x$duration)), covariates)
}

# `show(codes, states)` for the episodes of `x`: the column `state`, or one for each channel. A channel gives
# way to the other columns of a table by taking a suffix.
state_columns <- function(x, show) {
  if (!has_channels(x)) return(list(state = show(x$state, x$states)))
  codes <- channel_codes(x)
  of_channel <- function(own, name) show(codes[, name][x$state + 1L], as.character(own$states))
  stats::setNames(Map(of_channel, x$channels, names(x$channels)), state_column_names(x$channels))
}

state_column_names <- function(channels) {
  if (is.null(channels)) return("state")
  utils::tail(make.unique(c("id", "start", "duration", "step", names(channels))), length(channels))
}

# The day and the clock times of spans of steps, or NA if `x` has no clock.
clock_columns <- function(x, start, duration) {
  # Formatting is slow, and few times are distinct.
  steps <- vctrs::vec_unique(c(start, start + duration))
  timed <- !is.null(x$step) && !is.null(x$day_start) && is.null(step_months(x$step))
  seconds <- if (timed) round(x$day_start + steps * x$step, 6) else rep(NA_real_, length(steps))
  text <- if (timed) format_step_times(seconds, x) else as.character(seconds)
  at <- vctrs::vec_match(start, steps)
  list(
    start_day = (as.integer(seconds %/% day_seconds) + 1L)[at],
    start_time = text[at], end_time = text[vctrs::vec_match(start + duration, steps)]
  )
}

# A data frame of the ids of the sequences `owner`, the `columns`, and the `covariates` asked for.
rows_with_covariates <- function(x, owner, columns, covariates) {
  sound <- is.character(covariates) || rlang::is_bool(covariates)
  check_that(sound, covariates, "{.code TRUE}, {.code FALSE} or names")
  if (is.character(covariates)) {
    own <- own_columns(x)
    known <- c(as.list(x$covariates), own[names(own) != "id"])
    known <- known[check_columns(covariates, known)]
  } else {
    known <- if (covariates) as.list(sequence_table(x, names(columns)))[-1]
  }
  columns <- c(list(id = x$id[owner]), columns, lapply(known, vctrs::vec_slice, owner))
  vctrs::new_data_frame(stats::setNames(columns, make.unique(names(columns))), n = length(owner))
}

#' @rdname as_episodes
#' @export
as.matrix.pairedmc_sequences <- function(x, ...) {
  codes <- code_matrix(validate_sequences(x))
  labels <- matrix(state_labels(codes, x$states), nrow(codes), ncol(codes))
  if (is.character(x$id)) rownames(labels) <- x$id
  labels
}

#' @rdname as_episodes
#' @export
as.data.frame.pairedmc_sequences <- function(x, row.names = NULL, # nolint: object_name_linter.
                                             optional = FALSE, ...) {
  codes <- code_matrix(validate_sequences(x))
  steps <- lapply(seq_len(ncol(codes)), function(t) state_factor(codes[, t], x$states))
  names(steps) <- sprintf("t%d", seq_along(steps))
  about <- sequence_table(x, reserved = names(steps))
  vctrs::new_data_frame(c(about, steps), n = length(x))
}

# What is known of each sequence. A covariate gives way to a `reserved` name by taking a suffix.
sequence_table <- function(x, reserved = character()) {
  columns <- c(field_columns(x, tabled_fields(x)), x$covariates)
  names(columns) <- utils::tail(make.unique(c(reserved, names(columns))), length(columns))
  vctrs::new_data_frame(columns, n = length(x))
}

state_factor <- function(codes, states) {
  structure(replace(codes, which(codes == 0L), NA), levels = states, class = "factor")
}

# State codes with a row for each sequence: 0 where a step is missing, NA after the end.
code_matrix <- function(x, width = max(0L, steps)) {
  steps <- sequence_steps(x)
  check_memory(
    24 * width * length(x), "A cell for each step", "Use {.fn as_episodes}, or fewer sequences."
  )
  # Each sequence is followed by one more run, which pads it to the width.
  real <- seq_along(x$state) + episode_owner(x) - 1L
  state <- duration <- rep(NA_integer_, length(real) + length(x))
  state[real] <- x$state
  duration[real] <- x$duration
  duration[is.na(state)] <- width - steps
  matrix(rep.int(state, duration), length(x), width, byrow = TRUE)
}
