# The measures of one set. To add one, give it a name here and its values in each_measure().

# Each metric's title.
metric_titles <- c(
  episodes = "Episodes per sequence", duration = "Episode duration", total_time = "Total time",
  entropy = "Entropy", total_time_nonzero = "Total time, if any", start_time = "Episode start"
)

# `summarise(values, sequences)` of each metric and state, as a list of lists. `sequences` are the positions
# of those that the values come from.
each_measure <- function(x, states, summarise, owner = episode_owner(x)) {
  totals <- state_totals(x, states)
  start <- episode_starts(x, owner)
  rows <- split(seq_along(owner), state_factor(match(x$state, states), names(states)))
  of_sequences <- function(values, keep = TRUE) summarise(values[keep], seq_along(values)[keep])
  of_episodes <- function(values, rows = TRUE) summarise(values[rows], owner[rows])
  by_state <- function(measure) stats::setNames(lapply(seq_along(states), measure), names(states))
  overall <- function(summary) stats::setNames(list(summary), NA)
  list(
    episodes = c(
      overall(of_sequences(episode_counts(x))), by_state(function(s) of_sequences(totals$episodes[, s]))
    ),
    duration = c(overall(of_episodes(x$duration)), by_state(function(s) of_episodes(x$duration, rows[[s]]))),
    total_time = by_state(function(s) of_sequences(totals$time[, s])),
    entropy = overall(of_sequences(totals$entropy)),
    total_time_nonzero = by_state(function(s) of_sequences(totals$time[, s], totals$time[, s] > 0)),
    start_time = by_state(function(s) of_episodes(start, rows[[s]]))
  )
}

# `keys` has the `metric` and `state` of each of the `tallies`, which are for the `tallied` states.
measure_set <- function(x, states, grid, tallied = states) {
  owner <- episode_owner(x)
  metrics <- each_measure(x, tallied, function(values, sequences) tally(values, x$weights[sequences]), owner)
  list(
    keys = data.frame(
      metric = rep(names(metrics), lengths(metrics)),
      state = unlist(lapply(metrics, names), use.names = FALSE)
    ),
    tallies = unname(do.call(c, unname(metrics))),
    shares = state_shares(x, states, grid),
    runs = lapply(2:3, tally_runs, x = x, owner = owner),
    examples = thin_sequences(x, 300)
  )
}

# A run of states is a number whose digits in this base are their codes.
run_base <- 1024L

# The runs of `size` consecutive episodes within a sequence.
tally_runs <- function(x, size, owner) {
  first <- seq_len(max(0, length(owner) - size + 1))
  first <- first[owner[first] == owner[first + (size - 1L)]]
  code <- 0L
  for (ahead in seq_len(size) - 1L) code <- code * run_base + x$state[first + ahead]
  tally(code, x$weights[owner[first]])
}

# The shares of each run in each of the `measured` sets, as a long table.
run_table <- function(measured, states) {
  of_size <- function(size) {
    tallies <- lapply(measured, function(set) set$runs[[size - 1]])
    codes <- sort(unique(unlist(lapply(tallies, `[[`, "value"))))
    label <- function(place) names(states)[match(codes %/% run_base^place %% run_base, states)]
    share <- function(tally) replace(numeric(length(codes)), match(tally$value, codes), tally$share)
    others <- names(measured)[-1]
    data.frame(
      method = rep(others, each = length(codes)), size = rep(size, length(codes) * length(others)),
      run = rep(do.call(paste, c(lapply((size - 1):0, label), sep = " > ")), length(others)),
      real_share = rep(share(tallies[[1]]), length(others)),
      share = as.double(unlist(lapply(tallies[-1], share), use.names = FALSE))
    )
  }
  rbind(of_size(2L), of_size(3L))
}

# At most `n` sequences in their order, evenly spaced by weight, so that each stands for as many.
thin_sequences <- function(x, n) {
  if (length(x) <= n && is.null(x$weights)) return(x)
  cumulative <- cumsum(sequence_weights(x))
  rows <- findInterval((seq_len(n) - 0.5) / n * cumulative[length(x)], cumulative) + 1L
  steps_only(x[rows])
}

# `x` without what it knows about people.
steps_only <- function(x) set_fields(x, id = seq_along(x), weights = NULL, covariates = NULL)
