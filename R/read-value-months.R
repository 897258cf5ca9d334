# Months in words, as cells and headers have them.

# "Jan-21", which is how a spreadsheet shows and saves a month.
short_month_pattern <- "^(\\p{L}{3,10})[-/. '\u2019]{1,2}(\\d\\d)$"

# Labels such as "Set 12" begin with a month of another language, so it takes two of those.
are_short_months <- function(text) {
  if (length(text) == 0 || mean(grepl(short_month_pattern, text, perl = TRUE)) < 0.5) return(FALSE)
  words <- unique(tolower(stats::na.omit(capture(text, short_month_pattern)[, 1])))
  !anyNA(month_numbers(words)) && (length(words) > 1 || words %in% tolower(c(month.abb, month.name)))
}

has_short_months <- function(values) {
  (is.character(values) || is.factor(values)) && are_short_months(as.character(first_values(values, 100)))
}

# For headers such as "Jan", "Jul.93" or "2021-03", the number of each one's month. NULL for any others.
header_months <- function(names) {
  words <- capture(tolower(names), "^(\\p{L}{3,9})(?:[-/._ ]?(\\d\\d|\\d{4}))?$")
  digits <- capture(names, "^X?(\\d{4})[-/.](0[1-9]|1[0-2])$")
  month <- (match(words[, 1], tolower(c(month.abb, month.name))) - 1) %% 12
  year <- as.numeric(paste0("0", replace(words[, 2], is.na(month), "")))
  if (!anyNA(month)) return(12 * full_year(year) + month)
  if (!anyNA(digits)) 12 * as.numeric(digits[, 1]) + as.numeric(digits[, 2]) - 1
}
