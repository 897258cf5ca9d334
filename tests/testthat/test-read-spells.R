rows <- function(state, start, end, id = 1, ...) data.frame(id, state, start, end, ...)
read <- function(...) told(quiet(sequences_from_episodes(...)))
new_york <- function(text) as.POSIXct(text, "America/New_York")

test_that("an episode may run past midnight", {
  expect_equal(read(rows("sleep", "23:00", "01:00")), "sleep 120")
  expect_equal(read(rows("sleep", "23:00", "25:00")), "sleep 120")
  expect_equal(read(rows("sleep", "11 pm", "1:00 AM"), day_start = "04:00"), "NA 1140, sleep 120, NA 180")
  expect_equal(read(rows("home", "04:00", "04:00"), day_start = "04:00"), "home 1440")
  expect_fails(
    read(rows(c("a", "b"), c("8:00", "10:00"), c("10:00", "09:00"))), "Row 2 ends at 09:00", "data"
  )
  expect_fails(read(rows("a", "2024-01-02 10:00", "2024-01-02 09:00")), "Row 1 ends", "data")
})

test_that("a diary is the same in any notation and row order", {
  diary <- rows(
    c("a", "b", "c", "d"), c("4:00", "12:30", "23:00", "1:00"), c("12:30", "23:00", "1:00", "4:00")
  )
  day <- "a 510, b 630, c 120, d 180"
  expect_equal(read(diary), day)
  expect_equal(read(diary[c(3, 1, 4, 2), ], day_start = "04:00"), day)
  expect_fails(read(diary[c(3, 1, 4, 2), ]), "day_start", "data")
  expect_equal(read(transform(diary, start = c("04:00:00", "12:30 PM", "11:00 p.m.", "25:00"))), day)
  hours <- function(x) as.difftime(x, units = "hours")
  expect_equal(read(transform(diary, start = hours(c(4, 12.5, 23, 1)), end = hours(c(12.5, 23, 1, 4)))), day)
  expect_equal(read(cbind(diary[-4], duration = c(510, 630, 120, 180))), day)
  expect_equal(read(cbind(diary[-3], duration = hours(c(8.5, 10.5, 2, 3))), day_start = "4:00"), day)
  expect_equal(read(rows(diary$state, c(400, 1230, 2300, 100), c(1230, 2300, 100, 400)), unit = "hhmm"), day)
  expect_equal(read(diary, step = "30 min"), "a 17, b 21, c 4, d 6")
})

test_that("clock times without a colon, and days that share an id, are noticed", {
  times <- 100 * 8:20 + 15
  expect_fails(read(rows("a", times[-13], times[-1])), "hhmm", "data")
  expect_fails(read(rows("a", 45365, 45365.5)), "excel", "data")
  expect_equal(read(rows("a", 45365, 45365.5), unit = "excel"), "a 720, NA 720")
  expect_equal(read(rows("a", 0.25, 0.5), unit = "excel"), "a 360")
  days <- rows("a", c("8:00", "9:00"), c("9:00", "10:00"), date = c("Mon", "Tue"))
  expect_fails(read(days), "varies", "data")
  expect_equal(read(days, c("id", "date")), c("a 60", "NA 60, a 60"))
})

test_that("times off the grid go to the nearest step, and the day keeps its length", {
  diary <- rows(c("a", "b", "c"), c("0:00", "8:04:59", "8:25"), c("8:04:59", "8:25", "23:59:59"))
  expect_equal(read(diary, step = "10 min"), "a 48, b 3, c 93")
})

