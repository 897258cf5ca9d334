# Reading and replacing the episodes of a set, for the models, imputation and the checks of risk. A position
# counts the steps from 0, with the sequences laid end to end.

# A hash of 53 bits for each sequence, which is the same for equal sequences with one alphabet. Use it where
# the sequences themselves must not be kept, or are too many to compare. Two different ones share a hash about
# once in 10^16 pairs, so `==` and unique() go by the exact sequence_keys().
sequence_fingerprints <- function(x) from_rust(rs_fingerprints(x))

first_states <- function(x) ifelse(episode_counts(x) > 0, x$state[x$offset[seq_along(x)] + 1L], NA_integer_)

last_states <- function(x) ifelse(episode_counts(x) > 0, c(0L, x$state)[x$offset[-1] + 1L], NA_integer_)

# The position of each sequence's first step.
sequence_origins <- function(x) c(0, cumsum(as.double(x$duration)))[x$offset[seq_along(x)] + 1L]

states_at_positions <- function(x, positions) {
  x$state[findInterval(positions, c(0, cumsum(as.double(x$duration))))]
}

# The steps that defaults are a share of: those of a day where sequences run over several, and else those
# of the longest sequence. A day that is somewhat over 24 hours long, as when clocks go back, is one day.
cycle_steps <- function(x) {
  longest <- max(0L, sequence_steps(x))
  day <- day_seconds / (x$step %||% Inf)
  if (day > 1 && longest > 1.5 * day) day else longest
}

# Joins sets that share an alphabet, with nothing but their episodes.
stack_episodes <- function(sets) {
  field <- function(get) unlist(lapply(sets, get), use.names = FALSE)
  episodes <- list(
    state = field(function(x) x$state), duration = field(function(x) x$duration),
    offset = c(0L, cumsum(field(episode_counts)))
  )
  new_sequences(episodes, sets[[1]]$states)
}

# `x` with other `episodes`: a list of `state`, `duration` and `offset`.
with_episodes <- function(x, episodes) {
  set_fields(x, state = episodes$state, duration = episodes$duration, offset = episodes$offset)
}

# `x` with the `episodes` of as many sequences in place of its `rows`.
replace_rows <- function(x, rows, episodes) {
  counts <- replace(episode_counts(x), rows, diff(episodes$offset))
  firsts <- replace(x$offset[seq_along(x)], rows, length(x$state) + episodes$offset[seq_along(rows)])
  taken <- sequence(counts, firsts + 1L)
  with_episodes(x, list(
    state = c(x$state, episodes$state)[taken], duration = c(x$duration, episodes$duration)[taken],
    offset = c(0L, cumsum(counts))
  ))
}

# A set of no sequences with the clock of `x`, and the fields in `...`.
empty_set <- function(x, ..., states = x$states, channels = if (missing(states)) x[["channels"]]) {
  none <- list(state = integer(), duration = integer(), offset = 0L)
  new_sequences(none, states, step = x$step, day_start = x$day_start, channels = channels, ...)
}
