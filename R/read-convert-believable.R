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
    fail(c(
      "Hardly any of the {length(x$states)} states, such as {.val {x$states[1]}}, occurs twice.",
      i = "If they are ids or notes, name the right columns with {.arg state} or {.arg steps}.",
      i = "If each is a whole sequence, say what parts its steps with {.arg split}.",
      i = "If they really are states, list them in {.arg states}."
    ), "data")
  }
}

# Rounding drops episodes that are shorter than half a step. Losing most of them means that the step is wrong.
check_kept <- function(rows, times, layout) {
  if (layout$format == "long") return(invisible())
  lost <- setdiff_rows(length(times$start), rows$row)
  if (layout$format == "marks") lost <- lost[times$end[lost] != times$start[lost]]
  if (length(lost) == 0) return(invisible())
  short <- sum(times$end[lost] != times$start[lost])
  if (short > nrow(rows) && short >= 3 && !"step" %in% layout$given) {
    fail(c(
      "{count_of(short, 'episode')} of {big(short + nrow(rows))} would be lost, being shorter than a step.",
      i = "Give a shorter {.arg step}, such as {.val 1 sec}, and the {.arg unit} of times that are numbers."
    ), "data")
  }
  hints <- c(
    i = if (short > 0) paste("A shorter {.arg step} would keep", big(short), "of them."),
    i = if (length(setdiff(lost, times$closing)) > short) inclusive_hint(times, layout)
  )
  report_lost(lost, nrow(rows) == 0, hints, layout)
}

# Only a time that names a whole step, such as a date or a year, can be its episode's last.
inclusive_hint <- function(times, layout) {
  counted <- all(times$kind == "steps", is.null(layout$unit), times$start %% 1 == 0)
  if (times$written && any(counted, times$kind == "months", times$dates_only)) {
    "If an end is the episode's last step, as with dates, use {.code inclusive = TRUE}."
  }
}

report_lost <- function(lost, all, hints, layout) {
  if (all && is.null(layout$states)) {
    time <- if (!is.null(layout$start)) "If each row is a step, use {.code time = {deparse1(layout$start)}}."
    fail(c("No episode lasts even one step, so every sequence would be empty.", hints, i = time), "data")
  }
  tell(c(
    "Dropped {count_of(length(lost), 'row')} of zero length in steps, first row {row_name(lost[1])}.", hints
  ))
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
  fail(c(
    "Row {row} has the time {time}, which makes the sequences thousands of times as long as the others do.",
    i = "Correct the row. If it is right, give the sequences' {.arg length}."
  ), "data", .envir = list2env(facts))
}

setdiff_rows <- function(n, rows) which(tabulate(rows, n) == 0L)

# Numbers that count from somewhere else, such as years or ages, put a long gap before every sequence.
check_origin_believable <- function(rows, lengths, kind, layout) {
  if (any(kind != "steps", nrow(rows) == 0, c("origin", "day_start", "length") %in% layout$given)) return()
  starts <- rows$start[!duplicated(rows$sequence)]
  hint <- "Give the time at which sequences begin as {.arg origin}, or use {.code origin = \"first\"} to begin
           each at its own first row."
  if (all(is.null(layout$unit), starts %in% serial_days)) {
    hint <- paste(hint, "If the times are a spreadsheet's dates, use {.code unit = \"excel\"}.")
  }
  if (sum(starts) > nearly_all * sum(as.double(lengths)) && mean(starts) > enough_rows &&
        !"unit" %in% layout$given) {
    fail(c("Nearly all the steps would be missing ones before a sequence's first row.", i = hint), "data")
  }
  if (min(starts) > 5) {
    tell(c(
      "Every sequence begins with {big(min(starts))} or more missing steps.", i = hint,
      i = if (all(is.null(layout$unit), min(starts) >= 100, c(rows$start, rows$end) %% 100 < 60)) {
        "If the times are clock times without the colon, use {.code unit = \"hhmm\"}."
      }
    ))
  }
}
