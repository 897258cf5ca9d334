# Proposing the column that has a whole sequence in each cell.

# The columns that hold such strings, or NULL.
find_strings <- function(data, layout) {
  if (isFALSE(layout$split) || ncol(data) > 100) return(NULL)
  keys <- c(columns_for("id", names(data)), names(data)[grepl("[ ._](id|key)$", spaced_names(names(data)))])
  taken <- c(keys, Filter(is.character, list(layout$id, layout$covariates)))
  free <- setdiff(names(data), unlist(taken))
  found <- Filter(function(column) !is.null(profile_of(data, column)$split), free)
  if (length(found) > 0) found
}

# `data` has the columns that are still free.
propose_strings <- function(data, layout) {
  if (is.null(layout$steps)) {
    found <- find_strings(data, layout)
    has_mark <- function(column) !is.numeric(column) && any(grepl(layout$split, column, fixed = TRUE))
    if (rlang::is_string(layout$split) && !identical(length(found), 1L)) {
      found <- names(Filter(has_mark, data))
    }
    found <- if (length(found) > 0) found else names(data)
    reading <- function(column) list(steps = column, split = layout$split %||% guess_split(data[[column]]))
    layout$steps <- sole_reading(
      lapply(found, reading), "Any of the columns {.val {some(found)}} could hold the sequences."
    )$steps
  }
  if (length(layout$steps) != 1) fail("With {.arg split}, {.arg steps} must name the one column of strings.")
  layout$split <- layout$split %||% guess_split(data[[layout$steps]]) %||%
    fail("It is not clear what parts the steps of {.field {layout$steps}}. Give it as {.arg split}.", "data")
  layout
}
