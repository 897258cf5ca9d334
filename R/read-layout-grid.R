# Proposing the interval between the rows of a long table.

# A row of a long table lasts for the interval between rows, which is also the step unless one is given.
propose_interval <- function(data, times, layout, owner) {
  gaps <- count_gaps(times$instant$start %||% times$start, owner)
  months <- if (times$kind == "calendar") month_interval(times, owner, gaps)
  span <- if (times$kind == "steps") parse_span(layout$unit[1] %||% "") else 1
  interval <- if (!is.null(months)) months * month_seconds else row_interval(gaps)
  if (are_loose_visits(times, layout, gaps, months) || is.null(months) && !is_regular(gaps, interval)) {
    if (any(is.null(layout$step), is.na(span))) fail_irregular(data, layout, times, owner, gaps, span)
    layout$irregular <- TRUE
    interval <- layout$step / span
  }
  layout$interval <- interval %||% lone_interval(times, layout)
  if (is.null(months) && nrow(gaps) > 1) tell_slower_sequences(times, owner, layout$interval)
  layout$uneven <- any(gaps$key <= (1 + stamp_tolerance) * layout$interval & gaps$key != layout$interval)
  layout$step <- long_step(layout, span)
  layout
}

# Visits about once in each calendar step keep no interval in days, and stand for the step that they are in.
are_loose_visits <- function(times, layout, gaps, months) {
  size <- step_months(layout$step)
  times$kind == "calendar" && !is.null(size) && nrow(gaps) > 0 && !isTRUE(months >= size) &&
    stats::weighted.mean(gaps$key, gaps$count) > 0.6 * layout$step
}

# Each distinct positive gap between the rows of a sequence as a `key`, with its `count`.
count_gaps <- function(time, owner) {
  gaps <- vctrs::vec_count(gaps_after(time, owner), sort = "none")
  gaps <- gaps[which(gaps$key > 1e-6), ]
  keys <- sort(unique(round(gaps$key, 6)))
  data.frame(key = keys, count = sum_by(gaps$count, match(round(gaps$key, 6), keys), length(keys)))
}

# Devices that were set to different intervals leave a missing step after every row of the slower ones.
tell_slower_sequences <- function(times, owner, interval) {
  gaps <- gaps_after(times$instant$start %||% times$start, owner)
  count <- function(rows) tabulate(owner[which(rows)], max(owner))
  slower <- sum(count(gaps > 1.5 * interval) >= 2 & count(gaps <= 1.5 * interval) == 0)
  if (slower == 0) return(invisible())
  tell(c(
    "All the rows of {count_of(slower, 'sequence')} are more than a step apart, with missing steps between.",
    i = "If a state lasts until the next row, read the rows as episodes, with the times as {.arg start}."
  ))
}

# For sequences of one row each.
lone_interval <- function(times, layout) {
  if (times$kind == "steps") 1 else layout$step %||% if (isTRUE(times$dates_only)) day_seconds else 60
}

# `span` is the seconds that the times' numbers count, or NA if they have no unit.
long_step <- function(layout, span) {
  if (!is.na(span)) return(layout$step %||% (layout$interval * span))
  if (layout$interval != 1) tell("The times go up by {layout$interval}, which is taken for one step.")
  layout$step %||% if (!is.null(layout$day_start)) 60
}

# The commonest gap, or NULL. Where a shorter one divides all the others, rows are absent and that one is it.
row_interval <- function(gaps) {
  if (nrow(gaps) == 0) return(NULL)
  common <- gaps$key[gaps$count >= max(gaps$count) / 10]
  ratio <- common / common[1]
  commonest <- gaps$key[which.max(gaps$count)]
  near <- abs(gaps$key / commonest - 1) <= stamp_tolerance
  if (sum(near) > 1 && (commonest < 1 || max(gaps$count) < 0.8 * sum(gaps$count[near]))) {
    return(round_interval(stats::weighted.mean(gaps$key[near], gaps$count[near])))
  }
  if (all(abs(ratio - round(ratio)) < 1e-4)) common[1] else commonest
}

