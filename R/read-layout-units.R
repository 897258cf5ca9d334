# Proposing what the numbers in columns of times count.

# A unit comes from a column's name. Numbers that are plainly dates have one too.
propose_unit <- function(data, layout) {
  if (!is.null(layout$unit)) return(layout)
  columns <- c(layout$time, layout$start, layout$end)
  numeric <- function(columns) Filter(function(column) column_kind(data[[column]]) == "number", columns)
  named <- function(columns) first_or_null(unlist(lapply(numeric(columns), column_unit, data = data)))
  minutes <- grepl("(?<!h:)mm:ss", tolower(paste(columns, attr(data, "units")[columns])), perl = TRUE)
  unit <- if (any(minutes)) "mm:ss"
  if (all(length(columns) > 0, identical(numeric(columns), columns))) {
    values <- unlist(lapply(columns, function(column) read_number(unique(data[[column]]), NULL, layout)))
    unit <- coded_unit(values[!is.na(values)], layout, named(columns))
    if (is.null(unit)) check_not_clock_text(data[columns], values)
  }
  lasting <- named(layout$duration)
  same <- !is.null(unit) && identical(parse_span(unit), parse_span(lasting %||% unit))
  layout$unit <- c(unit, if (!same) lasting)
  layout
}

# `named` is the unit that the columns' names give, if any.
coded_unit <- function(values, layout, named) {
  if (length(values) == 0) return(NULL)
  within <- function(low, high) all(values >= low & values <= high)
  # From 1990 to 2100. The rows of a long table count from the first, whatever their numbers are.
  open <- all(layout$format != "long", is.null(layout$origin))
  fits <- c(
    yyyymm = within(190001, 210012) && all(values %% 100 %in% 1:12),
    yyyymmdd = within(19000101, 21001231) && all(values %/% 100 %% 100 %in% 1:12, values %% 100 %in% 1:31),
    unix = open & within(6e8, 4.1e9), unix_ms = open & within(6e11, 4.1e12)
  )
  unit <- first_or_null(c(names(which(fits)), named))
  if (is.null(unit)) check_are_steps(unique(values), tiled = all(!is.null(layout$duration), min(values) == 0))
  unit
}

check_are_steps <- function(values, tiled) {
  if (any(values %% 1 != 0) && (max(values) < 2 || all(values > 20000 & values < 80000))) {
    fail(c(
      "Times such as {values[values %% 1 != 0][1]} look like a spreadsheet's, which count days.",
      i = "Use {.code unit = \"excel\"} if they are, and {.code unit = \"step\"} if they count steps."
    ), "data")
  }
  # Counts of steps would end in 60 to 99 now and then.
  clock <- all(max(values) %in% 1000:4800, length(values) >= 12, values %% 100 < 60, any(values %% 50 != 0))
  if (clock && !tiled && !are_years(values)) {
    fail(c(
      "Times such as {max(values)} look like clock times without the colon.",
      i = "Use {.code unit = \"hhmm\"} if they are, and {.code unit = \"step\"} if they count steps."
    ), "data")
  }
}

# The spelling of "0830" and "8.30" shows a clock where the numbers alone do not. Counts would start from 0.
check_not_clock_text <- function(columns, values) {
  if (!all(vapply(columns, is.character, NA)) || anyNA(values) || min(values) == 0) return(invisible())
  text <- unique(unlist(lapply(columns, unique), use.names = FALSE))
  if (all(grepl("^[0-2]\\d[0-5]\\d$", text)) && any(grepl("^0[1-9]", text))) {
    fail_readings(
      "Times such as {.val {text[1]}} look like clock times without the colon.",
      list(list(unit = "hhmm"), list(unit = "step"))
    )
  }
  if (all(grepl("^[0-2]?\\d[.][0-5]\\d$", text)) && any(values %% 1 != 0)) {
    fail(c(
      "Times such as {.val {text[1]}} look like clock times with a point for the colon.",
      i = "If they are, write them as in {.val 8:30}. If not, give their {.arg unit}, such as {.val hour}."
    ), "data")
  }
}

are_years <- function(values) min(values) >= 1850 && max(values) <= 2099 && all(values %% 1 == 0)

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
