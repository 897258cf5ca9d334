forms <- list(
  wide = c("id,weight,age,Jan.21,Feb.21,Mar.21,Apr.21", "1,2,30,a,a,b,b", "2,1,41,b,b,b,a"),
  strings = c("id,path", "1,a-a-b-b", "2,b-b-b-a"),
  episodes = c("Subject,Behavior,Start (s),Stop (s)", "1,a,0,2", "1,b,2,4", "2,b,0,3", "2,a,3,4"),
  long = c(
    "who,Clock,Sleep stage",
    paste0(
      rep(1:2, each = 4), ",", c("23:58", "23:59", "0:00", "0:01"), ",",
      c("a", "a", "b", "b", "b", "b", "b", "a")
    )
  ),
  marks = c(
    "Time,Subject,Behavior,Status", "0,1,a,START", "1,1,x,POINT", "2,1,a,STOP", "2,1,b,START", "4,1,b,STOP",
    "0,2,b,START", "3,2,a,START", "3,2,b,STOP", "4,2,a,STOP"
  )
)

test_that("each form is found, and its layout can be pasted back", {
  for (form in names(forms)) {
    file <- lines_file(forms[[form]])
    message <- paste(capture_messages(x <- read_sequences(file)), collapse = "\n")
    expect_equal(spelled(x), c("aabb", "bbba"))
    expect_equal(x$states, c("a", "b"))
    arguments <- sub("(?s).*Layout:(.*?)(\n(i|\u2139) .*)?$", "\\1", message, perl = TRUE)
    expect_match(arguments, form)
    expect_identical(quiet(eval(str2lang(paste0("read_sequences(file, ", arguments, ")")))), x)
  }
})

test_that("the weights and the columns that are left out are named", {
  expect_match(said(as_sequences(data.frame(weight = c(120, 50), t1 = "a", t2 = "b"))), "survey weights")
  spells <- data.frame(id = 1, state = c("a", "b"), duration = 1, pulse = 60:61)
  expect_match(said(sequences_from_episodes(spells)), "Left out: \"pulse\"")
})

test_that("a table that shows no form, or two, is refused", {
  expect_fails(read_lines(c("foo,bar,baz", "a,1.5,x", "b,2.5,y", "c,9,z")), "not clear how", "data")
  expect_fails(read_lines(c("epoch,s1,s2,s3", "1,W,W,W", "2,W,R,W", "3,R,R,R")), "could hold", "data")
  expect_fails(read_lines(c("p1,a,a,b", "p2,a,b,b", "p3,b,b,a")), "as ids do", "data")
  expect_fails(read_lines(c("id,start,end,age", "1,0,1,30", "1,1,2,30", "2,0,1,41")), "`state`")
  expect_fails(read_lines(c("flock,state,duration", "x,a,1", "x,b,1", "y,a,1")), "flock")
  expect_fails(as_sequences(data.frame(what = c("a", "b"), from = c(0, 3), to = c(3, 5))), "episode", "data")
})

test_that("times are found by their values where the names say nothing", {
  expect_equal(
    told(read_lines(c("0,30,W", "30,60,N1", "60,120,N2", "120,150,W"))), "W 30, N1 30, N2 60, W 30"
  )
  expect_equal(told(read_lines(c("22:00,W", "22:01,W", "22:02,N1"))), "W 2, N1 1")
  expect_equal(told(read_lines(c("seconds,stage", "0,W", "30,W", "60,N1"))), "W 2, N1 1")
  expect_equal(told(read_lines(c("minutes,stage", "30,W", "10,N1"))), "W 30, N1 10")
})

