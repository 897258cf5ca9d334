#' Fit a paired net
#'
#' The engine whose sequences are most like real ones, and the only one whose model can be made to hold no
#' source sequence. Like [paired_mc()], it draws each next state together with its duration. But it does not
#' copy source episodes. A small neural network gives the probabilities of the state and of the duration, from
#' a summary of the sequence so far. The defaults adapt to the size of the data, and need no tuning.
#'
#' `vignette("method")` has the method, and how it treats covariates, weights, gaps, unequal lengths and
#' channels.
#'
#' @section What few people have:
#' The net leaves out the states, transitions, levels and exact times that fewer than `min_people` have, and a
#' message names them. To keep one, merge it with others first, or lower `min_people`.
#'
#' @section Sharing a model:
#' **Remove `$guard` first**, with `model$guard <- NULL`. It has hashes of single people's sequences. Even
#' then, **the likelihood often shows who was in the source**. Test that with `disclosure_risk(model = )`, or
#' use [private_net()]. Printing a model says whether it can be shared.
#'
#' @inheritParams paired_forest
#' @param person The name of a covariate that identifies the person, or the household, of each sequence. The
#'   sequences of one person are then [linked][synthetic_people], and the guard against copies counts people
#'   and not sequences.
#' @param fidelity A positive number, up to 100, that multiplies the amount of training. A lower one keeps
#'   the sequences further from any one person, and a very low one makes them less realistic. Try 0.25 to 4.
#' @param holdout Real sequences of other people, with the same covariates. They are not used for training.
#'   Their likelihood is recorded during the fit, for [autoplot()][autoplot.pairedmc_net].
#' @param guard `FALSE` to leave out the hashes (fingerprints) that the guard against copies needs.
#' @param min_people A whole number. The net, and its [synthetic covariates][synthetic_people], leave out what
#'   fewer people have.
#' @param missing `"state"` to treat a missing step as a state, or `"unknown"` to learn from the observed
#'   steps only, and make sequences without gaps.
#' @param order For a set with [channels], the names of those to draw first.
#' @return A model for [simulate()][simulate.pairedmc_model], [logLik()][logLik.pairedmc_net] and
#'   [impute_sequences()].
#' @examples
#' model <- paired_net(travel_days[1:200], covariates = "worker", fidelity = 0.5)
#' model
#' simulate(model, newdata = data.frame(worker = c("yes", "no")), seed = 1)
#'
#' # Before it is shared
#' model$guard <- NULL
#' @export
paired_net <- function(x, covariates = NULL, person = NULL, ..., fidelity = 1, holdout = NULL, guard = TRUE,
                       min_people = 5, missing = c("state", "unknown"), order = NULL) {
  check_no_dots(...)
  unknown <- check_choice(missing) == "unknown"
  x <- as_sequences(x)
  check_that(check_positive(fidelity) <= 100, fidelity, "at most 100")
  check_flag(guard)
  if (!is.null(person)) person <- check_column(person, x$covariates)
  covariates <- if (!is.null(covariates)) plain_covariates(check_covariates(covariates, x))
  covariates <- if (!is.null(covariates)) check_covariates(covariates[!names(covariates) %in% person], x)
  dates <- date_formats(covariates)
  covariates <- read_dates(covariates, dates)
  if (length(dates) == 0) dates <- NULL
  order <- if (!is.null(order)) vapply(check_labels(order), check_channel, "", x, "order", USE.NAMES = FALSE)
  owners <- owners_of(x, person)
  n <- vctrs::vec_unique_count(owners)
  people <- net_people(set_fields(x, covariates = covariates), owners, min_people)
  holdout <- if (!is.null(holdout)) as_sequences(holdout)
  common_channels(Filter(Negate(is.null), list(x, holdout)))
  describe <- function(source) {
    tell_if_small(source$x)
    about <- describe_people(
      source$x, source$owners, person, if (!is.null(person)) x$covariates[[person]], source$least
    )
    caution_if_computed(source$x, about$population)
    about
  }
  if (has_channels(x)) {
    model <- said_once(fit_channels(people, describe, order, holdout, fidelity, unknown, n, dates))
    if (guard) model$guard <- channels_guard(model, people$x, people$owners)
    return(model)
  }
  source <- learnable_source(people, unknown)
  model <- untrained_net(source, describe(source), n)
  model$dates <- dates
  if (!is.null(holdout)) holdout <- holdout_observations(model, holdout, unknown, source$blank)
  model <- fit_net(model, source, holdout, fidelity)
  if (guard) model$guard <- net_guard(model, with_blanks(source$x, source$blank), source$owners)
  model
}

# With fewer sequences and fewer episodes than these, a net has far more to learn than the data can tell it.
small_source <- c(sequences = 50, episodes = 2000)

tell_if_small <- function(x) {
  if (any(c(length(x), length(x$state)) >= small_source)) return(invisible())
  tell(c(
    "A net can learn little from {count_of(length(x), 'sequence')} with
     {count_of(length(x$state), 'episode')}.",
    i = "{.fn paired_mc} needs less data."
  ))
}
