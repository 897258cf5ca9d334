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

test_that("a row may close a stay, and a first one may lack its start", {
  stays <- data.frame(id = c(1, 1, 2, 2), state = c("a", NA), start = c(0, 3, 0, 50), end = c(3, NA, 50, NA))
  expect_equal(told(from_episodes(stays)), c("a 3", "a 50"))
  day <- function(noon) {
    data.frame(id = c(1, 1, 2), state = c("a", "b", "a"), start = c(NA, noon, NA), end = c(noon, NA, NA))
  }
  expect_equal(told(from_episodes(day(12), step = 3600, day_start = "0:00")), c("a 12, b 12", "a 24"))
  expect_equal(told(from_episodes(day("12:00"), step = 3600, day_start = "4:00")), c("a 8, b 16", "a 24"))
  expect_equal(told(from_episodes(day(2012), origin = 2010, length = 3)), c("a 2, b 1", "a 3"))
  expect_fails(from_episodes(day(2012)), "Row 1 has no start", "data")
})

test_that("trips with only a departure leave the time between them to their places", {
  trips <- data.frame(id = 1, state = "bus", start = c("8:00", "17:00"), to = c("work", "home"))
  x <- from_episodes(trips, start = "start", after = "to", step = "1 hour")
  expect_equal(told(x), "NA 8, bus 1, work 8, bus 1, home 6")
})

test_that("a result that is empty, or far longer than its rows, names the cause", {
  epochs <- data.frame(id = 1, state = c("a", "b", "b"), start = 0:2 * 30, duration = 0)
  expect_fails(from_episodes(epochs), "would be empty.*time = \"start\"", "data")
  spells <- data.frame(id = 1, state = c("a", "b", "a"), start = c(0, 4, 9), end = c(4, 9, 999999))
  expect_fails(from_episodes(spells), "Row 3 has the time 999,999", "data")
  expect_equal(told(from_episodes(spells, length = 12)), "a 4, b 5, a 3")
  dates <- as.Date(c("1031-01-01", "2031-01-04", "2031-01-09", "2031-01-12"))
  expect_fails(from_episodes(replace(spells, 3:4, list(dates[-4], dates[-1]))), "Row 1 has the time", "data")
  expect_match(said(sequences_from_episodes(replace(spells, "end", list(c(4, 4, 12))))), "inclusive = TRUE")
})

test_that("a process log's marks, waves of years, short years and German months are known", {
  log <- c("id,state,time,lifecycle", "1,a,0,start", "1,a,2,complete", "1,b,2,start", "1,b,3,complete")
  expect_equal(told(read_lines(log)), "a 2, b 1")
  expect_equal(told(from_long(c(2001, 2003, 2005, 2007), step = "1 year")), "a 4, b 4")
  for (dates in list(c("15/12/55", "15/02/05"), c("Dec-55", "Feb-05"))) {
    spell <- data.frame(id = 1, state = "a", start = dates[1], end = dates[2])
    expect_equal(told(from_episodes(spell, step = "1 month", inclusive = FALSE)), "a 590")
  }
  expect_equal(month_numbers(c("mrz", "m\u00e4r", "m\u00e4rz", "dez", "mrx")), c(3, 3, 3, 12, NA))
})
