test_that("a stamp may have its zone in any usual spelling", {
  stamps <- function(zone) paste0("2031-01-06 0", 1:4, ":00:00", zone)
  for (zone in c("+01", "+0100", " +01:00", " GMT+1", " CET", " Europe/Berlin", "+01:00[Europe/Berlin]")) {
    expect_equal(told(from_long(stamps(zone))), "NA 1, a 2, b 2, NA 19")
    expect_equal(told(from_long(stamps(zone), tz = "utc")), "a 2, b 2, NA 20")
  }
  for (tz in c("+01:00", "UTC+1", "europe/berlin", "Paris")) {
    expect_equal(told(from_long(stamps("Z"), tz = tz)), "NA 2, a 2, b 2, NA 18")
  }
  expect_equal(told(from_long(stamps(" CST"), tz = "Asia/Shanghai")), "NA 1, a 2, b 2, NA 19")
  expect_fails(from_long(stamps(" IST"), tz = "UTC"), "not known", "data")
  expect_fails(from_long(stamps("Z"), tz = "Mars"), "not a known time zone")
})

test_that("long rows follow the wall clock where their offset changes", {
  hours <- function(day, n) format(as.POSIXct(day, "Europe/Berlin") + 3600 * (seq_len(n) - 1), "%FT%T%z")
  expect_equal(told(from_long(hours("2024-03-31", 23), rep(1:2, c(2, 21)))), "1 3, 2 21")
  expect_equal(told(from_long(hours("2024-10-27", 25), rep(1:3, c(3, 1, 21)))), "1 3, 3 21")
})

test_that("dates in columns of their own are joined to the clock", {
  x <- read_lines(c(
    "User,Project,Start date,Start time,End date,End time", "u,a,16.05.2031,09:00,16.05.2031,10:00",
    "u,b,17.05.2031,23:00,18.05.2031,01:00"
  ))
  expect_equal(told(x), c("NA 540, a 60, NA 840", "NA 1380, b 60", "b 60, NA 1380"))
  expect_length(
    read_lines(c("id,state,Start date,Start,End date,End", "1,a,2031-05-06,9:00,2031-05-08,10:00")), 3
  )
  night <- c("Date,Time,Stage", "04/07/2015,23:00,a", "04/07/2015,23:30,b", "05/07/2015,00:00,b")
  expect_equal(spelled(read_lines(night)), "abb")
  expect_equal(read_lines(night, date = "Date")$covariates$date, as.Date("2015-07-04") + 0:1)
  diary <- c(
    "id,date,start,end,state", "1,2020-01-01,4:00,1:00,a", "1,2020-01-01,1:00,4:00,b",
    "1,2020-01-02,4:00,4:00,c"
  )
  expect_equal(told(read_lines(diary)), c("a 1260, b 180", "c 1440"))
})

test_that("months, quarters and years follow the calendar", {
  months <- list(
    c("2020-11", "2020-12", "2021-01", "2021-02"), c(202011, 202012, 202101, 202102),
    c("Nov 2020", "Dez 2020", "January 2021", "Feb 2021"), as.Date("2020-11-30") + c(0, 31, 62, 90)
  )
  for (time in months) expect_equal(from_long(time), as_sequences(spell("aabb"), step = "1 month"))
  expect_output(print(from_long(c("2020Q3", "2020Q4", "2021Q1", "2021Q2"))), "3 months each")
  expect_output(print(from_long(as.Date(paste0(2019:2022, "-06-15")))), "1 year each")
  expect_equal(from_long(as.Date("2020-01-01") + 28 * 0:3)$step, 28 * 86400)
  career <- rep(c("a", "b"), c(24, 36))
  monthly <- seq(as.Date("2031-01-01"), by = "month", length.out = 60)
  expect_equal(told(from_long(monthly, career)), "a 24, b 36")
  expect_equal(told(from_long(monthly, career, step = "1 year")), "a 2, b 3")
  jobs <- data.frame(id = 1, state = c("a", "b"), start = c("2020-01-01", "2020-07-01"))
  for (end in list(c("2020-06-30", "2021-12-31"), c("2020-07-01", "2022-01-01"))) {
    expect_equal(told(from_episodes(cbind(jobs, end), step = "1 month")), "a 6, b 18")
  }
  expect_equal(told(from_episodes(cbind(jobs, duration = c(6, 18)), step = "1 month")), "a 6, b 18")
  expect_equal(
    told(from_episodes(data.frame(jobs[1:2], begin = c(2001, 2005), end = c(2004, 2010)))), "a 4, b 6"
  )
})

