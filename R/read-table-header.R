# Telling a table's header from its titles, its units and its data. `top` and `below` are matrices of cells.

# What stands above the data of the table in `rows`: so many `lines`, which are `titles`, then perhaps the
# `names` and the `units`.
table_head <- function(cells, rows, filled, single, header) {
  top <- cell_matrix(cells, utils::head(rows, top_rows))
  if (!isFALSE(header) && is_pivot_head(top)) {
    return(list(titles = 0, lines = 3, names = c(top[3, 1], top[2, -1])))
  }
  first <- if (single) first_line(top, diff(rows)) else first_table_row(top, filled[rows[seq_len(nrow(top))]])
  names <- top[first, ]
  below <- top[-seq_len(first), , drop = FALSE]
  column <- which.max(!is.na(names))
  header <- header %||%
    if (single) {
      heads_column(names[column], cells[[column]][rows[-seq_len(first)]])
    } else {
      looks_like_header(names, below)
    }
  if (!header) return(list(titles = first - 1, lines = first - 1))
  is_second <- function(test) nrow(below) > 1 && test(below[1, ], below[-1, , drop = FALSE])
  units <- if (is_second(is_units_row) || is_second(is_labels_row)) below[1, ]
  # Qualtrics has a further row, of its own names for the columns.
  internal <- !is.null(units) && isTRUE(startsWith(below[2, 1], "{\"ImportId\""))
  list(titles = first - 1, lines = first + sum(!is.null(units), internal), names = names, units = units)
}

# pandas heads a pivot with three rows: the name of the values above each step, the steps, and the id's name.
is_pivot_head <- function(top) {
  if (nrow(top) < 4 || ncol(top) < 3) return(FALSE)
  all(is.na(c(top[1, 1], top[3, -1])), !is.na(c(top[1, 2], top[2, ], top[3, 1])), top[1, -1] %in% top[1, 2])
}

# Titles and notes above a table have fewer cells than it has, and none of its values.
first_table_row <- function(top, filled) {
  width <- max(utils::head(filled, nrow(top)))
  is_title <- function(row) {
    cells <- stats::na.omit(top[row, ])
    comment <- grepl("^#\\s+\\S.*:|^sep=", cells[1]) && row < nrow(top)
    over_row_names <- is.na(top[row, 1]) && filled[row] == width - 1
    short <- !over_row_names && filled[row] < min(width, max(2, 0.6 * width))
    comment || groups_columns(top, row) ||
      short && !any(all(cells %in% top[-seq_len(row), ]), has_role(cells, "state", "own"))
  }
  Position(Negate(is_title), seq_len(nrow(top)), nomatch = nrow(top))
}

# A row above the header may name groups of its columns, and then has a blank for each further one.
groups_columns <- function(top, row) {
  if (row + 2 > nrow(top) || sum(is.na(top[row, ])) <= sum(is.na(top[row + 1, ]))) return(FALSE)
  names <- stats::na.omit(top[row + 1, ])
  groups <- stats::na.omit(top[row, ])
  any(has_role(names, "id")) && all(cell_kind(names) == "text") &&
    !any(has_usual_name(groups), !is.na(name_families(groups)), names %in% top[-seq_len(row + 1), ])
}

# Above one column, a title is a comment, or is set apart by a blank line and does not come again.
first_line <- function(top, gaps) {
  lines <- apply(top, 1, function(row) row[!is.na(row)][1])
  lone <- !lines %in% lines[duplicated(lines)]
  top <- seq_len(min(5, length(gaps)))
  apart <- which(gaps[top] > 1 & cumprod(lone)[top] == 1 & grepl("\\S \\S", lines[1]))
  min(max(0, apart, sum(cumprod(grepl("^(#|```|sep=)", lines)))) + 1, length(lines))
}

# Whether the first line of one column is its name. A state would come again, or look like the others.
heads_column <- function(first, rest) {
  rest <- setdiff(rest, missing_cell)
  if (any(has_usual_name(first), grepl("^(x|v1|t1)$|sequence|hypno|path", tolower(first)))) return(TRUE)
  if (any(first %in% rest, length(rest) == 0)) return(FALSE)
  split <- guess_split(c(first, rest)) %||% guess_split(rest)
  if (!is.null(split)) return(!grepl(split, first, fixed = TRUE) & !any(grepl(first, rest, fixed = TRUE)))
  if (nchar(first) <= max(2, nchar(rest))) return(FALSE)
  if (all(cell_kind(rest) == "number")) return(cell_kind(first) != "number")
  fail_header("The first line, {.val {first}}, could be a name or a state.")
}

fail_header <- function(message, .envir = parent.frame()) {
  fail_readings(message, readings_of("header", c(TRUE, FALSE)), .envir = .envir)
}

