# Giving every row a start and an end, as its layout says.

# Adds to `times`: `written`, whether the table has both, and `chained`, whether it has only durations. With a
# calendar step, their kind becomes "months".
complete_times <- function(times, data, layout, owner) {
  has <- function(name) !is.null(times[[name]])
  flags <- list(written = has("start") && has("end"), chained = !has("start") && !has("end"))
  if (times$kind == "calendar" && !is.null(step_months(layout$step))) times <- in_months(times, layout)
  if (layout$format == "marks") {
    times <- copy_times(times, "start", "end", pair_marks(data, layout, times, owner))
  } else if (layout$format == "long") {
    times$duration <- row_durations(times, layout, owner)
  } else if (flags$chained) {
    times$end <- chain_durations(times$duration, owner)
  } else if (!flags$written && !has("duration")) {
    times <- from_one_time(times, layout, owner)
  }
  if (times$kind == "calendar") return(c(complete_calendar(times, owner), flags))
  times$start <- times$start %||% (times$end - times$duration)
  times$end <- times$end %||% (times$start + times$duration)
  c(times, flags)
}

in_months <- function(times, layout) {
  months <- lapply(Filter(length, times[c("start", "end")]), month_number)
  monthly <- !is.null(step_months(layout$interval)) && !isTRUE(layout$irregular)
  if (monthly) months$start <- floor(months$start)
  if (!is.null(times$duration)) months$duration <- times$duration / month_seconds
  c(months, list(kind = "months", whole_months = !is.null(times$months)))
}

# A row lasts for the interval, or to the next row if that comes about then or, among irregular rows, sooner.
row_durations <- function(times, layout, owner) {
  if (times$kind == "calendar" && !is.null(step_months(layout$interval))) {
    fail("The rows are months, which cannot be cut into shorter steps. Leave out {.arg step}.")
  }
  interval <- layout$interval / if (times$kind == "months") month_seconds else 1
  if (!layout$uneven) return(interval)
  gap <- gaps_after(times$instant$start %||% times$start, owner)
  joined <- which(gap > 0 & gap != interval & gap <= (1 + stamp_tolerance) * interval)
  if (length(joined) == 0) interval else replace(rep(interval, length(gap)), joined, gap[joined])
}

# Each row starts where the last one of its sequence ended.
chain_durations <- function(duration, owner) {
  sorted <- order(owner)
  total <- cumsum(duration[sorted])
  before <- (total - duration[sorted])[match(owner[sorted], owner[sorted])]
  (total - before)[order(sorted)]
}

# Sets the times `to` of each row to the times `from` of its row in `rows`. Where that is NA, they are the
# row's own, moved by `shift`.
copy_times <- function(times, from, to, rows, shift = 0) {
  copy <- function(values) ifelse(is.na(rows), values + shift, values[rows])
  times[[to]] <- copy(times[[from]])
  if (!is.null(times$instant)) times$instant[[to]] <- copy(times$instant[[from]])
  times
}

# Clock times go round, so their rows are taken in the table's order.
in_time <- function(times, name, owner) {
  neighbours(owner, if (times$kind != "clock") times$instant[[name]] %||% times[[name]])
}

# For rows that have only a start, or only an end. The time between trips is spent at their places.
from_one_time <- function(times, layout, owner) {
  if (layout$format == "trips") {
    tell("The trips have only one time each, so each is taken to last one step.")
    return(replace(times, "duration", step_size(times$kind, layout)))
  }
  if (is.null(times$start)) since_last(times, layout, owner) else until_next(times, layout, owner)
}

# The last row lasts to the end of a sequence that has a set length, and otherwise for one step.
until_next <- function(times, layout, owner) {
  size <- step_size(times$kind, layout)
  after <- in_time(times, "start", owner)$after
  if (!is.null(c(layout$length, layout$day_start)) && times$kind %in% c("steps", "clock")) {
    return(c(copy_times(times, "start", "end", after, size), list(open = which(is.na(after)))))
  }
  tell("Each row lasts until the next. Without {.arg length} or {.arg day_start}, the last is one step.")
  copy_times(times, "start", "end", after, size)
}

# The first row starts at the origin, or with its day.
since_last <- function(times, layout, owner) {
  origin <- given_origin(layout, times$kind)
  first <- switch(times$kind,
    steps = origin %||% 0,
    clock = origin %||% layout$day_start,
    calendar = origin %||% if (layout$step < day_seconds) {
      times$end - 1 - (times$end - 1 - (layout$day_start %||% 0)) %% day_seconds
    },
    months = origin
  )
  if (is.null(first)) {
    fail("The episodes have only an end. Say when the first one starts with {.arg origin}.", "data")
  }
  copy_times(times, "end", "start", in_time(times, "end", owner)$before, first - times$end)
}

# Stamps wander, so a gap within this share of an interval counts as one.
stamp_tolerance <- 0.2
