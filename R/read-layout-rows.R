# Proposing the roles of the columns of a table that has several rows for a sequence.

# Each step uses the layout so far. The rows, once placed, stay with it as the attribute `placed`, so that the
# times are read only once.
propose_rows <- function(data, layout) {
  if (nrow(data) == 0) fail("{.arg data} has no rows.", "data")
  for (role in intersect(column_roles, names(Filter(Negate(is.null), layout)))) {
    several <- role == "id" || role %in% c("time", "start", "end") && length(layout[[role]]) > 1
    layout[[role]] <- (if (several) check_columns else check_column)(layout[[role]], data, role)
  }
  data <- fill_down_ids(data, layout)
  parts <- propose_parts(data, layout)
  data <- join_parts(data, parts)
  layout[names(parts)] <- lapply(parts, joined_name)
  layout <- propose_time_columns(data, layout)
  data <- with_sole_state(data, layout)
  layout <- propose_id(data, propose_state(data, layout))
  data <- without_bad_rows(start_first_rows(time_stays(data, layout), layout), layout)
  local_row_names(attr(data, "rows"))
  open <- open_rows(data, layout)
  data <- close_rows(spell_out_months(data, layout), layout, open)
  layout <- propose_dates(data, layout)
  owners <- spell_owners(data, layout)
  check_row_order(data, layout)
  timed <- offering_other_times(propose_times(data, layout, owners, open), data, layout)
  placed <- place_rows(data, timed$layout, timed$times, owners)
  layout <- propose_covariates(data, timed$layout, placed)
  layout[names(parts)] <- parts
  structure(layout, placed = placed)
}

# A column with a usual name, unless it only numbers the rows. Without one, a table is one sequence, unless a
# column could part it into several.
propose_id <- function(data, layout) {
  if ("id" %in% layout$given) return(layout)
  free <- free_columns(data, layout)
  # An export may leave its "Subject" empty.
  is_filled <- function(column) tolower(column) == "id" || length(profile_of(data, column)$top) > 0
  named <- Filter(is_filled, columns_for("id", free))
  if (length(named) > 1) named <- c(parting_ids(data, layout, columns_with(data, named, "repeats")), named)
  layout$id <- if (length(named) > 0) check_column(named[1], data, "id") else id_by_values(data, layout, free)
  check_not_records(data, layout, setdiff(named, c(layout$id, occasion_columns(named))))
  if (length(named) > 0 && length(free) > 1) check_id_across_households(data, layout$id, free, layout$format)
  layout
}

# In a log of date-times, an "id" with a row or two each numbers the records of one of the `others`.
check_not_records <- function(data, layout, others) {
  time <- c(layout$time, layout$start)
  if (length(others) == 0 || is.null(time) || profile_of(data, time)$kind != "calendar") return(invisible())
  groups <- profile_facts(data, c(layout$id, others[1]), "count")
  few <- groups[1] < max(nrow(data) / 2.5, 3 * groups[2])
  if (few || profile_of(data, time)$dates_only) return(invisible())
  fail_readings(
    "Most values of {.field {layout$id}} have a row or two, so it may number the records.",
    list(list(id = others[1]), list(id = layout$id))
  )
}

# The `columns`, with a constant one last if there are no times. Nothing would then show that it joins people.
parting_ids <- function(data, layout, columns) {
  if (!is.null(c(layout$time, layout$start, layout$end))) return(columns)
  parts <- function(column) profile_of(data, column)$count > 1
  c(Filter(parts, setdiff(columns, occasion_columns(columns))), columns)
}

# More households than one person is likely to have lived in during a study.
most_moves <- 10

# Surveys number people within households, so the same number then comes in every household.
check_id_across_households <- function(data, id, free, format) {
  household <- first_or_null(setdiff(household_columns(free), id))
  if (is.null(household)) return(invisible())
  pairs <- vctrs::vec_unique(data[c(household, id)])
  homes <- vctrs::vec_unique_count(pairs[[1]])
  counts <- vctrs::vec_count(pairs[[2]])$count
  # In a panel, one person may move through a few households. In a day's trips, nobody does.
  everywhere <- max(counts) == homes & (length(counts) > 1 | format == "trips")
  common <- max(counts) >= max(most_moves, homes / 4)
  if (any(is_blank(pairs[[1]]), homes < 2, !everywhere & !common)) return(invisible())
  fail_readings(
    "The same {.field {id}} is in more than one {.field {household}}, so it may stand for several people.",
    list(list(id = c(household, id)), list(id = id))
  )
}