looks_like_header <- function(names, below) {
  if (any(has_role(stats::na.omit(names)[1], "id", "own"), is_pandas_header(names))) return(TRUE)
  below <- below[!apply(below, 1, identical, names), , drop = FALSE]
  given <- !is.na(names)
  kinds <- cell_kind(names[given])
  alike <- kinds == if (nrow(below) > 0) cell_kind(below[min(2, nrow(below)), given]) else "none"
  # A number from which its column goes on rising is a log's first time.
  logged <- all(length(names) < 4, nrow(below) > 4, is_rising(c(names[1], utils::head(below[, 1], 20))))
  if (any(logged, alike & kinds %in% c("clock", "calendar"), na.rm = TRUE)) return(FALSE)
  names <- names[given]
  numbers <- suppressWarnings(as.numeric(names))
  counted <- all(length(names) > 2, diff(numbers) %in% 1)
  if (all(counted, given, names %in% below)) {
    fail_header("The first row, from {names[1]} up, could number the steps or be a sequence.")
  }
  # Numbers that name steps rise, and there are several.
  rising <- all(sum(!is.na(numbers)) > 2, !is.unsorted(numbers, na.rm = TRUE, strictly = TRUE))
  like_data <- all(alike, any(kinds == "number"), !rising, na.rm = TRUE)
  counted | all(!like_data, mean(names %in% below) <= 0.5, mean(duplicated(names)) < 0.3)
}

# pandas numbers columns that have no names from 0, after a blank for its index.
is_pandas_header <- function(names) identical(names, c(NA, as.character(seq_along(names)[-1] - 2)))

# A survey's export may word each question in a row below the names. Unlike a person's row, it has no cell
# that comes again, and has sentences, or text above columns of numbers.
is_labels_row <- function(cells, below) {
  if (any(length(cells) < 3, is.na(cells), cells %in% below)) return(FALSE)
  if (any(cell_kind(cells) != "text", is_missing_mark(cells))) return(FALSE)
  # States last, so a row with equal cells is a person's unless it begins with a word such as "ID".
  if (anyDuplicated(cells) && !has_role(cells[1], "id")) return(FALSE)
  numbers <- apply(below, 2, function(column) isTRUE(mean(cell_kind(column) == "text", na.rm = TRUE) == 0))
  sentences <- grepl("\\S \\S+ \\S", cells) & nchar(cells) > max(0, nchar(below[nrow(below), ]), na.rm = TRUE)
  any(sum(numbers) >= 2, any(numbers) & mean(grepl("\\S \\S", cells)) > 0.5, mean(sentences) > 0.6)
}

# Units are in brackets, or are words such as "s" and "hh:mm" above numbers and times.
is_units_row <- function(cells, below) {
  given <- which(!is.na(cells))
  text <- cells[given]
  if (any(cell_kind(text) != "text") || any(text %in% below)) return(FALSE)
  bracketed <- grepl("^(\\[.*\\]|\\([^,]*\\))$", text)
  others <- "^([hmsdy]{1,4}([-:/. ][hmsdy]{1,4})+|kg|g|k?m|cm|%|-|eur|usd)$"
  unit <- !is.na(unit_word(text)) | grepl(others, tolower(text))
  over_values <- nrow(below) > 0 & cell_kind(below[min(1, nrow(below)), given]) != "text"
  all(bracketed) || isTRUE(any(unit & over_values & text != "-")) && mean(unit | bracketed) >= 0.5 ||
    length(given) < length(cells) && is.na(cells[1]) && isTRUE(all(over_values))
}

# Without `names`, the columns are numbered. Without `strict`, values that have no name are left out.
apply_header <- function(data, names, units, strict) {
  used <- vapply(data, function(column) !is.na(column[1]) || !all(is.na(column)), NA)
  if (is.null(names)) {
    kept <- seq(which.max(used), max(which(used)))
    return(`attr<-`(stats::setNames(data[kept], paste0("V", seq_along(kept))), "places", kept))
  }
  last <- max(which(used | !is.na(names)))
  # write.table() gives the row names no place in the header.
  if (all(is.na(names[last]), !is.na(names[seq_len(last - 1)]))) {
    numbered <- !anyNA(name_families(names[seq_len(last - 1)]))
    if (!anyDuplicated(data[[1]]) && any(numbered, !anyNA(data[[last]]))) {
      names <- c(NA, utils::head(names, -1))
    }
  }
  stray <- which(is.na(names) & used & cumsum(used) > 1)
  if (strict && length(stray) > 0) {
    fail(c(
      "Row {row_name(which(!is.na(data[[stray[1]]]))[1])} has a value in column {stray[1]}, which has
       no name.",
      i = "Add the name to the header, or delete the value. In a text file, a comma in a value needs quotes."
    ), "data")
  }
  kept <- setdiff(which(used | !is.na(names)), stray)
  names <- check_label_size(replace(names, is.na(names), "")[kept], "column's name")
  data <- `attr<-`(stats::setNames(data[kept], names), "places", kept)
  `attr<-`(data, "units", if (!is.null(units)) stats::setNames(units[kept], names))
}
