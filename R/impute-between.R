# The `between` argument: the part of the sequences that is filled.

# The spans, `from` and `to`, of the part of the longest sequence that is to be filled.
check_between <- function(between, x) {
  longest <- max(0, sequence_steps(x))
  if (is.null(between)) return(data.frame(from = 0, to = longest))
  if (is.numeric(between) && length(between) == 2) {
    first <- check_whole(between[1], 1, max(1, longest), "between[1]")
    last <- check_whole(between[2], first, max(1, longest), "between[2]")
    tell_if_not_hours(first, last, x)
    return(data.frame(from = first - 1, to = last))
  }
  spans <- daily_spans(between_times(between, x), x, longest)
  if (longest > 0 && nrow(spans) == 0) fail("No step starts {.arg between} {between[1]} and {between[2]}.")
  spans
}

tell_if_not_hours <- function(first, last, x) {
  if (last > 24 || is.null(x$step) || is.null(x$day_start)) return(invisible())
  tell(c(
    "{.arg between} counts steps, so it is from {format_clock(x$day_start + (first - 1) * x$step)} to
     {format_clock(x$day_start + last * x$step)}.",
    i = "For hours, give clock times such as {.val 07:00}."
  ))
}

between_times <- function(between, x) {
  times <- if (is.character(between) && length(between) == 2) parse_clock(between)
  if (is.null(times) || anyNA(times)) {
    fail(c(
      "{.arg between} must be two clock times or two step numbers, not {describe(between)}.",
      i = "For the waking hours, give {.code c(\"07:00\", \"22:00\")}."
    ))
  }
  if (is.null(x$step) || is.null(x$day_start)) {
    fail(c(
      "{.arg between} has clock times, but the sequences have no clock.",
      i = "Set {.code x$step} and {.code x$day_start}, or give {.arg between} step numbers."
    ))
  }
  times
}

# The parts of the gaps that lie in the spans `between`. A side that is cut off has no state.
gaps_between <- function(x, between) {
  gaps <- gap_table(x)
  first <- findInterval(gaps$from, between$to) + 1L
  counts <- pmax(findInterval(gaps$to - 1, between$from) - first + 1L, 0L)
  spans <- vctrs::vec_slice(between, sequence(counts, first))
  gaps <- vctrs::vec_rep_each(gaps, counts)
  gaps$left[gaps$from < spans$from] <- NA
  gaps$right[gaps$to > spans$to] <- NA
  gaps[c("from", "to")] <- list(pmax(gaps$from, spans$from), pmin(gaps$to, spans$to))
  gaps
}