# Stamps that wander, or are rounded as those of 30 frames a second are, keep time only on average.
round_interval <- function(mean) {
  usual <- c(1 / round(1 / mean), outer(c(1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30), c(1, 60, 3600)), day_seconds)
  nearest <- usual[which.min(abs(usual - mean))]
  if (abs(nearest / mean - 1) < 0.05) nearest else signif(mean, 3)
}

# Most gaps must be whole intervals. A grid that is nearly all empty, and whose interval is rare, is made up.
is_regular <- function(gaps, interval) {
  if (nrow(gaps) == 0) return(TRUE)
  ratio <- gaps$key / interval
  share <- function(is) sum(gaps$count[is]) / sum(gaps$count)
  usual <- share(abs(ratio - 1) <= stamp_tolerance) >= 0.5
  # Chance alone brings long gaps near a multiple of a rare interval, so those must be exact.
  on_grid <- share(abs(ratio - round(ratio)) <= (if (usual) stamp_tolerance else 0.01) & ratio > 0.5)
  on_grid >= 0.8 && (usual || stats::weighted.mean(ratio, gaps$count) < 10)
}

# Many rows at one time are rather those of several sequences.
check_one_at_a_time <- function(data, layout, times, owner) {
  after <- neighbours(owner, times$start)$after
  tied <- which(times$start[after] == times$start)
  ids <- if (length(tied) > nrow(data) / 10) other_ids(data, layout, cbind(tied, after[tied]))
  if (length(ids) == 0) return(invisible())
  fail_readings("Many rows share their time, as rows {row_name(c(tied[1], after[tied[1]]))} do.", ids)
}

fail_irregular <- function(data, layout, times, owner, gaps, span) {
  check_one_at_a_time(data, layout, times, owner)
  has_unit <- function(column) !is.null(column_unit(data, column)) && !profile_of(data, column)$blanks
  lasting <- utils::head(Filter(has_unit, free_columns(data, layout)), 2)
  episodes <- list(format = "episodes", start = layout$time)
  show <- function(gap) if (times$kind == "steps") big(signif(gap, 4)) else format_span(gap)
  facts <- list(low = show(min(gaps$key)), high = show(max(gaps$key)))
  # The longest round step that is no longer than the usual gap.
  steps <- c("1 year", "1 month", "1 day", "1 hour", "1 min", "1 sec", "0.1 sec", "0.01 sec")
  usual <- gaps$key[cumsum(gaps$count) >= sum(gaps$count) / 2][1] * if (is.na(span)) 1 else span
  step <- steps[c(which(parse_span(steps) <= usual), length(steps))[1]]
  fail_readings(
    c(
      "The times are not evenly spaced, so they make no regular grid: rows are {low} to {high} apart.",
      i = if (is.na(span)) "With a {.arg step} and the times' {.arg unit}, each row fills the nearest step."
    ),
    c(lapply(lasting, function(column) c(episodes, duration = column)), list(
      "a state lasts until the next row" = episodes,
      "each row fills the nearest step" = if (!is.na(span)) list(step = step),
      "only the rows' order counts" = list(time = NULL)
    )),
    .envir = list2env(facts)
  )
}

# The months between rows, if they keep to the calendar better than to a number of days.
month_interval <- function(times, owner, gaps) {
  if (nrow(gaps) == 0) return(times$months)
  if (min(gaps$key) < 14 * day_seconds) return(NULL)
  month <- month_number(times$start)
  apart <- floor(month)[neighbours(owner, month)$after] - floor(month)
  apart <- vctrs::vec_count(apart[!is.na(apart)], sort = "key")
  if (any(apart$key == 0)) return(NULL)
  day <- round(31 * month %% 1)
  same_day <- all(pmin(day, 27) == pmin(day, 27)[match(owner, owner)])
  in_weeks <- all(gaps$key %% (7 * day_seconds) == 0) | nrow(gaps) == 1
  months <- row_interval(apart)
  steady <- sum(apart$count[apart$key == months]) >= 0.8 * sum(apart$count)
  if (any(same_day & !(nrow(gaps) == 1 & sum(gaps$count) > 3), steady & !in_weeks)) {
    if (all(apart$key %% months == 0)) months else 1
  }
}
