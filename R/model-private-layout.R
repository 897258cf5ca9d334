# The states of a private net and the layout of each of its channels, from sums with noise. Nothing here sees
# the source.

# The lengths that were declared or can be made out.
private_lengths <- function(ledger, public, cap) {
  steps <- public[["steps"]]
  if (is.null(steps)) return(private_ranges(ledger, "lengths", cap) %||% assumed_lengths(public$like$step))
  found <- ledger("other lengths", query_other_counts, "lengths", steps, 1, cap)
  if (found$sums[2] > noise_evidence[["odd"]] * found$noise) {
    caution(c(
      "About {rough_percent(found$sums[2] / sum(found$sums))} of the sequences do not have {steps} steps.",
      i = "All synthetic ones will, which distorts how they end. Without {.arg steps}, lengths are learnt."
    ))
  }
  list(from = steps, to = steps, share = 1)
}

assumed_lengths <- function(step) {
  problem <- "The length of the sequences cannot be made out through the noise"
  remedy <- "If all have the same, declare it with {.arg steps}. Otherwise it takes more people."
  if (!isTRUE(step <= 3600)) fail(c(paste0(problem, "."), i = remedy), "data")
  caution(c(paste0(problem, ", so it is taken to be a day."), i = remedy))
  steps <- as.integer(min(round(day_seconds / step), max_steps))
  list(from = steps, to = steps, share = 1)
}

# A channel has its `name` and `place`, its `states`, whether it has `gaps`, the `longest` sequence, the
# shares of `time` in its codes, and the counts of its `transitions`, which are 0 where it never makes one.
private_channel <- function(ledger, declared, name, place, longest) {
  channel <- list(name = if (nzchar(name)) name, place = place, longest = longest, states = declared)
  read <- function(kind, query) ledger(read_name(kind, channel[["name"]]), query, channel)
  if (is.null(declared)) channel$states <- sort_labels(read("states", query_states)$labels)
  if (length(channel$states) == 0) {
    fail(c(
      "No state is common enough to be released.",
      i = "Declare them with {.arg states}, or use more people or a larger {.arg epsilon}."
    ), "data")
  }
  found <- read("time in states", query_time)
  time <- pmax(utils::head(found$sums, -1), 0) + found$noise / 10
  other <- utils::tail(found$sums, 1)
  if (other > noise_evidence[["odd"]] * found$noise) {
    caution(c(
      "About {rough_percent(other / (other + sum(time)))} of the time is in rare or undeclared states.",
      i = "It goes to the state before. The net has {.val {some(channel$states, 20)}}.",
      i = "Declare all of them in {.arg states}, as the set spells them."
    ))
  }
  gaps <- found$sums[1] > noise_evidence[["odd"]] * found$noise
  found <- read("transitions", query_transitions)
  sums <- matrix(found$sums, ncol = length(time))
  channel$gaps <- gaps || sum(sums[-1, 1]) > noise_evidence[["odd"]] * found$noise * sqrt(length(time))
  c(channel, list(
    time = prop.table(time * c(channel$gaps, rep(1, length(time) - 1))),
    transitions = clear_transitions(sums, found$noise, channel$gaps)
  ))
}

# The `sums` of transitions that stand out from the `noise`, and those that a common state needs to be entered
# and left. There is a row for each code and then for the start.
clear_transitions <- function(sums, noise, gaps) {
  start <- nrow(sums)
  possible <- row(sums) != col(sums) & (gaps | (row(sums) > 1 & col(sums) > 1))
  kept <- replace(possible, possible, above_noise(sums[possible], noise, "transitions"))
  used <- colSums(kept) > 0 | rowSums(kept)[-start] > 0
  used <- used | colSums(sums * possible) + rowSums(sums * possible)[-start] > 2 * noise * sqrt(2 * start)
  # With nothing to go by, every state is kept.
  if (!any(used)) used <- colSums(possible) > 0
  odds <- ifelse(possible & outer(c(used, TRUE), used), sums, -Inf)
  ways_out <- cbind(seq_len(start), max.col(odds, "first"))
  best <- rbind(ways_out, cbind(max.col(t(odds), "first"), seq_along(used)))
  kept[best[is.finite(odds[best]), , drop = FALSE]] <- TRUE
  pmax(sums, noise / 2) * kept
}

