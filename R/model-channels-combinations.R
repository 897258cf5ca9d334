# The combinations of states that a net with channels may draw.

# The most that are kept while they are built up, a channel at a time.
most_candidates <- 20000

# A matrix of codes with a column for each of the `sets`. Each pair of states in a row is one that `least` of
# the `owners` have, as for transitions. So the rows do not show who has a rare combination of three or more.
common_combinations <- function(sets, owners, least, unknown) {
  whole <- which(Reduce(`&`, lapply(sets, function(x) episode_counts(x) > 0)))
  runs <- joint_runs(lapply(sets, `[`, whole))
  codes <- runs$codes
  who <- rep(owners[whole], runs$count)
  support <- function(earlier, later, wanted) {
    seen <- which(!unknown | (codes[, earlier] > 0L & codes[, later] > 0L))
    pairs <- codes[seen, c(earlier, later), drop = FALSE]
    people <- people_with(pairs, who[seen]) * common_changes(pairs[, 1], pairs[, 2], who[seen], least)
    c(people, 0)[match_rows(wanted, pairs, length(people) + 1L)]
  }
  found <- joined_combinations(lapply(sets, function(x) sort(unique(x$state))), support)
  common <- match_rows(found, codes[people_with(codes, who) >= least, , drop = FALSE], 0L) > 0
  found[utils::head(order(!common), max_states), , drop = FALSE]
}

# The combinations of the channels' `codes` whose every pair has some `support(earlier, later, pairs)`, with
# the best supported first.
joined_combinations <- function(codes, support) {
  found <- matrix(codes[[1]])
  least <- rep(Inf, nrow(found))
  for (k in seq_along(codes)[-1]) {
    found <- cbind(vctrs::vec_rep_each(found, length(codes[[k]])), codes[[k]])
    least <- rep(least, each = length(codes[[k]]))
    for (earlier in seq_len(k - 1)) {
      least <- pmin(least, support(earlier, k, found[, c(earlier, k), drop = FALSE]))
    }
    kept <- utils::head(order(-least), min(most_candidates, sum(least > 0)))
    found <- found[kept, , drop = FALSE]
    least <- least[kept]
  }
  if (nrow(found) == 0) fail("The channels are never observed together.", "data")
  `colnames<-`(found, names(codes))
}

match_rows <- function(rows, table, none = NA_integer_) {
  found <- vctrs::vec_match(unname(rows), unname(table))
  replace(found, is.na(found), none)
}

# The `combinations`, and what they become at the blank steps of some of the `nets`.
with_blank_channels <- function(combinations, nets) {
  blanks <- lapply(nets, function(net) net[["blank"]] %||% integer())
  blanked <- function(step) {
    combinations[, vapply(blanks, function(edges) findInterval(step, edges) %% 2 == 1, NA)] <- 0L
    combinations
  }
  all <- vctrs::vec_unique(do.call(rbind, c(list(combinations), lapply(unique(unlist(blanks)), blanked))))
  utils::head(all, max_states)
}

# The episodes of the channels `sets` in the states of `like`, and the `strange` sequences that have some
# other combination. There, the one before it goes on.
in_combinations <- function(sets, like) {
  runs <- joint_runs(sets)
  runs$state <- match_rows(runs$codes, channel_codes(like), 0L) - 1L
  owner <- rep(seq_along(runs$count), runs$count)
  raw <- new_sequences(c(runs, list(offset = c(0L, cumsum(runs$count)))), like$states)
  known <- absorb_states(raw, -1L)
  c(unclass(known)[c("state", "duration", "offset")], list(strange = unique(owner[runs$state < 0L])))
}
