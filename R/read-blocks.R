# Finding the tables among a file's cells. A table's attribute `passed` counts the lines that were passed over.

# The rows from which a header is judged.
sample_rows <- 200

find_tables <- function(cells, header, file) {
  cells <- vctrs::new_data_frame(stats::setNames(cells, seq_along(cells)))
  if (nrow(cells) == 0) fail("{.file {file}} is empty.", "data")
  written <- written_table(cells)
  if (!is.null(written)) return(list(check_has_rows(written, file)))
  filled <- length(cells) - Reduce(function(sum, column) sum + is.na(column), Filter(anyNA, cells), integer(nrow(cells)))
  rows <- which(filled > 0)
  if (length(rows) == 0) fail("{.file {file}} is empty.", "data")
  starts <- if (!isFALSE(header) && max(filled) > 1) table_starts(cells, filled)
  parts <- if (length(starts) == 0) list(rows) else vctrs::vec_split(rows, findInterval(rows, starts))$val
  has_rows <- vapply(parts, function(part) sum(filled[utils::head(part, sample_rows)] > 1) > 1, NA)
  parts <- if (any(has_rows)) parts[has_rows] else utils::tail(parts, 1)
  tables <- lapply(parts, function(part) cut_table(cells, part, filled, header, length(parts) > 1))
  if (length(tables) > 1) return(tables)
  beside <- length(rows) - length(parts[[1]])
  if (beside > 0) attr(tables[[1]], "passed")[["above"]] <- attr(tables[[1]], "passed")[["above"]] + beside
  lapply(tables, check_has_rows, file)
}

check_has_rows <- function(data, file) {
  if (nrow(data) == 0) fail("{.file {file}} has a header but no rows.", "data")
  data
}

cell_matrix <- function(cells, rows) {
  matrix(unlist(lapply(cells, `[`, rows), use.names = FALSE), length(rows), length(cells))
}

# The rows at which further tables begin. A header comes after a blank line or a title, or has the usual
# names. Blank lines inside a table do not end it.
table_starts <- function(cells, filled) {
  full <- which(filled > 1)
  early <- utils::head(full, if (length(cells) > 50) 20 else sample_rows)
  named <- rowSums(matrix(has_usual_name(cell_matrix(cells, early)), length(early))) >= 2
  after_break <- which(filled <= 1) + 1L
  candidates <- sort(union(c(full[1], after_break[which(filled[after_break] > 1)]), early[named]))
  if (length(candidates) > sample_rows) {
    # A blank line after each person or row leaves many, but only those that have no known cell can be headers.
    known <- function(column) column[candidates] %in% column[setdiff(full, candidates)] | is.na(column[candidates])
    candidates <- utils::head(candidates[!known(cells[[2]]) | candidates == full[1]], sample_rows)
  }
  starts <- full[1]
  for (row in setdiff(candidates, full[1])) {
    before <- full[full >= max(starts) & full < row]
    before <- cell_matrix(cells, unique(c(utils::head(before, 20), utils::tail(before, 20))))
    after <- cell_matrix(cells, utils::head(full[full > row], 20))
    if (begins_table(cell_matrix(cells, row)[1, ], before, after)) starts <- c(starts, row)
  }
  starts[-1]
}

begins_table <- function(names, before, after) {
  given <- !is.na(names)
  repeated <- any(apply(before, 1, identical, names))
  if (repeated || any(cell_kind(names[given]) != "text") || is_total(names[1])) return(FALSE)
  if (anyDuplicated(names[given]) || is_units_row(names, after)) return(FALSE)
  below <- if (nrow(after) > 0) cell_kind(after[nrow(after) %/% 2 + 1, given])
  over_values <- sum(below != "text" & !is_missing_mark(names[given]), na.rm = TRUE)
  # Tables of one export share some names, so only weaker evidence needs names that are new.
  if (over_values > 2) return(TRUE)
  if (mean(names[given] %in% c(before[-1, ], after)) > 0.3) return(FALSE)
  over_values > 0 || any(has_usual_name(names)) || sum(given) > max(rowSums(!is.na(before)))
}

