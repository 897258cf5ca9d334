# A channel's net changes state between the others' changes somewhat too often, the more so beside synthetic
# channels. So its odds of changing just as they do are tuned on trial runs.

# The most sequences and episodes in a trial run, and the share of a full correction that each run makes.
pull_trial <- c(sequences = 2000, episodes = 3e4)
pull_corrections <- c(1, 1, 0.5)
# The change in the pull for a factor of e in the changes that a channel makes alone.
channel_pull_step <- 2.7

# A number for each change of state, which is the same for one sequence and time in any set.
change_keys <- function(x) (episode_owner(x) * (max_steps + 1) + episode_starts(x))[episode_starts(x) > 0]

# The changes of `x` at which none of the `others` changes, for a step.
lone_changes <- function(x, others, weights) {
  alone <- !change_keys(x) %in% unlist(lapply(others, change_keys))
  sum(weights[episode_owner(x)[episode_starts(x) > 0]] * alone) / sum(weights * sequence_steps(x))
}

# The `net` of a `source`, tuned beside what the `earlier` nets draw.
tune_pull <- function(net, earlier, source) {
  if (!is.null(source[["incomplete"]])) return(net)
  x <- source$x
  real <- lapply(net$companions, `[`, source$rows)
  wanted <- lone_changes(x, real, sequence_weights(x))
  size <- max(1, min(pull_trial / c(1, mean(episode_counts(x)))))
  x <- x[rep_len(shuffle(length(x), 1), size)]
  sets <- list()
  draw <- function(net, seed) {
    covariates <- x$covariates
    covariates[[beside_column]] <- if (length(sets) > 0) matrix(seq_along(x), length(x), length(sets))
    net$companions <- sets
    first <- summary_contexts(new_running_summaries(net[["links"]], length(x)), seq_along(x), net[["links"]])
    drawn <- net_trial(net, net_contexts(net, covariates, length(x), first), covariates, seed)
    across_blanks(drawn, net[["blank"]])
  }
  for (other in earlier) sets <- c(sets, list(draw(other, 100 + length(sets))))
  for (round in seq_along(pull_corrections)) {
    miss <- log(lone_changes(draw(net, round), sets, sequence_weights(x)) / wanted)
    pull <- net$layout$beside$pulls[2] + pull_corrections[round] * channel_pull_step * replace(
      miss, !is.finite(miss), 0
    )
    net$layout$beside$pulls[2] <- clamp(pull, c(-1, 1) * most_pull)
  }
  net
}
