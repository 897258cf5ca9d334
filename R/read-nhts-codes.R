# The codes of each National Household Travel Survey, and which survey a file is from. vignette("method") has
# the source of the codes. The last state of each group takes all other codes.

nhts_codes <- list(
  "2022" = list(
    activities = list(
      home = 1:2, work = 3:5, education = 6:7, eat_out = 12, shop = 13, personal_business = c(10, 11, 14),
      leisure = 15:18, other_activity = NULL
    ),
    modes = list(
      car = c(1:4, 6, 7, 15, 16), bus = c(8, 9, 17), rail = 10:13, bike = 18:19, walk = 20, other_mode = NULL
    ),
    trip_number = "SEQ_TRIPID", began_at_home = "FRSTHM"
  ),
  "2017" = list(
    activities = list(
      home = 1:2, work = 3:4, education = 8:10, eat_out = 13, shop = 11, personal_business = c(6, 12, 14, 18),
      leisure = 15:17, other_activity = NULL
    ),
    modes = list(
      car = c(3:6, 8, 9, 17, 18), bus = 10:14, rail = 15:16, bike = 2, walk = 1, other_mode = NULL
    ),
    trip_number = "TDTRPNUM", began_at_home = "FRSTHM17"
  )
)

# A survey's travel days lie in two calendar years.
nhts_survey_of_year <- c("2002" = "2001", "2008" = "2009", "2016" = "2017", "2023" = "2022")

# Negative codes are the survey's missing values.
nhts_numbers <- function(column) {
  codes <- suppressWarnings(as.numeric(as.vector(unclass(column))))
  replace(codes, which(codes < 0), NA)
}

# The codes in a column that a file may lack.
nhts_optional <- function(name, data) {
  column <- find_column(name, names(data))
  if (is.null(column)) rep(NA, nrow(data)) else nhts_numbers(data[[column]])
}

# The name of the file's survey in `nhts_codes`. `year` is the user's word, or NULL.
nhts_year <- function(data, year) {
  column <- function(name) data[[find_column(name, names(data)) %||% ""]]
  dated <- nhts_dated(column("TDAYDATE"))
  if (length(dated) > 1) {
    fail(c("{.arg file} has trips of the surveys of {dated}.", i = "Read each from its own file."), "data")
  }
  if (!is.null(year) && any(dated != year)) {
    fail(c("{.arg year} is {year}, but the trips are from the survey of {dated}.", i = "Leave it out."))
  }
  found <- as.character(c(dated, year))[1]
  # Since 2017 the purposes are 1 to 19, and 97.
  if (is.na(found) && any(nhts_numbers(column("WHYTO")) %in% 20:96)) found <- "2009 or earlier"
  if (is.na(found)) found <- nhts_undated(column)
  if (!found %in% names(nhts_codes)) {
    fail(c(
      "The codes of the survey of {found} are not known, only those of {names(nhts_codes)}.",
      i = "Give the trips your own states, and use {.fn sequences_from_episodes}."
    ), "data")
  }
  found
}

# The surveys that travel dates, as YYYYMM, belong to.
nhts_dated <- function(dates) {
  dates <- if (inherits(dates, c("Date", "POSIXt"))) format(dates) else as.vector(unclass(dates))
  years <- substr(grep("^(19|20)[0-9]{2}", unique(dates), value = TRUE), 1, 4)
  survey <- unname(nhts_survey_of_year[years])
  sort(unique(ifelse(is.na(survey), years, survey)))
}

# Households have numbers of 10 digits in 2022, and of 8 that begin with 3, 4 or 5 in 2017.
nhts_undated <- function(column) {
  if (!is.null(column("SEQ_TRIPID"))) return("2022")
  if (!is.null(column("TRPTRANS17"))) return("2017")
  households <- nhts_numbers(column("HOUSEID"))
  if (length(households) > 0 && all(households %/% 1e7 %in% 3:5)) {
    fail(c(
      "{.arg file} has no {.field TDAYDATE}, and its household numbers look like those of 2017.",
      i = "The codes differ between surveys. Say which it is with {.code year = 2017} or {.code year = 2022}."
    ), "data")
  }
  "2022"
}

# Labels in place of codes would all pass for the last state of their group, or for no loop.
check_nhts_codes <- function(data, names) {
  for (name in stats::na.omit(match_names(names, names(data)))) {
    text <- trimws(as.vector(unclass(data[[name]])))
    bad <- grep("^(?!n/?a$|null$|nan$).*[a-z]", tolower(text), perl = TRUE)
    if (length(bad) > 0) {
      fail(c(
        "Row {bad[1]} has {.val {text[bad[1]]}} for {.field {name}}, where the survey has a numeric code.",
        i = "Read the file as it was published, or one that keeps the codes and not only their labels."
      ), "data")
    }
  }
}
