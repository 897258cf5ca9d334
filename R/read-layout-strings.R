# Telling a column of whole sequences from one of labels.

string_marks <- c("-", ">", "|", ",", ";", "/", " ", "_", ".")

# The mark that parts the steps of these strings, or NULL if they are labels such as "non-work". In sequences,
# the same few words come again, and some follow themselves.
guess_split <- function(text) {
  text <- as.character(first_values(text, top_rows))
  marked <- any(grepl("[^[:alnum:]]", text, perl = TRUE, useBytes = TRUE))
  if (!marked || mean(cell_kind(text) != "text") > 0.8) return(NULL)
  Find(function(mark) parts_steps(mark, text), c(" > ", "->", string_marks))
}

parts_steps <- function(mark, text) {
  if (mean(grepl(mark, text, fixed = TRUE)) < 0.5) return(FALSE)
  words <- lapply(strsplit(text, mark, fixed = TRUE), trimws)
  all <- unlist(words)
  if (all(grepl(spell_pattern, all))) return(TRUE)
  lasting <- vapply(words, function(word) any(word[-1] == word[-length(word)]), NA)
  # In a label such as "part-time-work", each word has its place.
  moving <- tapply(sequence(lengths(words)), all, function(places) any(places != places[1]))
  varied <- all(grepl("[->|]", mark), stats::median(lengths(words)) >= 3, mean(moving) > 0.5)
  all(nzchar(all), length(unique(all)) <= 0.7 * length(all), mean(lasting) >= 0.3 | varied)
}

# The columns that hold such strings, or NULL.
find_strings <- function(data, layout) {
  if (isFALSE(layout$split) || ncol(data) > 100) return(NULL)
  keys <- c(columns_for("id", names(data)), names(data)[grepl("[ ._](id|key)$", spaced_names(names(data)))])
  taken <- c(keys, Filter(is.character, list(layout$id, layout$covariates)))
  free <- data[setdiff(names(data), unlist(taken))]
  is_strings <- function(column) (is.character(column) || is.factor(column)) && !is.null(guess_split(column))
  found <- names(Filter(is_strings, free))
  if (length(found) > 0) found
}

# `data` has the columns that are still free.
propose_strings <- function(data, layout) {
  if (is.null(layout$steps)) {
    found <- find_strings(data, layout)
    has_mark <- function(column) !is.numeric(column) && any(grepl(layout$split, column, fixed = TRUE))
    if (rlang::is_string(layout$split) && !identical(length(found), 1L)) {
      found <- names(Filter(has_mark, data))
    }
    found <- if (length(found) > 0) found else names(data)
    if (length(found) > 1) {
      fail_readings(
        "Any of the columns {.val {some(found)}} could hold the sequences.",
        lapply(
          found, function(column) list(steps = column, split = layout$split %||% guess_split(data[[column]]))
        )
      )
    }
    layout$steps <- found
  }
  if (length(layout$steps) != 1) fail("With {.arg split}, {.arg steps} must name the one column of strings.")
  layout$split <- layout$split %||% guess_split(data[[layout$steps]]) %||%
    fail("It is not clear what parts the steps of {.field {layout$steps}}. Give it as {.arg split}.", "data")
  layout
}