# `like` has the clock.
private_layout <- function(ledger, channel, like) {
  longest <- channel$longest
  day <- day_seconds / (like$step %||% Inf)
  repeats <- day > 1 && longest > 1.5 * day && abs(day - round(day)) < 1e-6
  kept <- channel$transitions > 0
  list(
    groups = private_groups(channel),
    successors = lapply(seq_len(nrow(kept)), function(row) which(kept[row, ]) - 1L),
    base = which.max(channel$time) - 1L, longest = longest,
    cycle = as.integer(if (repeats) round(day) else longest), grids = private_grids(ledger, channel, like)
  )
}

private_groups <- function(channel) {
  episodes <- prop.table(colSums(channel$transitions))
  state_groups((channel$time + episodes) * (episodes > 0))
}

# Changes are counted by their place within the longest of these spans that fits: an hour in minutes or
# seconds, a day in hours, a week in days and a year in months.
folding_span <- function(step, longest) {
  spans <- if (is.null(step)) c(60, 12) else c(3600, day_seconds, 7 * day_seconds, 12 * month_seconds) / step
  spans <- spans[abs(spans - round(spans)) < 1e-6 & spans >= 2 & spans <= min(longest / 5, 3600)]
  as.integer(round(c(spans, 1)[1]))
}

private_grids <- function(ledger, channel, like) {
  span <- folding_span(like$step, channel$longest)
  found <- ledger(read_name("round times", channel[["name"]]), query_round_times, channel, span)
  candidates <- candidate_grids(channel$longest, like$step, like$day_start)
  heaped_grids(found$sums, candidates[span %% candidates$period == 0, ], found$noise)
}

# The means of the summaries that link a person's sequences are guessed from the shares of time, which is
# enough to bring them to a size of about 1.
private_links <- function(channel, layout, episodes) {
  used <- which(colSums(channel$transitions) > 0)
  states <- utils::head(intersect(order(layout$groups), used), summary_states)
  shares <- channel$time[states]
  means <- c(pmax(shares, 0.005) * layout$longest, episodes, rep(layout$longest / sqrt(episodes), 2))
  spreads <- c(0.1 + 0.6 * (1 - shares), 0.3, 0.4, 0.4)
  list(
    states = states - 1L, centre = sqrt(means * (1 - spreads^2)), scale = 1 / (spreads * sqrt(means)),
    gain = rep(1, length(means))
  )
}

# A matrix of codes with a column for each of the `channels`. Each pair of states in a row stands out from the
# noise, or is the likeliest for one of the two.
private_combinations <- function(ledger, channels) {
  pairs <- utils::combn(length(channels), 2, simplify = FALSE)
  used <- lapply(channels, function(channel) colSums(channel$transitions) > 0)
  found <- ledger("combinations", query_combinations, channels, pairs)
  tables <- split_sums(found$sums, vapply(pairs, function(pair) prod(lengths(used[pair])), 0))
  support <- function(earlier, later, codes) {
    sums <- matrix(tables[[Position(\(pair) all(pair == c(earlier, later)), pairs)]], length(used[[earlier]]))
    possible <- outer(used[[earlier]], used[[later]], "&")
    sums[!possible] <- -Inf
    kept <- replace(possible, possible, above_noise(sums[possible], found$noise, "combinations"))
    kept <- kept | sums == apply(sums, 1, max) | t(t(sums) == apply(sums, 2, max))
    (pmax(sums, 1) * (kept & possible))[codes + 1L]
  }
  utils::head(joined_combinations(lapply(used, function(used) which(used) - 1L), support), max_states)
}
