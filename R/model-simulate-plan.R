# From the arguments of simulate() to a plan: its `run` has all that the draws share, apart from the seed.

# The checked arguments of simulate(), and their `run`. `source` is the set that the model was fitted to, if
# the caller has that.
plan_set <- function(model, nsim, source, ..., newdata = NULL, first = 1, id = NULL, given = NULL) {
  given <- if (!is.null(given)) check_given(given, model, newdata, id)
  rows <- if (!is.null(given)) length(given$about)
  if (!is.null(given)) {
    newdata <- newdata %||% given_people(given, model)
    check_beside_given(rows, if (is.null(newdata)) nsim else NROW(newdata), list(...))
  }
  plan <- plan_people(model, nsim, source, ..., newdata = newdata, id = id)
  plan$nsim <- check_run_size(plan$nsim %||% rows %||% model$n, model, plan$run$cluster_weights)
  plan$run$given <- given[["known"]]
  plan$run <- with_guard(plan$run, model)
  c(plan, list(model = model, first = check_whole(first, 1, 2^52), given = given))
}

# `given` has so many `rows`, and so many sequences are `asked` for.
check_beside_given <- function(rows, asked, settings) {
  clashing <- intersect(c("margins", "lengths"), names(Filter(length, settings)))
  if (length(clashing) > 0) fail("{.arg given} has the people and lengths, so leave out {.arg {clashing}}.")
  if (any(asked != rows)) {
    fail("{.arg given} has {count_of(rows, 'sequence')}, and {.arg nsim} or {.arg newdata} another number.")
  }
}

# Whom a run is for: its checked `newdata` and `id`, and any `nsim` that is known. Its `run` has the rules,
# and its dials are calibrated within those.
plan_people <- function(model, nsim, source, ..., cluster_weights = NULL, newdata = NULL, id = NULL,
                        rules = NULL, margins = NULL, lengths = NULL) {
  newdata <- check_newdata(newdata, model, nsim, cluster_weights, !is.null(lengths))
  id <- check_id_column(id, newdata, model)
  run <- plan_run(model, cluster_weights = cluster_weights, ...)
  if (!is.null(lengths)) {
    lengths <- check_lengths(lengths, model, newdata)
    newdata <- with_lengths(newdata, lengths, nsim, model)
    run$common_length <- if (length(lengths) == 1) lengths
    run$cut <- has_one_length(model)
  }
  if (!is.null(margins) && !is.null(newdata)) {
    fail("{.arg margins} draws new people, so leave out {.arg newdata}, and give at most one length.")
  }
  run$completion <- plan_completion(model, newdata)
  run$rules <- plan_rules(rules, model, newdata, source, run[["completion"]])
  if (!is.null(margins)) run <- with_margins(run, margins, model)
  caution_if_nobody(model, newdata)
  list(
    run = tune_dials(model, run, newdata), newdata = newdata, id = id,
    nsim = count_people(newdata, model) %||% nsim %||% run[["mix"]]$count
  )
}

# What all the sequences of a run share, however it is cut into calls.
plan_run <- function(model, cluster_weights = NULL, duration_scale = NULL,
                     frequency_scale = NULL, guard = NULL, weights = NULL) {
  states <- model$source$states
  if (!is.null(c(duration_scale, frequency_scale))) {
    refuse_channels(model$source, "A dial", "Or use {.fn scenario}, which takes channels.")
  }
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
  clusters <- list(title = "cluster", labels = list(levels(model$cluster)), values = run$cluster_weights)
  run$record <- list(
    scenario = c(unlist(lapply(model[["scenario"]], `[[`, "phrase")), dial_phrases(run$dials, states)),
    margins = if (!is.null(cluster_weights)) margin_phrase(clusters)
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

# A model without covariates takes one only for its scenario, or if the run is `sized` by lengths.
check_newdata <- function(newdata, model, nsim, cluster_weights, sized) {
  outside <- outside_columns(model)
  if (!all(outside %in% names(newdata))) {
    fail("The scenario's group goes by {.field {outside}}, so it needs a {.arg newdata} with {?that/those}.")
  }
  if (is.null(newdata)) return(NULL)
  if (length(c(model_inputs(model), outside)) == 0 && !sized) {
    fail(c(
      "This model has no covariates, so it takes no {.arg newdata}.",
      i = "Fit one with {.code paired_forest(x, covariates = )} or {.fn paired_net}."
    ))
  }
  newdata <- check_data_frame(newdata)
  if (!is.null(cluster_weights) && length(model_inputs(model)) > 0) {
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

# What decides the draws of a run. The environment of a formula changes from call to call, and its values are
# already in the rules. Pools and their weights follow from the rest.
lasting_settings <- function(run) {
  run[c("record", "completion")] <- NULL
  run$mix <- run[["mix"]]$margins
  if (!is.null(run[["rules"]])) run$rules$parts <- lapply(run$rules$parts, replace, "env", NULL)
  run
}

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
