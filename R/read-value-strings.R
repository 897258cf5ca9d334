# Telling whole sequences in strings from labels.

string_marks <- c("-", ">", "|", ",", ";", "/", " ", "_", ".")

# A state and its duration.
spell_pattern <- "^\\((.+),\\s*(\\d+)\\)$|^([^/]+)/(\\d+)$"

# The mark that parts the steps of these strings, or NULL if they are labels such as "non-work". In sequences,
# the same few words come again, and some follow themselves.
guess_split <- function(text) {
  text <- without_brackets(as.character(first_values(text, top_rows)))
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

# Python and JSON write a sequence as a list, such as "[1, 1, 2]" or "['a', 'b']".
without_brackets <- function(text) {
  listed <- startsWith(text, "[") & endsWith(text, "]") & !grepl("^.[^][]*[][].", text, perl = TRUE)
  if (!all(listed | is_blank(text))) return(text)
  gsub("(?:^|(?<=[, ]))(['\"])(.*?)\\1(?=$|[, ])", "\\2", substr(text, 2, nchar(text) - 1), perl = TRUE)
}

# The number of steps in each of the first strings.
count_words <- function(text, split) {
  lengths(strsplit(as.character(utils::head(text, top_rows)), split, fixed = TRUE))
}
