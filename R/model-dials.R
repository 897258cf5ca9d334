# The dials are `duration_scale` and `frequency_scale` of simulate(). The core takes a factor for each state
# code, the missing state first, on `durations` and on the `odds` of coming next, or an empty vector for none.

# The most sequences and episodes in a trial run. A state with 5% of the episodes is then measured to 1%.
dial_trial <- c(sequences = 20000, episodes = 2e5)
# Tuning stops within 1.5% of the effect asked for, which is about the noise of a trial. A miss by more than
# a factor of 1.1 gets a warning.
dial_tolerance <- 0.015
dial_warning_factor <- 1.1

check_dial <- function(dial, states, zero, arg = caller_arg(dial)) {
  if (is.null(dial)) return(numeric())
  place <- check_state_numbers(dial, states, arg)
  if (!all(is.finite(dial) & (dial > 0 | zero & dial == 0))) {
    fail("{.arg {arg}} must be finite and {if (zero) 'not negative' else 'positive'}.")
  }
  if (all(dial == 1)) numeric() else replace(rep(1, length(states) + 1), place + 1, dial)
}

# Returns the place of each of its names among the `states`.
check_state_numbers <- function(dial, states, arg) {
  place <- match(as_labels(names(dial)), states)
  if (!is.numeric(dial) || !rlang::is_named(dial) || anyDuplicated(names(dial))) {
    fail("{.arg {arg}} must be numbers that are named by state, as in {.code c(car = 1.2)}.")
  }
  if (anyNA(place)) {
    fail(c(
      "{.arg {arg}} names {.val {names(dial)[is.na(place)]}}, which the model has not.",
      i = "Its states are {.val {some(states, 15)}}."
    ))
  }
  place
}

# The checked `dials` of a run, as the user would write them.
dial_phrases <- function(dials, states) {
  phrase <- function(factors, arg) {
    turned <- which(factors[-1] != 1)
    if (length(turned) > 0) change_phrase(arg, stats::setNames(factors[-1], states)[turned])
  }
  c(phrase(dials$durations, "duration_scale"), phrase(dials$odds, "frequency_scale"))
}

change_phrase <- function(arg, values) {
  sprintf("%s = c(%s)", arg, toString(paste(names(values), "=", as_labels(values))))
}

# Halving the odds of a car trip does not halve the car trips where there is little else to choose. So the
# factors are tuned on trial runs until they have the effect asked for. The trials have a seed of their own,
# and the result depends on neither the run's seed nor its size. Returns `run` with the tuned factors.
tune_dials <- function(model, run, newdata = NULL) {
  engine <- engine_of(model)
  tuned <- c("odds", if (!engine$free_durations) "durations")
  asked <- unlist(run$dials[tuned], use.names = FALSE)
  if (!any(asked != 1 & asked > 0) || identical(nrow(newdata), 0L)) return(run)
  dial <- rep(tuned, lengths(run$dials[tuned]))
  as_dials <- function(factors) replace(run$dials, tuned, split(factors, factor(dial, tuned)))
  size <- max(1, round(min(dial_trial / c(1, mean(source_episodes(model))))))
  people <- if (!is.null(newdata)) resample_people(newdata, model, size)
  trial <- function(dials) {
    run[c("seed", "first", "n", "dials")] <- list(0, 1, size, dials)
    made <- quiet(draw_possible(model, run, people))
    codes <- length(model$source$states) + 1
    counts <- tabulate(made$state + 1L, codes)
    effects <- list(odds = counts, durations = sum_by(made$duration, made$state + 1L, codes) / counts)
    unlist(effects[unique(dial)], use.names = FALSE)
  }
  before <- trial(list(durations = numeric(), odds = numeric()))
  free <- which(asked != 1 & asked > 0 & before > 0)
  misses <- function(logs) {
    effect <- trial(as_dials(replace(asked, free, exp(logs))))[free] / before[free]
    log(pmax(effect, 1e-6, na.rm = TRUE) / asked[free])
  }
  found <- solve_monotone(misses, log(asked[free]))
  for (i in which(abs(found$misses) > log(dial_warning_factor))) {
    warn_dial(
      dial[free[i]], rep_len(c(NA, model$source$states), length(dial))[free[i]], asked[free[i]],
      found$misses[i]
    )
  }
  replace(run, "dials", list(as_dials(replace(asked, free, exp(found$at)))))
}

# `n` people from `newdata` under ids of their own, each about as often as the others, or as their `weights`
# say.
resample_people <- function(newdata, model, n, weights = NULL) {
  rows <- person_rows(newdata, model)
  order <- shuffle(length(rows), 0)
  if (!is.null(weights)) {
    shares <- cumsum(prop.table(vapply(rows[order], function(own) mean(weights[own]), 0)))
    order <- order[findInterval((seq_len(n) - 0.5) / n, utils::head(shares, -1)) + 1]
  }
  rows <- rows[rep_len(order, n)]
  people <- vctrs::vec_slice(newdata, unlist(rows))
  if (!is.null(linked_by(model))) people[[model$person]] <- rep(seq_len(n), lengths(rows))
  people
}

# Beyond these logs of a factor, a state is as good as never or always chosen.
knob_range <- c(-12, 6)

within_knob_range <- function(at) at > knob_range[1] & at < knob_range[2]

# Where each element of `misses(at)`, which rises with its own element of `at`, is within the `tolerance` of
# 0, and its `slope`. This is the secant method on the logs of the factors, for up to 12 trial runs. Trials
# are noisy, so a step is at most 2, a move of under 0.05 gives no new slope, and a slope is at least 0.02.
solve_monotone <- function(misses, at, tolerance = dial_tolerance) {
  now <- misses(at)
  best <- list(at = at, misses = now)
  slope <- rep(1, length(at))
  for (round in 1:12) {
    moved <- clamp(at - clamp(now / slope, c(-2, 2)), knob_range)
    if (all(abs(now) < tolerance | moved == at)) break
    after <- misses(moved)
    slope <- ifelse(abs(moved - at) > 0.05, pmax((after - now) / (moved - at), 0.02), slope)
    at <- moved
    now <- after
    if (sum(now^2) < sum(best$misses^2)) best <- list(at = at, misses = now)
  }
  c(best, list(slope = slope))
}

warn_dial <- function(dial, state, asked, miss) {
  caution(c(
    "The {if (dial == 'odds') 'episodes' else 'durations'} of {.val {state}} change by a factor of
     {signif(asked * exp(miss), 2)}, not {asked}.",
    i = "The source has too few other ways to go on."
  ))
}
