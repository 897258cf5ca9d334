# Sequences that an event brings to an end, such as a payment or a death. Their length cannot be drawn first,
# so the net gets one more state, the end, which lasts up to a horizon. The layout's `end` is its code.

# A state closes sequences if at least half of its episodes end one, and this share of the sequences end so.
closing_share <- 0.02
# Its last episodes are this short beside the SD of the lengths. A state that waits for the end of the
# follow-up does not bring it about.
closing_duration <- 0.25

# The `horizon`, and whether every sequence `must_end` before it, or NULL if no state closes sequences.
describe_ending <- function(x, owners, least) {
  kept <- episode_counts(x) > 0
  steps <- sequence_steps(x)[kept]
  if (all(steps == steps[1]) || length(x$states) == max_states) return(NULL)
  last <- x$offset[-1][kept]
  state <- x$state[last]
  endings <- tabulate(state + 1L)[state + 1L]
  closed <- state > 0L &
    endings >= pmax(closing_share * length(last), tabulate(x$state + 1L)[state + 1L] / 2) &
    people_with(state, owners[kept]) >= least &
    stats::ave(x$duration[last], state) <= max(1, closing_duration * stats::sd(steps))
  if (!any(closed)) return(NULL)
  longest <- steps == max(steps)
  if (vctrs::vec_unique_count(owners[kept][longest]) >= least) {
    must_end <- mean(closed[longest]) > 0.5
    return(list(horizon = max(steps) + must_end, must_end = must_end))
  }
  list(horizon = length_limits(steps, least)[2] + 1, must_end = TRUE)
}

ending_of <- function(model) {
  layout <- model$layout
  if (!is.null(layout[["end"]])) list(horizon = layout$longest, must_end = layout$must_end)
}

# The lengths that are drawn first for sequences of these `steps`.
planned_steps <- function(steps, model, ending = ending_of(model)) {
  if (is.null(ending)) steps else as.integer(pmin(ending$horizon, max_steps)) * (steps > 0)
}

# `x` with the end state after each sequence that has ended.
with_end_state <- function(x, ending) {
  if (is.null(ending) || is.null(x)) return(x)
  steps <- sequence_steps(x)
  rest <- pmax(pmin(ending$horizon, max_steps) - steps, ending$must_end & steps < max_steps) * (steps > 0)
  order <- order(c(episode_owner(x), which(rest > 0)))
  states <- make.unique(c(x$states, "(end)"))
  set_fields(
    without_display(x),
    state = c(x$state, rep(length(states), sum(rest > 0)))[order], states = states,
    duration = as.integer(c(x$duration, rest[rest > 0]))[order], offset = x$offset + c(0L, cumsum(rest > 0))
  )
}

# The episodes of `filled`, which is `x` with its end state and without gaps. An end that was drawn in a gap
# gives way to the state before it.
without_end_state <- function(filled, x, ending) {
  if (is.null(ending)) return(filled)
  filled <- absorb_states(new_sequences(filled, x$states), length(x$states) + 1L)
  owner <- episode_owner(filled)
  duration <- pmin(filled$duration, sequence_steps(x)[owner] - episode_starts(filled, owner))
  from_rust(rs_encode(
    filled$state[duration > 0], duration[duration > 0], tabulate(owner[duration > 0], length(x)), FALSE
  ))
}
