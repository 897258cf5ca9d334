# What a table's layout is, and why. This file decides the form, from the evidence of read-value-names.R and
# read-value-profile.R. propose_wide() and propose_rows() then fill in the rest, each part in a file named
# read-layout-*. The conversion only follows the layout.
#
# A layout is a plain list. Its elements have the names and the values of the arguments of read_sequences(),
# and these besides:
# * `given`: the names of those that the user gave. No proposal changes them. `weights = FALSE` is among them,
#   though the layout then has no `weights`.
# * `cells`: for a file, how its text is written: `sep`, `decimal` and `case`.
# * `interval`: how long a row of a long table lasts. The rows are `uneven` if some come a little off time,
#   and `irregular` if they keep no interval at all.
# * `left_out`: the columns that have no role.
#
# If the weights are in a table of covariates, the attribute `table_weights` names their column.

form_titles <- c(
  wide = "a wide table", strings = "a string for each sequence", episodes = "a table of episodes",
  long = "a long table", marks = "a log of starts and stops", trips = "a table of trips"
)

# `given` is a named list of the user's arguments. In it, NULL says that there is no such column.
propose_layout <- function(data, given, cells = NULL) {
  weights <- table_weights(given[["weights"]], given[["covariates"]], data)
  if (!is.null(weights)) given$weights <- NULL
  layout <- new_layout(given, cells)
  data <- with_profiles(data)
  layout$format <- layout$format %||% propose_form(data, layout)
  check_form_arguments(layout)
  propose <- if (layout$format %in% c("wide", "strings")) propose_wide else propose_rows
  structure(propose(data, layout), table_weights = weights)
}

# What the user named settles the form. Otherwise the evidence is weighed from the strongest down, and a table
# that shows none is refused.
propose_form <- function(data, layout) {
  if (rlang::is_string(layout$split)) return("strings")
  if (any(c("steps", "trailing") %in% layout$given)) return("wide")
  if (any(setdiff(column_roles, "id") %in% layout$given)) {
    row_form(data, layout)
  } else {
    form_by_evidence(data, layout)
  }
}

# Numbered columns put the wide form forward, and times or strings the others.
form_by_evidence <- function(data, layout) {
  run <- step_run_size(data)
  times <- time_evidence(data, layout)
  wide <- run > 0 && is_wide_by_names(data, layout, run, times)
  forms <- unique(c(if (!isFALSE(wide)) "wide", if (!isTRUE(wide)) form_by_values(data, layout, run, times)))
  if (length(forms) == 0) {
    fail_readings(c(
      "It is not clear how this table is laid out.",
      x = "Its columns are {.val {some(names(data), 10)}}. They are not numbered steps, they do not share
           their states, and none is named or written as a time.",
      i = "Name the {.arg steps} of a wide table, or the {.arg state} and the times of a row."
    ), form_readings(data, layout))
  }
  sole_reading(readings_of("format", forms), c(
    "Each row could hold a sequence in its {run} numbered columns, or be an episode or a step by
     {.field {unlist(times)}}.",
    i = if (is.null(likely_id(data, layout)) && length(unlist(times)) == 1) {
      "If each column is a sequence, give a list of those columns to {.fn as_sequences}."
    }
  ))$format
}

form_by_values <- function(data, layout, run, times) {
  if (holds_strings(data, layout, times)) return("strings")
  if (length(times) > 0 || is_states_alone(data, layout)) return(row_form(data, layout, times))
  if (run > 0 || has_steps_by_values(data, layout)) "wide"
}

# Where rows have times, and no id that is another in each, strings are keys or notes if a column is named as
# the state, or if they are as short as a place's coordinates.
holds_strings <- function(data, layout, times) {
  strings <- find_strings(data, layout)
  if (is.null(strings)) return(FALSE)
  id <- likely_id(data, layout)
  short <- function(column) max(count_words(data[[column]], profile_of(data, column)$split)) <= 2
  if (length(times) == 0 || !is.null(id) && !vctrs::vec_duplicate_any(data[id])) return(TRUE)
  named <- length(setdiff(columns_for("state", names(data)), strings)) > 0
  !all(vapply(strings, short, NA)) && any(!named, is.null(id))
}