test_that("steps are told from covariates by their names or their values", {
  days <- unname(as.matrix(travel_days[1:40])[, seq(1, 1440, 120)])
  table <- function(names, ...) data.frame(..., `colnames<-`(days, names), check.names = FALSE)
  steps_of <- function(...) unname(as.matrix(quiet(as_sequences(...))))
  for (names in list(1:12, month.abb, paste0(month.abb, ".21"), letters[1:12], sprintf("%02d:00", 0:11))) {
    expect_identical(steps_of(table(names, sex = c("f", "m"), born = 1971:2010)), days)
  }
  expect_identical(steps_of(table(1:12, q5 = 7:8, q6 = 3:6)), days)
  expect_identical(steps_of(table(letters[1:12], size = 1), steps = 2:13), days)
  expect_fails(as_sequences(table(1:12), steps = 0:3), "positions")
  expect_fails(as_sequences(table(paste0(rep(c("act", "place"), 6), rep(1:6, each = 2)))), "2 runs", "data")
  days <- matrix(match(days, unique(c(days))), 40)
  expect_fails(as_sequences(table(letters[1:12], kids = c(2, 3, 1, 3))), "kids", "data")
  x <- read_lines(c("id,start,status,duration,t1,t2,t3", "1,5,x,3,a,a,b", "2,6,y,3,b,b,b"))
  expect_equal(spelled(x), c("aab", "bbb"))
})

test_that("strings are split, and labels with a dash are not", {
  strings <- list(c("a-a-b", "b-*-a"), c("a > a > b", "b > * > a"), c("(a,2)-(b,1)", "(b,1)-(*,1)-(a,1)"))
  for (text in strings) {
    expect_equal(spelled(quiet(as_sequences(text))), c("aab", "b.a"))
    expect_equal(spelled(quiet(as_sequences(data.frame(id = 1:2, text)))), c("aab", "b.a"))
  }
  expect_equal(spelled(as_sequences(c("aab", "ba"), split = "")), c("aab", "ba"))
  expect_length(as_sequences(c("part-time-work", "full-time-work", "part-time-work"))$states, 2)
  expect_length(as_sequences(c("a-a", "a-b"), split = FALSE), 1)
})

test_that("TraMineR's markers are missing steps and ends, unless they are states", {
  table <- data.frame(t1 = "a", t2 = c("*", "b"), t3 = c("%", "*"))
  expect_equal(spelled(quiet(as_sequences(table))), c("a.", "ab."))
  expect_equal(spelled(as_sequences(table, states = c("a", "b", "*", "%"))), c("a*%", "ab*"))
  expect_equal(spelled(as_sequences(table, steps = 3:1)), c("%*a", "*ba"))
})

test_that("trips are filled in with the stays between them", {
  trips <- c(
    "person,depart,arrive,mode,from_purpose,to_purpose", "1,8:00,8:30,car,home,work",
    "1,17:00,17:20,bus,work,home"
  )
  expect_equal(told(read_lines(trips)), "home 480, car 30, work 510, bus 20, home 400")
  expect_equal(
    told(read_lines(trips, day_start = "04:00", step = "10 min")), "home 24, car 3, work 51, bus 2, home 64"
  )
  expect_fails(read_lines(c(trips, "1,23:50,0:20,car,home,bar")), "day_start", "data")
  expect_fails(read_lines(utils::head(forms$marks, -1)), "Row 7 starts", "data")
})

test_that("a covariate may stand on the first row alone, or come in a table", {
  x <- read_lines(c(
    "id,state,duration,age,sex", "1,a,3,34,f", "1,b,2,,", "1,a,2,,", "2,a,1,n/a,m", "2,b,4,50,"
  ))
  expect_equal(x$covariates, data.frame(age = c(34, 50), sex = c("f", "m")))
  people <- data.frame(id = 3:1, age = c(30, 20, 10))
  for (lines in forms) expect_equal(read_lines(lines, covariates = people)$covariates$age, c(10, 20))
  expect_fails(read_lines(forms$episodes, covariates = people[1:2, ]), "no row for id", "data")
  expect_equal(read_lines(forms$long, covariates = data.frame(age = 1:2))$covariates$age, 1:2)
})

