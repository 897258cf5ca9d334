# The times that a table could have, where no name and no pattern shows them. These are only ever offered.

# The columns that could be times, with their `kind`, their first rows' `values` as numbers, and each row's
# next, `after`.
possible_times <- function(data, layout) {
  free <- utils::head(setdiff(free_columns(data, layout), c("...1", columns_for("id", names(data)))), 40)
  moves <- function(column) moves_within_ids(data, column, layout, TRUE)
  columns <- Filter(moves, free[profile_facts(data, free, "kind") != "text"])
  top <- utils::head(data, top_rows)
  list(
    columns = columns, kind = profile_facts(data, columns, "kind"),
    values = lapply(top[columns], time_numbers), after = neighbours(likely_owner(top, layout))$after
  )
}

holds_mostly <- function(holds) isTRUE(mean(holds, na.rm = TRUE) > 0.7)

# Readings as episodes. Of those that share a column, the one with the finest starts is kept.
episode_readings <- function(data, layout = new_layout(list()), times = possible_times(data, layout)) {
  dates <- columns_with(data, times$columns, "dates_only")
  coarse <- (times$kind == "number") + 0.5 * times$columns %in% dates
  fineness <- round(log(vapply(times$values, vctrs::vec_unique_count, 0L), 4))
  readings <- list()
  for (start in times$columns[order(coarse, -fineness)]) {
    reading <- c(list(start = start), episode_end(times, start))
    if (length(reading) == 1 || any(reading %in% unlist(readings))) next
    if (times$kind[[start]] == "clock") reading <- c(reading, date = dates[1], end_date = dates[2])
    readings <- c(readings, list(c(format = "episodes", Filter(Negate(is.na), reading))))
  }
  utils::head(readings, 2)
}

# An end that does not pass the next start, unless it is plainly a time, or a duration that reaches it.
episode_end <- function(times, start) {
  from <- times$values[[start]]
  kind <- times$kind[[start]]
  # The same time on another clock is always as far ahead.
  plain <- function(to) kind != "number" && !holds_mostly(abs(diff(to - from)) <= 1)
  later <- function(to) holds_mostly(to > from | kind == "clock" & from - to > day_seconds / 2)
  ends <- function(to) later(to) && (plain(to) || holds_mostly(to <= from[times$after]))
  reaches <- function(lasts) holds_mostly(lasts > 1 & abs(from + lasts - from[times$after]) <= 1)
  end <- first_or_null(names(Filter(ends, times$values[times$kind == kind])))
  lasting <- setdiff(names(Filter(reaches, times$values[times$kind == "number"])), start)
  if (is.null(end)) c(duration = first_or_null(lasting)) else c(end = end)
}

# Readings as marks or episodes, or else with one time, with durations alone, and without times.
time_readings <- function(data, layout) {
  times <- possible_times(data, layout)
  rises <- vapply(times$values, function(values) holds_mostly(values[times$after] > values), NA)
  lasts <- times$kind != "calendar" & !rises & vapply(times$values, \(values) holds_mostly(values > 0), NA)
  named <- lasts & grepl("dur|length", tolower(times$columns))
  if (any(named)) lasts <- named
  rising <- times$columns[rises | times$kind != "number"]
  by_time <- function(format) lapply(utils::head(rising, 3), \(column) list(format = format, time = column))
  if (!is.null(layout$cells) && !is.null(find_marks(data, layout))) return(by_time("marks"))
  episodes <- episode_readings(data, layout, times)
  if (length(episodes) > 0 && any(times$kind != "number")) return(episodes)
  c(
    episodes, by_time("long"),
    lapply(utils::head(times$columns[lasts], 2), \(column) list(format = "episodes", duration = column)),
    list("each row is a step" = list(format = "long", time = NULL))
  )
}

# Times of any kind as numbers that keep their order, roughly.
time_numbers <- function(values) {
  text <- as.character(values)
  kind <- column_kind(values)
  if (kind != "calendar") return(if (kind == "clock") parse_clock(text) else rough_numbers(values))
  parts <- split_date_times(text)
  date_seconds(parts, if (any(parts$b > 12, na.rm = TRUE)) "mdy" else "dmy") + parts$clock
}

# Readings of a table that shows no form.
form_readings <- function(data, layout) {
  free <- setdiff(free_columns(data, layout), columns_for("id", names(data)))
  strings <- lapply(free, state_reading, data)
  free <- setdiff(free, columns_with(data, free, "timed"))
  steps <- free[in_main_group(column_states(data[free]))]
  c(
    Filter(function(reading) !is.null(reading$split), strings),
    time_readings(data, layout), step_readings(list(if (length(steps) > 1) steps), data)
  )
}

# The value of `code`. If times that were found by their values alone cannot be read, others are offered.
offering_other_times <- function(code, data, layout) {
  roles <- c("time", "start", "end", "duration")
  guessed <- !any(roles %in% layout$given, has_usual_name(as.character(unlist(unclass(layout)[roles]))))
  if (!guessed) return(code)
  tryCatch(code, pairedmc_error_data = function(error) {
    if (!is.null(error$readings)) rlang::cnd_signal(error)
    layout[roles] <- NULL
    fail_readings(without_markup(c(error$message, error$body)), time_readings(data, layout))
  })
}
