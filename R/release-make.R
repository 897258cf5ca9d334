#' Make a synthetic set that can be published
#'
#' Does what a careful user would. It chooses the covariates that are safe, finds the [rules], fits a
#' [net][paired_net], draws a [balanced][simulate_balanced] set, and checks it. [write_release()] then writes
#' the data, a codebook and a statement. `vignette("sharing")` has examples.
#'
#' The published set learns from all of `x`, so no real person is left to test it on. The steps are therefore
#' rehearsed on three quarters of the people, and tested on the rest, with a `fidelity` of 1, 1/2 and so on
#' down to 1/16. The first that passes is used for all of `x`. That set is then checked against `x` itself.
#'
#' With `epsilon`, the model is a [private_net()], and nothing else looks at `x`: no rules are found, and the
#' set is neither balanced nor checked. **Each such call spends the budget again**, so save the release.
#'
#' @inheritParams paired_net
#' @inheritParams private_net
#' @param x A [set of sequences][sequences], with any channels and survey weights.
#' @param covariates The names of those to publish. By default, all but identifiers and text that few people
#'   share. In a private release, a number needs `bounds`.
#' @param person The name of the covariate that identifies people, or households, with several sequences.
#' @param rules Your own [rules], which every synthetic row keeps.
#' @param analyses Regressions to keep and to check, as for [simulate_balanced()].
#' @param keys The covariates that an intruder is assumed to know. By default, all.
#' @param n A whole number of synthetic people. By default, as many as `x` has.
#' @param max_auc A number from 0.5 to 1: the limit on how well an intruder with a person's whole record can
#'   tell whether they were in `x`. 0.5 is a guess.
#' @param weights `FALSE` for a set without survey weights, which then stands for the population.
#' @param epsilon,delta The budget of a private release. `NULL` makes an ordinary one.
#' @param seed A whole number, or `NULL` to draw one from R's random stream. It is not kept.
#' @return A list of class `pairedmc_release`. `$data` is the set, and `$left_out` says why a covariate is not
#'   in it. `tidy()` gives the checks: what each was made `on`, its `meaning`, and whether it is `flagged` as
#'   failed. `$verdict` is the set's shareable [verdict][synthesis_verdict]. A private release has its
#'   `$model` instead.
#' @examples
#' \donttest{
#' release <- synthetic_release(travel_days[1:200], max_auc = 0.8, seed = 1)
#' release
#' }
#' @order 1
#' @export
synthetic_release <- function(x, ..., covariates = NULL, person = NULL, rules = NULL, analyses = NULL,
                              keys = NULL, n = NULL, max_auc = 0.65, min_people = 5, weights = TRUE,
                              missing = c("state", "unknown"), order = NULL, epsilon = NULL, delta = 1e-6,
                              states = NULL, bounds = NULL, steps = NULL, seed = NULL) {
  check_no_dots(...)
  private <- !is.null(epsilon)
  check_release_kind(names(Filter(length, mget(names(match.call())[-1], environment()))), private)
  # The states and the types of another kind of table would be read from its values.
  if (private && !is_sequences(x)) fail("{.arg x} must be a set of sequences, from {.fn as_sequences}.")
  x <- as_sequences(x)
  check_that(is_number(max_auc) && max_auc >= 0.5 && max_auc <= 1, max_auc, "a number from 0.5 to 1")
  person <- named_columns(person, x, 1)
  chosen <- release_covariates(x, covariates, person, private, bounds)
  settings <- list(
    covariates = chosen$kept, person = person, rules = as_rules(rules), analyses = analyses,
    keys = named_columns(keys, x), n = check_optional(n, check_whole, 1), max_auc = max_auc,
    min_people = check_whole(min_people, 2), weights = check_flag(weights) && !is.null(x$weights) && !private,
    missing = check_choice(missing), order = order
  )
  analyses <- check_optional(analyses, check_analyses)
  formulas <- c(unclass(settings$rules), lapply(analyses, `[[`, "formula"))
  check_none_left_out(c(unlist(lapply(formulas, all.vars)), settings$keys), chosen$left_out)
  seed <- resolve_seed(seed)
  columns <- c(chosen$kept, person)
  source <- set_fields(x, covariates = if (length(columns) > 0) x$covariates[columns])
  made <- if (private) {
    private_release(source, settings, seed, epsilon, delta, states = states, bounds = bounds, steps = steps)
  } else {
    said_once(checked_release(source, settings, seed))
  }
  made$data <- without_seed(made$data)
  about <- list(
    version = release_format, package = as.character(utils::packageVersion("pairedmc")), date = Sys.Date(),
    settings = settings[c("person", "keys", "missing", if (!private) c("max_auc", "min_people"))],
    left_out = chosen$left_out,
    source_is_synthetic = !is.null(x$synthetic), source_is_weighted = !is.null(x$weights), checked = made$data
  )
  structure(c(made, about), class = "pairedmc_release")
}

release_format <- 1L

# Refuses those of the `given` arguments that belong to the other kind of release.
check_release_kind <- function(given, private) {
  unpaid <- intersect(given, c("analyses", "keys", "max_auc", "min_people", "weights", "missing"))
  if (private && length(unpaid) > 0) {
    fail(c(
      "A private release cannot take {.arg {unpaid}}.",
      i = "Nothing but the private fit looks at the source, and {.arg epsilon} sets its protection."
    ))
  }
  declared <- intersect(given, c("delta", "states", "bounds", "steps"))
  if (!private && length(declared) > 0) fail("{.arg {declared}} need{?s/} an {.arg epsilon}.")
}

private_release <- function(x, settings, seed, epsilon, delta, ...) {
  if (any(vapply(settings$rules, is_found, NA))) {
    fail(c(
      "A private release cannot take rules from {.fn find_rules}, which reads the source without noise.",
      i = "State the {.arg rules} from what is publicly known."
    ))
  }
  weak <- FALSE
  model <- withCallingHandlers(
    private_net(x, epsilon, delta, settings$covariates, settings$person, ..., order = settings$order),
    pairedmc_weak_signal = function(warning) weak <<- TRUE
  )
  made <- tryCatch(
    stats::simulate(model, settings$n, seed = seed, rules = settings$rules),
    pairedmc_error = function(error) {
      fail(c(
        "The private net was fitted, but no set could be drawn.",
        i = "The budget is spent. {.code rlang::last_error()$model} has the net, for {.fn simulate}."
      ), parent = error, model = model)
    }
  )
  list(
    data = made, rules = rule_table(settings$rules), model = model,
    privacy = list(epsilon = epsilon, delta = delta, weak = weak, declared = names(Filter(length, list(...))))
  )
}

# With the seed and a model of their own, an intruder could repeat the run's random numbers.
without_seed <- function(x) {
  attr(x, "balance") <- NULL
  set_fields(x, provenance = replace(x$provenance, "seed", NA_real_))
}
