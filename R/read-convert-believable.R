# Checks of a result. A wrong layout seldom fails by itself, but it leaves sequences that nobody would record.

check_believable <- function(x, layout) {
  if (!is.null(layout$states) || length(x$states) == 0) return(invisible())
  kinds <- cell_kind(utils::head(x$states, 100))
  # Seconds with many decimals are times too, where other states are words.
  measured <- grepl("^\\d+[.,]\\d{3,}$", utils::head(x$states, 100)) & "text" %in% kinds &
    !any(c("state", "steps") %in% layout$given)
  # "7am" is a label as often as a time.
  timed <- kinds %in% c("clock", "calendar") & !grepl("^\\d+ ?[[:alpha:].]+$", utils::head(x$states, 100))
  if (length(kinds) > 2 && mean(timed | measured) > 0.5) {
    fail(c(
      "The states are times, such as {.val {x$states[kinds != 'text'][1]}}.",
      i = "Name the column of states with {.arg state}, or the columns of steps with {.arg steps}.",
      i = "If they really are states, list them in {.arg states}."
    ), "data")
  }
  # A column that the user named may well have a label of its own in each row.
  found <- !any(c("state", "steps") %in% layout$given, has_role(layout$state %||% "", "state", "classic"))
  if (found && length(x$states) > enough_rows && length(x$states) > nearly_all * sum(x$state != 0L)) {
    fail_readings(c(
      "Hardly any of the {length(x$states)} states, such as {.val {x$states[1]}}, occurs twice.",
      i = "If they are ids or notes, name the right columns with {.arg state} or {.arg steps}.",
      i = "If each is a whole sequence, say what parts its steps with {.arg split}."
    ), list("they are states" = unclass(layout)[intersect(c("state", "steps"), names(layout))]))
  }
}

# Rounding drops episodes that are shorter than half a step. Losing most of them means that the step is wrong.
check_kept <- function(rows, times, layout) {
  if (layout$format == "long") return(invisible())
  lost <- which(tabulate(rows$row, length(times$start)) == 0L)
  if (layout$format == "marks") lost <- lost[times$end[lost] != times$start[lost]]
  if (length(lost) == 0 && nrow(rows) > 0) return(invisible())
  short <- sum(times$end[lost] != times$start[lost])
  closed <- length(setdiff(lost, times$closing)) > short && names_whole_steps(times, layout)
  readings <- c(
    if (short > 0) finer_steps(times, layout),
    if (closed) list("an end is its episode's last step" = list(inclusive = TRUE))
  )
  check_some_left(nrow(rows), short, readings, layout)
  tell(c(
    "Dropped {count_of(length(lost), 'row')} of zero length in steps, first row {row_name(lost[1])}.",
    i = if (short > 0) "A shorter {.arg step} would keep {big(short)} of them.",
    i = if (closed) "If an end is the episode's last step, as with dates, use {.code inclusive = TRUE}."
  ))
}

# So many episodes are `kept`, and so many are too `short`.
check_some_left <- function(kept, short, readings, layout) {
  if (all(short > kept, short >= 3, !"step" %in% layout$given)) {
    fail_readings(c(
      "{count_of(short, 'episode')} of {big(short + kept)} would be lost, being shorter than a step.",
      i = if (!is.null(layout$step)) "A step is {format_span(layout$step)}."
    ), readings)
  }
  if (kept == 0 && is.null(layout$states)) {
    readings <- c(readings, step_by_row(layout))
    fail_readings("No episode lasts even one step, so every sequence would be empty.", readings)
  }
}

# Readings of episodes as a long table, whose time is one of the `columns` or the start.
step_by_row <- function(layout, columns = NULL) {
  times <- c(utils::head(columns, 1), layout$start)
  readings <- lapply(times, function(time) list(format = "long", time = time))
  stats::setNames(readings, rep("each row is a step", length(times)))
}

# Only a time that names a whole step, such as a date or a year, can be its episode's last.
names_whole_steps <- function(times, layout) {
  counted <- all(times$kind == "steps", is.null(layout$unit), times$start %% 1 == 0)
  times$written && any(counted, times$kind == "months", times$dates_only)
}

# Readings with a step that keeps most episodes. Plain numbers need a unit for that.
finer_steps <- function(times, layout) {
  lasts <- abs(times$end - times$start)
  with_span <- function(span) {
    steps <- c("1 day", "1 min", "1 sec", "0.1 sec", "0.01 sec", "0.001 sec")
    steps[c(which(parse_span(steps) <= span * stats::median(lasts[lasts > 0])), length(steps))[1]]
  }
  span <- c(months = month_seconds, steps = parse_span(layout$unit[1] %||% ""), clock = 1, calendar = 1)
  if (!is.na(span[[times$kind]])) return(list(list(step = with_span(span[[times$kind]]))))
  lapply(c("sec", "min", "hour"), function(unit) list(unit = unit, step = with_span(parse_span(unit))))
}

# A slip in one time, or a code such as 999999, makes a stretch this many times as long as all the rest.
far_beyond <- 2000

check_extent <- function(rows, spells, times, layout) {
  settled <- any(!is.null(spells$length), !is.null(layout$states), times$chained)
  if (settled || nrow(rows) < 3 || max(rows$end) < far_beyond) return(invisible())
  edges <- sort(unique(c(rows$start, rows$end)))
  at <- which.max(diff(edges))
  gap <- edges[at + 1] - edges[at]
  if (length(edges) < 4 || gap < far_beyond * (diff(range(edges)) - gap)) return(invisible())
  far <- edges[if (at < length(edges) / 2) at else at + 1]
  facts <- list(row = row_name(rows$row[rows$start == far | rows$end == far][1]), time = spells$show(far))
  readings <- readings_of("length", c("that of the others" = if (far > edges[at]) edges[at]))
  fail_readings(c(
    "Row {row} has the time {time}, which makes the sequences thousands of times as long as the others do.",
    i = "Correct the row, or give the sequences' {.arg length}."
  ), readings, .envir = list2env(facts))
}

# Numbers that count from somewhere else, such as years or ages, put a long gap before every sequence.
check_origin_believable <- function(rows, lengths, placed, layout) {
  settled <- c("origin", "day_start", "length") %in% layout$given
  if (any(placed$kind != "steps", nrow(rows) == 0, settled)) return(invisible())
  starts <- rows$start[!duplicated(rows$sequence)]
  unitless <- is.null(layout$unit)
  clocks <- all(unitless, min(starts) >= 100, c(rows$start, rows$end) %% 100 < 60)
  origins <- list("all begin at the earliest" = placed$earliest, "each begins at its first row" = "first")
  readings <- c(readings_of("origin", origins), readings_of("unit", c(
    "they are a spreadsheet's dates" = if (all(unitless, starts %in% serial_days)) "excel",
    "they are clock times without the colon" = if (clocks) "hhmm"
  )))
  empty <- sum(starts) > nearly_all * sum(as.double(lengths)) && mean(starts) > enough_rows
  if (empty && !"unit" %in% layout$given) {
    fail_readings("Nearly all the steps would be missing ones before a sequence's first row.", readings)
  }
  if (min(starts) > 5) {
    tell(c(
      "Every sequence begins with {big(min(starts))} or more missing steps. If that is wrong, use one of:",
      without_markup(reading_lines(readings))
    ))
  }
}
