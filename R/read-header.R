# Telling a table's header from its titles, its units and its data. `top` and `below` are matrices of cells.

# Titles and notes above a table have fewer cells than it has, and none of its values.
first_table_row <- function(top, filled) {
  width <- max(utils::head(filled, nrow(top)))
  is_title <- function(row) {
    cells <- stats::na.omit(top[row, ])
    comment <- grepl("^#\\s+\\S.*:|^sep=", cells[1]) && row < nrow(top)
    over_row_names <- is.na(top[row, 1]) && filled[row] == width - 1
    comment || !over_row_names && filled[row] < min(width, max(2, 0.6 * width)) && !all(cells %in% top[-seq_len(row), ]) &&
      !any(has_role(cells, "state", 1))
  }
  Position(Negate(is_title), seq_len(nrow(top)), nomatch = nrow(top))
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
  if (has_usual_name(first) || grepl("^(x|v1|t1)$|sequence|hypno|path", tolower(first))) return(TRUE)
  if (first %in% rest || length(rest) == 0 || !is.null(guess_split(c(first, rest))) && grepl("\\W", first)) {
    return(FALSE)
  }
  if (nchar(first) <= max(2, nchar(rest)) && is.null(guess_split(rest))) return(FALSE)
  if (all(cell_kind(rest) == "number") || !is.null(guess_split(rest))) return(TRUE)
  fail_readings(
    "The first line, {.val {first}}, could be a name or a state.",
    list(list(header = TRUE), list(header = FALSE))
  )
}

looks_like_header <- function(names, below) {
  if (any(has_role(stats::na.omit(names)[1], "id", 1))) return(TRUE)
  below <- below[!apply(below, 1, identical, names), , drop = FALSE]
  given <- !is.na(names)
  kinds <- cell_kind(names[given])
  alike <- nrow(below) > 0 & kinds == cell_kind(below[min(2, nrow(below)), given])
  if (any(alike & kinds %in% c("clock", "calendar"), na.rm = TRUE)) return(FALSE)
  names <- names[given]
  numbers <- suppressWarnings(as.numeric(names))
  if (length(names) > 2 && all(diff(numbers) %in% 1)) {
    if (all(given) && all(names %in% below)) {
      fail_readings(
        "The first row, {names[1]} to {names[length(names)]}, could number the steps or be a sequence.",
        list(list(header = TRUE), list(header = FALSE))
      )
    }
    return(TRUE)
  }
  # Numbers that name steps rise, and there are several.
  rising <- sum(!is.na(numbers)) > 2 && !is.unsorted(numbers, na.rm = TRUE, strictly = TRUE)
  if (nrow(below) > 0 && all(alike, na.rm = TRUE) && any(kinds == "number") && !rising) return(FALSE)
  mean(names %in% below) <= 0.5 && mean(duplicated(names)) < 0.3
}

# Units are in brackets, or are words such as "s" and "hh:mm" above numbers and times.
is_units_row <- function(cells, below) {
  given <- which(!is.na(cells))
  text <- cells[given]
  if (any(cell_kind(text) != "text") || any(text %in% below)) return(FALSE)
  bracketed <- grepl("^(\\[.*\\]|\\([^,]*\\))$", text)
  unit <- !is.na(unit_word(text)) | grepl("^[hmsdy]{1,4}([-:/. ][hmsdy]{1,4})+$|^(kg|g|k?m|cm|%|-|eur|usd)$", tolower(text))
  over_values <- nrow(below) > 0 & cell_kind(below[min(1, nrow(below)), given]) != "text"
  all(bracketed) || isTRUE(any(unit & over_values & text != "-")) && mean(unit | bracketed) >= 0.5 ||
    length(given) < length(cells) && is.na(cells[1]) && isTRUE(all(over_values))
}

# `used` says which columns have a value. Without `strict`, values that have no name are left out.
apply_header <- function(data, names, used, units, strict) {
  last <- max(which(used | !is.na(names)))
  # write.table() gives the row names no place in the header.
  if (is.na(names[last]) && !anyNA(names[seq_len(last - 1)])) {
    numbered <- !anyNA(name_families(names[seq_len(last - 1)]))
    if (!anyDuplicated(data[[1]]) && (numbered || !anyNA(data[[last]]))) names <- c(NA, utils::head(names, -1))
  }
  stray <- which(is.na(names) & used & cumsum(used) > 1)
  if (strict && length(stray) > 0) {
    fail(c(
      "Row {which(!is.na(data[[stray[1]]]))[1]} has a value in column {stray[1]}, which has no name.",
      i = "A value with the separator in it must be in quotes. Or add the name to the header."
    ), "data")
  }
  kept <- setdiff(which(used | !is.na(names)), stray)
  names <- replace(names, is.na(names), "")[kept]
  `attr<-`(stats::setNames(data[kept], names), "units", if (!is.null(units)) stats::setNames(units[kept], names))
}