cut_table <- function(cells, rows, filled, header, one_of_several) {
  kept <- drop_footer(rows, cells[[1]], filled, one_of_several)
  top <- cell_matrix(cells, utils::head(kept, sample_rows))
  single <- filled[kept[length(kept)]] == 1 && all(filled[kept] == 1)
  first <- if (single) first_line(top, diff(kept)) else first_table_row(top, filled[utils::head(kept, sample_rows)])
  names <- top[first, ]
  below <- top[-seq_len(first), , drop = FALSE]
  if (single) {
    column <- cells[[which.max(!is.na(names))]][kept[-seq_len(first)]]
    header <- header %||% heads_column(names[!is.na(names)][1], column)
  }
  header <- header %||% (one_of_several || looks_like_header(names, below))
  units <- if (header && nrow(below) > 1 && is_units_row(below[1, ], below[-1, , drop = FALSE])) below[1, ]
  above <- first - 1 + header + !is.null(units)
  body <- if (above > 0) kept[-seq_len(above)] else kept
  if (header) body <- drop_repeats(cells, drop_repeats(cells, body, names), units)
  data <- vctrs::vec_slice(cells, body)
  used <- vapply(data, function(column) !is.na(column[1]) || !all(is.na(column)), NA)
  if (header) {
    data <- apply_header(data, names, used, units, strict = !one_of_several)
  } else {
    data <- data[seq(which.max(used), max(which(used)))]
    names(data) <- paste0("V", seq_along(data))
  }
  if (single) data[[1]][data[[1]] %in% missing_cell] <- NA
  blank <- if (single && length(body) > 1) sum(diff(body) - 1) else 0
  `attr<-`(data, "passed", c(above = first - 1, below = length(rows) - length(kept), blank = blank, units = !is.null(units)))
}

tell_passed_over <- function(data) {
  passed <- attr(data, "passed")
  what <- c(
    above = "of titles or notes around the table", below = "of totals or notes at the end",
    units = "of units",
    blank = "without a state. Write {.val NA} there if they are missing steps"
  )
  for (kind in names(which(passed > 0))) {
    tell(paste0("Passed over {count_of(passed[[kind]], 'line')} ", what[[kind]], "."))
  }
  data
}

# Files that were joined end to end repeat their header.
drop_repeats <- function(cells, rows, names) {
  given <- which(!is.na(names))
  if (length(given) == 0 || length(rows) == 0) return(rows)
  again <- which(cells[[given[1]]] == names[given[1]])
  again <- again[again >= rows[1]]
  for (i in given) if (length(again) > 0) again <- again[which(cells[[i]][again] == names[i])]
  # In one column, a name that comes often is more likely a state.
  if (length(again) > 0 && length(given) > 1 || length(again) %in% 1:3) setdiff(rows, again) else rows
}

# A last row of totals, and notes below the table, are not data. Nor is the title of the next table.
drop_footer <- function(rows, first_cells, filled, before_another) {
  last <- utils::tail(rows, 11)[-1]
  text <- tolower(first_cells[last])
  wide <- stats::median(filled[utils::head(rows, sample_rows)]) > 2
  apart <- cumsum(diff(utils::tail(rows, length(last) + 1)) > 1) > 0
  remark <- grepl("^(#|```|(notes?|source):)", text) |
    wide & filled[last] == 1 & (apart & before_another | grepl("\\S \\S+ \\S", text)) |
    wide & apart & filled[last] <= 2 & grepl(":$|[a-z] [a-z]", text)
  remark <- remark & (filled[last] == 1 | wide & filled[last] == 2)
  utils::head(rows, length(rows) - sum(cumprod(rev(remark | is_total(text)))))
}

is_total <- function(cells) grepl("^(grand )?(totals?|sum):?$", tolower(cells))
