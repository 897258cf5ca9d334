with_about <- function(days, ...) as_sequences(spell(days), c("a", "b"), covariates = data.frame(...))

test_that("covariates are compared as worked out by hand", {
  real <- with_about(c("aa", "ab", "bb", "bb"), sex = c("f", "f", "m", "m"), age = c(20, 20, 60, 60), own = 1)
  other <- with_about(c("aa", "aa", "aa", "bb"), sex = c("f", "f", "f", "m"), age = c(60, 60, 60, NA))
  comparison <- compare_sequences(real, other, bare = spell("ab"))
  tables <- comparison$covariates
  expect_equal(tables$margins, data.frame(method = "other", covariate = c("sex", "age"), distance = 1:2 / 4))
  expect_equal(unlist(tables$pairs[4:6]), c(real_association = 1, association = 1, distance = 7 / 8))
  times <- tables$times[tables$times$covariate == "sex" & tables$times$state == "a", ]
  expect_equal(paste(times$level, times$real_mean, times$mean), c("f 1.5 2", "m 0 0"))
  expect_output(print(comparison), "other: margin 0.500 \\(age\\), pair 0.875 \\(sex by age\\)")
  expect_equal(autoplot(comparison, "margins")$data$value, c(0.5, 0.25))
  for (type in c("associations", "covariates")) {
    expect_silent(ggplot2::ggplot_build(autoplot(comparison, type)))
  }
  expect_fails(autoplot(compare_sequences(real, spell("ab")), "margins"), "no covariates in common")
})

test_that("weights count in the margins", {
  real <- with_about(c("a", "b"), sex = c("f", "m"))
  comparison <- compare_sequences(as_sequences(real, weights = c(9, 1)), real)
  expect_equal(comparison$covariates$margins$distance, 0.4)
})

test_that("the likeness of a person's sequences is as worked out by hand", {
  days <- c("aaab", "baaa", "abbb", "abbb")
  real <- with_about(days, who = c(1, 1, 2, 2))
  mixed <- with_about(days, who = c(1, 2, 1, 2))
  comparison <- compare_sequences(real, mixed, loose = spell(days), person = "who")
  value <- function(method, measure, state = NA, column = "value") {
    table <- comparison$people
    table[[column]][table$method == method & table$measure == measure & table$state %in% state]
  }
  expect_equal(c(value("mixed", "icc", "a", "real_value"), value("mixed", "icc", "a")), c(1, -1))
  expect_equal(c(value("mixed", "same_state", NA, "real_value"), value("mixed", "same_state")), c(6, 2) / 8)
  expect_equal(c(value("mixed", "continuing", NA, "real_value"), value("mixed", "continuing")), c(0.5, 0.5))
  expect_equal(value("loose", "icc", "a"), NA_real_)
  expect_output(print(comparison), "loose: no person has several")
  expect_silent(ggplot2::ggplot_build(autoplot(comparison, "people")))
  expect_fails(autoplot(compare_sequences(real, real), "people"), "person")
})
