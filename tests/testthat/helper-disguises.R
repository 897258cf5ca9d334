# Ways to disguise a copy, for the tests and the benchmark of disclosure_risk(). Each takes the steps of one
# sequence and returns them changed. Sizes are shares of the length: an hour is 1 / 24 of a day.

share_of <- function(day, share) max(1, round(length(day) * share))

either_way <- function(most, n = 1) sample(-most:most, n, replace = TRUE)

at_steps <- function(day, steps) day[pmin(pmax(round(steps), 1), length(day))]

shifted <- function(day, by) at_steps(day, seq_along(day) - by)

jittered <- function(day, most) {
  runs <- rle(day)
  ends <- utils::head(cumsum(runs$lengths), -1)
  ends <- sort(pmin(pmax(ends + either_way(most, length(ends)), 0), length(day)))
  rep(runs$values, diff(c(0, ends, length(day))))
}

# A run of steps at a random place.
somewhere <- function(day, size) sample(length(day) - size + 1, 1) + seq_len(size) - 1

# `other` is another real sequence, and `states` has the states from the commonest down.
disguises <- list(
  "exact copy" = function(day, ...) day,
  "30 min late" = function(day, ...) shifted(day, share_of(day, 1 / 48)),
  "own shift, up to 2 h" = function(day, ...) shifted(day, either_way(share_of(day, 1 / 12))),
  "own cyclic shift" = function(day, ...) day[(seq_along(day) + sample(length(day), 1)) %% length(day) + 1],
  "stretched by 10%" = function(day, ...) at_steps(day, seq_along(day) / 1.1),
  "changes moved, up to 5 min" = function(day, ...) jittered(day, share_of(day, 1 / 288)),
  "shifted and changes moved" = function(day, ...) {
    jittered(shifted(day, either_way(share_of(day, 1 / 24))), share_of(day, 1 / 480))
  },
  "each duration off by up to 15%" = function(day, ...) {
    runs <- rle(day)
    durations <- pmax(1, round(runs$lengths * stats::runif(length(runs$lengths), 0.85, 1.15)))
    at_steps(rep(runs$values, durations), seq_along(day))
  },
  "1% of steps changed" = function(day, other, states) {
    replace(day, sample(length(day), share_of(day, 0.01)), sample(states, share_of(day, 0.01), TRUE))
  },
  "an episode put in" = function(day, other, states) {
    size <- share_of(day, 1 / 72)
    append(day, rep(sample(states, 1), size), sample(length(day), 1))[seq_along(day)]
  },
  "short episodes dropped" = function(day, ...) {
    runs <- rle(day)
    kept <- runs$lengths > share_of(day, 1 / 288) | seq_along(runs$lengths) == 1
    rep(runs$values[kept][cumsum(kept)], runs$lengths)
  },
  "coarsened to 15 min" = function(day, ...) {
    size <- max(2, share_of(day, 1 / 96))
    at_steps(day, (seq_along(day) - 1) %/% size * size + ceiling(size / 2))
  },
  "two states swapped" = function(day, other, states) replace(states, 1:2, states[2:1])[match(day, states)],
  "two states merged" = function(day, other, states) replace(day, day == states[2], states[1]),
  "a quarter missing" = function(day, ...) replace(day, somewhere(day, share_of(day, 1 / 4)), NA),
  "last third cut off" = function(day, ...) day[seq_len(share_of(day, 2 / 3))],
  "two halves spliced" = function(day, other, ...) ifelse(seq_along(day) <= length(day) / 2, day, other),
  "run backwards" = function(day, ...) rev(day)
)

# Disguised copies of the sequences of `x` at `rows`.
disguised <- function(x, rows, disguise) {
  days <- unname(as.list(x[rows]))
  states <- x$states[order(-tapply(x$duration, factor(x$state, seq_along(x$states)), sum))]
  copies <- Map(disguise, days, sample(days), list(states))
  pairedmc::as_sequences(copies, states = x$states, step = x$step)
}

# The checks without the test of membership, which is slow and has tests of its own.
copy_risk <- function(...) pairedmc::disclosure_risk(..., membership = FALSE)
