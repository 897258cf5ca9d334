# A covariate as classes that enough people share, and values from classes again. A `scheme` has the common
# `values` of a category. For a quantity it has ranges `from` and `to`, then `codes` such as NA or "refused".

# The ranges of a quantity. With this many, the spread within one hardly weakens an association.
most_ranges <- 50

# `owners` has a number for each row's person, and a class needs `least` of those.
learn_scheme <- function(column, name, owners, least) {
  scheme <- if (is_quantity(column)) quantity_scheme(column, owners, least) else
    category_scheme(column, owners, least)
  if (mean(is.na(to_classes(column, scheme))) > 0.5) {
    fail(c(
      "Most values of the covariate {.field {name}} belong to fewer than {least} people.",
      i = "If it is an id or free text, leave it out.",
      i = if (any(grepl("[0-9]([-/. ]?[A-Za-z]{3}[-/. ]?|[-/.][0-9]+[-/.])[0-9]", utils::head(column, 20)))) {
        "If it has dates, make them so with {.fn as.Date}."
      },
      i = "If it says whose a sequence is, give it as {.arg person}.",
      i = "Otherwise merge its rare levels, or lower {.arg min_people}."
    ), "data")
  }
  scheme
}

is_scheme <- function(scheme) {
  if (!is.list(scheme) || !rlang::is_bool(scheme[["ordered"]])) return(FALSE)
  if (is.null(scheme[["type"]])) return(is.atomic(scheme[["values"]]) && is.null(scheme[["from"]]))
  ends <- c(scheme[["from"]], scheme[["to"]])
  is.numeric(c(0, unclass(scheme$type), scheme$codes, ends, scheme$digits)) &&
    all(is.finite(ends), length(scheme$from) == length(scheme$to), length(ends) == 0 | is_number(scheme$unit))
}

# The distinct values, in order, that at least `least` people have.
shared_values <- function(values, owners, least) {
  held <- vctrs::vec_unique(vctrs::data_frame(values = values, owners = owners))$values
  counts <- vctrs::vec_count(held, sort = "key")
  vctrs::vec_slice(counts$key, counts$count >= least)
}

# The name of a rare level is not given out either. Unused levels then go too, or a codebook would show which
# of the absent ones somebody has.
category_scheme <- function(column, owners, least) {
  values <- shared_values(unname(column), owners, least)
  common <- as_labels(values)
  shown <- function(labels) all(as_labels(column) %in% c(NA, common)) | as_labels(labels) %in% common
  if (is.factor(values)) values <- factor(values, levels(values)[shown(levels(values))], exclude = NULL)
  labels <- attr(values, "labels")
  if (!is.null(labels)) attr(values, "labels") <- labels[shown(names(labels))]
  list(ordered = is.ordered(column), values = values)
}

is_code <- function(numbers, type) !is.finite(numbers) | numbers %in% attr(type, "labels")

quantity_scheme <- function(column, owners, least) {
  numbers <- bare_numbers(column)
  coded <- is_code(numbers, column)
  enough <- vctrs::vec_unique_count(owners[!coded]) >= least
  codes <- shared_values(numbers[coded], owners[coded], least)
  c(
    list(ordered = TRUE, type = unname(column)[0], codes = codes),
    if (enough) number_ranges(numbers[!coded], owners[!coded], least)
  )
}

# `numbers` with those beyond what `least` people reach brought in to there, so that no extreme is given away.
without_extremes <- function(numbers, owners, least) {
  reached <- function(sign) {
    rows <- order(-sign * numbers)
    numbers[rows[!duplicated(owners[rows])][least]]
  }
  limits <- c(reached(-1), reached(1))
  if (limits[1] > limits[2]) limits[] <- sort(numbers)[ceiling(length(numbers) / 2)]
  pmin(pmax(numbers, limits[1]), limits[2])
}

# Ranges of about equal numbers of people. A common value, such as an income of 0, is a range of its own.
number_ranges <- function(numbers, owners, least) {
  held <- vctrs::vec_unique(data.frame(value = without_extremes(numbers, owners, least), owners))$value
  counts <- vctrs::vec_count(held, sort = "key")
  shared <- shared_values(numbers, owners, least)
  # A column of few values, such as ages in years, keeps each one that enough people have.
  size <- if (nrow(counts) <= 2 * most_ranges) least else max(2 * least, length(held) / most_ranges)
  common <- counts$count >= size & counts$key %in% shared
  filled <- cumsum(counts$count * !common)
  part <- pmin((filled - counts$count) %/% size, max(filled) %/% size - 1)
  range <- vctrs::vec_identify_runs(ifelse(common, -1 - seq_along(common), part))
  # The few values that are left between two common ones go with the nearer of those.
  kept <- sum_by(counts$count, range, max(range))[range] >= least
  if (!any(kept)) kept[] <- TRUE
  digits <- decimal_places(unique(numbers))
  unit <- common_spacing(sort(unique(numbers)), digits)
  end <- function(last) {
    round_unshared(counts$key[kept & !duplicated(range, fromLast = last)], shared, counts$key, unit)
  }
  list(from = end(FALSE), to = end(TRUE), digits = digits, unit = unit)
}

