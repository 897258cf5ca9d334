#' Read the NHTS trip file as days
#'
#' Turns the trip file of the 2022 US National Household Travel Survey into a day of 1,440 minutes from
#' 04:00 for each person who travelled. A trip is in the state of its mode, and the time until the next one
#' is in the state of its purpose. A trip that runs past 04:00 is cut there. People whose trips overlap, or
#' lack a time or a purpose, are left out with a message.
#'
#' @section States:
#' The grouping is this package's own, and the codes are those of 2022: other years' differ.
#'
#' | Columns | Codes and states |
#' |---|---|
#' | `WHYFROM`, `WHYTO` | 1-2 `home`; 3-5 `work`; 6-7 `education`; 12 `eat_out`; 13 `shop` |
#' | | 10, 11, 14 `personal_business`; 15-18 `leisure`; others `other_activity` |
#' | `TRPTRANS` | 1-4, 6, 7, 15, 16 `car`; 8, 9, 17 `bus`; 10-13 `rail`; 18-19 `bike`; 20 `walk` |
#' | | others `other_mode` |
#'
#' @param file The path of the trip file, in any form that [read_sequences()] reads. It needs the columns
#'   `HOUSEID`, `PERSONID`, `TDTRPNUM`, `STRTTIME`, `ENDTIME`, `WHYFROM`, `WHYTO` and `TRPTRANS`.
#' @param ... Must be empty.
#' @return A [set of sequences][sequences] with the covariates `houseid` and `personid`. Its attribute
#'   `left_out` is a data frame of the people who were left out, with the `reason`.
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "HOUSEID,PERSONID,TDTRPNUM,STRTTIME,ENDTIME,WHYFROM,WHYTO,TRPTRANS",
#'   "1,01,1,0800,0830,01,03,01",
#'   "1,01,2,1700,1745,03,01,01"
#' ), file)
#' read_nhts(file)
#' @export
read_nhts <- function(file, ...) {
  check_no_dots(...)
  trips <- nhts_trips(read_table(file))
  person <- vctrs::vec_group_id(trips[c("houseid", "personid")])
  first <- !duplicated(person)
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
  if (all(out)) fail("Nobody in {.file {file}} has a complete day.", "data")
  if (any(out)) {
    tell(c(
      "Left out {count_of(sum(out), 'person', 'people')}: {tally_reasons(left_out$reason)}.",
      i = "They are in the attribute {.field left_out}."
    ))
  }
  days <- nhts_days(trips[!out[person], ], first[!out[person]])
  structure(days, left_out = `row.names<-`(left_out, NULL))
}

tally_reasons <- function(reasons) paste(table(reasons), "with", names(table(reasons)))

nhts_activities <- list(
  home = 1:2, work = 3:5, education = 6:7, eat_out = 12, shop = 13, personal_business = c(10, 11, 14),
  leisure = 15:18, other_activity = NULL
)
nhts_modes <- list(
  car = c(1:4, 6, 7, 15, 16), bus = c(8, 9, 17), rail = 10:13, bike = 18:19, walk = 20, other_mode = NULL
)

# The trips in order, with minutes from 04:00 and states. Negative codes are the survey's missing values.
nhts_trips <- function(data) {
  wanted <- c("HOUSEID", "PERSONID", "TDTRPNUM", "STRTTIME", "ENDTIME", "WHYFROM", "WHYTO", "TRPTRANS")
  data <- stats::setNames(data[check_columns(wanted, data, "file")], wanted)
  code <- function(name) {
    codes <- suppressWarnings(as.numeric(as.vector(unclass(data[[name]]))))
    replace(codes, which(codes < 0), NA)
  }
  minutes <- function(name) (code(name) %/% 100 * 60 + code(name) %% 100 - 240) %% 1440
  state <- function(name, groups) {
    found <- rep(seq_along(groups), lengths(groups))[match(code(name), unlist(groups))]
    names(groups)[replace(found, is.na(found), length(groups))]
  }
  purpose <- function(name) replace(state(name, nhts_activities), is.na(code(name)), NA)
  trips <- data.frame(
    houseid = as_labels(data$HOUSEID), personid = as_labels(data$PERSONID),
    start = minutes("STRTTIME"), end = minutes("ENDTIME"),
    from = purpose("WHYFROM"), to = purpose("WHYTO"), mode = state("TRPTRANS", nhts_modes)
  )
  trips$end[which(trips$end < trips$start)] <- 1440
  trips[order(trips$houseid, trips$personid, code("TDTRPNUM"), method = "radix"), ]
}

# `first` marks each person's first trip.
nhts_days <- function(trips, first) {
  next_start <- replace(c(trips$start[-1], NA), c(first[-1], TRUE), 1440)
  who <- trips[c("houseid", "personid")]
  spells <- rbind(
    data.frame(who, state = trips$from, start = 0, end = trips$start)[first, ],
    data.frame(who, state = trips$mode, start = trips$start, end = trips$end),
    data.frame(who, state = trips$to, start = trips$end, end = next_start)
  )
  sequences_from_episodes(
    spells[spells$end > spells$start, ], c("houseid", "personid"),
    states = names(c(nhts_activities, nhts_modes)), covariates = c("houseid", "personid"),
    day_start = "04:00", origin = 0, inclusive = FALSE, unit = "step"
  )
}
