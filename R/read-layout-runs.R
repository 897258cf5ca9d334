# Runs of columns whose names differ from each other in more than a number, and the order of a run. `values`
# is a list of each column's distinct labels.

# Steps before and after an event have two runs of names: t_m2, t_m1, t0, t1 count down first, and pre1, pre2,
# post1, post2 say so. NULL for any others.
steps_around_event <- function(runs, free, values) {
  if (length(runs) != 2 || is.null(values)) return(NULL)
  numbers <- as.numeric(capture(runs[[1]], "^\\D*(\\d+)"))
  stems <- gsub("[^a-z]", "", tolower(vapply(runs, `[`, "", 1)))
  later <- as.numeric(capture(runs[[2]], "^\\D*(\\d+)"))
  counts_down <- isTRUE(all(diff(numbers) < 0, diff(later) > 0))
  named <- all(mapply(grepl, c("pre|before", "post|after"), stems))
  places <- match(unlist(runs), free)
  span <- free[min(places):max(places)]
  in_turn <- !is.unsorted(places) && length(span) <= length(places) + 1
  if (all(any(counts_down, named), in_turn, in_main_group(values[span]))) span
}

# Only English names of days and months are known, so "Tues" or "Mai" is no part of their run. The neighbours
# that share the states are steps too, if the run has holes, or is a part of a week or a year in words.
with_unknown_words <- function(steps, values) {
  places <- match(steps, names(values))
  states <- unique(unlist(values[steps]))
  whole <- all(diff(places) == 1) && (length(steps) %in% c(7, 12) || all(cell_kind(states) == "number"))
  numbered <- any(grepl("[0-9]", steps))
  if (whole || numbered && all(diff(places) == 1)) return(steps)
  shares <- vapply(values, function(labels) any(labels %in% states), NA) &
    !has_role(names(values), "covariate")
  if (numbered && is.null(header_months(steps))) {
    # The one step without a number, as in t-1, t, t+1.
    span <- min(places):max(places)
    return(if (identical(unname(shares[setdiff(span, places)]), TRUE)) names(values)[span] else steps)
  }
  block <- cumsum(!replace(shares, places, TRUE))
  names(values)[seq_along(values) %in% places | shares & block %in% block[places]]
}

# The column just before the steps may be the first of them without a number. read.csv() makes a name that is
# repeated into "status", "status.1", "status.2".
with_first_wave <- function(steps, values, data) {
  check_no_lags(steps, values, data)
  before <- names(values)[match(steps[1], names(values)) - 1]
  if (length(before) == 0 || !any(values[[before]] %in% unlist(values[steps]))) return(steps)
  if (identical(steps, paste0(before, ".", seq_along(steps)))) return(c(before, steps))
  if (has_role(before, "first_wave")) {
    tell(paste0(
      "{.field {before}} has the states of the steps. If it is the first, use `",
      as_code(list(steps = match(c(before, steps), placed_names(data)))), "`."
    ))
  }
  steps
}

# read.csv() makes t-1 and t+1 into "t.1" and "t.1.1", which leaves only a part of the steps in one run.
check_no_lags <- function(steps, values, data) {
  twins <- setdiff(intersect(paste0(steps, ".1"), names(values)), steps)
  if (length(twins) == 0 || !any(unlist(values[twins]) %in% unlist(values[steps]))) return(invisible())
  span <- range(match(c(steps, twins), placed_names(data)))
  fail_readings(
    "The steps could end with {.val {steps[length(steps)]}}, or go on to {.val {twins[length(twins)]}}.",
    c(list(list(steps = seq(span[1], span[2]))), step_readings(list(steps), data))
  )
}

in_step_order <- function(names) {
  if (grepl(header_clock_pattern, names[1], perl = TRUE)) return(in_clock_order(names))
  ranks <- calendar_ranks(names)
  if (is.null(ranks)) in_numbered_order(names) else in_calendar_order(names, ranks)
}

# Sorting as text gives t1, t10, t2. Hours that go once round the clock are left as they are.
in_numbered_order <- function(names) {
  numbers <- as.numeric(capture(names, "^\\D*(\\d+)\\D*$"))
  # Steps before an event count down, as in t-2, t-1, t0, t1.
  signed <- ifelse(grepl("-\\d", names), -numbers, numbers)
  if (anyNA(numbers) || !all(is.unsorted(numbers), is.unsorted(signed))) return(names)
  round_the_clock <- sum(diff(numbers) != 1) == 1 && numbers[1] == numbers[length(numbers)] + 1
  as_text <- identical(names, sort(names, method = "radix")) && length(unique(gsub("\\d", "", names))) == 1
  if (round_the_clock || any(diff(sort(numbers)) != 1) && !as_text) return(names)
  tell("The steps are put in the order of their columns' numbers. Use {.arg steps} for another.")
  names[order(numbers)]
}
