read_text <- function(lines, ..., written_in = "UTF-8", eol = "\n", ending = ".csv") {
  file <- withr::local_tempfile(fileext = ending)
  to <- if (endsWith(ending, ".gz")) gzfile(file, "wb") else file(file, "wb")
  writeBin(iconv(paste0(lines, eol, collapse = ""), "UTF-8", written_in, toRaw = TRUE)[[1]], to)
  close(to)
  quiet(read_sequences(file, ...))
}

files <- list(
  wide = c("id,weight,t1,t2,t3", "007,1.5,home,home,caf\u00e9", "p2,2,home,,home"),
  episodes = c(
    "id,weight,state,start,end", "007,1.5,home,0,2", "007,1.5,caf\u00e9,2,3", "p2,2,home,0,1", "p2,2,home,2,3"
  ),
  long = c(
    "id,weight,time,state", "007,1.5,1,home", "007,1.5,2,home", "007,1.5,3,caf\u00e9", "p2,2,1,home",
    "p2,2,3,home"
  )
)
expected <- as_sequences(
  list("007" = c("home", "home", "caf\u00e9"), p2 = c("home", NA, "home")),
  weights = c(1.5, 2)
)

test_that("a file gives the same set however it was saved", {
  for (lines in files) {
    marked <- c(paste0("\ufeff", lines[1]), lines[-1])
    forms <- list(
      read_text(lines), read_text(marked), read_text(lines, eol = "\r\n"), read_text(lines, eol = "\r"),
      read_text(marked, written_in = "UTF-16LE"), read_text(lines, written_in = "UTF-16BE"),
      read_text(lines, written_in = "CP1252"), read_text(lines, ending = ".csv.gz"),
      read_text(chartr(",.", ";,", lines)), read_text(chartr(",", "\t", lines), ending = ".tsv"),
      read_text(c("Diaries, wave 2", "", lines)), read_text(c("Diaries,,,", lines)),
      read_text(c(lines[1:2], "", ",,,", lines[-(1:2)], "")), read_text(gsub(",", " , ", lines)),
      read_text(c(toupper(lines[1]), lines[-1])), read_text(paste0("\"", gsub(",", " \",\"", lines), "\"")),
      read_text(c(lines[1:2], lines[-2])), read_text(paste0(lines, ",")),
      read_text(c("# Source: us", "# Wave: 2", lines)), read_text(c("```", lines, "```")),
      read_text(c(lines, "Total,3.5,,"))
    )
    for (form in forms) expect_identical(form, expected)
  }
})

test_that("it says what it took the file to be", {
  file <- withr::local_tempfile(fileext = ".csv")
  for (format in names(files)) {
    writeLines(files[[format]], file)
    expect_match(capture_messages(read_sequences(file)), format, all = FALSE)
  }
})

test_that("write.csv() and write.table() of a wide table are read, with or without a header", {
  table <- rbind(c(1, 1, 2, 3), c(2, NA, 1, 1), c(3, 1, NA, NA))
  file <- withr::local_tempfile(fileext = ".csv")
  writers <- list(
    utils::write.csv, function(...) utils::write.table(..., sep = "\t"),
    function(...) utils::write.table(..., sep = ",", row.names = FALSE, col.names = FALSE)
  )
  for (write in writers) {
    write(table, file)
    expect_identical(quiet(read_sequences(file)), as_sequences(table))
  }
})

test_that("Excel, Stata, SPSS and SAS files are read", {
  for (package in c("haven", "readxl", "openxlsx")) skip_if_not_installed(package)
  table <- utils::read.csv(text = files$episodes, colClasses = c(id = "character"))
  writers <- list(
    xlsx = function(table, file) openxlsx::write.xlsx(table, file, startRow = 3),
    dta = haven::write_dta, sav = haven::write_sav, sas7bdat = haven::write_sas
  )
  for (kind in names(writers)) {
    file <- withr::local_tempfile(fileext = paste0(".", kind))
    suppressWarnings(writers[[kind]](table, file))
    expect_identical(quiet(read_sequences(file)), expected)
  }
  book <- openxlsx::buildWorkbook(data.frame(id = 1, state = "sleep", start = 23 / 24, end = 25 / 24))
  openxlsx::addStyle(book, 1, openxlsx::createStyle(numFmt = "[h]:mm"), rows = 2, cols = 3:4)
  openxlsx::saveWorkbook(book, file <- withr::local_tempfile(fileext = ".xlsx"))
  expect_equal(told(quiet(read_sequences(file))), "sleep 120")
})

