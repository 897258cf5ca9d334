#' Fit a time-varying Markov chain
#'
#' The baseline method of Huang and others (2023): a first-order Markov chain with its own transition
#' probabilities at every step. The first state is that of a random source sequence. The state at step `t + 1`
#' is drawn from the cluster's sequences that are in the same state at step `t`. The chain reproduces the
#' share of each state at each time, but not the durations of episodes.
#'
#' @inheritParams paired_mc
#' @inheritSection paired_mc Weights, missing steps and unequal lengths
#' @inherit paired_mc return references
#' @examples
#' model <- tvmc(travel_days)
#' simulate(model, 3, seed = 1)
#' @export
tvmc <- function(x, clusters = NULL, person = NULL) {
  new_model(as_sequences(x), clusters, person, "pairedmc_tvmc")
}
