# The stages of reading in their order, for a data frame.

frame_readers <- c(episodes = "sequences_from_episodes", long = "sequences_from_long", wide = "as_sequences")

# `given` has the `format` of the function that was called, unless that is as_sequences().
read_frame <- function(data, given) {
  # As in a file, a cell is taken to have a few bytes.
  bytes <- 5 * prod(dim(data))
  read <- function(given) {
    wide <- !any(given[["format"]] %in% c("episodes", "trips", "long"))
    if (wide) given$format <- NULL
    list(set = read_channels(data, given, if (wide) read_wide_frame else read_rows))
  }
  # A reading in another form is a call of that form's function.
  as_call <- function(reading) {
    form <- setdiff(reading[["format"]], given[["format"]] %||% "wide")
    code <- as_code(reading[names(reading) != "format"])
    if (length(form) == 0) code else paste0(frame_readers[[form]], "(data, ", code, ")")
  }
  with_tried_readings(read, given, bytes, as_call)$set
}

read_rows <- function(data, given) {
  data <- split_clock_ranges(data, given)
  layout <- propose_layout(data, given)
  set <- convert_table(data, layout)
  tell_layout(layout, names(data))
  set
}

# A data frame whose rows the user says are sequences. Only its columns' roles are open.
read_wide_frame <- function(data, given) {
  data <- with_distinct_names(data)
  layout <- new_layout(given)
  plain <- is.null(layout$steps) && step_run_size(data) == 0
  if (plain) check_not_episodes(data)
  strings <- rlang::is_string(layout$split) ||
    (plain || length(layout$steps) == 1) && !is.null(find_strings(data[layout_columns(layout, data)], layout))
  layout <- propose_layout(data, c(given, format = if (strings) "strings" else "wide"))
  set <- convert_table(data, layout)
  tell_layout(layout, names(data))
  set
}

layout_columns <- function(layout, data) {
  if (is.null(layout$steps)) names(data) else check_step_columns(layout$steps, data)
}

# Splits a table of counts into `id`, `weights`, `covariates` and `steps`. Each argument is as the user gave
# it.
split_wide <- function(data, id = NULL, weights = NULL, covariates = NULL, steps = NULL) {
  data <- with_distinct_names(data)
  if (is.null(steps) && step_run_size(data) == 0) check_not_episodes(data)
  layout <- new_layout(list(
    format = "wide", id = id, weights = weights, covariates = covariates, steps = steps
  ))
  layout <- propose_wide(data, layout, counts = TRUE)
  tell_layout(layout, names(data))
  c(wide_parts(data, layout), list(steps = data[layout$steps]))
}
