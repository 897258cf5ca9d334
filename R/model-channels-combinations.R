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
  found <- matrix(sort(unique(sets[[1]]$state)))
  support <- rep(Inf, nrow(found))
  for (k in seq_along(sets)[-1]) {
    states <- sort(unique(sets[[k]]$state))
    found <- cbind(vctrs::vec_rep_each(found, length(states)), states)
    support <- rep(support, each = length(states))
    for (earlier in seq_len(k - 1)) {
      seen <- which(!unknown | (codes[, earlier] > 0L & codes[, k] > 0L))
      pairs <- codes[seen, c(earlier, k), drop = FALSE]
      people <- people_with(pairs, who[seen]) * common_changes(pairs[, 1], pairs[, 2], who[seen], least)
      support <- pmin(
        support, c(people, 0)[match_rows(found[, c(earlier, k), drop = FALSE], pairs, length(people) + 1L)]
      )
    }
    kept <- utils::head(order(-support), min(most_candidates, sum(support > 0)))
    found <- found[kept, , drop = FALSE]
    support <- support[kept]
  }
  if (nrow(found) == 0) fail("The channels are never observed together.", "data")
  common <- match_rows(found, codes[people_with(codes, who) >= least, , drop = FALSE], 0L) > 0
  `colnames<-`(found[utils::head(order(!common), max_states), , drop = FALSE], names(sets))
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
