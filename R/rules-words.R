# The words of rules on order. Each gives constraints for the core, where rules/mod.rs says what the kinds
# mean.

new_constraint <- function(kind, states, others = integer(), bounds = integer()) {
  bounds <- as.integer(pmin(pmax(bounds, 0), max_steps))
  list(list(kind = kind, states = as.integer(states), others = as.integer(others), bounds = bounds))
}

# The words for sequences with the states and the clock of `x`, of up to `longest` steps. `absent(labels)` is
# called for the states that `x` has not.
rule_words <- function(x, longest, absent) {
  (if (has_channels(x)) channel_words else state_words)(x, longest, absent)
}

state_words <- function(x, longest, absent) {
  codes <- function(labels) {
    if (!is.atomic(labels) || length(labels) == 0) fail("A state must be a string, not {describe(labels)}.")
    found <- match(as_labels(labels), c(NA, x$states)) - 1L
    if (anyNA(found)) absent(as_labels(labels)[is.na(found)])
    unique(found[!is.na(found)])
  }
  all_but <- function(labels) setdiff(seq_along(x$states), codes(labels))
  each <- function(labels, constraint) unlist(lapply(codes(labels), constraint), recursive = FALSE)
  list(
    never = function(state) new_constraint("time", codes(state), bounds = 0),
    final = function(state) {
      each(state, \(code) new_constraint("not_after", setdiff(seq_along(x$states), code), code))
    },
    once = function(state) each(state, \(code) new_constraint("spells", code, bounds = 1)),
    needs = function(state, earlier) new_constraint("needs", codes(state), codes(earlier)),
    not_after = function(state, earlier) new_constraint("not_after", codes(state), codes(earlier)),
    not_right_after = function(state, earlier) new_constraint("not_next", codes(state), codes(earlier)),
    during = function(state, from = 1, to = Inf) {
      new_constraint("within", codes(state), bounds = span_edges(from, to, x, longest))
    },
    lasts = function(state, least = 1, most = Inf, cut = FALSE) {
      if (missing(least) && missing(most)) fail("{.fn lasts} needs {.arg least} or {.arg most}.")
      limits <- c(ceiling(duration_steps(least, x)), floor(duration_steps(most, x)))
      if (limits[1] > limits[2]) {
        fail("No duration is at least {describe(least)} and at most {describe(most)}.")
      }
      c(
        new_constraint(
          if (check_flag(cut)) "shortest" else "shortest_whole", codes(state), bounds = limits[1]
        ),
        new_constraint("longest", codes(state), bounds = limits[2])
      )
    },
    starts_in = function(state) new_constraint("not_first", all_but(state)),
    ends_in = function(state) new_constraint("not_last", all_but(state)),
    apart = function(state, other) {
      codes(c(state, other))
      fail("{.fn apart} is for the states of two channels.")
    }
  )
}

duration_steps <- function(duration, x, arg = caller_arg(duration)) {
  if (rlang::is_bare_numeric(duration, 1) && isTRUE(duration >= 0)) return(duration)
  seconds <- check_step(duration, arg, "a number of steps")
  check_clock(x, "a duration with a unit", "step")
  round(seconds / x$step, 6)
}

# The edges, in elapsed steps, of the spans from each step `from` through the step `to`. Those are numbers
# from 1 or the names of steps. Clock times apply to every day, and end before `to`.
span_edges <- function(from, to, x, longest) {
  if (!is.atomic(c(from, to)) || length(from) != length(to) || anyNA(c(from, to))) {
    fail("{.arg from} and {.arg to} must be as many steps or times each.")
  }
  spans <- if (is_clock_text(from, x) || is_clock_text(to, x)) {
    spans_by_clock(from, to, x, longest)
  } else {
    data.frame(from = step_numbers(from, x) - 1, to = step_numbers(to, x))
  }
  if (any(spans$from >= spans$to)) fail("{.arg from} must not come after {.arg to}.")
  spans <- spans[order(spans$from), ]
  reached <- cummax(spans$to)
  apart <- spans$from[-1] > reached[-nrow(spans)]
  if (nrow(spans) > 0) as.vector(rbind(spans$from[c(TRUE, apart)], reached[c(apart, TRUE)])) else numeric()
}

spans_by_clock <- function(from, to, x, longest) {
  times <- rbind(parse_clock(from), parse_clock(to))
  if (anyNA(times)) fail("{.arg from} and {.arg to} must both be clock times, such as {.val 07:30}.")
  check_clock(x, "clock times in a rule")
  vctrs::vec_rbind(!!!lapply(seq_along(from), function(i) daily_spans(times[, i], x, longest)))
}

is_clock_text <- function(steps, x) {
  is.character(steps) && !all(steps %in% x$step_names) && !anyNA(parse_clock(steps))
}

step_numbers <- function(steps, x) {
  numbers <- if (is.character(steps)) match(steps, x$step_names) else steps
  if (!is.numeric(numbers) || anyNA(numbers) || any(numbers < 1 | numbers != round(numbers))) {
    fail("{.val {steps}} must be steps from 1, the names of steps, or clock times.")
  }
  numbers
}
