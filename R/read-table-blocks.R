# Finding the tables among a file's cells. A table's attribute `passed` counts the lines that were passed
# over.

find_tables <- function(cells, header, file) {
  in_sheet <- isTRUE(attr(cells, "sheet"))
  cells <- vctrs::new_data_frame(stats::setNames(cells, seq_along(cells)))
  if (nrow(cells) == 0) fail("{.file {file}} is empty.", "data")
  attr(cells, "sheet") <- in_sheet
  written <- written_table(cells)
  if (!is.null(written)) return(list(check_has_rows(written, file)))
  count_missing <- function(sum, column) sum + is.na(column)
  filled <- length(cells) - Reduce(count_missing, Filter(anyNA, cells), integer(nrow(cells)))
  if (max(filled) > 1) filled[ruled_rows(cells)] <- 0
  rows <- which(filled > 0)
  if (length(rows) == 0) fail("{.file {file}} is empty.", "data")
  starts <- if (!isFALSE(header) && max(filled) > 1) table_starts(cells, filled)
  parts <- if (length(starts) == 0) list(rows) else vctrs::vec_split(rows, findInterval(rows, starts))$val
  has_rows <- vapply(parts, function(part) sum(filled[utils::head(part, top_rows)] > 1) > 1, NA)
  parts <- if (any(has_rows)) parts[has_rows] else utils::tail(parts, 1)
  tables <- lapply(parts, function(part) cut_table(cells, part, filled, header, length(parts) > 1))
  if (length(tables) > 1) return(tables)
  beside <- length(rows) - length(parts[[1]])
  if (beside > 0) attr(tables[[1]], "passed")[["above"]] <- attr(tables[[1]], "passed")[["above"]] + beside
  lapply(tables, check_has_rows, file)
}

