#' Compare synthetic sequences with real ones
#'
#' Measures how far each synthetic set is from its source, `real`. [comparison_table()] lays the result out
#' as the paper does, and [autoplot()][autoplot.pairedmc_comparison] draws it.
#'
#' `vignette("method")` has the classifier and the p-values, and the tables in `$covariates`, `$people` and
#' `$subgroups`.
#'
#' @section Metrics:
#' Each is a distribution, for all states together (`state` is `NA`) or for one state. Times are in
#' steps, and missing steps are the state `"(missing)"`.
#' * `"episodes"`: the episodes in a sequence.
#' * `"duration"`: how long an episode lasts.
#' * `"total_time"`: a sequence's time in a state, and `"total_time_nonzero"` without the zeros.
#' * `"entropy"`: as in [sequence_stats()], over the union of the sets' alphabets.
#' * `"start_time"`: when an episode starts.
#'
#' @section Channels:
#' With [channels], the result is that for their combinations, and `$channels` has a comparison of each.
#' `tidy()` stacks them all, with a column `channel`.
#'
#' @param real The source: a [set of sequences][sequences], or whatever [as_sequences()] takes.
#' @param ... Synthetic sets, named by their method. Splice a list of them with `!!!`. For `tidy()`,
#'   not used.
#' @param holdout Real sequences that the models have not seen. They are scored as one more method,
#'   `"holdout"`, which shows how much of a difference is sampling noise.
#' @param classifier `TRUE` to add the classifier's AUC, which takes some seconds for each set.
#' @param person The name of a covariate that says whose each sequence is. `real` and `holdout` must have it.
#' @param by The names of covariates that every set has, to compare within their subgroups. If you give
#'   sequences here instead, they are compared as a synthetic set with the name `"by"`.
#' @param channel For sets with [channels]: the name of one, or `NA` for their combinations. Tables and plots
#'   show the first by default.
#' @param seed A whole number for the classifier, or `NULL` to draw one from R's random stream.
#' @return A list of class `pairedmc_comparison`. In R Markdown it knits as tables. It holds some of the real
#'   sequences for its plots, so share it only with those who may see them.
#'
#' `tidy()` and `as.data.frame()` give its long table: the `subgroup` if any, `method`, `metric`, `state`,
#' `real_mean`, `real_sd`, `mean`, `sd`, the KS `statistic` and `p_value`, the `wasserstein` distance, and
#' `kl`, the Kullback-Leibler divergence in nats over up to 20 quantile bins of the source's values, with
#' half a count added to each. Where either set has no values, the distances are `NA`.
#'
#' `$overall` has a row for each method:
#' * `worst_ks`: the largest statistic over the episodes, the entropy, and the total time and duration
#'   of the five states with the most time.
#' * `time_of_day`: the total variation between the shares of the states at a time, averaged over the
#'   times. `$shares` has those shares, at up to 1,440 times.
#' * `runs_2` and `runs_3`: the total variation between the frequencies of runs of 2 and 3 states.
#'   `$runs` has those frequencies.
#' * `auc`: the classifier's, or `NA`. `$tells` then has, for each `method`, the five most important features,
#'   and the `importance` of each: its share of the gain of all splits.
#' @examples
#' real <- travel_days[1:500]
#' comparison <- compare_sequences(
#'   real,
#'   TVMC = synthesize(real, method = "tvmc", seed = 1),
#'   "Paired-MC" = synthesize(real, method = "paired_mc", order = 2, seed = 1),
#'   holdout = travel_days[501:1000]
#' )
#' comparison
#' head(tidy(comparison))
#'
#' made <- synthesize(real, covariates = "worker", seed = 1)
#' compare_sequences(real, made, by = "worker")
#' @order 1
#' @export
compare_sequences <- function(real, ..., holdout = NULL, classifier = FALSE, seed = NULL, person = NULL,
                              by = NULL) {
  check_flag(classifier)
  real <- as_sequences(real)
  synthetic <- name_sets(rlang::dots_list(...), substitute(list(...)))
  covariates <- if (!is.null(by)) by_covariates(by, real)
  if (!is.null(by) && is.null(covariates)) {
    written <- match.call(function(real, ...) NULL, sys.call(), envir = parent.frame())
    synthetic <- insert_by(synthetic, by, as.list(written)[-1])
  }
  sets <- gather_sets(real, synthetic, holdout)
  for (set in sets[c(1, if (!is.null(holdout)) length(sets))]) owners_of(set, person)
  groups <- if (!is.null(covariates)) subgroups_of(sets, covariates)
  seed <- if (classifier) resolve_seed(seed)
  compare <- function(sets) compare_within(sets, person, seed, covariates, groups)
  comparison <- compare(sets)
  if (!has_channels(real)) return(comparison)
  of_channel <- function(name) quiet(compare(channel_of_each(sets, name)))
  with_channel_comparisons(comparison, sapply(names(real$channels), of_channel, simplify = FALSE))
}