test_that("a result that is not believable names the likely cause", {
  spells <- data.frame(id = 1, state = c("a", "b"), start = c(1218, 1222), end = c(1222, 1290))
  expect_fails(from_episodes(spells), "origin", "data")
  expect_equal(told(from_episodes(spells, origin = "first")), "a 4, b 68")
  short <- data.frame(
    id = 1, state = c("a", "b"), start = sprintf("9:00:%02d", 0:9 * 5), end = sprintf("9:00:%02d", 1:10 * 5)
  )
  expect_fails(from_episodes(short), "shorter than a step", "data")
  expect_fails(read_lines(c("t1,t2,t3", "8:00,9:00,10:00")), "times", "data")
})

test_that("an id may stand on its first row alone", {
  lines <- c("id,age,state,duration", "1,30,a,2", ",,b,1", "2,41,b,1", ",,a,1", ",,b,1")
  x <- read_lines(lines)
  expect_equal(spelled(x), c("aab", "bab"))
  expect_equal(x$covariates$age, c(30, 41))
  days <- c("id,day,state,duration", "p,1,a,2", ",,b,1", ",2,b,1", ",,a,2", "q,1,b,3")
  expect_equal(read_lines(days)$covariates, data.frame(id = c("p", "p", "q"), day = c(1, 2, 1)))
  expect_equal(read_lines(c("bird,time,state", "p,1,a", ",2,b", "q,1,a", ",2,a"))$id, c("p", "q"))
  # Where ids are written on every row, a blank is a slip.
  expect_fails(read_lines(c(lines, "2,41,a,1")), "Row 2 has no id", "data")
})

test_that("columns that change only where the times begin again are ids and covariates", {
  x <- read_lines(c(
    "from,to,wear,window,method", "8:00,8:02,yes,60,strict", "8:02,8:03,no,60,strict", "8:00,8:01,yes,45,lax",
    "8:01,8:03,no,45,lax"
  ))
  expect_equal(told(x), c("yes 2, no 1", "yes 1, no 2"))
  expect_equal(x$id, c("strict", "lax"))
})

test_that("episodes with gaps show their times by their order", {
  start <- rep(c(2, 6, 9), 3) + rep(0:2, each = 3)
  trips <- data.frame(uid = 1:9, pid = rep(1:3, each = 3), seq = 1:3, mode = c("car", "bus", "car"))
  x <- from_episodes(cbind(trips, a = start, b = start + 2))
  expect_equal(told(x[1]), "NA 2, car 2, NA 2, bus 2, NA 1, car 2")
})

test_that("steps that are headed by clock times give the step and the start of the day", {
  clock <- function(names, ...) {
    x <- read_lines(c(toString(c("id", names)), toString(c(1, rep("a", length(names))))), ...)
    list(x$step, x$day_start)
  }
  for (names in list(c("23:50", "00:00", "00:10"), c("11:50 PM", "12:00 AM", "12:10 AM"))) {
    expect_equal(clock(names), list(600, 85800))
  }
  expect_equal(clock(c("04:00-04:10", "04:10-04:20", "04:20-04:30")), list(600, 14400))
  expect_equal(clock(sprintf("%02d:00", 0:23)), list(3600, 0))
  # Times up to 24:00 are the steps' ends.
  expect_equal(clock(sprintf("%02d:00", 1:24)), list(3600, 0))
  # Uneven times, and those that could be minutes and seconds, say nothing.
  for (names in list(c("04:00", "04:10", "04:30"), c("00:00", "00:30", "01:00"))) {
    expect_equal(clock(names), list(NULL, NULL))
  }
  expect_equal(clock(c("04:00", "04:10", "04:20"), step = 10), list(10, NULL))
  expect_equal(spelled(read_lines(c("id,10:00,11:00,8:00,9:00", "1,c,d,a,b"))), "abcd")
})