# The size of the largest family of names. V1, V2, ... are what any table without a header has.
step_run_size <- function(data) {
  family <- name_families(names(data))
  if (identical(names(data)[!names(data) %in% c("", "id")], "t1")) return(1)
  max(0, tabulate(family[!is.na(family)]))
}

has_own_names <- function(data) !all(grepl("^([VX]\\d+|)$", names(data)))

# A table with numbered columns may have covariates that are called `start` or `status`, and a table of
# episodes may have the answers `q1` and `q2`. The ids, and the share of the columns, tell them apart.
# NA says that both fit.
is_wide_by_names <- function(data, layout, run, times) {
  if (!has_own_names(data)) return(any(ncol(data) > 6, length(times) == 0 & ncol(data) > 2))
  if (length(times) == 0) return(run > 2 || is.null(find_strings(data, layout)))
  id <- likely_id(data, layout)
  has_state <- length(columns_for("state", names(data))) > 0
  numbered <- names(data)[!is.na(name_families(names(data)))]
  most <- length(numbered) > ncol(data) / 2
  stamped <- identical(names(times), "time")
  panel <- !any(has_state, run > ncol(data) / 2) & cycles_down(data, times$time)
  if (any(panel, is.null(id) & ticks_down(data, times$time))) return(NA)
  if (!has_state) return(any(most, length(times) == 1 & is.null(times$duration)))
  if (is.null(id)) return(most)
  if (vctrs::vec_duplicate_any(data[id])) return(all(most, stamped, run > 6))
  # Where each id has one row, numbered columns that are not plainly the steps are covariates if they are few.
  any(most, stamped, is_step_name(numbered) & run > 2, NA & run >= 4)
}

likely_id <- function(data, layout) {
  if (!"id" %in% layout$given) return(first_or_null(columns_for("id", names(data))))
  if (is.character(layout$id)) check_columns(layout$id, data, "id")
}

# A time that ticks down the rows may mean that each is a step. A date may as well name a day's sequence.
ticks_down <- function(data, column) {
  !is.null(column) && !grepl("^(date|day|week|month|year|wave|visit)$", tolower(column)) &&
    profile_of(data, column)$ticks
}

# The waves of a panel go up by one and begin again. Its numbered columns may be answers or dummies.
cycles_down <- function(data, column) {
  !is.null(column) && profile_of(data, column)$repeats &&
    isTRUE(mean(diff(rough_numbers(utils::head(data[[column]], top_rows))) == 1) >= 0.5)
}

# A column of states, perhaps with ids that repeat, has a row for each step.
is_states_alone <- function(data, layout) {
  id <- c(if (is.character(layout$id)) match_names(layout$id, names(data)), columns_for("id", names(data)))
  rest <- setdiff(names(data), c("...1", id))
  length(rest) == 1 && (length(id) == 0 || profile_of(data, id[1])$repeats || has_role(rest, "state"))
}

# Which of the forms with several rows for a sequence a table has.
row_form <- function(data, layout, times = time_evidence(data, layout)) {
  named <- function(...) any(c(...) %in% layout$given)
  if (named("mark")) return("marks")
  if (any(named("before", "after"), !named("state") & is_trip_table(data))) return("trips")
  if (named("start", "end", "duration")) return("episodes")
  form_by_times(data, layout, if (named("time")) list(time = layout$time) else times)
}

form_by_times <- function(data, layout, times) {
  spells <- intersect(c("start", "end", "duration"), names(times))
  if (length(spells) < 2 && !is.null(find_marks(data, layout))) return("marks")
  if (length(spells) == 0) return("long")
  # Starts alone that are evenly spaced are the times of steps.
  if (identical(spells, "start") && is_even(data[[times$start]])) "long" else "episodes"
}

is_trip_table <- function(data) {
  if (!any(has_role(names(data), "mode")) || any(has_role(names(data), "state", "classic"))) return(FALSE)
  places <- columns_for("after", names(data))
  kinds <- profile_facts(data, places, "kind")
  # "to" names an end as often as a place, but no time is a word.
  any(kinds == "text" & !vapply(data[places], function(values) all(is_blank(values)), NA)) ||
    any(kinds == "number") && any(!has_role(places, "end"), has_role(setdiff(names(data), places), "end"))
}