test_that("a set with a calendar step works as any other", {
  x <- as_sequences(as.matrix(travel_days[1:30])[, seq(1, 1440, 40)], step = "1 month")
  expect_match(autoplot(x)$labels$x, "months")
  expect_equal(own_unit(as_sequences(spell("a"), step = "3 months")), list(name = "months", size = 3))
  for (model in list(tvmc(x), paired_mc(x), paired_forest(x, trees = 2))) {
    expect_equal(simulate(model, 2)$step, x$step)
  }
  expect_fails(c(x, as_sequences(spell("a"), step = "30 days")), "1 month and 30 d", "data")
})

test_that("long rows need a regular grid, or a step", {
  visits <- c(0, 14.27, 31.9, 31.91)
  expect_fails(from_long(visits), "not evenly spaced", "data")
  expect_fails(from_long(c("8:00", "8:17", "9:42", "13:05")), "not evenly spaced", "data")
  dates <- as.Date("2020-01-01") + c(0, 13, 47, 120)
  expect_fails(from_long(dates), "not evenly spaced", "data")
  expect_equal(spelled(from_long(dates, step = "1 month")), "ab.b")
  wandering <- as.POSIXct("2020-01-01", "UTC") + 60 * 0:7 + c(0, 2, -1, 1)
  expect_equal(told(from_long(wandering, rep(1:2, each = 4))), "1 4, 2 4, NA 1432")
})

test_that("long rows keep their unit, and may be finer than the step", {
  stages <- rep(c("W", "N1"), c(4, 6))
  expect_equal(from_long(30 * 0:9, stages, unit = "sec")$step, 30)
  expect_equal(told(from_long(30 * 0:9, stages, unit = "sec", step = 60)), "W 2, N1 3")
  frames <- c("Time (s),Behavior", paste0(sprintf("%.3f", 0:119 / 30), ",", rep(c("a", "b"), each = 60)))
  expect_equal(read_lines(frames)$step, 1 / 30)
  expect_equal(spelled(read_lines(frames, step = 1)), "aabb")
})

test_that("nights may start on either side of midnight", {
  nights <- function(...) {
    spelled(from_long(sprintf("%02d:00", c(1:3, 22, 23, 0, 1)), letters[1:7], rep(1:2, 3:4), ...))
  }
  expect_equal(nights(), c("...abc", "defg"))
  expect_equal(nights(origin = "first"), c("abc", "defg"))
  round_the_clock <- sprintf("%02d:00", c(10:33, 12:35) %% 24)
  expect_fails(from_long(round_the_clock, id = rep(1:2, each = 24)), "day_start", "data")
})

test_that("a diary's last episode may run on for almost a day", {
  diary <- data.frame(
    id = rep(1:2, each = 2), state = c("a", "b"), start = c("4:00", "9:30", "4:00", "7:00"),
    end = c("9:30", "9:00", "7:00", "7:00")
  )
  expect_equal(told(from_episodes(diary, day_start = "04:00")), c("a 330, b 1110", "a 180, b 1260"))
})

test_that("starts alone, or ends alone, are enough", {
  spells <- function(...) data.frame(id = 1, state = c("a", "b", "c"), ...)
  expect_equal(told(from_episodes(spells(end = c(3, 5, 9)))), "a 3, b 2, c 4")
  expect_equal(told(from_episodes(spells(end = c("7:00", "22:00", "4:00")))), "a 180, b 900, c 360")
  expect_fails(from_episodes(spells(end = c("7:00", "12:00", "22:00"))), "day_start", "data")
  expect_equal(told(from_episodes(spells(start = c(0, 4, 5)), length = 9)), "a 4, b 1, c 4")
  expect_equal(
    told(from_episodes(spells(start = c("4:00", "22:00", "1:00")), day_start = "4:00")),
    "a 1080, b 180, c 180"
  )
})

test_that("naming one column of times hides no other, and durations show their unit", {
  spells <- data.frame(id = 1, state = c("a", "b"), start = c("08:00", "10:00"), mins = c(60, 30))
  expect_equal(told(from_episodes(spells, duration = "mins")), "a 60, NA 60, b 30")
  expect_equal(told(from_episodes(spells, start = "start")), "a 60, NA 60, b 30")
  expect_equal(
    told(read_lines(c("start,duration,stage", "22:00,120,W", "22:02,60,N1", "22:03,600,N2"))),
    "W 2, N1 1, N2 10"
  )
})

