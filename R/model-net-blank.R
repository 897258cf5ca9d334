# Steps at which nobody is observed, such as the night in a diary of the day. They are `blank` in every
# synthetic sequence. A model has them as the edges of spans, in the steps that have elapsed.

# A step is no blank unless the observed share of the other steps would give it this many sequences.
expected_observed <- 7

# A span takes in the steps around it that fewer than `least` sequences have, or its edges would be theirs.
find_blanks <- function(x, least) {
  if (all(x$state > 0L)) return(integer())
  steps <- sequence_steps(x)
  seen <- x$state > 0L
  starts <- episode_starts(x)[seen]
  observed <- spans_at_steps(starts, starts + x$duration[seen], max(steps))
  present <- spans_at_steps(0L * steps, steps, max(steps))
  thin <- observed < least & present >= least
  share <- sum(as.double(observed[!thin])) / max(1, sum(as.double(present[!thin])))
  run <- vctrs::vec_identify_runs(thin)
  blank <- thin & run %in% run[observed == 0 & present * share >= expected_observed]
  which(diff(c(FALSE, blank, FALSE)) != 0) - 1L
}

# `x` with its `blank` steps missing, or taken from `y`.
with_blanks <- function(x, blank, y = NULL) {
  if (length(blank) == 0) return(x)
  spans <- vctrs::vec_rep(data.frame(from = blank[c(TRUE, FALSE)], to = blank[c(FALSE, TRUE)]), length(x))
  spans$sequence <- rep(seq_along(x), each = length(blank) / 2)
  replace_spans(x, spans, y)
}

# `x` as a net learns it, where a missing step is a state: what comes before a blank goes on through it.
across_blanks <- function(x, blank) {
  if (length(blank) == 0) return(x)
  # A code that no state has, unless all are taken.
  mark <- which.min(tabulate(x$state, max_states))
  absorb_states(with_blanks(x, blank, set_fields(x, state = rep(mark, length(x$state)))), mark)
}
