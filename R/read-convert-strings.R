# Sequences that are written as one string: "a-a-b", or with durations, "(a,2)-(b,1)" and "a/2-b/1".

# `lasting` may have a string of durations for each.
convert_strings <- function(text, layout, lasting = NULL) {
  words <- split_strings(text, layout)
  lasting <- if (!is.null(lasting)) string_durations(lasting, lengths(words), layout)
  owner <- rep(seq_along(words), lengths(words))
  words <- parse_distinct(as.character(unlist(words, use.names = FALSE)), trimws)
  duration <- lasting %||% rep(1L, length(words))
  if (all(is.null(lasting), length(words) > 0) && all(grepl(spell_pattern, unique(words)))) {
    parts <- parse_distinct(words, function(words) capture(words, spell_pattern))
    words <- paste0(parts[, 1], parts[, 3])
    duration <- as.numeric(paste0(parts[, 2], parts[, 4]))
  }
  check_steps(sum_by(duration, owner, length(text)))
  markers <- true_markers(setdiff(c("*", "%", "NA"), layout$states), unique(words))
  real <- !words %in% intersect(markers, "%") & duration > 0
  if (any(words %in% setdiff(markers, "NA"))) tell_markers()
  words <- tidy_states(list(replace(words, words %in% markers, NA)[real]), layout$cells, layout$states)
  coded <- encode_states(words, layout$states)
  trim <- check_choice(layout$trailing %||% "missing", c("end", "missing"), "trailing") == "end"
  episodes <- rs_encode(coded$codes, as.integer(duration[real]), tabulate(owner[real], length(text)), trim)
  new_sequences(from_rust(episodes), coded$states)
}

split_strings <- function(text, layout) {
  text <- as_labels(text)
  text <- replace(text, is.na(text), "")
  strsplit(if (grepl("[, ]", layout$split)) without_brackets(text) else text, layout$split, fixed = TRUE)
}

string_durations <- function(text, counts, layout) {
  words <- split_strings(text, layout)
  durations <- rough_numbers(unlist(words))
  faulty <- rep(seq_along(words), lengths(words))[!(durations >= 0 & durations %% 1 == 0) %in% TRUE]
  row <- c(which(lengths(words) != counts), faulty)[1]
  if (is.na(row)) return(durations)
  fail("Row {row_name(row)} of {.field {layout$duration}} needs a whole number for each state.", "data")
}

tell_markers <- function() {
  tell(c(
    "As in TraMineR, {.val *} is taken for a missing step and {.val %} for the end of a sequence.",
    i = "If they are states, list them in {.arg states}."
  ))
}

# Those of the `markers` that are no states. Among `labels` such as "**" or "+", a "*" is one more.
true_markers <- function(markers, labels) {
  others <- setdiff(labels, c(markers, NA, ""))
  if (length(others) > 0 && !any(grepl("[[:alnum:]]", others))) return(setdiff(markers, c("*", "%")))
  Filter(function(marker) !strrep(marker, 2) %in% others, markers)
}
