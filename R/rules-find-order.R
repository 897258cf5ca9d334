# Would-be rules on the order of states. What is `expected` of each comes from a model in which the next state
# does not depend on the earlier ones.

# The most states whose pairs are tried. The work goes by the square of this.
paired_states <- 100
# The next state goes by which of so many periods it starts in, or by its being the first. A state that comes
# early is then not expected after one that comes late.
order_periods <- 6

# The set `x`, its `owners`, the codes of the `states` that enough people have, and its `episodes`: each one's
# `row`, `owner`, `state`, `start` and `duration`, and the states `before` and `after` it, which are NA at the
# ends.
spell_table <- function(x, owners, least) {
  row <- episode_owner(x)
  beside <- function(side) states_beside(x, seq_along(row), side, row)
  episodes <- data.frame(
    row, owner = owners[row], state = x$state, start = episode_starts(x, row), duration = x$duration,
    before = beside(-1L), after = beside(1L)
  )
  people <- tabulate(vctrs::vec_unique(episodes[c("state", "owner")])$state, length(x$states))
  list(x = x, owners = owners, episodes = episodes, people = people, states = which(people >= least))
}

order_candidates <- function(spells) {
  seen <- spells$episodes[spells$episodes$state > 0L, ]
  seen <- seen[!duplicated(vctrs::vec_identify_runs(seen[c("row", "state")])), ]
  later <- seen$start > 0
  seen$period <- replace(0L * later, later, ceiling(order_periods * rank(seen$start[later]) / sum(later)))
  states <- utils::head(spells$states[order(-spells$people[spells$states])], paired_states)
  # A person with many sequences counts once.
  spells$scale <- max(spells$owners) / length(spells$x)
  vctrs::vec_rbind(
    final_candidates(spells), once_candidates(seen, spells),
    !!!lapply(sort(states), earlier_candidates, seen, spells, sort(states)),
    next_candidates(spells, sort(states)),
    edge_candidates(spells, "before"), edge_candidates(spells, "after")
  )
}

# A state is expected to be left as often as the others are, in the observed steps from its first one on. If
# it ends its sequence, it is expected to do so as seldom as the others.
final_candidates <- function(spells) {
  own <- spells$episodes[spells$episodes$state > 0L, ]
  n <- length(spells$x$states)
  left <- c(own$row[-1] == own$row[-nrow(own)] & own$state[-1] != own$state[-nrow(own)], FALSE)
  of_others <- function(values) (sum(values) - sum_by(values, own$state, n))
  rate <- of_others(left) / pmax(of_others(as.double(own$duration)), 1)
  spans <- vctrs::vec_group_id(own[c("row", "state")])
  first <- !duplicated(spans)
  time <- sum_by(own$duration, spans, max(spans))
  by_time <- 1 - exp(-rate[own$state[first]] * (time - 1))
  closes <- seq_along(time) %in% spans[is.na(own$after)]
  uneven <- vctrs::vec_unique_count(sequence_steps(spells$x)) > 1
  by_count <- (of_others(left) / pmax(of_others(rep(1, nrow(own))), 1))[own$state[first]] * closes * uneven
  expected <- spells$scale * sum_by(pmax(by_time, by_count), own$state[first], n)
  breaker <- sole_breakers(own$state[left], own$owner[left], n)
  new_candidates("final", spells$people, expected, breaker, seq_len(n))[spells$states, ]
}

# `seen` has the observed episodes, which go on across missing steps.
once_candidates <- function(seen, spells) {
  n <- length(spells$x$states)
  again <- duplicated(vctrs::vec_group_id(seen[c("row", "state")]))
  later <- rev(sequence(rev(rle(seen$row)$lengths))) - 1
  share <- tabulate(seen$state, n) / nrow(seen)
  chances <- 1 - (1 - share[seen$state])^pmax(later - 1, 0)
  expected <- spells$scale * sum_by(chances[!again], seen$state[!again], n)
  breaker <- sole_breakers(seen$state[again], seen$owner[again], n)
  new_candidates("once", spells$people, expected, breaker, seq_len(n))[spells$states, ]
}