test_that("what is ambiguous names the argument that settles it", {
  twins <- c("t1,t2,t3", "Home,home,home")
  expect_fails(read_text(twins), "case = \"merge\"", "data")
  expect_equal(told(read_text(twins, case = "merge")), "home 3")
  expect_equal(told(read_text(twins, case = "keep")), "Home 1, home 2")
  grouped <- c("id;state;duration", "1;a;1.440")
  expect_fails(read_text(grouped), "decimal", "data")
  expect_equal(told(read_text(grouped, decimal = ",")), "a 1440")
  expect_fails(read_text(c("id,what,start,end", "1,a,0,2")), "`state`")
  expect_equal(told(read_text(c("id,what,start,end", "1,a,0,2"), state = "what")), "a 2")
})

test_that("a file without a table gets a clear error", {
  expect_fails(read_text("", eol = ""), "empty", "data")
  expect_fails(read_text(c("", " ")), "empty", "data")
  expect_fails(read_text("id,state,start,end"), "no rows", "data")
  expect_fails(read_text(c(files$episodes, "p3,1,eat, drink,0,3")), "Row 5", "data")
  expect_fails(read_sequences("no such file.csv"), "no file")
  file <- withr::local_tempfile(fileext = ".csv")
  saveRDS(travel_days, file)
  expect_fails(read_sequences(file), "binary", "data")
  whole <- write_sequences(travel_days, withr::local_tempfile(fileext = ".csv.gz"))
  writeBin(readBin(whole, "raw", file.size(whole) %/% 2), file)
  expect_fails(read_sequences(file), "Could not read|cut short", "data")
})

test_that("a compressed file is refused wherever it is cut", {
  for (ending in c(".csv.gz", ".csv.bz2")) {
    file <- write_sequences(travel_days[1:12], withr::local_tempfile(fileext = ending), "episodes")
    bytes <- readBin(file, "raw", file.size(file))
    for (kept in seq(length(bytes) - 1, 20, by = -13)) {
      writeBin(bytes[seq_len(kept)], file)
      expect_fails(read_sequences(file), "cut short", "data")
    }
  }
})

# Tables as surveys, registers and programs export them.

ages <- function(x) x$covariates$age

test_that("a table of covariates is joined by the column that has the ids, whatever it is called", {
  people <- data.frame(Subject = c("S2", "S1"), age = c(41, 30))
  expect_equal(ages(read_lines(c("Subject,t1,t2", "S1,a,b", "S2,b,b"), covariates = people)), c(30, 41))
  expect_equal(ages(read_lines(c("id,t1,t2", "S1,a,b", "S2,b,b"), covariates = people)), c(30, 41))
  spells <- read_lines(c("id,state,duration", "S1,a,2", "S2,b,2"), covariates = people)
  expect_equal(spells$covariates, data.frame(age = c(30, 41)))
  days <- c("id,day,state,duration", "1,1,a,3", "1,2,b,3", "2,1,b,3")
  people <- data.frame(id = 2:1, age = c(41, 30))
  expect_equal(ages(read_lines(days, id = c("id", "day"), covariates = people)), c(30, 30, 41))
  # Rows of a matrix have no ids, so these people are in their order.
  expect_equal(ages(as_sequences(diag(2), covariates = data.frame(person = 2:1, age = 1:2))), 1:2)
})

test_that("a weight or a covariate on a person's first row holds for all their rows", {
  lines <- c("id,weight,state,duration", "1,1.5,a,3", "1,,b,2", "2,2,b,4", "2,,a,1")
  expect_equal(read_lines(lines)$weights, c(1.5, 2))
  stamps <- paste0("2024-01-", 15:17, " 00:00")
  lines <- c("id,age,state,start,end", paste("1", c(30, ""), "a", stamps[1:2], stamps[2:3], sep = ","))
  expect_equal(ages(read_lines(lines)), c(30, 30))
})

test_that("a weight that is no survey weight can be passed over", {
  lines <- c("id,visit,weight,status", "1,1,70.5,a", "1,2,71.2,b")
  expect_fails(read_lines(lines), "weights = FALSE", "data")
  expect_null(read_lines(lines, weights = FALSE)$weights)
  wide <- read_lines(c("id,weight,t1,t2", "1,70,a,b"), weights = FALSE)
  expect_equal(list(wide$weights, wide$covariates$weight), list(NULL, 70))
})

