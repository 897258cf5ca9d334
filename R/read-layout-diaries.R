# Proposing a sequence for each day of an id, where the times are numbers or durations alone.

# Numbers that begin again each day, such as hours, make each day a sequence.
propose_number_days <- function(data, layout, column) {
  day <- day_column(free_columns(data, layout))
  if (is.null(day) || "id" %in% layout$given) return(layout)
  repeats <- function(...) vctrs::vec_duplicate_any(data[c(layout$id, column, ...)])
  if (repeats() && (layout$format == "long" || !repeats(day))) layout$id <- c(layout$id, day)
  layout
}

# Without times, an id's days or sessions would run together. Those that all last equally long are plainly
# sequences.
propose_duration_days <- function(data, layout) {
  day <- first_or_null(occasion_columns(free_columns(data, layout)))
  if (any(is.null(day), "id" %in% layout$given)) return(layout)
  dated <- if (has_blanks(data[[day]])) data[!is_blank(data[[day]]), ] else data
  count <- function(columns) max(0, id_groups(dated, columns))
  # A day that is another on every row is when the episode starts.
  if (count(c(layout$id, day)) %in% c(count(layout$id), nrow(data))) return(layout)
  diary <- id_groups(data, c(layout$id, day))
  durations <- if (is.null(layout$duration)) rep(1, nrow(data)) else data[[layout$duration]]
  timed <- is.character(durations) && column_kind(durations) == "clock"
  durations <- if (timed) parse_distinct(durations, parse_clock) else read_number(durations, NULL, layout)
  totals <- rowsum(durations, diary)
  if (!isTRUE(all(abs(totals - totals[1]) < 1e-6))) {
    if (is_running_day(data, layout, day, durations, max(totals))) return(layout)
    fail_readings(
      "Each {.field {day}} could be a sequence, or they could follow each other in one.",
      list(list(id = c(layout$id, day)), list(id = layout$id))
    )
  }
  tell("Each {.field {day}} is taken for a sequence. Use {.code id = {deparse1(layout$id)}} to join them.")
  layout$id <- c(layout$id, day)
  layout
}

# Whether `day` is when each episode began, in one stay. A diary's `longest` day would not last much longer.
is_running_day <- function(data, layout, day, durations, longest) {
  owner <- id_groups(data, layout$id)
  days <- data[[day]]
  days <- if (column_kind(days) == "calendar") as.numeric(as.Date(days, optional = TRUE)) else days
  days <- read_number(days, NULL, layout)
  elapsed <- chain_durations(durations, owner) - durations
  days <- days - days[match(owner, owner)]
  fits <- function(size) longest >= 1.5 * size && all(abs(days - elapsed / size) < 1)
  any(vapply(day_seconds / (layout$step %||% c(1, 60, 3600, day_seconds)), \(size) isTRUE(fits(size)), NA))
}
