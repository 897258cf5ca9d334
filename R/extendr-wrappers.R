# Generated from src/rust/src by tools/document.R. Do not edit.

# For each of the `people`, the candidate that is chosen, from 0.
rs_balance <- function(terms, pool, seed, watch) .Call(wrap__rs_balance, terms, pool, seed, watch)

# Each row's cross-validated score, and each feature's gain.
rs_classify <- function(features, classes, weights, folds, seed, watch) {
  .Call(wrap__rs_classify, features, classes, weights, folds, seed, watch)
}

# The distances within `x` if `y` is NULL, and else from `x` to `y`.
rs_distances <- function(x, y, metric, watch) .Call(wrap__rs_distances, x, y, metric, watch)

# For each sequence of `x`, the position of and the distance to its nearest in `reference`.
rs_nearest <- function(x, reference, metric, shortlist, watch) {
  .Call(wrap__rs_nearest, x, reference, metric, shortlist, watch)
}

# For each sequence of `x`, the Hamming distance to the closest in `reference`.
rs_closest <- function(x, reference, watch) .Call(wrap__rs_closest, x, reference, watch)

# The weighted transitions from step to step, as the cells of a matrix from rows to columns.
rs_transition_counts <- function(x, weights) .Call(wrap__rs_transition_counts, x, weights)

# Three indices for each column of `cuts`.
rs_score_cuts <- function(dist, cuts, watch) .Call(wrap__rs_score_cuts, dist, cuts, watch)

# Each sequence's weighted sum of distances within its cluster.
rs_spread <- function(dist, cluster, weights, watch) .Call(wrap__rs_spread, dist, cluster, weights, watch)

# Uniform numbers that depend on `seed` alone.
rs_uniform <- function(n, seed) .Call(wrap__rs_uniform, n, seed)

# The name of the vector instructions in use.
rs_instruction_set <- function() .Call(wrap__rs_instruction_set)

# Grows the trees of each cluster, and those of the covariates.
rs_fit_forest <- function(model, watch) .Call(wrap__rs_fit_forest, model, watch)

# Simulates from a paired forest, for the rows of `people` unless that is NULL.
rs_simulate_forest <- function(model, run, people, watch) {
  .Call(wrap__rs_simulate_forest, model, run, people, watch)
}

# Completes `x`. The run has a draw, and `people` a row, for each imputation of each sequence.
rs_impute <- function(x, model, run, plan, people, watch) {
  .Call(wrap__rs_impute, x, model, run, plan, people, watch)
}

# Simulates from a time-varying Markov chain.
rs_simulate_tvmc <- function(model, run, watch) .Call(wrap__rs_simulate_tvmc, model, run, watch)

# Simulates from a paired Markov chain.
rs_simulate_paired <- function(model, run, watch) .Call(wrap__rs_simulate_paired, model, run, watch)

# For each cluster, the keys and the durations to fit logspline densities to.
rs_logspline_samples <- function(model, watch) .Call(wrap__rs_logspline_samples, model, watch)

# Fits a net, from its weights if it has any, and scores `holdout` along the way unless that is NULL.
rs_fit_net <- function(model, source, holdout, watch) .Call(wrap__rs_fit_net, model, source, holdout, watch)

# Fails unless a net is well formed, and has this many states.
rs_check_net <- function(model, n_states) .Call(wrap__rs_check_net, model, n_states)

# Simulates from a net, with a column of `contexts` for each sequence. They point into its `companions`.
rs_simulate_net <- function(model, run, contexts, watch) {
  .Call(wrap__rs_simulate_net, model, run, contexts, watch)
}

# The log-probability of each sequence, given its length and its context.
rs_net_likelihoods <- function(model, observed, watch) .Call(wrap__rs_net_likelihoods, model, observed, watch)

# The summaries by which a net's draws are calibrated, for one sequence of `x` after another.
rs_net_summaries <- function(model, x, states) .Call(wrap__rs_net_summaries, model, x, states)

# Fills the gaps of each sequence once. The source of `typical` has sequences like the net's own.
rs_impute_net <- function(model, observed, typical, filling, watch) {
  .Call(wrap__rs_impute_net, model, observed, typical, filling, watch)
}

# The ε of a list of `events`.
rs_epsilon <- function(events, delta) .Call(wrap__rs_epsilon, events, delta)

# A table of `width` cells, from the `person`, the `cell` from 1 and the `value` of each of its entries.
rs_private_table <- function(table, noise, watch) .Call(wrap__rs_private_table, table, noise, watch)

