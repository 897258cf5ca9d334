# What a column's name says about it. This is the evidence that R/read-layout.R weighs.

# The unit at the end of a name such as "Start (s)", "time [min]" or "duration_sec".
unit_suffix <- "(?<=[[:alnum:]])(?:[ ._]*[[(]([^])]*)[])]|[ ._]+(?:in[ ._])?([a-z]+)[.]?)$"

# The unit that each word stands for, or NA. "m" is left out, as it is as often metres or months.
unit_word <- function(words) {
  words <- sub("^in ", "", gsub("^[[(]|[])]$", "", tolower(words)))
  known <- grepl("^[a-z]+$", words) & !is.na(parse_span(words)) & words != "m" | words %in% "hhmm"
  ifelse(known, words, NA)
}

# In lower case, with the words of "startTime" parted, and with plain brackets for full-width ones.
spaced_names <- function(names) {
  tolower(gsub("([a-z])([A-Z])", "\\1 \\2", chartr("\uff08\uff09", "()", as_labels(names)), perl = TRUE))
}

simple_names <- function(names) {
  if (!any(grepl("[^a-z0-9]", names, perl = TRUE, useBytes = TRUE))) return(as.character(names))
  names <- spaced_names(names)
  if (!any(grepl("[^[:alnum:]]", names))) return(names)
  parts <- capture(names, unit_suffix)
  # In "start year" the last word is part of the name, which the patterns allow for too.
  has_unit <- !is.na(parts[, 1]) & (parts[, 2] == "" | !is.na(unit_word(parts[, 2])))
  if (any(has_unit)) names[has_unit] <- sub(unit_suffix, "", names[has_unit], perl = TRUE)
  gsub("[^[:alnum:]]", "", names)
}

# The unit of a column by its name or by the row of units, or NULL.
column_unit <- function(data, column) {
  if (is.null(attr(data, "units")) && grepl("^[a-z]*[a-rt-z]$", column, perl = TRUE)) return(NULL)
  name <- spaced_names(column)
  words <- c(attr(data, "units")[column], capture(name, unit_suffix), grep("s$", name, value = TRUE))
  units <- stats::na.omit(unit_word(words))
  if (length(units) > 0) unname(units[1])
}

# The column that says which day a row belongs to, or NULL.
day_column <- function(names) first_or_null(names[has_role(names, "day")])

# The columns that say which day or recording a row belongs to, a day first.
occasion_columns <- function(names) c(day_column(names), names[has_role(names, "recording")])

household_columns <- function(names) names[has_role(names, "household")]

# The first of the `usual` names that is among `names` in any case, or NULL.
find_column <- function(usual, names) first_or_null(stats::na.omit(match_names(usual, names)))

first_or_null <- function(x) if (length(x) > 0) x[[1]]

# For each name, the number of its family, or NA. A family's names differ only in their numbers, months,
# weekdays or parts of the day. Words alone are weaker evidence than numbers, so it takes more of them.
name_families <- function(names) {
  words <- c(
    month.name, month.abb, "sept", "am", "pm", "morning", "afternoon", "evening", "night", weekday_names
  )
  pattern <- paste0("(?<![a-z])(", paste(tolower(words), collapse = "|"), ")(?![a-z])")
  key <- gsub(pattern, "@", gsub("[-+]?[0-9]+", "0", tolower(names), perl = TRUE), perl = TRUE)
  family <- match(key, key)
  size <- tabulate(family, length(names))[family]
  replace(family, !(grepl("0", key, fixed = TRUE) & size > 1 | grepl("@", key, fixed = TRUE) & size > 3), NA)
}

weekday_names <- c(
  "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday",
  "mon", "tue", "wed", "thu", "fri", "sat", "sun"
)
