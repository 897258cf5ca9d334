# Proposing what the numbers in columns of times count.

# A unit comes from a column's name, or from the notation that its values show.
propose_unit <- function(data, layout) {
  if (!is.null(layout$unit)) return(layout)
  columns <- c(layout$time, layout$start, layout$end)
  numeric <- function(columns) columns[profile_facts(data, columns, "kind") == "number"]
  named <- function(columns) first_or_null(unlist(lapply(numeric(columns), column_unit, data = data)))
  unit <- propose_clock_unit(data, layout, columns)
  if (length(columns) > 0 && identical(numeric(columns), columns)) {
    seen <- seen_numbers(data, layout, columns)
    unit <- settle_notation(
      seen, "number", named(columns) %||% unit_beside_step(columns, seen$values, layout)
    )
  }
  lasting <- named(layout$duration) %||% propose_duration_clock(data, layout, unit)
  # Alone, "mm:ss" would be the unit of the times too.
  if (identical(lasting, "mm:ss") && length(columns) > 0) unit <- unit %||% "hh:mm"
  units <- unique(c(unit, lasting))
  layout$unit <- if (length(units) == 2 && diff(parse_span(units)) %in% 0) unit else units
  layout
}

seen_numbers <- function(data, layout, columns) {
  read <- function(values) read_number(values, NULL, layout)
  distinct <- lapply(columns, function(column) profile_of(data, column)$distinct)
  values <- unlist(lapply(distinct, read))
  seen_times(
    layout, unlist(lapply(distinct, as.character))[!is.na(values)], values[!is.na(values)],
    wraps = length(columns) == 2 && any(read(data[[layout$end]]) < read(data[[layout$start]]), na.rm = TRUE)
  )
}

# A `step` says what the numbers count, unless they plainly count something else: years beside a step of
# months or a year, or the "minute" of a long table beside a step of several. Slots that fill a day are steps
# under any name.
unit_beside_step <- function(columns, values, layout) {
  if (is.null(layout$step) || length(values) < 2) return(NULL)
  if (isTRUE(step_months(layout$step) <= 12) && are_years(values)) return("year")
  if (layout$format == "long") unit_of_fine_rows(columns, values, layout)
}

unit_of_fine_rows <- function(column, values, layout) {
  unit <- unit_word(column)
  rows_in_step <- layout$step / (parse_span(unit) * min(diff(sort(values))))
  if (!isTRUE(rows_in_step > 1) || length(values) * layout$step == day_seconds) return(NULL)
  # The numbers of a column that the user has named count steps, as the help says.
  if ("time" %in% layout$given || length(values) < 2 * rows_in_step) {
    caution(c(
      "Each {.field {column}} is taken for a step of {format_span(layout$step)}.",
      i = "If the column counts {unit}s, use {.code unit = \"{unit}\"}. If not, use {.code unit = \"step\"}."
    ))
    return(NULL)
  }
  tell("{.field {column}} is taken to count {unit}s. If it counts steps, use {.code unit = \"step\"}.")
  unit
}

# The unit in which most durations reach the next row's time, if that is not the step.
duration_unit <- function(data, times, layout, owner) {
  after <- neighbours(owner)$after
  duration <- read_number(data[[layout$duration]], layout$duration, layout)
  time <- times$start %||% times$end
  gap <- if (times$kind == "clock") (time[after] - time) %% day_seconds else time[after] - time
  if (is.null(times$start)) duration <- duration[after]
  spans <- c(step = layout$step, sec = 1, min = 60, hour = 3600, ms = 0.001)
  share <- vapply(spans, function(span) mean(abs(duration * span / gap - 1) < 0.05, na.rm = TRUE), 0)
  best <- which.max(share)
  if (length(best) == 0 || best == 1 || share[best] <= 0.5 || share[1] > 0.1) return(NULL)
  tell("The durations reach from one row to the next if their {.arg unit} is {.val {names(best)}}.")
  names(best)
}
