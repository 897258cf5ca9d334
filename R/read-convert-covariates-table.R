# Joining a table of covariates that the user gave.

# A table of covariates is joined by the columns of the id if it has them. Otherwise it has a row for each id,
# in the order in which they appear.
join_covariates <- function(table, placed) {
  table <- check_data_frame(table, "covariates")
  owners <- placed$owners
  keys <- table_keys(table, owners$keys)
  owner <- owners$row[placed$first]
  if (length(keys) > 0) {
    rows <- match_keys(owners$keys[names(keys)], table[keys])
    return(vctrs::vec_slice(table[setdiff(names(table), keys)], rows[owner]))
  }
  if (nrow(table) == length(owners$first) && is.unsorted(owner)) {
    fail(c(
      "The rows are out of order, so it is not clear whose each row of {.arg covariates} is.",
      i = "Give it the column of the ids, and it is joined by that."
    ), "data")
  }
  caution_possible_key(table, owners$id)
  if (nrow(table) == length(owners$first)) return(vctrs::vec_slice(table, owner))
  if (nrow(table) == length(owner)) return(table)
  fail(c(
    "{.arg covariates} must have one row for each id ({big(length(owners$first))}), not {big(nrow(table))}.",
    i = "Or give it the column of the ids, and it is joined by that."
  ))
}

# The columns of a `table` that stand for the `ids`, which are a list of columns, under the names of those. A
# table of people lacks the day of a sequence's id.
table_keys <- function(table, ids) {
  keys <- stats::setNames(match_names(as.character(names(ids)), names(table)), names(ids))
  if (length(keys) == 1 && is.na(keys)) keys[] <- find_column("id", names(table)) %||% NA
  for (i in which(is.na(keys))) {
    keys[i] <- column_of_ids(table[!names(table) %in% keys], ids[[i]], length(ids) == 1) %||% NA
  }
  found <- keys[!is.na(keys)]
  if (!anyNA(keys) || length(found) > 0 && !vctrs::vec_duplicate_any(table[found])) found
}

# A column that is named as ids are, and that has all of these, perhaps each `once`.
column_of_ids <- function(table, ids, once = TRUE) {
  has_ids <- function(column) {
    values <- table[[column]]
    is_plain_column(values) && !(once && anyDuplicated(values)) && all(as_labels(ids) %in% as_labels(values))
  }
  Find(has_ids, columns_for("id", names(table)))
}

# A column of any other name that has the ids in another order may be the key, or may name each one's partner.
caution_possible_key <- function(table, ids) {
  labels <- as_labels(ids)
  if (length(ids) < 2 || setequal(labels, seq_along(ids))) return(invisible())
  has_ids <- function(values) {
    is_plain_column(values) && as_labels(values[1]) %in% labels && setequal(as_labels(values), labels)
  }
  found <- Filter(has_ids, table)
  if (length(found) == 0 || any(vapply(lapply(found, as_labels), identical, NA, labels))) return(invisible())
  caution(c(
    "The rows of {.arg covariates} are taken in order.",
    x = "Its column {.field {names(found)[1]}} has the sequences' ids, but in another order.",
    i = "To join by that column, call it {.field id}."
  ))
}

# For sequences that have these `ids`, which are `own` unless they only number the sequences, and may come
# from a `column`. A table with other ids is taken as it stands, as a table of people may be in the order of
# their days.
match_covariates <- function(table, ids, own, column = NULL) {
  if (!is.data.frame(table)) return(table)
  key <- find_column(c(column, "id"), names(table)) %||% if (own) column_of_ids(table, ids)
  if (is.null(key)) caution_possible_key(table, ids)
  if (is.null(key) || !is_plain_column(table[[key]])) return(table)
  labels <- as_labels(as_key(table[[key]], ids))
  numbered <- identical(ids, seq_along(ids)) & !setequal(labels, ids)
  counts_rows <- identical(labels, as.character(seq_along(ids))) & !all(as_labels(ids) %in% labels)
  foreign <- any(!own, numbered, counts_rows, !any(as_labels(ids) %in% labels), duplicated(labels))
  if (nrow(table) != length(ids) || !foreign) {
    return(vctrs::vec_slice(check_data_frame(table), match_keys(list(ids), table[key])))
  }
  if (!numbered) caution_taken_in_order(key, labels, as_labels(ids), own)
  table
}

caution_taken_in_order <- function(key, labels, ids, own) {
  if (identical(labels, ids)) return(invisible())
  caution(c(
    if (own) "{.arg covariates} cannot be joined by {.field {key}}, so its rows are taken in order.",
    if (!own) "The sequences are only numbered, so the rows of {.arg covariates} are taken in order.",
    x = "Its {.field {key}} has {.val {some(labels, 3)}}, and the sequences have {.val {some(ids, 3)}}.",
    i = if (own) "Give it the sequences' ids." else "To join by {.field {key}}, give {.arg id} too.",
    i = "If its rows are in their order, drop or rename that column."
  ))
}

# The column of a `table` of covariates that `weights` names, unless it is among the `own` columns.
table_weights <- function(weights, table, own = NULL) {
  if (!rlang::is_string(weights) || !is.data.frame(table)) return(NULL)
  if (!is.na(match_names(weights, as.character(names(own))))) return(NULL)
  if (!is.na(match_names(weights, names(table)))) weights
}

# `x`, whose covariates came from a `table`, with the `column` of them as its weights.
with_table_weights <- function(x, column, table) {
  if (!is.null(column)) {
    column <- check_column(column, x$covariates)
    return(with_covariates(annotate(x, weights = column), x$covariates[names(x$covariates) != column]))
  }
  unused <- if (is.data.frame(table) && is.null(x$weights)) intersect(c("weight", "weights"), names(table))
  if (length(unused) > 0) {
    tell("{.field {unused[1]}} is a covariate. {.code weights = \"{unused[1]}\"} makes it the weights.")
  }
  x
}

match_keys <- function(keys, table) {
  wanted <- joined_ids(Map(as_key, keys, table))
  have <- joined_ids(Map(as_key, table, keys))
  twice <- intersect(have[duplicated(have)], wanted)
  if (length(twice) > 0) fail("{.arg covariates} has more than one row for id {.val {twice[1]}}.", "data")
  rows <- match(wanted, have)
  if (anyNA(rows)) fail("{.arg covariates} has no row for id {.val {some(wanted[is.na(rows)])}}.", "data")
  rows
}
