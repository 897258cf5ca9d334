#' Draw synthetic sequences from a model
#'
#' @section Scaling durations and frequencies:
#' Two arguments, the *dials*, make what-if scenarios. The length of a sequence, the donors and the rules for
#' drawing them do not change. So any time that one state gains is lost by other states.
#' * `duration_scale` multiplies the durations of a state's episodes, except those that last to the end of the
#'   sequence. The next episode then starts earlier or later, and is drawn for its new time.
#' * `frequency_scale` multiplies the mean number of a state's episodes. It works by changing the odds that
#'   the state comes next, so other states replace it or are replaced by it. If no other state can come next,
#'   the current episode continues. The odds are calibrated on trial runs, which take a few seconds. If the
#'   source does not allow the factor that you ask for, a warning gives the factor that was reached.
#'
#' The engines differ in some details:
#' * A [tvmc()] has no donors, so both arguments act on its transition rates.
#' * In a [paired_net()], `duration_scale` stretches only the smooth part of the distribution, so round times
#'   stay round. `frequency_scale` does not stop a tour from returning by the mode that it left by.
#' * In those two and in a [paired_forest()], `duration_scale` is calibrated too, until the state's mean
#'   duration changes by the factor that you ask for.
#'
#' With `newdata`, the calibration is for all its rows together. If you simulate parts of `newdata` in
#' separate calls, each part is calibrated separately. [simulate_to_files()] calibrates once for all its
#' files.
#'
#' @section The guard against copies:
#' The guard looks at each sequence that exactly one person in the source has. Each source sequence counts as
#' a person, unless the model was given `person`. It asks how likely that sequence is under a simple Markov
#' model of all the other people.
#' * If it would turn up in under 1 in 250 sets of the source's size, it is always rejected and drawn again.
#' * Otherwise chance could make it, as with many short careers. It is then kept about as often as if its
#'   owner were not in the source. Never drawing it would leave a hole, and the holes would show who was
#'   there.
#'
#' Release 0.2.0 rejected every such sequence. `guard = "legacy"`, `"legacy_exact"` and `"legacy_near"` repeat
#' its results for `TRUE`, `"exact"` and `"near"`, with a warning.
#'
#' @section Near copies:
#' The guard can also reject a sequence that nearly equals that of just one source person. It compares two
#' simplified forms, and a match in either is enough:
#' * **The states at regular intervals**, of 4 to 32 minutes in a day. For each source sequence, the guard
#'   uses the longest interval at which that person would still be unique if the interval were four times as
#'   long. So common days are never rejected. The points are tried at four offsets, and a match at one offset
#'   is enough. Sequences of under 64 steps are not compared in this way.
#' * **The episodes between the first and the last**, if there are five or more. These stay the same when a
#'   sequence is shifted in time.
#'
#' A form is used only if chance would hardly ever make it. This stops most copies in which a few steps are
#' changed. It does not stop every altered copy, so check the result with [disclosure_risk()]. For near
#' copies, a chain, or a forest without covariates, treats each source sequence as a different person.
#'
#' @param object A model from [paired_net()], [paired_forest()], [paired_mc()] or [tvmc()].
#' @param nsim A whole number: how many sequences to make. By default, as many as the source has. For a net
#'   with a `person`, this and `first` count people.
#' @param seed A whole number, which leaves R's random number generator as it was. With `NULL` a seed is drawn
#'   from that generator, so [set.seed()] fixes the result.
#' @param cluster_weights The relative probability of each cluster: numbers that are named by cluster, or are
#'   in the order of the clusters. By default, each cluster's share of the source.
#' @param newdata A data frame of the covariates of a net or a forest. Each row gets one sequence, in
#'   order, and all its columns become the result's covariates. Without it, such a model makes
#'   [synthetic people][synthetic_people].
#' @param id A string: the column of `newdata` that has the sequences' ids, which must be distinct. It is then
#'   no covariate, unless the model uses it. By default the sequences are numbered.
#' @param first A whole number: the number of the first sequence. Sequence `i` depends only on the
#'   model, the seed and `i`, so a long run can be made in pieces, in any order and on any machines.
#' @param ... Must be empty.
#' @param duration_scale,frequency_scale Numbers that are named by state. `duration_scale = c(car = 1.2)`
#'   makes car trips 20% longer, and `frequency_scale = c(car = 0.5)` makes half as many.
#' @param guard `TRUE` for the guard against copies: see the section on it. It is on by default for a forest,
#'   for a net that still has its `$guard`, and for any model with a `person`. A net's guard also rejects near
#'   copies. `"near"` asks for that with any model, and `"exact"` rejects exact copies only. After 1,000
#'   rejections in a row, another synthetic person takes the place of that one, or else there is an error.
#' @param rules [Rules][rules] that every sequence must keep: a one-sided formula, a list of them, or the
#'   result of [find_rules()].
#' @param weights A string: a covariate of the model that holds survey weights, and becomes the set's weights.
#'   Fit that model to the source without its weights, as `synthesize(weights = TRUE)` does.
#' @param given For a net with [channels], a named list of sets: the channels that are known. The others are
#'   drawn for them, which is also how to use a covariate that changes over time. The result has their ids and
#'   weights, and their covariates serve as `newdata`. A `newdata` that has their ids is matched by those. It
#'   is most realistic if they came first in the net's `order`. **The given channels are in the result as they
#'   are.**
#' @return A [set of synthetic sequences][sequences] with the source's alphabet, less any states that a net
#'   withholds. It has no weights by default, as it stands for the population. Its ids are the sequences'
#'   numbers, unless `id` is given. For each sequence it also has:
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
                                    rules = NULL, weights = NULL, given = NULL) {
  check_no_dots(...)
  plan <- plan_set(
    validate_model(object), nsim, NULL,
    cluster_weights = cluster_weights, newdata = newdata, first = first, duration_scale = duration_scale,
    frequency_scale = frequency_scale, guard = guard, id = id, rules = rules, weights = weights, given = given
  )
  run_plan(plan, resolve_seed(seed))
}

