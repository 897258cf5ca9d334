test_that("`by` keeps missing values as a group, and its errors name it", {
  x <- spell("ab", "aa", "bb")
  data <- autoplot(x, "mean_time", by = c(10, NA, 9), states = "a")$data
  expect_equal(stats::setNames(data$mean, data$set), c("9" = 0, "10" = 1, "(missing)" = 2))
  expect_equal(levels(autoplot(x, "mean_time", by = rep(NA, 3))$data$set), "(missing)")
  expect_fails(autoplot(x, by = c("sex", "age")), "`by` must name one covariate")
  expect_fails(autoplot(x, by = "sex"), "`by` names")
  expect_warning(autoplot(x[rep(1, 13)], "mean_time", by = 1:13), "13 groups", class = "pairedmc_warning")
})

test_that("no argument is ignored in silence", {
  x <- spell("ab", "aa")
  comparison <- compare_sequences(x, other = x)
  expect_warning(autoplot(x, "distribution", states = "a"), "`states` is ignored")
  expect_warning(autoplot(x, "mean_time", sort = "end"), "`sort` is ignored")
  expect_warning(autoplot(comparison, "entropy", metric = "duration"), "`metric` is ignored")
  expect_warning(autoplot(comparison, covariates = "age"), "`covariates` is ignored")
  expect_silent(autoplot(x, "distribution", states = NULL))
})

test_that("states can be chosen by their labels, but their names come first", {
  x <- spell("abc")
  x$state_labels <- c("Asleep", "c", "Calm")
  expect_equal(levels(autoplot(x, "mean_time", states = c("Asleep", "c"))$data$state), c("a", "c"))
})
