# The axes that plots share. Their positions are in steps, and only their labels are in other units.

# The most intervals between labels that fit on a time axis, with 1, 2 and more columns of panels.
axis_intervals <- c(7, 4, 3)

# A longer axis has no room for clock times, and counts days.
most_clock_days <- 2

# The intervals in which people count each unit. Other units go by 1, 2, 5 and 10.
usual_intervals <- list(
  s = c(1, 2, 5, 10, 15, 30, 60), min = c(1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 480, 720, 1440),
  h = c(1, 2, 3, 6, 12, 24), days = c(1, 2, 7, 14, 28), months = c(1, 2, 3, 6, 12, 24, 36, 60)
)

# The shortest usual interval of the unit called `unit` that cuts `span` into at most `most` parts.
usual_interval <- function(span, most, unit) {
  usual <- usual_intervals[[unit]] %||% 1
  intervals <- c(usual, max(usual) * outer(c(2, 5, 10), 10^(0:12)))
  intervals[match(TRUE, span / intervals <= most)]
}

# The same for a span of `steps`, in whole steps of `unit`, which is a result of own_unit().
usual_steps <- function(steps, most, unit) {
  interval <- usual_interval(steps * unit$size, most, unit$name) / unit$size
  whole <- interval == round(interval) && (unit$size >= 1 || unit$name != "s")
  if (whole) interval else usual_interval(steps, most, "steps")
}

# An axis of `steps` steps of `x`: clock times, days, the steps' names or the time elapsed. Add it after the
# theme. `count_days` is FALSE where the axis does not begin on the first day.
scale_time <- function(x, steps, columns = 1, unit = own_unit(x), count_days = TRUE) {
  most <- axis_intervals[min(columns, 3)]
  days <- if (isTRUE(x$step < day_seconds)) steps * x$step / day_seconds else NA
  if (isTRUE(days > most_clock_days & count_days)) return(day_axis(x, days, most))
  axis <- if (isTRUE(days <= most_clock_days & !is.null(x$day_start))) {
    clock_ticks(x, steps, most, count_days)
  } else if (length(x$step_names) > 0) {
    named_ticks(x, steps, most)
  } else {
    elapsed_ticks(steps, most, readable_unit(unit, steps))
  }
  # A label at the very end of one panel would run into the next one's first.
  shown <- axis$at <= steps * if (columns > 1) 0.95 else 1.01
  list(
    ggplot2::scale_x_continuous(
      breaks = axis$at[shown], labels = axis$labels[shown], expand = c(0, 0),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ),
    ggplot2::labs(x = axis$title)
  )
}

clock_ticks <- function(x, steps, most, count_days) {
  seconds <- steps * x$step
  intervals <- c(1, 10, 60 * c(1, 5, 15, 30, 60, 120, 240, 360, 480, 720, 1440))
  interval <- intervals[match(TRUE, seconds / intervals <= most)]
  times <- seq(0, seconds, interval) + (-x$day_start) %% min(interval, 3600)
  labels <- format_clock(x$day_start + times)
  day <- times %/% day_seconds + 1
  first <- !duplicated(day) & times < seconds
  counted <- count_days && sum(first) > 1
  if (counted) labels[first] <- paste0(labels[first], "\nDay ", day[first])
  list(at = times / x$step, labels = labels, title = paste0("Time of day", if (counted) days_begin(x)))
}

days_begin <- function(x) {
  if (!is.null(x$day_start)) paste0(" (days begin at ", format_clock(x$day_start), ")")
}

# A set knows no dates, so its days are counted. Each label stands to the right of the start of its day.
day_axis <- function(x, days, most) {
  starts <- seq(0, ceiling(days) - 1, usual_interval(floor(days), max(most, 4), "days"))
  starts <- starts[days - starts > days / (2 * most + 2)]
  list(
    ggplot2::scale_x_continuous(
      breaks = starts * day_seconds / x$step, labels = paste("Day", big(starts + 1)), expand = c(0, 0)
    ),
    ggplot2::labs(x = paste0("Time", days_begin(x))),
    ggplot2::theme(axis.text.x = ggplot2::element_text(hjust = 0))
  )
}

# A name stands under the middle of its step.
named_ticks <- function(x, steps, most) {
  # An stslist has no step length, but names such as "Jul.93" come round again after 12 steps.
  monthly <- is.null(x$step) && anyDuplicated(gsub("[0-9]", "", x$step_names)) == 13
  unit <- if (monthly) list(name = "months", size = 1) else own_unit(x)
  named <- seq(1, min(steps, length(x$step_names)), usual_steps(steps, most + 1, unit))
  list(at = named - 0.5, labels = shorten(x$step_names[named], 12), title = "Time")
}

elapsed_ticks <- function(steps, most, unit) {
  at <- seq(0, steps, usual_steps(steps, most + 1, unit))
  list(at = at, labels = big(at * unit$size), title = paste0("Time elapsed (", unit$name, ")"))
}

# An axis of lengths of time in small panels, labelled in `unit`, which is a result of own_unit().
scale_duration <- function(title, unit, ...) {
  breaks <- function(limits) {
    if (limits[2] * unit$size < 2) return(pretty(limits * unit$size, 3) / unit$size)
    interval <- usual_interval(diff(limits) * unit$size, 5, unit$name) / unit$size
    seq(0, limits[2], interval)
  }
  list(
    ggplot2::scale_x_continuous(
      breaks = breaks, labels = function(steps) big(steps * unit$size),
      guide = ggplot2::guide_axis(check.overlap = TRUE), ...
    ),
    ggplot2::labs(x = paste0(title, " (", unit$name, ")"))
  )
}

# Small panels have room for few labels.
scale_few <- function(breaks = ggplot2::waiver()) {
  guide <- ggplot2::guide_axis(check.overlap = TRUE)
  ggplot2::scale_x_continuous(breaks = breaks, n.breaks = if (!is.function(breaks)) 4, guide = guide)
}

whole_breaks <- function(limits) unique(round(pretty(limits)))

# Shares as percentages without the sign, with enough decimals that none looks like 0 or 100 unless it is.
percent_digits <- function(shares) {
  values <- 100 * shares
  decimals <- c(2L, 1L, 0L, 1L)[findInterval(values, c(0.995, 9.95, 99)) + 1]
  text <- sprintf("%.*f", decimals, values)
  text[which(values > 0 & values < 0.01)] <- "<0.01"
  text[which(values > 99.9)] <- ">99.9"
  replace(text, which(values > 100 - 1e-9), "100")
}
