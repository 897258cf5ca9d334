#' Draw synthetic sequences from a model
#'
#' `vignette("method")` has how the dials (`duration_scale` and `frequency_scale`) and the guard work, and how
#' to repeat the guard of release 0.2.0.
#'
#' @param object A model from [paired_net()], [paired_forest()], [paired_mc()] or [tvmc()], or a [scenario()].
#' @param nsim A whole number: how many sequences to make. By default, as many as the source has, or as the
#'   `margins` count. For a net with a `person`, this and `first` count people.
#' @param seed A whole number, which leaves R's random number generator as it was. With `NULL` a seed is drawn
#'   from that generator, so [set.seed()] fixes the result.
#' @param cluster_weights The relative probability of each cluster: numbers that are named by cluster, or are
#'   in the order of the clusters. By default, each cluster's share of the source.
#' @param newdata A data frame of the covariates of a net or a forest. Each row gets one sequence, in
#'   order, and all its columns become the result's covariates. Any that it lacks are
#'   [drawn from the model][populations]. Without it, such a model makes [synthetic people][synthetic_people].
#' @param id A string: the column of `newdata` that has the sequences' ids, which must be distinct. It is then
#'   no covariate, unless the model uses it. By default the sequences are numbered.
#' @param first A whole number: the number of the first sequence. Sequence `i` depends only on the
#'   model, the seed and `i`, so a long run can be made in pieces, in any order and on any machines.
#' @param ... Must be empty.
#' @param duration_scale,frequency_scale Numbers that are named by state. `duration_scale = c(car = 1.2)`
#'   makes car trips 20% longer, and `frequency_scale = c(car = 0.5)` makes half as many.
#' @param guard `TRUE` to draw again a copy of one person's unusual sequence. That is on by default for a
#'   forest, for a net that still has its `$guard`, and for any model with a `person`. A net's guard also
#'   rejects near copies. `"near"` asks for that with any model, and `"exact"` rejects exact copies only.
#'   After 1,000 rejections in a row, another synthetic person takes the place of that one, or else there is
#'   an error.
#' @param rules [Rules][rules] that every sequence must keep: a one-sided formula, a list of them, or the
#'   result of [find_rules()].
#' @param weights A string: a covariate of the model that holds survey weights, and becomes the set's weights.
#'   Fit that model to the source without its weights, as `synthesize(weights = TRUE)` does.
#' @param given For a net with [channels], a named list of sets: the channels that are known. The others are
#'   drawn for them, which is also how to use a covariate that changes over time. The result has their ids and
#'   weights, and their covariates serve as `newdata`. A `newdata` that has their ids is matched by those. It
#'   is most realistic if they came first in the net's `order`. **The given channels are in the result as they
#'   are.**
#' @param margins A list of the shares, counts or means that the covariates are to have, such as
#'   `list(worker = c(yes = 0.45, no = 0.55))`. See [populations].
#' @param lengths The length of all sequences or of each: steps, durations such as `"12 hours"`, or the name
#'   of a column of `newdata`. See [populations].
#' @return A [set of synthetic sequences][sequences] with the source's alphabet, less any states that a net
#'   withholds. It has no weights by default, as it stands for the population. Its ids are the sequences'
#'   numbers, unless `id` is given. Its `$provenance` says how it was made. For each sequence it also has:
#'   * `$cluster`: the cluster that it was drawn from, a factor.
#'   * `$backoffs`: how many of its episodes were drawn at a lower order than the model's, or from outside a
#'     forest's leaves.
#'   * `$extensions`: how many times an episode was extended because there was no donor. Many backoffs or
#'     extensions mean that the window is too narrow, or the order too high, for this much data.
#' @examples
#' model <- paired_mc(travel_days, order = 2, clusters = "day_type")
#' days <- simulate(model, 1000, seed = 1, cluster_weights = c(weekday = 0.2, weekend = 0.8))
#' table(days$cluster)
#' mean(days$backoffs)
#'
#' # The last two of those days again
#' simulate(model, 2, seed = 1, cluster_weights = c(weekday = 0.2, weekend = 0.8), first = 999)
#' @importFrom stats simulate
#' @export
simulate.pairedmc_model <- function(object, nsim = NULL, seed = NULL, cluster_weights = NULL,
                                    newdata = NULL, first = 1, ...,
                                    duration_scale = NULL, frequency_scale = NULL, guard = NULL, id = NULL,
                                    rules = NULL, weights = NULL, given = NULL, margins = NULL,
                                    lengths = NULL) {
  check_no_dots(...)
  plan <- plan_set(
    validate_model(object), nsim, NULL,
    cluster_weights = cluster_weights, newdata = newdata, first = first, duration_scale = duration_scale,
    frequency_scale = frequency_scale, guard = guard, id = id, rules = rules, weights = weights,
    given = given, margins = margins, lengths = lengths
  )
  run_plan(plan, resolve_seed(seed))
}

# Those that its callers pass on.
simulation_arguments <- function() {
  setdiff(names(formals(simulate.pairedmc_model)), c("object", "nsim", "seed"))
}
