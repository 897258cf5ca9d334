# Whose each row is, and which rows are its neighbours in time.

# `row`: for each row, the number of its id in order of appearance. `first`: each id's first row.
spell_owners <- function(data, layout) {
  id <- layout$id
  for (column in id) check_no_blanks(data[[column]], column)
  row <- id_groups(data, id)
  first <- vctrs::vec_unique_loc(row)
  keys <- Map(as_ids, lapply(data[id], `[`, first), id, list(layout$cells))
  # As numbers, 1 and 1.0 are one id.
  same <- if (!is.null(id)) as.vector(vctrs::vec_group_id(vctrs::new_data_frame(keys)))
  if (anyDuplicated(same)) {
    row <- same[row]
    first <- first[!duplicated(same)]
    keys <- lapply(keys, `[`, !duplicated(same))
  }
  labels <- if (length(id) == 1) keys[[1]] else joined_ids(keys)
  list(row = row, first = first, keys = keys, id = if (is.null(id)) 1L else distinct_ids(labels))
}

# One label for each row of several `columns`, such as "12_3" for person 3 of household 12.
joined_ids <- function(columns) do.call(paste, c(unname(lapply(columns, as_labels)), sep = "_"))

# For each row, the number of its values of the columns `id`, in order of appearance.
id_groups <- function(data, id) {
  if (is.null(id)) rep(1L, nrow(data)) else as.vector(vctrs::vec_group_id(data[id]))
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

# The time from each row to the next of its sequence, and NA for the last.
gaps_after <- function(time, owner) {
  if (!is.unsorted(owner)) {
    gaps <- c(time[-1L], NA) - time
    gaps[cumsum(tabulate(owner))] <- NA
    if (min(gaps, 0, na.rm = TRUE) == 0) return(gaps)
  }
  time[neighbours(owner, time)$after] - time
}

# Whether `values` at `rows` are those at the `first` row of each one's group.
is_constant_within <- function(values, first, rows = seq_along(first)) all(same_rows(values, first, rows))

same_rows <- function(values, first, rows) {
  vctrs::vec_equal(vctrs::vec_slice(values, rows), vctrs::vec_slice(values, first), TRUE)
}
