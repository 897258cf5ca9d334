# A net that is fitted an episode at a time makes a person's sequences somewhat less alike than they are. So
# the gains of its links, the odds of beginning as the last sequence ended, and those of changing together
# with another member, are tuned on trial runs.

# For each trial run, the share of a full correction that is made. Later ones average out the runs' noise.
corrections <- c(1, 1, 1, 0.6, 0.4, 0.3)
# The full change in a gain for a difference of 1 in its intraclass correlation.
gain_step <- 1.5
# With a larger gain, each sequence could be more extreme than the one before.
gain_limits <- c(0.5, 1.6)
# The change in the pull for a difference of 1 in the log odds of a shared change, and its largest size.
pull_step <- 1
most_pull <- 2
# A rule that the source never breaks gets these log odds, which break it about once in 10^13 draws.
certain_log_odds <- 30
# The most sequences and episodes in a trial run. They give a correlation to 0.02 or so.
link_trial <- c(sequences = 6000, episodes = 2e5)

likeness <- function(x, owners, links) {
  summaries <- sequence_summaries(x, links$states)
  c(
    person_correlations(summaries, owners, sequence_weights(x)), continuing = continuing_share(x, owners),
    togetherness(x, owners)["shared_changes"]
  )
}

# The rows of each of the `owners` of the source `x` are in their turns.
calibrate_links <- function(model, x, owners) {
  wanted <- likeness(x, owners, model$links)
  trial <- trial_people(x, owners)
  log_odds <- function(share) stats::qlogis(min(max(share, 1e-4), 1 - 1e-4))
  for (round in seq_along(corrections)) {
    made <- draw_linked(model, trial_run(model, 0, round), trial$covariates, trial$owners)
    made <- as_drawn_set(made, model, weights = trial$weights)
    found <- likeness(made, trial$owners, model$links)
    misses <- replace(wanted$icc - found$icc, is.na(wanted$icc - found$icc), 0)
    gains <- model$links$gain + corrections[round] * gain_step * misses
    model$links$gain <- pmin(pmax(gains, gain_limits[1]), gain_limits[2])
    model$layout$carry <- model$layout$carry +
      corrections[round] * (log_odds(wanted$continuing) - log_odds(found$continuing))
    if (!sees_members(model)) next
    miss <- log_odds(wanted$shared_changes) - log_odds(found$shared_changes)
    pull <- model$layout$beside$pulls[1] + corrections[round] * pull_step * replace(miss, is.na(miss), 0)
    model$layout$beside$pulls[1] <- clamp(pull, c(-1, 1) * most_pull)
  }
  if (wanted$continuing %in% 0:1) model$layout$carry <- certain_log_odds * (2 * wanted$continuing - 1)
  model
}

# The people with several sequences, repeated or thinned to make a trial run.
trial_people <- function(x, owners) {
  rows <- Filter(function(rows) length(rows) > 1, unname(split(seq_along(owners), owners)))
  sequences <- min(link_trial[["sequences"]], link_trial[["episodes"]] / mean(episode_counts(x)))
  wanted <- sequences / mean(lengths(rows))
  rows <- rows[rep_len(shuffle(length(rows), 1), max(2, round(wanted)))]
  list(
    covariates = if (!is.null(x$covariates)) vctrs::vec_slice(x$covariates, unlist(rows)),
    owners = rep(seq_along(rows), lengths(rows)), weights = sequence_weights(x)[unlist(rows)]
  )
}
