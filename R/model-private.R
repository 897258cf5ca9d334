#' Fit a paired net with differential privacy
#'
#' Fits a [paired net][paired_net] that comes with a mathematical guarantee for each person in the source. The
#' model, and any number of sequences that are drawn from it, can be shared under that guarantee. The price is
#' some realism, so it needs some thousands of people. `vignette("private")` says what to expect.
#'
#' @section What is promised:
#' Whatever can be concluded from the model is at most `exp(epsilon)` times as likely with any one person in
#' the source as without them, apart from a probability of `delta`. That holds whatever else an intruder
#' knows. An `epsilon` of 1 is strong (a factor of 2.7), 3 is usual (20), and 10 is weak. The model does show
#' what is true of many people.
#'
#' **A person is one sequence, unless you give `person`.** It then covers all their sequences, channels and
#' covariates. To protect households, name the household.
#'
#' @section What is not covered:
#' * **A second fit spends the budget again.** Two fits with an `epsilon` of 3 cost up to 6, even if you look
#'   at both and publish one. Try settings on public or synthetic data.
#' * **Anything else that is computed from the source**: a verdict, a report, a comparison, [find_rules()],
#'   real rows as `newdata` or `given`, and imputed real sequences. State `rules` from what you know.
#' * **What you declare, and the form of the set**: its step and start, the names of its channels, the names
#'   and types of the covariates with any time zone or unit, and whether it has weights. Do not take `states`
#'   or `bounds` from the data.
#' * How the set was prepared, and the time and memory that the fit takes.
#'
#' The noise comes from the system and is never stored, so [set.seed()] does not repeat a fit. Save the model.
#' [simulate()][simulate.pairedmc_model] is seeded as always.
#'
#' @param x A [set of sequences][sequences]. The largest tenth of any weights are capped, so results lie
#'   between the weighted and the unweighted ones.
#' @param epsilon A number from 0.05 to 100: the privacy budget. A smaller one protects more.
#' @param delta A probability from 1e-20 to 0.01. It should be well under 1 over the number of people.
#' @param covariates The names of covariates of `x`, which are then synthesized too.
#' @param ... Must be empty.
#' @param person The name of a covariate that identifies whom to protect. Rows where it is `NA` are left out.
#' @param states The labels of the states, or for [channels] a list of those that is named by channel. Without
#'   it, only states that some hundred people have are released, and only those can be in `rules`.
#'   The time in any other goes to the one before.
#' @param bounds A list that is named by covariate. A number or a date needs its lower and its upper limit,
#'   and values beyond them count as those. A category can have its levels, or else only common ones are
#'   released. `NA` needs no declaring, and is kept if it is common.
#' @param steps A whole number: the length of every sequence, if all have the same. By default the lengths
#'   are learnt too.
#' @param order For a set with [channels], the names of those to draw first. Only those can be `given` later.
#' @return A net, as from [paired_net()]. Printing it shows its ledger: each read of the source, with its
#'   noise. It has no guard, and cannot be [balanced][simulate_balanced].
#' @examples
#' \donttest{
#' model <- private_net(
#'   travel_days, epsilon = 10, delta = 1e-5, covariates = "worker",
#'   bounds = list(worker = c("no", "yes"))
#' )
#' model
#' simulate(model, 5, seed = 1)
#' }
#' @export
private_net <- function(x, epsilon, delta, covariates = NULL, person = NULL, ..., states = NULL,
                        bounds = NULL, steps = NULL, order = NULL) {
  # After do.call(), the call in an error would hold the source.
  without_source <- function(error) rlang::cnd_signal(replace(error, "call", list(quote(private_net()))))
  withCallingHandlers(pairedmc_error = without_source, {
    refuse_unprivate(...names())
    check_no_dots(...)
    check_budget(epsilon, delta)
    if (!is_sequences(x)) {
      fail(c("{.arg x} must be a set of sequences.", i = "Make one with {.fn as_sequences} first."))
    }
    public <- public_facts(validate_sequences(x), covariates, person, states, bounds, steps, order)
    plan <- plan_budget(planned_reads(public), epsilon, delta)
    ledger <- new_ledger(private_source(x, public), plan)
    fit_private(ledger, public, list(epsilon = epsilon, delta = delta, ledger = plan))
  })
}

# The arguments of paired_net() that a private fit has not, and why.
unprivate_arguments <- c(
  guard = "The guard fingerprints single people.",
  holdout = "The course of the fit is not kept. Score other people afterwards, with {.fn logLik}.",
  fidelity = "The amount of training is part of the budget, so {.arg epsilon} takes its place.",
  min_people = "Exact counts are not used. What is rare is left out by a threshold with noise.",
  missing = "Filling gaps needs trial fits to the source. A missing step counts as a state.",
  seed = "Noise that can be repeated can be taken off again. Only {.fn simulate} takes a seed."
)

refuse_unprivate <- function(names) {
  name <- intersect(names(unprivate_arguments), as.character(names))[1]
  if (!is.na(name)) fail(c("A private net cannot take {.arg {name}}.", i = unprivate_arguments[[name]]))
}

# Beyond these limits a guarantee means nothing, or the accountant's grid is too coarse.
check_budget <- function(epsilon, delta) {
  if (missing(epsilon) || missing(delta)) {
    fail(c(
      "A private net needs both {.arg epsilon} and {.arg delta}.",
      i = "For some thousands of people, {.code epsilon = 3, delta = 1e-6} is a usual choice."
    ))
  }
  check_that(is_number(epsilon) && epsilon >= 0.05 && epsilon <= 100, epsilon, "a number from 0.05 to 100")
  sound <- is_number(delta) && delta >= 1e-20 && delta <= 0.01
  check_that(sound, delta, "a probability from 1e-20 to 0.01, and well under 1 over the number of people")
}
