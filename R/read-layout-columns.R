# Finding the columns that hold times and dates.

# The columns for `start`, `end` and `duration`, or else for `time`, that names or values point to.
time_evidence <- function(data, layout) {
  free <- free_columns(data, layout)
  found <- list()
  for (role in c("start", "end", "duration")) {
    found[[role]] <- best_time_column(data, role, setdiff(free, unlist(found)))
  }
  classic <- vapply(names(found), function(role) is_classic(found[[role]], role), NA)
  if (length(found) > 1 || any(classic)) return(found)
  time <- best_time_column(data, "time", setdiff(free, found$duration))
  # A lone "length" or "start_date" beside a time is a covariate.
  if (!is.null(time) && (is.null(found$duration) || anyDuplicated(data[[found$duration]]) > 0)) found <- list()
  if (length(found) > 0) return(found)
  if (!is.null(time)) return(list(time = time))
  if (length(free) <= 12 || !is.null(layout$state) || step_run_size(data) == 0) times_by_values(data[free]) else list()
}

# Whether a column has one of the few names that need no support from its values.
is_classic <- function(column, role) {
  has_role(column, role, c(start = 4, end = 6, duration = 1, time = 7)[[role]])
}

best_time_column <- function(data, role, free) {
  columns <- columns_for(role, free)
  kind <- vapply(data[columns], column_kind, "")
  possible <- if (role == "duration") kind %in% c("number", "clock") else kind != "text"
  # A faulty column of the very name is still that column, and its error will name the row.
  columns <- columns[possible | tolower(columns) == role & step_run_size(data) == 0]
  # "minutes" that keep rising are the times, and not the durations.
  elapsed <- function(column) has_role(column, "time") && rises_within_ids(data, column)
  if (role == "duration") columns <- Filter(Negate(elapsed), columns)
  if (length(columns) < 2 || !is_dates_only(data[[columns[1]]])) return(first_or_null(columns))
  # Beside a date, a clock time is the finer. So is an hour, if the date repeats.
  repeats <- isTRUE(data[[columns[1]]][1] == data[[columns[1]]][2])
  finer <- kind[columns] == "clock" | repeats & grepl("hour|min|slot|epoch", tolower(columns))
  c(columns[finer], columns)[1]
}

rises_within_ids <- function(data, column) {
  top <- utils::head(data, sample_rows)
  values <- suppressWarnings(as.numeric(chartr(",", ".", top[[column]])))
  rises <- values[neighbours(likely_owner(top, new_layout(list())))$after] > values
  any(rises, na.rm = TRUE) && all(rises, na.rm = TRUE) && (sum(rises, na.rm = TRUE) > 2 || values[1] == 0)
}

is_dates_only <- function(values) {
  if (inherits(values, "Date")) return(TRUE)
  if (column_kind(values) != "calendar") return(FALSE)
  all(split_date_times(as.character(utils::head(values, 100)))$clock %in% c(0, NA))
}

# Unfamiliar names: clock times and date-times show for what they are, and so do numbers that tile.
times_by_values <- function(data) {
  kind <- vapply(data, column_kind, "")
  dated <- vapply(data, is_dates_only, NA)
  stamps <- names(data)[kind %in% c("clock", "calendar") & !dated]
  if (length(stamps) == 0 && ncol(data) <= 4) stamps <- names(data)[dated]
  columns <- if (length(stamps) > 0) stamps else names(data)[kind == "number"]
  top <- lapply(data[columns], function(column) as.character(utils::head(column, sample_rows)))
  numbers <- lapply(top, function(text) {
    if (column_kind(text) == "clock") parse_clock(text) else suppressWarnings(as.numeric(chartr(",", ".", text)))
  })
  # Equal neighbours are the rule in a wide table, so only joins at which the time moves count.
  tiles <- function(start, end) {
    moves <- start[-1] != start[-length(start)]
    sum(start[-1] == end[-length(end)] & moves, na.rm = TRUE) >= max(2, 0.5 * length(start)) &&
      length(unique(start)) > max(2, length(start) / 10)
  }
  for (i in seq_along(columns)[-1]) {
    pair <- as.list(columns[i - 1:0])
    if (tiles(top[[i - 1]], top[[i]])) return(stats::setNames(pair, c("start", "end")))
    if (tiles(round(numbers[[i - 1]], 6), round(numbers[[i - 1]] + numbers[[i]], 6)) && !has_steps_alike(data)) {
      return(stats::setNames(pair, c("start", "duration")))
    }
  }
  if (length(stamps) == 2 && kind[stamps[1]] == kind[stamps[2]]) return(list(start = stamps[1], end = stamps[2]))
  if (length(stamps) == 1 && !has_steps_alike(data[names(data) != stamps])) return(list(time = stamps))
  counting <- Filter(is_even, data[kind == "number"])
  if (ncol(data) == 2 && length(counting) == 1) list(time = names(counting)) else list()
}

