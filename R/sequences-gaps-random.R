# Signs that gaps are not at random.

# Where under this share of the sequences is observed, four in five steps would be made up from the fifth, and
# those who were observed then are seldom like the rest.
least_observed <- 0.2

# Gaps border on one state if it has most of their sides, and this much more of them than of all sequences at
# the same times, by this many standard errors. Gaps that are placed at random do not come near either.
border_excess <- 0.2
border_evidence <- 4

# `gaps` are those to be filled. A model that is given may well know the times that few of `x` have.
warn_if_not_random <- function(x, gaps, learnt_from_x = TRUE, whole_day = TRUE) {
  if (nrow(gaps) == 0) return(invisible())
  # A point for each minute, of up to a week.
  grid <- step_grid(list(x), 1440 * ceiling(min(7, max(sequence_steps(x)) / cycle_steps(x))))
  x <- set_fields(x, weights = NULL)
  shares <- state_shares(x, stats::setNames(nm = c(0L, seq_along(x$states))), grid)
  signs <- c(if (learnt_from_x) few_observed(x, gaps, shares, grid), bordering_state(x, gaps, shares, grid))
  if (length(signs) == 0) return(invisible())
  has_nights <- whole_day && !is.null(x$day_start)
  caution(c(
    "The gaps are unlikely to be random, so what fills them may be biased.",
    stats::setNames(sprintf("{signs[%d]}", seq_along(signs)), rep("x", length(signs))),
    i = "They are filled as if they were like the steps that were observed at those times.",
    i = if (has_nights) "If a device is off at night, its nights become like those of the few who were up.",
    i = if (whole_day) "{.arg between} of {.fn impute_sequences} fills only some times.",
    i = if (!whole_day) "A rule for non-wear can cause this, since each of its gaps ends at a movement.",
    i = "{.code autoplot(x, \"gaps\")} shows the gaps. Report results with and without imputation."
  ))
}

few_observed <- function(x, gaps, shares, grid) {
  steps <- grid_steps(grid)
  # Days count together where a sequence has several.
  time <- vctrs::vec_group_id(steps %% cycle_steps(x) %/% grid$stride)
  observed <- 1 - rowsum(shares[, 1], time) / rowsum(rowSums(shares), time)
  to_fill <- findInterval(steps, sort(gaps$from)) > findInterval(steps, sort(gaps$to))
  few <- which(to_fill & observed[time] < least_observed)
  if (length(few) == 0) return(NULL)
  worst <- few[which.min(observed[time[few]])]
  when <- if (is.null(x$step) || is.null(x$day_start)) {
    paste("step", big(steps[worst] + 1))
  } else {
    format_clock(x$day_start + steps[worst] * x$step)
  }
  sprintf(
    "For %s of the time, under %s of the sequences are observed: %s at %s.",
    percent(length(unique(time[few])) / max(time)), percent(least_observed),
    percent(observed[time[worst]]), when
  )
}

bordering_state <- function(x, gaps, shares, grid) {
  sides <- stats::na.omit(data.frame(state = c(gaps$left, gaps$right), step = c(gaps$from - 1, gaps$to)))
  counts <- tabulate(sides$state, length(x$states))
  if (nrow(sides) == 0 || max(counts) <= nrow(sides) / 2) return(NULL)
  state <- which.max(counts)
  usual <- (shares[, state + 1] / rowSums(shares[, -1, drop = FALSE]))[sides$step %/% grid$stride + 1]
  usual <- mean(usual, na.rm = TRUE)
  excess <- counts[state] / nrow(sides) - usual
  # The two sides of a gap are alike, so only the gaps count as independent.
  error <- sqrt(usual * (1 - usual) / nrow(gaps))
  if (!isTRUE(excess > max(border_excess, border_evidence * error))) return(NULL)
  sprintf(
    "%s of the steps beside a gap are in state %s, against %s of all steps at those times.",
    percent(counts[state] / nrow(sides)), describe(x$states[state]), percent(usual)
  )
}
