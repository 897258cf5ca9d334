# Finding the factors of a scenario that have the effects asked for.
#
# A knob is the log of a factor for one `state`, and has a `target`: the log of the ratio by which a `measure`
# is to change. That for "duration" turns the durations, "episodes" the odds, and "time" both.
#
# A small effect is lost in the noise of a trial. So the knobs are turned several times as far, in both
# directions, and the effects in between are read from the parabola through those two trials and the baseline.

# An effect is magnified until it is this many times the noise of a trial. But beyond this log ratio, and this
# turn of a knob, a parabola is off by over 3%. Under the least factor it is not worth the second trial.
magnifying <- c(signal = 30, reach = 0.4, turn = 0.7, least = 1.5, most = 50)
# The first search is on this share of a trial's people.
search_share <- 1 / 5
# An effect is reached when it is within this share of its size, or within so many Monte Carlo errors.
reached_within <- c(share = 0.03, errors = 1)
refining_rounds <- 3
# Trials grow until the Monte Carlo error is this share of the effect.
wanted_precision <- 0.05

# The `durations` and `odds` of a layer, and its `effects`. `asked` is from check_changes(), and `sizes`
# has the least and the most people of a trial.
calibrate_layer <- function(trial, asked, sizes) {
  progress <- new_progress("Calibrating", 3 + refining_rounds)
  hide_inner_progress()
  before <- trial(list(), sizes[1])
  knobs <- scenario_knobs(asked, trial_measure(before, "time")$value)
  size <- round(clamp(sizes[1] * (expected_precision(knobs, before) / wanted_precision)^2, sizes))
  if (size > sizes[1]) {
    before <- trial(list(), size)
    knobs <- scenario_knobs(asked, trial_measure(before, "time")$value)
  }
  progress(1)
  absent <- asked$state[asked$measure == "episodes" & asked$value == 0]
  run <- function(at, n = size) trial(knob_factors(knobs, at, absent), n)
  found <- if (any(knobs$target != 0) || (nrow(knobs) > 0 && length(absent) > 0)) {
    turn_knobs(run, knobs, before, length(absent) == 0, progress)
  } else {
    list(at = knobs$target, after = if (length(absent) > 0) run(knobs$target) else before)
  }
  effects <- trial_effects(before, found$after)
  occurs <- c(colSums(before$time) + colSums(found$after$time) > 0)[effects$state]
  c(knob_factors(knobs, found$at, absent), list(effects = effects[occurs | effects$state %in% asked$state, ]))
}

# `time` is each state's mean before the change. Any two measures of a state settle the third.
scenario_knobs <- function(asked, time) {
  of_state <- function(state) {
    own <- asked[asked$state == state, ]
    ratios <- ifelse(own$measure == "time", pmax(1 + own$value / time[[state]], 1e-3), own$value)
    target <- stats::setNames(log(ratios), own$measure)
    if (time[[state]] == 0 || any(ratios == 0)) target <- target[0]
    if (length(target) == 2 && "time" %in% names(target)) {
      given <- target[names(target) != "time"]
      other <- setdiff(c("duration", "episodes"), names(given))
      target <- c(given, stats::setNames(target[["time"]] - given, other))
    }
    until <- time[[state]] + max(0, own$value[own$measure == "time"])
    rows_of(state, measure = as.character(names(target)), target = unname(target), until = until)
  }
  vctrs::vec_rbind(!!!lapply(unique(asked$state), of_state))
}

# The factors of a layer whose `knobs` are `at` these values, and in which the `absent` states never come
# next.
knob_factors <- function(knobs, at, absent) {
  factors <- stats::setNames(exp(at / ifelse(knobs$measure == "time", 2, 1)), knobs$state)
  list(
    durations = factors[knobs$measure != "episodes"],
    odds = c(factors[knobs$measure != "duration"], stats::setNames(numeric(length(absent)), absent)),
    until = stats::setNames(knobs$until, knobs$state)[knobs$measure == "time"]
  )
}

# For each knob, the log `ratio` of its measure between two trials, and the Monte Carlo `error` of that.
knob_ratios <- function(knobs, before, after) {
  own <- function(totals) lapply(totals, function(values) values[, unique(knobs$state), drop = FALSE])
  effects <- trial_effects(own(before), own(after), unique(knobs$measure))
  effects <- effects[vctrs::vec_match(knobs[c("state", "measure")], effects[c("state", "measure")]), ]
  known <- function(values, otherwise) replace(values, !is.finite(values), otherwise)
  list(
    ratio = log(pmax(known(effects$after / effects$before, 0), 1e-6)),
    error = pmax(known(effects$error / effects$after, 1), 1e-6)
  )
}

