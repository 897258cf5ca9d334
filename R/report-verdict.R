#' Judge synthetic sets before you share them
#'
#' Runs [compare_sequences()], [compare_fits()] and [disclosure_risk()], and compares each result with that of
#' real unseen data. It answers three questions in plain words: is the set like its source, do analyses give
#' the same results, and does it disclose anything about real people? For each problem it says what to do.
#' [synthesis_report()] starts with this verdict.
#'
#' @section Yes, no, or cannot tell:
#' The answer is "Yes" only if every check rules out a fault that matters. Otherwise it is "Cannot tell", with
#' the size of the fault that could have been missed. A plain set needs a source of over 1,000 people for a
#' "Yes". Give your own `analyses` if you can. `vignette("method")` has each check and its limit.
#'
#' @section Sharing the result:
#' With `shareable = TRUE` the verdict is the same, but it shows no sequence, and no figure that rests on
#' fewer than `min_people`. What remains are statistics of groups, with no noise added, so read it before you
#' send it.
#'
#' @inheritParams compare_fits
#' @inheritParams compare_sequences
#' @inheritParams disclosure_risk
#' @param synthetic A synthetic set, or a named list of sets, each of which gets a verdict.
#' @param holdout Real sequences of other people, which the models have not seen. See [split_sequences()].
#'   Without them, some checks of risk cannot be made.
#' @param analyses A formula for [compare_fits()], or a list of formulas, whose names are used as titles. For
#'   a GLM, give a list such as `list(time_shop > 0 ~ age, family = binomial)`. `list()` fits none.
#' @param rules Your own [rules], which are checked beside those that are found.
#' @param shareable `TRUE` to leave out everything that shows an individual real person.
#' @param min_people The fewest people behind a state or a level of a synthetic set, and with `shareable`,
#'   behind any figure that is shown.
#' @param unit For sets that have no `step`: the name of the time unit, such as `"years"`.
#' @param classifier `FALSE` to skip the classifier, which saves some seconds.
#' @param seed A whole number, or `NULL` to draw one from R's random stream.
#' @return A list of class `pairedmc_verdict`, which prints and knits. `tidy()` gives a row for each `method`
#'   and `check`. It has the `part` of the verdict, the `value`, the value for real `unseen` data, the
#'   `limit`, and whether the check is `flagged`. That is `NA` if the check could not be made. Flagged checks
#'   have a `finding` and a `remedy`. `could_miss` is the largest fault that a check does not rule out, and
#'   `margin` is the one that matters.
#'
#' `$rules` has the `rows` that break each rule. `$comparison`, `$fits` and `$risks` have the other underlying
#' results. Their times are in `$unit`: for example,
#' in minutes if a step is 10 minutes. In your own formulas, times stay in steps.
#' @examples
#' parts <- split_sequences(travel_days[1:200], seed = 1)
#' made <- synthesize(parts$train, method = "tvmc", seed = 1)
#' synthesis_verdict(
#'   parts$train, made,
#'   holdout = parts$holdout, classifier = FALSE, membership = FALSE, seed = 1
#' )
#' @order 1
#' @export
synthesis_verdict <- function(real, synthetic, ..., holdout = NULL, analyses = NULL, person = NULL,
                              keys = NULL, shareable = FALSE, min_people = 5, unit = NULL, classifier = TRUE,
                              seed = NULL, max_pairs = 5e8, membership = TRUE, rules = NULL) {
  check_no_dots(...)
  rules <- as_rules(rules)
  if (!identical(max_pairs, Inf)) check_positive(max_pairs)
  analyses <- check_optional(analyses, check_analyses)
  check_flag(classifier)
  check_flag(membership)
  min_people <- check_whole(min_people, 2)
  synthetic <- listed_sets(synthetic)
  if (length(synthetic) == 0) fail("{.arg synthetic} must have a set.")
  # The name "holdout" tells the comparison which set is real.
  if ("holdout" %in% names(synthetic)) names(synthetic)[names(synthetic) == "holdout"] <- "holdout set"
  sets <- gather_sets(real, synthetic, holdout)
  methods <- names(sets)[1 + seq_along(synthetic)]
  for (set in sets[!names(sets) %in% methods]) owners_of(set, person)
  sets <- with_sound_holdout(sets, person)
  owners <- person_numbers(owners_of(sets[[1]], person))
  if (check_flag(shareable) && max(owners) < min_people) {
    fail("The source has fewer than {min_people} people, so no figure of it can be shared.", "data")
  }
  unit <- check_unit(unit, sets[[1]])
  seed <- resolve_seed(seed)
  compared <- with_released_covariates(sets, methods, person)
  breaks <- count_rule_breaks(rules, compared, methods, person, min_people)
  settings <- list(
    methods = methods, person = person, owners = owners, unit = unit, seed = seed, classifier = classifier,
    shareable = shareable, min_people = min_people
  )
  # Each channel has standard analyses of its own.
  verdict <- judge_likeness(sets, analyses %||% if (has_channels(sets[[1]])) list(), settings)
  if (has_channels(sets[[1]])) {
    judge <- function(sets) judge_likeness(sets, if (!is.null(analyses)) list(), settings)
    verdict <- with_channel_verdicts(verdict, sets, judge)
  }
  risks <- lapply(sets[methods], assess_risk, sets, unit, list(
    person = person, keys = keys, max_pairs = max_pairs, membership = membership, min_people = min_people
  ))
  checks <- vctrs::vec_rbind(
    verdict$checks, rule_checks(breaks, vapply(sets, length, 0L)), !!!Map(risk_checks, unname(risks), methods)
  )
  checks <- advise_on_gaps(checks, sets)
  verdict <- c(
    list(
      version = verdict_format, methods = methods, sizes = verdict$comparison$sizes, people = max(owners),
      source_is_synthetic = !is.null(sets[[1]]$synthetic), unit = unit$name, step = unit$size,
      made_by = lapply(sets[methods], function(x) as.character(x$synthetic))
    ),
    verdict[c("comparison", "fits")],
    list(
      own_analyses = length(analyses) > 0, rules = breaks,
      lacking = lacking_covariates(sets, methods, person),
      risks = if (shareable) lapply(risks, conceal_risk) else risks
    ),
    if (shareable) list(min_people = min_people),
    list(
      checks = vctrs::vec_slice(
        checks, order(match(checks$method, methods), match(checks$part, names(verdict_questions)))
      )
    )
  )
  structure(if (shareable) allowed_of(verdict, "verdict") else verdict, class = "pairedmc_verdict")
}

