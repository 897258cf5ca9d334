# From the values that users have to labels and state codes.

# Values as UTF-8 text. Numbers are written in full, and a haven-labelled value as its label.
as_labels <- function(x) {
  named <- if (is_labelled(x)) attr(x, "labels")
  x <- bare_codes(without_user_missing(x))
  if (is.double(x) && !is.object(x)) {
    text <- replace(sprintf("%.15g", x + 0), is.na(x), NA)
    whole <- which(x == round(x))
    text[whole] <- sprintf("%.0f", x[whole] + 0)
  } else {
    text <- as.character(x)
  }
  if (length(named) > 0) {
    found <- match(x, named, incomparables = NA)
    text[!is.na(found)] <- names(named)[found[!is.na(found)]]
  }
  # In the C locale, enc2utf8() would turn the bytes of UTF-8 text into escapes.
  if (length(text) > 0 && !l10n_info()[["Latin-1"]]) {
    Encoding(text)[Encoding(text) == "unknown" & validUTF8(text)] <- "UTF-8"
  }
  enc2utf8(text)
}

# Numbers by value and text by code point, so that the order is the same in every locale.
sort_labels <- function(labels) {
  numbers <- suppressWarnings(as.numeric(labels))
  labels[order(numbers, labels, method = "radix")]
}

# The states that a column declares, used or not.
declared_states <- function(x) {
  as_labels(if (is.factor(x)) levels(x) else names(value_labels(x)))
}

# The code of each of the `states` in the labelled `columns`. NULL without any, or if they are 1, 2, 3, ...
declared_codes <- function(columns, states) {
  labels <- unlist(unique(lapply(unname(columns), value_labels)))
  if (length(labels) == 0) return(NULL)
  codes <- as_labels(unname(labels))[match(states, as_labels(names(labels)))]
  codes <- free_codes(ifelse(is.na(codes) & grepl("^-?\\d+$", states), states, codes))
  if (!identical(codes, as.character(seq_along(states)))) codes
}

# Codes each vector in `columns`: 0 for a missing value or a blank, else the place in the alphabet.
# `state_codes` is the set's field.
encode_states <- function(columns, states = NULL) {
  columns <- lapply(columns, without_user_missing)
  distinct <- lapply(columns, vctrs::vec_unique)
  labels <- lapply(distinct, as_labels)
  seen <- check_label_size(setdiff(as.character(unlist(labels, use.names = FALSE)), NA), "state")
  same <- one_spelling(seen, if (is.atomic(states)) as_labels(states))
  respell <- function(labels) ifelse(labels %in% seen, same[match(labels, seen)], labels)
  declared <- unique(lapply(distinct, declared_states))
  if (!identical(same, seen)) {
    labels <- lapply(labels, respell)
    declared <- lapply(declared, respell)
    seen <- unique(same)
  }
  if (is.null(states)) {
    states <- infer_alphabet(declared, setdiff(seen, ""))
  } else {
    states <- check_states(states, setdiff(seen, ""))
  }
  code <- function(column, distinct, labels) {
    match(labels, states, nomatch = 0L)[vctrs::vec_match(column, distinct)]
  }
  codes <- unlist(Map(code, columns, distinct, labels), use.names = FALSE)
  list(codes = as.integer(codes), states = states, state_codes = declared_codes(distinct, states))
}

# `labels`, with one spelling for those that differ only in how their accents are stored. That of `states`
# wins.
one_spelling <- function(labels, states) {
  composed <- compose_accents(labels)
  known <- c(states, intersect(labels, composed), labels)
  open <- !labels %in% states
  replace(labels, open, known[match(composed[open], compose_accents(known))])
}

infer_alphabet <- function(declared, seen) {
  declared <- lapply(declared[order(-lengths(declared))], setdiff, c(NA, ""))
  states <- as.character(unique(unlist(declared)))
  # Columns that were made factors one by one declare no common order.
  if (length(declared) > 0 && length(states) > length(declared[[1]])) states <- sort_labels(states)
  check_alphabet_size(c(states, sort_labels(as.character(setdiff(seen, states)))))
}

