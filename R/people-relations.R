# What holds among the covariates of every row, and between one person's rows. A population's `relations` are:
# * `derived`: a call for each column that follows from others.
# * `offsets`: for each column that is drawn as its difference from another, a call that gives the other, and
#   its own `types`.
# * `conditions`: calls that must be true. A column of the previous row has the prefix below.

previous_prefix <- ".previous_"

# A condition counts as no accident where columns that were unrelated would break it for this many people.
# A wrong one does little harm, since the source keeps it too.
expected_breaks <- 5
# A column is drawn as a difference if that leaves this share of its variance. Numbers that are in no order
# must go together more closely.
offset_variance <- c(ordered = 0.5, other = 0.02)

# `previous` has the row before each row of the same person, or NA. The `fixed` columns stay as they are.
find_relations <- function(columns, owners, previous, least, fixed = NULL) {
  derived <- find_derived(columns, owners, least, fixed)
  orders <- rbind(find_orders(columns, columns, owners), find_lagged_orders(columns, owners, previous))
  orders <- orders[orders$expected >= expected_breaks & orders$people >= least, ]
  offsets <- find_offsets(columns[setdiff(names(columns), names(derived))], orders)
  offsets[fixed] <- NULL
  numbers <- Filter(function(column) quantity_type(column) != "a date", columns[names(offsets)])
  ranges <- Map(range_condition, numbers, names(numbers), list(owners), least)
  weekdays <- Map(weekday_condition, columns, names(columns), list(owners))
  list(
    derived = derived, offsets = offsets,
    types = lapply(columns[names(offsets)], function(column) unname(column)[0]),
    conditions = unname(c(orders$call, ranges, lapply(Filter(length, weekdays), `[[`, "call")))
  )
}

# A call for a column on a scale that it shares with the `other`, which is of the same quantity_type().
on_shared_scale <- function(name, column, other) {
  symbol <- rlang::sym(name)
  if (inherits(column, "POSIXct") && inherits(other, "Date")) {
    bquote(as.Date(format(.(symbol), "%Y-%m-%d")))
  } else {
    symbol
  }
}

# A row for each column of `lows` that is never above one of `highs`: their names, a `call` that says so, the
# `people` who have both, and the people who are `expected` to break it if the two were unrelated.
find_orders <- function(lows, highs, owners) {
  usable <- function(columns) names(Filter(is_plain_quantity, columns))
  pairs <- expand.grid(
    low = as.character(usable(lows)), high = as.character(usable(highs)), stringsAsFactors = FALSE
  )
  of_pair <- function(low, high) {
    sides <- c(lows[low], highs[high])
    if (low == high || quantity_type(sides[[1]]) != quantity_type(sides[[2]])) return(NULL)
    calls <- list(on_shared_scale(low, sides[[1]], sides[[2]]), on_shared_scale(high, sides[[2]], sides[[1]]))
    sides <- lapply(calls, evaluate_relation, sides)
    rows <- which(!is.na(sides[[1]] <= sides[[2]]))
    sides <- lapply(sides, `[`, rows)
    if (length(rows) == 0 || any(sides[[1]] > sides[[2]])) return(NULL)
    people <- vctrs::vec_unique_count(owners[rows])
    numbers <- lapply(
      sides, function(side) sort(if (is_duration(side)) as.double(side, "secs") else xtfrm(side))
    )
    share <- function(open) mean(findInterval(numbers[[1]], numbers[[2]], left.open = open)) / length(rows)
    # Ties are ruled out only where chance would give some, or where the gaps are mostly one unit.
    gaps <- as.double(sides[[2]] - sides[[1]])
    strict <- all(gaps > 0) &&
      (people * (share(FALSE) - share(TRUE)) >= expected_breaks || sum(gaps == 1) >= 10)
    call <- as.call(c(as.name(if (strict) "<" else "<="), calls))
    rows_of(low, high, call = list(call), people, expected = people * share(!strict))
  }
  none <- rows_of(low = "", high = "", call = list(NULL), people = 0L, expected = 0)[0, ]
  vctrs::vec_rbind(none, !!!unname(Map(of_pair, pairs$low, pairs$high)))
}

is_duration <- function(column) inherits(column, "difftime")

# As find_orders(), between a person's row and the one before, for the columns that vary.
find_lagged_orders <- function(columns, owners, previous) {
  later <- which(!is.na(previous))
  now <- slice_columns(columns, later)
  before <- slice_columns(columns, previous[later])
  varying <- varying_columns(now, before)
  before <- as_previous(before[varying])
  rbind(find_orders(before, now[varying], owners[later]), find_orders(now[varying], before, owners[later]))
}

varying_columns <- function(now, before) {
  names(now)[!as.logical(Map(function(a, b) all(vctrs::vec_equal(a, b, TRUE)), now, before))]
}

as_previous <- function(columns) {
  stats::setNames(columns, paste0(previous_prefix, names(columns), recycle0 = TRUE))
}

