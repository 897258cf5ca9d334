test_that("an error follows each reading through its further doubts, to a call that works", {
  file <- lines_file(c(
    "id,mood,place,start,end", "1,glad,home,03/04/2024 08:00,03/04/2024 09:30",
    "1,sad,work,03/04/2024 09:00,03/04/2024 10:00", "1,glad,shop,03/04/2024 10:00,03/04/2024 11:00"
  ))
  error <- refusal(read_sequences(file))
  calls <- working_calls(error)
  expect_identical(calls[[1]], list(state = "mood", date_order = "dmy", overlaps = "later"))
  sets <- lapply(calls, function(arguments) quiet(do.call(read_sequences, c(file, arguments))))
  expect_identical(lapply(sets, `[[`, "states"), list(c("glad", "sad"), c("home", "shop", "work")))
  text <- gsub("[[:space:]\u00a0]+", " ", conditionMessage(error))
  expect_match(text, "1 sequence of 1,440 steps in 3 states, 87% missing", fixed = TRUE)
  expect_match(text, "could have its day or its month first[^!]*date_order = \"mdy\"")
})

test_that("a reading that fails is shown with its error, and is not taken for the user", {
  error <- refusal(read_lines(c("id,state,start,end", "1,a,7.30,8.30", "1,b,8.30,9.15", "1,a,9.15,9.20")))
  expect_s3_class(error, "pairedmc_error_data")
  expect_identical(working_calls(error)[[1]], list(unit = "hh.mm"))
  fails <- \(given) if (length(given) == 0) fail_readings("Which?", readings_of("a", 1:2)) else fail("No.")
  error <- refusal(with_tried_readings(fails, list(), 1))
  expect_length(working_calls(error), 0)
  expect_match(conditionMessage(error), "stop with another error.*No[.]")
})

test_that("a large table is not read again and again", {
  reads <- 0
  read <- function(given) {
    reads <<- reads + 1
    if (length(given) == 0) fail_readings("Which?", readings_of("a", 1:4)) else list(set = travel_days[1])
  }
  expect_error(with_tried_readings(read, list(), 2e7), "were not tried")
  expect_identical(reads, 3)
  expect_error(with_tried_readings(read, list(), 1e9), "Say which")
  expect_identical(reads, 4)
})

test_that("a data frame's reading in another form names that form's function", {
  visits <- data.frame(id = 1, time = as.Date("2024-01-01") + c(0, 3, 40, 47, 190), state = letters[1:5])
  text <- gsub("[[:space:]\u00a0]+", " ", conditionMessage(refusal(sequences_from_long(visits))))
  expect_match(text, "`sequences_from_episodes(data, start = \"time\")`", fixed = TRUE)
})

test_that("braces in a table's text stay text", {
  file <- lines_file(c("id,{a},{b},duration", "1,x,u,2", "1,y,v,3", "1,x,u,1"))
  expect_identical(working_calls(refusal(read_sequences(file))), readings_of("state", c("{a}", "{b}")))
})

test_that("rows with the same times go to the last of them on request", {
  rows <- data.frame(id = 1, time = c(1, 2, 2, 3), state = c("a", "b", "c", "a"))
  expect_identical(working_calls(refusal(sequences_from_long(rows)))[[1]], list(overlaps = "last"))
  expect_identical(as.list(quiet(sequences_from_long(rows, overlaps = "last")))[[1]], c("a", "c", "a"))
  expect_error(sequences_from_long(rows, overlaps = "later"), "same times")
})

first_call <- function(lines, ...) working_calls(refusal(read_lines(lines, ...)))[[1]]

test_that("times under unknown names are offered with their dates, and the person who parts the overlaps", {
  lines <- c(
    "quem,tarefa,dia1,hora1,dia2,hora2", "ana,ler,31/01/2025,16:00,31/01/2025,16:30",
    "rui,ver,31/01/2025,15:30,31/01/2025,16:10", "ana,ver,30/01/2025,23:00,31/01/2025,01:00",
    "rui,ler,30/01/2025,23:30,31/01/2025,00:10"
  )
  expect_identical(first_call(lines, state = "tarefa"), list(id = "quem"))
  x <- read_lines(lines, state = "tarefa", id = "quem")
  expect_identical(x$id, paste0(rep(c("ana", "rui"), each = 2), "_2025-01-", 30:31))
  wider <- paste0(lines, c(",tempo", ",0:30", ",0:40", ",0:40", ",0:40"))
  expected <- list(format = "episodes", start = "hora1", end = "hora2", date = "dia1")
  expect_identical(first_call(wider, state = "tarefa"), c(expected, id = "quem"))
})

test_that("rows that repeat their spell's start and end are offered as steps", {
  years <- data.frame(id = 1, state = rep(c("a", "b"), each = 15), start = rep(c(1950, 1965), each = 15))
  years <- transform(years, end = start + 14, year = 1950:1979)
  lines <- c("id,state,start,end,year", do.call(paste, c(years, sep = ",")))
  expect_identical(first_call(lines), list(format = "long", time = "year"))
})

test_that("a log of one thing is read once its state is named", {
  lines <- c("Begin time,End time", "2020-05-21 01:00,2020-05-21 02:00", "2020-05-21 03:00,2020-05-21 03:30")
  expect_identical(first_call(lines), list(states = "on"))
  expect_identical(sum(as.matrix(read_lines(lines, states = "asleep")) == "asleep", na.rm = TRUE), 90L)
})