test_that("visits about once a year fill their calendar years", {
  visits <- function(dates) from_long(as.Date(dates), letters[seq_along(dates)], step = "1 year")[[1]]
  expect_equal(visits(c("2015-06-20", "2016-07-10", "2017-06-25", "2018-07-03")), c("a", "b", "c", "d"))
  expect_equal(visits(c("2015-10-01", "2016-09-01", "2017-10-01", "2019-08-01")), c("a", "b", "c", NA, "d"))
})

test_that("a step does not relabel numbers that plainly count something else", {
  minutes <- c("id,minute,state", paste0("1,", 0:1439, ",", rep(c("a", "b"), c(480, 960))))
  expect_equal(told(read_lines(minutes, step = "10 min")), "a 48, b 96")
  expect_equal(told(read_lines(minutes[c(1, 409:552)], step = "10 min")), "a 73, b 71")
  expect_warning(named <- read_lines(minutes, time = "minute", step = "10 min"), "counts minutes")
  expect_equal(told(named), "a 480, b 960")
  years <- c("id,state,start,end", "1,a,2001,2003", "1,b,2003,2004")
  expect_equal(told(read_lines(years, step = "1 month")), "a 24, b 12")
})

test_that("a spell includes its last month, unless the next one starts in it", {
  header <- "id,state,start,end"
  gap <- read_lines(c(header, "1,a,2020-01,2020-02", "1,b,2020-03,2020-03", "1,a,2020-05,2020-05"))
  expect_equal(gap[[1]], c("a", "a", "b", NA, "a"))
  expect_equal(told(read_lines(c(header, "1,a,2020-01,2020-12"))), "a 12")
  expect_equal(told(read_lines(c(header, "1,a,2020-01,2020-03", "1,b,2020-03,2020-04"))), "a 2, b 1")
})

test_that("a spell that ends in the year 9999 is still going on", {
  for (end in list("9999-12-31", "31.12.9999", "Dec 31, 2999", "31-DEC-4712", as.Date("9999-12-31"))) {
    spells <- data.frame(id = 1:2, state = "a", start = "2020-01-01", end = c(end, NA))
    spells$end[2] <- "2020-07-01"
    expect_equal(told(from_episodes(spells, step = "1 month")[1]), "a 6")
  }
})

test_that("stamps are read in the zone of their header, and as programs print them", {
  hours <- function(header, ...) {
    day <- read_lines(c(header, paste("a", ..., sep = ",")), step = "1 hour", tz = "Europe/Berlin")
    which(!is.na(day[[1]]))
  }
  expect_equal(hours("state,start,end", "2024-01-15 07:00", "2024-01-15 08:00"), 8)
  expect_equal(hours("state,Start (UTC),End (UTC)", "2024-01-15 07:00", "2024-01-15 08:00"), 9)
  expect_equal(hours("state,Start (EET),End (EET)", "2024-01-15 07:00", "2024-01-15 08:00"), 7)
  expect_equal(hours("state,Start (CET),End (CET)", "2024-07-15 07:00", "2024-07-15 08:00"), 8)
  expect_equal(hours("state,start_utc,end_utc", "2024-01-15 07:00+01:00", "2024-01-15 08:00+01:00"), 8)
  expect_equal(hours("state,start,end", "Mon Jan 15 01:00:00 EST 2024", "Mon Jan 15 02:00:00 EST 2024"), 8)
  printed <- paste0("Mon Jan 15 2024 0", 7:8, ":00:00 GMT+0000 (Greenwich Mean Time)")
  expect_equal(hours("state,start,end", printed[1], printed[2]), 9)
})

test_that("a diary's times can be ranges or words, and can begin on the evening before", {
  slots <- read_lines(c("id,time,activity", "1,04:00-04:10,a", "1,04:10-04:20,b"))
  expect_equal(list(told(slots), slots$step, slots$day_start), list("a 1, b 1", 600, 14400))
  uneven <- c("id,time,activity", "1,11:30-12:00 PM,a", "1,12:00 - 1:00 PM,b")
  expect_equal(list(told(read_lines(uneven)), read_lines(uneven)$day_start), list("a 30, b 60", 41400))
  expect_equal(read_lines(uneven, start = "start", end = "end"), read_lines(uneven))
  expect_fails(read_lines(uneven, time = "time"), "no even slots", "data")
  header <- "id,activity,start,end"
  words <- c(header, "1,a,12am,7am", "1,b,7am,noon", "1,a,noon,1pm", "1,b,1pm,2pm", "1,c,2pm,midnight")
  expect_equal(told(read_lines(words, step = "1 hour")), "a 7, b 5, a 1, b 1, c 10")
  night <- c(header, "1,sleep,22:00,07:00", "1,work,07:00,23:00", "1,sleep,23:00,04:00")
  expect_equal(told(read_lines(night, step = "1 hour", day_start = "04:00")), "sleep 3, work 16, sleep 5")
})

