# Generated from src/rust/src by tools/document.R. Do not edit.

# Simulates from a time-varying Markov chain.
rs_simulate_tvmc <- function(model, run, watch) {
  .Call(wrap__rs_simulate_tvmc, model, run, watch)
}

# Simulates from a paired Markov chain.
rs_simulate_paired <- function(model, run, watch) {
  .Call(wrap__rs_simulate_paired, model, run, watch)
}

# For each cluster, the keys and the durations to fit logspline densities to.
rs_logspline_samples <- function(model, watch) {
  .Call(wrap__rs_logspline_samples, model, watch)
}

# Fails unless the episodes of `x` are well formed.
rs_check_sequences <- function(x) {
  .Call(wrap__rs_check_sequences, x)
}

# Each sequence's length in steps.
rs_steps <- function(x) {
  .Call(wrap__rs_steps, x)
}

# Joins runs into episodes. With `duration = NULL`, each run is one step.
rs_encode <- function(state, duration, counts, trim) {
  .Call(wrap__rs_encode, state, duration, counts, trim)
}

# Makes sequences of the given lengths from spells in order, and counts the gaps.
rs_lay_out <- function(sequence, state, start, end, lengths) {
  .Call(wrap__rs_lay_out, sequence, state, start, end, lengths)
}

# Smooths and cuts the rows of a matrix of counts.
rs_discretize <- function(counts, breaks, smooth, trim, watch) {
  .Call(wrap__rs_discretize, counts, breaks, smooth, trim, watch)
}

# The cores that this process may use, given its affinity and its control group.
rs_available_cores <- function() {
  .Call(wrap__rs_available_cores)
}
