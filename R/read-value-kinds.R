# What a column's values say about it.

# "number", "clock", "calendar" or "text" for each cell, and NA for an empty one.
cell_kind <- function(cells) {
  kind <- rep("text", length(cells))
  open <- which(grepl("[0-9]", cells, perl = TRUE) & nchar(cells, "bytes") <= max_label_bytes)
  tests <- list(
    number = function(text) grepl(number_pattern, text, perl = TRUE),
    clock = function(text) !is.na(parse_clock(text)) | grepl(minutes_pattern, text, perl = TRUE),
    calendar = is_date_text
  )
  for (name in names(tests)) {
    if (length(open) == 0) break
    fits <- tests[[name]](cells[open])
    kind[open[fits]] <- name
    open <- open[!fits & nchar(cells[open]) > 2]
  }
  replace(kind, is.na(cells), NA)
}

# The kind of most of a column's first values.
column_kind <- function(values) {
  if (inherits(values, c("POSIXt", "Date"))) return("calendar")
  if (inherits(values, "difftime")) return("clock")
  if (is.numeric(values)) return("number")
  if (!is.character(values) && !is.factor(values)) return("text")
  text_kind(as.character(utils::head(values, 100)))
}

text_kind <- function(first) {
  first <- first[!is_blank(first)]
  if (length(first) == 0) return("text")
  kinds <- cell_kind(first)
  kind <- kinds[which.max(tabulate(match(kinds, kinds)))]
  if (kind == "text" && are_short_months(first)) "calendar" else kind
}

is_plain_column <- function(values) is.atomic(values) && is.null(dim(values)) || inherits(values, "POSIXlt")

is_blank <- function(values) if (is.character(values)) is.na(values) | !nzchar(values) else is.na(values)

has_blanks <- function(values) anyNA(values) || is.character(values) && !all(nzchar(values))

# The distinct values among the first `n` that are not blank.
first_values <- function(values, n) {
  top <- utils::head(values, n)
  unique(if (any(is_blank(top))) utils::head(values[!is_blank(values)], n) else top)
}

# Stops at the first blank. `hint` is the rest of the message, and may count them as `blank`.
check_no_blanks <- function(values, column, hint = NULL) {
  if (!has_blanks(values)) return(invisible())
  facts <- list(blank = which(is_blank(values)), column = column)
  message <- c("Row {row_name(blank[1])} has no {.field {column}}.", i = hint)
  fail_readings(message, dropping_rows, .envir = list2env(facts))
}

# Calls `parse` once for each distinct value.
parse_distinct <- function(values, parse) {
  distinct <- unique(values)
  vctrs::vec_slice(parse(distinct), match(values, distinct))
}

# The rows from which a header or a column is judged.
top_rows <- 200

# With fewer rows than this, the values that two columns have in common say little.
enough_rows <- 20

# A share beyond which "nearly all" is meant.
nearly_all <- 0.9

check_parsed <- function(parsed, values, column, expected) {
  bad <- if (!is.finite(sum(as.double(parsed)))) which(!is.finite(parsed))
  if (length(bad) > 0) {
    fail(c(
      "Row {row_name(bad[1])} of {.field {column}} is {describe(as.vector(values[bad[1]]))}.",
      i = "The column must hold {expected}."
    ), "data")
  }
  parsed
}

# A column's numbers as evidence, with NA for other values. read_number() is exact about their marks.
rough_numbers <- function(values) {
  if (is.numeric(values) && !is.object(values)) return(values)
  suppressWarnings(as.numeric(chartr(",", ".", as.character(bare_codes(values)))))
}