has_steps_alike <- function(data) ncol(data) > 3 && all(in_main_group(column_states(data)))

propose_time_columns <- function(data, layout) {
  if (layout$format %in% c("long", "marks")) return(propose_time_column(data, layout))
  roles <- c("start", "end", "duration")
  has <- function() Filter(function(role) !is.null(layout[[role]]), roles)
  if (length(has()) >= 2) return(layout)
  found <- time_evidence(data, layout)
  for (role in setdiff(roles, has())) found[[role]] <- found[[role]] %||%
    best_time_column(data, role, setdiff(free_columns(data, layout), unlist(found)))
  found <- found[intersect(setdiff(roles, has()), names(found))]
  # Beside starts and ends a duration is only a check, which one with blanks cannot be.
  if (length(found) == 3 && any(is_blank(data[[found$duration]]))) found$duration <- NULL
  classic <- names(found)[vapply(names(found), function(role) is_classic(found[[role]], role), NA)]
  if (is.null(layout$duration)) for (role in classic) layout[[role]] <- check_column(found[[role]], data, role)
  for (role in setdiff(names(found), has())) {
    # Durations alone are enough, so beside them a start that never moves is a covariate.
    needed <- is.null(layout$duration) || moves_within_ids(data, found[[role]], layout, role %in% classic)
    if (length(has()) < 2 && needed) layout[[role]] <- found[[role]]
  }
  if (identical(has(), "duration")) {
    # A "time" beside a duration is the start.
    time <- best_time_column(data, "time", free_columns(data, layout))
    if (!is.null(time) && is_start_of(data, time, layout)) layout$start <- time
  }
  alone <- identical(has(), "start") && (nrow(data) == 1 || !any(c("start", "day_start", "length") %in% layout$given))
  if (length(has()) == 0 || alone) {
    fail(c(
      "The times need two of {.arg start}, {.arg end} and {.arg duration}, or durations alone.",
      i = "Name them among the columns: {.val {some(names(data), 10)}}.",
      i = if (alone && nrow(data) > 1) "If each state lasts until the next row, use {.code start = {deparse1(layout$start)}}."
    ))
  }
  layout
}

propose_time_column <- function(data, layout) {
  if ("time" %in% layout$given) return(layout)
  free <- free_columns(data, layout)
  layout$time <- best_time_column(data, "time", free) %||% first_or_null(time_evidence(data, layout))
  others <- setdiff(free, columns_for("id", free))
  if (is.null(layout$time) && (length(others) + length(layout$state) > 1 || layout$format == "marks")) {
    fail_readings(
      c("It is not clear which column is the {.arg time}.", x = "The columns are {.val {some(names(data), 10)}}."),
      list(list(time = "..."), list(duration = "..."), list(time = NULL)), "argument"
    )
  }
  layout
}

likely_owner <- function(data, layout) {
  id <- if ("id" %in% layout$given) layout$id else first_or_null(columns_for("id", names(data)))
  if (is.null(id)) rep(1L, nrow(data)) else as.vector(vctrs::vec_group_id(data[id]))
}

moves_within_ids <- function(data, column, layout, classic) {
  owner <- likely_owner(data, layout)
  if (anyDuplicated(owner)) !is_constant_within(data[[column]], match(owner, owner)) else classic
}

# Clock times and date-times that move within a sequence, or numbers that the durations add up to.
is_start_of <- function(data, time, layout) {
  if (is_dates_only(data[[time]]) || !moves_within_ids(data, time, layout, FALSE)) return(FALSE)
  column_kind(data[[time]]) != "number" ||
    identical(names(times_by_values(data[c(time, layout$duration)])), c("start", "duration"))
}