# With all its digits, a value that is not `shared` would be one person's own. It is rounded to about a
# hundredth of the spread of the `values`, and stays on their grid if they have a `unit`.
round_unshared <- function(ends, shared, values, unit = 0) {
  spread <- stats::IQR(values)
  rounded <- if (spread > 0) round(ends, 2 - floor(log10(spread))) else signif(ends, 3)
  if (unit > 0) rounded <- ends + unit * round((rounded - ends) / unit)
  ifelse(ends %in% shared, ends, rounded)
}

# The greatest common divisor of the gaps between sorted `values`, such as the 3,600 seconds of whole hours,
# or 0.
common_spacing <- function(values, digits) {
  if (is.na(digits) || length(values) < 2) return(0)
  gaps <- round(diff(values) * 10^digits)
  unit <- min(gaps)
  # Larger whole numbers are near the end of those that a double holds exactly.
  if (unit == 0 || max(gaps) > 2^50) return(0)
  while (any((left <- gaps %% unit) > 0)) unit <- min(left[left > 0])
  unit / 10^digits
}

# The fewest decimal places that write all the `values`, which is -2 for hundreds, or NA for over 6.
decimal_places <- function(values) {
  fits <- function(digits) all(abs(values - round(values, digits)) <= 1e-12 * abs(values))
  Find(fits, -6:6, nomatch = NA)
}

# Classes from 1, with NA for a value that too few people have.
to_classes <- function(column, scheme) {
  if (is.null(scheme$type)) return(match(as_labels(column), as_labels(scheme$values)))
  numbers <- bare_numbers(column)
  ranges <- length(scheme$from)
  bounds <- cummax((scheme$from[-1] + scheme$to[-ranges]) / 2)
  range <- if (ranges > 0) findInterval(numbers, bounds) + 1L else NA_integer_
  ifelse(is_code(numbers, scheme$type), ranges + match(numbers, scheme$codes), range)
}

# `uniforms` place each number within its range.
from_classes <- function(classes, uniforms, scheme) {
  if (!all(classes %in% seq_len(length(scheme$values) + length(scheme$from) + length(scheme$codes)))) {
    fail_damaged("a tree does not match its covariate")
  }
  if (is.null(scheme$type)) return(vctrs::vec_slice(scheme$values, classes))
  from <- c(scheme$from, scheme$codes)[classes]
  to <- c(scheme$to, scheme$codes)[classes]
  spread <- which(to > from)
  width <- to[spread] - from[spread]
  offsets <- uniforms[spread] * (width + scheme$unit)
  if (isTRUE(scheme$unit > 0)) offsets <- scheme$unit * floor(offsets / scheme$unit)
  numbers <- replace(from, spread, from[spread] + pmin(offsets, width))
  if (is_number(scheme$digits)) {
    ranged <- classes <= length(scheme$from)
    numbers[ranged] <- round(numbers[ranged], scheme$digits)
  }
  as_type(numbers, scheme$type)
}

as_type <- function(numbers, type) {
  if (inherits(type, "integer64")) return(replace(type[rep(NA_integer_, length(numbers))], TRUE, numbers))
  storage.mode(numbers) <- typeof(type)
  `attributes<-`(numbers, attributes(type))
}

# Whole numbers that are too close together to be all distinct by chance, as row numbers are, or that are
# nearly all distinct under a name such as "person_id". Both hold for a part of a set too.
looks_like_id <- function(column, name, owners) {
  if (!is.numeric(column) || is_labelled(column)) return(FALSE)
  held <- vctrs::vec_unique(data.frame(value = bare_numbers(column), owners))$value
  values <- unique(held[is.finite(held)])
  # Fewer values may well be a scale, or the days of a month.
  if (length(values) < 30 || any(values != round(values))) return(FALSE)
  ties <- choose(length(values), 2) / (diff(range(values)) + 1)
  # Even steps of over 3 are those of a made-up scale, rather than of every few rows.
  counting <- length(values) == length(held) && ties >= expected_repeats && min(diff(sort(values))) <= 3
  counting || (is_id_name(name) && length(values) > length(held) / 4)
}

parted_words <- function(name) tolower(gsub("([a-z])([A-Z])", "\\1_\\2", name))

is_id_name <- function(name) {
  whose <- "(p|h|hh|hld|house|household|person|case|subj|subject|resp|respondent|user|participant)"
  pattern <- sprintf("(^|[._ ])(id|seqn|serial)($|[._ ])|^%s.?(id|no|nr|number)$", whose)
  grepl(pattern, parted_words(name)) & tolower(name) != "paid"
}

fail_id <- function(name) {
  fail(c(
    "The covariate {.field {name}} looks like an id, so no synthetic values are made of it.",
    i = "Leave it out, or rename it if it is no id.",
    i = "If it says whose a sequence is, give it as {.arg person}."
  ), "data")
}
