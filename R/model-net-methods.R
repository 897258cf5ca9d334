#' The log-likelihood of sequences under a paired net
#'
#' Use the total to compare settings on held-out data, and each sequence's own value to find odd ones. A
#' sequence with many episodes is less likely than a plain one, so also try dividing by their number.
#'
#' A sequence's value is the log of the probability that [simulate()][simulate.pairedmc_model] draws it, with
#' `guard = FALSE` and given its covariates and, with a `person`, that person's earlier sequences. A
#' transition or a length that the net never draws counts as a probability of one in a million, not 0, so that
#' the result is finite.
#'
#' @param object A model from [paired_net()].
#' @param newdata A [set of sequences][sequences] with the model's covariates, or whatever [as_sequences()]
#'   takes. The model does not hold its source, so this is needed.
#' @param ... Must be empty.
#' @return A [stats::logLik] object: the sum over the sequences, with their weights scaled to a mean of 1. Its
#'   attribute `sequences` has each one's own value, named by id. `df` is the number of weights, which are
#'   penalised, so [stats::AIC()] means little here.
#' @examples
#' model <- paired_net(travel_days[1:200], fidelity = 0.5)
#' unseen <- travel_days[201:400]
#' likelihood <- logLik(model, unseen)
#' likelihood
#'
#' # The three oddest days
#' unseen[order(attr(likelihood, "sequences"))[1:3]]
#' @importFrom stats logLik
#' @export
logLik.pairedmc_net <- function(object, newdata, ...) {
  check_no_dots(...)
  model <- validate_model(object)
  if (missing(newdata)) fail("{.arg newdata} is needed, since a net does not hold its source.")
  x <- as_sequences(newdata)
  values <- with_watch("Scoring", rs_net_likelihoods, model, net_observations(model, x, arg = "newdata")) +
    length_log_chances(model$lengths, sequence_steps(x))
  weights <- sequence_weights(x)
  structure(
    sum(values * weights / mean(weights)),
    sequences = stats::setNames(values, as_labels(x$id)), df = length(model$weights), nobs = length(x),
    class = "logLik"
  )
}

#' Plot the course of a net's fit
#'
#' The log-likelihood of an episode as the fit goes on, for the source and for any `holdout` that
#' [paired_net()] was given. The source is scored while it is learnt from, with dropout, so it starts lower.
#' The lengths of the sequences are taken as given. A holdout that peaks early and then falls
#' slowly is usual: synthetic sequences go on improving after its peak. A steep fall means that the net is
#' learning single people: lower the `fidelity`.
#'
#' @param object,x A model from [paired_net()].
#' @param ... Must be empty.
#' @return A ggplot.
#' @examples
#' autoplot(paired_net(travel_days[1:200], holdout = travel_days[201:400]))
#' @export
autoplot.pairedmc_net <- function(object, ...) {
  check_no_dots(...)
  course <- validate_model(object)[["course"]]
  if (!is.data.frame(course)) fail_damaged("it has lost the course of its fit")
  data <- data.frame(
    passes = course$passes, value = c(course$source, course$holdout),
    set = in_order(rep(c("Source", "Holdout"), each = nrow(course)))
  )
  ggplot2::ggplot(data[!is.na(data$value), ], ggplot2::aes(.data$passes, .data$value, colour = .data$set)) +
    ggplot2::geom_line() +
    ggplot2::geom_point(ggplot2::aes(shape = .data$set)) +
    ggplot2::scale_colour_manual(values = safe_colours[1:2]) +
    ggplot2::labs(x = "Passes through the source", y = "Log-likelihood per episode") +
    ggplot2::labs(colour = NULL, shape = NULL) +
    plot_theme()
}

#' @rdname autoplot.pairedmc_net
#' @export
plot.pairedmc_net <- function(x, ...) autoplot(x, ...)
