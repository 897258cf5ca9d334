# Giving the columns of a written file their types again, however their values have been respelt since.

# `about` is the column's description, and `rows` are the values' rows in the file.
restore_column <- function(text, about, name, cells, rows = seq_along(text)) {
  blank <- text %in% "" & !isTRUE(about$blank)
  text[blank] <- NA
  numbers <- function(text) {
    values <- parse_numbers(gsub(" ", "", text, fixed = TRUE), name, cells)
    odd <- which(is.na(values))
    replace(values, odd, c(inf = Inf, "-inf" = -Inf, nan = NaN)[tolower(text[odd])])
  }
  if (!about$type %in% c("character", "factor", "ordered")) text[text %in% "NA"] <- NA
  levels <- as.character(unlist(about$levels))
  column <- switch(about$type,
    character = restore_digits(text, about$digits),
    factor = ,
    ordered = factor(restore_labels(text, levels), levels, ordered = about$type == "ordered"),
    logical = restore_logical(text),
    numeric = as.double(parse_distinct(text, numbers)),
    integer = whole_if_possible(numbers(text)),
    difftime = as.difftime(as.double(parse_distinct(text, numbers)), units = about$units),
    hms = structure(restore_seconds(text), units = "secs", class = c("hms", "difftime")),
    Date = .Date(restore_times(text, about, name, cells) %/% day_seconds),
    POSIXct = .POSIXct(restore_times(text, about, name, cells), unlist(about$tz)),
    fail_damaged("the description of the file has an unknown type")
  )
  lost <- which(is.na(column))
  lost <- lost[!text[lost] %in% c(NA, "NaN", "NA")]
  if (length(lost) > 0) {
    fail(c(
      "Row {row_name(rows[lost[1]])} of {.field {name}} has {.val {text[lost[1]]}}
       where {about$type} values were written.",
      i = if (length(levels) > 0) "Those were {.val {some(levels)}}.",
      i = "Correct it, or delete the column {.field {about_column}} to read the file as any other."
    ), "data")
  }
  if (isTRUE(about$whole)) storage.mode(column) <- "integer"
  if (isTRUE(about[["labelled"]])) column <- with_value_labels(column, restore_value_labels(about, column))
  `attr<-`(column, "label", unlist(about[["label"]]))
}

# A tagged missing value is written as in ".a". Format 2 had a null for it.
restore_value_labels <- function(about, column) {
  if (is.null(about[["labels"]])) return(NULL)
  text <- vapply(as.list(about[["codes"]] %||% NA), function(code) as.character(code %||% NA), "")
  codes <- suppressWarnings(as.vector(text, typeof(column)))
  tagged <- which(is.double(column) & grepl("^[.][a-z]$", text))
  if (length(tagged) > 0 && rlang::is_installed("haven")) {
    codes[tagged] <- haven::tagged_na(substring(text[tagged], 2))
  }
  stats::setNames(codes, unlist(about[["labels"]]))
}

whole_if_possible <- function(numbers) {
  if (all(numbers == round(numbers) & abs(numbers) < 2^31, na.rm = TRUE)) as.integer(numbers) else numbers
}

# The one of the `labels` that each text is, or has become as a number, a truth value or in another case.
restore_labels <- function(text, labels) {
  key <- function(text) {
    text <- tolower(compose_accents(trimws(text)))
    numbers <- suppressWarnings(as.numeric(chartr(",", ".", text)))
    truth <- restore_logical(text)
    ifelse(!is.na(numbers), sprintf("%.15g", numbers), ifelse(is.na(truth), text, as.character(truth)))
  }
  keys <- key(labels)
  keys[keys %in% keys[duplicated(keys)]] <- NA
  parse_distinct(
    text, function(text) ifelse(text %in% labels, text, labels[match(key(text), keys, incomparables = NA)])
  )
}

# Spreadsheets write truth values in their own language.
restore_logical <- function(text) {
  true <- c("true", "t", "1", "wahr", "vrai", "verdadero", "vero", "waar", "verdadeiro")
  false <- c("false", "f", "0", "falsch", "faux", "falso", "onwaar")
  rep(c(TRUE, FALSE), c(length(true), length(false)))[match(tolower(trimws(text)), c(true, false))]
}

# Codes that were all written with so many digits get back their leading zeros.
restore_digits <- function(text, digits) {
  short <- if (!is.null(digits)) which(grepl("^\\d+$", text) & nchar(text) < digits)
  replace(text, short, paste0(strrep("0", digits - nchar(text[short])), text[short], recycle0 = TRUE))
}

restore_seconds <- function(text) {
  parts <- capture(trimws(text), "^(-?)(\\d+)(:.*)$")
  seconds <- 3600 * as.numeric(parts[, 2]) + parse_clock(paste0("0", parts[, 3]))
  ifelse(grepl("m[.]?$", tolower(text)), parse_clock(text), ifelse(parts[, 1] == "-", -1, 1) * seconds)
}

# Seconds since 1970. The `range` that was written tells the order of day and month, and the century.
restore_times <- function(text, about, name, cells) {
  known <- !is.na(text)
  if (all(cell_kind(text[known]) == "number")) {
    seconds <- as.numeric(parse_serial(parse_numbers(text, name, cells)))
    return(replace(seconds, !within_range(seconds, about), NA))
  }
  parts <- parse_distinct(text, split_date_times)
  range <- as.numeric(unlist(about$range))
  last_year <- if (length(range) == 2) floor(month_number(range[2]) / 12) + 1 else last_short_year
  offset <- parse_distinct(parts$zone, parse_offset)
  read <- function(order) {
    date_seconds(parts, order, last_year) - replace(offset, parts$zone %in% "", 0) + parts$clock
  }
  readings <- lapply(c(dmy = "dmy", mdy = "mdy"), read)
  fits <- vapply(readings, function(seconds) {
    length(range) == 2 && !anyNA(seconds[known]) && all(abs(range(seconds[known]) - range) < 60)
  }, NA)
  readings[[cells$date_order %||% if (sum(fits) == 1) which(fits) else infer_date_order(parts) %||% 1]]
}

within_range <- function(seconds, about) {
  range <- as.numeric(unlist(about$range))
  length(range) == 2 & (seconds >= range[1] - 60 & seconds <= range[2] + 60) %in% TRUE
}

restore_states <- function(columns, states) {
  seen <- setdiff(unlist(lapply(columns, unique), use.names = FALSE), c(NA, ""))
  if ("NA" %in% setdiff(states, seen) && any(vapply(columns, anyNA, NA))) {
    caution("{.val NA} is a state, but the file has it only without quotes, where it is a missing step.")
  }
  if (all(seen %in% states)) return(columns)
  # The error for a state that fits none names it.
  labels <- restore_labels(seen, states)
  labels[is.na(labels)] <- seen[is.na(labels)]
  lapply(columns, function(column) labels[match(column, seen)])
}