test_that("lists in brackets lose them, and a list of durations is not passed over", {
  x <- read_lines(c("id,path", "1,\"['a', 'a', 'b']\"", "2,\"['b', 'b', 'a']\""))
  expect_identical(unname(as.list(x)), list(c("a", "a", "b"), c("b", "b", "a")))
  lines <- c("night,lasts,value", "1,\"[2,3,1]\",\"[0,1,1]\"", "2,\"[4,5]\",\"[0,0]\"")
  expect_identical(first_call(lines), list(steps = "value", split = ",", duration = "lasts"))
  x <- read_lines(lines, steps = "value", split = ",", duration = "lasts")
  expect_identical(unname(as.list(x)), list(rep(c("0", "1"), c(2, 4)), rep("0", 9)))
  faulty <- sub("4,5", "4", lines)
  expect_error(read_lines(faulty, steps = "value", split = ",", duration = "lasts"), "Row 2 of lasts")
})

test_that("coordinates beside times are no sequences, and elapsed years no durations", {
  x <- read_lines(c("time,grid,doing", paste0("8:0", 1:4, ",\"0,0\",", c("a", "a", "b", "a"))))
  expect_identical(unname(as.list(x)), list(c("a", "a", "b", "a")))
  visits <- c("pt,years,state", "7,0,a", "7,1,a", "7,2,b", "8,0,b", "8,1,a")
  expect_identical(unname(as.list(read_lines(visits))), list(c("a", "a", "b"), c("b", "a")))
})

test_that("columns may be lined up with tabs and spaces together", {
  x <- read_lines(c("Start   \tEnd   \tActivity", "0\t\t2\t\teat out", "2 \t3\t \tb", "3   5    eat out"))
  expect_identical(unname(as.list(x)), list(c("eat out", "eat out", "b", "eat out", "eat out")))
})

test_that("rows that lack a time or an id, or run backwards, are left out on request", {
  lines <- c("id,state,start,end", "1,a,0,2", "1,ping,1,", ",c,2,3", "1,c,9,4", "1,b,2,4", "1,a,,5")
  expect_identical(first_call(lines), list(bad_rows = "drop"))
  expect_identical(unname(as.list(read_lines(lines, bad_rows = "drop"))), list(c("a", "a", "b", "b")))
  text <- said(read_sequences(lines_file(lines), bad_rows = "drop"))
  expect_match(text, "3 rows without an id or a time, first row 2.*before the start, first row 4")
  expect_error(read_lines(c(lines, "1,c,3,6"), bad_rows = "drop"), "Row 5 ends at 4, but row 7 starts")
})

test_that("a panel's dummies are not taken for steps, nor a log's first row for its header", {
  panel <- data.frame(nr = rep(c(13, 17), each = 4), year = 1980:1983, union = c(0, 1, 1, 0, 0, 0, 0, 1))
  panel$age <- 30
  panel[paste0("d", 81:83)] <- lapply(1981:1983, function(year) as.integer(panel$year == year))
  lines <- c(paste(names(panel), collapse = ","), do.call(paste, c(panel, sep = ",")))
  expect_error(read_lines(lines), "could hold a sequence")
  expect_identical(unlist(unname(as.list(read_lines(lines, state = "union")))), as.character(panel$union))
  keys <- paste0(c(0, 3, 4, 9, 11, 12), ",", c("t", "1", "3", "u", "1", "t"))
  expect_identical(as.list(read_lines(keys, state = "V2", start = "V1"))[[1]][1:4], c("t", "t", "t", "1"))
})

test_that("machines that take turns are offered as ids before their times are called uneven", {
  minutes <- rep(c(0, 5, 10, 17, 48, 50), each = 2)
  lines <- c("ts,asset,status", sprintf("2022-08-31 22:%02d,%d,%s", minutes, 0:1, c("a", "b", "b")))
  expect_identical(first_call(lines)$id, "asset")
})

test_that("a month may be written as a phone does without a language", {
  x <- read_lines(c("state,start,end", "a,24 M02 2019 12:17,24 M02 2019 13:22"))
  expect_identical(x$covariates$date, as.Date("2019-02-24"))
})

test_that("recordings that lie over each other are parted, or else the loss is told", {
  rows <- data.frame(
    id = 1, clip = rep(c("k1", "k2"), each = 4), verb = c("cut", "mix", "cut", "fry"),
    start = 10 * 0:3 + rep(0:1, each = 4), end = 10 * 1:4
  )
  lines <- c("id,clip,verb,start,end", do.call(paste, c(rows, sep = ",")))
  expect_identical(first_call(lines), list(state = "verb", id = c("id", "clip")))
  text <- gsub("[[:space:]\u00a0]+", " ", conditionMessage(refusal(read_lines(lines, state = "verb"))))
  expect_match(text, "in 3 states, 47% of the rows' time overwritten", fixed = TRUE)
  said <- capture_messages(sequences_from_episodes(rows, state = "verb", overlaps = "later"))
  expect_match(said, "36 steps in all", all = FALSE)
})

test_that("a last sequence that loses all its rows keeps the others' covariates, without a warning", {
  lines <- c(
    "id,state,start,end,site", "1,a,0,4,x", "1,b,4,6,x", "1,a,6,8,", "2,a,0,4,y", "2,b,4,6,y", "2,a,6,8,y",
    "3,a,0,0,z", "3,b,0,0,w"
  )
  expect_no_warning(x <- read_lines(lines))
  expect_identical(x$covariates$site, c("x", "y", "z"))
})
