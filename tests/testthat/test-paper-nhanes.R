# The targets are those of an independent implementation on the same 1,526 days.

test_that("the paper's preparation gives its episodes a day", {
  days <- real_nhanes()
  expect_equal(dim(as.matrix(days)), c(1526, 1436))
  expect_equal(round(summary(days)$episodes, 2), c(mean = 57.39, sd = 32.59))
})

ks <- function(x, y) unname(suppressWarnings(stats::ks.test(x, y))$statistic)

time_in_3 <- function(days) with(as_episodes(days), tapply(duration * (state == "3"), id, sum))

test_that("the paper's unclustered results come out", {
  real <- real_nhanes()
  chain <- simulate(tvmc(real), 20000, seed = 1)
  paired <- simulate(paired_mc(real, order = 1, window = 60), 20000, seed = 1)
  expect_equal(summary(chain)$episodes[["sd"]], 10.35, tolerance = 0.03)
  expect_equal(summary(paired)$episodes[["sd"]], 25.14, tolerance = 0.03)
  expect_equal(ks(time_in_3(real), time_in_3(chain)), 0.350, tolerance = 0.05)
  expect_equal(ks(time_in_3(real), time_in_3(paired)), 0.242, tolerance = 0.05)
  durations <- function(days) with(as_episodes(days), split(duration, state))
  expect_lt(max(mapply(ks, durations(real), durations(paired))), 0.02)
})

test_that("logspline durations survive the ties of real data", {
  made <- simulate(paired_mc(real_nhanes(), durations = "logspline"), 20000, seed = 1)
  expect_equal(summary(made)$episodes[["mean"]], 57.39, tolerance = 0.015)
})

test_that("the paper's clustered results come out", {
  real <- real_nhanes()
  clusters <- cluster_sequences(real, k = 30, keep = 3)
  chain <- simulate(tvmc(real, clusters), 20000, seed = 1)
  paired <- simulate(paired_mc(real, window = 60, clusters = clusters), 20000, seed = 1)
  # These targets are the paper's own, from other days of the same survey.
  expect_equal(summary(chain)$episodes[["sd"]], 25.29, tolerance = 0.07)
  expect_equal(summary(paired)$episodes[["sd"]], 29.42, tolerance = 0.07)
  expect_lt(abs(ks(time_in_3(real), time_in_3(chain)) - 0.195), 0.03)
  expect_lt(abs(ks(time_in_3(real), time_in_3(paired)) - 0.185), 0.03)
})
