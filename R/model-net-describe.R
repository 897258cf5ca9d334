# The description of a source: all that a net knows of it apart from what it learns in training. layout.rs in
# the core says what the fields of the `layout` mean.

# States beyond the largest of this number share one place in the history, whose size would else follow
# theirs.
followed_states <- 24L

# `linked` says whether some people have several sequences. The description's `source` is an empty set, for
# the states, the clock and the covariates' types.
describe_source <- function(x, coding, linked) {
  lengths <- fit_lengths(sequence_steps(x), sequence_weights(x))
  layout <- describe_layout(x, lengths)
  types <- if (!is.null(x$covariates)) vctrs::vec_ptype(x$covariates)
  list(
    source = empty_set(x, covariates = types, !!!display_of(x)), heading = sequences_heading(x, FALSE),
    sequences = length(x), episodes = length(x$state), lengths = lengths, layout = layout,
    coding = coding, interactions = find_interactions(x, coding), links = if (linked) new_links(x, layout)
  )
}

# What makes whole people: their number, their new ids, and the model of their covariates.
describe_people <- function(x, owners, person, ids, min_people) {
  linked <- !is.null(person)
  population <- if (linked || !is.null(x$covariates)) {
    fit_population(x$covariates, sequence_weights(x), owners, min_people, linked)
  }
  ids <- if (linked) list(person = person, id_base = id_base(ids))
  list(people = max(owners), ids = ids, population = population)
}

describe_layout <- function(x, lengths) {
  codes <- length(x$states) + 1L
  owner <- episode_owner(x)
  weights <- sequence_weights(x)[owner] / max(sequence_weights(x))
  starts <- episode_starts(x, owner)
  time <- sum_by(weights * x$duration, x$state + 1L, codes)
  episodes <- sum_by(weights, x$state + 1L, codes)
  observed <- max(sequence_steps(x))
  longest <- max(observed, lengths$to)
  cycle <- cycle_steps(x)
  if (cycle == observed || abs(cycle - round(cycle)) > 1e-6) cycle <- longest
  list(
    groups = state_groups(time / sum(time) + episodes / sum(episodes)),
    successors = successors(x, starts == 0), base = which.max(time) - 1L,
    longest = longest, cycle = as.integer(round(cycle)), grids = round_grids(starts[starts > 0], x)
  )
}

# A group, from 0, for each state of these `sizes`. States that never occur join the last.
state_groups <- function(sizes) {
  rank <- rank(-sizes, ties.method = "first")
  as.integer(pmin(rank, sum(sizes > 0), followed_states + 1L) - 1L)
}

# The codes that come after each code, and then those that come `first`.
successors <- function(x, first) {
  codes <- length(x$states) + 1L
  before <- replace(c(0L, x$state[-length(x$state)]), first, codes)
  pairs <- sort(unique(before * codes + x$state))
  unname(split(pairs %% codes, factor(pairs %/% codes, 0:codes)))
}
