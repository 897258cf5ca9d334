# The statistics of the sequences that a balanced set keeps.

# The numbers of the largest states whose totals are regressed on the covariates, whose timing is too, and
# whose totals are kept overall.
balanced_states <- c(regressed = 12, timed = 6, overall = 40)
# The shares of the states are kept in this many parts of the time, each of which is looked at in 4 points.
balanced_parts <- 24
# Their regressions are kept in this many.
regressed_parts <- 4

# How much a kind of statistic counts in the search. The error that is left in it goes by the inverse.
outcome_importance <- c(totals = 1, timing = 0.4, spreads = 1, shares = 0.5)

# The `states` of the source `x` that enough people have, from the largest, and the `grid` of its times.
learn_outcomes <- function(x, owners, least) {
  codes <- sort(unique(x$state))
  people <- tabulate(vctrs::vec_unique(data.frame(x$state + 1L, owners[episode_owner(x)]))[[1]])
  codes <- codes[people[codes + 1L] >= max(least, balanced_people)]
  time <- sum_by(x$duration * sequence_weights(x)[episode_owner(x)], x$state + 1L, length(people))
  list(
    states = utils::head(codes[order(-time[codes + 1L])], balanced_states[["overall"]]),
    grid = step_grid(list(x), 4 * balanced_parts)
  )
}

# For each sequence of `x`, its points in each of the `states` in each part of the time, part after part.
points_in_parts <- function(codes, states, parts) {
  parts <- min(parts, nrow(codes))
  part <- ((seq_len(nrow(codes)) - 1L) * parts) %/% nrow(codes)
  column <- match(codes, states) + length(states) * part
  cells <- (column - 1L) * ncol(codes) + rep(seq_len(ncol(codes)), each = nrow(codes))
  matrix(tabulate(cells, ncol(codes) * length(states) * parts), ncol(codes))
}

# The regressions of the sequences `x` on their covariates, as the `design` codes them. Only the totals go by
# its interactions, and the spreads and shares are kept only in the mean.
sequence_regressions <- function(outcomes, x, design) {
  coded <- code_covariates(design, x$covariates)
  plain <- joined_design(coded, NULL, length(x))
  totals <- state_totals(x, outcomes$states)
  first <- function(count) seq_len(min(balanced_states[[count]], length(outcomes$states)))
  time <- totals$time + 0
  count <- totals$episodes + 0
  whole <- cbind(episode_counts(x), sequence_steps(x))
  main <- first("regressed")
  codes <- states_at(x, outcomes$grid)
  pairs <- which(outer(first("timed"), first("timed"), "<"), arr.ind = TRUE)
  regression <- function(kind, name, ..., crossed = TRUE, on = plain) {
    new_regression(kind, on, cbind(...), outcome_importance[[name]], crossed)
  }
  list(
    regression(
      "Times and counts, by covariate", "totals", time[, main, drop = FALSE], count[, main], whole,
      on = joined_design(coded, design$pairs, length(x))
    ),
    regression(
      "Timing, by covariate", "timing", count[, main, drop = FALSE] > 0,
      points_in_parts(codes, outcomes$states[first("timed")], regressed_parts)
    ),
    regression(
      "Means and spreads", "spreads", time, count, count > 0, sqrt(time), time^2, count^2, sqrt(whole),
      whole^2, time[, pairs[, 1], drop = FALSE] * time[, pairs[, 2]], totals$entropy, crossed = FALSE
    ),
    regression(
      "Shares over time", "shares", points_in_parts(codes, outcomes$states[main], balanced_parts),
      crossed = FALSE
    )
  )
}

# The moments that give the correlations between the sequences of one of the `owners`.
likeness_regressions <- function(outcomes, x, owners) {
  states <- utils::head(outcomes$states, balanced_states[["timed"]])
  own <- cbind(state_totals(x, states)$time + 0, episode_counts(x))
  owners <- person_numbers(owners)
  count <- tabulate(owners)[owners] - 1
  others <- (rowsum(own, owners)[owners, , drop = FALSE] - own) / pmax(count, 1)
  moments <- unname(cbind(own * others, own * (count > 0)))
  list(new_regression("Likeness of a person's sequences", mean_design(length(x)), moments))
}

# The sets whose statistics are kept: each channel of `x`, and their combinations.
balanced_views <- function(x) c(channel_parts(x), if (has_channels(x)) list(x))

# The regressions of one of those. Combinations are kept only in their means and spreads.
view_regressions <- function(x, outcomes, design, owners) {
  own <- sequence_regressions(outcomes, x, design)
  if (has_channels(x)) return(Filter(function(regression) !regression$crossed, own)[1])
  c(own, if (!is.null(owners)) likeness_regressions(outcomes, x, owners))
}
