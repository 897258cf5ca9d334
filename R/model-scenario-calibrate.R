# Finding the factors of a scenario that have the effects asked for.
#
# A knob is the log of a factor for one `state`, and has a `target`: the log of the ratio by which a `measure`
# is to change. That for "duration" turns the durations, "episodes" the odds, and "time" both, with a
# share for the durations, its `lasting`.
#
# A small effect is lost in the noise of a trial. So the knobs are turned several times as far, in both
# directions, and the effects in between are read from the parabola through those two trials and the baseline.

# An effect is magnified until it is this many times the noise of a trial. But beyond this log ratio, and this
# turn of a knob, a parabola can be off by over 4%. Under the least factor a second trial does not pay.
magnifying <- c(signal = 30, reach = 0.25, turn = 0.6, least = 1.5, most = 50)
# The first search is on this share of a trial's people.
search_share <- 1 / 5
# An effect is reached when it is within this share of its size, or within so many Monte Carlo errors.
reached_within <- c(share = 0.03, errors = 1)
refining_rounds <- 4
# Trials grow until the Monte Carlo error is this share of the effect, if that takes so many times the people.
wanted_precision <- 0.05
least_growth <- 1.5

# The `durations` and `odds` of a layer, and its `effects`. `asked` is from check_changes(), and `sizes`
# has the least and the most people of a trial.
calibrate_layer <- function(trial, asked, sizes) {
  progress <- new_progress("Calibrating", 3 + refining_rounds)
  hide_inner_progress()
  absent <- asked$state[asked$measure == "episodes" & asked$value == 0]
  task <- new_calibration(trial, asked, absent, sizes[1])
  progress(1)
  target <- task$knobs$target
  if (any(target != 0) || (length(target) > 0 && !task$smooth)) {
    found <- search_magnified(task, magnification(task))
    size <- round(min(sizes[1] * (expected_precision(task, found$times) / wanted_precision)^2, sizes[2]))
    if (size > least_growth * sizes[1]) {
      task <- new_calibration(trial, asked, absent, size)
      start <- if (nrow(task$knobs) == length(target)) found$at / found$times else task$knobs$target
      found <- search_magnified(task, min(found$times, magnification(task)), start)
    }
    found <- refine_knobs(task, found, progress)
  } else {
    found <- list(at = target, after = if (task$smooth) task$before else task$run(target))
  }
  effects <- trial_effects(task$before, found$after)
  shown <- c(colSums(task$before$time) + colSums(found$after$time) > 0)[effects$state]
  effects <- effects[shown | effects$state %in% asked$state, ]
  c(knob_factors(task$knobs, found$at, absent), list(effects = effects))
}

# The totals of `size` people `before` the change, the `knobs`, their `noise`, and `run(at, n)`, a trial.
# Without `absent` states the baseline is `smooth`ly connected to the knobs, and so on the parabola.
new_calibration <- function(trial, asked, absent, size) {
  before <- trial(list(), size)
  having <- colSums(before$time > 0) / colSums(before$rows > 0)
  knobs <- scenario_knobs(asked, trial_measure(before, "time")$value, having)
  # Each person beside their neighbour differs as two unrelated trials would.
  others <- lapply(before, function(values) values[c(seq_len(nrow(values))[-1], 1), , drop = FALSE])
  list(
    before = before, knobs = knobs, smooth = length(absent) == 0,
    noise = if (nrow(knobs) > 0) knob_ratios(knobs, before, others)$error,
    run = function(at, n = size) trial(knob_factors(knobs, at, absent), n)
  )
}

# A time shift acts until a sequence has this share of the mean time, and the shift. With all of the mean, a
# shift of 30 minutes raised the SD of moderate activity from 74 to 86, and with this to 82.
shifted_share <- 1 / 3

# `time` is each state's mean before the change. Any two measures of a state settle the third.
# The smaller the share of people `having` a state, the more its time goes to new episodes, and so to others.
scenario_knobs <- function(asked, time, having) {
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
    until <- shifted_share * time[[state]] + max(0, own$value[own$measure == "time"])
    measure <- as.character(names(target))
    lasting <- unname(c(duration = 1, episodes = 0, time = having[[state]] / 2)[measure])
    rows_of(state, measure = measure, target = unname(target), until = until, lasting = lasting)
  }
  vctrs::vec_rbind(!!!lapply(unique(asked$state), of_state))
}

