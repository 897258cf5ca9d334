# From a file's cells of text to numbers. `cells` is the part of a layout that says how they are
# written, and is NULL for a data frame, whose columns have their types.

# Digits, perhaps in groups, then perhaps decimals and an exponent.
number_pattern <- paste0(
  "^[-+\u2212]?(?=[.,]?\\d)(\\d{1,3}(,\\d\\d)*([.,\\h'\u2019]\\d{3})+|\\d*)",
  "([.,]\\d*)?([eE][-+]?\\d+)?$"
)

# What people and programs write for a number that is missing.
missing_pattern <- paste0(
  "^(n[./]?a[.]?|nan|null|missing|unknown|[-.?\u2013\u2014]+|[.][a-z]|",
  "#[a-z/0]+[!?]?|err:\\d+)$"
)

is_missing_mark <- function(text) grepl(missing_pattern, tolower(text), perl = TRUE)

# A column as numbers if it holds numbers. Codes with a leading 0, and whole numbers too long for a double,
# stay text unless the column is `known` to be numeric.
as_numbers <- function(column, name, cells, known = FALSE) {
  if (is.null(cells$sep) || !is.character(column)) return(column)
  distinct <- unique(column)
  text <- distinct[!distinct %in% c(NA, "", "NA")]
  if (!known && any(grepl("^0\\d|^\\d{16,}$", text, perl = TRUE))) return(column)
  values <- parse_numbers(text, name, cells)
  if (anyNA(values)) return(column)
  if (all(values == round(values) & abs(values) < 2^31)) values <- as.integer(values)
  values[match(column, text)]
}

# NA for text that is no number. The digits go to as.numeric(), which written files are exact for.
parse_numbers <- function(text, name, cells) {
  values <- rep(NA_real_, length(text))
  whole <- grepl("^\\d+$", text, perl = TRUE)
  values[whole] <- as.numeric(text[whole])
  other <- which(!whole)[grepl(number_pattern, text[!whole], perl = TRUE)]
  if (length(other) == 0) return(values)
  plain <- gsub("[\\h'\u2019]", "", sub("\u2212", "-", text[other], fixed = TRUE), perl = TRUE)
  mark <- cells$decimal %||% guess_decimal(plain, cells$sep, name)
  grouping <- if (mark == ",") "[.]" else ","
  plain <- gsub(
    paste0("(?<=\\d)", grouping, "(?=(\\d\\d", grouping, ")*\\d{3}(\\D|$))"), "", plain, perl = TRUE
  )
  plain[grepl(grouping, plain)] <- NA
  replace(values, other, suppressWarnings(as.numeric(chartr(mark, ".", plain))))
}

# A mark before three digits could be either kind, unless it is the one that goes with the separator.
guess_decimal <- function(text, sep, name) {
  if (any(grepl("^[-+]?\\d{1,3}(,\\d{3}){2,}$", text))) return(".")
  if (any(grepl("^[-+]?\\d{1,3}([.]\\d{3}){2,}$", text))) return(",")
  marked <- grep("[.,]", text, value = TRUE)
  last <- sub(".*([.,])[^.,]*$", "\\1", marked)
  sure <- !grepl("^[-+]?[1-9]\\d{0,2}[.,]\\d{3}$", marked)
  if (any(sure)) return(last[sure][1])
  usual <- if (identical(sep, ";")) "," else "."
  if (all(last == usual)) return(usual)
  fail_readings(
    "In column {.field {name}}, {.val {marked[last != usual][1]}} could have a decimal or a thousands mark.",
    readings_of("decimal", c(".", ","))
  )
}

# Ids such as 1.1 and 1.10 stay text, as they would be one number.
as_ids <- function(column, name, cells) {
  numbers <- as_numbers(check_label_size(as_key(column), "id"), name, cells)
  if (is.double(numbers) && length(unique(numbers)) < length(unique(column))) column else numbers
}

# As as_numbers(), but marks such as "n/a" among numbers are missing, and other text among them is reported.
as_covariate <- function(column, name, cells) {
  typed <- as_numbers(column, name, cells)
  if (any(is.null(cells$sep), !is.character(typed))) return(typed)
  text <- setdiff(column, c(NA, ""))
  other <- text[!grepl(number_pattern, text, perl = TRUE)]
  if (length(other) == 0) return(column)
  if (all(length(other) < length(text), is_missing_mark(other))) {
    typed <- as_numbers(replace(column, column %in% other, NA), name, cells)
    if (is.character(typed)) return(column)
    tell("Column {.field {name}} is read as numbers, with {.val {some(other)}} for missing.")
    return(typed)
  }
  amounts <- grepl("^\\p{Sc}\\h?[-\\d.,]+$|^[-\\d.,]+\\h?[%\\p{Sc}]$", other, perl = TRUE)
  if (any(length(other) < length(text) / 2, length(other) == 1 & length(text) > 1, all(amounts))) {
    tell(c(
      "Column {.field {name}} is kept as text, since {.val {other[1]}} is not a number.",
      i = "If that means a missing value, add it to {.arg na}."
    ))
  }
  column
}

# Numbers, times and dates that are typed in full-width or Arabic digits, in plain ones. Labels stay as they
# are.
plain_digits <- function(text) {
  other <- not_ascii(text)
  if (length(other) == 0) return(text)
  digits <- intToUtf8(c(0xff10 + 0:9, 0x660 + 0:9, 0x6f0 + 0:9, 0xff0b + 0:4, 0xff1a, 0x3000, 0x66b))
  plain <- chartr(digits, paste0(strrep("0123456789", 3), "+,\001./: ."), text[other])
  # In chartr(), a hyphen would make a range.
  plain <- gsub("\001", "-", plain, fixed = TRUE)
  values <- plain != text[other] & cell_kind(plain) != "text"
  replace(text, other[values], plain[values])
}
