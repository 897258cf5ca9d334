# Proposing the column of states, in a table that has several rows for a sequence.

propose_state <- function(data, layout) {
  if (layout$format == "marks" && is.null(layout$mark)) {
    layout$mark <- find_marks(data, layout) %||% fail("Name the column of starts and stops with {.arg mark}.")
  }
  if (layout$format == "trips") {
    for (role in c("after", "before")) {
      layout[[role]] <- layout[[role]] %||% first_or_null(columns_for(role, free_columns(data, layout)))
    }
    if (!"before" %in% layout$given && is_other_kind_of_place(data, layout)) layout$before <- NULL
    if (is.null(layout$after)) fail("Name the column of the state after each trip with {.arg after}.")
    layout$state <- layout$state %||% first_or_null(columns_for("mode", free_columns(data, layout)))
  }
  layout$state <- layout$state %||% check_column(find_state(data, layout), data, "state")
  layout
}

# A log of one thing, such as sleep, has no column of states. The user then lists that one in `states`.
with_sole_state <- function(data, layout) {
  has_it <- function(column) layout$states %in% as_labels(profile_of(data, column)$distinct)
  sole <- all(rlang::is_string(layout$states), is.null(layout$state), !has_role(names(data), "state", "own"))
  if (sole && is.null(Find(has_it, free_columns(data, layout)))) data$state <- layout$states
  data
}

# An "origin" beside a "purpose" may be a zone or a postcode, and so no activity.
is_other_kind_of_place <- function(data, layout) {
  if (is.null(layout$before) || is.null(layout$after)) return(FALSE)
  names_activity <- grepl("purpose|activity|why", tolower(c(layout$before, layout$after)))
  identical(names_activity, c(FALSE, TRUE)) &&
    !any(as_labels(profile_of(data, layout$before)$top) %in% as_labels(unique(data[[layout$after]])))
}

# Text that is mostly longer than this is a note or a shape on a map.
longest_label <- 80

# A column with a usual name, though an "activity" may be a count and a "type" the same throughout. Without
# one, the only column whose labels change within a sequence.
find_state <- function(data, layout) {
  free <- free_columns(data, layout)
  if (length(free) > 1) free <- setdiff(free, c(columns_for("id", free), match_names("weight", free)))
  top <- sapply(free, function(column) profile_of(data, column)$top, simplify = FALSE)
  kind <- vapply(top, column_kind, "")
  is_amount <- function(column) has_role(column, "duration") || !is.null(column_unit(data, column))
  coded <- kind == "number" & lengths(top) <= most_codes & !vapply(free, is_amount, NA)
  possible <- free[lengths(top) > 0 & (kind == "text" | coded)]
  varying <- possible[lengths(top[possible]) > 1]
  named <- columns_for("state", free)
  counts <- if (length(setdiff(varying, named[1])) > 0) count_columns(data, named, layout)
  varying <- setdiff(varying, counts)
  labelling <- varying[kind[varying] == "text" | varying %in% named]
  named <- without_steady(data, setdiff(named, counts), labelling, layout)
  likely <- intersect(named, if (length(varying) > 0) varying else possible)
  found <- state_by_name(named, likely, possible)
  if (!is.null(found)) return(found)
  if (all(length(free) == 1, identical(setdiff(names(data), "...1"), free))) return(free)
  changing <- Filter(function(column) moves_within_ids(data, column, layout, FALSE), varying)
  changing <- setdiff(changing, parting_columns(data, changing, layout))
  alone <- all(length(c(likely, counts)) == 0, length(changing) == 1)
  labels <- alone && stats::median(nchar(as.character(top[[changing]]), "bytes")) <= longest_label
  if (all(labels, kind[changing] == "text" | length(free) == 1)) return(changing)
  sparse <- changing %in% columns_with(data, changing, "sparse")
  changing <- changing[order(sparse, kind[changing] != "text", lengths(top[changing]))]
  worded <- possible[kind[possible] == "text" & !any(kind[changing] == "text")]
  choices <- unique(c(likely, worded, changing, if (length(changing) == 0) possible))
  # Labels that never come back are rather those of recordings.
  parting <- choices %in% c(occasion_columns(choices), columns_with(data, choices, "in_blocks"))
  fail_state(data, choices[order(parting)], counts, free)
}

