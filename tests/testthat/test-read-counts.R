test_that("a mean on a break belongs to the class above", {
  counts <- c(0, 0.99, 1, 759.9, 760, 2019, 2020, 1e6)
  expect_equal(spelled(discretize_counts(counts, smooth = 1)), "11223344")
  expect_equal(spelled(discretize_counts(c(0, 0, 0, 0, 4, 1, 3795))), "123")
})

test_that("each row is smoothed on its own, and unused classes are kept", {
  x <- discretize_counts(rbind(c(0, 0, 9), c(9, 0, 0)), c(2, 50), 2, labels = c("l", "m", "h"))
  expect_equal(spelled(x), c("lm", "ml"))
  expect_equal(x$states, c("l", "m", "h"))
})

test_that("a window with an NA is missing", {
  counts <- c(0, 0, NA, 0, 0, NA)
  expect_equal(spelled(discretize_counts(counts, smooth = 2)), "1..1")
  expect_equal(spelled(discretize_counts(counts, smooth = 2, trailing = "missing")), "1..1.")
})

test_that("other columns of a table are not taken for counts", {
  table <- data.frame(seqn = c(21005, 21005), split = "train", m1 = 0, m2 = c(0, 800))
  expect_message(x <- discretize_counts(table, smooth = 1), "seqn")
  expect_equal(spelled(x), c("11", "13"))
  expect_equal(x$covariates, table[1:2])
})

test_that("bad arguments get a clear error", {
  expect_snapshot(error = TRUE, {
    discretize_counts(matrix("1", 2, 6))
    discretize_counts(1:3)
    discretize_counts(c(1:5, -9))
    discretize_counts(1:6, breaks = c(5, 1))
    discretize_counts(1:6, labels = c("low", "high"))
  })
})

test_that("the default breaks follow the step, and given ones do not", {
  class_of <- function(count, ...) discretize_counts(rep(count, 10), ...)[[1]][1]
  expect_message(short <- class_of(500, step = "10 sec"), "counts a minute")
  expect_equal(short, "4")
  expect_equal(quiet(class_of(3000, step = "5 min")), "2")
  expect_equal(expect_silent(class_of(3000, step = "1 min")), "4")
  expect_equal(expect_silent(class_of(500, c(1, 760, 2020), step = "10 sec")), "2")
})
