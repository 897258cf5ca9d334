# Simulate from a model, hide a stretch, and impute from the same model: nothing may change on average.

# For the episodes and each state's time, the mean error over its standard error, and over the true mean.
calibration <- function(model, n, steps, states, ...) {
  truth <- simulate(model, n, seed = 1, guard = FALSE)
  # hide() would make a matrix of every step, which takes longer than the imputation.
  incomplete <- replace_spans(truth, data.frame(sequence = 1:n, from = min(steps) - 1, to = max(steps)))
  expect_equal(sum(incomplete$duration[incomplete$state == 0L]), n * length(steps))
  filled <- unwarned(impute_sequences(set_fields(incomplete, cluster = NULL), model, m = 1, seed = 2, ...))
  measures <- function(x) as.matrix(sequence_stats(x)[c("episodes", paste0("time_", states))])
  errors <- measures(filled[[1]]) - measures(truth)
  list(
    z = colMeans(errors) / apply(errors, 2, stats::sd) * sqrt(n),
    share = colMeans(errors) / colMeans(measures(truth)),
    fallbacks = sum(attr(filled, "fallbacks")) / n, truth = truth, filled = filled[[1]]
  )
}

test_that("each chain, and the net, is calibrated on travel days", {
  skip_on_cran()
  days <- travel_days[1:500]
  fits <- list(
    list(tvmc(days), 6000), list(paired_mc(days), 1500), list(paired_mc(days, 2), 12000),
    list(paired_mc(days, durations = "kde"), 6000), list(paired_net(days, fidelity = 0.5), 2500)
  )
  for (fit in fits) {
    found <- calibration(fit[[1]], fit[[2]], 481:720, c("home", "work", "car"))
    expect_lt(max(abs(found$z)), 3.5)
    expect_lt(found$fallbacks, 0.01)
  }
})

test_that("a forest, and a chain whose clusters must be guessed, keep the active minutes", {
  skip_on_cran()
  days <- accel_days[1:400]
  thirds <- cut(rank(sequence_stats(days)$time_1, ties.method = "first"), 3)
  for (model in list(paired_forest(days), tvmc(days, thirds))) {
    found <- calibration(model, 1500, 661:1020, 1:3)
    expect_lt(max(abs(found$share)), 0.04)
    expect_lt(found$fallbacks, 0.01)
  }
})

test_that("a forest is nearly calibrated on travel days", {
  skip_on_cran()
  found <- calibration(paired_forest(travel_days[1:500]), 3000, 481:720, c("home", "work", "car"))
  expect_lt(max(abs(found$share)), 0.04)
  expect_lt(found$fallbacks, 0.01)
})

test_that("a net keeps the link between a gap and the later part of the day", {
  skip_on_cran()
  found <- calibration(paired_net(accel_days[1:250], fidelity = 0.4), 500, 421:660, 1:3, particles = 24)
  expect_lt(max(abs(found$z)), 3.5)
  link <- function(x) {
    active <- as.matrix(x) > "1"
    stats::cor(rowSums(active[, 421:660]), rowSums(active[, 721:1436]))
  }
  expect_gt(link(found$truth), 0.3)
  expect_lt(abs(link(found$filled) - link(found$truth)), 0.12)
})
