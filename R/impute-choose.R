# Choosing the engine of an imputation: observed stretches are hidden, and each candidate tries to fill them.

# The most sequences that get trial gaps, and their largest share, which leaves most to learn from.
trial_sequences <- 600
trial_share <- 1 / 3
# The most episodes, over all draws, in the sequences with trial gaps. That sets the draws, within these
# limits.
trial_episodes <- 4e4
trial_draws <- c(3, 12)
# The steps of a sequence's trial gaps that are scored. Neighbouring steps are alike, so more add little.
trial_points <- 24

# The spans of a day in the chains that are tried. Monthly careers then get a rate for each month or half
# year.
chain_spans <- c(100, 12)

# The standard errors by which a chain must beat the net. Only the net keeps what a step-by-step score misses:
# the durations, and the links to the rest of the sequence and to any covariates. But where there are few
# episodes and no covariates, it is the net that must be better.
net_advantage <- function(net) {
  if (net$model$layout$context > 0) 2 else if (length(net$filled$state) < 1000) -1 else 1
}

# The `engine`, with its `options` or its `net`, the `covariates` that it uses and those `left_out`, and any
# trial `scores`.
choose_engine <- function(x, gaps, owners, setting) {
  if (setting$engine == "paired") {
    options <- quiet(paired_mc(x, window = setting$window, buffer = "hold"))$options
    return(list(engine = "paired", options = options))
  }
  if (setting$engine == "net") return(net_candidate(x, check_learnable(x), owners, setting))
  chains <- unique(lapply(chain_spans, step_chain, x = x))
  candidates <- lapply(chains, function(options) list(engine = "chain", options = options))
  hidden <- trial_gaps(x, gaps)
  masked <- replace_spans(x, hidden)
  if (nrow(hidden) == 0 || !is_learnable(masked)) return(candidates[[length(candidates)]])
  if (setting$engine == "auto") candidates <- c(list(net_candidate(x, masked, owners, setting)), candidates)
  if (length(candidates) == 1) return(candidates[[1]])
  errors <- trial_errors(candidates, x, masked, hidden, setting$clusters)
  choice <- candidates[[best_candidate(candidates, errors)]]
  if (choice$engine == "net") {
    choice$net[c("x", "filled")] <- lapply(choice$net[c("x", "filled")], replace_spans, hidden, x)
  }
  c(choice, list(scores = stats::setNames(colMeans(errors), vapply(candidates, engine_name, ""))))
}

# A net comes first among the `candidates`, if there is one.
best_candidate <- function(candidates, errors) {
  if (candidates[[1]]$engine != "net") return(which.min(colMeans(errors)))
  chain <- 1 + which.min(colMeans(errors)[-1])
  excess <- errors[, 1] - errors[, chain]
  margin <- net_advantage(candidates[[1]]$net) * stats::sd(excess) / sqrt(length(excess))
  if (isTRUE(mean(excess) <= margin)) 1 else chain
}

# A net for `x` that has had its first fit, on the `masked` form of that.
net_candidate <- function(x, masked, owners, setting) {
  chosen <- imputation_covariates(x, setting, owners)
  net <- new_imputation_net(x, chosen$covariates, owners, chosen$named)
  net$x <- with_episodes(net$x, masked)
  if (!is.null(setting[["beside"]])) {
    net$model$layout$beside <- setting$beside$layout
    net$x <- with_channel_slots(net$x, rep(TRUE, length(setting$beside$layout$channels)))
    net$companions <- setting$beside$companions
    net$model$companions <- net$companions[[1]]
  }
  net$filled <- rough_filling(net$x)
  net <- train_imputation_net(net, first_fit_share)
  list(
    engine = "net", net = net, covariates = names(chosen$covariates), left_out = chosen$left_out,
    person = setting$person, channels = if (!is.null(setting[["beside"]])) "the other channels"
  )
}

# Spans to hide. Some sequences each get the `gaps` of another, so that the trial is as hard as the task.
trial_gaps <- function(x, gaps) {
  patterns <- vctrs::vec_group_loc(gaps$sequence)$loc
  targets <- utils::head(shuffle(length(x), 2), min(trial_sequences, floor(trial_share * length(x))))
  taken <- patterns[rep_len(shuffle(length(patterns), 3), length(targets))]
  spans <- gaps[unlist(taken), c("from", "to")]
  spans$sequence <- rep(targets, lengths(taken))
  # What is left once all else is hidden is what was observed in those spans.
  blank <- replace_spans(x, data.frame(sequence = seq_along(x), from = 0, to = Inf))
  observed <- replace_spans(blank, spans, x)
  seen <- which(observed$state > 0L)
  from <- episode_starts(observed)[seen]
  data.frame(sequence = episode_owner(observed)[seen], from, to = from + observed$duration[seen])
}

# A matrix with a row for each sequence with `hidden` steps and a column for each candidate, whose means are
# the Brier scores of a hidden step.
trial_errors <- function(candidates, x, masked, hidden, clusters) {
  rows <- unique(hidden$sequence)
  ends <- cumsum(as.double(hidden$to - hidden$from))
  sizes <- sum_by(hidden$to - hidden$from, match(hidden$sequence, rows), length(rows))
  shares <- (seq_len(trial_points) - 0.5) / trial_points
  along <- floor(rep(cumsum(sizes), each = trial_points) - outer(shares, sizes))
  span <- findInterval(along, ends) + 1
  positions <- sequence_origins(x)[hidden$sequence[span]] + hidden$to[span] - (ends[span] - along)
  truth <- states_at_positions(x, positions)
  draws <- min(max(trial_episodes %/% sum(episode_counts(x)[rows]), trial_draws[1]), trial_draws[2])
  errors <- function(candidate) {
    sets <- if (candidate$engine == "net") {
      lapply(seq_len(draws), function(seed) refill(candidate$net, seed, rough_particles, rows)$set)
    } else {
      chain <- imputation_chain(masked, candidate$options, clusters)
      fill_rows_by_chain(masked, chain, rows, draws, seed = 1)$sets
    }
    states <- vapply(sets, states_at_positions, truth, positions)
    colMeans(matrix(fair_brier(states, truth), trial_points)) * sizes / mean(sizes)
  }
  matrix(vapply(candidates, errors, sizes), length(rows))
}

# For each row of drawn `states`, the Brier score that endless draws would have, without bias.
fair_brier <- function(states, truth) {
  pairs <- utils::combn(ncol(states), 2)
  agreeing <- states[, pairs[1, ], drop = FALSE] == states[, pairs[2, ], drop = FALSE]
  1 - 2 * rowMeans(states == truth) + rowMeans(agreeing)
}

engine_name <- function(choice) {
  switch(choice$engine,
    net = "paired net",
    paired = paste("paired Markov chain with a window of", count_of(choice$options$window, "step")),
    chain = paste("Markov chain with rates for every", sub("^1 ", "", count_of(choice$options$width, "step")))
  )
}

describe_choice <- function(choice) {
  lines <- method_lines(choice)
  stats::setNames(gsub("([{}])", "\\1\\1", lines), c("", rep("i", length(lines) - 1)))
}
