x <- as_sequences(
  list(p = c("a", "b"), q = c("b", NA, "c"), r = "a"),
  weights = 1:3, covariates = data.frame(age = c(20, 30, 40))
)

test_that("a set subsets as a vector does, with all that it knows", {
  expect_length(x, 3)
  for (i in list(2:3, -1, c(FALSE, TRUE, TRUE), c("q", "r"))) {
    expect_equal(spelled(x[i]), c("b.c", "a"))
    expect_equal(x[i]$weights, 2:3)
    expect_equal(x[i]$covariates, data.frame(age = c(30, 40)))
  }
  expect_equal(x[c(1, 1)]$id, c("p", "p.1"))
  expect_equal(x[["q"]], c("b", NA, "c"))
  expect_equal(lengths(as.list(rev(x))), c(r = 1, q = 3, p = 2))
  expect_equal(x[0]$states, x$states)
  x[2] <- x[3]
  expect_equal(spelled(x), c("ab", "a", "a"))
  for (i in list(4, NA, "z", 1.5, c(TRUE, FALSE))) expect_fails(x[i], "`i`")
  expect_fails(x[1, 2], "one index")
})

test_that("c() merges alphabets and covariates", {
  expect_identical(c(x[1], x[2:3]), x)
  expect_message(both <- c(x, spell("zc")), "weight of 1")
  expect_equal(spelled(both), c("ab", "b.c", "a", "zc"))
  expect_equal(both$states, c("a", "b", "c", "z"))
  expect_equal(both$covariates$age, c(20, 30, 40, NA))
  expect_equal(c(spell("a", "b"), spell("a"))$id, 1:3)
  expect_fails(c(as_sequences(x, step = 60), as_sequences(x, step = 600)), "step", "data")
})

test_that("summary() is weighted", {
  states <- summary(x)$states
  expect_equal(states$state, c("a", "b", "c", NA))
  expect_equal(states$time_share, c(4, 3, 2, 2) / 11)
  expect_equal(summary(x)$episodes[["mean"]], 11 / 6)
})

test_that("print() shows a few sequences as episodes, and says what is synthetic", {
  made <- synthesize(spell("aab"), 7, "tvmc")
  expect_snapshot({
    x
    x[0]
    summary(x)
    made
    summary(made)
    c(spell("ab"), made[1])
    as_sequences(list(rep(c("home", "work"), 30)), step = "10 min", day_start = "04:00")
  })
})