# Those that its callers pass on.
simulation_arguments <- function() {
  setdiff(names(formals(simulate.pairedmc_model)), c("object", "nsim", "seed"))
}

# The checked arguments of simulate(), and their `run`. `source` is the set that the model was fitted to, if
# the caller has that.
plan_set <- function(model, nsim, source, ..., cluster_weights = NULL, newdata = NULL, first = 1, id = NULL,
                     rules = NULL, given = NULL) {
  given <- if (!is.null(given)) check_given(given, model, newdata, id)
  if (!is.null(given)) newdata <- newdata %||% given_people(given, model)
  newdata <- check_newdata(newdata, model, nsim, cluster_weights)
  rows <- if (!is.null(given)) length(given$about)
  if (any(c(nrow(newdata), if (is.null(newdata)) nsim) != rows)) {
    fail("{.arg given} has {count_of(rows, 'sequence')}, and {.arg nsim} or {.arg newdata} another number.")
  }
  id <- check_id_column(id, newdata, model)
  run <- tuned_run(model, newdata, rules, source, cluster_weights = cluster_weights, ...)
  nsim <- check_run_size(
    count_people(newdata, model) %||% rows %||% nsim %||% model$n, model, run$cluster_weights
  )
  first <- check_whole(first, 1, 2^52)
  run$given <- given[["known"]]
  list(
    model = model, run = with_guard(run, model), first = first, nsim = nsim, newdata = newdata, id = id,
    given = given
  )
}

run_plan <- function(plan, seed) {
  set <- run_model(plan$model, plan$run, seed, plan$first, plan$nsim, plan$newdata, plan$id)
  if (is.null(plan$given)) set else with_given(set, plan$given, !is.null(plan$id))
}

# A run with its rules, and with its dials calibrated within those.
tuned_run <- function(model, newdata, rules, source, ...) {
  run <- plan_run(model, ...)
  run$rules <- plan_rules(rules, model, newdata, source)
  tune_dials(model, run, newdata)
}

