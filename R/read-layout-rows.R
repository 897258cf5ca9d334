# Proposing the roles of the columns of a table that has several rows for a sequence.

# Each step uses the layout so far. The rows, once placed, stay with it as the attribute `placed`, so that the
# times are read only once.
propose_rows <- function(data, layout) {
  if (nrow(data) == 0) fail("{.arg data} has no rows.", "data")
  for (role in c("state", "time", "start", "end", "duration", "date", "end_date", "mark", "before", "after")) {
    if (!is.null(layout[[role]])) layout[[role]] <- check_column(layout[[role]], data, role)
  }
  if (!is.null(layout$id)) layout$id <- check_columns(layout$id, data, "id")
  layout <- propose_id(data, propose_state(data, propose_time_columns(data, layout)))
  layout <- propose_dates(data, layout)
  owners <- spell_owners(data, layout)
  timed <- propose_times(data, layout, owners)
  placed <- place_rows(data, timed$layout, timed$times, owners)
  structure(propose_covariates(data, timed$layout, placed), placed = placed)
}

role_columns <- function(layout) {
  roles <- c("id", "state", "time", "start", "end", "duration", "date", "end_date", "mark", "before", "after")
  unlist(Filter(is.character, unclass(layout)[intersect(roles, names(layout))]), use.names = FALSE)
}

free_columns <- function(data, layout) {
  named <- unlist(Filter(is.character, list(layout$weights, layout$covariates)))
  taken <- c("", "...1", match_names(c(role_columns(layout), named), names(data)))
  setdiff(names(data)[vapply(data, is_plain_column, NA)], taken)
}

propose_state <- function(data, layout) {
  if (layout$format == "marks" && is.null(layout$mark)) {
    layout$mark <- find_marks(data, layout) %||% fail("Name the column of starts and stops with {.arg mark}.")
  }
  if (layout$format == "trips") {
    for (role in c("after", "before")) {
      layout[[role]] <- layout[[role]] %||% first_or_null(columns_for(role, free_columns(data, layout)))
    }
    if (is.null(layout$after)) fail("Name the column of the state after each trip with {.arg after}.")
    layout$state <- layout$state %||% first_or_null(columns_for("mode", free_columns(data, layout)))
  }
  if (!is.null(layout$state)) return(layout)
  free <- free_columns(data, layout)
  if (length(free) > 1) free <- setdiff(free, c(columns_for("id", free), match_names("weight", free)))
  top <- lapply(data[free], function(column) unique(utils::head(column[!is_blank(column)], 10000)))
  kind <- vapply(top, column_kind, "")
  possible <- free[lengths(top) > 0 & (kind == "text" | kind == "number" & lengths(top) <= 2 * enough_rows)]
  varying <- possible[lengths(top[possible]) > 1]
  # An "activity" may be a count, and a "status" the same throughout.
  found <- c(intersect(columns_for("state", free), c(varying, free[has_role(free, "state", 1)])))
  classic <- intersect(columns_for("state", free), free[has_role(free, "state", 4)])
  if (length(classic) > 0 && (classic[1] %in% possible || length(found) == 0)) found <- classic
  weak <- length(found) > 1 && !has_role(found[1], "state", 6)
  if (length(found) == 0) found <- columns_for("state", possible)[length(varying) == 0]
  if (length(found) == 0 && (length(varying) == 1 && length(free) == 1 || ncol(data) == 1)) found <- free
  words <- varying[kind[varying] == "text"]
  if (length(found) == 0 && length(words) == 1 && length(varying) == 1) found <- words
  if (length(found) == 0 || weak) {
    choices <- c(found, setdiff(c(words, varying, possible), found), "...")
    fail_readings(
      c("It is not clear which column is the {.arg state}.", x = "The columns are {.val {some(names(data), 10)}}."),
      lapply(utils::head(choices, max(1, length(choices) - 1)), function(column) list(state = column)), "argument"
    )
  }
  layout$state <- check_column(found[1], data, "state")
  layout
}

# A column with a usual name, unless it only numbers the rows. Without one, a table is one sequence, unless a
# column could part it into several.
propose_id <- function(data, layout) {
  if ("id" %in% layout$given) return(layout)
  free <- free_columns(data, layout)
  repeats <- function(column) anyDuplicated(data[[column]]) > 0
  # An export may leave its "Subject" empty.
  named <- Filter(function(column) tolower(column) == "id" || !all(is_blank(data[[column]])), columns_for("id", free))
  if (length(named) > 0) {
    rest <- if (length(named) > 1 && !repeats(named[1])) Filter(repeats, named)
    layout$id <- check_column(c(rest, named)[1], data, "id")
    return(layout)
  }
  time <- data[[c(layout$time, layout$start, layout$end, layout$state)[1]]]
  parts <- function(column) {
    values <- data[[column]]
    if (any(is_blank(values)) || column_kind(values) %in% c("clock", "calendar")) return(FALSE)
    groups <- vctrs::vec_unique_count(values)
    groups > 1 && groups < nrow(data) && length(vctrs::vec_unrep(values)$times) == groups
  }
  candidates <- Filter(parts, free)
  restarts <- function(column) length(unique(time[!duplicated(data[[column]])])) == 1
  timed <- !is.null(c(layout$time, layout$start))
  sure <- if (timed) Filter(restarts, candidates)
  if (length(sure) == 1) {
    layout$id <- sure
  } else if (length(candidates) > 0) {
    fail_readings(
      "It is not clear whether a column is the {.arg id} of several sequences, or the table is one.",
      c(lapply(utils::head(union(sure, candidates), 4), function(id) list(id = id)), list(list(id = NULL))), "argument"
    )
  }
  layout
}

# `row`: for each row, the number of its id in order of appearance. `first`: each id's first row.
spell_owners <- function(data, layout) {
  id <- layout$id
  for (column in id) {
    blank <- is_blank(data[[column]])
    if (any(blank)) fail("Row {which(blank)[1]} has no {.field {column}}.", "data")
  }
  keys <- vctrs::new_data_frame(Map(as_ids, data[id], id, list(layout$cells)), n = nrow(data))
  row <- if (is.null(id)) rep(1L, nrow(data)) else as.vector(vctrs::vec_group_id(keys))
  # Ids are numbered as they appear, so a new one is a new maximum.
  first <- which(diff(c(0L, cummax(row))) > 0L)
  keys <- lapply(keys, `[`, first)
  labels <- if (length(id) == 1) keys[[1]] else do.call(paste, c(lapply(keys, as_labels), sep = "_"))
  list(row = row, first = first, keys = keys, id = if (is.null(id)) 1L else distinct_ids(labels))
}

# For each row, the one before it and the one after it in its sequence, or NA. Rows go by `time` if given.
neighbours <- function(owner, time = NULL) {
  sorted <- if (is.null(time)) order(owner, method = "radix") else order(owner, time, method = "radix")
  follows <- which(diff(owner[sorted]) == 0)
  none <- rep(NA_integer_, length(owner))
  list(
    before = replace(none, sorted[follows + 1], sorted[follows]),
    after = replace(none, sorted[follows], sorted[follows + 1])
  )
}
