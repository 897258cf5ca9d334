# From a plan to its set, and the trial runs by which a model looks at itself.

count_people <- function(newdata, model) if (!is.null(newdata)) max(0L, owners_in(newdata, model))

run_plan <- function(plan, seed) {
  set <- run_model(plan$model, plan$run, seed, plan$first, plan$nsim, plan$newdata, plan$id)
  if (is.null(plan$given)) set else with_given(set, plan$given, !is.null(plan$id))
}

# `nsim` counts people, each of whom has one sequence unless the model links them.
run_model <- function(model, run, seed, first, nsim, newdata = NULL, id = NULL) {
  run$max_episodes <- floor(min(free_memory() / bytes_per_episode, run$max_episodes))
  made <- draw_possible(model, c(run, seed = seed, first = first, n = nsim), newdata)
  uncovered <- is_private(model) &&
    (!is.null(newdata %||% run[["given"]] %||% run[["mix"]]) || is_calibrated_on_data(model))
  remark <- if (uncovered) ", which does not cover what was given"
  finished_set(made, model, run, seed, first, nsim, id, remark)
}

# `remark` follows the name of the engine.
finished_set <- function(made, model, run, seed, first, nsim, id, remark = NULL) {
  engine <- paste0(engine_of(model)$heading(model)[1], remark)
  rules <- unique(vapply(run[["rules"]]$parts, `[[`, "", "text"))
  set <- as_drawn_set(
    made, model,
    id = made[["id"]] %||% if (nsim > 0) seq.int(first, first + nsim - 1),
    covariates = with_variable_labels(without_lengths(made[["covariates"]]), model$source),
    synthetic = engine, backoffs = made$backoffs, extensions = made$extensions,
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

# `x` with its covariate `name`, if that is not NULL, as its weights.
with_drawn_weights <- function(x, name) {
  if (is.null(name)) return(x)
  x <- set_fields(x, weights = check_each_weight(bare_numbers(x$covariates[[name]]), length(x), arg = name))
  with_covariates(x, x$covariates[names(x$covariates) != name])
}

# The numbers of a run's people, or of its sequences if they are not linked.
run_numbers <- function(run) run[["numbers"]] %||% (run$first - 1 + seq_len(run$n))

# A run of `n` sequences by which a model looks at itself. It has no guard, and a seed of its own.
trial_run <- function(model, n, seed = 1) c(plan_run(model, guard = FALSE), seed = seed, first = 1, n = n)

# The sequences of such a run, without rules or a scenario, for up to `size` people: synthetic ones, or some
# with these `covariates` and any others from a `completion`.
plain_trial <- function(model, size, covariates, weights = NULL, seed, completion = NULL) {
  model$scenario <- NULL
  size <- ceiling(min(size, most_trial_episodes / mean(source_episodes(model))))
  run <- trial_run(model, size, seed)
  people <- if (!is.null(covariates)) without_lengths(resample_people(covariates, model, size, weights))
  made <- engine_of(model)$draw(model, run, completed(people, model, c(run, list(completion = completion))))
  as_drawn_set(made, model, covariates = made[["covariates"]])
}

most_trial_episodes <- 6e4

# While a run ends, each episode is held once by the core and once by R.
bytes_per_episode <- 16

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
