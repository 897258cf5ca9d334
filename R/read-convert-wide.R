# Converting a table that has a row for each sequence.

convert_wide <- function(data, layout) {
  if (layout$format == "strings") {
    set <- convert_strings(data[[layout$steps]], layout, first_or_null(data[layout$duration]))
  } else {
    steps <- tidy_states(share_value_labels(data[layout$steps]), layout$cells, layout$states)
    set <- encode_table(steps, c(nrow(data), length(steps)), layout$states, layout$trailing %||% "end")
  }
  parts <- wide_parts(data, layout)
  set <- annotate(set, parts$id, parts$weights, parts$covariates, layout$step)
  set <- set_fields(set, day_start = layout$day_start)
  monthly <- layout$format == "wide" && !is.null(header_months(utils::head(layout$steps, 24)))
  if (monthly) set_fields(set, step_names = layout$steps) else set
}

# The values of the `id`, the `weights` and the `covariates`.
wide_parts <- function(data, layout) {
  values <- function(choice, convert) {
    if (rlang::is_string(choice)) convert(data[[choice]], choice, layout$cells) else choice
  }
  id <- values(layout$id, as_ids) %||% if (.row_names_info(data) > 0) row.names(data)
  if (is.character(id) && length(id) > 1 && identical(id, layout$id) && all(id %in% names(data))) {
    id <- joined_ids(lapply(id, values, as_ids))
  }
  if (is.character(layout$covariates)) {
    covariates <- typed_covariates(data[layout$covariates], layout$cells)
  } else {
    covariates <- if (!is.null(layout$covariates)) wide_covariates(data, layout, id)
  }
  list(id = id, weights = values(layout$weights, as_weights), covariates = covariates)
}

# A table of covariates is joined by the columns of the id. Without an id, a column such as "Subject" that
# both tables have will do.
wide_covariates <- function(data, layout, id) {
  table <- check_data_frame(layout$covariates, "covariates")
  columns <- if (is.character(layout$id) && all(layout$id %in% names(data))) layout$id
  if (is.null(layout$id) && is.null(find_column("id", names(table)))) {
    shared <- intersect(columns_for("id", names(table)), setdiff(names(data), layout$steps))
    columns <- Find(function(name) !anyDuplicated(table[[name]]), shared)
  }
  ids <- Map(as_ids, data[columns], columns, list(layout$cells))
  by_columns <- length(columns) > 0 && (!rlang::is_string(layout$id) || is_labelled(ids[[1]]))
  keys <- if (by_columns) table_keys(table, ids)
  if (length(keys) > 0) return(vctrs::vec_slice(table, match_keys(ids[names(keys)], table[keys])))
  checked <- check_ids(id %||% seq_len(nrow(data)), nrow(data))
  match_covariates(table, checked, !is.null(id), if (length(columns) == 1) columns)
}

with_distinct_names <- function(data) {
  stats::setNames(data, vctrs::vec_as_names(names(data), repair = "unique", quiet = TRUE))
}

# `columns` are the cells of a table of this `size`, column after column.
encode_table <- function(columns, size, states, trailing, markers = TRUE) {
  check_steps(size[2])
  found <- if (markers) table_markers(columns, size, states)
  coded <- encode_states(columns, if (!is.null(states)) c(states, found))
  coded$codes <- t(matrix(coded$codes, size[1], size[2]))
  if (length(found) == 0) {
    return(encode_steps(coded, rep(size[2], size[1]), trailing, guessed = is.null(states)))
  }
  tell_markers()
  void <- coded$codes == match("%", coded$states, nomatch = -1L)
  blank <- coded$codes == 0L & check_choice(trailing, c("end", "missing")) == "end"
  counts <- apply(!void & !blank, 2, function(real) max(0L, which(real)))
  kept <- setdiff(coded$states, found)
  codes <- c(0L, match(coded$states, kept, nomatch = 0L))[coded$codes[row(void) <= counts[col(void)]] + 1L]
  encode_steps(list(codes = codes, states = kept), counts, "missing", guessed = is.null(states))
}

# Those of TraMineR's markers that a table has, unless "%" is followed by a state and so is one itself.
table_markers <- function(columns, size, states) {
  has <- function(column) if (is.character(column) || is.factor(column)) c("*", "%") %in% unique(column)
  found <- setdiff(c("*", "%")[Reduce(`|`, Filter(length, lapply(columns, has)), FALSE)], states)
  if (length(found) > 0) found <- true_markers(found, unlist(lapply(columns, \(own) as_labels(unique(own)))))
  if (!"%" %in% found) return(found)
  cells <- matrix(unlist(lapply(columns, as.character), use.names = FALSE), size[1], size[2])
  followed <- cells[, -size[2]] == "%" & !cells[, -1] %in% c("%", "", NA)
  if (!any(followed, na.rm = TRUE)) found
}
