# The units in which times are shown.

# The seconds in each, from the longest down.
time_units <- function() {
  c(
    years = 12 * month_seconds, months = month_seconds, weeks = 7 * day_seconds, days = day_seconds, h = 3600,
    min = 60, s = 1
  )
}

# The unit in which people give times of `x`, such as minutes for steps of 10 minutes, and how many of it make
# a step.
own_unit <- function(x) {
  if (is.null(x$step)) return(list(name = "steps", size = 1))
  units <- time_units()
  unit <- units[c(which(x$step %% units == 0), length(units))[1]]
  list(name = names(unit), size = x$step / unit[[1]])
}

# A `unit` from own_unit() for an axis of so many `steps`. Seconds give way to minutes from 10 minutes on,
# since nobody gives a night's sleep in seconds.
readable_unit <- function(unit, steps) {
  long <- unit$name == "s" && isTRUE(steps * unit$size >= 600)
  if (long) list(name = "min", size = unit$size / 60) else unit
}

# What a number of steps of `x` measures.
step_unit <- function(x) {
  unit <- own_unit(x)
  if (unit$size == 1) unit$name else paste("steps of", format_span(x$step))
}

# What the times in a comparison measure.
time_unit <- function(comparison) comparison[["unit"]] %||% step_unit(comparison$examples[[1]])

# As own_unit(), for the times in a comparison. Those of a verdict are already in their own unit.
comparison_unit <- function(comparison) {
  name <- comparison[["unit"]]
  if (is.null(name)) own_unit(comparison$examples[[1]]) else list(name = name, size = 1)
}