# That each of the `states` needs the `earlier` one, or never comes after it.
earlier_candidates <- function(earlier, seen, spells, states) {
  n <- length(spells$x$states)
  rows <- length(spells$x)
  since <- function(episodes) {
    first <- replace(rep(Inf, rows), rev(episodes$row), rev(episodes$start))
    seen$start > first[seen$row]
  }
  after <- since(seen[seen$state == earlier, ])
  gapped <- since(spells$episodes[spells$episodes$state == 0L, ])
  free <- seen$state != earlier
  by_period <- function(values, places, size) {
    matrix(tabulate(values[places] + size * seen$period[places], size * (order_periods + 1)), size)
  }
  counts <- by_period(seen$state, free, n)
  log_others <- t(log1p(-counts / rep(colSums(counts) + 1e-6, each = n)))[, states, drop = FALSE]
  expected <- function(places) {
    chances <- 1 - exp(by_period(seen$row, places & free, rows) %*% log_others)
    replace(numeric(n), states, spells$scale * colSums(chances))
  }
  breakers <- function(places) sole_breakers(seen$state[places], seen$owner[places], n)
  needs <- new_candidates("needs", spells$people, expected(!after), breakers(!after), seq_len(n), earlier)
  hidden <- which(is.na(needs$breaker) & breakers(!after & !gapped) %in% 0L)
  for (state in hidden) {
    labels <- spells$x$states[c(state, earlier)]
    needs[state, ] <- new_candidates(
      "needs", spells$people[state], expected(!after & !gapped)[state], 0L, state, earlier,
      list(call("needs", labels[1], c(labels[2], NA))),
      sprintf("%s occurs only after %s has, or after a missing step.", quoted(labels[1]), quoted(labels[2]))
    )
  }
  people <- pmin(spells$people, spells$people[earlier])
  never <- new_candidates("not_after", people, expected(after), breakers(after), seq_len(n), earlier)
  rbind(needs[setdiff(states, earlier), ], never[setdiff(states, earlier), ])
}

next_candidates <- function(spells, states) {
  n <- length(spells$x$states)
  changes <- spells$episodes[which(spells$episodes$state > 0L & spells$episodes$before > 0L), ]
  entries <- tabulate(changes$state, n)
  leavers <- vctrs::vec_unique(changes[c("before", "owner")])$before
  pairs <- expand.grid(state = states, other = states)
  pairs <- pairs[pairs$state != pairs$other, ]
  chance <- entries[pairs$state] / pmax(nrow(changes) - entries[pairs$other], 1)
  people <- tabulate(leavers, n)[pairs$other]
  exits <- tabulate(changes$before, n)[pairs$other] / pmax(people, 1)
  breaker <- sole_breakers(changes$state + n * (changes$before - 1L), changes$owner, n * n)
  new_candidates(
    rep("not_right_after", nrow(pairs)), pmin(people, spells$people[pairs$state]),
    people * (1 - (1 - chance)^exits),
    breaker[pairs$state + n * (pairs$other - 1L)], pairs$state, pairs$other
  )
}

# That sequences start, or end, only in some states. The others are expected there by their share of the time.
edge_candidates <- function(spells, side) {
  episodes <- spells$episodes[spells$episodes$state > 0L, ]
  edges <- episodes[is.na(episodes[[side]]), ]
  n <- length(spells$x$states)
  people <- tabulate(vctrs::vec_unique(edges[c("state", "owner")])$state, n)
  usual <- which(people > 1)
  odd <- edges$owner[!edges$state %in% usual]
  if (length(usual) == 0) return(NULL)
  time <- prop.table(sum_by(episodes$duration, episodes$state, n))
  word <- c(before = "starts_in", after = "ends_in")[[side]]
  labels <- spells$x$states[usual]
  new_candidates(
    word, min(people[usual]), sum(people) * sum(time[-usual]), sole_breaker(odd),
    call = list(call(word, labels)),
    sentence = sprintf("Every sequence %s %s.", sub("_", " ", word), either(quoted(labels)))
  )
}
