pick <- function(...) list(...)[[sample(...length(), 1)]]

random_days <- function() {
  states <- pick(
    c("W", "N1", "N2", "R"), c("home", "work", "eat out", "caf\u00e9"), as.character(1:4), c("0", "1"),
    c("non-work", "part-time", "a, b", "say \"hi\""), c("110", "120", "510")
  )
  n <- pick(1, 2, 5, 25)
  steps <- if (stats::runif(1) < 0.5) rep(sample(6:20, 1), n) else sample(6:20, n, TRUE)
  day <- function(steps) rep_len(rep(sample(states, 8, TRUE), sample(4, 8, TRUE)), steps)
  stats::setNames(lapply(steps, day), pick(seq_len(n), paste0("p", seq_len(n)), 100 + seq_len(n)))
}

# Columns of text for times that are so many `steps` into a sequence.
random_clock <- function() {
  start <- as.POSIXct("2031-05-16", "UTC")
  from <- pick(0, 8, 23.75) * 3600
  stamp <- function(format) function(steps) format(start + 60 * steps, format)
  pick(
    identity, identity, function(steps) format(start + from + 60 * steps, "%H:%M"),
    function(steps) format(start + from + 60 * steps, "%H:%M:%S"), stamp("%F %T"), stamp("%FT%T+02:00"),
    stamp("%d.%m.%Y %H:%M"), stamp("%m/%d/%Y %H:%M"), stamp("%FT%TZ")
  )
}

random_table <- function(days) {
  clock <- random_clock()
  named <- function(table, ...) {
    stats::setNames(table, c(pick("id", "Subject", "user_id"), pick("state", "Activity"), ...))
  }
  episodes <- as_episodes(as_sequences(days))
  spells <- data.frame(
    episodes$id, as.character(episodes$state), clock(episodes$start),
    clock(episodes$start + episodes$duration),
    episodes$duration
  )
  width <- max(lengths(days))
  wide <- data.frame(id = names(days), do.call(rbind, lapply(days, `length<-`, width)))
  names(wide)[-1] <- sprintf(pick("t%d", "%d", "Month %d", "act_%03d"), seq_len(width))
  long <- data.frame(rep(names(days), lengths(days)), unlist(days), clock(sequence(lengths(days)) - 1))
  marks <- data.frame(
    rep(spells[[1]], each = 2), rep(spells[[2]], each = 2), c(rbind(spells[[3]], spells[[4]]))
  )
  table <- switch(sample(7, 1),
    wide,
    named(
      spells[1:4], pick(c("start", "end"), c("Start time", "End time"), c("begin", "stop"), c("from", "to"))
    ),
    named(spells[c(1:3, 5)], pick("start", "onset"), "duration"),
    named(spells[c(1, 2, 5)], "Duration"),
    named(long, pick("time", "Timestamp")),
    named(cbind(marks, c("START", "STOP")), "Time", "Event type"),
    data.frame(id = names(days), path = vapply(days, paste, "", collapse = " > "))
  )
  person <- match(table[[1]], names(days))
  covariates <- data.frame(age = 20 + 1.5 * person, sex = c("f", "m")[person %% 2 + 1])
  pick(table, cbind(table, covariates), cbind(table[1], covariates, table[-1]))
}

write_dialect <- function(table, file) {
  sep <- pick(",", ";", "\t", "|")
  always <- pick(TRUE, FALSE)
  cell <- function(values) {
    text <- replace(as.character(values), is.na(values), "")
    if (is.numeric(values) && sep == ";") text <- chartr(".", ",", text)
    ifelse(always | grepl("[\",]", text), paste0("\"", gsub("\"", "\"\"", text), "\""), text)
  }
  header <- paste(cell(pick(identity, toupper, tolower)(names(table))), collapse = sep)
  rows <- do.call(paste, c(lapply(unname(table), cell), sep = sep))
  if (stats::runif(1) < 0.3) rows <- append(rows, "", sample(length(rows), 1))
  lines <- c(pick(NULL, NULL, "Study export", c("Diaries, wave 2", ""), "# Source: a test"), header, rows)
  text <- paste0(lines, pick("\n", "\r\n", "\r"), collapse = "")
  writeBin(iconv(text, "UTF-8", pick("UTF-8", "UTF-8", "CP1252", "UTF-16"), toRaw = TRUE)[[1]], file)
}

