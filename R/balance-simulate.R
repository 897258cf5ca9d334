#' Draw a set whose regressions are the source's
#'
#' A plain draw adds its own sampling error, and the model's errors, to every estimate. This function draws
#' several candidates for each synthetic person, and chooses one, so that the set as a whole has the source's
#' statistics. [lm()] on the set then gives about the source's coefficients and intervals.
#' `synthesize(balance = TRUE)` fits a model and calls it.
#'
#' @section What is kept:
#' The set keeps the distributions of the covariates, the time and the episodes in each state, their
#' regressions on the covariates, and your own `analyses`. A statistic that rests on few people is never
#' balanced.
#'
#' @section Before you publish:
#' * **The set publishes these regressions of the source**, with little noise. Treat it as you would treat a
#'   table of them, and check it with [synthesis_verdict()]. Plain sequences that real people also have become
#'   somewhat more common.
#' * **It is chosen as a whole.** A part of it is not balanced, and nor is it the start of a larger set. The
#'   same seed and `nsim` give the same set, on any number of threads.
#' * **Keep the source's size.** With `k` times the size, the estimates are still the source's, but the usual
#'   standard errors must be multiplied by `sqrt(k)`. A larger set also shows more of who was in the source.
#'   A smaller one comes less near.
#' * An unweighted set of a weighted source has the weighted estimates, but its standard errors ignore the
#'   design. See `weights` in [synthesize()].
#'
#' `vignette("sharing")` shows how near it comes, and `vignette("method")` has the method.
#'
#' @inheritParams simulate.pairedmc_model
#' @param model A model from [paired_net()], [paired_forest()], [paired_mc()] or [tvmc()].
#' @param source The set that the model was fitted to, with its covariates and weights.
#' @param ... `rules`, `guard`, `newdata`, `id` or `weights`, as for [simulate()][simulate.pairedmc_model].
#'   With `newdata` the covariates stay as they are, and the statistics are kept given those.
#' @param analyses Linear models and GLMs to keep too: a formula as for [compare_fits()], or a list of them.
#'   For a GLM, give a list such as `list(time_shop > 0 ~ age, family = binomial)`.
#' @param person The name of the source's covariate that identifies people. A linked net knows it.
#' @param min_people A whole number: the fewest people behind a statistic.
#' @param candidates A whole number from 2 to 100. More come nearer, and take longer. The default is 10, or
#'   down to 4 where sequences have many episodes.
#' @return A set, as from `simulate()`. A message says how near it came. `attr(set, "balance")` has a row for
#'   each `kind` of statistic, with their number and their mean distance from the source in a `plain` draw and
#'   in the `balanced` one, and the `largest`. Distances are in the source's standard errors.
#' @examples
#' days <- travel_days[1:400]
#' model <- paired_forest(days, c("worker", "day_type"))
#' made <- simulate_balanced(model, days, seed = 1)
#' attr(made, "balance")
#' coef(lm(time_work ~ worker + day_type, sequence_stats(days)))
#' coef(lm(time_work ~ worker + day_type, sequence_stats(made)))
#' @export
simulate_balanced <- function(model, source, nsim = NULL, ..., analyses = NULL, seed = NULL, person = NULL,
                              min_people = 5, candidates = NULL) {
  model <- check_model(model)
  if (is_private(model)) {
    fail(c(
      "A set from a private net cannot be balanced. Use {.fn simulate}.",
      i = "Balancing copies exact statistics of the source, which would end the guarantee."
    ))
  }
  if (missing(source)) fail("{.arg source} is needed: the set that the model was fitted to.")
  source <- as_sequences(source)
  analyses <- check_optional(analyses, check_analyses)
  candidates <- check_whole(candidates %||% usual_candidates(model), 2, 100, arg = "candidates")
  given <- list(...)
  undone <- c("cluster_weights", "duration_scale", "frequency_scale", "margins", "lengths")
  undone <- intersect(names(Filter(length, given)), undone)
  if (length(undone) > 0) fail("Balancing would undo {.arg {undone}}. Use {.fn simulate} for a scenario.")
  refuse_scenario(model, "Balancing")
  if (!is.null(given[["given"]])) {
    fail("A set with {.arg given} channels cannot be balanced. Use {.fn simulate}.")
  }
  rlang::inject(check_no_dots(!!!given[!rlang::names2(given) %in% simulation_arguments()]))
  least <- max(check_whole(min_people, 1), if (missing(min_people)) model[["min_people"]])
  plan <- plan_set(model, nsim, source, ...)
  seed <- resolve_seed(seed)
  if (plan$nsim == 0) return(run_plan(plan, seed))
  source <- balance_source(source, plan, person %||% linked_by(model), least, seed)
  analyses <- learn_analyses(analyses, source)
  found <- balanced_run(plan, source, analyses, candidates, seed)
  remark <- if (nrow(found$nearness) > 0) balanced_mark
  set <- finished_set(found$made, model, plan$run, seed, plan$first, plan$nsim, plan$id, remark)
  nearness <- with_refits(found$nearness, analyses, set)
  tell_nearness(nearness, vapply(analyses, `[[`, "", "title"))
  structure(set, balance = if (nrow(nearness) > 0) nearness)
}

# Drawing takes most of the time, so a person's candidates have about 100 episodes in all.
usual_candidates <- function(model) clamp(round(100 / mean(source_episodes(model))), c(4, 10))

balanced_mark <- ", balanced"

is_balanced <- function(x) length(x$synthetic) > 0 && all(endsWith(x$synthetic, balanced_mark))

# A mean distance of over this many standard errors gets a warning. Half of a plain draw's are further.
poor_balance <- 0.6

mean_gap <- function(table, column) sprintf("%.2f", stats::weighted.mean(table[[column]], table$statistics))

poorly_balanced <- function(table, analyses) {
  table$kind[ifelse(table$kind %in% analyses, table$largest, table$balanced) > poor_balance]
}

tell_nearness <- function(table, analyses) {
  if (nrow(table) == 0) {
    return(caution("No statistic of the source rests on enough people, so the set is a plain draw."))
  }
  own <- table$kind %in% analyses
  tell(c(
    "Balanced {count_of(sum(table$statistics), 'statistic')}. On average they are
     {mean_gap(table, 'balanced')} standard errors from the source's, against {mean_gap(table, 'plain')} in a
     plain draw.",
    i = if (any(own)) "In your analyses the largest distance is {sprintf('%.2f', max(table$largest[own]))}."
  ))
  poor <- poorly_balanced(table, analyses)
  if (length(poor) > 0) {
    caution(c(
      "The set stays far from the source in {.val {poor}}.",
      i = "Try a net, more {.arg candidates}, or the source's size.",
      i = "An outlier, a few very large weights, or a rule that the source breaks can be the cause."
    ), class = "pairedmc_poor_balance")
  }
}