# What all the sequences of a run share, however it is cut into calls.
plan_run <- function(model, cluster_weights = NULL, duration_scale = NULL,
                     frequency_scale = NULL, guard = NULL, weights = NULL) {
  states <- model$source$states
  if (!is.null(c(duration_scale, frequency_scale))) refuse_channels(model$source, "A dial")
  run <- list(
    cluster_weights = check_cluster_weights(cluster_weights, cluster_shares(model)),
    guard = check_guard(guard, model),
    dials = list(
      durations = check_dial(duration_scale, states, FALSE),
      odds = check_dial(frequency_scale, states, TRUE)
    ),
    max_episodes = .Machine$integer.max
  )
  run$weighted_by <- check_optional(weights, check_weight_column, model)
  # What the set is to record, in words. It changes no draw.
  run$record <- list(
    scenario = dial_phrases(run$dials, states),
    margins = if (!is.null(cluster_weights)) share_phrase("cluster", levels(model$cluster), run$cluster_weights)
  )
  run
}

check_weight_column <- function(name, model, arg) {
  numeric <- names(Filter(function(coding) coding$ordered, given_coding(model)))
  check_that(rlang::is_string(name, numeric), name, "the name of a numeric covariate of the model", arg)
  if (!is.null(model$source$weights)) {
    fail("This model was fitted with weights, so {.arg {arg}} would count them twice.")
  }
  name
}

# `x` with its covariate `name`, if that is not NULL, as its weights.
with_drawn_weights <- function(x, name) {
  if (is.null(name)) return(x)
  x <- set_fields(x, weights = check_each_weight(bare_numbers(x$covariates[[name]]), length(x), arg = name))
  with_covariates(x, x$covariates[names(x$covariates) != name])
}

check_newdata <- function(newdata, model, nsim, cluster_weights) {
  if (is.null(newdata)) return(NULL)
  if (length(model_inputs(model)) == 0) {
    fail(c(
      "This model has no covariates, so it takes no {.arg newdata}.",
      i = "Fit one with {.code paired_forest(x, covariates = )} or {.fn paired_net}."
    ))
  }
  newdata <- check_data_frame(newdata)
  if (!is.null(cluster_weights)) {
    fail("{.arg newdata} decides the clusters, so leave out {.arg cluster_weights}.")
  }
  tell_if_unlinked(newdata, model, "newdata")
  if (!is.null(nsim) && check_whole(nsim) != count_people(newdata, model)) {
    fail("{.arg newdata} gets a sequence for each of its {big(nrow(newdata))} rows. Leave out {.arg nsim}.")
  }
  warn_bare_numbers(newdata, model)
  tell_unseen_values(newdata, model)
  tell_if_miscounted(newdata, model)
  `row.names<-`(newdata, NULL)
}

# The name of the column of `newdata` that has the ids, or NULL.
check_id_column <- function(id, newdata, model) {
  if (is.null(id)) {
    own <- if (!"id" %in% model_inputs(model)) newdata[["id"]]
    if (!is.null(own) && !anyDuplicated(own) && !identical(as_labels(own), as_labels(seq_along(own)))) {
      tell("The column {.field id} is kept as a covariate. {.code id = \"id\"} makes it the sequences' id.")
    }
    return(NULL)
  }
  if (is.null(newdata)) fail("{.arg id} names a column of {.arg newdata}, which was not given.")
  id <- check_column(id, newdata)
  check_ids(newdata[[id]], nrow(newdata), reading = FALSE)
  id
}

count_people <- function(newdata, model) if (!is.null(newdata)) max(0L, owners_in(newdata, model))

# `nsim` counts people, each of whom has one sequence unless the model links them.
run_model <- function(model, run, seed, first, nsim, newdata = NULL, id = NULL) {
  run$max_episodes <- floor(min(free_memory() / bytes_per_episode, run$max_episodes))
  made <- draw_possible(model, c(run, seed = seed, first = first, n = nsim), newdata)
  uncovered <- is_private(model) && !is.null(newdata %||% run[["given"]])
  finished_set(made, model, run, seed, first, nsim, id, if (uncovered) ", which does not cover what was given")
}

