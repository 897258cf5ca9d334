#' Fit a paired net
#'
#' The engine whose sequences are most like real ones, and the only one whose model can be made to hold no
#' source sequence. Like [paired_mc()], it draws each next state together with its duration. But it does not
#' copy source episodes. A small neural network gives the probabilities of the state and of the duration, from
#' a summary of the sequence so far. The defaults adapt to the size of the data, and need no tuning.
#'
#' @section The method:
#' 1. The sequence so far is summarised by:
#'    * the time, and the last four episodes;
#'    * for each state, its total time, its number of episodes and its latest duration. The 24 largest states
#'      are tracked separately, and the rest together;
#'    * how often changes fell on round times;
#'    * the episode that last followed the state with the most time, such as the car trip that left home.
#' 2. From this summary and the covariates, the network gives the probability of each next state. A transition
#'    that does not occur in the source, or is withheld, is never drawn.
#' 3. Given that state, the network gives the probability that the episode lasts to the end of the sequence.
#'    For each shorter duration, the log-probability is a weighted sum of basis functions, and the network
#'    gives the weights. The functions are:
#'    * linear splines of the duration, of the end time, of the time that is then left, and of the total
#'      time so far in the state and outside the largest state;
#'    * indicators of a round duration and of a round end time;
#'    * the similarity to earlier durations, since a trip back often lasts as long as the trip out.
#'
#'    An exact duration or end time that stands out among its neighbours also has a term of its own.
#' 4. The network is fitted by maximum likelihood, with the Adam optimiser, dropout and weight decay. The fit
#'    has a fixed seed, so the same data give the same model on any number of threads. A source of
#'    some thousands of people or fewer gets more weight decay, above all on the durations, so that
#'    it is not memorised.
#' 5. For a source of 300 to 8,000 sequences, whole sequences are then calibrated by rejection sampling. About
#'    half the draws are kept, so that each large state's time, episodes and timing are near the source's, and
#'    so is the effect of the covariates on its time. This is left out if there are long `"unknown"` gaps.
#'
#' People often report round times (heaping), such as quarter hours or the months in which school terms begin.
#' These are detected in the data. If the sequences cover several days and their `step` is known, the
#' functions of time repeat each day. A duration of over 2,048 steps is drawn in two stages: first an interval
#' that is 3% wide, and then a step within it.
#'
#' @section Fidelity and distance from the source:
#' `fidelity` multiplies the amount of training, and so the time that the fit takes.
#' * A **higher** value follows the source more closely, including its random noise. Synthetic sequences then
#'   lie nearer to individual people.
#' * A **lower** value keeps them further from any one person. If it is very low, they become less realistic.
#'
#' Try values from 0.25 to 4, and check the result with [compare_sequences()] and [disclosure_risk()].
#'
#' By default the fit makes 12 to 14 passes (epochs) through the source. It makes up to twice as many if
#' sequences have over 30 episodes on average, and it stops after 6 million episodes if the source is very
#' large. For a source of under 5,000 episodes, the number of passes is chosen from 7 to 112: trial nets are
#' fitted to 80% of the people and scored on the rest.
#'
#' @section What few people have:
#' The net leaves out what fewer than `min_people` have. A message names it, and the model does not.
#' * **A rare state** is dropped from the alphabet, and its time goes to the state before it. States that
#'   nobody has are then dropped too. If most of the time is in rare states, they are kept with a warning.
#' * **A rare transition** is never drawn, unless a state needs it to be entered or left. If over a tenth of
#'   the changes are rare ones, all are kept.
#' * **A rare level** has no effect of its own. A level in `newdata` that the net does not know then gets the
#'   average effect, with a message.
#' * **An exact time**, or a cell of an interaction, gets no term of its own.
#'
#' To keep a rare state or level, merge it with others first, or lower `min_people`. If the rows are distinct
#' paths and their weights are counts, each row is taken for that many people. That is recognised from there
#' being no repeated path where chance would give many.
#'
#' @section Sharing a model:
#' The model contains the network's weights, the states, the transitions, and a smoothed distribution of the
#' lengths. For each covariate it contains the levels or ranges, and the tree that synthesizes it. None of
#' this grows with the source.
#'
#' It also contains `$guard`, which does grow. This has hashes of each sequence that only one person has, in
#' exact and in coarsened form. Anyone who knows a person's sequence, even roughly, could look it up there.
#' Simple sequences can be recovered by trying all possibilities. So **remove it before you share the model**,
#' with `model$guard <- NULL`. The model can then no longer reject copies. Printing a model says whether it
#' can be shared.
#'
#' The weights can disclose information too. A net gives a higher likelihood to the sequences that it was
#' fitted to than to others, which allows *membership inference*. The effect is larger for unusual people, a
#' small source and a high `fidelity`. **With the defaults, the likelihood often shows who was in the
#' source**, and so, more weakly, do the net's sequences. Test both with `disclosure_risk(model = )`, or use
#' [private_net()], which gives differential privacy.
#'
#' @section Covariates:
#' Covariates can be numbers, dates, factors, text or logicals, as for [paired_forest()]. `NA` is treated as a
#' value of its own. `simulate()` makes sequences for the rows of `newdata`, or else
#' [synthesizes the covariates too][synthetic_people].
#'
#' The effect of a number is constant below the source's 2% quantile and above its 98% quantile. Up to two
#' strong interactions between pairs of covariates, such as having a job and the weekend, are detected in the
#' data and added as inputs. Covariates that show no association with the sequences get smaller inputs the
#' more of them there are, or the net could tell people apart by them.
#'
#' A date also gives its weekday, its season or month, and its time of day, where those go with the sequences.
#'
#' @section Weights, missing steps and unequal lengths:
#' The likelihood is weighted by the sequences' [weights][as_sequences].
#'
#' By default a missing step is treated as one more state, and appears as `NA` in the output. With
#' `missing = "unknown"`, the net learns from the observed steps only. It then makes sequences without gaps,
#' even if every source sequence has some. As in survival analysis, an episode that runs into a gap is
#' right-censored, and one that comes out of a gap is left-truncated. The summary after a gap needs the steps
#' in the gap, so those are imputed by a first, shorter fit. This assumes that steps are
#' [missing at random][impute_sequences].
#'
#' Where the observed stretches are shorter than the episodes, as when a phone asks a few times a day, they
#' show few changes. The net then learns from imputed steps too, in a few rounds of the stochastic EM
#' algorithm.
#'
#' With either setting, a step at which nobody is observed is missing in every synthetic sequence. So are the
#' steps next to it at which fewer than `min_people` are.
#'
#' If lengths differ, the length of a sequence is drawn first, by a regression on its covariates. A length
#' that `min_people` and 2% of the weight have is drawn exactly, and so is that of empty sequences. The others
#' are drawn within about 40 ranges. The longest can pass the longest real one by about a tenth, and an
#' outlier's length is not kept.
#'
#' A length that follows from the covariates, as a stay does from its dates, is computed. So is the end of the
#' follow-up, where that follows from them.
#'
#' A short state that usually ends its sequence, such as a payment or a death, is a *closing event*. If there
#' is one, the length is not drawn first. The end is then one more state, which can depend on all that has
#' happened.
#'
#' @section Channels:
#' Each channel has a net of its own, and is drawn beside the earlier ones. By default the first is one
#' with a closing event, or else the one that seldom changes alone. Two states are drawn together only if
#' `min_people` have them together, as for transitions. `vignette("together")` has the method.
#'
#' @inheritParams paired_forest
#' @param person The name of a covariate that identifies the person, or the household, of each sequence. The
#'   sequences of one person are then [linked][synthetic_people], and the guard against copies counts people
#'   and not sequences.
#' @param fidelity A positive number, up to 100, that multiplies the amount of training. See the section on
#'   it.
#' @param holdout Real sequences of other people, with the same covariates. They are not used for training.
#'   Their likelihood is recorded during the fit, for [autoplot()][autoplot.pairedmc_net].
#' @param guard `FALSE` to leave out the hashes (fingerprints) that the guard against copies needs.
#' @param min_people A whole number. The net, and its [synthetic covariates][synthetic_people], leave out what
#'   fewer people have. See the section on it.
#' @param missing `"state"` to treat a missing step as a state, or `"unknown"` to treat it as unobserved.
#' @param order For a set with [channels], the names of those to draw first. See the section on them.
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
