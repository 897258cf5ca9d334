# The times that a table could have, where no name and no pattern shows them. These are only ever offered.

# Readings of the columns that change within a sequence, the likeliest first.
time_readings <- function(data, layout) {
  free <- utils::head(setdiff(free_columns(data, layout), c("...1", columns_for("id", names(data)))), 30)
  kind <- profile_facts(data, free, "kind")
  moves <- function(column) moves_within_ids(data, column, layout, TRUE)
  columns <- Filter(moves, free[kind != "text"])
  top <- utils::head(data, top_rows)
  values <- lapply(top[columns], time_numbers)
  after <- neighbours(likely_owner(top, layout))$after
  mostly <- function(holds) isTRUE(mean(holds, na.rm = TRUE) > 0.7)
  rises <- function(column) mostly(values[[column]][after] > values[[column]])
  rising <- Filter(function(column) kind[[column]] != "number" || rises(column), columns)
  lasting <- Filter(function(column) kind[[column]] != "calendar" && mostly(values[[column]] > 0), columns)
  lasting <- setdiff(lasting, Filter(rises, rising))
  episodes <- function(...) list(format = "episodes", ...)
  from <- function(start) {
    ends <- Filter(\(end) kind[[end]] == kind[[start]] && mostly(values[[end]] > values[[start]]), rising)
    reach <- function(column) mostly(values[[start]] + values[[column]] <= values[[start]][after] + 1e-6)
    c(
      lapply(utils::head(ends, 1), function(end) episodes(start = start, end = end)),
      lapply(utils::head(Filter(reach, lasting), 1), \(column) episodes(start = start, duration = column))
    )
  }
  c(
    unlist(lapply(utils::head(rising, 3), from), recursive = FALSE),
    lapply(utils::head(rising, 2), function(column) list(format = "long", time = column)),
    lapply(utils::head(lasting, 2), function(column) episodes(duration = column)),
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
  steps <- free[in_main_group(column_states(data[free]))]
  c(
    Filter(function(reading) !is.null(reading$split), strings),
    step_readings(list(if (length(steps) > 1) steps), data), time_readings(data, layout)
  )
}
