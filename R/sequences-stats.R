#' Statistics of each sequence
#'
#' @param x A [set of sequences][sequences], or whatever [as_sequences()] takes. For the result of
#'   [impute_sequences()], the tables of the completed sets are stacked, with the columns `.imp` and `.id`.
#' @return A data frame with a row for each sequence: its `id`, `weight`, `cluster` and covariates
#'   where the set has them, and
#'   * `length`, in steps;
#'   * `episodes`, where a run of missing steps counts as one;
#'   * `entropy`: that of its shares of time, over the log of the alphabet's size. Missing steps are
#'     left out, and it is 0 for an alphabet of one state;
#'   * `episodes_<state>` and `time_<state>` for each state, and for `(missing)` if that occurs.
#'
#'   With [channels], `episodes` counts their combinations. Each channel has its own columns, such as
#'   `episodes_place`, `entropy_place` and `time_place_home`.
#' @examples
#' head(sequence_stats(accel_days))
#' @export
sequence_stats <- function(x) UseMethod("sequence_stats")

#' @export
sequence_stats.default <- function(x) {
  x <- as_sequences(x)
  stats_table(x, shown_states(list(x)))
}

stats_table <- function(x, states) {
  stats <- c(
    list(length = sequence_steps(x)),
    if (has_channels(x)) channel_stats(x, states) else state_stats(x, states)
  )
  names(stats) <- make.unique(names(stats))
  vctrs::new_data_frame(c(sequence_table(x, names(stats)), stats), n = length(x))
}

state_stats <- function(x, states) {
  totals <- state_totals(x, states)
  by_state <- function(name) {
    columns <- lapply(seq_along(states), function(state) totals[[name]][, state])
    stats::setNames(columns, sprintf("%s_%s", name, names(states)))
  }
  c(list(episodes = episode_counts(x), entropy = totals$entropy), by_state("episodes"), by_state("time"))
}

# A channel has columns for its gaps if one of the joint `states` has a gap in it.
channel_stats <- function(x, states) {
  gappy <- colSums(channel_codes(x)[states + 1L, , drop = FALSE] == 0L) > 0
  of_channel <- function(own, name, gappy) {
    states <- all_states(own)[c(seq_along(own$states), if (gappy) length(own$states) + 1)]
    stats <- state_stats(own, stats::setNames(states, paste(name, names(states), sep = "_", recycle0 = TRUE)))
    stats::setNames(stats, c(paste(names(stats)[1:2], name, sep = "_"), names(stats)[-(1:2)]))
  }
  sets <- channel_sets(x)
  c(list(episodes = episode_counts(x)), do.call(c, unname(Map(of_channel, sets, names(sets), gappy))))
}

all_states <- function(x) stats::setNames(c(seq_along(x$states), 0L), make.unique(c(x$states, "(missing)")))

# The codes of the states that tables and plots show, named by their labels. The missing state comes
# last, if one of the `sets` has it. They share an alphabet.
shown_states <- function(sets) {
  states <- sets[[1]]$states
  missing <- any(vapply(sets, function(x) any(x$state == 0L), NA))
  stats::setNames(c(seq_along(states), if (missing) 0L), make.unique(c(states, if (missing) "(missing)")))
}

# Matrices `episodes`, `time` and `longest`, with a column for each of `states`, and the `entropy`.
state_totals <- function(x, states) {
  size <- c(length(x), length(x$states) + 1)
  check_memory(36 * prod(size), "The totals by state", "Use a sample of the sequences.")
  totals <- from_rust(rs_totals(x))
  tables <- c("episodes", "time", "longest")
  totals[tables] <- lapply(totals[tables], function(cells) array(cells, size)[, states + 1L, drop = FALSE])
  totals
}

# At most `most` evenly spaced steps that cover the longest sequence in `sets`.
step_grid <- function(sets, most) {
  longest <- max(1L, unlist(lapply(sets, sequence_steps)))
  stride <- ceiling(longest / most)
  list(stride = stride, points = ceiling(longest / stride))
}

grid_steps <- function(grid) (seq_len(grid$points) - 1) * grid$stride

# State codes with a column for each sequence and a row for each point, and -1 after the end.
states_at <- function(x, grid) matrix(from_rust(rs_states_at(x, grid)), grid$points)

# The weighted share of the sequences in each of `states` (columns) at each point (rows). A row falls
# short of 1 by the sequences that have ended.
state_shares <- function(x, states, grid) {
  weights <- sequence_weights(x)
  sums <- matrix(from_rust(rs_occupancy(x, weights, grid)), grid$points)
  `colnames<-`(sums[, states + 1L, drop = FALSE] / sum(weights), names(states))
}

# The labels of the `n` states with the most time, in the alphabet's order.
main_states <- function(shares, n = 5) {
  time <- colSums(shares)
  names(time)[time > 0 & rank(-time, ties.method = "first") <= n]
}