# The comparison of the `sets`, and of any `groups` that the `covariates` make.
compare_within <- function(sets, person, seed, covariates, groups) {
  states <- shown_states(sets)
  grid <- step_grid(sets, 1440)
  compare <- function(sets) {
    with_plot_data(compare_sets(sets, states, grid, person, seed), sets, states, person)
  }
  comparison <- compare(sets)
  if (is.null(groups)) return(comparison)
  fields <- compare_subgroups(comparison, sets, covariates, groups, compare)
  replace(comparison, names(fields), fields)
}

# Format 2 adds `tells`, `covariates` and `people`. Format 3 adds `by`, `subgroups` and `within`, and in a
# verdict `unit`. Format 4 adds the fields of with_plot_data(). Format 5 adds `channels`, and is only for
# sets that have them.
comparison_format <- 5L
plotted_format <- 4L

# With a `seed`, the classifier runs too. A `brief` comparison has a table for the main states alone.
compare_sets <- function(sets, states, grid, person, seed = NULL, brief = FALSE) {
  tallied <- states
  if (brief) tallied <- states[names(states) %in% main_states(state_shares(sets[[1]], states, grid))]
  progress <- new_progress("Measuring", length(sets) + 1)
  measure <- function(i) {
    progress(i - 1)
    measure_set(sets[[i]], states, grid, tallied)
  }
  measured <- stats::setNames(lapply(seq_along(sets), measure), names(sets))
  comparison <- list(
    version = 2L, sizes = vapply(sets, length, 0L), table = metric_table(measured),
    shares = lapply(measured, `[[`, "shares"), runs = run_table(measured, states), grid = grid,
    keys = measured[[1]]$keys, tallies = lapply(measured, `[[`, "tallies"),
    examples = lapply(measured, `[[`, "examples")
  )
  comparison$overall <- overall_table(comparison)
  comparison$covariates <- compare_covariates(sets, states, person)
  comparison$people <- compare_people(sets, states, person)
  if (!is.null(seed)) {
    classified <- classify_sets(sets, states, person, seed)
    comparison$overall$auc <- classified$auc
    comparison$tells <- classified$tells
  }
  structure(comparison, class = "pairedmc_comparison")
}

metric_table <- function(measured) {
  real <- measured[[1]]
  score <- function(real, other) c(tally_moments(real), tally_moments(other), tally_distances(real, other))
  rows <- function(method) {
    scores <- t(mapply(score, real$tallies, measured[[method]]$tallies))
    colnames(scores) <- c("real_mean", "real_sd", "mean", "sd", "statistic", "p_value", "wasserstein", "kl")
    data.frame(method, real$keys, scores)
  }
  do.call(rbind, lapply(names(measured)[-1], rows))
}

# The rows of the long table that sum a method up. A main state that a set lacks is as far as can be.
headline_rows <- function(comparison) {
  table <- comparison$table
  main <- table$state %in% main_states(comparison$shares[[1]])
  whole <- is.na(table$state) & table$metric %in% c("episodes", "entropy")
  rows <- table[whole | main & table$metric %in% c("total_time", "duration"), ]
  rows$statistic[is.na(rows$statistic)] <- 1
  rows
}

# The mean total variation between the rows. The second term is the gap in the share that has ended.
share_distance <- function(a, b) mean(rowSums(abs(a - b)) + abs(rowSums(a - b))) / 2

overall_table <- function(comparison) {
  headline <- headline_rows(comparison)
  row <- function(method) {
    runs <- function(size) {
      own <- comparison$runs[comparison$runs$method == method & comparison$runs$size == size, ]
      sum(abs(own$share - own$real_share)) / 2
    }
    data.frame(
      method, n = comparison$sizes[[method]], worst_ks = max(headline$statistic[headline$method == method]),
      time_of_day = share_distance(comparison$shares[[method]], comparison$shares[[1]]),
      runs_2 = runs(2), runs_3 = runs(3), auc = NA_real_
    )
  }
  do.call(rbind, lapply(names(comparison$sizes)[-1], row))
}
