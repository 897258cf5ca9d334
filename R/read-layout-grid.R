# Proposing the grid on which the times lie: the interval of long rows, the origin, and whether ends count.

# Stamps wander, so a gap within this share of an interval counts as one.
stamp_tolerance <- 0.2

# A row of a long table lasts for the interval between rows, which is also the step unless one is given.
propose_interval <- function(times, layout, owner) {
  time <- times$instant$start %||% times$start
  gaps <- round(time[neighbours(owner, time)$after] - time, 6)
  gaps <- vctrs::vec_count(gaps[which(gaps > 0)], sort = "key")
  months <- if (times$kind == "calendar") month_interval(times, owner, gaps)
  span <- if (times$kind == "steps") parse_span(layout$unit[1] %||% "") else 1
  interval <- if (!is.null(months)) months * month_seconds else row_interval(gaps)
  if (is.null(months) && !is_regular(gaps, interval)) {
    if (is.null(layout$step) || is.na(span)) fail_irregular(gaps, layout, times$kind, span)
    layout$irregular <- TRUE
    interval <- layout$step / span
  }
  if (is.na(span) && isTRUE(interval != 1)) tell("The times go up by {interval}, which is taken for one step.")
  alone <- if (times$kind == "steps") 1 else layout$step %||% if (isTRUE(times$dates_only)) day_seconds else 60
  layout$interval <- interval %||% alone
  layout$step <- layout$step %||% if (!is.na(span)) layout$interval * span else if (!is.null(layout$day_start)) 60
  layout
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
  on_grid <- share(abs(ratio - round(ratio)) <= stamp_tolerance & ratio > 0.5)
  on_grid >= 0.8 && (share(abs(ratio - 1) <= stamp_tolerance) >= 0.5 || stats::weighted.mean(ratio, gaps$count) < 10)
}

fail_irregular <- function(gaps, layout, kind, span) {
  show <- function(gap) if (kind == "steps") big(signif(gap, 4)) else format_span(gap)
  facts <- list(low = show(min(gaps$key)), high = show(max(gaps$key)), time = deparse1(layout$time))
  fail(c(
    "The times are not evenly spaced, so they make no regular grid: rows are {low} to {high} apart.",
    i = paste0(
      "Give a {.arg step}", if (is.na(span)) " and the {.arg unit} of the times",
      ", and each row fills the nearest step."
    ),
    i = "If a state lasts until the next row, read the rows as episodes with {.code start = {time}}.",
    i = "If only their order counts, use {.code time = NULL}."
  ), "data", .envir = list2env(facts))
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
  in_weeks <- all(gaps$key %% (7 * day_seconds) == 0) || nrow(gaps) == 1
  months <- row_interval(apart)
  steady <- sum(apart$count[apart$key == months]) >= 0.8 * sum(apart$count)
  if (same_day && !(nrow(gaps) == 1 && sum(gaps$count) > 3) || steady && !in_weeks) {
    if (all(apart$key %% months == 0)) months else 1
  }
}

# With ends alone, the first episode starts with the day. Diaries that all end at one time show when that is.
propose_first_start <- function(times, layout, owner) {
  if (times$kind != "clock" || !is.null(layout$day_start) || is.character(layout$origin)) return(layout)
  last <- unique(times$end[is.na(neighbours(owner)$after)] %% day_seconds)
  if (length(last) > 1 || last != 0 && all(times$end[neighbours(owner)$before] <= times$end, na.rm = TRUE)) {
    fail(c(
      "The episodes have only an end, so it is not known when the first one starts.",
      i = "Say so with {.arg day_start}, as in {.code day_start = \"04:00\"}."
    ), "data")
  }
  layout$origin <- format_clock(last)
  tell("The day is taken to start at {layout$origin}, when it ends. Use {.arg day_start} to change that.")
  layout
}

# Whether each episode's end is its last step, so that the next one starts a step later.
propose_inclusive <- function(times, layout, owner) {
  if (!times$written) layout$inclusive <- layout$inclusive %||% FALSE
  if (times$written && !is.null(times$duration)) layout$inclusive <- check_durations_agree(times, layout)
  if (!is.null(layout$inclusive)) return(layout)
  size <- step_size(times$kind, layout)
  gaps <- times$start[neighbours(owner, times$start)$after] - times$end
  gaps <- gaps[!is.na(gaps)]
  if (times$kind == "clock") gaps <- ifelse(gaps > day_seconds / 2 & gaps %% day_seconds == size, size, gaps)
  ones <- abs(gaps / size - 1) < 1e-6
  from_one <- times$kind == "steps" && min(times$start) == size
  labels <- times$kind == "steps" && are_years(c(times$start, times$end)) || isTRUE(times$whole_months)
  layout$inclusive <- all(gaps / size > 1 - 1e-6) &&
    if (from_one) length(gaps) == 0 || any(ones) else sum(ones) >= 2 - labels && mean(ones) >= 0.8
  if (layout$inclusive) {
    tell(c(
      "The ends are taken to be inclusive, so that 1 to 3 and 4 to 6 leave no gap.",
      i = "Use {.code inclusive = FALSE} if the gaps are real."
    ))
  }
  layout
}

check_durations_agree <- function(times, layout) {
  extra <- (times$duration - (times$end - times$start)) / step_size(times$kind, layout)
  # Each of three rounded numbers can be off in its last digit.
  whole <- all(c(times$start, times$end, times$duration) %% 1 == 0)
  agrees <- function(inclusive) abs(extra - inclusive) < if (whole) 1e-6 else 0.2
  inclusive <- layout$inclusive %||% all(agrees(TRUE))
  row <- which(!agrees(inclusive) & times$end >= times$start)[1]
  if (!is.na(row)) {
    fail(c(
      "Row {row} runs from {times$start[row]} to {times$end[row]}, but lasts {times$duration[row]}.",
      i = "Name only two of {.arg start}, {.arg end} and {.arg duration}."
    ), "data")
  }
  inclusive
}

propose_origin <- function(times, layout, owner) {
  if (is.numeric(layout$origin) && times$kind != "steps" || times$chained) layout$origin <- NULL
  if (!is.null(layout$origin) || times$kind %in% c("calendar", "months")) return(layout)
  if (times$kind == "clock") {
    if (is.null(layout$day_start)) layout$origin <- format_origin(infer_day_start(times, owner))
    return(layout)
  }
  lowest <- min(times$start)
  size <- step_size("steps", layout)
  yearly <- is.null(layout$day_start) && isTRUE((layout$step %||% Inf) >= month_seconds)
  if (layout$format == "long") {
    layout$origin <- lowest
  } else if (yearly && are_years(c(times$start, floor(times$end)))) {
    tell("The times are taken for years, from {lowest}. Use {.arg origin} to change that.")
    layout$origin <- lowest
  } else if (lowest == size && (layout$inclusive || all(owner %in% owner[times$start == size]))) {
    tell("The times are taken to count from 1. Use {.arg origin} to change that.")
    layout$origin <- lowest
  } else {
    layout$origin <- 0
  }
  layout
}

# Unlike format_clock(), this keeps hours past 24 and parts of a second.
format_origin <- function(seconds) {
  text <- sprintf("%02d:%02d", seconds %/% 3600, seconds %% 3600 %/% 60)
  if (seconds %% 60 == 0) text else sub("[.]0+$|([.]\\d*[1-9])0+$", "\\1", sprintf("%s:%09.6f", text, seconds %% 60))
}
