# The columns that a layout gives a role, and the errors that offer other layouts.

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

# A hint for two `rows` of one id that clash, if a column would put them in different sequences.
other_id_hint <- function(data, layout, rows) {
  free <- free_columns(data, layout)
  columns <- c(household_columns(free), occasion_columns(free))
  differs <- function(column) !same_rows(data[[column]], rows[1], rows[2])
  column <- Find(differs, columns)
  if (is.null(column)) return(NULL)
  id <- format_arguments(list(id = c(layout$id, column)))
  paste0("If they belong to different sequences, use `", id, "`.")
}

# As R code for a message. A space that does not break keeps a string on one line.
format_arguments <- function(arguments) {
  value <- function(x) {
    code <- deparse1(if (inherits(x, "Date")) format(x) else x, control = "digits17")
    gsub(" ", "\u00a0", gsub("([{}])", "\\1\\1", code), fixed = TRUE)
  }
  paste0(names(arguments), "\u00a0=\u00a0", vapply(arguments, value, ""), collapse = ", ")
}

# Stops with the arguments for each of the `readings`, a list of lists.
fail_readings <- function(message, readings, kind = "data", .envir = parent.frame()) {
  calls <- vapply(utils::head(readings, 6), format_arguments, "")
  choices <- stats::setNames(paste0("`", calls, "`"), rep("*", length(calls)))
  fail(c(message, i = "Say which with one of:", choices), kind, .envir = .envir)
}
