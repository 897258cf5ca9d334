# Proposing where sequences begin, and whether an episode includes its end.

# With ends alone, the first episode starts with the day. Diaries that all end at one time show when that is.
propose_first_start <- function(times, layout, owner) {
  if (times$kind != "clock" || !is.null(layout$day_start) || is.character(layout$origin)) return(layout)
  last <- unique(times$end[is.na(neighbours(owner)$after)] %% day_seconds)
  if (length(last) > 1 || last != 0 && all(times$end[neighbours(owner)$before] <= times$end, na.rm = TRUE)) {
    fail(c(
      "The episodes have only an end, so it is not known when the first one starts.",
      i = "Say so with {.arg day_start}, as in {.code day_start = \"04:00\"}."
    ), "data")
  }
  layout$origin <- format_clock(last)
  tell("The day is taken to start at {layout$origin}, when it ends. Use {.arg day_start} to change that.")
  layout
}

# Whether each episode's end is its last step, so that the next one starts a step later.
propose_inclusive <- function(times, layout, owner) {
  if (!times$written) layout$inclusive <- layout$inclusive %||% FALSE
  if (times$written && !is.null(times$duration)) layout$inclusive <- check_durations_agree(times, layout)
  if (!is.null(layout$inclusive)) return(layout)
  size <- step_size(times$kind, layout)
  gaps <- gaps_after(times$start, owner) + (times$start - times$end)
  gaps <- gaps[!is.na(gaps)]
  if (times$kind == "clock") gaps <- ifelse(gaps > day_seconds / 2 & gaps %% day_seconds == size, size, gaps)
  ones <- abs(gaps / size - 1) < 1e-6
  from_one <- times$kind == "steps" && min(times$start) == size
  labels <- times$kind == "steps" && are_years(times$start) && are_years(times$end) || isTRUE(times$whole_months)
  layout$inclusive <- all(gaps / size > 1 - 1e-6) &&
    if (from_one) length(gaps) == 0 || any(ones) else sum(ones) >= 2 - labels && mean(ones) >= 0.8
  if (layout$inclusive) {
    tell(c(
      "The ends are taken to be inclusive, so that 1 to 3 and 4 to 6 leave no gap.",
      i = "Use {.code inclusive = FALSE} if the gaps are real."
    ))
  }
  layout
}

check_durations_agree <- function(times, layout) {
  extra <- (times$duration - (times$end - times$start)) / step_size(times$kind, layout)
  # Each of three rounded numbers can be off in its last digit.
  whole <- all(c(times$start, times$end, times$duration) %% 1 == 0)
  agrees <- function(inclusive) abs(extra - inclusive) < if (whole) 1e-6 else 0.2
  inclusive <- layout$inclusive %||% all(agrees(TRUE))
  row <- which(!agrees(inclusive) & times$end >= times$start)[1]
  if (!is.na(row)) {
    fail(c(
      "Row {row} runs from {times$start[row]} to {times$end[row]}, but lasts {times$duration[row]}.",
      i = "Name only two of {.arg start}, {.arg end} and {.arg duration}."
    ), "data")
  }
  inclusive
}

propose_origin <- function(times, layout, owner) {
  if (is.numeric(layout$origin) && times$kind != "steps" || times$chained) layout$origin <- NULL
  if (!is.null(layout$origin) || times$kind %in% c("calendar", "months")) return(layout)
  if (times$kind == "clock") {
    if (is.null(layout$day_start)) layout$origin <- format_origin(infer_day_start(times, owner))
    return(layout)
  }
  lowest <- min(times$start)
  size <- step_size("steps", layout)
  yearly <- is.null(layout$day_start) && isTRUE((layout$step %||% Inf) >= month_seconds)
  if (layout$format == "long") {
    layout$origin <- lowest
  } else if (yearly && are_years(times$start) && are_years(floor(max(times$end)))) {
    tell("The times are taken for years, from {lowest}. Use {.arg origin} to change that.")
    layout$origin <- lowest
  } else if (lowest == size && (layout$inclusive || all(owner %in% owner[times$start == size]))) {
    tell("The times are taken to count from 1. Use {.arg origin} to change that.")
    layout$origin <- lowest
  } else {
    layout$origin <- 0
  }
  layout
}

# Unlike format_clock(), this keeps hours past 24 and parts of a second.
format_origin <- function(seconds) {
  text <- sprintf("%02d:%02d", seconds %/% 3600, seconds %% 3600 %/% 60)
  if (seconds %% 60 == 0) text else sub("[.]0+$|([.]\\d*[1-9])0+$", "\\1", sprintf("%s:%09.6f", text, seconds %% 60))
}