test_that("any set in any ordinary layout and dialect comes back equal, or is refused", {
  file <- withr::local_tempfile(fileext = ".csv")
  cases <- as.integer(Sys.getenv("PAIREDMC_READ_CASES", "60"))
  refused <- 0
  for (case in seq_len(cases)) {
    withr::with_seed(case, write_dialect(random_table(days <- random_days()), file))
    x <- tryCatch(quiet(read_sequences(file)), pairedmc_error = function(error) NULL)
    refused <- refused + is.null(x)
    if (is.null(x)) next
    # Date-times give whole days, whose rest is missing.
    read <- lapply(as.list(x), function(day) day[seq_len(max(which(!is.na(day))))])
    ids <- as.character(x$covariates$person %||% x$id)
    expect_identical(
      stats::setNames(read, ids)[order(ids)], days[order(names(days))], info = paste("case", case)
    )
  }
  expect_lt(refused / cases, 0.05)
})

odd_word <- function() paste0(sample(c("b", "gr", "k", "z"), 2), sample(c("a", "o", "ui"), 2), collapse = "")

# A table of some form, in which any name may be one that the reader does not know. One covariate has codes
# that the states may have too.
oddly_named <- function(days) {
  or_odd <- function(name) pick(name, name, odd_word())
  episodes <- as_episodes(as_sequences(days))
  rows <- data.frame(episodes$id, episodes$state, episodes$start, episodes$start + episodes$duration)
  steps <- do.call(rbind, days)
  colnames(steps) <- pick(paste0(or_odd("t"), seq_len(ncol(steps))), letters[seq_len(ncol(steps))])
  long <- data.frame(rep(names(days), each = ncol(steps)), unlist(days), seq_len(ncol(steps)))
  table <- switch(sample(4, 1),
    data.frame(id = names(days), steps),
    stats::setNames(rows, c("id", or_odd("state"), or_odd("start"), or_odd("end"))),
    stats::setNames(cbind(rows[1:2], episodes$duration), c("id", or_odd("state"), or_odd("duration"))),
    stats::setNames(long, c("id", or_odd("state"), or_odd("time")))
  )
  names(table)[1] <- or_odd("id")
  person <- match(table[[1]], names(days))
  covariate <- list(pick(person %% 2 + 1, c("x", "y")[person %% 2 + 1], 20 + 3 * person))
  names(covariate) <- pick("sex", "female", "urban", "score", odd_word())
  pick(cbind(table, covariate), cbind(table[1], covariate, table[-1]))
}

test_that("no name and no number of rows turns one reading into another", {
  file <- withr::local_tempfile(fileext = ".csv")
  cases <- 2 * as.integer(Sys.getenv("PAIREDMC_READ_CASES", "60"))
  read <- offered <- 0
  for (case in seq_len(cases)) {
    withr::local_seed(case)
    states <- pick(c("W", "N1", "R"), as.character(1:3), c("110", "120", "510"))
    days <- replicate(pick(2, 3, 6, 19, 20, 40), rep(sample(states, 9, TRUE), sample(3, 9, TRUE))[1:9], FALSE)
    names(days) <- pick(seq_along(days), paste0("p", seq_along(days)))
    table <- oddly_named(days)
    if (anyDuplicated(names(table))) next
    utils::write.csv(table, file, row.names = FALSE)
    x <- refusal(read_sequences(file))
    if (inherits(x, "error")) {
      is_right <- function(arguments) {
        identical(unname(as.list(unsaid(do.call(read_sequences, c(file, arguments))))), unname(days))
      }
      offered <- offered + !is.null(Find(is_right, working_calls(x)))
    } else {
      read <- read + 1
      expect_identical(unname(as.list(x)), unname(days), info = paste("case", case))
    }
  }
  expect_gt(read / cases, 0.4)
  # Most refusals show the call that gives the right sequences.
  expect_gt(offered / (cases - read), 0.75)
})
