csv <- function(...) withr::local_tempfile(fileext = ".csv", lines = c(...), .local_envir = parent.frame())
columns <- "HOUSEID,PERSONID,TDTRPNUM,STRTTIME,ENDTIME,WHYFROM,WHYTO,TRPTRANS"
dated <- paste0(columns, ",TDAYDATE")
published <- c(
  "HOUSEID,PERSONID,TRIPID,SEQ_TRIPID,STRTTIME,ENDTIME,WHYFROM,WHYTO,TRPTRANS,TDAYDATE",
  "9000000001,01,01,02,1700,1745,03,01,20,202301", "9000000001,01,02,01,0800,0830,01,03,20,202301"
)
lunch <- c("30000001,01,01,1200,1210,01,13,01", "30000001,01,02,1300,1310,13,01,01")

test_that("the 2022 file is read as published, in the order of SEQ_TRIPID", {
  expect_equal(told(read_nhts(csv(published))), "home 240, walk 30, work 510, walk 45, home 615")
})

test_that("the 2017 file is read by its own codes", {
  day <- "home 480, walk 10, eat_out 50, walk 10, home 890"
  expect_equal(told(read_nhts(csv(dated, paste0(lunch, ",201608")))), day)
  expect_equal(told(read_nhts(csv(paste0(columns, ",TRPTRANS17"), paste0(lunch, ",01")))), day)
  expect_fails(read_nhts(csv(columns, lunch)), "year = 2017", "data")
  expect_equal(told(read_nhts(csv(columns, lunch), year = 2017)), day)
  expect_match(told(read_nhts(csv(columns, lunch), year = 2022)), "car 10, shop 50")
  codes <- c(1:20, 97)
  rows <- sprintf("%d,1,1,0400,0500,1,%d,%d,201701", 100 + codes, replace(codes, 20, 97), codes)
  states <- matrix(as.character(as_episodes(read_nhts(csv(dated, rows)))$state), 2)
  expect_equal(states[1, ], rep(
    c("walk", "bike", "car", "other_mode", "car", "bus", "rail", "car", "other_mode"),
    c(1, 1, 4, 1, 2, 5, 2, 2, 3)
  ))
  errand <- "personal_business"
  expect_equal(states[2, ], c(
    "home", "home", "work", "work", "other_activity", errand, "other_activity", rep("education", 3), "shop",
    errand, "eat_out", errand, rep("leisure", 3), errand, rep("other_activity", 3)
  ))
})

test_that("other surveys are refused by name", {
  read <- function(dates, ...) read_nhts(csv(dated, paste0(lunch, ",", dates)), ...)
  expect_fails(read(200811), "survey of 2009", "data")
  expect_fails(read(200203), "survey of 2001", "data")
  expect_fails(read(202503), "survey of 2025", "data")
  expect_fails(read(c(201701, 202203)), "2017 and 2022", "data")
  expect_fails(read(201701, year = 2022), "survey of 2017")
  expect_fails(read(201701, year = "2017"), "whole number")
  expect_fails(read_nhts(csv(columns, "1,1,1,0800,0830,01,41,01")), "2009 or earlier", "data")
  expect_fails(read_nhts(csv(columns, lunch), year = 2009), "survey of 2009", "data")
})

test_that("the person file adds the weights, and the people who made no trip", {
  trips <- csv(published)
  header <- "HOUSEID,PERSONID,WTPERFIN,CNTTDTR,FRSTHM"
  people <- c("9000000002,1,40,0,2", "9000000001,2,20.5,0,1", "9000000001,1,10,2,1", "9000000003,1,30,4,1")
  expect_message(days <- read_nhts(trips, persons = csv(header, people)), "1 with trips that are not in")
  expect_equal(told(days), c(told(read_nhts(trips)), "home 1440", "other_activity 1440"))
  expect_equal(days$weights, c(10, 20.5, 40))
  expect_equal(attr(days, "left_out")$houseid, "9000000003")
  expect_fails(read_nhts(trips, persons = csv(header, people[-3])), "has trips but no row", "data")
  expect_fails(read_nhts(trips, persons = csv(header, people[c(3, 3)])), "more than one row", "data")
  expect_fails(read_nhts(trips, persons = csv(header, "9000000001,1,-9,2,1")), "no weight", "data")
  expect_fails(read_nhts(trips, persons = trips), "WTPERFIN")
  expect_fails(read_nhts(trips, persons = 1), "persons")
})

test_that("someone whose trips are faulty is not taken to have stayed at home", {
  trips <- csv(columns, "1,1,1,-9,0830,01,03,01")
  days <- quiet(read_nhts(trips, persons = csv("HOUSEID,PERSONID,WTPERFIN", "1,1,5", "1,2,7")))
  expect_equal(days$covariates$personid, "2")
  expect_equal(attr(days, "left_out")$reason, "a missing time")
})

test_that("the NHTS trips give the days of the episodes file", {
  expect_message(days <- read_nhts(real_path("data", "nhts-trips.csv.gz")), "Left out 68 people")
  expect_equal(nrow(attr(days, "left_out")), 68)
  expected <- real_nhts()
  person <- function(x) paste(as.numeric(x$covariates$houseid), as.numeric(x$covariates$personid))
  expect_length(days, 10524)
  expect_equal(told(days)[match(person(expected), person(days))], told(expected))
})

test_that("a loop trip ends where it began, and work at home can be a state", {
  file <- withr::local_tempfile(fileext = ".csv", lines = c(
    "HOUSEID,PERSONID,SEQ_TRIPID,STRTTIME,ENDTIME,WHYFROM,WHYTO,TRPTRANS,LOOP_TRIP",
    "1,01,1,0900,0930,01,16,20,01", "1,01,2,1000,1030,16,16,18,01",
    "2,01,1,0900,0930,02,03,01,02", "2,01,2,1200,1230,03,-9,20,01", "2,01,3,1700,1730,-9,02,01,02"
  ))
  paths <- function(...) unname(lapply(as.list(read_nhts(file, ...)), function(day) rle(day)$values))
  away <- c("car", "work", "walk", "work", "car")
  expect_equal(paths(), list(c("home", "walk", "home", "bike", "home"), c("home", away, "home")))
  expect_equal(paths(work_at_home = TRUE)[[2]], c("work_at_home", away, "work_at_home"))
  writeLines(sub(",20,01$", ",20,Yes", readLines(file)), file)
  expect_fails(read_nhts(file), "Yes.*LOOP_TRIP", "data")
})