test_that("recordings are cut into days", {
  x <- quiet(sequences_from_episodes(rows("a", "2024-01-02 02:00", "2024-01-02 02:30"), day_start = "04:00"))
  expect_equal(which(x[[1]] == "a"), 1321:1350)
  expect_equal(x$covariates, data.frame(person = 1, date = as.Date("2024-01-01")))
  start <- c("2024-01-01 00:00", "2024-01-01 22:00", "2024-01-01 00:00")
  end <- c("2024-01-01 22:00", "2024-01-04 00:00", "2024-01-02 00:00")
  days <- c("a 1320, b 120", "b 1440", "b 1440", "c 1440")
  for (as in list(identity, new_york, function(t) paste0(sub(" ", "T", t), ":00+02:00"))) {
    expect_equal(read(rows(c("a", "b", "c"), as(start), as(end), c("p", "p", "q"))), days)
  }
  expect_equal(read(rows("a", "2024-01-01T05:00Z", "2024-01-02T05:00Z"), tz = "America/New_York"), "a 1440")
  expect_equal(
    read(rows(c("a", "b"), as.Date("2024-01-01") + 0:1, as.Date("2024-01-01") + c(1, 9))), "a 1, b 8"
  )
})

test_that("the order of a date is read from the data, or asked for", {
  date <- function(text, ...) {
    x <- quiet(sequences_from_episodes(rows("a", paste(text, "1:00 PM"), paste(text, "14:00")), ...))
    format(x$covariates$date)
  }
  expect_fails(date("03/04/2024"), "date_order", "data")
  expect_equal(date("03/04/2024", date_order = "mdy"), "2024-03-04")
  for (text in c("03.04.2024", "3 Apr 2024", "April 3, 2024", "2024/4/3")) {
    expect_equal(date(text), "2024-04-03")
  }
  expect_equal(date(c("03/04/24", "13/04/24")), c("2024-04-03", "2024-04-13"))
  expect_fails(date("2024-02-30"), "Row 1", "data")
})

test_that("the days of a daylight-saving change have 1,440 steps", {
  hours <- function(day, at) {
    times <- new_york(day) + 3600 * at
    rows(letters[seq_along(at[-1])], times[-length(at)], times[-1])
  }
  spring <- hours("2024-03-10", c(0, 1.5, 2.5, 23))
  expect_message(x <- sequences_from_episodes(spring), "2024-03-10 \\(23 hours")
  expect_equal(told(x), "a 90, b 120, c 1230")
  autumn <- hours("2024-11-03", c(0, 1.75, 2.25, 2.5, 25))
  expect_match(capture_messages(sequences_from_episodes(autumn)), "25 hours", all = FALSE)
  written <- function(format) transform(autumn, start = format(start, format), end = format(end, format))
  day <- "a 105, b 15, d 1320"
  expect_equal(read(autumn[4:1, ]), day)
  expect_equal(read(cbind(autumn[-4], duration = c(105, 30, 15, 1350))), day)
  expect_equal(read(written("%F %T%z")[4:1, ]), day)
  expect_equal(read(written("%F %T"), tz = "America/New_York"), day)
  minutes <- data.frame(
    id = 1, time = new_york("2024-11-03") + 60 * 0:1499, state = rep(1:3, c(120, 60, 1320))
  )
  expect_equal(told(quiet(sequences_from_long(minutes))), "1 120, 3 1320")
  minutes$time <- format(minutes$time, "%F %R")
  expect_equal(told(quiet(sequences_from_long(minutes, tz = "America/New_York"))), "1 120, 3 1320")
})

test_that("long data have a row for each step, in any order", {
  long <- function(time, ...) {
    spelled(quiet(sequences_from_long(data.frame(id = 1, time, state = c("a", "a", "b")), ...)))
  }
  expect_equal(long(c(1, 2, 4)), "aa.b")
  expect_equal(long(c(1992, 1991, 1990)), "baa")
  expect_equal(long(c(0, 10, 30)), "aa.b")
  expect_equal(long(c("23:50", "00:00", "00:10")), "aab")
  expect_equal(long(c("8:00", "8:01", "8:02"), step = 30), "aaaabb")
  expect_fails(long(c(1, 2, 2)), "Rows 2 and 3", "data")
})
