# The profile of a column: what its values say, whatever its name and its role.

# Each fact is a default argument, so it is worked out once, and only if it is asked for.
new_profile <- function(values,
                        kind = column_kind(values),
                        timed = kind %in% c("clock", "calendar"),
                        dates_only = kind == "calendar" && is_at_midnight(values),
                        short_months = has_short_months(values),
                        ticks = is_even(values, 2),
                        top = first_values(values, 10000),
                        distinct = unique(values),
                        count = vctrs::vec_unique_count(values),
                        repeats = count < NROW(values),
                        in_blocks = nrow(vctrs::vec_unrep(values)) == count,
                        blanks = has_blanks(values),
                        sparse = is_sparse(utils::head(values, top_rows)),
                        device_counts = kind == "number" && are_counts(values),
                        digit_strings = are_digit_strings(values),
                        split = if (is.character(values) || is.factor(values)) guess_split(values)) {
  environment()
}

# `data`, with a place to keep its columns' profiles.
with_profiles <- function(data) `attr<-`(data, "profiles", new.env())

# A column that has changed, as by filling in its blanks, gets a new profile.
profile_of <- function(data, column) {
  kept <- attr(data, "profiles") %||% new.env()
  key <- paste(nrow(data), column)
  values <- data[[column]]
  if (!identical(kept[[key]]$values, values)) kept[[key]] <- new_profile(values)
  kept[[key]]
}

# One `fact` of each of the `columns`, by name.
profile_facts <- function(data, columns, fact) {
  unlist(sapply(columns, function(column) profile_of(data, column)[[fact]], simplify = FALSE))
}

# Those of the `columns` for which the `fact` holds.
columns_with <- function(data, columns, fact) Filter(\(column) profile_of(data, column)[[fact]], columns)

is_sparse <- function(values) mean(is_blank(values) | is_missing_mark(as_labels(values))) > 0.5

is_at_midnight <- function(values) {
  if (inherits(values, "Date")) return(TRUE)
  all(split_date_times(as.character(utils::head(values, 100)))$clock %in% c(0, NA))
}

# Whether the first `rows` times are evenly spaced, with at `least` so many gaps.
is_even <- function(values, least = 3, rows = 10) {
  first <- as.character(utils::head(values, rows))
  seconds <- switch(column_kind(first),
    number = rough_numbers(first), clock = parse_clock(first),
    calendar = split_date_times(first)$clock, NA
  )
  gaps <- round(diff(seconds), 6) %% day_seconds
  length(gaps) >= least && isTRUE(all(gaps == gaps[1] & gaps > 0))
}

# The most codes that a column of numeric states is taken to have.
most_codes <- 40

# A device's counts are often 0, and otherwise scattered and seldom the same twice running. Codes last.
are_counts <- function(values) {
  counts <- rough_numbers(utils::head(values[!is_blank(values)], 10000))
  moving <- which(counts > 0)
  levels <- unique(counts[moving])
  all(0 %in% counts, length(levels) > 1, max(0, levels) > max(most_codes, length(levels))) &&
    mean(counts[moving] == counts[moving + 1], na.rm = TRUE) < 0.25
}

# Digits that are too many for a number are the steps of a sequence.
are_digit_strings <- function(values) {
  is.character(values) && all(grepl("^\\d{20,}$", first_values(values, top_rows)))
}

is_rising <- function(values) {
  numbers <- rough_numbers(values)
  length(numbers) > 2 && isTRUE(all(diff(numbers) > 0))
}
