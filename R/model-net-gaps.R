# Fitting a net to sequences whose missing steps are unknown. It learns only from what was observed, but it
# needs a history for the steps after a gap. So the gaps are filled roughly, a first net is fitted, and that
# fills them better for the real fit.

# The first net's share of the usual training. Its filling is only a history, and is not itself learnt.
first_fit_share <- 1 / 3

# A chain with rates for each hour, which are those of `like`, fills the gaps quickly.
rough_filling <- function(x, like = x, seed = 1) {
  fill_rows_by_chain(x, imputation_chain(like, step_chain(x, 24)), which(has_gaps(x)), 1, seed)$sets[[1]]
}

# Whether some sequence shows how it starts, or has two observed steps in a row.
is_learnable <- function(x) {
  seen <- x$state > 0L & sequence_weights(x)[episode_owner(x)] > 0
  any(seen & (x$duration > 1L | episode_starts(x) == 0L | c(FALSE, seen[-length(seen)])))
}

check_learnable <- function(x, arg = "x") {
  if (!is_learnable(x)) fail("{.arg {arg}} has no two observed steps in a row to learn from.", "data")
  x
}

# `x` if it has gaps that a net can learn through, and NULL if it has none.
unknown_steps <- function(x, blank) {
  if (all(x$state > 0L)) return(NULL)
  check_learnable(x)
  # The `blank` steps are not filled.
  around <- across_blanks(x, blank)
  warn_if_not_random(around, gap_table(around))
  x
}

# Where the observed stretches are shorter than the episodes, they show few whole changes, and most of what is
# known lies in how one stretch differs from the next. Censoring would lose that. So the filled steps are
# learnt from as well, and the filling is repeated until it settles, as in the stochastic EM algorithm. At 90%
# missing, these rounds bring the shares of the states within a percentage point.
em_rounds <- c(chain = 20, net = 2)

is_scattered <- function(incomplete, filled) {
  seen <- incomplete$state > 0L
  stretches <- sum(seen & (episode_starts(incomplete) == 0L | !c(FALSE, seen[-length(seen)])))
  sum(as.double(incomplete$duration[seen])) / stretches < mean(as.double(filled$duration))
}

# The fields of learnable_source() for a set with gaps: `x` filled, and the set itself as either `incomplete`
# or `scattered`.
first_filling <- function(incomplete) {
  x <- rough_filling(incomplete)
  if (!is_scattered(incomplete, x)) return(list(x = x, incomplete = incomplete))
  for (round in seq_len(em_rounds[["chain"]])) x <- rough_filling(incomplete, x, round + 1)
  list(x = x, scattered = incomplete)
}

# The sequences of a `source` with gaps, as filled by first fits of `model`.
better_filling <- function(model, source, passes) {
  x <- source$x
  gapped <- source[["incomplete"]] %||% source[["scattered"]]
  rounds <- if (is.null(source[["scattered"]])) !is.null(gapped) else em_rounds[["net"]]
  for (round in seq_len(rounds)) {
    observed <- net_observations(model, x, source$owners, incomplete = source[["incomplete"]])
    first <- train_net(model, observed, NULL, first_fit_share * passes, settling = most_settling %/% 4)
    x <- fill_by_net(first, gapped, x, source$owners, seed = round, particles = 2 * rough_particles)$set
  }
  x
}
