# Doubts about a table. A reading is a list of the arguments that would settle one. In a list of readings,
# a name says what that one means.

# A reading for each of the `values` of the argument `name`.
readings_of <- function(name, values) lapply(values, function(value) stats::setNames(list(value), name))

# The only one of the `readings` that fits. Among several, the user must choose.
sole_reading <- function(readings, message, kind = "data", .envir = parent.frame()) {
  if (length(readings) == 1) readings[[1]] else fail_readings(message, readings, kind, .envir)
}

# The error keeps the `readings`, for with_tried_readings().
fail_readings <- function(message, readings, kind = "data", .envir = parent.frame()) {
  readings <- utils::head(readings[lengths(readings) > 0 & !duplicated(readings)], most_readings)
  footer <- if (length(readings) > 0) c(i = "Say which with one of:", reading_lines(readings))
  fail(message, kind, .envir = .envir, readings = readings, footer = footer)
}

most_readings <- 8

dropping_rows <- list("such rows are left out" = list(bad_rows = "drop"))

# An item of a message for each reading, with its meaning and its `result` if it has them.
reading_lines <- function(readings, results = NULL, as_call = as_code) {
  meanings <- sub("^(.+)$", " (\\1)", rlang::names2(readings))
  calls <- vapply(readings, as_call, "")
  results <- if (is.null(results)) "" else paste(":", results)
  lines <- paste0("`", calls, "`", meanings, results, recycle0 = TRUE)
  stats::setNames(lines, rep("*", length(lines)))
}

# Arguments as R code. A space that does not break keeps each on one line.
as_code <- function(arguments) {
  value <- function(x) {
    exact <- if (is.double(x) && !identical(signif(x, 15), x)) "digits17"
    code <- deparse1(if (inherits(x, "Date")) format(x) else x, control = exact)
    gsub(" ", "\u00a0", code, fixed = TRUE)
  }
  paste0(names(arguments), "\u00a0=\u00a0", vapply(arguments, value, ""), collapse = ", ")
}

# Text that cli shows as it is.
without_markup <- function(text) gsub("([{}])", "\\1\\1", text)
