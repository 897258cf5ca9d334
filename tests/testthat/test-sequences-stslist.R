test_that("an stslist comes in and goes back whole", {
  theirs <- readRDS(real_path("reference", "stslist.rds"))
  x <- as_sequences(theirs)
  expect_equal(told(x), c("home 2, non-work 1, home 1", "home 1, NA 1, work 2, home 1", "work 3"))
  expect_equal(x$weights, c(1, 2.5, 0.5))
  ours <- as_stslist(x)
  expect_identical(lapply(ours, identity), lapply(theirs, identity))
  names(attr(theirs, "weights")) <- row.names(theirs)
  expect_identical(ours, theirs)
})

test_that("missing steps at the end, and states named as the markers, survive", {
  x <- spell("*%.", "a")
  expect_identical(as_sequences(as_stslist(x)), x)
})

test_that("tibbles, data.tables and labelled columns are taken", {
  skip_if_not_installed("haven")
  labelled <- function(codes) haven::labelled(codes, c(work = 2, home = 1, gym = 3))
  table <- data.frame(id = c("p", "q"), t1 = labelled(c(1, 2)), t2 = labelled(c(2, NA)))
  x <- as_sequences(data.table::as.data.table(table))
  expect_equal(told(x), c("home 1, work 1", "work 1"))
  expect_equal(x$states, c("home", "work", "gym"))
  expect_identical(as_sequences(haven::zap_formats(table)), x)
})

test_that("the columns of days are named by the clock", {
  hours <- function(n) as_sequences(matrix("a", 1, n), step = "1 hour", day_start = "04:00")
  expect_equal(names(as_stslist(hours(24)))[c(1, 21, 24)], c("04:00", "00:00", "03:00"))
  expect_equal(names(as_stslist(hours(25)))[c(1, 25)], c("Day 1 04:00", "Day 2 04:00"))
  for (field in c("step", "day_start")) {
    expect_equal(names(as_stslist(change(hours(2), field, NULL))), c("T1", "T2"))
  }
})
