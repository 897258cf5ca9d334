# Finding the columns that hold times and dates.

# The columns for `start`, `end` and `duration`, or else for `time`, that names or values point to.
time_evidence <- function(data, layout) {
  free <- free_columns(data, layout)
  free <- setdiff(free, steady_time_columns(data, layout, free))
  found <- spell_columns(data, layout, free)
  if (any(length(found) > 1, has_classic_names(found))) return(found)
  time <- best_time_column(data, layout, "time", setdiff(free, found$duration))
  # A lone "length" or "start_date" beside a time is a covariate.
  if (!is.null(time)) return(list(time = time))
  if (length(found) > 0) return(found)
  if (any(length(free) <= 12, !is.null(layout$state), step_run_size(data) == 0)) {
    times_by_values(data, free) %||% ordered_pair(data, free, layout)
  }
}

# Columns that are named as times but are covariates: they never change within a sequence, while a column of
# numbers counts its rows. One duration for all rows is rather their length, unless they are called steps.
steady_time_columns <- function(data, layout, free) {
  counters <- columns_for("time", free)
  named <- unique(c(counters, unlist(lapply(c("start", "end", "duration"), columns_for, free))))
  if (length(counters) == 0 || length(named) < 2) return(NULL)
  top <- utils::head(data, top_rows)
  after <- neighbours(likely_owner(top, layout))$after
  counts <- function(column) {
    numbers <- rough_numbers(top[[column]])
    !all(is.na(after)) && all((numbers[after] - numbers)[!is.na(after)] %in% 1)
  }
  counter <- Find(counts, counters)
  if (is.null(counter)) return(NULL)
  is_steady <- function(column) {
    own <- profile_of(data, column)
    is_length <- has_role(column, "duration") && own$count == 1
    all(own$kind == "number", !is_length | tolower(counter) == "step") &&
      !moves_within_ids(data, column, layout, TRUE)
  }
  Filter(is_steady, setdiff(named, c(counter, day_column(named))))
}

spell_columns <- function(data, layout, free) {
  found <- list()
  for (role in c("start", "end", "duration")) {
    found[[role]] <- best_time_column(data, layout, role, setdiff(free, unlist(found)))
  }
  # In a table of transitions, "from" and "to" are states, and have fewer values than the times.
  ends <- as.character(c(found$start, found$end))
  coded <- ends[tolower(ends) %in% c("from", "to") & profile_facts(data, ends, "kind") == "number"]
  other <- if (length(coded) > 0) spell_columns(data, layout, setdiff(free, coded))
  values <- function(columns) length(unique(unlist(lapply(data[columns], first_values, top_rows))))
  ends <- c(other$start, other$end)
  if (length(ends) == 2 && values(ends) > values(coded)) other else found
}

# Whether each column that was `found` has one of the few names that need no support from its values.
has_classic_names <- function(found) {
  vapply(names(found), function(role) has_role(found[[role]], role, "classic"), NA)
}

best_time_column <- function(data, layout, role, free) {
  columns <- columns_for(role, free)
  if (length(columns) == 0) return(NULL)
  kind <- profile_facts(data, columns, "kind")
  possible <- if (role == "duration") kind %in% c("number", "clock") else kind != "text"
  # A faulty column of the very name is still that column, and its error will name the row.
  if (!all(possible)) columns <- columns[possible | tolower(columns) == role & step_run_size(data) == 0]
  # "minutes" that keep rising are the times, and not the durations.
  elapsed <- function(column) has_role(column, "time") && rises_within_ids(data, layout, column)
  if (role == "duration") columns <- Filter(Negate(elapsed), columns)
  if (length(columns) < 2 || !profile_of(data, columns[1])$dates_only) return(first_or_null(columns))
  # Beside a date, a clock time is the finer. So is an hour, if the date repeats.
  repeats <- isTRUE(data[[columns[1]]][1] == data[[columns[1]]][2])
  finer <- kind[columns] == "clock" | repeats & grepl("hour|min|slot|epoch", tolower(columns))
  c(columns[finer], columns)[1]
}

