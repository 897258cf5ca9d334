# Proposing the clock time from which diaries count, when the user has not said.

# A diary's rows are taken to run on across midnight if they break for no longer than this.
longest_break <- 3 * 3600

infer_day_start <- function(times, owner) {
  clock <- clock_spells(times)
  start <- clock$start
  end <- start + clock$duration
  crossing <- runs_across_midnight(start, end, owner)
  # Times such as 24:00 and 25:00 say for themselves which day they are on.
  if (all(!crossing, times$written, !clock$wraps, any(end >= day_seconds))) return(min(start))
  past_midnight <- any(end > day_seconds & (clock$wraps | !times$written))
  origin <- day_start_by_order(start, end, owner) %||%
    if (past_midnight || crossing) day_start_by_rest(start, end, if (crossing) owner) else min(start)
  if (origin != min(start)) {
    tell("The day is taken to start at {format_clock(origin)}. Use {.arg day_start} to change that.")
  }
  origin
}

# Whether every diary's rows go round the clock in order, and some pass midnight as they do.
runs_across_midnight <- function(start, end, owner) {
  after <- neighbours(owner)$after
  back <- which(start[after] < start)
  if (length(back) == 0 || anyDuplicated(owner[back])) return(FALSE)
  last <- which(is.na(after))
  last <- last[match(owner[back], owner[last])]
  breaks <- (start[after[back]] - end[back]) %% day_seconds
  all(start[last] < start[match(owner[back], owner)]) &&
    any(breaks <= longest_break & start[back] > day_seconds / 2)
}

# The start of every diary's first row, if the rows go round the clock from there in order.
day_start_by_order <- function(start, end, owner) {
  sorted <- order(owner)
  start <- start[sorted]
  follows <- diff(owner[sorted]) == 0
  elapsed <- (start - start[1]) %% day_seconds
  joined <- (start[-1] - end[sorted][-length(end)]) %% day_seconds == 0
  forward <- diff(elapsed) >= 0 & (diff(start) >= 0 | joined)
  if (all(elapsed[c(TRUE, !follows)] == 0) && all(forward[follows])) start[1]
}

# The start that comes after the longest time in which no diary has an episode. With `owner`, the rows are in
# order, and it must be a time at which a diary begins.
day_start_by_rest <- function(start, end, owner = NULL) {
  begins <- if (!is.null(owner)) start[!duplicated(owner)]
  sorted <- order(start)
  start <- start[sorted]
  rest <- start - cummax(c(max(end) - day_seconds, end[sorted]))[seq_along(start)]
  if (!is.null(owner)) rest[!start %in% begins] <- -1
  if (max(rest) < 0 || (max(rest) == 0 && length(unique(start[rest == 0])) > 1)) fail_day_start()
  start[which.max(rest)]
}

# Trips fill a whole day, which starts at midnight unless someone is still travelling then.
propose_travel_day <- function(times, layout, owner) {
  if (!is.null(c(layout$day_start, layout$origin, layout$length))) return(layout)
  start <- times$start %||% times$end
  if (any(times$end < start, start[neighbours(owner)$after] < start - day_seconds / 2, na.rm = TRUE)) {
    fail_day_start()
  }
  layout$day_start <- 0
  layout
}

fail_day_start <- function() {
  fail_readings("Episodes run past midnight, and it is not clear when a day starts.", list(
    "or any other time" = list(day_start = "04:00"), "each begins at its first row" = list(origin = "first")
  ))
}
