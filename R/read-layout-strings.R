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
    readings <- unlist(lapply(found, string_readings, data, layout), recursive = FALSE)
    layout$steps <- sole_reading(readings[order(-lengths(readings))], if (length(found) > 1) {
      "Any of the columns {.val {some(found)}} could hold the sequences."
    } else {
      "Another column has a number for each state in {.field {found}}, which may be its duration."
    })$steps
  }
  if (length(layout$steps) != 1) fail("With {.arg split}, {.arg steps} must name the one column of strings.")
  layout$split <- layout$split %||% guess_split(data[[layout$steps]]) %||%
    fail("It is not clear what parts the steps of {.field {layout$steps}}. Give it as {.arg split}.", "data")
  if (!is.null(layout$duration)) layout$duration <- check_column(layout$duration, data, "duration")
  layout
}

# Devices write a list of states, and beside it one of how long each lasted. Only a file can be read so.
string_readings <- function(column, data, layout) {
  layout$split <- layout$split %||% profile_of(data, column)$split
  plain <- list(steps = column, split = layout$split)
  if (any(is.null(layout$cells), is.null(layout$split), "duration" %in% layout$given)) return(list(plain))
  counts <- count_words(data[[column]], layout$split)
  is_twin <- function(text) {
    words <- if (is.character(text)) split_strings(utils::head(text, top_rows), layout)
    max(counts) > 1 && identical(lengths(words), counts) && isTRUE(all(rough_numbers(unlist(words)) > 0))
  }
  twins <- names(Filter(is_twin, data[names(data) != column]))
  c(lapply(twins, function(twin) c(plain, duration = twin)), list(plain))
}
