#' Read the NHTS trip file as days
#'
#' Turns the trip file of the 2022 or 2017 US National Household Travel Survey into a day of 1,440 minutes
#' from 04:00 for each person who travelled. A trip is in the state of its mode, and the time until the next
#' one is in the state of its purpose. A trip that runs past 04:00 is cut there. People whose trips overlap,
#' or lack a time or a purpose, are left out with a message.
#'
#' A loop trip (`LOOP_TRIP` is 1), such as a walk round the block, ends where it began. So the state before it
#' goes on after it, whatever its purpose.
#'
#' A stop of under a minute has no step, so the trips before and after it run together. [as_trips()] therefore
#' finds fewer trips than the file has: 3.5% fewer in 2022.
#'
#' `vignette("method")` has the survey's codes for each state.
#'
#' @section The person file:
#' The trip file has only those who travelled. With `persons`, the people who made no trip are added, and
#' each day gets its person's survey weight, `WTPERFIN`. A day without a trip is `home` throughout, or
#' `other_activity` if it began away from home (`FRSTHM` is 2, or `FRSTHM17` in 2017). People who made trips
#' by `CNTTDTR`, but have none in `file`, are left out. The weights are not adjusted for those left out.
#'
#' @param file The path of the trip file, in any form that [read_sequences()] reads. It needs the columns
#'   `HOUSEID`, `PERSONID`, `SEQ_TRIPID` or `TDTRPNUM`, `STRTTIME`, `ENDTIME`, `WHYFROM`, `WHYTO` and
#'   `TRPTRANS`.
#' @param ... Must be empty.
#' @param persons The path of the same survey's person file, a string. It needs the columns `HOUSEID`,
#'   `PERSONID` and `WTPERFIN`.
#' @param year `2022` or `2017`: the survey whose codes the file has. By default the travel dates in
#'   `TDAYDATE` decide, or a column that only one survey has. A file with neither is read as 2022, unless its
#'   household numbers look like those of 2017.
#' @param work_at_home `TRUE` to make paid work at home (purpose 2) the state `work_at_home`, and not `home`.
#' @return A [set of sequences][sequences] with the covariates `houseid` and `personid`, and with weights if
#'   `persons` is given. Its attribute `left_out` is a data frame of the people who were left out, with the
#'   `reason`.
#' @source The codes follow the surveys' value labels, as given in the R packages nhtsr
#'   (<https://github.com/byu-transpolab/nhtsr>) for 2022 and summarizeNHTS
#'   (<https://github.com/marcelo-g-simas/summarizeNHTS>) for 2017.
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "HOUSEID,PERSONID,SEQ_TRIPID,STRTTIME,ENDTIME,WHYFROM,WHYTO,TRPTRANS",
#'   "1,01,1,0800,0830,01,03,01",
#'   "1,01,2,1700,1745,03,01,01"
#' ), file)
#' read_nhts(file)
#'
#' persons <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "HOUSEID,PERSONID,WTPERFIN,CNTTDTR,FRSTHM", "1,01,950,2,01", "1,02,1200,0,01"
#' ), persons)
#' read_nhts(file, persons = persons)
#' @export
read_nhts <- function(file, ..., persons = NULL, year = NULL, work_at_home = FALSE) {
  check_no_dots(...)
  if (!is.null(persons)) check_source(check_string(persons))
  year <- check_optional(year, check_whole)
  data <- read_table(file)
  codes <- nhts_codes[[nhts_year(data, year)]]
  if (check_flag(work_at_home)) codes$activities <- c(list(home = 1, work_at_home = 2), codes$activities[-1])
  trips <- nhts_trips(data, codes)
  people <- if (!is.null(persons)) nhts_people(read_table(persons), codes, trips)
  person <- vctrs::vec_group_id(trips[c("houseid", "personid")])
  first <- !duplicated(person)
  trips$to <- after_loops(trips, first)
  previous_end <- replace(c(0, utils::head(trips$end, -1)), first, 0)
  faults <- cbind(
    "a missing time" = is.na(trips$start + trips$end),
    "a missing purpose" = is.na(trips$to) | first & is.na(trips$from),
    "overlapping trips" = (trips$start < previous_end) %in% TRUE
  )
  faults <- rowsum(faults + 0, person) > 0
  out <- rowSums(faults) > 0
  left_out <- data.frame(
    trips[first, c("houseid", "personid")], reason = colnames(faults)[max.col(faults, "first")]
  )[out, ]
  spells <- if (!all(out)) nhts_spells(trips[!out[person], ], first[!out[person]])
  if (!is.null(people)) {
    left_out <- vctrs::vec_rbind(left_out, people$left_out)
    spells <- rbind(spells, people$spells)
  }
  if (NROW(spells) == 0) fail("Nobody in {.file {file}} has a complete day.", "data")
  if (nrow(left_out) > 0) {
    tell(c(
      "Left out {count_of(nrow(left_out), 'person', 'people')}: {tally_reasons(left_out$reason)}.",
      i = "They are in the attribute {.field left_out}."
    ))
  }
  days <- sequences_from_episodes(
    spells, c("houseid", "personid"),
    states = names(c(codes$activities, codes$modes)), covariates = c("houseid", "personid"),
    day_start = "04:00", origin = 0, inclusive = FALSE, unit = "step"
  )
  if (!is.null(people)) {
    days <- annotate(days, weights = people$weight[match_people(days$covariates, people$who)])
  }
  structure(days, left_out = `row.names<-`(left_out, NULL))
}