test_that("a table of covariates can hold the weights, and is not taken in order without a word", {
  people <- data.frame(id = c("b", "a"), weight = c(7, 2))
  wide <- data.frame(id = c("a", "b"), t1 = "x", t2 = "y")
  episodes <- data.frame(id = c("a", "b"), state = "x", duration = 2)
  readers <- list(
    function(...) as_sequences(wide, ...), function(...) sequences_from_episodes(episodes, ...),
    function(...) as_sequences(list(a = "x", b = "y"), ...),
    function(...) as_sequences(as_sequences(wide), ...)
  )
  for (read in readers) {
    expect_equal(quiet(read(covariates = people, weights = "weight"))$weights, c(2, 7))
    expect_match(capture_messages(read(covariates = people)), "makes it the weights", all = FALSE)
  }
  strangers <- data.frame(id = c("B", "A"), age = 1:2)
  for (read in readers[-2]) expect_warning(read(covariates = strangers), "taken in order")
})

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

test_that("clock times that are written as numbers are noticed from midnight, and in a short diary", {
  diary <- function(times) {
    c("id,start,end,state", paste(1, utils::head(times, -1), times[-1], c("a", "b", "c"), sep = ","))
  }
  spellings <- list(
    hhmm = c("0000", "0830", "1215", "2300"), hhmm = c(0, 830, 1215, 2400),
    hh.mm = c("0.00", "8.30", "12.15", "23.00"), hh.mm = c(0, 8.3, 12.15, 23)
  )
  for (i in seq_along(spellings)) {
    unit <- names(spellings)[i]
    expect_fails(read_lines(diary(spellings[[i]])), unit, "data")
    expect_match(told(read_lines(diary(spellings[[i]]), unit = unit)), "^a 510, b 225, c")
  }
  for (times in list(c(400, 730, 2300, 400), c(400, 730, 1215, 2300))) {
    expect_fails(read_lines(diary(times)), "hhmm", "data")
  }
  expect_equal(told(read_lines(diary(c(400, 730, 2300, 400)), unit = "hhmm")), "a 210, b 930, c 300")
  expect_equal(told(read_lines(diary(c(0, 420, 1020, 1440)))), "a 420, b 600, c 420")
  expect_match(said(read_sequences(lines_file(diary(c(400, 730, 800, 915))))), "hhmm")
})

test_that("minutes and seconds are not taken for hours and minutes in silence", {
  bouts <- function(...) c("start,end,state", paste(c("00:00", ...)[1:2], c(...), c("a", "b"), sep = ","))
  expect_fails(read_lines(bouts("00:45", "59:10")), "mm:ss", "data")
  expect_equal(read_lines(bouts("00:45", "59:10"), unit = "mm:ss")$step, 1)
  expect_no_warning(x <- read_lines(bouts("00:45", "59:10"), unit = "hh:mm"))
  expect_equal(x$step, 60)
  expect_equal(told(read_lines(bouts("59:10", "1:00:10"), unit = "mm:ss")), "a 3550, b 60")
  expect_equal(told(read_lines(bouts("00:44.9", "01:30.0"))), "a 45, b 45")
  expect_fails(read_lines(c("time,state", "59:59.0,a", "59:59.5,a", "00:00.0,b")), "hours seem", "data")
  expect_match(said(read_sequences(lines_file(bouts("00:45", "01:30")))), "taken for hours and minutes")
  expect_no_match(said(read_sequences(lines_file(bouts("08:00", "24:00")))), "mm:ss")
  expect_equal(told(read_lines(bouts("30:30", "48:00"))), "a 1830, b 1050")
})

test_that("durations may be minutes and seconds too", {
  lasting <- c("state,duration", "a,0:30", "b,45:30")
  expect_fails(read_lines(lasting), "mm:ss", "data")
  expect_equal(read_lines(lasting, unit = "mm:ss")$step, 1)
  expect_equal(told(read_lines(lasting, unit = "mm:ss", step = 30)), "a 1, b 91")
  night <- c("start,duration,stage", "22:00:00,01:30,W", "22:01:30,00:30,N1", "22:02:00,10:00,N2")
  expect_equal(told(read_lines(night, step = 30)), "W 3, N1 1, N2 20")
})