# The factors of a layer whose `knobs` are `at` these values, and in which the `absent` states never come
# next.
knob_factors <- function(knobs, at, absent) {
  factors <- function(share) stats::setNames(exp(share * at), knobs$state)[share > 0]
  list(
    durations = factors(knobs$lasting),
    odds = c(factors(1 - knobs$lasting), stats::setNames(numeric(length(absent)), absent)),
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

magnification <- function(task) {
  size <- abs(task$knobs$target)
  limits <- magnifying[c("signal", "reach", "most")] / c(max(size / task$noise), max(size), 1)
  if (task$smooth) min(limits) else 1
}

# The Monte Carlo error of the least precise effect, as a share of that. Magnified trials go both ways, and so
# are twice as far apart.
expected_precision <- function(task, times) {
  size <- abs(task$knobs$target)
  max(0, (task$noise / size)[size > 0]) / if (times > 1) 2 * times else 1
}

# A search_knobs() for as many of these `times` as need no knob to be turned too far.
search_magnified <- function(task, times, start = task$knobs$target) {
  if (times < magnifying[["least"]]) times <- 1
  found <- search_knobs(task, times, times * start)
  room <- magnifying[["turn"]] / max(abs(found$at))
  reached <- all(abs(found$misses) <= 2 * found$tolerance)
  if (times == 1 || (reached && room * nearby_knobs >= 1)) return(c(found, list(times = times)))
  if (reached) search_magnified(task, times * room, found$at / times) else search_magnified(task, 1)
}

# A rough solution for `times` the targets, from small trials.
search_knobs <- function(task, times, start) {
  n <- max(least_tried, round(search_share * nrow(task$before$time)))
  before <- lapply(task$before, utils::head, n)
  target <- times * task$knobs$target
  tolerance <- pmax(task$noise / sqrt(search_share), reached_within[["share"]] * abs(target))
  misses <- function(at) knob_ratios(task$knobs, before, task$run(at, nrow(before$time)))$ratio - target
  c(solve_monotone(misses, start, tolerance), list(tolerance = tolerance))
}

# Where the knobs are `at`, and the totals `after` that, from whole trials near what a search has `found`.
refine_knobs <- function(task, found, progress) {
  target <- task$knobs$target
  at <- found$at / found$times
  best <- list(loss = Inf)
  slope <- found$slope
  missed <- 0
  for (round in seq_len(refining_rounds)) {
    progress(1 + round)
    now <- along_knobs(task, at, found$times)
    if (now$loss < best$loss) best <- now
    near <- pmax(reached_within[["share"]] * abs(target), reached_within[["errors"]] * now$error)
    off <- abs(now$ratio - target) > near & within_knob_range(now$at)
    if (!any(off)) break
    # A knob whose last turn did not halve its miss is stiffer than the search saw.
    slope <- slope / ifelse(off & missed != 0 & (target - now$ratio) / missed > 0.5, 3, 1)
    missed <- target - now$ratio
    at <- now$at + clamp(missed / slope, c(-0.5, 0.5)) * within_knob_range(now$at)
  }
  best
}

# A trial is taken to say what nearby knobs would do, if they are within this factor of its own. On a
# straight line, that must also move the effect by no more than so many Monte Carlo errors.
nearby_knobs <- 1.15
nearby_errors <- 2

# The multiple of `at` that comes nearest to the targets, going by trials at `times` that.
along_knobs <- function(task, at, times) {
  knobs <- task$knobs
  before <- task$before
  if (times > 1) {
    trials <- list(task$run(-times * at), before, task$run(times * at))
    weights <- function(part) c(part * (part - 1) / 2, 1 - part^2, part * (part + 1) / 2)
    range <- c(0, nearby_knobs)
  } else {
    trials <- list(before, task$run(at))
    weights <- function(part) c(1 - part, part)
    seen <- knob_ratios(knobs, before, trials[[2]])
    nearby <- min(nearby_knobs, 1 + nearby_errors * seen$error / abs(seen$ratio))
    range <- if (task$smooth && all(within_knob_range(at * nearby))) nearby^c(-1, 1)
  }
  own <- lapply(trials, lapply, function(values) t(colSums(values[, unique(knobs$state), drop = FALSE])))
  loss <- function(part) {
    ratios <- knob_ratios(knobs, own[[length(own) - 1]], blend_trials(own, weights(part)))$ratio
    sum(((ratios - knobs$target) / task$noise)^2)
  }
  # Rounding hides the last digits, which differ between platforms.
  part <- if (is.null(range)) 1 else signif(stats::optimize(loss, range, tol = 1e-6)$minimum, 4)
  after <- blend_trials(trials, weights(part))
  found <- list(at = signif(part * times * at, 6), after = after, loss = loss(part))
  c(found, knob_ratios(knobs, before, after))
}