# Lines of dashes around notes, or under the names, count as blank. A state "---" would be in other rows too.
ruled_rows <- function(cells) {
  is_rule <- function(text) grepl("^[#+|]? ?[-=_~]{2,}[-=_~+| ]*$|^[#*]{5,}$", text, perl = TRUE)
  rows <- unique(c(utils::head(seq_len(nrow(cells)), top_rows), nrow(cells)))
  if (!any(is_rule(cells[[1]][rows]))) return(NULL)
  top <- cell_matrix(cells, rows)
  ruled <- rowSums(!is_rule(top) & !is.na(top)) == 0 & is_rule(top[, 1])
  if (!any(stats::na.omit(c(top[ruled, ])) %in% top[!ruled, ])) rows[ruled]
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
  early <- utils::head(full, if (length(cells) > 50) 20 else top_rows)
  named <- rowSums(matrix(has_usual_name(cell_matrix(cells, early)), length(early))) >= 2
  after_break <- which(filled <= 1) + 1L
  candidates <- sort(union(c(full[1], after_break[which(filled[after_break] > 1)]), early[named]))
  if (length(candidates) > top_rows) {
    # A blank line after each person or row leaves many, but only those that have no known cell can be
    # headers.
    known <- function(column) {
      column[candidates] %in% column[setdiff(full, candidates)] | is.na(column[candidates])
    }
    candidates <- utils::head(candidates[!known(cells[[2]]) | candidates == full[1]], top_rows)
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
  if (repeated) return(begins_again(names, before, after))
  if (any(cell_kind(names[given]) != "text", is_total(names[1]), duplicated(names[given]))) {
    return(FALSE)
  }
  if (is_units_row(names, after)) return(FALSE)
  below <- if (nrow(after) > 0) cell_kind(after[nrow(after) %/% 2 + 1, given])
  over_values <- sum(below != "text" & !is_missing_mark(names[given]), na.rm = TRUE)
  # Tables of one export share some names, so only weaker evidence needs names that are new.
  new <- mean(names[given] %in% c(before[-1, ], after)) <= 0.3
  over_values > 2 |
    new & any(over_values > 0, has_usual_name(names), sum(given) > max(rowSums(!is.na(before))))
}

# A header is repeated on each page of one table, and in files that were joined end to end. Without ids or
# times that run on, the rows below it cannot be told from those above, so they are another table.
begins_again <- function(names, before, after) {
  names <- replace(names, is.na(names), "")
  if (any(nrow(after) == 0, nrow(before) < 2, has_role(names, "id"), !has_usual_name(names))) return(FALSE)
  timed <- has_role(names, c("time", "start"))
  identical(before[2, timed], after[1, timed])
}

cut_table <- function(cells, rows, filled, header, one_of_several) {
  kept <- drop_summaries(drop_footer(rows, cells[[1]], filled, one_of_several), cells)
  single <- filled[kept[length(kept)]] == 1 && all(filled[kept] == 1)
  head <- table_head(cells, kept, filled, single, header %||% if (one_of_several) TRUE)
  body <- if (head$lines > 0) kept[-seq_len(head$lines)] else kept
  body <- drop_repeats(cells, drop_repeats(cells, body, head$names), head$units)
  own_rows <- if (attr(cells, "sheet")) body
  local_row_names(own_rows)
  check_one_header(cells, body, head$names)
  data <- apply_header(vctrs::vec_slice(cells, body), head$names, head$units, strict = !one_of_several)
  passed <- c(above = head$titles, below = length(rows) - length(kept), units = !is.null(head$units))
  if (single) {
    data[[1]][data[[1]] %in% missing_cell] <- NA
    passed[["blank"]] <- sum(diff(body) - 1)
  }
  `attr<-`(`attr<-`(data, "passed", passed), "rows", own_rows)
}

tell_passed_over <- function(data) {
  passed <- attr(data, "passed")
  what <- c(
    above = "of titles or notes around the table", below = "of totals or notes at the end",
    units = "of units or labels",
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
  spellings <- function(name) c(name, rep(c(toupper(name), tolower(name)), length(given) > 1))
  again <- which(cells[[given[1]]] %in% spellings(names[given[1]]))
  again <- again[again >= rows[1]]
  for (i in given) if (length(again) > 0) again <- again[cells[[i]][again] %in% spellings(names[i])]
  # In one column, a name that comes often is more likely a state.
  if (length(again) > 0 && length(given) > 1 || length(again) %in% 1:3) setdiff(rows, again) else rows
}

# Files with their columns in different orders may have been joined too.
check_one_header <- function(cells, rows, names) {
  if (length(names) < 3 || !any(has_role(names, "id", "own"))) return(invisible())
  for (row in utils::head(intersect(which(cells[[1]] %in% stats::na.omit(names)), rows), 5)) {
    if (!setequal(cell_matrix(cells, row), names)) next
    fail(c(
      "Row {row_name(match(row, rows))} repeats the header with its columns in another order.",
      i = "Give the joined files one order of columns, or read each and join the sets with {.fn c}."
    ), "data")
  }
}

# A last row of totals, and notes below the table, are not data. Nor is the title of the next table.
drop_footer <- function(rows, first_cells, filled, before_another) {
  last <- utils::tail(rows, 11)[-1]
  text <- tolower(first_cells[last])
  wide <- stats::median(filled[utils::head(rows, top_rows)]) > 2
  apart <- cumsum(diff(utils::tail(rows, length(last) + 1)) > 1) > 0
  remark <- grepl("^(#|```|(notes?|source):)", text) |
    wide & filled[last] == 1 & (apart & before_another | grepl("\\S \\S+ \\S", text)) |
    wide & apart & filled[last] <= 2 & grepl(":$|[a-z] [a-z]", text)
  remark <- remark & (filled[last] == 1 | wide & filled[last] == 2)
  utils::head(rows, length(rows) - sum(cumprod(rev(remark | is_total(text)))))
}

summary_names <- "^(m|mean( ?[(/]sd[)]?)?|average|avg|median|sd|std([. ]*dev)?|sem?|min|max|n|count)[.:]?$"

# Rows of means and the like below a table. "SD" can be a person and "average" a state, so they must also have
# only numbers, and a fraction in a column that otherwise has none.
drop_summaries <- function(rows, cells) {
  last <- utils::tail(rows, 9)[-1]
  labels <- tolower(cells[[1]][last])
  size <- sum(cumprod(rev(grepl(summary_names, labels))))
  if (any(size == 0, length(rows) - size < 2, length(cells) < 3, duplicated(utils::tail(labels, size)))) {
    return(rows)
  }
  kept <- utils::head(rows, -size)
  values <- cell_matrix(cells[-1], utils::tail(rows, size))
  has_fraction <- function(cells) apply(cells, 2, function(column) any(grepl("\\d[.,]\\d*[1-9]", column)))
  new <- has_fraction(values) & !has_fraction(cell_matrix(cells[-1], utils::tail(kept, top_rows)))
  if (any(new) && !any(grepl("[[:alpha:]]", values))) kept else rows
}
