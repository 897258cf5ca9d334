test_that("the classifier tells TVMC from its source, but not a copy", {
  x <- travel_days[1:250]
  auc <- function(...) compare_sequences(x, ..., classifier = TRUE, seed = 1)$overall$auc
  expect_gt(auc(synthesize(x, method = "tvmc", seed = 1)), 0.7)
  expect_equal(auc(x), 0.5)
})

test_that("it sees round times, and says so", {
  days <- function(ends) lapply(ends, function(end) rep(c("in", "out"), c(end, 1440 - end)))
  withr::local_seed(1)
  comparison <- compare_sequences(
    days(15 * sample(90, 400, TRUE)), blurred = days(sample(15:1350, 400, TRUE)), classifier = TRUE
  )
  expect_gt(comparison$overall$auc, 0.9)
  expect_match(comparison$tells$feature[1], "round .*, every 15 steps")
  expect_output(print(comparison), "blurred: round")
})

test_that("the features are those worked out by hand", {
  sets <- rep(list(spell("aabaaa.", "bbb")), 2)
  features <- sequence_features(sets[[1]], feature_plan(sets, shown_states(sets)))
  expected <- list(
    "time in a" = c(5, 0), "episodes of a" = c(2, 0), "mean duration of a" = c(2.5, 0),
    "longest episode of a" = c(3, 0), "shortest episode of b" = c(1, 3), "first start of b" = c(2, 0),
    "last end of a" = c(6, -1), "changes from a to (missing)" = c(1, 0), "state at step 4" = c(1, -1),
    "state at step 3" = c(2, 2), "distinct states" = c(3, 1), "ends as it began" = c(0, 1), length = c(7, 3)
  )
  expect_equal(as.list(as.data.frame(features))[names(expected)], expected)
})

test_that("with folds by person, real days cannot be told from other real days", {
  # Each of 200 people has one day five times, but for its first minutes.
  days <- as.matrix(travel_days[1:200])[rep(1:200, each = 5), ]
  days[col(days) <= 1:5] <- "shop"
  people <- as_sequences(days, covariates = data.frame(who = rep(1:200, each = 5)))
  auc <- function(...) {
    compare_sequences(people[1:500], holdout = people[501:1000], classifier = TRUE, seed = 1, ...)$overall$auc
  }
  expect_gt(auc(), 0.9)
  expect_lt(abs(auc(person = "who") - 0.5), 0.1)
  expect_fails(auc(person = "whom"), "whom")
})

test_that("tiny sets get an AUC, and the same one on any threads", {
  auc <- function(...) compare_sequences(..., classifier = TRUE, seed = 1)$overall$auc
  expect_equal(auc(spell("a"), spell("b")), 0.5)
  halves <- list(travel_days[1:300], travel_days[301:600])
  expect_identical(with_threads(1, do.call(auc, halves)), with_threads(3, do.call(auc, halves)))
})

test_that("sequences that recur do not tell one sample from another", {
  withr::local_seed(1)
  types <- replicate(600, paste(sample(c("a", "b", "c"), 8, TRUE), collapse = ""))
  sampled <- function() spell(sample(types, 1500, TRUE, 1 / seq_along(types)))
  expect_lt(abs(compare_sequences(sampled(), sampled(), classifier = TRUE)$overall$auc - 0.5), 0.035)
})