# The released sum of a `model`'s gradients in a `frame`, with the `rate` and the `noise` of the `source`.
rs_private_gradient <- function(model, source, frame, watch) {
  .Call(wrap__rs_private_gradient, model, source, frame, watch)
}

# The same sum for all that the model has `drawn` itself, without noise.
rs_drawn_gradient <- function(model, drawn, frame, watch) {
  .Call(wrap__rs_drawn_gradient, model, drawn, frame, watch)
}

# A net's first `weights`, from the counts of its `transitions`. Also the place from 0 at which their
# `biases` begin, that of each of the `rows` of each layer, and that of the term for an episode that `lasts`.
rs_net_start <- function(model, transitions) .Call(wrap__rs_net_start, model, transitions)

# The sums of the outer products of the inputs, and then of the derivatives, of one layer after another.
rs_net_curvature <- function(model, drawn, watch) .Call(wrap__rs_net_curvature, model, drawn, watch)

# Each sequence's episodes, time and longest episode by state, and its entropy.
rs_totals <- function(x) .Call(wrap__rs_totals, x)

# Each sequence's state code at the points of a grid.
rs_states_at <- function(x, grid) .Call(wrap__rs_states_at, x, grid)

# The weight in each state at the points of a grid.
rs_occupancy <- function(x, weights, grid) .Call(wrap__rs_occupancy, x, weights, grid)

# For each of `queries`, the `distance`s of the nearest people in `targets`, and the `row` of the
# nearest, or 0. `view` has a `grid` or `patterns`.
rs_nearest_people <- function(targets, owners, queries, left_out, view, watch) {
  .Call(wrap__rs_nearest_people, targets, owners, queries, left_out, view, watch)
}

# The near fingerprints of the sequences of `x` that are unlike those of all other `owners`.
rs_near_fingerprints <- function(x, owners, room, watch) {
  .Call(wrap__rs_near_fingerprints, x, owners, room, watch)
}

# Whether a `guard`, with its `forbidden` and `allowed` fingerprints, refuses each sequence of `x`. Each has
# one of the `lots`.
rs_guard_refuses <- function(x, guard, lots) .Call(wrap__rs_guard_refuses, x, guard, lots)

# The log chance of each sequence of `x` under a model of the other `owners`.
rs_outsider_chances <- function(x, owners, weights, watch) {
  .Call(wrap__rs_outsider_chances, x, owners, weights, watch)
}

# Each `row` of `x` with a `constraint` that it breaks, both from 1.
rs_rule_breaks <- function(x, rules, unknown, watch) .Call(wrap__rs_rule_breaks, x, rules, unknown, watch)

# Fails unless the episodes of `x` are well formed.
rs_check_sequences <- function(x) .Call(wrap__rs_check_sequences, x)

# Each sequence's length in steps.
rs_steps <- function(x) .Call(wrap__rs_steps, x)

# A number for each sequence, which is the same for equal sequences.
rs_fingerprints <- function(x) .Call(wrap__rs_fingerprints, x)

# Joins runs into episodes. With `duration = NULL`, each run is one step.
rs_encode <- function(state, duration, counts, trim) .Call(wrap__rs_encode, state, duration, counts, trim)

# Makes sequences of the given lengths from spells in order, and counts the gaps.
rs_lay_out <- function(sequence, state, start, end, lengths) {
  .Call(wrap__rs_lay_out, sequence, state, start, end, lengths)
}

# Smooths and cuts the rows of a matrix of counts.
rs_discretize <- function(counts, breaks, smooth, nonwear, trim, watch) {
  .Call(wrap__rs_discretize, counts, breaks, smooth, nonwear, trim, watch)
}

# Makes one step of each `size` steps.
rs_coarsen <- function(x, size, pick, max_missing, watch) {
  .Call(wrap__rs_coarsen, x, size, pick, max_missing, watch)
}

# The cores that this process may use, given its affinity and its control group.
rs_available_cores <- function() .Call(wrap__rs_available_cores)

# Grows the tree of one column.
rs_grow_column <- function(outcome, predictors, weights, min_leaf, watch) {
  .Call(wrap__rs_grow_column, outcome, predictors, weights, min_leaf, watch)
}

# Draws a class of one column for each row.
rs_draw_column <- function(tree, predictors, uniforms) .Call(wrap__rs_draw_column, tree, predictors, uniforms)

# For each of `numbers` in turn, `count` uniform numbers from its stream for `purpose`.
rs_draws <- function(seed, purpose, numbers, count) .Call(wrap__rs_draws, seed, purpose, numbers, count)
