#' Sequences as tables
#'
#' `as_episodes()` gives a row for each episode, and is as small as the set itself. `as.matrix()`
#' and `as.data.frame()` give a cell for each step, which for a million days of minutes is over
#' 10 GB.
#'
#' @param x A [set of sequences][sequences]. `as_episodes()` also takes whatever [as_sequences()]
#'   takes.
#' @param row.names,optional,... Not used.
#' @return
#' * `as_episodes()`: a data frame of `id`, `state` (a factor of the whole alphabet, `NA` for
#'   missing steps), `start` (the steps elapsed, from 0) and `duration`.
#' * `as.matrix()`: a character matrix with a row for each sequence, and `NA` where a step is
#'   missing or the sequence has ended. Ids that are text become its row names.
#' * `as.data.frame()`: a wide data frame of `id`, then `weight`, `cluster` and the covariates where
#'   the set has them, then the steps as factors `t1`, `t2`, ...
#' @examples
#' as_episodes(travel_days[1:2])
#' as.matrix(travel_days[1:2])[, 400:405]
#' @export
as_episodes <- function(x) {
  x <- as_sequences(x)
  owner <- episode_owner(x)
  data.frame(
    id = x$id[owner],
    state = state_factor(x$state, x$states),
    start = episode_starts(x, owner),
    duration = x$duration
  )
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
  own <- list(id = x$id, weight = x$weights, cluster = if (nlevels(x$cluster) > 1) x$cluster)
  columns <- c(Filter(Negate(is.null), own), x$covariates)
  names(columns) <- utils::tail(make.unique(c(reserved, names(columns))), length(columns))
  vctrs::new_data_frame(columns, n = length(x))
}

state_factor <- function(codes, states) {
  structure(replace(codes, which(codes == 0L), NA), levels = states, class = "factor")
}

# State codes with a row for each sequence: 0 where a step is missing, NA after the end.
code_matrix <- function(x) {
  steps <- sequence_steps(x)
  width <- max(0L, steps)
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
