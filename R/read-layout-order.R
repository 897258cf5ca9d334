# Checks that no column without a role puts the rows in another order than the layout does.

# For each part of a time, the part that goes up when it begins again.
coarser_parts <- c(second = "minute", minute = "hour", month = "year", quarter = "year", week = "year")

check_row_order <- function(data, layout) {
  if (!is.null(layout$time)) check_whole_time(data, layout)
  if (identical(tolower(layout$time), "hour")) check_hours_rise(data, layout)
  check_half_days(data, layout)
  if (!is.null(layout$duration) && is.null(c(layout$start, layout$end))) check_episode_order(data, layout)
}

# How the numbers in each of `columns` change from each row to the next one of its sequence.
row_changes <- function(data, columns, layout) {
  after <- neighbours(id_groups(data, layout$id))$after
  lapply(columns, function(column) {
    values <- rough_numbers(data[[column]])
    values[after] - values
  })
}

# Minutes that begin again each hour would be sorted into the wrong order.
check_whole_time <- function(data, layout) {
  free <- free_columns(data, layout)
  coarser <- first_or_null(free[tolower(free) %in% coarser_parts[tolower(layout$time)]])
  if (is.null(coarser)) return(invisible())
  change <- row_changes(data, c(layout$time, coarser), layout)
  if (!any(change[[1]] * change[[2]] < 0, na.rm = TRUE)) return(invisible())
  weekly <- tolower(layout$time) == "week"
  fail_readings(c(
    "{.field {layout$time}} begins again with each {.field {coarser}}, so it is only a part of the time.",
    i = if (weekly) "Give the weeks as dates, or number them through the years."
  ), list(list(time = if (!weekly) c(coarser, layout$time))))
}

check_episode_order <- function(data, layout) {
  column <- first_or_null(columns_for("episode_number", free_columns(data, layout)))
  if (is.null(column) || vctrs::vec_duplicate_any(data[c(layout$id, column)])) return(invisible())
  if (any(row_changes(data, column, layout)[[1]] < 0, na.rm = TRUE)) {
    caution(c(
      "The episodes are taken in the order of the rows, which is not that of {.field {column}}.",
      i = "If that column gives their order, sort the rows by it first."
    ))
  }
}

check_hours_rise <- function(data, layout) {
  if (!setequal(stats::na.omit(row_changes(data, layout$time, layout)[[1]]), c(1, -23))) return(invisible())
  caution(c(
    "The hours run past midnight, but numbers are sorted, so the hours after midnight come first.",
    i = "To keep the order of the rows, write the hours as in {.val 23:00}, or use {.code time = NULL}."
  ))
}

# "1:00" with "PM" in another column would be read as an hour of the night.
check_half_days <- function(data, layout) {
  time <- c(layout$time, layout$start, layout$end)[1]
  if (is.null(time) || !is.character(data[[time]])) return(invisible())
  if (profile_of(data, time)$kind != "clock") return(invisible())
  is_half <- function(column) all(toupper(first_values(data[[column]], 100)) %in% c("AM", "PM"))
  for (column in Filter(is_half, free_columns(data, layout))) {
    seconds <- parse_distinct(data[[time]], parse_clock)
    early <- toupper(data[[column]]) %in% "PM" & seconds < day_seconds / 2
    if (any(early, na.rm = TRUE) && all(seconds >= 3600 & seconds < 13 * 3600, na.rm = TRUE)) {
      fail(c(
        "The times in {.field {time}} have their AM or PM in another column, {.field {column}}.",
        i = "Join the two in one column, as in {.val 1:00 PM}."
      ), "data")
    }
  }
}