test_that("nights, sessions and tables without times are not run together", {
  expect_length(read_lines(c("id,night,stage", "1,1,W", "1,1,N2", "1,2,W", "1,2,N2")), 2)
  sessions <- c("Subject,Session,Behavior,Duration", "m1,1,rest,3", "m1,1,walk,9", "m1,2,rest,4")
  expect_fails(read_lines(sessions), "Session", "data")
  expect_length(read_lines(sessions, id = "Subject"), 1)
  twice <- c("state,duration", "a,3", "b,2", "", "state,duration", "b,4", "a,1")
  expect_fails(read_lines(twice), "2 tables", "data")
  expect_equal(told(read_lines(twice, table = 2)), "b 4, a 1")
  expect_equal(told(read_lines(c("epoch,stage", "1,W", "2,W", "", "epoch,stage", "3,N1"))), "W 2, N1 1")
})

test_that("rows that clash point to the column that would part them", {
  nights <- c("id,night,stage,start,end", "a,1,W,1:00,2:00", "a,1,N2,2:00,5:00", "a,2,W,1:30,2:00")
  expect_match(conditionMessage(expect_error(read_lines(nights))), "c\\(\"id\",.\"night\"\\)")
  marks <- paste0(1:2, ",m1,walk,", rep(c("START", "STOP"), each = 2), ",", 1:4)
  log <- c("Session,Subject,State,Type,Time", marks)
  expect_match(conditionMessage(expect_error(read_lines(log))), "c\\(\"Subject\",.\"Session\"\\)")
})

test_that("a person number that comes in many households is not one person", {
  lines <- c("hhid,pid,state,duration", paste0(1:30, ",", c(1, 1, 2), ",a,2"))
  expect_fails(read_lines(lines), "several people", "data")
  trips <- c("hhid,pid,depart,arrive,mode,purpose", "1,1,8:00,8:30,car,work", "2,1,14:00,14:30,bus,shop")
  expect_fails(read_lines(trips), "several people", "data")
})

test_that("trips keep their modes, activities and zones apart, and a person may stay at home", {
  trips <- function(header, ...) read_lines(c(paste0("id,start,end,mode,", header), ...), step = "1 hour")
  expect_equal(told(trips("from,to", "1,8:00,9:00,car,home,work")), "home 8, car 1, work 15")
  expect_equal(told(trips("origin,destination", "1,8:00,9:00,1,1,2")), "1 8, mode_1 1, 2 15")
  zones <- trips("origin,destination,purpose", "1,8:00,9:00,car,10115,10245,work")
  expect_equal(zones$states, c("car", "work"))
  idle <- trips("from,to", "1,8:00,9:00,car,home,work", "2,,,,home,")
  expect_equal(told(idle[2]), "home 24")
})

test_that("a table of trips from as_trips() is read as trips", {
  modes <- c("car", "bus", "rail", "bike", "walk", "other_mode")
  days <- as_sequences(list(c("home", "car", "car", "work"), c("work", "bus", "shop", "shop")))
  file <- withr::local_tempfile(fileext = ".csv")
  write.csv(as_trips(days, intersect(modes, days$states)), file, row.names = FALSE)
  expect_equal(unname(as.list(quiet(read_sequences(file, length = 4, origin = 0)))), unname(as.list(days)))
})

test_that("rows of labels, of means and of pandas' numbers are no people", {
  people <- c("1,1,1,2", "2,2,2,1")
  expected <- read_lines(c("id,t1,t2,t3", people))
  expect_equal(read_lines(c("id,t1,t2,t3", "Respondent,In wave 1,In wave 2,In wave 3", people)), expected)
  expect_equal(read_lines(c("id,t1,t2,t3", people, "Mean,1.5,1.5,1.5", "SD,0.7,0.7,0.7")), expected)
  expect_equal(told(read_lines(c("state,duration", "poor,1", "average,2"))), "poor 1, average 2")
  expect_equal(told(read_lines(c(",0", "0,W", "1,W", "2,N1"))), "W 2, N1 1")
  expect_equal(told(read_lines(c("23:59:00,000; W", "23:59:30,000; W", "00:00:00,000; N1"))), "W 2, N1 1")
  expect_fails(read_lines(c("0.000000\t3.000000\ta", "3.000000\t5.000000\tb")), "states are times", "data")
})

