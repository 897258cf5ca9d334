# Time zones as people spell them. A zone is one of OlsonNames(), or a constant offset such as "+01:00".

# Hours east of UTC. "IST" is left out, as India, Ireland and Israel all use it.
zone_abbreviations <- c(
  WET = 0, WEST = 1, BST = 1, CET = 1, CEST = 2, MEZ = 1, MESZ = 2, EET = 2, EEST = 3, MSK = 3, SAST = 2,
  EST = -5, EDT = -4, CST = -6, CDT = -5, MST = -7, MDT = -6, PST = -8, PDT = -7, AKST = -9, AKDT = -8,
  HST = -10,
  JST = 9, KST = 9, HKT = 8, SGT = 8, AWST = 8, ACST = 9.5, ACDT = 10.5, AEST = 10, AEDT = 11, NZST = 12,
  NZDT = 13
)

# As an argument, these name a region's clock in summer and winter alike. In lower case, without spaces.
zone_regions <- c(
  "America/New_York" = "et|edt|eastern", "America/Chicago" = "ct|cst|cdt|central",
  "America/Denver" = "mt|mdt|mountain", "America/Los_Angeles" = "pt|pst|pdt|pacific",
  "Europe/Berlin" = "cest|mez|mesz|w[.]europe|centraleurope(an)?", "Europe/London" = "bst|british"
)

# OlsonNames() reads a folder each time.
zone_names <- local({
  names <- NULL
  function() names <<- names %||% OlsonNames()
})

check_zone <- function(tz) {
  if (check_string(tz) %in% c("", zone_names())) return(tz)
  simple <- function(names) gsub("[ _]", "", tolower(names))
  names <- zone_names()
  regions <- paste0("^(", zone_regions, ")(standard|daylight|summer)?(time)?$")
  found <- c(
    names[simple(names) == simple(tz)], names(zone_regions)[vapply(regions, grepl, NA, simple(tz))],
    names[grepl("/", names) & simple(basename(names)) == simple(tz) & !startsWith(names, "Etc")]
  )
  offset <- parse_offset(tz)
  if (length(found) > 0) return(found[1])
  if (is.na(offset)) {
    fail(c(
      "{.val {tz}} is not a known time zone.",
      i = "{.arg tz} takes one of {.fn OlsonNames}, or an offset such as {.val +01:00}."
    ))
  }
  paste0(if (offset < 0) "-" else "+", format_clock(abs(offset)))
}

# Seconds east of UTC in "Z", "+0100", "UTC+1", "GMT+01:00 (CET)" or "CEST"; NA for anything else.
parse_offset <- function(zones) {
  zones <- sub(
    "^\\((.*)\\)$", "\\1", sub("(?<=\\S)\\s*([[(].*[])]|(?<=\\d) [A-Z]+)$", "", toupper(zones), perl = TRUE)
  )
  parts <- capture(sub("\u2212", "-", zones), "^(?:UTC|GMT)? ?([+-])(\\d\\d?)(?::?([0-5]\\d))?$")
  hours <- as.numeric(parts[, 2]) + as.numeric(paste0("0", replace(parts[, 3], is.na(parts[, 3]), ""))) / 60
  hours <- ifelse(parts[, 1] == "-", -1, 1) * replace(hours, hours > 14, NA)
  3600 * ifelse(is.na(hours), unname(c(Z = 0, UTC = 0, GMT = 0, zone_abbreviations)[zones]), hours)
}

# The offset of each stamp from the zone that it is written with. NA if it is on the clock of `tz` already.
zone_offsets <- function(zones, wall, tz, column) {
  offset <- parse_distinct(zones, parse_offset)
  for (zone in setdiff(unique(zones), c("", tz))) {
    at <- which(zones == zone)
    name <- gsub("[][]", "", zone)
    if (grepl("/", name) && name %in% zone_names()) {
      offset[at] <- wall[at] - first_instant(wall[at], name)
    } else if (grepl("^[A-Za-z]{2,5}$", zone)) {
      if (!is.null(tz)) offset[at] <- abbreviation_offset(zone, offset[at[1]], wall[at[1]], tz, column)
    } else if (is.na(offset[at[1]])) {
      fail(
        "Row {row_name(at[1])} of {.field {column}} ends in {.val {zone}}, which is not a time zone.", "data"
      )
    }
  }
  offset
}

# An abbreviation means first of all what it means in `tz`, as "CST" does in China.
abbreviation_offset <- function(zone, usual, wall, tz, column) {
  around <- wall + day_seconds * c(0, -2, 2)
  own <- if (!grepl("^[+-]", tz)) match(toupper(zone), format(.POSIXct(around, tz), "%Z")) else NA
  if (!is.na(own)) return(utc_offset(around[own], tz))
  if (is.na(usual)) {
    fail(c(
      "The times of {.field {column}} are in {.val {zone}}, whose offset from UTC is not known.",
      i = "Leave out {.arg tz} to take them as they are written."
    ), "data")
  }
  usual
}
