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
  fail(c("Row {row_name(blank[1])} has no {.field {column}}.", i = hint), "data", .envir = list2env(facts))
}

# Calls `parse` once for each distinct value.
parse_distinct <- function(values, parse) {
  distinct <- unique(values)
  vctrs::vec_slice(parse(distinct), match(values, distinct))
}

# A spreadsheet's counts of days for 1982 to 2064. Counts since 1960 or 1970, as in Stata and R, are lower.
serial_days <- 30000:60000

# A column of such counts as dates, and any other as it is.
decode_serial_dates <- function(values) {
  if (column_kind(values) != "number" || !all(unique(values) %in% serial_days)) return(values)
  as.Date("1899-12-30") + as.numeric(as.character(values))
}

# Filling a column of a sheet with times makes them drift, by up to about so many seconds.
sheet_drift <- 0.02

# A spreadsheet's `seconds`, rounded as far as its drift and the decimals of its `days` leave them open.
serial_seconds <- function(seconds, days = NULL) {
  is_within <- function(values, digits, error) all(abs(values - round(values, digits)) <= error, na.rm = TRUE)
  decimals <- if (!is.null(days)) Find(function(digits) is_within(days, digits, 1e-11), 0:8)
  error <- max(sheet_drift, day_seconds / 10^decimals / 2)
  round(seconds, Find(function(digits) is_within(seconds, digits, error / 10^digits), 0:2, nomatch = 3))
}
