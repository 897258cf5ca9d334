# The layout of a net: what it knows of its source apart from its weights. layout.rs in the core says what
# each field means.

# States beyond the largest of this number share one place in the history, whose size would else follow
# theirs.
followed_states <- 24L

# Up to here every duration has a score of its own. That covers a day of minutes.
exact_durations <- 2048L

net_layout <- function(x, lengths, hidden, context) {
  codes <- length(x$states) + 1L
  owner <- episode_owner(x)
  weights <- sequence_weights(x)[owner] / max(sequence_weights(x))
  starts <- episode_starts(x, owner)
  time <- sum_by(weights * x$duration, x$state + 1L, codes)
  episodes <- sum_by(weights, x$state + 1L, codes)
  observed <- max(sequence_steps(x))
  longest <- max(observed, lengths$to)
  cycle <- cycle_steps(x)
  if (cycle == observed || abs(cycle - round(cycle)) > 1e-6) cycle <- longest
  list(
    groups = state_groups(time / sum(time) + episodes / sum(episodes)),
    successors = successors(x, starts == 0), base = which.max(time) - 1L,
    longest = longest, cycle = as.integer(round(cycle)), grids = round_grids(starts[starts > 0], x),
    exact = min(longest, exact_durations),
    # Knots stand a factor of about 1.5 apart in duration, and an hour apart in a day.
    duration_knots = as.integer(max(2, ceiling(2.7 * log(longest)))),
    time_knots = as.integer(min(24, round(cycle)) + 1),
    hidden = hidden, context = context, carry = 0
  )
}

# A group, from 0, for each state of these `sizes`. States that never occur join the last.
state_groups <- function(sizes) {
  rank <- rank(-sizes, ties.method = "first")
  as.integer(pmin(rank, sum(sizes > 0), followed_states + 1L) - 1L)
}

# The codes that come after each code, and then those that come `first`.
successors <- function(x, first) {
  codes <- length(x$states) + 1L
  before <- replace(c(0L, x$state[-length(x$state)]), first, codes)
  pairs <- sort(unique(before * codes + x$state))
  unname(split(pairs %% codes, factor(pairs %/% codes, 0:codes)))
}
