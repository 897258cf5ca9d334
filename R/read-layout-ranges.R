# Times that are written as a range, such as "04:00-04:10".

clock_range_pattern <- "(?i)^(\\d\\d?:\\d\\d(?: ?[ap]m)?) ?(?:-|\u2013|to) ?(\\d\\d?:\\d\\d(?: ?[ap]m)?)$"

# Slots that follow each other need only their start. Other ranges are episodes, and get a start and an end.
# `given` has the user's arguments.
split_clock_ranges <- function(data, given) {
  column <- range_column(data, given)
  if (is.null(column)) return(data)
  times <- parse_distinct(data[[column]], parse_ranges)
  spans <- unique(times$span)
  gaps <- diff(sort(unique(parse_distinct(times$start, parse_clock))))
  # A slot may end with its last minute, as in 04:00-04:09.
  slots <- length(spans) == 1 && (length(gaps) == 0 || min(gaps) %in% (spans + c(0, 60)))
  if (slots && !identical(given[["format"]], "episodes")) return(replace(data, column, list(times$start)))
  if (identical(given[["format"]], "long") || !is.null(given[["time"]])) {
    fail(c(
      "The ranges in {.field {column}} are no even slots, so each row is an episode.",
      i = "Read them with {.fn read_sequences} or {.fn sequences_from_episodes}, without {.arg time}."
    ), "data")
  }
  names(data)[names(data) == column] <- "start"
  `attr<-`(replace(data, c("start", "end"), times[c("start", "end")]), "places", NULL)
}

# The column of ranges, if nothing else gives the times. Otherwise it is a covariate, such as opening hours.
range_column <- function(data, given) {
  is_ranges <- function(values) {
    is.character(values) && grepl(clock_range_pattern, values[1], perl = TRUE) &&
      all(grepl(clock_range_pattern, unique(values), perl = TRUE))
  }
  ranges <- if (length(data) < 100) names(Filter(is_ranges, data))
  if (length(ranges) == 0) return(NULL)
  if (rlang::is_string(given[["time"]])) return(find_column(given[["time"]], ranges))
  others <- setdiff(names(data), ranges)
  timed <- has_role(others, c("start", "end", "duration")) | has_role(others, "time", "classic")
  # The printed layout names the `start` and the `end` that are made here.
  named <- !unlist(given[c("start", "end", "duration", "steps", "split")]) %in% c("start", "end")
  taken <- unlist(Filter(is.character, given[c("id", "state", "covariates")]))
  if (any(timed, named, step_run_size(data) > 0, nrow(data) < 2)) return(NULL)
  first_or_null(columns_for("time", setdiff(ranges, taken)))
}

# A data frame of each range's `start` and `end` as text, and its `span` in seconds. In "1:00-1:30 PM", both
# are in the afternoon.
parse_ranges <- function(text) {
  parts <- capture(text, clock_range_pattern)
  end <- parse_clock(parts[, 2])
  span <- (end - parse_clock(parts[, 1])) %% day_seconds
  shared <- grepl("[mM]", parts[, 2]) & !grepl("[mM]", parts[, 1])
  span[shared] <- span[shared] %% (day_seconds / 2)
  data.frame(start = ifelse(shared, format_clock(end - span), parts[, 1]), end = parts[, 2], span)
}

are_uneven_ranges <- function(names) {
  all(grepl(clock_range_pattern, names, perl = TRUE)) && diff(range(parse_ranges(names)$span)) > 60
}
