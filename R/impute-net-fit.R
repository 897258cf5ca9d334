# The net that an imputation fits for itself. Unlike paired_net() it is never stored, it is given all of a
# person's other sequences, and it aims at the likelihood of unseen steps, which peaks early. Its settings
# were chosen by the Brier score on travel days, accelerometer days, careers and life courses.

# A small source is soon overfitted: 6 passes for up to 2,500 episodes, and 10 from 12,000 on.
imputation_passes <- function(episodes) min(max(6 * (episodes / 2500)^(1 / 3), 6), 10)
# The dropout beyond the usual, and the updates that fine-tune the biases.
imputation_dropout <- 0.05
imputation_settling <- 100

# A refit must move as far as the bootstrap weights ask, and no further. With these settings, the variance
# between imputations of times and slopes matched their squared errors on travel days. It makes one pass
# through a small source, which it takes at least this many updates over, and half a pass through a source of
# many episodes.
refit_rate <- 0.002
refit_updates <- 30
refit_examples <- 4e4
# With fewer episodes than this, the rate rises as the standard errors do.
refit_episodes <- 1500

# A net for `x` without weights yet, and what is needed to fit and use it: the sequences `x` with its
# covariates, their `filled` form, their `owners`, and the contexts from their `own` covariates.
new_imputation_net <- function(x, covariates, owners, named = NULL) {
  x <- set_fields(x, covariates = covariates)
  filled <- rough_filling(x)
  # Sequences without weight are filled too, so the net must know their transitions.
  source <- set_fields(filled, weights = NULL)[episode_counts(x) > 0]
  coding <- learn_net_coding(covariates, owners, 1)
  model <- build_net(describe_source(source, coding, owners[episode_counts(x) > 0]), max(owners))
  # Its settings were chosen without the functions of the running totals.
  model$layout$totals <- 0L
  own <- covariate_contexts(model, covariates, length(x)) * context_scales(x, model, named)
  list(model = model, x = x, filled = filled, owners = owners, own = own)
}

# The net's sequences as the core learns from them.
imputation_observations <- function(net, weights = net$x$weights) {
  list(
    sequences = set_fields(net$filled, weights = weights), incomplete = net$x,
    contexts = filling_contexts(net$model, net$own, net$x, net$filled, net$owners),
    companions = net$model[["companions"]]
  )
}

# Goes on with a `share` of the whole fit. Shortcuts would change the imputations that a seed gives.
train_imputation_net <- function(net, share) {
  passes <- imputation_passes(length(net$filled$state))
  usual <- training_options(length(net$filled$state), passes, share)
  net$model <- train_net(
    net$model, imputation_observations(net), NULL, passes, share,
    rate = usual$rate / 2, dropout = usual$dropout + imputation_dropout,
    decay = min(1, 2 * share * usual$decay), settling = round(share * 1.5 * imputation_settling),
    shortcuts = FALSE
  )
  net
}

refit_imputation_net <- function(net, weights, seed) {
  episodes <- length(net$filled$state)
  options <- net$model$options
  examples <- min(episodes, max(refit_examples, episodes / 2))
  updates <- max(refit_updates, round(examples / (options$batches * batch_rows)))
  net$model <- train_net(
    net$model, imputation_observations(net, weights), NULL, 1,
    updates = updates, settling = min(updates %/% 2, imputation_settling %/% 2), decay = 0,
    rate = refit_rate * max(1, sqrt(refit_episodes / episodes)), dropout = options$dropout, seed = seed,
    shortcuts = FALSE
  )
  net
}

refill <- function(net, seed, particles, rows = which(has_gaps(net$x))) {
  fill_by_net(net$model, net$x, net$filled, net$owners, seed, particles, rows, own = net$own)
}

# `net` has had its first fit. `weights` gives bootstrap weights from a seed.
impute_by_refitted_net <- function(net, rows, seeds, weights, particles, keep) {
  net$filled <- refill(net, 1, rough_particles)$set
  net <- train_imputation_net(net, 1 - first_fit_share)
  particles <- particles %||% default_particles(net$model$episodes, net$x[rows], length(seeds))
  prepare <- function(current, seed) {
    net$model$companions <- net[["companions"]][[match(seed, seeds)]]
    seeds <- derive_seeds(3, seed)
    net$filled <- current
    net <- refit_imputation_net(net, weights(seeds[1]), seeds[2])
    function(rows, again) refill(net, again %||% seeds[3], particles, rows)
  }
  draw_in_turn(seeds, net$filled, rows, prepare, keep)
}