test_that("the steps of a wide table are found in their order", {
  steps <- function(header, cells, ...) read_lines(c(header, cells, sub("1", "2", cells)), ...)[[1]]
  expect_equal(steps("id,Apr,Feb,Jan,Mar", "1,d,b,a,c"), letters[1:4])
  expect_equal(steps("id,Jan.22,Dec.21,Nov.21", "1,c,b,a"), letters[1:3])
  expect_equal(steps("id,Nov,Dec,Jan,Feb", "1,a,b,c,d"), letters[1:4])
  expect_equal(steps("id,Fri,Mon,Sat,Sun,Thu,Tue,Wed", "1,e,a,f,g,d,b,c"), letters[1:7])
  expect_equal(steps("id,t-2,t-1,t0,t1", "1,a,b,c,d"), letters[1:4])
  expect_equal(steps("id,t-3,t-2,t-1", "1,a,b,c"), letters[1:3])
  expect_equal(steps("id,status,status.1,status.2", "1,a,a,b"), c("a", "a", "b"))
  expect_match(said(read_sequences(lines_file(c("id,baseline,m3,m6", "1,a,a,b")))), "steps = 2:4")
})

test_that("positions of steps count the empty columns of the file", {
  lines <- c("id,,age,s1,s2,s3,s4", "1,,30,a,a,b,c")
  expect_equal(read_lines(lines, steps = 4:6)[[1]], c("a", "a", "b"))
  expect_match(said(read_sequences(lines_file(lines))), "steps = 4:7")
})

test_that("a wide table keeps its months' names, and can have an id of several columns", {
  months <- read_lines(c("id,Nov.93,Dec.93,Jan.94", "1,a,a,b"))
  expect_equal(months$step_names, c("Nov.93", "Dec.93", "Jan.94"))
  expect_null(read_lines(c("id,t1,t2", "1,a,b"))$step_names)
  expect_equal(read_lines(c("id,day,t1,t2", "1,1,a,b", "1,2,b,b"), id = c("id", "day"))$id, c("1_1", "1_2"))
})

test_that("strings that mostly have one step are offered as strings", {
  lines <- c("id,pattern", "1,H-W-H", "2,H", "3,H", "4,H-S-H", "5,H")
  expect_match(conditionMessage(expect_error(read_lines(lines))), "split.=.\"-\"")
})

test_that("what only looks like a summary, a range of times or a start is kept as it is", {
  expect_equal(read_lines(c("id,time,state", "AB,1,a", "AB,2,b", "SD,1,a", "SD,2,b"))$id, c("AB", "SD"))
  expect_equal(read_lines(c("id,t1,t2", "AB,1,2", "Max,2,2", "SD,1,1"))$id, c("AB", "Max", "SD"))
  expect_length(read_lines(c("id,age,t1,t2", "a,Refused,Off work,Off work", "b,3,x,y", "c,4,x,x")), 3)
  hours <- c("09:00-17:00", "08:00-16:00")
  expect_equal(read_lines(c("id,hours,t1,t2", paste0(1:2, ",", hours, ",a,b")))$covariates$hours, hours)
  expect_equal(from_episodes(data.frame(id = 1:2, state = "a", duration = 2, hours))$covariates$hours, hours)
  visits <- data.frame(id = 1, state = c("a", "b"), duration = c(1, 1, 1, 1, 2, 1), visit = 1:6)
  expect_equal(told(from_episodes(visits)), "a 1, b 1, a 1, b 1, a 2, b 1")
  expect_equal(told(from_long(1:4, c("7am", "8am", "9am", "9am"))), "7am 1, 8am 1, 9am 2")
  expect_null(read_lines(c("id,07:00-08:00,08:00-09:00,09:00-17:00", "1,a,b,a"))$step)
})