check_states <- function(states, seen) {
  states <- check_labels(states)
  unknown <- setdiff(seen, states)
  if (length(unknown) > 0) {
    fail(c(
      "The data have states that {.arg states} lacks: {.val {some(unknown)}}.",
      i = "Add them to {.arg states}, or set them to {.code NA} in the data."
    ), "data")
  }
  states
}

check_labels <- function(labels, arg = caller_arg(labels)) {
  force(arg)
  check_that(is.atomic(labels), labels, "a vector", arg)
  if (anyNA(labels)) {
    fail("{.arg {arg}} must have no missing values, but number {which(is.na(labels))[1]} is missing.")
  }
  names <- as_labels(names(labels))
  labels <- as_labels(labels)
  if (any(nzchar(names) & names != labels, na.rm = TRUE)) {
    caution(c(
      "The names in {.arg {arg}} are ignored, and only its values are used.",
      i = "To rename the states of a set, use {.fn merge_states}."
    ))
  }
  if (anyDuplicated(labels)) fail("{.arg {arg}} has {.val {labels[anyDuplicated(labels)]}} twice.")
  check_alphabet_size(labels)
}

check_alphabet_size <- function(states) {
  if (length(states) > max_states) {
    fail(c(
      "There are {big(length(states))} states, and the limit is {big(max_states)}.",
      i = "If these are counts or measurements, cut them with {.fn discretize_counts}.",
      i = "If a column of ids was taken for states, name it with {.arg id}."
    ), "limit")
  }
  states
}

# The state codes of `x` in another alphabet, which has every state that `x` uses.
recode_states <- function(x, states) {
  if (identical(x$states, states)) return(x$state)
  c(0L, match(x$states, states))[x$state + 1L]
}

# Measurements differ from numeric codes in having many scattered values that rarely repeat from one
# step to the next. The commonest value is set aside, since counts are often 0 for hours.
check_not_counts <- function(x) {
  values <- suppressWarnings(as.numeric(x$states))
  if (length(values) <= 20 || anyNA(values) || all(diff(sort(values)) == 1)) return(invisible())
  commonest <- x$state[which.max(x$duration)]
  if (mean(x$duration[x$state != commonest & x$state != 0L] == 1) > 0.75) {
    fail(c(
      "The {length(values)} states, from {min(values)} to {max(values)}, look like measurements.",
      i = if (stats::median(nchar(x$states)) > 9) "If each digit is a step, use {.code split = \"\"}.",
      i = "Cut counts into states with {.fn discretize_counts}.",
      i = "If they really are states, list them in {.arg states}."
    ), "data")
  }
}

# The sets in a list, all with the union of their alphabets.
share_alphabet <- function(sets) {
  channels <- common_channels(sets)
  states <- check_alphabet_size(unique(unlist(lapply(sets, .subset2, "states"), use.names = FALSE)))
  display <- state_display(sets, states)
  lapply(sets, with_states, states, c(display, if (!is.null(channels)) list(channels = channels)))
}

# `x` in the alphabet `states`.
with_states <- function(x, states, display = state_display(list(x), states)) {
  set_fields(x, state = recode_states(x, states), states = states, !!!display)
}

# The places in the alphabet of `x` of the `states` that a user named.
locate_states <- function(states, x, arg = NULL, hint = NULL) {
  labels <- as_labels(states)
  places <- match(one_spelling(labels, x$states), x$states)
  if (anyNA(places)) {
    purpose <- if (!is.null(arg)) " for {.arg {arg}}"
    fail(c(
      paste0("The set has no state {.val {some(labels[is.na(places)])}}", purpose, "."),
      i = "Its states are {.val {some(x$states, 20)}}.", i = hint
    ))
  }
  places
}
