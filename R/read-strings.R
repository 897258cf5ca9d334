# Sequences that are written as one string: "a-a-b", or with durations, "(a,2)-(b,1)" and "a/2-b/1".

string_marks <- c("-", ">", "|", ",", ";", "/", " ", "_", ".")

# A state and its duration.
run_pattern <- "^\\((.+),\\s*(\\d+)\\)$|^([^/]+)/(\\d+)$"

# The mark that parts the steps of these strings, or NULL if they are labels such as "non-work". In sequences,
# the same few words come again, and some follow themselves.
guess_split <- function(text) {
  text <- unique(utils::head(as.character(text[!is_blank(text)]), sample_rows))
  if (length(text) == 0 || mean(cell_kind(text) != "text") > 0.8) return(NULL)
  fits <- function(mark) {
    if (mean(grepl(mark, text, fixed = TRUE)) < 0.5) return(FALSE)
    words <- lapply(strsplit(text, mark, fixed = TRUE), trimws)
    all <- unlist(words)
    if (all(grepl(run_pattern, all))) return(TRUE)
    if (!all(nzchar(all))) return(FALSE)
    lasting <- vapply(words, function(word) any(word[-1] == word[-length(word)]), NA)
    few <- length(unique(all)) <= 0.7 * length(all)
    # In a label such as "part-time-work", each word has its place.
    moving <- tapply(sequence(lengths(words)), all, function(places) any(places != places[1]))
    varied <- mark %in% c("-", ">", "|", " > ", "->") && stats::median(lengths(words)) >= 3 && mean(moving) > 0.5
    few && (mean(lasting) >= 0.3 || varied)
  }
  Find(fits, c(" > ", "->", string_marks))
}

# The columns that hold such strings, or NULL.
find_strings <- function(data, layout) {
  if (isFALSE(layout$split) || ncol(data) > 100) return(NULL)
  taken <- c(columns_for("id", names(data)), Filter(is.character, list(layout$id, layout$covariates)))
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
    if (rlang::is_string(layout$split) && !identical(length(found), 1L)) found <- names(Filter(has_mark, data))
    found <- if (length(found) > 0) found else names(data)
    if (length(found) > 1) {
      fail_readings(
        "Any of the columns {.val {some(found)}} could hold the sequences.",
        lapply(found, function(column) list(steps = column, split = layout$split %||% guess_split(data[[column]])))
      )
    }
    layout$steps <- found
  }
  if (length(layout$steps) != 1) fail("With {.arg split}, {.arg steps} must name the one column of strings.")
  layout$split <- layout$split %||% guess_split(data[[layout$steps]]) %||%
    fail("It is not clear what parts the steps of {.field {layout$steps}}. Give it as {.arg split}.", "data")
  layout
}

convert_strings <- function(text, layout) {
  text <- as_labels(text)
  words <- strsplit(replace(text, is.na(text), ""), layout$split, fixed = TRUE)
  owner <- rep(seq_along(words), lengths(words))
  words <- parse_distinct(as.character(unlist(words, use.names = FALSE)), trimws)
  duration <- rep(1L, length(words))
  if (length(words) > 0 && all(grepl(run_pattern, unique(words)))) {
    parts <- parse_distinct(words, function(words) capture(words, run_pattern))
    words <- paste0(parts[, 1], parts[, 3])
    duration <- as.numeric(paste0(parts[, 2], parts[, 4]))
  }
  check_steps(sum_by(duration, owner, length(text)))
  markers <- setdiff(c("*", "%", "NA"), layout$states)
  real <- !words %in% intersect(markers, "%") & duration > 0
  if (any(words %in% setdiff(markers, "NA"))) tell_markers()
  words <- tidy_states(list(replace(words, words %in% markers, NA)[real]), layout$cells, layout$states)
  coded <- encode_states(words, layout$states)
  trim <- check_choice(layout$trailing %||% "missing", c("end", "missing"), "trailing") == "end"
  episodes <- rs_encode(coded$codes, as.integer(duration[real]), tabulate(owner[real], length(text)), trim)
  new_sequences(from_rust(episodes), coded$states)
}

tell_markers <- function() {
  tell(c(
    "As in TraMineR, {.val *} is taken for a missing step and {.val %} for the end of a sequence.",
    i = "If they are states, list them in {.arg states}."
  ))
}
