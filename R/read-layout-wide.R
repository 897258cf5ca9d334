# Proposing the roles of the columns of a table that has a row for each sequence.

# `data` has distinct names. `counts` says that the steps hold measurements, whose values tell nothing.
propose_wide <- function(data, layout, counts = FALSE) {
  if (!is.null(layout$steps)) layout$steps <- check_step_columns(layout$steps, data)
  kept <- if (is.character(layout$covariates)) check_columns(layout$covariates, data, "covariates")
  free <- setdiff(names(data), c(layout$steps, kept))
  labels <- if (has_row_labels(data)) intersect(names(data)[1], free)
  usual <- list(id = find_column("id", free), weights = usual_weights(layout, free))
  for (role in names(usual)) {
    choice <- layout[[role]] %||% usual[[role]]
    layout[[role]] <- if (rlang::is_string(choice)) check_column(choice, data, role) else choice
  }
  layout$id <- layout$id %||% first_or_null(labels)
  free <- setdiff(free, c(labels, Filter(rlang::is_string, list(layout$id, layout$weights))))
  if (length(c(free, layout$steps)) == 0) fail("{.arg x} has no columns left for the steps.", "data")
  if (layout$format == "strings") layout <- propose_strings(data[c(layout$steps, free)], layout)
  layout$steps <- layout$steps %||% propose_steps(data, free, layout, counts)
  flat <- vapply(data[layout$steps], function(column) is.atomic(column) && is.null(dim(column)), NA)
  if (!all(flat)) fail("Column {.val {layout$steps[!flat][1]}} must be a plain vector.", "data")
  if (!counts) layout <- propose_header_clock(layout)
  rest <- setdiff(free, c(layout$steps, layout$duration))
  if (any(is.null(layout$covariates), is.character(layout$covariates))) {
    layout$covariates <- c(kept, rest)
  } else {
    layout$left_out <- rest
  }
  layout
}

check_step_columns <- function(steps, data) {
  if (!is.numeric(steps)) return(check_columns(steps, data, "steps"))
  size <- abs(steps)
  names <- placed_names(data)
  if (anyNA(steps) || any(size != round(size) | size < 1 | size > length(names)) ||
        length(unique(sign(steps))) > 1) {
    fail("{.arg steps} must be names of columns, or their positions from 1 to {length(names)}.")
  }
  names[steps][!is.na(names[steps])]
}

# The names in their places in the file, with NA for each empty column that the table has lost.
placed_names <- function(data) {
  places <- attr(data, "places") %||% seq_along(data)
  replace(rep(NA_character_, max(0, places)), places, names(data))
}

# A reading for each of the `runs` of columns as the steps.
step_readings <- function(runs, data) {
  readings_of("steps", lapply(Filter(length, runs), match, placed_names(data)))
}

# Whether the first column is the unnamed one in which write.csv() or pandas puts the row names.
has_row_labels <- function(data) {
  ncol(data) > 1 && names(data)[1] %in% c("...1", "", "X", "Unnamed: 0") && !anyDuplicated(data[[1]])
}

# Names speak first: a family such as t1, t2 or Jan.21, Feb.21. Without one, the steps are the columns that
# share their states. Either way, the values may then object.
propose_steps <- function(data, free, layout, counts) {
  family <- name_families(free)
  runs <- unname(split(free, family))
  if (counts && length(runs) < 2) return(in_step_order(first_or_null(runs) %||% free))
  values <- if (!counts) column_states(data[free])
  around <- steps_around_event(runs, free, values)
  if (!is.null(around)) return(around)
  steps <- if (length(runs) > 0) choose_run(runs, free, values, data) else steps_by_values(values, nrow(data))
  if (counts) return(in_step_order(steps))
  if (length(runs) > 0) steps <- with_unknown_words(steps, values)
  if (is.null(layout$states)) {
    check_no_rival(steps, values[is.na(family)], data)
    check_all_states(data, values[steps], named = length(runs) > 0, from_file = !is.null(layout$cells))
  }
  in_step_order(with_first_wave(steps, values, data))
}

column_states <- function(columns) {
  distinct <- lapply(columns, function(column) if (is_plain_column(column)) vctrs::vec_unique(column))
  if (any(vapply(distinct, is_labelled, NA))) {
    for (run in split(names(columns), name_families(names(columns)))) {
      distinct[run] <- share_value_labels(distinct[run])
    }
  }
  lapply(distinct, function(values) {
    labels <- if (rlang::is_bare_character(values)) values else as_labels(values)
    labels[!labels %in% c(NA, "", "*", "%")]
  })
}

# Whether the names are ones that steps usually have.
is_step_name <- function(names) {
  stem <- gsub("[^a-z]", "", tolower(names[1]))
  grepl("^([tmhdw]?|time|step|slot|epoch|min(ute)?|hour|day|week|month|year|wave)$", stem) ||
    grepl(paste0("^(", paste(tolower(month.abb), collapse = "|"), ")"), stem) || has_role(stem, "state")
}

choose_run <- function(runs, free, values, data) {
  # Empty columns without names get numbered ones.
  spacers <- vapply(runs, function(run) all(startsWith(run, "..."), lengths(values[run]) == 0), NA)
  if (!is.null(values) && !all(spacers)) runs <- runs[!spacers]
  if (length(runs) == 1) return(runs[[1]])
  if (is_one_run(runs, free, values)) return(unlist(runs))
  runs <- runs[order(-lengths(runs))]
  size <- lengths(runs)
  usual <- vapply(runs, is_step_name, NA)
  # Incomes or counts at each wave are numbered too, but have far too many values.
  measured <- vapply(runs, function(run) {
    states <- unique(unlist(values[run]))
    length(states) > enough_rows && all(cell_kind(states) == "number")
  }, NA)
  open <- if (all(measured)) seq_along(runs) else which(!measured)
  likely <- open[usual[open] & size[open] >= max(6, size[open] / 3)]
  # Runs of one length are several things that were recorded at the same steps.
  if (all(length(likely) == 1, sum(usual[open]) == 1, sum(size[open] %in% size[likely]) == 1)) {
    return(runs[[likely]])
  }
  best <- open[1]
  rivals <- open[-1]
  beaten <- ifelse(usual[rivals], usual[best] & size[best] >= 3 * size[rivals],
    size[best] >= 3 * size[rivals] | usual[best] & size[best] > size[rivals]
  )
  if (all(beaten)) return(runs[[best]])
  fail_runs(runs, data)
}

fail_runs <- function(runs, data) {
  first <- vapply(runs, `[`, "", 1)
  stems <- gsub("[0-9]", "", first)
  timed <- has_role(stems, "duration", "usual") | has_role(stems, c("start", "end"))
  fail_readings(
    c(
      "There are {length(runs)} runs of numbered columns, from {.val {some(first)}}. Any could be the steps.",
      i = if (any(timed)) {
        "If they are episodes side by side, none is. Give each episode a row first, as {.fn reshape} does."
      }
    ),
    c(episode_readings(data), step_readings(runs, data))
  )
}

# Runs are one if they follow each other, share their states and never repeat a number.
is_one_run <- function(runs, free, values) {
  all <- unlist(runs)
  adjacent <- all(diff(match(all, free)) == 1)
  numbers <- gsub("\\D+", " ", all)
  shared <- is.null(values) ||
    all(linked_columns(lapply(runs, function(run) unique(unlist(values[run])))) == 1)
  adjacent && shared && !anyDuplicated(trimws(numbers)) && length(all) == length(free)
}
