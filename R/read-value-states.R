# The spellings of states in a file.

# Settles the spellings of one state in `columns` of text.
tidy_states <- function(columns, cells, states) {
  text <- vapply(columns, function(column) is.character(column) && !is.object(column), NA)
  if (is.null(cells) || !any(text)) return(columns)
  labels <- check_label_size(setdiff(unlist(lapply(columns[text], unique), use.names = FALSE), NA), "state")
  if (length(labels) == 0 && all(text)) fail("The cells of the states are all empty.", "data")
  if ("NA" %in% setdiff(labels, states)) {
    tell("A quoted {.val NA} is taken for a state. Use {.code na = '\"NA\"'} if it is a missing value.")
  }
  tidy <- without_missing_marks(labels, states)
  if (all(grepl("^-?\\d+([.,]0+)?$", tidy) | is.na(tidy))) tidy <- sub("[.,]0+$", "", tidy)
  if (is.character(states)) {
    # The cells have plain digits by now, but `states` may spell them as the file does.
    as_given <- ifelse(tidy %in% states, NA, match(tidy, plain_digits(states)))
    tidy <- ifelse(is.na(as_given), tidy, states[as_given])
  }
  tidy <- settle_case(tidy, labels, columns[text], cells$case %||% if (!is.null(states)) "keep")
  if (identical(tidy, labels)) return(columns)
  replace(columns, text, lapply(columns[text], function(column) tidy[match(column, labels)]))
}

# `tidy` is what each of the `labels` in `columns` has become so far. The commonest spelling wins a merge.
settle_case <- function(tidy, labels, columns, case) {
  simple <- sub("(?<=\\w)[.]$", "", tolower(utf8::utf8_normalize(tidy, map_compat = TRUE)), perl = TRUE)
  twin <- which(tidy[match(simple, simple)] != tidy)[1]
  if (is.na(twin) || identical(case, "keep")) return(tidy)
  if (is.null(case)) {
    fail_readings(
      "The states {.val {tidy[simple %in% simple[twin]][1]}} and {.val {tidy[twin]}} differ only in case, by a
       full stop or in the form of a letter.",
      readings_of("case", c("they are two states" = "keep", "they are one" = "merge"))
    )
  }
  counts <- tabulate(match(unlist(columns, use.names = FALSE), labels), length(labels))
  ranked <- order(-counts, labels, method = "radix")
  tidy[ranked][match(simple, simple[ranked])]
}

# Among numeric codes, "." or "n/a" is a missing step. Among words it could be a state.
without_missing_marks <- function(labels, states) {
  marks <- grepl("^([.]|#?n/a|nan|null)$", tolower(labels)) & !labels %in% states
  if (!any(marks) || all(marks)) return(labels)
  if (all(cell_kind(labels[!marks]) == "number")) {
    tell("Among the numeric states, {.val {labels[marks]}} {?is/are} taken for missing.")
    return(replace(labels, marks, NA))
  }
  tell("{.val {labels[marks]}} {?is/are} kept among the states. Use {.arg na} for a missing value.")
  labels
}