# A "status" or a "state" that stays the same within each id is a covariate, if one of the `varying` columns
# changes. In a data frame, `state` is the documented default.
without_steady <- function(data, named, varying, layout) {
  others <- setdiff(varying, named[1])
  by_default <- is.null(layout$cells) && named[1] %in% "state"
  if (any(length(named) == 0, length(others) == 0, by_default)) return(named)
  moves <- function(column) moves_within_ids(data, column, layout, TRUE)
  rivals <- setdiff(columns_with(data, others, "repeats"), occasion_columns(others))
  if (moves(named[1]) || is.null(Find(moves, rivals))) return(named)
  if (any(vapply(named[-1], moves, NA))) return(Filter(moves, named))
  fail_state(data, c(Filter(moves, rivals), named[1]), NULL, named)
}

fail_state <- function(data, choices, counts, free) {
  fail_readings(
    c(
      "It is not clear which column is the {.arg state}.",
      x = "The columns are {.val {some(names(data), 10)}}.",
      i = if (length(counts) > 0) "{.field {counts[1]}} looks like counts. See {.fn discretize_counts}."
    ),
    c(
      lapply(if (length(choices) > 0) choices else free, state_reading, data),
      if (length(choices) == 0) list("or another name for the one state of all rows" = list(states = "on"))
    ),
    "argument"
  )
}

# If each id has one row, cells such as "H-W-H" are whole sequences, however many have only one step.
state_reading <- function(column, data) {
  if (profile_of(data, column)$digit_strings) return(list(steps = column, split = ""))
  id <- first_or_null(columns_for("id", names(data)))
  one_each <- !is.null(id) && !profile_of(data, id)$repeats
  text <- if (one_each) as.character(first_values(data[[column]], top_rows))
  repeats_word <- function(mark) any(vapply(strsplit(text, mark, fixed = TRUE), anyDuplicated, 0L) > 0)
  split <- if (!is.null(text)) Find(repeats_word, string_marks)
  if (is.null(split)) list(state = column) else list(steps = column, split = split)
}

# Of the columns that are `named` as states are, those that are `likely` have labels that vary.
state_by_name <- function(named, likely, possible) {
  classic <- first_or_null(named[has_role(named, "state", "classic")])
  if (!is.null(classic) && any(classic %in% c(possible, "state"), length(likely) == 0)) return(classic)
  if (any(length(likely) == 1, has_role(utils::head(likely, 1), "state", "usual"))) likely[1]
}

# Those of `columns` that hold a device's counts. A few numbered rows are no device's.
count_columns <- function(data, columns, layout) {
  if (layout$format != "long" || is.null(layout$time)) return(NULL)
  if (nrow(data) < enough_rows && profile_of(data, layout$time)$kind == "number") return(NULL)
  columns_with(data, columns, "device_counts")
}

# Those of `columns` that change only where the times begin again. They part sequences, and are no states.
parting_columns <- function(data, columns, layout) {
  time <- c(layout$time, layout$start)
  if (is.null(time)) return(NULL)
  again <- data[[time]] %in% data[[time]][1]
  if (all(again)) return(NULL)
  changes_at <- function(values) cumsum(c(1, utils::head(vctrs::vec_unrep(values)$times, -1)))
  Filter(function(column) all(again[changes_at(data[[column]])]), columns)
}

# The column of marks, or NULL. "on" and "off", or "in" and "out", can be the states themselves.
find_marks <- function(data, layout) {
  free <- free_columns(data, layout)
  is_marks <- function(column) {
    top <- utils::head(data[[column]], top_rows)
    if (!is.character(top) && !is.factor(top)) return(FALSE)
    kinds <- mark_kinds(top)
    sure <- !any(tolower(top) %in% c("on", "in")) || !has_role(column, "state", "classic") &&
      abs(sum(kinds %in% "start") - sum(kinds %in% "stop")) <= 2 && all(rle(kinds)$lengths <= 2)
    others <- setdiff(free, c(column, columns_for("id", free), columns_for("time", free)))
    !anyNA(kinds) && all(c("start", "stop") %in% kinds) && sure && length(c(others, layout$state)) > 0
  }
  Find(is_marks, free)
}