test_that("the days of a table of durations are not run together", {
  lines <- c("id,day,state,duration", "1,1,a,2", "1,1,b,1", "1,2,b,2", "1,2,a,1")
  expect_equal(spelled(read_lines(lines)), c("aab", "bba"))
  expect_equal(spelled(read_lines(lines, id = "id")), "aabbba")
  expect_fails(read_lines(c(lines, "1,3,a,1")), "follow each other", "data")
  expect_fails(read_lines(c(lines, "1,,a,1")), "follow each other", "data")
  expect_equal(spelled(read_lines(c(lines[1], "1,1,a,2", "1,3,b,5"))), "aabbbbb")
  timed <- c("id,weekday,state,start,end", "1,Mon,a,0,2", "1,Mon,b,2,3", "1,Tue,b,0,3")
  expect_equal(spelled(read_lines(timed)), c("aab", "bbb"))
})

test_that("a device's counts are not taken for states", {
  export <- c(
    "line,stamp,offwrist,activity,marker,light,interval", "1,00:00:00,1,,,,EXCLUDED",
    "2,00:00:30,0,100,0,1,ACTIVE", "3,00:01:00,0,40,0,2,REST", "4,00:01:30,0,0,0,1,REST"
  )
  expect_fails(read_lines(export), "looks like counts")
  x <- read_lines(export, state = "interval")
  expect_equal(told(x), "EXCLUDED 1, ACTIVE 1, REST 2")
  expect_equal(x$step, 30)
  codes <- c("time,activity,place", paste0(1:6, ",", rep(c(0, 110, 510), each = 2), ",", c("in", "out")))
  expect_equal(read_lines(codes)$states, c("0", "110", "510"))
})

test_that("a day that counts along a stay does not cut it up", {
  stay <- data.frame(
    id = rep(1:2, c(4, 2)), day = c(1, 1, 2, 4, 1, 3), state = c("a", "b"),
    duration = c(4, 20, 48, 24, 50, 30)
  )
  for (x in list(from_episodes(stay, step = "1 hour"), from_episodes(stay))) {
    expect_equal(told(x), c("a 4, b 20, a 48, b 24", "a 50, b 30"))
  }
  stay$day <- as.Date("2031-01-01") + stay$day
  expect_length(from_episodes(stay, step = "1 hour"), 2)
  expect_fails(from_episodes(stay, step = "1 min"), "follow each other", "data")
})

test_that("steps are not doubted for being constant, for their names or for being signs", {
  school <- as.data.frame(cbind("s", matrix(rep(c("a", "b", "c"), each = 10), 30, 7)))
  expect_equal(spelled(as_sequences(school))[1], "saaaaaaa")
  phases <- data.frame(start = c("a", "b", "a"), middle = c("b", "b", "a"), end = c("a", "a", "b"))
  expect_equal(spelled(as_sequences(phases))[1], "aba")
  for (other in c("**", "+")) expect_equal(as_sequences(rbind(c("*", other)))[[1]], c("*", other))
  expect_equal(as_sequences("*-**-*", split = "-")[[1]], c("*", "**", "*"))
})

test_that("a step says what the times count, unless they plainly count something else", {
  times <- function(...) data.frame(id = 1, state = c("a", "b", "a"), start = c(...)[1:3], end = c(...)[2:4])
  hours <- times("0:00", "30:15", "55:30", "60:30")
  expect_equal(told(from_episodes(hours, step = 60)), "a 1815, b 1515, a 300")
  expect_equal(told(from_episodes(times(0, 300, 930, 2400), step = 1)), "a 300, b 630, a 1470")
  expect_fails(from_episodes(times(400, 730, 2300, 400), step = 600), "hhmm", "data")
})

test_that("a table of covariates whose id only counts its rows is taken in order", {
  x <- as_sequences(data.frame(id = c(5, 2, 9), t1 = "a", t2 = "b"))
  expect_warning(x <- as_sequences(x, covariates = data.frame(id = 1:3, age = c(50, 20, 90))), "in order")
  expect_equal(x$covariates$age, c(50, 20, 90))
})

