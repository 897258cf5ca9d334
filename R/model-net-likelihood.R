#' The log-likelihood of sequences under a paired net
#'
#' Use the total to compare settings on held-out data. Use the values of single sequences to find outliers. A
#' sequence with many episodes always has a low likelihood, so also try dividing by the number of episodes.
#'
#' A sequence's value is the log of the probability that [simulate()][simulate.pairedmc_model] proposes it,
#' before the guard and the [calibration of whole sequences][paired_net] reject some draws. It is conditional
#' on the covariates and, if the model has a `person`, on that person's earlier sequences. With
#' [channels] it is the sum over those, each given the earlier ones. A transition, a
#' length or a withheld state that the net never draws is given a probability of one in a million, so that the
#' result is finite.
#' A missing step counts as a state, so fill the gaps first for a net that takes them as unknown.
#'
#' @param object A model from [paired_net()].
#' @param newdata A [set of sequences][sequences] with the model's covariates, or whatever [as_sequences()]
#'   takes. The model does not hold its source, so this is needed.
#' @param ... Must be empty.
#' @return A [stats::logLik] object: the weighted sum over the sequences, with their weights scaled to a mean
#'   of 1. Its attribute `sequences` has the value of each sequence, named by id. `df` is the number of the
#'   network's parameters. They are regularised, so [stats::AIC()] is not meaningful.
#' @examples
#' model <- paired_net(travel_days[1:200], fidelity = 0.5)
#' unseen <- travel_days[201:400]
#' likelihood <- logLik(model, unseen)
#' likelihood
#'
#' # The three least likely days
#' unseen[order(attr(likelihood, "sequences"))[1:3]]
#' @importFrom stats logLik
#' @export
logLik.pairedmc_net <- function(object, newdata, ...) {
  check_no_dots(...)
  model <- validate_model(object)
  refuse_scenario(model, "The likelihood")
  if (missing(newdata)) fail("{.arg newdata} is needed, since a net does not hold its source.")
  x <- as_sequences(newdata)
  values <- if (has_channels(model$source)) channel_likelihoods(model, x) else sequence_likelihoods(model, x)
  weights <- sequence_weights(x)
  structure(
    sum(values * weights / mean(weights)),
    sequences = stats::setNames(values, as_labels(x$id)), df = net_size(model), nobs = length(x),
    class = "logLik"
  )
}

sequence_likelihoods <- function(model, x) {
  unknown <- maybe_withheld(refuse_channels(x, "A net without channels"), model)
  if (length(unknown) > 0) {
    tell(c(
      "The net has not learnt {.val {some(x$states[unknown])}}, so its episodes count as very unlikely.",
      i = "It leaves out states that few people have. It knows {.val {some(model$source$states, 10)}}."
    ))
  }
  observed <- net_observations(model, absorb_states(x, unknown), arg = "newdata")
  # A channel takes its length from the earlier ones.
  of_lengths <- if (is.null(model[["others"]])) length_likelihoods(model, x, observed$contexts) else 0
  with_watch("Scoring", rs_net_likelihoods, model, observed) + of_lengths +
    unseen_log_chance * tabulate(episode_owner(x)[x$state %in% unknown], length(x))
}

length_likelihoods <- function(model, x, contexts) {
  steps <- sequence_steps(x)
  values <- length_log_chances(model$lengths, planned_steps(steps, model), contexts)
  given <- given_lengths(model, x$covariates)
  rows <- which(given > 0 & steps > 0)
  empty <- length_log_chances(model$lengths, 0 * rows, contexts[, rows, drop = FALSE])
  fits <- if (is.null(ending_of(model))) steps == given else steps <= given
  replace(values, rows, ifelse(fits[rows], log1p(-exp(empty)), unseen_log_chance))
}
