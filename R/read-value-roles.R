# The columns that a layout gives a role.

column_roles <- c(
  "id", "state", "time", "start", "end", "duration", "date", "end_date", "mark", "before", "after"
)

role_columns <- function(layout) {
  unlist(Filter(is.character, unclass(layout)[intersect(column_roles, names(layout))]), use.names = FALSE)
}

free_columns <- function(data, layout) {
  named <- c(role_columns(layout), unlist(Filter(is.character, list(layout$weights, layout$covariates))))
  taken <- c("", "...1", if (all(named %in% names(data))) named else match_names(named, names(data)))
  setdiff(names(data)[vapply(data, is_plain_column, NA)], taken)
}

# For two `rows` of one id that clash, a reading for each column that would put them in different sequences.
# Without a name for that, it must part the rows into groups that are not tiny.
other_ids <- function(data, layout, rows) {
  free <- free_columns(data, layout)
  differs <- function(column) !same_rows(data[[column]], rows[1], rows[2]) && !has_blanks(data[[column]])
  groups <- function(column) nrow(vctrs::vec_unrep(data[c(layout$id, column)])) <= nrow(data) / 2
  named <- Filter(differs, c(household_columns(free), occasion_columns(free), columns_for("id", free)))
  columns <- utils::head(if (length(named) > 0) named else Filter(groups, Filter(differs, free)), 3)
  ids <- lapply(columns, function(column) c(layout$id, column))
  readings_of("id", stats::setNames(ids, rep("they are in different sequences", length(ids))))
}
