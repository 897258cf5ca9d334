#' Draw synthetic sequences from a model
#'
#' @param object A model from [paired_mc()] or [tvmc()].
#' @param nsim A whole number: how many sequences to make. By default, as many as the source has.
#' @param seed A whole number, which leaves R's random stream as it was. With `NULL` a seed is drawn
#'   from that stream, so [set.seed()] governs the result.
#' @param cluster_weights The relative chance of each cluster: numbers that are named by cluster or
#'   in the clusters' order. They take the place of the clusters' shares of the source.
#' @param newdata Covariates, for a model that has them. The two chains have none.
#' @param first A whole number: the number of the first sequence. Sequence `i` depends only on the
#'   model, the seed and `i`, so a long run can be made in pieces, in any order and on any machines.
#' @param ... Must be empty.
#' @return A [set of synthetic sequences][sequences] with the source's alphabet and no weights. Its
#'   ids are the sequences' numbers. For each sequence it also has:
#'   * `$cluster`: the cluster that it was drawn from, a factor.
#'   * `$backoffs`: how many of its episodes were drawn at less than the model's order.
#'   * `$extensions`: how many times an episode was extended for want of a donor. Many of either
#'     mean that the window is narrow or the order high for this much data.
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
                                    newdata = NULL, first = 1, ...) {
  check_no_dots(...)
  model <- validate_model(object)
  if (!is.null(newdata)) {
    fail(c(
      "This model has no covariates, so it takes no {.arg newdata}.",
      i = "Use {.arg cluster_weights} to change the mix of sequences."
    ))
  }
  shares <- check_cluster_weights(cluster_weights, cluster_shares(model))
  nsim <- check_run_size(nsim %||% model$n, model, shares)
  first <- check_whole(first, 1, 2^52)
  run <- list(
    seed = resolve_seed(seed), first = first, n = nsim, cluster_weights = shares,
    max_episodes = floor(min(free_memory() / bytes_per_episode, .Machine$integer.max))
  )
  made <- run_engine(model, run)
  source <- model$source
  new_sequences(
    list(state = made$state, duration = made$duration, offset = c(0L, cumsum(made$episodes))),
    source$states,
    id = if (nsim > 0) seq.int(first, first + nsim - 1),
    step = source$step, day_start = source$day_start, synthetic = model_heading(model)[1],
    cluster = structure(made$cluster, levels = levels(model$cluster), class = "factor"),
    backoffs = made$backoffs, extensions = made$extensions
  )
}

# While a run ends, each episode is held once by the core and once by R.
bytes_per_episode <- 16

# Refuses at once a run that, going by the source, would be too large.
check_run_size <- function(nsim, model, shares) {
  nsim <- check_whole(nsim, 0, 2^53)
  counts <- split(episode_counts(model$source), model$cluster)
  episodes <- nsim * sum(shares * vapply(counts, mean, 0))
  remedy <- "Make the run in pieces, with {.arg nsim} and {.arg first}."
  check_episode_count(episodes, remedy)
  check_memory(bytes_per_episode * episodes + 40 * nsim, count_of(nsim, "sequence"), remedy)
  as.integer(nsim)
}

# The clusters' chances, in their order.
check_cluster_weights <- function(cluster_weights, shares) {
  if (is.null(cluster_weights)) return(unname(shares))
  given <- names(cluster_weights)
  if (!is.null(given)) {
    given <- as_labels(given)
    unknown <- setdiff(given, names(shares))
    absent <- setdiff(names(shares), given)
    if (length(c(unknown, absent)) > 0 || anyDuplicated(given)) {
      fail(c(
        "{.arg cluster_weights} must name each cluster once: {.val {some(names(shares), 10)}}.",
        x = if (length(unknown) > 0) "The model has no sequences in {.val {some(unknown)}}.",
        x = if (length(absent) > 0) "There is no weight for {.val {some(absent)}}.",
        i = "A weight of 0 leaves a cluster out."
      ))
    }
    cluster_weights <- cluster_weights[match(names(shares), given)]
  }
  weights <- check_weights(cluster_weights, length(shares), "cluster", "cluster_weights")
  prop.table(weights / max(weights))
}
