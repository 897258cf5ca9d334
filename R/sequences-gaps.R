# Where a set's gaps are, and cutting and joining sets by time.

has_gaps <- function(x) tabulate(episode_owner(x)[x$state == 0L], length(x)) > 0

# A row for each gap: its `sequence`, the steps elapsed at its start (`from`) and end (`to`), and the states
# on its `left` and `right`, which are NA at the sequence's ends.
gap_table <- function(x) {
  owner <- episode_owner(x)
  gaps <- which(x$state == 0L)
  from <- episode_starts(x, owner)[gaps]
  beside <- function(side) states_beside(x, gaps, side, owner)
  to <- from + x$duration[gaps]
  data.frame(sequence = owner[gaps], from, to, left = beside(-1L), right = beside(1L))
}

# The state before (`side` is -1) or after (1) each of these `episodes`, or NA at the end of a sequence.
states_beside <- function(x, episodes, side, owner = episode_owner(x)) {
  places <- episodes + side + 1L
  replace(c(0L, x$state)[places], c(0L, owner, 0L)[places] != owner[episodes], NA)
}

# For each of the first `n` steps, how many spans have it. They lie between `from` and `to` elapsed steps.
spans_at_steps <- function(from, to, n) cumsum(tabulate(from + 1L, n) - tabulate(to + 1L, n))

# `x` with some `spans` taken from the set `y` of the same lengths, or else made missing. The spans have a
# `sequence`, `from` and `to`, and are cut at its end.
replace_spans <- function(x, spans, y = NULL) {
  origins <- sequence_origins(x)
  position <- function(steps) sort(origins[spans$sequence] + pmin(steps, sequence_steps(x)[spans$sequence]))
  from <- position(spans$from)
  to <- position(spans$to)
  edges <- sort(unique(c(0, cumsum(as.double(x$duration)), cumsum(as.double(y$duration)), from, to)))
  starts <- edges[-length(edges)]
  inside <- findInterval(starts, from) > findInterval(starts, to)
  state <- states_at_positions(x, starts)
  state[inside] <- if (is.null(y)) 0L else states_at_positions(y, starts[inside])
  counts <- tabulate(findInterval(starts, origins), length(x))
  with_episodes(x, from_rust(rs_encode(state, as.integer(diff(edges)), counts, FALSE)))
}