# A column whose rows stand together by value is the id if the times begin again with each.
id_by_values <- function(data, layout, free) {
  if (is_unbroken(data, layout)) return(NULL)
  parts <- function(column) {
    own <- profile_of(data, column)
    all(!own$timed, !own$blanks, own$count > 1, own$repeats, own$in_blocks)
  }
  candidates <- Filter(parts, free)
  if (length(candidates) == 0) return(NULL)
  time <- c(layout$time, layout$start)
  restarts <- function(column) length(unique(data[[time]][!duplicated(data[[column]])])) == 1
  sure <- if (!is.null(time)) Filter(restarts, candidates)
  if (length(sure) > 1) {
    # Settings that go with each recording part it as its id does, or less finely.
    groups <- profile_facts(data, sure, "count")
    finest <- sure[groups == vctrs::vec_unique_count(data[sure])]
    if (length(finest) > 0) sure <- finest[which.max(profile_facts(data, finest, "kind") == "text")]
  }
  open <- c(as.list(utils::head(union(sure, candidates), 4)), id_within(data, candidates[1], free))
  # Times that never go back are likelier those of one recording, and so are groups of a row or two.
  onward <- !is.null(time) && isTRUE(all(diff(time_numbers(data[[time]])) >= 0))
  tiny <- profile_of(data, open[[1]])$count > nrow(data) / 2
  open <- append(open, list(NULL), if (any(onward, tiny)) 0 else length(open))
  sole_reading(
    readings_of("id", if (length(sure) == 1) sure else open),
    "It is not clear whether a column is the {.arg id}, or this is one sequence.", "argument"
  )$id
}

# A `column` and the next, in a list, if that one parts its rows further, as people's numbers do in a
# household.
id_within <- function(data, column, free) {
  pair <- c(column, free[match(column, free) + 1])
  if (anyNA(pair)) return(NULL)
  groups <- vctrs::vec_unique_count(data[pair])
  finer <- groups > profile_of(data, column)$count && groups < nrow(data)
  if (finer && nrow(vctrs::vec_unrep(data[pair])) == groups) list(pair)
}

# Whether the times run on from row to row throughout, as those of one recording do.
is_unbroken <- function(data, layout) {
  if (!is.null(layout$start) && !is.null(layout$end)) {
    start <- as.character(data[[layout$start]])
    return(!anyDuplicated(start) && identical(start[-1], as.character(data[[layout$end]])[-nrow(data)]))
  }
  time <- layout$time
  !is.null(time) && is_even(data[[time]], 2, nrow(data)) && !profile_of(data, time)$repeats
}

# The columns that have one value for each sequence become covariates, and the rest are left out.
propose_covariates <- function(data, layout, placed) {
  table <- is.data.frame(layout$covariates)
  roles <- setdiff(role_columns(layout), if (length(layout$id) > 1) layout$id)
  others <- setdiff(names(data), c("", "...1", roles))
  named <- if (!table && !is.null(layout$covariates)) check_columns(layout$covariates, data, "covariates")
  weights <- layout$weights %||% usual_weights(layout, setdiff(others, named))
  if (!is.null(weights)) layout$weights <- check_column(weights, data, "weights")
  others <- setdiff(others, layout$weights)
  if (table) {
    layout$left_out <- setdiff(others, layout$id)
  } else if (!is.null(named)) {
    layout$covariates <- setdiff(named, layout$weights)
  } else {
    constant <- vapply(data[others], function(values) !is.null(value_rows(values, placed, layout)), NA)
    layout$covariates <- others[constant]
    layout$left_out <- others[!constant]
    recording <- if (!"id" %in% layout$given) columns_for("recording", layout$left_out)
    if (length(recording) > 0) {
      tell("For a sequence for each recording, use {.code id = {deparse1(c(layout$id, recording[1]))}}.")
    }
  }
  layout
}

usual_weights <- function(layout, names) {
  if (!"weights" %in% layout$given) find_column(weight_names, names)
}
