# Proposing how a table's times are read: their unit, the order of a date, the zone, the step and the origin.

# The `layout`, and the `times` that it gives, with a start and an end for every row.
propose_times <- function(data, layout, owners) {
  owner <- owners$row
  layout <- propose_dates_order(data, propose_unit(data, layout))
  times <- read_times(data, layout, owner)
  caution_unused_rules(data, layout, times$kind)
  if (times$kind == "calendar") layout$tz <- times$tz
  if (layout$format == "trips" && times$kind == "clock") layout <- propose_travel_day(times, layout, owner)
  if (layout$format == "long") {
    layout <- propose_interval(times, layout, owner)
  } else {
    layout <- propose_step(data, times, layout, owner)
    if (is.null(times$start) || is.null(times$end) || times$kind == "steps") {
      times$duration <- read_durations(data, layout, times$kind)
    }
  }
  if (is.null(times$start) && is.null(times$duration)) layout <- propose_first_start(times, layout, owner)
  times <- complete_times(times, data, layout, owner)
  list(layout = propose_origin(times, propose_inclusive(times, layout, owner), owner), times = times)
}

# A unit comes from a column's name. Numbers that are plainly dates have one too.
propose_unit <- function(data, layout) {
  if (!is.null(layout$unit)) return(layout)
  columns <- c(layout$time, layout$start, layout$end)
  is_numbers <- function(column) column_kind(data[[column]]) == "number"
  named <- function(columns) first_or_null(unlist(lapply(Filter(is_numbers, columns), column_unit, data = data)))
  minutes <- grepl("(?<!h:)mm:ss", tolower(paste(columns, attr(data, "units")[columns])), perl = TRUE)
  unit <- if (any(minutes)) "mm:ss"
  if (length(columns) > 0 && all(vapply(columns, is_numbers, NA))) {
    values <- unlist(lapply(columns, function(column) read_number(unique(data[[column]]), NULL, layout)))
    unit <- coded_unit(values[!is.na(values)], layout, named(columns))
  }
  lasting <- named(layout$duration)
  if (!is.null(lasting) && (is.null(unit) && length(columns) == 0 || !is_numbers(c(columns, layout$duration)[1]))) {
    unit <- lasting
  } else if (!is.null(lasting) && !identical(parse_span(lasting), parse_span(unit %||% ""))) {
    unit <- unique(c(unit %||% lasting, lasting))
  }
  layout$unit <- unit
  layout
}

# `named` is the unit that the columns' names give, if any.
coded_unit <- function(values, layout, named) {
  if (length(values) == 0) return(NULL)
  within <- function(low, high) all(values >= low & values <= high)
  whole <- all(values %% 1 == 0)
  if (whole && within(190001, 210012) && all(values %% 100 %in% 1:12)) return("yyyymm")
  if (whole && within(19000101, 21001231) && all(values %/% 100 %% 100 %in% 1:12 & values %% 100 %in% 1:31)) {
    return("yyyymmdd")
  }
  # From 1990 to 2100. The rows of a long table count from the first, whatever their numbers are.
  if (layout$format != "long" && is.null(layout$origin)) {
    if (within(6e8, 4.1e9)) return("unix")
    if (within(6e11, 4.1e12)) return("unix_ms")
  }
  if (!is.null(named)) return(named)
  check_are_steps(unique(values), tiled = !is.null(layout$duration) && min(values) == 0)
  NULL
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

are_years <- function(values) min(values) >= 1850 && max(values) <= 2099 && all(values %% 1 == 0)

# The step of episodes: a minute on the clock, a day for dates, and the unit of numbers whose names give it.
propose_step <- function(data, times, layout, owner) {
  unit <- layout$unit[1] %||% "step"
  span <- parse_span(unit)
  timed <- !is.null(layout$duration) && column_kind(data[[layout$duration]]) == "clock"
  if (times$kind == "steps") {
    own <- !is.na(span) && (!"unit" %in% layout$given || span >= month_seconds)
    usual <- if (own) max(span, 1) else if (timed || unit != "step" || !is.null(layout$day_start)) 60
  } else {
    months <- times$months %||% step_months(parse_span(utils::tail(layout$unit %||% "", 1)))
    usual <- if (!is.null(months)) months * month_seconds else if (isTRUE(times$dates_only)) day_seconds else 60
    if (unit == "mm:ss") usual <- 1
  }
  layout$step <- layout$step %||% usual
  counted <- times$kind != "steps" && !is.null(layout$duration) && !timed && is.null(layout$unit)
  if (!counted || !is.null(times$start) && !is.null(times$end)) return(layout)
  layout$unit <- duration_unit(data, times, layout, owner)
  if (is.null(layout$unit) && layout$step != 60) {
    tell(c(
      "The durations are taken to count steps of {format_span(layout$step)}.",
      i = "If they are minutes, use {.code unit = \"min\"}."
    ))
  }
  layout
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

# Warns of the arguments that do not apply to times of this `kind`, and so may mean that they were misread.
caution_unused_rules <- function(data, layout, kind) {
  given <- unclass(layout)[layout$given]
  unused <- function(names, reason) caution_unused(given[intersect(names, names(given))], reason)
  is_numbers <- function(column) !column_kind(data[[column]]) %in% c("clock", "calendar")
  numbers <- any(vapply(c(layout$time, layout$start, layout$end, layout$duration), is_numbers, NA))
  if (is.null(c(layout$time, layout$start, layout$end)) && layout$format != "long") {
    idle <- c("tz", "date_order", if (!numbers) "unit", if (!isTRUE(layout$origin == 0)) "origin")
    return(unused(c(idle, if (isTRUE(layout$inclusive)) "inclusive"), "the times are durations alone"))
  }
  if (kind != "calendar") unused(c("tz", "date_order"), "the times have no dates")
  if (kind == "steps") return(invisible())
  if (is.numeric(layout$origin)) unused("origin", "the times are clock times or dates")
  if (!numbers && !identical(layout$unit, "mm:ss")) unused("unit", "no time is a plain number")
  if (!is.null(layout$start) && !is.null(layout$end)) unused("duration", "the starts and the ends give the times")
}