# Going back to 0 is the start of a sequence, whose id may not be known yet.
rises_within_ids <- function(data, layout, column) {
  top <- utils::head(data, top_rows)
  values <- rough_numbers(top[[column]])
  later <- values[neighbours(likely_owner(top, layout))$after]
  rises <- replace(later > values, later == 0 & values[1] == 0, NA)
  any(rises, na.rm = TRUE) && all(rises, na.rm = TRUE) && (sum(rises, na.rm = TRUE) > 2 || values[1] == 0)
}

# Unfamiliar names: clock times and date-times show for what they are, and so do numbers that tile.
times_by_values <- function(data, free) {
  kind <- profile_facts(data, free, "kind")
  dated <- columns_with(data, free, "dates_only")
  stamps <- setdiff(columns_with(data, free, "timed"), dated)
  data <- data[free]
  if (all(length(stamps) == 0, ncol(data) <= 4)) stamps <- dated
  pair <- tiling_pair(data, if (length(stamps) > 0) stamps else free[kind == "number"])
  if (!is.null(pair)) return(pair)
  if (all(length(stamps) == 2, kind[stamps] == kind[stamps[1]])) {
    return(list(start = stamps[1], end = stamps[2]))
  }
  if (length(stamps) == 1 && is_time_of_rows(data, stamps)) return(list(time = stamps))
  counting <- if (ncol(data) == 2) Filter(is_even, data[kind == "number"])
  if (length(counting) == 1) list(time = names(counting))
}

# One stamp beside columns that share their values is a covariate of a wide table, unless it ticks beside a
# column of states.
is_time_of_rows <- function(data, stamp) {
  any(has_role(names(data), "state", "usual")) && profile_of(data, stamp)$ticks ||
    !has_steps_alike(data[names(data) != stamp])
}

# Two neighbours among `columns` by which each row starts where the last one ended, or NULL.
tiling_pair <- function(data, columns) {
  top <- lapply(data[columns], function(column) as.character(utils::head(column, top_rows)))
  numbers <- lapply(top, \(text) if (column_kind(text) == "clock") parse_clock(text) else rough_numbers(text))
  # Equal neighbours are the rule in a wide table, so only joins at which the time moves count.
  tiles <- function(start, end) {
    joins <- sum(start[-1] == end[-length(end)] & start[-1] != start[-length(start)], na.rm = TRUE)
    all(joins >= max(2, 0.5 * length(start)), length(unique(start)) > max(2, length(start) / 10))
  }
  for (i in seq_along(columns)[-1]) {
    pair <- as.list(columns[i - 1:0])
    if (tiles(top[[i - 1]], top[[i]])) return(stats::setNames(pair, c("start", "end")))
    lasts <- tiles(round(numbers[[i - 1]], 6), round(numbers[[i - 1]] + numbers[[i]], 6))
    if (lasts && !has_steps_alike(data)) return(stats::setNames(pair, c("start", "duration")))
  }
}

# So many rows must follow another before their order is taken to be no chance.
least_joins <- 6

# Two neighbouring columns of numbers by which episodes follow each other with gaps, as trips do, or NULL.
ordered_pair <- function(data, free, layout) {
  if (step_run_size(data) > 0) return(NULL)
  top <- utils::head(data, top_rows)
  after <- neighbours(likely_owner(top, layout))$after
  if (sum(!is.na(after)) < least_joins) return(NULL)
  numbers <- lapply(top[free], rough_numbers)
  mostly <- function(holds) isTRUE(mean(holds, na.rm = TRUE) > nearly_all)
  for (i in seq_along(free)[-1]) {
    start <- numbers[[i - 1]]
    end <- numbers[[i]]
    if (mostly(end > start) && mostly(start[after] >= end)) return(list(start = free[i - 1], end = free[i]))
  }
}

has_steps_alike <- function(data) ncol(data) > 3 && all(in_main_group(column_states(data)))
