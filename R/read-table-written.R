# Finding the table in a file that the package wrote.

# The table under a header that has the column of the description, or NULL if there is none.
written_table <- function(cells) {
  top <- cell_matrix(cells, seq_len(min(20, nrow(cells))))
  row <- row(top)[which(tolower(trimws(top)) == about_column)][1]
  if (is.na(row)) return(NULL)
  names <- top[row, ]
  names[names %in% ""] <- NA
  empty <- seq_len(nrow(cells))
  for (column in cells) if (length(empty) > 0) empty <- empty[is_blank(column[empty])]
  rows <- drop_repeats(cells, which(tabulate(c(seq_len(row), empty), nrow(cells)) == 0L), names)
  # A last row of totals or notes has no state, not even a missing one.
  last <- utils::tail(rows[-1], 1)
  state <- cells[[c(which(tolower(names) %in% c("state", "t1")), 1)[1]]][last]
  remark <- any(is_total(cells[[1]][last]) & state %in% "" |
    grepl("^```", cells[[1]][last]) & is_blank(state))
  if (remark) tell("Passed over 1 line of totals or notes at the end.")
  if (remark) rows <- utils::head(rows, -1)
  data <- vctrs::vec_slice(cells, rows)
  used <- !is.na(names) |
    vapply(seq_along(data), function(i) is.na(names[i]) && !all(is_blank(data[[i]])), NA)
  # write.table() gives the row names no place in the header.
  described <- which(vapply(data, function(column) grepl("^[{]\"version\"", column[1]), NA))
  if (identical(unname(described) - 1L, which(tolower(trimws(names)) == about_column))) {
    names <- c(NA, utils::head(names, -1))
    used <- !is.na(names)
  }
  names[tolower(trimws(names)) %in% about_column] <- about_column
  stray <- which(used & is.na(names) & seq_along(names) > 1)
  if (length(stray) > 0) fail("Column {stray[1]} has values but no name. Add it to the header.", "data")
  `attr<-`(stats::setNames(data[!is.na(names)], names[!is.na(names)]), "rows", if (attr(cells, "sheet")) rows)
}
