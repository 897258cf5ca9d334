# Proposing where sequences begin, and whether an episode includes its end.

# With ends alone, the first episode starts with the day. Diaries that all end at one time show when that is.
propose_first_start <- function(times, layout, owner) {
  if (times$kind != "clock" || !is.null(layout$day_start) || is.character(layout$origin)) return(layout)
  last <- unique(times$end[is.na(neighbours(owner)$after)] %% day_seconds)
  if (length(last) > 1 || last != 0 && all(times$end[neighbours(owner)$before] <= times$end, na.rm = TRUE)) {
    fail_readings(
      "The episodes have only an end, so it is not known when the first one starts.",
      readings_of("day_start", c("00:00", "or any other time" = "04:00"))
    )
  }
  layout$origin <- format_clock(last)
  tell("The day is taken to start at {layout$origin}, when it ends. Use {.arg day_start} to change that.")
  layout
}

# Whether each episode's end is its last step, so that the next one starts a step later.
propose_inclusive <- function(times, layout, owner) {
  if (!times$written) {
    layout$inclusive <- layout$inclusive %||% FALSE
  } else if (!is.null(times$duration)) {
    layout$inclusive <- check_durations_agree(times, layout)
  } else if (is.null(layout$inclusive)) {
    layout$inclusive <- looks_inclusive(times, step_size(times$kind, layout), owner)
  }
  layout
}

looks_inclusive <- function(times, size, owner) {
  gaps <- (gaps_after(times$start, owner) + (times$start - times$end)) / size
  gaps <- gaps[!is.na(gaps)]
  if (any(gaps < 1 - 1e-6)) return(FALSE)
  ones <- abs(gaps - 1) < 1e-6
  counted <- times$kind == "steps"
  # Years name whole spans, so one such join is enough. "From January to December" needs none.
  spans <- all(counted, are_years(times$start), are_years(times$end))
  from_one <- all(counted, min(times$start) == size)
  inclusive <- if (from_one) any(length(gaps) == 0, ones) else sum(ones) >= 2 - spans && mean(ones) >= 0.8
  inclusive <- inclusive || isTRUE(times$whole_months)
  if (inclusive) {
    tell(c(
      "The ends are taken to be inclusive, so that 1 to 3 and 4 to 6 leave no gap.",
      i = "Use {.code inclusive = FALSE} if the gaps are real."
    ))
  }
  inclusive
}

check_durations_agree <- function(times, layout) {
  extra <- (times$duration - (times$end - times$start)) / step_size(times$kind, layout)
  # Each of three rounded numbers can be off in its last digit.
  whole <- all(c(times$start, times$end, times$duration) %% 1 == 0)
  agrees <- function(inclusive) abs(extra - inclusive) < if (whole) 1e-6 else 0.2
  inclusive <- layout$inclusive %||% all(replace(agrees(TRUE), times$unended, TRUE))
  row <- setdiff(which(!agrees(inclusive) & times$end >= times$start), times$unended)[1]
  if (!is.na(row)) {
    fail_readings(c(
      "Row {row_name(row)} runs from {times$start[row]} to {times$end[row]}, but lasts
       {times$duration[row]}.",
      i = "Name only two of {.arg start}, {.arg end} and {.arg duration}."
    ), if (!all(c("end", "duration") %in% layout$given)) {
      lapply(c("end", "duration"), function(role) unclass(layout)[c("start", role)])
    })
  }
  inclusive
}

propose_origin <- function(times, layout, owner) {
  if (any(is.numeric(layout$origin) & times$kind != "steps", times$chained)) layout$origin <- NULL
  layout$origin <- layout$origin %||% switch(times$kind,
    clock = if (is.null(layout$day_start)) format_origin(infer_day_start(times, owner)),
    steps = if (layout$format == "long") min(times$start) else first_number(times, layout, owner)
  )
  layout
}

# Episodes count from 0, unless their numbers are years or count from 1.
first_number <- function(times, layout, owner) {
  lowest <- min(times$start)
  size <- step_size("steps", layout)
  yearly <- all(is.null(layout$day_start), layout$step >= month_seconds)
  if (all(yearly, are_years(times$start), are_years(floor(max(times$end))))) {
    tell("The times are taken for years, from {lowest}. Use {.arg origin} to change that.")
    return(lowest)
  }
  if (lowest != size || !any(layout$inclusive, all(owner %in% owner[times$start == size]))) return(0)
  tell("The times are taken to count from {format(lowest)}. Use {.arg origin} to change that.")
  lowest
}

# Unlike format_clock(), this keeps hours past 24 and parts of a second.
format_origin <- function(seconds) {
  text <- sprintf("%02d:%02d", seconds %/% 3600, seconds %% 3600 %/% 60)
  if (seconds %% 60 == 0) {
    text
  } else {
    sub("[.]0+$|([.]\\d*[1-9])0+$", "\\1", sprintf("%s:%09.6f", text, seconds %% 60))
  }
}
