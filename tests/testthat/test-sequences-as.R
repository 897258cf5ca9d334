wide <- rbind(c("a", "a", "b"), c("c", "b", "b"))

test_that("a matrix, a data frame and a list give the same set, and come back", {
  x <- as_sequences(wide)
  expect_identical(as.matrix(x), wide)
  expect_identical(as_sequences(as.data.frame(wide)), x)
  expect_identical(as_sequences(as.data.frame(wide, stringsAsFactors = TRUE)), x)
  expect_identical(as_sequences(list(wide[1, ], wide[2, ])), x)
  expect_identical(as_sequences(as.data.frame(x)), x)
  expect_identical(as_episodes(wide), data.frame(
    id = c(1L, 1L, 2L, 2L), state = factor(c("a", "b", "c", "b")),
    start = c(0L, 2L, 0L, 1L), duration = c(2L, 1L, 1L, 2L)
  ))
})

test_that("missing is not ended", {
  table <- rbind(c("a", "b", NA, NA), c("a", NA, "b", "b"), c("a", "", "b", ""))
  expect_equal(spelled(as_sequences(table)), c("ab", "a.bb", "a.b"))
  expect_equal(spelled(as_sequences(table, trailing = "missing")), c("ab..", "a.bb", "a.b."))
  expect_equal(spelled(as_sequences(list(c("a", NA), NULL))), c("a.", ""))
  expect_equal(as_episodes(table[2, ])$state, factor(c("a", NA, "b")))
})

test_that("the alphabet follows the levels, the numbers or the argument", {
  states <- function(...) as_sequences(...)$states
  expect_equal(states(list(factor("b", c("z", "b", "a")))), c("z", "b", "a"))
  expect_equal(states(list(c(10, 9, 1e5))), c("9", "10", "100000"))
  expect_equal(states(list(c("10", "9", "NA"))), c("9", "10", "NA"))
  expect_equal(states(list(c(TRUE, FALSE))), c("FALSE", "TRUE"))
  reordered <- as_sequences(as_sequences(wide), states = c("c", "x", "b", "a"))
  expect_identical(reordered, as_sequences(wide, states = c("c", "x", "b", "a")))
  expect_identical(as.matrix(reordered), wide)
})

test_that("a label is one state in any encoding and locale", {
  cafe <- c("caf\u00e9", iconv("caf\u00e9", "UTF-8", "latin1"), "caf\xc3\xa9")
  expect_equal(told(as_sequences(list(cafe))), "caf\u00e9 3")
  expect_equal(withr::with_locale(c(LC_CTYPE = "C"), as_sequences(list(cafe[3]))$states), cafe[1])
})

test_that("ids, weights and covariates are told from the steps", {
  table <- data.frame(ID = c("p", "q"), weight = c(2, 1), age = c(30, 40), t1 = "a", t2 = c("a", "b"))
  expect_message(x <- as_sequences(table), "Kept as covariates")
  expect_equal(spelled(x), c("aa", "ab"))
  expect_equal(x$id, c("p", "q"))
  expect_equal(x$weights, c(2, 1))
  expect_equal(x$covariates, data.frame(age = c(30, 40)))
  expect_identical(quiet(as_sequences(as.data.frame(x))), x)
  names(table) <- c("who", "w", "age", "am", "pm")
  expect_identical(as_sequences(table, id = "who", weights = "w", covariates = "age"), x)
  expect_identical(as_sequences(table, id = "who", weights = "w", steps = c("am", "pm")), x)
})

test_that("ids, covariates and counts taken for states are noticed", {
  steps <- data.frame(jan = "a", feb = c("a", "b"), mar = "b")[rep(1:2, 15), ]
  expect_fails(as_sequences(cbind(who = paste0("p", 1:30), steps)), "`id.=.\"who\"`", "data")
  expect_fails(as_sequences(cbind(sex = c("m", "f"), steps)), "`covariates`", "data")
  numbered <- data.frame(n = 1:30, jan = 1:2, feb = 2, mar = 1)
  expect_fails(as_sequences(numbered), "`id.=.\"n\"`", "data")
  counts <- withr::with_seed(1, matrix(stats::rpois(600, 1) * sample(300, 600, TRUE), 6))
  expect_fails(as_sequences(counts), "discretize_counts", "data")
  expect_length(as_sequences(counts, states = unique(c(counts))), 6)
  expect_fails(as_sequences(as_episodes(wide)), "sequences_from_episodes", "data")
})

test_that("bad arguments get a clear error", {
  expect_snapshot(error = TRUE, {
    as_sequences(NULL)
    as_sequences(list("a", list("b")))
    as_sequences(wide, states = c("a", "b"))
    as_sequences(wide, states = c("a", "b", "c", "a"))
    as_sequences(wide, weights = 1)
    as_sequences(wide, weights = c(1, NA))
    as_sequences(wide, covariates = data.frame(age = 1:3))
    as_sequences(wide, id = c(7, 7))
    as_sequences(wide, trailing = "drop")
    as_sequences(wide, step = "a while")
    as_sequences(as.data.frame(wide), id = "person")
    as_sequences(wide, wieghts = 1:2)
  })
})

test_that("numbered columns go in the order of their numbers, unless they go round the clock", {
  steps <- function(...) spelled(quiet(as_sequences(stats::setNames(data.frame("a", "b", "c"), c(...)))))
  expect_equal(steps("t10", "t9", "t8"), "cba")
  expect_equal(steps("h2", "h0", "h1"), "abc")
})
