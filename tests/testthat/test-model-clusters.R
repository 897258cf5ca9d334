days <- travel_days[1:120]
clusters <- cluster_sequences(days, k = 8)
used <- function(x, given = clusters) as.character(paired_mc(x, clusters = given)$cluster)
truth <- as.character(clusters$cluster)

test_that("a clustering follows its sequences, in any order and any part", {
  expect_equal(used(days), truth)
  expect_equal(used(days[120:1]), rev(truth))
  expect_equal(used(days[c(7, 7, 90)]), truth[c(7, 7, 90)])
  expect_equal(used(as.matrix(days)[120:1, ]), rev(truth))
})

test_that("a clustering knows its sequences through their gaps", {
  steps <- as.matrix(days)
  steps[, 300:500] <- NA
  expect_equal(used(as_sequences(steps, days$states)), truth)
  expect_fails(used(as_sequences(steps[120:1, ], days$states)), "other sequences", "data")
})

test_that("a clustering of other sequences is refused, whatever their ids", {
  others <- travel_days[121:240]
  expect_fails(used(others), "predict", "data")
  expect_fails(used(as_sequences(others, id = 1:120)), "predict", "data")
  numbered <- cluster_sequences(as_sequences(days, id = as.character(1:120)), k = 8)
  expect_fails(used(as_sequences(others, id = 1:120), numbered), "predict", "data")
  expect_fails(impute_sequences(others, clusters = clusters), "predict", "data")
})

test_that("the same people in another coding are matched by id", {
  hourly <- as.matrix(days)[, seq(1, 1440, 60)]
  expect_warning(expect_equal(used(hourly), truth), "ids alone", class = "pairedmc_warning")
  names <- paste0("p", 1:120)
  named <- cluster_sequences(as_sequences(days, id = names), k = 8)
  expect_warning(expect_equal(used(as_sequences(hourly, id = names)[120:1], named), rev(truth)), "ids alone")
})

test_that("a vector that is named by id goes by its names", {
  expect_equal(used(list(p = 1:2, q = 2:1), c(q = "b", p = "a")), c("a", "b"))
})
