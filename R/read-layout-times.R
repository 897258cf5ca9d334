# Proposing how a table's times are read: the parts in their order, and the step.

# The `layout`, and the `times` that it gives, with a start and an end for every row. The rows that are `open`
# have no end in the table.
propose_times <- function(data, layout, owners, open) {
  owner <- owners$row
  layout <- propose_dates_order(data, propose_unit(data, layout))
  times <- read_times(data, layout, owner)
  caution_unused_rules(data, layout, times$kind)
  if (times$kind == "calendar") layout$tz <- times$tz
  if (layout$format == "trips" && times$kind == "clock") layout <- propose_travel_day(times, layout, owner)
  if (layout$format == "long") {
    layout <- propose_interval(data, times, layout, owner)
  } else {
    layout <- propose_step(data, times, layout, owner)
    if (is.null(times$start) || is.null(times$end) || times$kind == "steps") {
      times$duration <- read_durations(data, layout, times$kind)
    }
  }
  if (is.null(times$start) && is.null(times$duration)) layout <- propose_first_start(times, layout, owner)
  # A row without a state or an end, such as a discharge, only closes the one before.
  closing <- open[is_blank(data[[layout$state]][open])]
  times <- c(complete_times(times, data, layout, owner), list(unended = open, closing = closing))
  list(layout = propose_origin(times, propose_inclusive(times, layout, owner), owner), times = times)
}

# The step of episodes: a minute on the clock, a day for dates, and the unit of numbers whose names give it.
propose_step <- function(data, times, layout, owner) {
  timed <- !is.null(layout$duration) && profile_of(data, layout$duration)$kind == "clock"
  layout$step <- layout$step %||%
    if (times$kind == "steps") number_step(layout, timed) else clock_step(times, layout)
  counted <- all(times$kind != "steps", !is.null(layout$duration), !timed, is.null(layout$unit))
  if (!counted || length(spell_roles(layout)) == 3) return(layout)
  layout$unit <- duration_unit(data, times, layout, owner)
  if (all(is.null(layout$unit), layout$step != 60)) {
    tell(c(
      "The durations are taken to count steps of {format_span(layout$step)}.",
      i = "If they are minutes, use {.code unit = \"min\"}."
    ))
  }
  layout
}

# `timed` says that the durations are written as clock times.
number_step <- function(layout, timed) {
  unit <- layout$unit[1] %||% "step"
  span <- if (unit == "step") NA else parse_span(unit)
  if (!is.na(span) && any(!"unit" %in% layout$given, span >= month_seconds)) return(max(span, 1))
  if (timed && unit == "mm:ss") return(1)
  if (any(timed, unit != "step", !is.null(layout$day_start))) 60
}

clock_step <- function(times, layout) {
  if ("mm:ss" %in% layout$unit) return(1)
  months <- times$months %||% step_months(parse_span(utils::tail(layout$unit %||% "", 1)))
  if (!is.null(months)) months * month_seconds else if (isTRUE(times$dates_only)) day_seconds else 60
}

# Warns of the arguments that do not apply to times of this `kind`, and so may mean that they were misread.
caution_unused_rules <- function(data, layout, kind) {
  given <- unclass(layout)[layout$given]
  unused <- function(idle, reason) caution_unused(given[intersect(names(which(idle)), names(given))], reason)
  columns <- c(layout$time, layout$start, layout$end)
  is_numbers <- function(column) !profile_of(data, column)$timed
  numbers <- any(vapply(c(columns, layout$duration), is_numbers, NA), layout$unit %in% c("hh:mm", "mm:ss"))
  if (all(is.null(columns), layout$format != "long")) {
    idle <- c(
      tz = TRUE, date_order = TRUE, unit = !numbers, origin = !isTRUE(layout$origin == 0),
      inclusive = isTRUE(layout$inclusive)
    )
    return(unused(idle, "the times are durations alone"))
  }
  unused(c(tz = TRUE, date_order = TRUE) & kind != "calendar", "the times have no dates")
  if (kind == "steps") return(invisible())
  unused(c(origin = is.numeric(layout$origin)), "the times are clock times or dates")
  unused(c(unit = !numbers), "no time is a plain number")
  unused(c(duration = length(columns) == 2), "the starts and the ends give the times")
}