# The error of each knob's log ratio between unrelated trials. Each person beside their neighbour differs so.
knob_noise <- function(knobs, before) {
  others <- lapply(before, function(values) values[c(seq_len(nrow(values))[-1], 1), , drop = FALSE])
  knob_ratios(knobs, before, others)$error
}

magnification <- function(target, noise) {
  times <- min(
    magnifying[["signal"]] / max(abs(target) / noise), magnifying[["reach"]] / max(abs(target)),
    magnifying[["most"]]
  )
  if (times < magnifying[["least"]]) 1 else times
}

# The Monte Carlo error of the least precise effect, as a share of that.
expected_precision <- function(knobs, before) {
  if (all(knobs$target == 0)) return(0)
  noise <- knob_noise(knobs, before)
  times <- magnification(knobs$target, noise)
  # Magnified trials go both ways, and so are twice as far apart.
  max((noise / abs(knobs$target))[knobs$target != 0]) / if (times > 1) 2 * times else 1
}

# Where the knobs are `at`, and the totals `after` that. `run(at, n)` is a trial. The baseline is on the
# parabola only if it is `smooth`ly connected to the knobs.
turn_knobs <- function(run, knobs, before, smooth, progress) {
  target <- knobs$target
  noise <- knob_noise(knobs, before)
  found <- search_magnified(run, knobs, before, if (smooth) magnification(target, noise) else 1, noise)
  at <- found$at / found$times
  best <- list(loss = Inf)
  for (round in seq_len(refining_rounds)) {
    progress(1 + round)
    now <- along_knobs(run, knobs, before, at, found$times, smooth, noise)
    if (now$loss < best$loss) best <- now
    near <- pmax(reached_within[["share"]] * abs(target), reached_within[["errors"]] * now$error)
    off <- abs(now$ratio - target) > near & within_knob_range(now$at)
    if (!any(off)) break
    at <- now$at + clamp((target - now$ratio) / found$slope, c(-0.5, 0.5)) * within_knob_range(now$at)
  }
  best
}

# A search_knobs() for as many of these `times` as need no knob to be turned too far.
search_magnified <- function(run, knobs, before, times, noise, start = knobs$target) {
  if (times < magnifying[["least"]]) times <- 1
  found <- search_knobs(run, knobs, before, times, noise, times * start)
  room <- magnifying[["turn"]] / max(abs(found$at))
  reached <- all(abs(found$misses) <= 2 * found$tolerance)
  if (times == 1 || (reached && room * nearby_knobs >= 1)) return(c(found, list(times = times)))
  if (!reached) return(search_magnified(run, knobs, before, 1, noise))
  search_magnified(run, knobs, before, times * room, noise, found$at / times)
}

# A rough solution for `times` the targets, from small trials.
search_knobs <- function(run, knobs, before, times, noise, start) {
  n <- max(least_tried, round(search_share * nrow(before$time)))
  before <- lapply(before, utils::head, n)
  tolerance <- pmax(noise / sqrt(search_share), reached_within[["share"]] * times * abs(knobs$target))
  misses <- function(at) knob_ratios(knobs, before, run(at, nrow(before$time)))$ratio - times * knobs$target
  c(solve_monotone(misses, start, tolerance), list(tolerance = tolerance))
}

# A trial is taken to say what nearby knobs would do, if they are within this factor of its own. On a
# straight line, that must also move the effect by no more than so many Monte Carlo errors.
nearby_knobs <- 1.15
nearby_errors <- 2

# The multiple of `at` that comes nearest to the targets, going by trials at `times` that.
along_knobs <- function(run, knobs, before, at, times, smooth, noise) {
  if (times > 1) {
    trials <- list(run(-times * at), before, run(times * at))
    weights <- function(part) c(part * (part - 1) / 2, 1 - part^2, part * (part + 1) / 2)
    range <- c(0, nearby_knobs)
  } else {
    trials <- list(before, run(at))
    weights <- function(part) c(1 - part, part)
    seen <- knob_ratios(knobs, before, trials[[2]])
    nearby <- min(nearby_knobs, 1 + nearby_errors * seen$error / abs(seen$ratio))
    range <- if (smooth && all(within_knob_range(at * nearby))) nearby^c(-1, 1)
  }
  own <- lapply(trials, lapply, function(values) t(colSums(values[, unique(knobs$state), drop = FALSE])))
  loss <- function(part) {
    ratios <- knob_ratios(knobs, own[[length(own) - 1]], blend_trials(own, weights(part)))$ratio
    sum(((ratios - knobs$target) / noise)^2)
  }
  # Rounding hides the last digits, which differ between platforms.
  part <- if (is.null(range)) 1 else signif(stats::optimize(loss, range, tol = 1e-6)$minimum, 4)
  after <- blend_trials(trials, weights(part))
  found <- list(at = signif(part * times * at, 6), after = after, loss = loss(part))
  c(found, knob_ratios(knobs, before, after))
}