# `remark` follows the name of the engine.
finished_set <- function(made, model, run, seed, first, nsim, id, remark = NULL) {
  engine <- paste0(engine_of(model)$heading(model)[1], remark)
  rules <- unique(vapply(run[["rules"]]$parts, `[[`, "", "text"))
  set <- as_drawn_set(
    made, model,
    id = made[["id"]] %||% if (nsim > 0) seq.int(first, first + nsim - 1),
    covariates = made$covariates, synthetic = engine, backoffs = made$backoffs, extensions = made$extensions,
    provenance = new_provenance(engine = engine, seed = seed, rules = rules, !!!run$record)
  )
  if (!is.null(id)) {
    kept <- names(set$covariates) != id | id %in% model_inputs(model)
    set <- with_covariates(annotate(set, id = set$covariates[[id]]), set$covariates[kept])
  }
  with_drawn_weights(set, run[["weighted_by"]])
}

# What an engine has `made`, as a set with the source's clock and labels, and the fields in `...`.
as_drawn_set <- function(made, model, ...) {
  source <- model$source
  episodes <- list(state = made$state, duration = made$duration, offset = c(0L, cumsum(made$episodes)))
  set <- new_sequences(
    episodes, source$states, ...,
    step = source$step, day_start = source$day_start,
    cluster = structure(made$cluster, levels = levels(model$cluster), class = "factor")
  )
  set_fields(set, channels = source[["channels"]], !!!display_of(source))
}

# The numbers of a run's people, or of its sequences if they are not linked.
run_numbers <- function(run) run[["numbers"]] %||% (run$first - 1 + seq_len(run$n))

# A run of `n` sequences by which a model looks at itself. It has no guard, and a seed of its own.
trial_run <- function(model, n, seed = 1) c(plan_run(model, guard = FALSE), seed = seed, first = 1, n = n)

# The sequences of such a run, without rules, for up to `size` people: synthetic ones, or some with these
# `covariates`.
plain_trial <- function(model, size, covariates, weights = NULL, seed) {
  size <- ceiling(min(size, most_trial_episodes / mean(source_episodes(model))))
  people <- if (length(model_inputs(model)) > 0 && !is.null(covariates)) {
    resample_people(covariates, model, size, weights)
  }
  made <- engine_of(model)$draw(model, trial_run(model, size, seed), people)
  as_drawn_set(made, model, covariates = made[["covariates"]])
}

most_trial_episodes <- 6e4

# While a run ends, each episode is held once by the core and once by R.
bytes_per_episode <- 16

# Refuses at once a run that, going by the source, would be too large.
check_run_size <- function(nsim, model, shares) {
  nsim <- check_whole(nsim, 0, 2^53)
  counts <- split(source_episodes(model), model$cluster)
  episodes <- nsim * sum(shares * vapply(counts, mean, 0))
  remedy <- "Make the run in pieces, with {.arg nsim} and {.arg first}."
  check_episode_count(episodes, remedy)
  check_memory(bytes_per_episode * episodes + 40 * nsim, count_of(nsim, "sequence"), remedy)
  as.integer(nsim)
}

share_phrase <- function(name, levels, shares) {
  paste0(name, ": ", toString(paste(levels, "=", signif(shares, 4))))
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

# Joins the `parts` of a run, and takes their sequences in this `order`.
in_row_order <- function(parts, order) {
  names <- setdiff(names(parts[[1]]), "covariates")
  all <- lapply(stats::setNames(nm = names), function(name) unlist(lapply(parts, `[[`, name)))
  episodes <- sequence(all$episodes[order], (cumsum(all$episodes) - all$episodes)[order] + 1L)
  of_episodes <- names(all) %in% c("state", "duration")
  joined <- c(lapply(all[of_episodes], `[`, episodes), lapply(all[!of_episodes], `[`, order))
  if (!is.null(parts[[1]][["covariates"]])) {
    joined$covariates <- vctrs::vec_slice(vctrs::vec_rbind(!!!lapply(parts, `[[`, "covariates")), order)
  }
  joined
}
