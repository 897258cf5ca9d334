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

# Rows of one id clash in the `pairs` of a matrix. A reading for each column that would put most of them in
# different sequences, beside the `others`. One that is not named so is less likely than those, if there is
# an id already or few rows clash.
other_ids <- function(data, layout, pairs, others = NULL) {
  free <- setdiff(free_columns(data, layout), columns_with(data, free_columns(data, layout), "blanks"))
  parts <- vapply(free, function(column) mean(!same_rows(data[[column]], pairs[, 1], pairs[, 2])), 0)
  free <- free[parts >= 0.5 & !has_role(free, "duration")]
  named <- c(household_columns(free), occasion_columns(free), columns_for("id", free))
  count <- as.double(profile_facts(data, free, "count"))
  unlikely <- count > nrow(data) / 2 | profile_facts(data, free, "kind") == "clock"
  few <- setdiff(free[order(-round(parts[free], 1), count)], free[unlikely])
  # The rows of a recording stand together.
  named <- union(named, columns_with(data, few[parts[few] > 0.75], "in_blocks"))
  ids <- lapply(utils::head(if (length(named) > 0) named else few, 3), function(column) c(layout$id, column))
  ids <- readings_of("id", stats::setNames(ids, rep("they are in different sequences", length(ids))))
  likely <- length(named) > 0 || is.null(layout$id) && nrow(pairs) > nrow(data) / 10
  if (likely) c(ids, others) else c(others, ids)
}
