# The description of a source: all that a net knows of it apart from what it learns in training. layout.rs in
# the core says what the fields of the `layout` mean.

# States beyond the largest of this number share one place in the history, whose size would else follow
# theirs.
followed_states <- 24L

# Nothing in it rests on fewer than `least` of the `owners`. The description's `source` is an empty set, for
# the states, the clock and the covariates' types. `ending` is from describe_ending(). A net whose lengths are
# given has only the `longest`.
describe_source <- function(x, coding, owners, least = 1, ending = NULL, longest = NULL) {
  steps <- if (is.null(longest)) planned_steps(
    sequence_steps(x), ending = ending
  ) else rep(longest, length(x))
  lengths <- fit_lengths(steps, sequence_weights(x), owners, least)
  layout <- describe_layout(x, max(lengths$to), owners, least, ending)
  linked <- anyDuplicated(owners) > 0
  given <- given_coding(list(coding = coding))
  types <- if (length(given) > 0) {
    with_variable_labels(vctrs::new_data_frame(Map(common_type, x$covariates[names(given)], given), 0L), x)
  }
  list(
    source = empty_set(x, covariates = types, !!!display_of(x)), heading = sequences_heading(x, FALSE),
    sequences = length(x), episodes = length(x$state), lengths = lengths, layout = layout,
    coding = coding, interactions = find_interactions(x, coding), links = if (linked) new_links(x, layout)
  )
}

# A column without values, and without the names of the levels that its `coding` has withheld.
common_type <- function(column, coding) {
  type <- vctrs::vec_ptype(column)
  if (!isTRUE(coding$withheld)) return(type)
  if (is.factor(type)) return(factor(type, levels(type)[as_labels(levels(type)) %in% coding$values]))
  labels <- attr(type, "labels")
  `attr<-`(type, "labels", labels[names(labels) %in% coding$values])
}

# What makes whole people: their number, their new ids, and the model of their covariates.
describe_people <- function(x, owners, person, ids, min_people) {
  linked <- !is.null(person)
  population <- if (linked || !is.null(x$covariates)) {
    fit_population(x$covariates, sequence_weights(x), owners, min_people, linked, related = TRUE)
  }
  ids <- if (linked) list(person = person, id_base = id_base(ids))
  turns <- if (linked) find_turns(x, owners, learn_net_coding(x$covariates, owners, min_people))
  list(people = max(owners), ids = ids, population = population, turns = turns)
}

describe_layout <- function(x, longest, owners, least, ending = NULL) {
  cycle <- cycle_steps(x)
  if (cycle == max(sequence_steps(x)) || abs(cycle - round(cycle)) > 1e-6) cycle <- longest
  own <- seq_len(length(x$states) + 1L)
  x <- with_end_state(x, ending)
  codes <- length(x$states) + 1L
  owner <- episode_owner(x)
  weights <- sequence_weights(x)[owner] / max(sequence_weights(x))
  starts <- episode_starts(x, owner)
  time <- sum_by(weights * x$duration, x$state + 1L, codes)
  episodes <- sum_by(weights, x$state + 1L, codes)
  layout <- list(
    groups = state_groups(time / sum(time) + episodes / sum(episodes)),
    successors = successors(x, owners[owner], least), base = which.max(time[own]) - 1L,
    longest = longest, cycle = as.integer(min(round(cycle), longest)),
    grids = round_grids(starts[starts > 0], x)
  )
  c(layout, if (!is.null(ending)) list(end = codes - 1L, must_end = ending$must_end))
}

# A group, from 0, for each state of these `sizes`. States that never occur join the last.
state_groups <- function(sizes) {
  rank <- rank(-sizes, ties.method = "first")
  as.integer(pmin(rank, sum(sizes > 0), followed_states + 1L) - 1L)
}

# The codes that may come after each code, and then those that may come first. `owners` are of the episodes.
successors <- function(x, owners, least) {
  codes <- length(x$states) + 1L
  before <- states_before(x)
  pairs <- sort(unique((before * codes + x$state)[common_changes(before, x$state, owners, least)]))
  unname(split(pairs %% codes, factor(pairs %/% codes, 0:codes)))
}

# For each episode, the code of the one before it, or one beyond the codes at the start.
states_before <- function(x) {
  replace(c(0L, x$state)[seq_along(x$state)], episode_starts(x) == 0, length(x$states) + 1L)
}

# What keeps a net of this `description` from learning single people. `source` is from learnable_source().
describe_restraint <- function(description, source) {
  x <- source$x
  layout <- description$layout
  ended <- with_end_state(x, ending_of(description))
  terms <- exact_terms(ended, layout, source$owners, source$least)
  withheld <- tell_withheld(replace(source, "x", list(ended)), description$coding, layout$successors)
  list(restraint = list(
    min_people = source$least, withheld = withheld,
    scales = input_scales(x, description, source$owners, source$least),
    training = c(restraint(x, max(source$owners)), list(exact_terms = terms))
  ))
}

# A net draws the covariates first, and then follows them only roughly. So it cannot keep one that is computed
# from the sequence, as a date of death is from the months alive. It does keep a length.
caution_if_computed <- function(x, population) {
  columns <- as.list(x$covariates)
  states <- utils::head(order(-tabulate(x$state, length(x$states))), followed_states)
  times <- if (length(columns) > 0) state_totals(x, states)$time
  for (name in rev(setdiff(names(columns), names(population$relations$derived)))) {
    formula <- function(steps) {
      find_formula(columns[[name]], c(columns[names(columns) != name], .steps = list(steps)))
    }
    gives <- function(steps) ".steps" %in% all.vars(formula(steps))
    state <- if (!gives(sequence_steps(x))) Find(function(place) gives(times[, place]), seq_along(states))
    if (is.null(state)) next
    return(caution(c(
      "{.field {name}} follows exactly from the time in {.val {x$states[states[state]]}}, and will often
       disagree with it in synthetic people.",
      i = "Leave it out of {.arg covariates}, and compute it from {.fn sequence_stats} afterwards."
    )))
  }
}
