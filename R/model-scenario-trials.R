# Trial runs of a scenario's last layer, and what they measure in its group.

# The most people in a trial, and the most cells in its table of people by states.
most_tried <- c(people = 1e5, cells = 4e6)
# The fewest, however long their sequences are. With fewer, the Monte Carlo error is itself too uncertain.
least_tried <- 50
# So many people are looked through for those of a rare group.
most_searched <- 2e5

# A noisy effect gets up to this many times the usual people.
most_growth <- 4
# Beginning a sequence takes about as long as this many episodes.
start_episodes <- 10

# The least and the most people in a trial.
usual_trial_sizes <- function(model) {
  usual <- engine_of(model)$trial_episodes / (start_episodes + mean(source_episodes(model)))
  sizes <- c(1, most_growth) * usual
  pmax(least_tried, round(pmin(sizes, min(most_tried / c(1, length(named_states(model$source)))))))
}

# A function of the factors of the last layer, which gives the trial_totals() of the first `n` of `size`
# people in its group. Every trial has the same people and random streams, so their differences have less
# noise.
new_trials <- function(model, run, newdata, size) {
  last <- length(model$scenario)
  layer <- model$scenario[[last]]
  run <- c(with_guard(run, model), seed = 0, first = 1)
  people <- people_in_group(model, run, newdata, layer, size)
  if (length(model_inputs(model)) == 0) {
    run$cluster_weights <- run$cluster_weights * (colSums(in_group(layer, model, people)) > 0)
    if (!any(run$cluster_weights > 0)) fail_empty_group(layer)
  }
  owners <- if (!is.null(people)) owners_in(people, model)
  function(factors, n) {
    model$scenario[[last]][names(factors)] <- factors
    own <- if (!is.null(people)) vctrs::vec_slice(people, owners <= n)
    made <- quiet(draw_possible(model, c(run, n = n), own, own_people = is.null(newdata)))
    inside <- in_group(layer, model, made[["covariates"]])
    inside <- inside[cbind(pmin(seq_along(made$cluster), nrow(inside)), pmin(made$cluster, ncol(inside)))]
    trial_totals(as_drawn_set(made, model), inside, made[["owner"]])
  }
}

# The covariates of `size` people who have a row in the group of a `layer`, or NULL if a run has none.
people_in_group <- function(model, run, newdata, layer, size) {
  if (length(model_inputs(model)) == 0 && is.null(newdata)) return(NULL)
  members <- function(n) {
    run$n <- n
    people <- if (is.null(newdata)) {
      engine_of(model)$people(model, run)$covariates
    } else {
      completed(resample_people(newdata, model, n), model, run)
    }
    owners <- owners_in(people, model)
    vctrs::vec_slice(people, owners %in% owners[rowSums(in_group(layer, model, people)) > 0])
  }
  people <- members(size)
  share <- count_people(people, model) / size
  if (share < 1) people <- members(round(max(size, min(size / share, most_searched))))
  if (nrow(people) == 0) fail_empty_group(layer)
  resample_people(people, model, size)
}

fail_empty_group <- function(layer) {
  fail(c(
    "Nobody is in the group {.code {deparse1(layer$where)}}.",
    i = "Check its values. For a rare group, give a {.arg newdata} with some of its people."
  ), "data")
}

# Matrices with a row for each person and a column for each state. They sum over the sequences of `x` that are
# `inside` the group: their number (`rows`), `time`, its `square`, and `episodes`.
trial_totals <- function(x, inside, owners = NULL) {
  of_part <- function(part, name) {
    states <- all_states(part)
    names(states)[length(states)] <- paste(c(name, names(states)[length(states)]), collapse = "_")
    lapply(state_totals(part, states)[c("time", "episodes")], `colnames<-`, names(states))
  }
  parts <- channel_parts(x)
  parts <- Map(of_part, parts, names(parts) %||% list(NULL))
  totals <- sapply(c("time", "episodes"), \(name) do.call(cbind, lapply(parts, `[[`, name)), simplify = FALSE)
  totals <- c(totals, list(square = totals$time^2, rows = 1 + 0 * totals$time))
  lapply(totals, function(values) if (is.null(owners)) inside * values else rowsum(inside * values, owners))
}

# Each `value` of a `measure` by state, and each person's `influence` on it, whose squares sum to its
# variance.
trial_measure <- function(totals, measure) {
  ratio <- function(above, below) {
    value <- colSums(above) / colSums(below)
    list(value = value, influence = t((t(above) - value * t(below)) / colSums(below)))
  }
  if (measure == "duration") return(ratio(totals$time, totals$episodes))
  if (measure != "time_sd") return(ratio(totals[[measure]], totals$rows))
  mean <- ratio(totals$time, totals$rows)
  square <- ratio(totals$square, totals$rows)
  value <- sqrt(pmax(square$value - mean$value^2, 0))
  list(value = value, influence = t((t(square$influence) / 2 - mean$value * t(mean$influence)) / value))
}

no_effects <- vctrs::new_data_frame(list(
  state = character(), measure = character(), before = double(), after = double(), change = double(),
  error = double()
))

# A row for each of these `measures` and each state, with its change between two trials.
trial_effects <- function(before, after, measures = c("time", "episodes", "duration", "time_sd")) {
  of_measure <- function(measure) {
    own <- lapply(list(before, after), trial_measure, measure)
    value <- lapply(own, function(one) unname(pmax(one$value, 0)))
    variance <- colSums((own[[2]]$influence - own[[1]]$influence)^2)
    vctrs::data_frame(
      state = colnames(before$time), measure = measure, before = value[[1]], after = value[[2]],
      change = value[[2]] - value[[1]], error = unname(sqrt(variance))
    )
  }
  vctrs::vec_rbind(no_effects, !!!lapply(measures, of_measure))
}

# The totals of `trials`, added up with these `weights`.
blend_trials <- function(trials, weights) {
  of_total <- function(name) Reduce(`+`, Map(function(trial, weight) weight * trial[[name]], trials, weights))
  sapply(names(trials[[1]]), of_total, simplify = FALSE)
}