# The `comparison` of the `sets`, the `fits` of the `analyses`, and the `checks` of both. With NULL, the
# analyses are the standard ones.
judge_likeness <- function(sets, analyses, settings) {
  methods <- settings$methods
  person <- settings$person
  least <- settings$min_people
  states <- shown_states(sets)
  enough <- function(has) length(unique(settings$owners[has & sequence_weights(sets[[1]]) > 0])) >= least
  common <- common_states(sets[[1]], states, enough)
  compared <- with_released_covariates(sets, methods, person)
  analysed <- fit_analyses(analyses, sets, methods, person, settings$unit, common, least)
  comparison <- compare_sets(
    compared, states, step_grid(sets, 1440), person, if (settings$classifier) settings$seed
  )
  # What the plots need includes whole real sequences.
  if (!settings$shareable) comparison <- with_plot_data(comparison, compared, states, person)
  fidelity <- fidelity_checks(comparison, compared, methods, person, settings$seed)
  judged <- list(comparison = in_own_unit(comparison, settings$unit), fits = analysed$fits)
  if (settings$shareable) {
    judged <- conceal_people(judged, compared[[1]], settings$owners, states, enough, least)
  }
  judged$checks <- vctrs::vec_rbind(
    explain_fidelity(fidelity, judged$comparison, sets), lacking_checks(compared, methods, person, least),
    explain_analyses(analysed$checks, judged$fits, sets)
  )
  judged
}

common_states <- function(x, states, enough) states[apply(state_totals(x, states)$episodes > 0, 2, enough)]

# Format 2 adds `lacking`, `made_by`, and the checks' `could_miss` and `margin`.
verdict_format <- 2L

check_unit <- function(unit, x) {
  if (is.null(check_optional(unit, check_string))) return(own_unit(x))
  if (is.null(x$step)) return(list(name = unit, size = 1))
  caution_unused(list(unit = unit), "the sets have a step")
  own_unit(x)
}

# The real sets keep only the covariates that a synthetic set has, so that the holdout is scored on the same.
with_released_covariates <- function(sets, methods, person) {
  released <- unlist(lapply(sets[methods], function(x) names(x$covariates)))
  lapply(sets, function(x) {
    names <- as.character(names(x$covariates))
    kept <- names %in% c(released, match_names(person, names))
    set_fields(x, covariates = if (any(kept)) x$covariates[kept])
  })
}

in_own_unit <- function(comparison, unit) {
  is_time <- function(table) !table$metric %in% c("episodes", "entropy")
  scaled <- c("real_mean", "real_sd", "mean", "sd", "wasserstein")
  rows <- is_time(comparison$table)
  comparison$table[rows, scaled] <- comparison$table[rows, scaled] * unit$size
  stretch <- function(tally, size) replace(tally, "value", list(tally$value * size))
  sizes <- ifelse(is_time(comparison$keys), unit$size, 1)
  comparison$tallies <- lapply(comparison$tallies, function(tallies) Map(stretch, tallies, sizes))
  if (!is.null(comparison[["covariates"]])) {
    means <- c("real_mean", "mean")
    comparison$covariates$times[means] <- comparison$covariates$times[means] * unit$size
  }
  replace(comparison, c("version", "unit"), list(plotted_format, unit$name))
}

# A bound on a fault is one-sided, at 95%. So a fault of the size that matters passes both one-sided tests of
# equivalence (Schuirmann, 1987) at most 1 time in 20.
equivalence_errors <- stats::qnorm(0.95)

# The rows of `$checks`. `is_count` says how to show them. A check has ruled out a fault that matters if the
# largest that it `could_miss` is within the `margin`. More digits of that would show the source's estimates.
new_checks <- function(method, part, check, value, unseen, limit, flagged, finding = NA_character_,
                       remedy = NA_character_, is_count = FALSE, could_miss = NA, margin = NA) {
  vctrs::data_frame(
    method = method, part = part, check = check, value = as.double(value), unseen = as.double(unseen),
    limit = as.double(limit), flagged = flagged, finding = finding, remedy = remedy, is_count = is_count,
    could_miss = ceiling(100 * could_miss) / 100, margin = as.double(margin)
  )
}
