#' Fill the gaps in sequences
#'
#' Multiple imputation: draws `m` completed sets, in which observed steps never change. Gaps at the start,
#' at the end and whole missing days work too, so the rest of a day can be forecast. A table's trailing
#' `NA`s end a sequence, so make those with `as_sequences(x, trailing = "missing")`.
#'
#' @section The draws:
#' A gap is drawn given both of its sides: how long the episode before it has lasted, the state that follows
#' it, and when that ends. A backward pass gives exact draws for [tvmc()] and for [paired_mc()] of order 1
#' with direct durations. Other models use up to 2,000 weighted particles. Few donors last exactly as long
#' as an observed episode, so a duration is matched to within a quarter of itself, and at most the window or
#' a 24th of the length (of a day, in sequences of several days). Sequences of under 24 steps are matched
#' exactly.
#'
#' A gap that the model cannot bridge is drawn from the source's step-to-step rates, pooled over time. If
#' those cannot bridge it either, each step takes the state of its nearer side. A message counts both.
#'
#' @section Without a model:
#' A paired Markov chain of order 1 is fitted to `x` itself, with missing steps as unknown. An episode with a
#' gap on either side is no donor. Since long episodes meet gaps more often, each donor is weighted by the
#' inverse of the share of sequences that have no gap over its steps. This takes the gaps to be unrelated to
#' the states, which is not so if, say, people take a device off to sleep.
#'
#' @section Clusters and covariates:
#' A sequence is filled from its own cluster if `clusters` gives it, if the model's clusters are a covariate
#' that `x` has, or if `x` is the model's source or was simulated from it. Otherwise each imputation takes
#' the cluster, and a forest's kind of day, of the closest of 16 random source sequences. A forest's
#' covariates are taken from `x`.
#'
#' @inheritParams simulate.pairedmc_model
#' @param x A [set of sequences][sequences] with missing steps, or whatever [as_sequences()] takes.
#' @param model A model from [paired_forest()], [paired_mc()] or [tvmc()], best fitted to sequences without
#'   gaps, or `NULL`.
#' @param m A whole number: how many completed sets to draw.
#' @param ... Must be empty.
#' @param clusters Each sequence's cluster, in any form that [paired_mc()] takes.
#' @param window Without a model: the window of the chain that is fitted.
#' @return A list of `m` sets, of class `pairedmc_imputations`. `as.data.frame()` stacks them in the long form
#'   of the mice package, with `.imp` and `.id`. `autoplot()` draws one sequence and its imputations.
#' @examples
#' days <- as.matrix(travel_days[1:200])
#' days[1:20, 181:300] <- NA
#' imputed <- impute_sequences(as_sequences(days, step = 60, day_start = "04:00"), m = 10, seed = 1)
#' imputed[[1]]
#' autoplot(imputed, id = 2)
#' head(as.data.frame(imputed, format = "episodes"))
#' @export
impute_sequences <- function(x, model = NULL, m = 5, seed = NULL, ..., clusters = NULL, window = NULL) {
  check_no_dots(...)
  x <- as_incomplete(x)
  m <- check_whole(m, 1, 1e6)
  if (all(x$state == 0L) && is.null(model)) fail("{.arg x} has no observed steps to learn from.")
  if (!is.null(model) && !is.null(window)) fail("{.arg window} is for when there is no {.arg model}.")
  check_memory(24 * m * (length(x$state) + 20 * length(x)), "The imputations", "Use a lower {.arg m}.")
  if (inherits(model, "pairedmc_net")) {
    fail(c("A net cannot fill gaps.", i = "Give no {.arg model}, or one from {.fn paired_mc}."))
  }
  kind <- if (is.null(model)) "gappy" else sub("pairedmc_", "", class(check_model(model))[1])
  if (!is.null(clusters)) clusters <- check_clusters(clusters, x)
  model <- model %||% quiet(paired_mc(x, window = window, clusters = clusters, buffer = "hold"))
  common_time(list(x$step, model$source$step), "step")
  coded <- share_alphabet(list(model$source, x))[[2]]
  warn_bare_numbers(x$covariates, model)
  draws <- rep(seq_along(x), each = m)
  plan <- list(
    kind = kind, slack = min(model$options$window, cycle_steps(model$source) %/% 24),
    clusters = as.integer(own_clusters(coded, model, clusters)[draws] - 1)
  )
  plan$clusters <- plan$clusters[!is.na(plan$clusters)]
  people <- if (length(model$coding) > 0 && length(x) > 0) {
    design_matrix(as_in_source(x$covariates, model), model$coding, length(x))[draws, , drop = FALSE]
  }
  run <- c(plan_run(model), seed = resolve_seed(seed), first = 1, n = length(draws))
  result <- with_watch("Imputing", rs_impute, coded, model, run, plan, people)
  tell_fallbacks(result$fallbacks, m * sum(x$state == 0L))
  states <- union(x$states, coded$states)
  complete <- function(episodes) {
    set <- rlang::inject(set_fields(coded, !!!episodes))
    set_fields(set, state = recode_states(set, states), states = states)
  }
  sets <- if (length(x) > 0) lapply(result$sets, complete) else rep(list(x), m)
  structure(sets, observed = x, class = c("pairedmc_imputations", "list"))
}

as_incomplete <- function(x) {
  set <- as_sequences(x)
  short <- if (is.matrix(x) || is.data.frame(x)) sum(sequence_steps(set) < max(0, sequence_steps(set))) else 0
  if (short > 0) {
    tell(c(
      "{.code NA}s at the end of {count_of(short, 'row')} are taken to end the sequence, and are not filled.",
      i = "To fill them, pass {.code as_sequences(x, trailing = \"missing\")}."
    ))
  }
  set
}

# The number of each sequence's cluster in the model, or nothing if that is not known.
own_clusters <- function(x, model, clusters) {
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
  grid <- step_grid(list(source), 48)
  seen <- states_at(x, grid)
  all(seen == 0L | seen == states_at(source, grid)) && any(seen > 0L)
}

tell_fallbacks <- function(fallbacks, draws) {
  if (sum(fallbacks) == 0) return(invisible())
  tell(c(
    "The model could not bridge {big(sum(fallbacks))} of {count_of(draws, 'drawn gap')}.",
    i = "{big(fallbacks[1])} came from pooled rates, and {big(fallbacks[2])} from the nearer side."
  ))
}