# For each column that goes closely with an earlier one, as an end does with its start, a call that gives
# that one on its scale.
find_offsets <- function(columns, orders) {
  columns <- Filter(is_plain_quantity, columns)
  offsets <- list()
  for (name in names(columns)[-1]) {
    own <- bare_numbers(columns[[name]])
    earlier <- names(columns)[seq_len(match(name, names(columns)) - 1)]
    calls <- unlist(lapply(earlier, function(other) offset_calls(columns[[name]], columns[[other]], other)))
    shortfall <- function(call) {
      gaps <- own - evaluate_relation(call, columns)
      pair <- c(name, all.vars(call))
      ordered <- quantity_type(columns[[name]]) == "a date" ||
        any(orders$low %in% pair & orders$high %in% pair)
      left <- stats::var(gaps, na.rm = TRUE) / stats::var(own, na.rm = TRUE)
      if (any(is.na(gaps) != is.na(own)) || !isTRUE(left < offset_variance[[2 - ordered]])) NA_real_ else left
    }
    best <- which.min(vapply(calls, shortfall, 0))
    if (length(best) > 0) offsets[[name]] <- calls[[best]]
  }
  offsets
}

offset_calls <- function(column, other, name) {
  if (quantity_type(column) != quantity_type(other)) return(NULL)
  if (inherits(column, "POSIXct") && inherits(other, "Date")) {
    return(list(bquote(.(day_seconds) * as.double(.(rlang::sym(name))))))
  }
  plain <- call("as.double", on_shared_scale(name, other, column))
  c(plain, if (!is.object(column)) call("-", plain))
}

# A difference could take a number beyond what enough people reach.
range_condition <- function(column, name, owners, least) {
  known <- !is.na(column)
  ranges <- number_ranges(bare_numbers(column)[known], owners[known], least)
  own <- call("as.double", rlang::sym(name))
  bquote(.(own) >= .(min(ranges$from)) & .(own) <= .(max(ranges$to)))
}

# For a date that never falls on some weekdays: its `call`, those that it falls on (`days`, from Monday), and
# the `people` and `expected` as in find_orders().
weekday_condition <- function(column, name, owners) {
  if (quantity_type(column) != "a date") return(NULL)
  known <- is.finite(column)
  weekday <- call("format", rlang::sym(name), "%u")
  days <- sort(unique(format(column[known], "%u")))
  people <- vctrs::vec_unique_count(owners[known])
  dates <- vctrs::vec_unique_count(in_seconds(column[known]) %/% day_seconds)
  expected <- min(people, dates) * (1 - length(days) / 7)
  if (expected < 2 * expected_breaks) return(NULL)
  list(
    call = bquote(is.na(.(rlang::sym(name))) | .(weekday) %in% .(days)), days = days, people = people,
    expected = expected
  )
}

# The columns as they are drawn: some are their differences from others.
as_differences <- function(columns, relations) {
  difference <- function(column, call) round(bare_numbers(column) - evaluate_relation(call, columns), 9)
  replace(
    columns, names(relations$offsets), Map(difference, columns[names(relations$offsets)], relations$offsets)
  )
}

# The reverse, with the derived columns computed too. Some columns may be absent, if none of the others needs
# them.
from_differences <- function(columns, population) {
  relations <- population[["relations"]]
  for (name in intersect(names(relations$offsets), names(columns))) {
    numbers <- columns[[name]] + evaluate_relation(relations$offsets[[name]], columns)
    columns[[name]] <- as_type(round(numbers, 9), relations$types[[name]])
  }
  for (name in intersect(names(relations$derived), names(columns))) {
    computed <- evaluate_relation(relations$derived[[name]], columns)
    columns[[name]] <- with_derived(columns[[name]], computed, population$schemes[[name]])
  }
  for (name in intersect(names(population[["anchored"]]), names(columns))) {
    type <- population$anchored[[name]]
    seconds <- in_seconds(columns[[population$anchor]]) + columns[[name]]
    columns[[name]] <- as_type(if (inherits(type, "Date")) seconds %/% day_seconds else seconds, type)
  }
  columns
}

# Without `relations`, the types of the dates that go closely with the first column. They are drawn as the
# seconds after it.
anchored_dates <- function(columns) {
  dates <- Filter(function(column) quantity_type(column) == "a date", columns)
  goes_with <- function(date) {
    gaps <- in_seconds(date) - in_seconds(dates[[1]])
    isTRUE(stats::var(gaps, na.rm = TRUE) < stats::var(in_seconds(date), na.rm = TRUE) / 2)
  }
  if (length(dates) < 2 || anyNA(dates[[1]])) return(NULL)
  lapply(Filter(goes_with, dates[-1]), function(date) unname(date)[0])
}

is_relations <- function(relations, names) {
  if (is.null(relations)) return(TRUE)
  if (!is.list(relations) || !all(vapply(relations, is.list, NA))) return(FALSE)
  calls <- c(relations$derived, relations$offsets, relations$conditions)
  known <- c(names, paste0(previous_prefix, names), relation_functions)
  all(vapply(calls, function(call) is.language(call) && all(all.names(call) %in% known), NA)) &&
    all(c(names(relations$derived), names(relations$offsets)) %in% names) &&
    all(vapply(names(relations$offsets), function(name) is.numeric(unclass(relations$types[[name]])), NA))
}