tally_reasons <- function(reasons) paste(table(reasons), "with", names(table(reasons)))

# The trips in order, with minutes from 04:00 and states.
nhts_trips <- function(data, codes) {
  number <- find_column(c("TDTRPNUM", "SEQ_TRIPID"), names(data)) %||% codes$trip_number
  wanted <- c("HOUSEID", "PERSONID", number, "STRTTIME", "ENDTIME", "WHYFROM", "WHYTO", "TRPTRANS")
  check_nhts_codes(data, c("WHYFROM", "WHYTO", "TRPTRANS", "LOOP_TRIP"))
  loop <- nhts_optional("LOOP_TRIP", data) %in% 1
  data <- stats::setNames(data[check_columns(wanted, data, "file")], wanted)
  code <- function(name) nhts_numbers(data[[name]])
  minutes <- function(name) (code(name) %/% 100 * 60 + code(name) %% 100 - 240) %% 1440
  state <- function(name, groups) {
    found <- rep(seq_along(groups), lengths(groups))[match(code(name), unlist(groups))]
    names(groups)[replace(found, is.na(found), length(groups))]
  }
  purpose <- function(name) replace(state(name, codes$activities), is.na(code(name)), NA)
  trips <- data.frame(
    houseid = as_labels(data$HOUSEID), personid = as_labels(data$PERSONID),
    start = minutes("STRTTIME"), end = minutes("ENDTIME"),
    from = purpose("WHYFROM"), to = purpose("WHYTO"), mode = state("TRPTRANS", codes$modes), loop
  )
  trips$end[which(trips$end < trips$start)] <- 1440
  trips[order(trips$houseid, trips$personid, code(number), method = "radix"), ]
}

# The state after each trip, which after a loop is the one before it. `first` marks each person's first trip.
after_loops <- function(trips, first) {
  known <- !trips$loop | first
  ifelse(trips$loop, trips$from, trips$to)[which(known)[cumsum(known)]]
}

nhts_spells <- function(trips, first) {
  next_start <- replace(c(trips$start[-1], NA), c(first[-1], TRUE), 1440)
  who <- trips[c("houseid", "personid")]
  spells <- rbind(
    data.frame(who, state = trips$from, start = 0, end = trips$start)[first, ],
    data.frame(who, state = trips$mode, start = trips$start, end = trips$end),
    data.frame(who, state = trips$to, start = trips$end, end = next_start)
  )
  spells[spells$end > spells$start, ]
}

# From the person file: `who` is in it and their `weight`, the `spells` of those who made no trip, and those
# `left_out` because `trips` lacks their trips.
nhts_people <- function(data, codes, trips) {
  needed <- c("HOUSEID", "PERSONID", "WTPERFIN")
  columns <- match_names(needed, names(data))
  if (anyNA(columns)) {
    fail(c(
      "{.arg persons} must be the survey's person file, but it has no {.val {needed[is.na(columns)]}}.",
      i = "To add a table of your own, see {.code vignette(\"trips\")}."
    ))
  }
  who <- data.frame(houseid = as_labels(data[[columns[1]]]), personid = as_labels(data[[columns[2]]]))
  weight <- nhts_numbers(data[[columns[3]]])
  refuse <- function(people, problem) {
    if (nrow(people) == 0) return()
    fail(c(
      "Person {people$personid[1]} of household {people$houseid[1]} {problem} in {.arg persons}.",
      i = "{.arg persons} must be the whole person file, from the same survey as the trips."
    ), "data")
  }
  traveller <- match_people(trips, who)
  refuse(who[duplicated(match_people(who, who)), ], "has more than one row")
  refuse(trips[is.na(traveller), ], "has trips but no row")
  refuse(who[!is.finite(weight), ], "has no weight")
  absent <- !seq_len(nrow(who)) %in% traveller
  travelled <- (nhts_optional("CNTTDTR", data) > 0) %in% TRUE
  state <- ifelse(nhts_optional(codes$began_at_home, data) %in% 2, "other_activity", "home")
  list(
    who = who, weight = weight,
    spells = data.frame(who, state, start = 0, end = 1440)[absent & !travelled, ],
    left_out = data.frame(who, reason = "trips that are not in the file")[absent & travelled, ]
  )
}

# A file that has been through a spreadsheet has 1 where the survey has 01.
match_people <- function(people, among) {
  keys <- function(who) data.frame(house = sub("^0+", "", who$houseid), person = sub("^0+", "", who$personid))
  vctrs::vec_match(keys(people), keys(among))
}
