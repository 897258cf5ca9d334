# The real data, found through PAIREDMC_DATA. The scripts in tools/ read them through this file too.

real_path <- function(...) {
  folder <- Sys.getenv("PAIREDMC_DATA")
  if (!nzchar(folder)) testthat::skip("PAIREDMC_DATA is not set")
  file.path(folder, ...)
}

remembered <- function(make) {
  value <- NULL
  function() {
    if (is.null(value)) value <<- make()
    value
  }
}

day_type <- function(weekend) factor(weekend, c(FALSE, TRUE), c("weekday", "weekend"))

real_nhanes <- remembered(function() {
  counts <- utils::read.csv(real_path("data", "nhanes-counts.csv.gz"))
  about <- counts[c("seqn", "split")]
  about$day_type <- day_type(counts$weekday %in% c(1, 7))
  pairedmc::discretize_counts(
    as.matrix(counts[paste0("m", 1:1440)]),
    covariates = about, step = "1 min", day_start = "00:00"
  )
})

real_nhts <- remembered(function() {
  episodes <- utils::read.csv(real_path("data", "nhts-episodes.csv.gz"))
  people <- utils::read.csv(real_path("data", "nhts-persons.csv.gz"), na.strings = c("", "NA"))
  people$day_type <- day_type(people$weekday %in% c("Sat", "Sun"))
  states <- c(
    "home", "work", "education", "eat_out", "shop", "personal_business", "leisure",
    "other_activity", "car", "bus", "rail", "bike", "walk", "other_mode"
  )
  days <- pairedmc::sequences_from_episodes(episodes, states = states, day_start = "04:00")
  pairedmc::as_sequences(days, covariates = people[match(days$id, people$id), -1])
})

real_split <- function(days, split) days[days$covariates$split == split]

real_atus <- function(state = "activity") {
  episodes <- utils::read.csv(real_path("data", "atus-episodes.csv.gz"))
  people <- utils::read.csv(real_path("data", "atus-persons.csv.gz"), na.strings = c("", "NA"))
  days <- pairedmc::sequences_from_episodes(
    episodes[c("id", "start", "duration", state)],
    state = state, step = "1 min", day_start = "04:00"
  )
  pairedmc::as_sequences(days, covariates = people[match(days$id, people$id), -(1:3)])
}