test_that("a time may be split over columns", {
  months <- as_sequences(spell("aabb"), step = "1 month")
  rows <- data.frame(id = 1, year = c(2020, 2020, 2021, 2021), month = c(11, 12, 1, 2), state = months[[1]])
  named <- transform(rows, month = month.abb[month])
  for (table in list(rows, rows[c(1, 3, 2, 4)], rows[4:1, ], named)) {
    expect_equal(quiet(sequences_from_long(table)), months)
  }
  file <- lines_file(c("id,Year,Quarter,state", "1,2020,Q4,a", "1,2021,Q1,b", "1,2021,Q2,b"))
  expect_match(said(x <- read_sequences(file)), 'time = c("Year", "Quarter")', fixed = TRUE)
  expect_identical(quiet(read_sequences(file, time = c("Year", "Quarter"), step = "3 months")), x)
  minutes <- c("id,hour,minute,state", "1,8,58,a", "1,8,59,a", "1,9,0,b")
  expect_equal(read_lines(minutes, time = c("hour", "minute"))$day_start, 8 * 3600 + 58 * 60)
  jobs <- c("id,start_month,start_year,end_month,end_year,state", "1,7,2019,6,2020,a", "1,7,2020,9,2020,b")
  expect_equal(told(read_lines(jobs)), "a 12, b 3")
  expect_fails(read_lines(c(jobs, "1,10,2020,13,2020,a")), "Row 3", "data")
  spells <- c("id,start_year,start_month,duration,state", "1,2019,7,2,a", "1,2019,7,1,b")
  expect_named(read_lines(spells)$covariates, c("start_year", "start_month"))
  # A year in which the interviews were held is no part of the time.
  expect_equal(read_lines(c("id,month,year,state", "1,1,2020,a", "1,2,2020,b"))$covariates$year, 2020)
})

test_that("months may have years of two digits, unless they could be days", {
  for (time in list(c("Nov-20", "Dec-20", "Jan-21", "Feb-21"), c("Nov 99", "Dez 99", "Jan 00", "Feb 00"))) {
    expect_equal(from_long(time), as_sequences(spell("aabb"), step = "1 month"))
  }
  expect_fails(from_long(c("Jan 30", "Jan 31", "Feb 01", "Feb 02")), "day without", "data")
  jobs <- c("id,start,end,state", "1,Jan-19,Dec-20,a", "1,Jan-21,Jan-22,b")
  expect_equal(told(read_lines(jobs, step = "1 month")), "a 24, b 13")
})

test_that("the last episode may be left open", {
  jobs <- c("id,start,end,state", "1,0,3,a", "1,3,,b", "2,0,5,a", "2,5,8,b")
  expect_equal(spelled(read_lines(jobs)), c("aaabbbbb", "aaaaabbb"))
  expect_match(said(read_sequences(lines_file(jobs))), "latest time in the table")
  expect_equal(spelled(read_lines(jobs, length = 9)), c("aaabbbbbb", "aaaaabbb."))
  expect_fails(read_lines(c(jobs, "1,4,6,a")), "Row 2 has no end", "data")
  months <- c(jobs[1], "1,2020-01,2020-03,a", "1,2020-04,ongoing,b", "2,2020-01,2020-06,a")
  expect_equal(spelled(read_lines(months)), c("aaabbb", "aaaaaa"))
  diary <- data.frame(id = 1, state = c("a", "b"), start = c("4:00", "22:00"))
  for (table in list(cbind(diary, end = c("22:00", NA)), cbind(diary, duration = c(1080, NA)))) {
    expect_equal(told(from_episodes(table, day_start = "4:00")), "a 1080, b 360")
  }
  log <- c("Start date,Start time,End date,End time,Task", "2031-05-16,09:00,2031-05-16,10:00,a")
  expect_equal(told(read_lines(c(log, "2031-05-17,23:00,,,b"))), c("NA 540, a 60, NA 840", "NA 1380, b 60"))
  expect_equal(spelled(read_lines(c("start,end,duration,state", "0,2,2,a", "2,,3,b"))), "aabbb")
})