test_that("a table must earn the wide form, and a column that of strings", {
  log <- paste(c(0, 700, 2900, 3400, 9100), c("a", "b", "a", "b", "a"), sep = ",")
  expect_fails(read_lines(log), "start = \"V1\"", "data")
  expect_equal(told(read_lines(log, state = "V2", start = "V1")), "a 700, b 2200, a 500, b 5700, a 1")
  expect_fails(read_lines(paste0("p,", log)), "V2.*or times", "data")
  epochs <- paste(1e9 + 15 * 0:11, rep(0:1, each = 6), 1, 1, rep(c(0, 1, 2), each = 4), sep = ",")
  expect_fails(read_lines(c("stamp,night,guide,window,class_id", epochs)), "not clear how", "data")
  expect_fails(read_lines(c("bo,ka,zui", "1,2,3", "1,1,2", "2,3,1", "2,2,3")), "not clear how", "data")
  keyed <- paste0(rep(c("1_1", "1_2"), each = 2), ",1_1_", 1:4, ",", c("a,0,2", "b,2,3"))
  for (key in c("activity_id", "code")) {
    x <- read_lines(c(paste0("person,", key, ",activity,start,end"), keyed))
    expect_equal(spelled(x), c("aab", "aab"))
  }
  nights <- data.frame(path = strrep("1123", 5:54))
  expect_fails(as_sequences(nights, steps = "path"), "split = \"\"", "data")
  dated <- c("night,phases", paste0(as.Date("2031-03-01") + 1:50, ",", nights$path))
  expect_fails(read_lines(dated), "steps = \"phases\", split = \"\"")
  expect_equal(spelled(read_lines(dated, steps = "phases", split = ""))[1], nights$path[1])
})

test_that("a covariate among the steps is not taken for one, whatever its name", {
  steps <- withr::with_seed(1, matrix(sample(3, 48, TRUE), 6, dimnames = list(NULL, letters[1:8])))
  expect_equal(ncol(as.matrix(quiet(as_sequences(data.frame(sex = 1:2, steps))))), 8)
  expect_fails(as_sequences(data.frame(female = 1:2, steps)), "female.*steps = 2:9", "data")
  lags <- utils::read.csv(text = c("id,t-2,t-1,t,t+1", "p,a,a,b,b", "q,b,a,a,b"))
  expect_fails(as_sequences(lags), "steps = 2:5", "data")
})

test_that("a column that is constant or describes a person is no state and no id", {
  rows <- c("1,ohio,a,2", "1,ohio,b,1", "2,utah,b,2", "2,utah,a,1")
  expect_equal(spelled(read_lines(c("id,state,activity,duration", rows))), c("aab", "bba"))
  expect_fails(read_lines(c("id,status,doing,duration", rows)), "state = \"doing\"")
  expect_fails(read_lines(c("serial,person_age,state,duration", sub("ohio|utah", "34", rows))), "serial")
  expect_length(read_lines(c("who,id,state,duration", sub("ohio|utah", "7", rows))), 2)
  moves <- c("id,from,to,Tstart,Tstop", "1,1,2,0,30", "1,2,3,30,45", "2,2,1,0,12")
  expect_equal(told(read_lines(moves, state = "from")), c("1 30, 2 15", "2 12"))
})

test_that("a process log's standard names are known, and a record's number is no id", {
  stamps <- sprintf("2031-03-04 09:%02d", 0:6)
  rows <- paste(c("a", "b"), stamps[-7], stamps[-1], sep = ",")
  log <- c("case:concept:name,concept:name,start_timestamp,time:timestamp", paste0("7,", rows))
  expect_equal(spelled(read_lines(log, origin = "first")), "ababab")
  records <- c("id,user_id,state,start,end", paste(rep(1:3, each = 2), 7, rows, sep = ","))
  expect_fails(read_lines(records), "id = \"user_id\"", "data")
})

test_that("of two episodes that round to the same steps, the later wins", {
  rows <- c("state,start,end", "b,8:00:20,8:04:20", "a,8:00:05,8:04:05")
  expect_equal(told(read_lines(rows, overlaps = "later")), "b 4")
})
