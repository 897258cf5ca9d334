# The actogram: one person's days under each other.

# The `steps` in a row, and the `name` of a row: by default a day, a week of days or a year of months. It is
# NULL where the set has no such period.
actogram_period <- function(period, x) {
  named <- c(Day = day_seconds, Week = 7 * day_seconds, Year = 12 * month_seconds)
  step <- x$step %||% NA
  if (is.null(period)) {
    usual <- named[which(c(step < day_seconds, step == day_seconds, step %in% (month_seconds * c(1, 3))))]
    return(if (length(usual) > 0) list(steps = usual[[1]] / step, name = names(usual)))
  }
  if (is.numeric(period)) {
    steps <- check_whole(period, 1)
  } else {
    if (is.na(step)) fail("The sequences have no step length, so {.arg period} must be a number of steps.")
    steps <- if (rlang::is_string(period)) parse_span(period) / step
    check_that(isTRUE(steps >= 1), period, "a step or more, as in {.val 25 h} or 1500")
  }
  list(steps = steps, name = c(names(named), "Period")[match(steps * step, named, 4)])
}

# `labels` has a label for each sequence of each of the `sets`, whose names are the titles of the panels.
actogram_plot <- function(sets, labels, period, double, panels, columns = set_columns(sets)) {
  longest <- step_grid(sets, 1)$stride
  width <- period$steps %||% longest
  x <- panels$x
  rows <- Map(actogram_rows, sets, labels, MoreArgs = list(shown_states(sets), width, period$name))
  spans <- lapply(rows, function(rows) if (double) double_plotted(rows$spans, width) else rows$spans)
  labels <- lapply(rows, `[[`, "labels")
  sizes <- vapply(lengths(labels), count_of, "", if (longest > width) tolower(period$name) else "sequence")
  titles <- if (!is.null(names(sets))) titles_with(names(sets), sizes, title_width(columns))
  shown <- list(x = x, sets = names(sets), titles = titles, columns = columns)
  # The steps' names, and the clock unless a row is a day, hold only for the start of a sequence.
  if (longest > width || double) {
    x <- set_fields(x, step_names = NULL, day_start = if (identical(period$name, "Day")) x$day_start)
  }
  steps <- if (double) 2 * width else min(width, longest)
  rows_plot(spans, labels, shown) +
    list(if (double) ggplot2::geom_vline(xintercept = width, colour = "grey20", linewidth = 0.3)) +
    scale_time(x, steps, columns, panels$unit, count_days = FALSE) +
    ggplot2::coord_cartesian(xlim = c(0, steps))
}

# The `spans` of the episodes of `x`, cut into rows of `width` steps, and the `labels` of those rows.
actogram_rows <- function(x, labels, states, width, period) {
  counts <- pmax(1, ceiling(sequence_steps(x) / width))
  spans <- episode_spans(x, states)
  first <- floor(spans$from / width)
  pieces <- ceiling(spans$to / width) - first
  piece <- rep(first, pieces) + sequence(pieces) - 1
  spans <- vctrs::vec_rep_each(spans, pieces)
  spans$row <- (cumsum(counts) - counts)[spans$row] + piece + 1
  spans$from <- pmax(spans$from - piece * width, 0)
  spans$to <- pmin(spans$to - piece * width, width)
  labels <- shorten(replace(as.character(labels), is.na(labels), "(missing)"), 16)
  if (all(counts == 1)) return(list(spans = spans, labels = labels))
  number <- sequence(counts)
  starts <- as.character(if (period != "Day") x$step_names)[(number - 1) * width + 1]
  parts <- ifelse(is.na(starts), paste(period, number), starts)
  list(spans = spans, labels = if (length(x) > 1) paste0(rep(labels, counts), ", ", parts) else parts)
}

# Each row is followed by the next one, so that what runs past the end of a day is seen whole.
double_plotted <- function(spans, width) {
  later <- spans[spans$row > 1, ]
  later[c("row", "from", "to")] <- list(later$row - 1, later$from + width, later$to + width)
  vctrs::vec_rbind(spans, later)
}
