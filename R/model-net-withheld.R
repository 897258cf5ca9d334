# What fewer than `least` people have, and so must not shape a net: states, transitions and exact times. Rare
# levels are left out of the coding in model-net-context.R.

# With more of the time in rare states, or more of the changes in rare transitions, what is left would not be
# like the source.
most_withheld <- c(states = 0.5, transitions = 0.1)

# For each of the `keys`, the number of `owners` who have it.
people_with <- function(keys, owners) {
  group <- vctrs::vec_group_id(keys)
  tabulate(group[vctrs::vec_unique_loc(data.frame(group, owners))], attr(group, "n"))[group]
}

# The `min_people` that a source of so many `people` can bear.
bearable_least <- function(min_people, people) {
  if (people >= min_people) return(min_people)
  caution_not_withheld("The source has fewer than {min_people} people, so the net learns single ones.")
  1L
}

caution_not_withheld <- function(problem, .envir = parent.frame()) {
  advice <- "Do not publish what it makes. If that is no concern, {.code min_people = 1} silences this."
  caution(c(problem, i = advice), .envir)
}

# The codes of the states that are withheld. The missing one is among them only if it is `modelled`.
withheld_states <- function(x, owners, least, modelled = TRUE) {
  observed <- x$state > 0L | modelled
  rare <- observed & people_with(x$state, owners[episode_owner(x)]) < least
  if (stats::weighted.mean(rare[observed], as.double(x$duration[observed])) <= most_withheld[["states"]]) {
    return(sort(unique(x$state[rare])))
  }
  caution_not_withheld("Most of the time is in states that fewer than {least} people have, so they are kept.")
  integer()
}

# `x` in which the state before an episode of these `codes` goes on through it, or at the start the one after
# it. A sequence that has no other state becomes empty.
absorb_states <- function(x, codes) {
  if (length(codes) == 0) return(x)
  kept <- which(!x$state %in% codes)
  owner <- episode_owner(x)
  passed <- findInterval(seq_along(owner), kept)
  before <- c(NA, kept)[passed + 1L]
  heir <- ifelse((owner[before] == owner) %in% TRUE, before, kept[passed + 1L])
  left <- which(owner[heir] == owner)
  counts <- tabulate(owner[left], length(x))
  with_episodes(x, from_rust(rs_encode(x$state[heir[left]], x$duration[left], counts, FALSE)))
}

# Unused states leave the alphabet too, or the gaps in it would show which ones somebody has.
without_states <- function(x, codes) {
  if (length(codes) == 0) return(x)
  x <- absorb_states(x, codes)
  with_states(x, x$states[tabulate(x$state, length(x$states)) > 0])
}

# Which changes from the states `before` to those `after` a net may make. A state that enough people enter or
# leave keeps its commonest ways in or out, until those are enough people's.
common_changes <- function(before, after, owners, least) {
  pairs <- data.frame(before, after)
  people <- people_with(pairs, owners)
  needed <- function(state) {
    first <- which(!duplicated(vctrs::vec_group_id(pairs)))
    first <- first[order(-people[first])]
    covered <- stats::ave(people[first], state[first], FUN = cumsum) - people[first]
    vctrs::vec_in(pairs, pairs[first[covered < least], ]) & people_with(state, owners) >= least
  }
  common <- people >= least | needed(before) | needed(after)
  if (mean(!common) > most_withheld[["transitions"]]) common[] <- TRUE
  common
}

# The entries of a net's tables, from 0, that get a term of their own: the exact durations and ends that
# enough people have, and that are commoner or rarer than the like times around them.
exact_terms <- function(x, layout, owners, least) {
  owner <- episode_owner(x)
  ends <- episode_starts(x, owner) + x$duration
  inner <- which(ends < sequence_steps(x)[owner])
  rows <- max(layout$groups) + 2L
  standing_out <- function(values, times, phased) {
    place <- match(values[inner], times)
    cell <- c(place, place + length(times) * (layout$groups[x$state[inner] + 1L] + 1L))
    cells <- vctrs::vec_unique(data.frame(cell, who = owners[owner[inner]]))$cell
    people <- matrix(tabulate(cells, length(times) * rows), length(times))
    on_grid <- function(grid) times %% grid$period == phased * grid$phase
    kind <- Reduce(function(kind, grid) 2 * kind + on_grid(grid), layout$grids, 0 * times)
    usual <- apply(people, 2, function(counts) stats::ave(counts, kind, FUN = neighbours_mean))
    people >= least & abs(people - usual) > exact_evidence * sqrt(usual + 1)
  }
  exact <- min(layout$longest, exact_durations)
  timetable <- if (layout$cycle <= exact) standing_out(ends %% layout$cycle, seq_len(layout$cycle) - 1, 1)
  which(rbind(standing_out(x$duration, seq_len(exact), 0), timetable)) - 1L
}

# The standard deviations by which the count of an exact time must differ from that of its neighbours.
exact_evidence <- 3

neighbours_mean <- function(counts) {
  n <- length(counts)
  if (n == 1) 0 else (counts[c(2, seq_len(n - 1))] + counts[c(seq_len(n)[-1], n - 1)]) / 2
}

# Names what a net with this `coding` and these `successors` leaves out of its `source`, and returns the
# kinds.
tell_withheld <- function(source, coding, successors) {
  x <- source$x
  states <- source$withheld
  lost <- function(column, coding, name) {
    rare <- if (isTRUE(coding$withheld)) setdiff(as_labels(column), c(coding$values, NA))
    sprintf("%s of %s", quoted(rare), name)
  }
  levels <- unlist(Map(lost, x$covariates, coding, names(coding)))
  before <- rep(seq_along(successors) - 1L, lengths(successors))
  pairs <- data.frame(before, after = unlist(successors))
  changes <- mean(!vctrs::vec_in(data.frame(before = states_before(x), after = x$state), pairs))
  if (length(states) + length(levels) > 0 || changes >= noticeable_changes) {
    tell(c(
      "The net leaves out what fewer than {source$least} people have:",
      "*" = if (length(states) > 0) "The state{?s} {.val {some(states)}}, whose time goes to the one before.",
      "*" = if (length(levels) > 0) "The level{?s} {some(levels)}.",
      "*" = if (changes > 0) "Rare transitions, which are {percent(max(changes, 0.001))} of the changes.",
      i = "To keep them, merge them with others before the fit, or lower {.arg min_people}."
    ))
  }
  c("states", "transitions", "levels")[c(length(states), changes, length(levels)) > 0]
}

# Nearly every source has a few rare transitions. They get a message of their own from this share on.
noticeable_changes <- 0.02

# The codes of the states of `x` that a net does not know, if it has withheld some. It cannot tell which.
maybe_withheld <- function(x, model) {
  used <- which(tabulate(x$state, length(x$states)) > 0)
  if ("states" %in% model[["withheld"]]) used[!x$states[used] %in% model$source$states] else integer()
}
