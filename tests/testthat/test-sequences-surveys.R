test_that("an NHANES file gives a row a day, whatever the size of the pieces", {
  skip_if_not_installed("haven")
  minutes <- data.frame(
    SEQN = rep(c(21005, 21006), c(2880, 1500)), PAXSTAT = 1,
    PAXDAY = rep(c(7, 1, 3, 4), c(1440, 1440, 1440, 60)),
    PAXN = c(1:2880, 1:1500), PAXINTEN = 1:4380
  )
  file <- withr::local_tempfile(fileext = ".xpt")
  for (version in c(5, 8)) {
    haven::write_xpt(minutes, file, version = version, name = "PAXRAW")
    counts <- quiet(read_nhanes(file, piece_size = 1000))
    expect_equal(counts[1:2], data.frame(seqn = rep(c(21005, 21006), each = 2), weekday = c(7, 1, 3, 4)))
    expect_equal(unname(as.matrix(counts[-(1:2)])), matrix(c(1:4380, rep(NA, 1380)), 4, byrow = TRUE))
    expect_identical(quiet(read_nhanes(file)), counts)
  }
  expect_equal(quiet(read_nhanes(file, people = 21006, piece_size = 1000))$m1, c(2881, 4321))
  writeLines("SEQN,PAXN", file)
  expect_fails(read_nhanes(file), "not a SAS transport", "data")
})

test_that("the NHTS trips give the days of the episodes file", {
  expect_message(days <- read_nhts(real_path("data", "nhts-trips.csv.gz")), "Left out 68 people")
  expect_equal(nrow(attr(days, "left_out")), 68)
  expected <- real_nhts()
  person <- function(x) paste(as.numeric(x$covariates$houseid), as.numeric(x$covariates$personid))
  expect_length(days, 10524)
  expect_equal(told(days)[match(person(expected), person(days))], told(expected))
})
