test_that("sequences are duplicates by their steps alone", {
  x <- spell("ab", "aab", "ab", "a.", "a.", "a", weights = 1:6)
  expect_identical(duplicated(x), c(FALSE, FALSE, TRUE, FALSE, TRUE, FALSE))
  expect_identical(which(duplicated(x, fromLast = TRUE)), c(1L, 4L))
  expect_identical(unique(x), x[c(1, 2, 4, 6)])
  expect_identical(c(anyDuplicated(x), anyDuplicated(x, fromLast = TRUE)), 3:4)
  expect_identical(anyDuplicated(x[1:2]), 0L)
  expect_identical(unique(x[0]), x[0])
  expect_fails(unique(x, incomparables = x[1]), "incomparables")
})

test_that("a sequence is missing when no step is known", {
  x <- spell("a.", "..", "", ".a", "a")
  expect_identical(is.na(x), c(FALSE, TRUE, TRUE, FALSE, FALSE))
  expect_identical(c(anyNA(x), anyNA(x[1]), anyNA(x[1], recursive = TRUE)), c(TRUE, FALSE, TRUE))
  expect_identical(stats::na.omit(x), x[c(1, 4, 5)])
  expect_identical(x == x, c(TRUE, NA, NA, TRUE, TRUE))
  x[1] <- NA
  is.na(x) <- 4
  expect_identical(which(!is.na(x)), 5L)
})

test_that("sets are compared and matched by label, whatever their alphabets", {
  x <- spell("ab", "ba", "b.")
  y <- spell("ba", "ba", "b.", states = c("z", "b", "a"))
  expect_identical(x == y, c(FALSE, TRUE, TRUE))
  expect_identical(x != y[1], c(TRUE, FALSE, TRUE))
  expect_identical(x == c("a", "b"), c(TRUE, FALSE, FALSE))
  expect_identical(match(x, y), c(NA, 1L, 3L))
  expect_identical(x[1] %in% y, FALSE)
  expect_equal(spelled(setdiff(x, y)), "ab")
  expect_equal(spelled(intersect(x, y)), c("ba", "b."))
  expect_equal(spelled(union(y, x)), c("ba", "b.", "ab"))
  expect_fails(x == y[1:2], "one length")
  expect_fails(as_sequences(x, step = 60) == as_sequences(x, step = 600), "step", "data")
  for (use in list(function(x) x < x, function(x) -x, max, range)) expect_fails(use(x), "does not apply")
})

test_that("labels that look like episodes or like NA do not match them", {
  x <- as_sequences(list("a 1 b", c("a", "b"), c("a", "NA"), c("a", "<NA>"), c("a", NA)))
  expect_identical(match(x, x), 1:5)
})

test_that("sequences sort as their spellings do", {
  words <- withr::with_seed(1, replicate(500, {
    paste(c("c", sample(c("a", "b", "c", "."), sample(0:9, 1), TRUE, c(4, 4, 1, 1))), collapse = "")
  }))
  x <- spell(words, states = c("c", "b", "a"))
  expect_identical(order(x), order(chartr("cba.", "1234", words), method = "radix"))
  expect_equal(spelled(sort(spell("b", "", "ab", "a", "."), decreasing = TRUE)), c("b", "ab", "a"))
  expect_identical(sort(x[0]), x[0])
})

test_that("all.equal() speaks of sequences and of fields", {
  x <- spell("ab", "b", "c", weights = 1:3)
  expect_true(all.equal(x, as_sequences(x, weights = 1:3 + 1e-10)))
  expect_match(all.equal(x, as_sequences(x, weights = 3:1)), "Field weights")
  expect_match(all.equal(x, spell("ab", "c", "b", weights = 1:3)), "2 sequences, first in number 2")
  expect_true(all.equal(x, spell("ab", "b", "c", states = c("c", "b", "a")), check.attributes = FALSE))
  expect_match(all.equal(x, x[1]), "(3, 1)", fixed = TRUE)
  expect_match(all.equal(x, 1), "not a set")
})
