# The lengths of the worn and unworn runs, from counts given as value, length, value, length, ...
unworn <- function(runs, ...) {
  counts <- rep(runs[c(TRUE, FALSE)], runs[c(FALSE, TRUE)])
  runs <- rle(as.vector(is.na(as.matrix(discretize_counts(counts, smooth = 1, ...)))))
  runs$lengths * ifelse(runs$values, -1, 1)
}

test_that("Troiano's rule wants 60 minutes, and allows two in a row of up to 100 counts", {
  troiano <- function(...) unworn(c(500, 5, ..., 500, 5), nonwear = "troiano")
  expect_equal(troiano(0, 60), c(5, -60, 5))
  expect_equal(troiano(0, 59), 69)
  expect_equal(troiano(0, 30, 100, 2, 0, 1, 7, 1, 0, 26), c(5, -60, 5))
  expect_equal(troiano(0, 30, 101, 1, 0, 30), 71)
  expect_equal(troiano(0, 30, 50, 3, 0, 30), 73)
  expect_equal(troiano(20, 1, 0, 60, 20, 1), c(6, -60, 6))
})

test_that("Choi's rule wants 90 minutes, and allows any two between half hours of zeros", {
  choi <- function(..., least = NULL) unworn(c(500, 5, ..., 500, 5), nonwear = "choi", nonwear_window = least)
  expect_equal(choi(0, 89), 99)
  expect_equal(choi(0, 89, least = 60), c(5, -89, 5))
  expect_equal(choi(0, 30, 9000, 2, 0, 58), c(5, -90, 5))
  expect_equal(choi(0, 29, 1, 1, 0, 90), c(35, -90, 5))
  expect_equal(unworn(c(0, 10, 400, 1, 0, 80, 400, 3), nonwear = "choi"), c(-91, 3))
})

test_that("the rules go by minutes whatever the step", {
  expect_equal(unworn(c(9, 6, 0, 180, 50, 2, 0, 178, 60, 6), nonwear = "troiano", step = 10), c(6, -360, 6))
  expect_equal(unworn(c(9, 6, 0, 180, 50, 3, 0, 177, 60, 6), nonwear = "troiano", step = 10), 372)
  expect_equal(unworn(c(9, 1, 0, 12, 9, 1, 0, 11), nonwear = "troiano", step = "5 min"), c(1, -12, 12))
})

test_that("non-wear at the end is missing, but an NA there ends the sequence and any run", {
  expect_equal(unworn(c(500, 5, 0, 70, NA, 10), nonwear = "troiano"), c(5, -70))
  expect_equal(unworn(c(0, 40, NA, 1, 0, 40), nonwear = "troiano"), c(40, -1, 40))
  expect_fails(unworn(c(0, 9), nonwear_window = 60), "give `nonwear`")
  expect_fails(unworn(c(0, 9), nonwear = "choi", nonwear_flank = -1), "nonwear_flank")
})
