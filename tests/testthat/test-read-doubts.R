test_that("a column that orders the rows otherwise is not passed over", {
  lines <- c("id,hour,minute,state", "1,8,58,a", "1,8,59,a", "1,9,0,b", "1,9,1,b")
  expect_fails(read_lines(lines), "part of the time", "data")
  expect_equal(told(read_lines(c(lines[1], "1,0,59,a", "1,1,60,b", "1,1,61,b"))), "a 1, b 2")
  spells <- data.frame(id = 1, episode = c(2, 1, 3), state = c("b", "a", "c"), duration = 2)
  expect_warning(suppressMessages(sequences_from_episodes(spells)), "order of the rows")
  expect_no_warning(suppressMessages(sequences_from_episodes(spells[c(2, 1, 3), ])))
})

test_that("clock times without a colon are not taken for counts of steps", {
  lines <- c("id,start,end,state", "1,0800,0830,a", "1,0830,0915,b")
  expect_error(read_lines(lines), "hhmm", class = "pairedmc_error")
  expect_equal(told(read_lines(lines, unit = "hhmm")), "a 30, b 45")
  lines <- c(lines[1], "1,8.00,8.30,a", "1,8.30,9.15,b")
  expect_fails(read_lines(lines), "point for the colon", "data")
  expect_equal(told(read_lines(lines, unit = "hour", step = "3 min", origin = "first")), "a 6, b 17")
})

test_that("a spreadsheet's counts of days beside clock times are dates", {
  diary <- function(dates) {
    c("id,date,start,end,state", paste0("1,", dates, c(",22:00,23:00,a", ",23:00,1:00,b", ",1:00,2:00,a")))
  }
  expected <- read_lines(diary(c("2024-01-09", "2024-01-09", "2024-01-10")))
  expect_equal(read_lines(diary(c(45300, 45300, 45301))), expected)
  expect_equal(read_lines(diary(c(45300, 45300, 45301)), date = "date"), expected)
})

test_that("sequences with a longer interval than the rest are pointed out", {
  rows <- data.frame(id = rep(1:2, each = 3), time = c(0, 1, 2, 0, 5, 10), state = "a")
  expect_match(said(sequences_from_long(rows)), "rows of 1 sequence are more than a step apart")
  rows$time[5] <- 1
  expect_no_match(said(sequences_from_long(rows)), "more than a step apart")
})

test_that("people who are numbered within households are not merged", {
  lines <- c("hhid,pid,state,duration", "1,1,a,2", "1,1,b,3", "1,2,a,5", "2,1,b,4")
  expect_fails(read_lines(lines), "several people", "data")
  expect_length(read_lines(lines, id = c("hhid", "pid")), 3)
  expect_length(read_lines(c(lines[1], "1,1,a,2", "2,1,b,3", "3,2,a,5")), 2)
})

test_that("rows at clock times in other spellings are not reordered or spaced out in silence", {
  lines <- c("time,state", "0840,a", "0850,b", "0900,c")
  expect_fails(read_lines(lines), "hhmm", "data")
  expect_equal(told(read_lines(lines, unit = "hhmm")), "a 1, b 1, c 1")
  lines <- c("id,time,half,state", "1,11:00,AM,a", "1,12:00,PM,b")
  expect_fails(read_lines(c(lines, "1,1:00,PM,b")), "AM or PM", "data")
  expect_equal(told(read_lines(c(lines, "1,13:00,PM,b"))), "a 1, b 2")
  night <- lines_file(c("id,hour,state", "1,22,a", "1,23,b", "1,0,c"))
  expect_warning(suppressMessages(read_sequences(night)), "past midnight")
})