test_that("no step is lost to a name that does not fit the others", {
  headers <- c(
    "Mon,Tues,Wed,Thurs,Fri,Sat,Sun", "Jan,Feb,Mrz,Apr,Mai,Jun,Jul", "Mon,Tue,Wed,Thu,Fri,Weekend,Holiday",
    "t_m3,t_m2,t_m1,t0,t1,t2,t3", "t-3,t-2,t-1,t,t+1,t+2,t+3", "pre1,pre2,pre3,post1,post2,post3,post4"
  )
  for (header in headers) {
    x <- read_lines(c(paste0("id,age,", header), "1,30,a,b,a,b,a,b,b", "2,41,b,a,a,a,b,b,a"))
    expect_equal(list(x[[1]], names(x$covariates)), list(c("a", "b", "a", "b", "a", "b", "b"), "age"))
  }
  spaced <- read.csv(text = "id,,t1,t2,t3,,x\n1,,a,b,a,,u", check.names = FALSE)
  expect_equal(quiet(as_sequences(spaced))[[1]], c("a", "b", "a"))
  expect_fails(read_lines(c("id,am,pm,eve,age", "1,a,b,a,30", "2,b,a,b,41")), "age", "data")
})

test_that("covariates that are taken in order against their ids get a warning", {
  cells <- rbind(c("a", "a"), c("a", "b"), c("b", "b"))
  people <- data.frame(id = c(3, 1, 2), age = c(50, 30, 40))
  expect_warning(x <- as_sequences(cells, covariates = people), "only numbered")
  expect_equal(ages(x), c(50, 30, 40))
  expect_equal(ages(as_sequences(cells, id = 1:3, covariates = people)), c(30, 40, 50))
  partners <- data.frame(partner = c("q", "p", "r"), age = 1:3)
  expect_warning(x <- as_sequences(cells, id = c("p", "q", "r"), covariates = partners), "partner")
  expect_equal(ages(x), 1:3)
})

test_that("an id of several columns joins covariates, holds a first row's value, and is offered", {
  wide <- data.frame(hh = c(1, 1, 2), pno = c(1, 2, 1), t1 = "a", t2 = "b")
  people <- data.frame(wide[3:1, 1:2], age = 3:1)
  expect_equal(ages(quiet(as_sequences(wide, id = c("hh", "pno"), covariates = people))), 1:3)
  days <- data.frame(id = 1, day = c(1, 1, 2, 2), state = c("x", "y"), duration = 2, age = c(30, NA, NA, NA))
  expect_equal(ages(from_episodes(days, id = c("id", "day"))), c(30, 30))
  rows <- paste0(rep(1:2, each = 4), ",", rep(1:2, each = 2), c(",a,2", ",b,3"))
  lines <- c("hhid,pno,state,duration", rows)
  expect_match(conditionMessage(expect_error(read_lines(lines))), "c\\(\"hhid\",.\"pno\"\\)")
})

test_that("the heads of Qualtrics, of pandas' pivots and of joined files are no people", {
  people <- c("p1,a,b", "p2,b,b")
  expected <- read_lines(c("id,t1,t2", people))
  questions <- "Response ID,What did you do first?,What did you do then?"
  internal <- paste0("\"{\"\"ImportId\"\":\"\"QID", 1:3, "\"\"}\"", collapse = ",")
  expect_equal(read_lines(c("id,t1,t2", questions, internal, people)), expected)
  expect_equal(read_lines(c(",state,state", "time,0,1", "id,,", people)), expected)
  expect_equal(read_lines(c("id,t1,t2", people[1], "ID,T1,T2", people[2])), expected)
  expect_fails(read_lines(c("id,t1,t2", people[1], "id,t2,t1", people[2])), "another order", "data")
})

test_that("open ends as numbers, yearly rows in different months and coded trips are read", {
  spells <- data.frame(id = 1:2, state = "a", start = 202001, end = c(999912, 202006))
  expect_equal(told(from_episodes(spells, unit = "yyyymm")[1]), "a 6")
  serial <- data.frame(id = 1:2, state = "a", start = 43831, end = c(2958465, 43841))
  expect_fails(from_episodes(serial), "excel", "data")
  expect_equal(told(from_episodes(serial, unit = "excel", step = "1 day")[1]), "a 10")
  dates <- as.Date(paste0(2018:2019, rep(c("-02-01", "-11-01"), each = 2)))
  yearly <- from_long(dates, c("a", "b"), rep(1:2, each = 2), step = "1 year")
  expect_equal(yearly[[2]], c("a", "b"))
  trips <- read_lines(c("id,start,end,mode,from,to", "1,8:00,9:00,5,1,2"), step = "1 hour")
  expect_equal(told(trips), "1 8, 5 1, 2 15")
})
