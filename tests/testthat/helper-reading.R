# Reads `lines` as a file, without its messages.
read_lines <- function(lines, ...) quiet(read_sequences(lines_file(lines), ...))

lines_file <- function(lines, .envir = parent.frame()) {
  file <- withr::local_tempfile(fileext = ".csv", .local_envir = .envir)
  writeLines(lines, file, useBytes = TRUE)
  file
}

# All the messages of `code`, as one line.
said <- function(code) {
  gsub("[[:space:]\u00a0]+", " ", paste(testthat::capture_messages(code), collapse = " "))
}

from_long <- function(time, state = c("a", "a", "b", "b"), id = 1, ...) {
  quiet(pairedmc::sequences_from_long(data.frame(id, time, state), ...))
}

from_episodes <- function(data, ...) quiet(pairedmc::sequences_from_episodes(data, ...))

# A set with a calendar step, codes that a spreadsheet respells, and a covariate of every type that is
# written.
typed_set <- function() {
  covariates <- data.frame(
    born = as.Date(c("2024-03-04", "1953-01-05", NA)), income = c(1250.5, 1 / 3, NA), ok = c(TRUE, FALSE, NA),
    zip = c("007", "010", "123"), note = c("", "caf\u00e9", NA), level = ordered(
      c("lo", "hi", "lo"), c("lo", "hi")
    ),
    seen = as.POSIXct("2024-01-02 10:00", "Europe/Berlin") + c(0.1, 60, 1e7),
    "my wait" = as.difftime(1:3, units = "mins"),
    check.names = FALSE
  )
  covariates$wake <- structure(c(60, 25200.5, NA), units = "secs", class = c("hms", "difftime"))
  days <- list(p1 = c("01", "02", "02"), p2 = c("02", NA, "01"), p3 = c("01", "02"))
  pairedmc::as_sequences(days, weights = c(1.5, 2.25, 3), covariates = covariates, step = "1 month")
}

# A set with all that format 2 of sequences, and format 3 of files, adds.
labelled_set <- function() {
  days <- pairedmc::as_stslist(list(c("a", "a", "b", "c"), c("b", NA, "c", "a"), c("a", "b", "b", "b")))
  pairedmc::as_sequences(structure(
    days,
    labels = c("At home", "=Busy, \"really\"", "Caf\u00e9"), cpal = c("red", "green", "#0000FF"),
    names = paste0("a", 15:18), start = 15, tick.last = TRUE
  ))
}

# The arguments of each call that an error shows as working.
working_calls <- function(error) {
  lines <- error$footer[names(error$footer) == "*" & grepl(": [0-9,]+ sequences? of ", error$footer)]
  code <- gsub("\u00a0", " ", sub("^`([^`]*)`.*", "\\1", unname(lines)))
  lapply(code, function(code) eval(str2lang(paste0("list(", code, ")"))))
}

refusal <- function(code) tryCatch(quiet(code), pairedmc_error = identity)
