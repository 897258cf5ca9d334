# What the classifier sees of each sequence.

# With more states or transitions than these, only the commonest get features of their own.
featured_states <- 30
featured_transitions <- 200

# What to measure, chosen from both `sets` so that it favours neither.
feature_plan <- function(sets, states) {
  bare <- function(x) set_fields(x, id = seq_along(x), weights = NULL, covariates = NULL, cluster = NULL)
  both <- combine_sets(lapply(sets, bare))
  commonest <- function(codes, n) utils::head(vctrs::vec_count(codes, sort = "count")$key, n)
  starts <- episode_starts(both)
  longest <- max(sequence_steps(both))
  list(
    labels = states, states = states[states %in% commonest(both$state, featured_states)],
    transitions = sort(commonest(transition_codes(both)[starts > 0], featured_transitions)),
    grids = round_grids(starts[starts > 0], both),
    times = unique(floor((1:24 - 0.5) * longest / 24))
  )
}

# For each episode, a number for its state and the one before it.
transition_codes <- function(x) run_base * c(0L, x$state[-length(x$state)]) + x$state

# A matrix with a row for each sequence, and a named column for each feature.
sequence_features <- function(x, plan) {
  episodes <- data.frame(owner = episode_owner(x), state = x$state, duration = x$duration)
  episodes$start <- episode_starts(x, episodes$owner)
  cbind(
    whole_features(x, episodes, plan), state_features(episodes, length(x), plan$states),
    round_features(episodes, length(x), plan$grids), transition_features(x, episodes, plan)
  )
}

whole_features <- function(x, episodes, plan) {
  first <- utils::head(x$offset, -1) + 1L
  last <- x$offset[-1]
  steps <- sequence_steps(x)
  elapsed <- cumsum(as.double(x$duration))
  begins <- c(0, elapsed)[first]
  at <- function(time) ifelse(time < steps, x$state[findInterval(begins + time, elapsed) + 1], -1)
  clock <- if (is.null(x$step) || is.null(x$day_start) || max(plan$times) * x$step > day_seconds) {
    paste("step", plan$times + 1)
  } else {
    format_clock(x$day_start + plan$times * x$step)
  }
  cbind(
    length = steps, episodes = episode_counts(x),
    # Sums in another order differ in their last digits, which would tell of nothing.
    entropy = round(from_rust(rs_totals(x))$entropy, 8),
    "distinct states" = tabulate(vctrs::vec_unique(episodes[c("owner", "state")])$owner, length(x)),
    "first duration" = x$duration[first], "last duration" = x$duration[last], "last state" = x$state[last],
    "ends as it began" = x$state[first] == x$state[last],
    matrix(vapply(plan$times, at, steps + 0), length(x), dimnames = list(NULL, paste("state at", clock)))
  )
}

state_features <- function(episodes, n, states) {
  episodes <- episodes[episodes$state %in% states, ]
  cell <- episodes$owner + n * (match(episodes$state, states) - 1L)
  cells <- n * length(states)
  # The value of the last of a cell's episodes in this order.
  last <- function(values, order, absent) replace(rep(absent, cells), cell[order], values[order])
  by_duration <- order(episodes$duration)
  count <- tabulate(cell, cells)
  time <- sum_by(episodes$duration, cell, cells)
  features <- list(
    "time in" = time, "episodes of" = count, "mean duration of" = time / pmax(count, 1),
    "longest episode of" = last(episodes$duration, by_duration, 0),
    "shortest episode of" = last(episodes$duration, rev(by_duration), max_steps + 1),
    "first start of" = last(episodes$start, rev(seq_along(cell)), max_steps + 1),
    "last end of" = last(episodes$start + episodes$duration, seq_along(cell), -1)
  )
  names <- paste(rep(names(features), each = length(states)), names(states))
  matrix(unlist(features, use.names = FALSE), n, dimnames = list(NULL, names))
}

round_features <- function(episodes, n, grids) {
  share <- function(round) tabulate(episodes$owner[round], n) / tabulate(episodes$owner, n)
  of_grid <- function(grid) {
    shares <- cbind(
      share(episodes$start > 0 & episodes$start %% grid$period == grid$phase),
      share(episodes$duration %% grid$period == 0)
    )
    `colnames<-`(shares, paste("round", c("starts,", "durations,"), "every", grid$period, "steps"))
  }
  do.call(cbind, lapply(grids, of_grid))
}

transition_features <- function(x, episodes, plan) {
  column <- match(replace(transition_codes(x), episodes$start == 0, NA), plan$transitions)
  label <- function(codes) names(plan$labels)[match(codes, plan$labels)]
  names <- sprintf(
    "changes from %s to %s", label(plan$transitions %/% run_base), label(plan$transitions %% run_base)
  )
  counts <- tabulate(episodes$owner + length(x) * (column - 1L), length(x) * length(names))
  matrix(counts, length(x), length(names), dimnames = list(NULL, names))
}
