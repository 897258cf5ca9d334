# Checks that no column without a role puts the rows in another order than the layout does.

# For each part of a time, the part that goes up when it begins again.
coarser_parts <- c(second = "minute", minute = "hour", month = "year", quarter = "year", week = "year")

# Names of a column that numbers each sequence's episodes.
episode_numbers <- "^((episode|spell|bout)(no|nr|num|number)?|epnum|order)$"

check_row_order <- function(data, layout) {
  if (!is.null(layout$time)) check_whole_time(data, layout)
  if (!is.null(layout$duration) && is.null(c(layout$start, layout$end))) check_episode_order(data, layout)
}

# How the numbers in each of `columns` change from each row to the next one of its sequence.
row_changes <- function(data, columns, layout) {
  owner <- if (is.null(layout$id)) rep(1L, nrow(data)) else as.vector(vctrs::vec_group_id(data[layout$id]))
  after <- neighbours(owner)$after
  lapply(columns, function(column) {
    values <- suppressWarnings(as.numeric(as.character(data[[column]])))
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
  fail(c(
    "{.field {layout$time}} begins again with each {.field {coarser}}, so it is only a part of the time.",
    i = "Join the two in one column, as in {.val 8:05} or {.val 2024-01}."
  ), "data")
}

check_episode_order <- function(data, layout) {
  column <- first_or_null(grep(episode_numbers, free_columns(data, layout), ignore.case = TRUE, value = TRUE))
  if (is.null(column) || vctrs::vec_duplicate_any(data[c(layout$id, column)])) return(invisible())
  if (any(row_changes(data, column, layout)[[1]] < 0, na.rm = TRUE)) {
    caution(c(
      "The episodes are taken in the order of the rows, which is not that of {.field {column}}.",
      i = "If that column gives their order, sort the rows by it first."
    ))
  }
}
