# Filling gaps from the engines that hold their source.

# `m` completions of `x` as `sets`, and the `fallbacks`. `kind` tells the core what the model is.
fill_by_chain <- function(x, model, m, seed, clusters = NULL, kind = engine_of(model)$fills) {
  common_time(list(x$step, model$source$step), "step")
  coded <- share_alphabet(list(model$source, x))[[2]]
  warn_bare_numbers(x$covariates, model)
  draws <- rep(seq_along(x), each = m)
  # A donor may miss an observed end by the window, but by no more than an hour of a day.
  plan <- list(
    kind = kind, slack = min(model$options[["window"]], cycle_steps(model$source) %/% 24),
    clusters = as.integer(known_clusters(coded, model, clusters)[draws] - 1)
  )
  plan$clusters <- plan$clusters[!is.na(plan$clusters)]
  people <- if (length(model$coding) > 0 && length(x) > 0) {
    design_matrix(as_in_source(x$covariates, model), model$coding, length(x))[draws, , drop = FALSE]
  }
  run <- trial_run(model, length(draws), seed)
  result <- with_watch("Imputing", rs_impute, coded, model, run, plan, people)
  complete <- function(episodes) with_states(with_episodes(coded, episodes), union(x$states, coded$states))
  result$sets <- if (length(x) > 0) lapply(result$sets, complete) else rep(list(x), m)
  result
}

# A chain that is fitted to `x` with its missing steps as unknown, and has the `clusters` of all its
# sequences. It goes step by step if the `options` have a `width`, and is else a paired one.
imputation_chain <- function(x, options, clusters = NULL, weights = sequence_weights(x)) {
  # A sequence without weight still needs its cluster.
  source <- set_fields(with_waves_joined(x), weights = pmax(weights / max(weights), 1e-12), covariates = NULL)
  model <- quiet(new_model(source, clusters, NULL, "pairedmc_paired", options = options))
  model$clusters <- check_clusters(clusters, x)
  model
}

# A panel that is observed every second or third step shows no change from one step to the next. Where there
# are this many short gaps for each pair of observed steps, a chain learns from them as if each had one change
# at most.
gaps_per_pair <- 100
# The longest gap between two waves of such a panel.
wave_gap <- 4

with_waves_joined <- function(x) {
  gaps <- stats::na.omit(gap_table(x))
  gaps <- gaps[gaps$to - gaps$from <= wave_gap, ]
  seen <- x$state > 0L
  owner <- episode_owner(x)
  pairs <- sum(as.double(x$duration[seen] - 1L)) + sum(seen[-1] & seen[-length(seen)] & diff(owner) == 0)
  if (nrow(gaps) <= gaps_per_pair * pairs) return(x)
  # The change is as likely after any step, from the one before the gap on.
  sizes <- gaps$to - gaps$from
  early <- as.integer(floor(from_rust(rs_uniform(nrow(gaps), 1)) * (sizes + 1)))
  places <- findInterval(sequence_origins(x)[gaps$sequence] + gaps$from, c(0, cumsum(as.double(x$duration))))
  duration <- replace(x$duration, places, 0L)
  duration[places - 1] <- duration[places - 1] + early
  duration[places + 1] <- duration[places + 1] + sizes - early
  kept <- -places
  counts <- tabulate(owner[kept], length(x))
  with_episodes(x, from_rust(rs_encode(x$state[kept], duration[kept], counts, FALSE)))
}

# As fill_by_chain(), for `x` with only some `rows` filled.
fill_rows_by_chain <- function(x, chain, rows, m, seed) {
  kind <- if (is.null(chain$options[["width"]])) "paired_with_gaps" else "rates"
  result <- fill_by_chain(set_fields(x, covariates = NULL)[rows], chain, m, seed, chain$clusters[rows], kind)
  result$sets <- lapply(result$sets, replace_rows, x = x, rows = rows)
  result
}

# The options of a chain from step to step, whose rates change in about this many `spans` of a day.
step_chain <- function(x, spans) {
  cycle <- max(1, round(cycle_steps(x)))
  list(cycle = as.integer(cycle), width = as.integer(ceiling(cycle / spans)))
}

# The number of each sequence's cluster in the model, or nothing if that is not known.
known_clusters <- function(x, model, clusters) {
  name <- model$cluster_name
  clusters <- clusters %||% if (isTRUE(name %in% names(x$covariates))) x$covariates[[name]]
  if (is.null(clusters)) {
    if (identical(levels(x$cluster), levels(model$cluster)) && !anyNA(x$cluster)) clusters <- x$cluster
    if (is_source(x, model$source)) clusters <- model$cluster
  }
  numbers <- match(as_labels(clusters), levels(model$cluster))
  if (anyNA(numbers)) {
    fail(c(
      "The model has no cluster {.val {as_labels(clusters)[is.na(numbers)][1]}}.",
      i = "Its clusters are {.val {some(levels(model$cluster), 10)}}."
    ))
  }
  numbers
}

# Whether `x` is `source`, but for its gaps.
is_source <- function(x, source) {
  if (!identical(x$id, source$id)) return(FALSE)
  grid <- step_grid(list(source), identity_points)
  seen <- states_at(x, grid)
  all(seen == 0L | seen == states_at(source, grid)) && any(seen > 0L)
}
