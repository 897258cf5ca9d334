# Sequences that an event brings to an end, such as a payment or a death. Their length cannot be drawn first,
# so the net gets one more state, the end, which lasts up to a horizon. The layout's `end` is its code.

# A state closes sequences if at least half of its episodes end one, and this share of the sequences end so.
closing_share <- 0.02
# Its last episodes are this short beside the SD of the lengths. A state that waits for the end of the
# follow-up does not bring it about.
closing_duration <- 0.25

# How the sequences of a `source` end:
# * `call` computes a length from the covariates, or else the horizon.
# * `ending` has the `horizon`, and whether every sequence `must_end` before it, if the net needs an end
#   state.
# * `constraints` hold its draws to the closing events.
describe_ending <- function(source) {
  x <- source$x
  kept <- episode_counts(x) > 0
  steps <- sequence_steps(x)[kept]
  if (all(steps == steps[1])) return(list())
  owners <- source$owners[kept]
  closed <- is_closed(x[kept], owners, source$least)
  derive <- function(rows) {
    columns <- slice_columns(x$covariates, which(kept)[rows])
    if (vctrs::vec_unique_count(steps[rows]) < 2) return(NULL)
    find_formula(steps[rows], columns) %||% find_lookup(steps[rows], columns, owners[rows], source$least)
  }
  call <- derive(seq_along(steps))
  ending <- NULL
  if (is.null(call) && any(closed) && length(x$states) < max_states) {
    # Those whom no event ends show when the follow-up does.
    call <- derive(which(!closed))
    horizons <- if (!is.null(call)) evaluate_relation(call, x$covariates)[kept]
    if (any(horizons < steps, na.rm = TRUE)) call <- NULL
    ending <- if (is.null(call)) {
      common_horizon(steps, closed, owners, source$least)
    } else {
      list(horizon = length_limits(pmax(steps, horizons, na.rm = TRUE), source$least)[2], must_end = FALSE)
    }
  }
  list(call = call, ending = ending, constraints = closing_constraints(source, closed))
}

# For each sequence, whether its last state is a closing event.
is_closed <- function(x, owners, least) {
  last <- x$offset[-1]
  state <- x$state[last]
  needed <- pmax(closing_share * length(x), tabulate(x$state + 1L)[state + 1L] / 2)
  longest <- max(1, closing_duration * stats::sd(sequence_steps(x)))
  state > 0L & tabulate(state + 1L)[state + 1L] >= needed & people_with(state, owners) >= least &
    stats::ave(x$duration[last], state, FUN = stats::median) <= longest
}

common_horizon <- function(steps, closed, owners, least) {
  longest <- steps == max(steps)
  if (vctrs::vec_unique_count(owners[longest]) < least) {
    return(list(horizon = length_limits(steps, least)[2] + 1, must_end = TRUE))
  }
  must_end <- mean(closed[longest]) > 0.5
  list(horizon = max(steps) + must_end, must_end = must_end)
}

# An event that always takes one step does so in every draw. If every sequence ends with an event, so does
# every draw, and none ends in a blank unless some do. These are soft, so they never stop a run.
closing_constraints <- function(source, closed) {
  x <- source$x
  observed <- source[["incomplete"]] %||% source[["scattered"]] %||% x
  closing <- unique(stats::na.omit(last_states(x))[closed])
  instant <- setdiff(closing, observed$state[observed$duration > 1L])
  open <- if (all(closed)) setdiff(seq_along(x$states), closing)
  blank <- length(source$blank) > 0 && !0L %in% last_states(with_blanks(observed, source$blank))
  constraints <- c(
    if (length(instant) > 0) new_constraint("longest", instant, bounds = 1),
    if (length(open) > 0 || blank) new_constraint("not_last", c(open, if (blank) 0L))
  )
  if (length(constraints) > 0) lapply(constraints, c, soft = TRUE)
}

# The bound `rules` of a run, and the model's own constraints as one more.
with_own_constraints <- function(rules, model) {
  if (is.null(model[["constraints"]])) return(rules)
  rules$names <- c(rules$names, "Sequences end as in the source")
  own <- list(kind = "order", rule = length(rules$names), constraints = model$constraints)
  replace(rules, "parts", list(c(rules$parts, list(own))))
}

# The length that the `covariates` give each of their rows, or NA. It is NULL for a net that draws all
# lengths.
given_lengths <- function(model, covariates) {
  call <- model[["derived_length"]]
  if (is.null(call) || is.null(covariates)) return(NULL)
  steps <- round(evaluate_relation(call, as_in_source(covariates, model)))
  as.integer(pmin(pmax(steps, 1), model$layout$longest))
}

# The `horizon` of sequences with these `covariates` and whether they `must_end`, if the net has an end state.
ending_of <- function(model, covariates = NULL) {
  layout <- model$layout
  if (is.null(layout[["end"]])) return(NULL)
  given <- given_lengths(model, covariates) %||% NA
  list(horizon = replace(given, is.na(given), layout$longest), must_end = layout$must_end)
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
