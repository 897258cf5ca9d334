# Proposing the roles of the columns of times, from the evidence of read-layout-columns.R.

propose_time_columns <- function(data, layout) {
  if (layout$format %in% c("long", "marks")) return(propose_time_column(data, layout))
  if (length(spell_roles(layout)) >= 2) return(layout)
  layout <- add_spell_columns(data, layout)
  if (identical(spell_roles(layout), "duration")) {
    # A "time" beside a duration is the start.
    time <- best_time_column(data, layout, "time", free_columns(data, layout))
    if (!is.null(time) && is_start_of(data, time, layout)) layout$start <- time
  }
  check_enough_times(data, layout)
}

spell_roles <- function(layout) intersect(c("start", "end", "duration"), names(layout))

add_spell_columns <- function(data, layout) {
  found <- spell_columns(data, layout, free_columns(data, layout))
  if (length(c(found, spell_roles(layout))) == 0) found <- time_evidence(data, layout)
  found <- found[setdiff(names(found), c("time", spell_roles(layout)))]
  if (length(found) == 3) found[needless_role(data, found, layout)] <- NULL
  # A "start_year" that never moves is a covariate beside durations, though "start" alone would be their
  # start.
  if (setequal(names(found), c("start", "duration")) && !is.null(column_unit(data, found$start))) {
    if (!moves_within_ids(data, found$start, layout, TRUE)) found$start <- NULL
  }
  classic <- names(found)[has_classic_names(found)]
  if (is.null(layout$duration)) layout[classic] <- Map(check_column, found[classic], list(data), classic)
  for (role in setdiff(names(found), spell_roles(layout))) {
    # Durations alone are enough, so beside them a start that never moves is a covariate.
    needed <- is.null(layout$duration) || moves_within_ids(data, found[[role]], layout, role %in% classic)
    if (all(length(spell_roles(layout)) < 2, needed)) layout[[role]] <- found[[role]]
  }
  layout
}

# Two of the three columns are enough. The third is only a check, which one with blanks cannot be.
needless_role <- function(data, found, layout) {
  partial <- Find(function(role) has_blanks(data[[found[[role]]]]), c("duration", "end"))
  partial %||% if (!is_end_of(data, found, layout)) "end"
}

# Beside starts that are numbers, a clock time is not their end, and nor is a column that stays as they move.
is_end_of <- function(data, found, layout) {
  top <- utils::head(data, top_rows)
  moves <- function(column) moves_within_ids(top, column, layout, TRUE)
  kinds <- vapply(top[c(found$start, found$end)], column_kind, "")
  !identical(unname(kinds), c("number", "clock")) && (moves(found$end) || !moves(found$start))
}

# Starts alone leave the last episode's length open, so the user must ask for them or set a length.
check_enough_times <- function(data, layout) {
  roles <- spell_roles(layout)
  asked <- nrow(data) > 1 & any(c("start", "day_start", "length") %in% layout$given)
  if (length(roles) > 0 && any(asked, roles != "start")) return(layout)
  until_next <- if (length(roles) > 0 && nrow(data) > 1) list(start = layout$start)
  layout$start <- NULL
  fail_readings(c(
    "The times need two of {.arg start}, {.arg end} and {.arg duration}, or durations alone.",
    i = "Name them among the columns: {.val {some(names(data), 10)}}."
  ), c(list("a state lasts until the next row" = until_next), time_readings(data, layout)), "argument")
}

propose_time_column <- function(data, layout) {
  if ("time" %in% names(layout)) return(layout)
  free <- free_columns(data, layout)
  moving <- setdiff(free, steady_time_columns(data, layout, free))
  layout$time <- best_time_column(data, layout, "time", moving) %||%
    first_or_null(time_evidence(data, layout))
  others <- setdiff(free, columns_for("id", free))
  if (is.null(layout$time) && (length(others) + length(layout$state) > 1 || layout$format == "marks")) {
    fail_readings(
      c(
        "It is not clear which column is the {.arg time}.",
        x = "The columns are {.val {some(names(data), 10)}}."
      ),
      time_readings(data, layout), "argument"
    )
  }
  layout
}

# An id that only numbers the rows gives way to one that repeats.
likely_owner <- function(data, layout) {
  if ("id" %in% layout$given) return(id_groups(data, likely_id(data, layout)))
  named <- columns_for("id", names(data))
  if (length(named) > 1) named <- c(columns_with(data, named, "repeats"), named)
  id_groups(data, first_or_null(named))
}

moves_within_ids <- function(data, column, layout, classic) {
  owner <- likely_owner(data, layout)
  if (anyDuplicated(owner)) !is_constant_within(data[[column]], match(owner, owner)) else classic
}

# Clock times and date-times that move within a sequence, or numbers that the durations add up to.
is_start_of <- function(data, time, layout) {
  if (profile_of(data, time)$dates_only || !moves_within_ids(data, time, layout, FALSE)) return(FALSE)
  if (profile_of(data, time)$kind != "number") return(TRUE)
  # A number that goes up by 1 whatever the duration only counts the rows.
  numbers <- rough_numbers(data[[time]])
  counts <- all(numbers[neighbours(likely_owner(data, layout))$after] - numbers == 1, na.rm = TRUE)
  !counts && identical(names(times_by_values(data, c(time, layout$duration))), c("start", "duration"))
}
