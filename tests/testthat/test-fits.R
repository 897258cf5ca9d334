# People with `each` sequences of 100 steps, whose time in "b" follows their age and job.
staff <- function(people, seed, each = 1, slope = 0.3, jobs = c("clerk", "cook", "nurse"), weighted = FALSE) {
  withr::local_seed(seed)
  who <- rep(seq_len(people), each = each)
  about <- data.frame(who, age = stats::runif(people, 20, 60)[who], job = sample(jobs, people, TRUE)[who])
  noise <- stats::rnorm(people, sd = 5)[who] + stats::rnorm(length(who), sd = about$age / 12)
  time <- round(30 + slope * about$age + 8 * (about$job == "nurse") + noise)
  steps <- ifelse(outer(time, 1:100, ">="), "b", "a")
  as_sequences(steps, covariates = about, weights = if (weighted) stats::runif(people, 1, 5)[who])
}

source_set <- staff(150, 1)
made <- staff(200, 2)
estimates <- function(...) tidy(compare_fits(...))$estimate
with_covariate <- function(x, name, value) change(x, "covariates", replace(x$covariates, name, list(value)))

test_that("coefficients are those of lm() and glm(), with each set's weights", {
  weighted <- staff(80, 3, weighted = TRUE)
  table <- tidy(compare_fits(time_b ~ age * job, weighted, made))
  expected <- stats::coef(lm(time_b ~ age * job, sequence_stats(weighted), weights = weight))
  expect_equal(stats::setNames(table$real_estimate, table$term), expected)
  same <- function(formula, family) {
    expected <- stats::coef(stats::glm(formula, family, sequence_stats(made)))
    expect_equal(estimates(formula, source_set, made, family = family), unname(expected), tolerance = 1e-5)
  }
  same(time_b > 45 ~ age, binomial)
  same(cbind(time_b, time_a) ~ job, "binomial")
  same(factor(job == "cook") ~ time_b, stats::binomial("probit"))
  same(time_b ~ job + offset(log(age)), stats::poisson)
  expect_equal(estimates(time_b ~ ., source_set, made), estimates(time_b ~ age + job, source_set, made))
})

test_that("standard errors are the sandwich's, by person", {
  x <- spell("b", "bb", "bbbb", "bbbbbbb", weights = c(1, 1, 2, 4))
  x$covariates <- data.frame(who = c(1, 1, 2, 3))
  # The mean is 39 / 8, and each person's weighted residuals sum to -6.75, -1.75 and 8.5.
  table <- tidy(compare_fits(time_b ~ 1, x, x, person = "who"))
  error <- sqrt(3 / 2 * (6.75^2 + 1.75^2 + 8.5^2)) / 8
  expect_equal(c(table$estimate, table$std_error), c(39 / 8, error))
  expect_equal(table$conf_high, 39 / 8 + stats::qt(0.975, 2) * error)
  expect_equal(c(table$std_difference, table$overlap, table$p_value), c(0, 1, 1))
})

test_that("intervals cover, and real unseen data are seldom flagged", {
  skip_on_cran()
  people <- staff(12000, 4, each = 2, weighted = TRUE)
  part <- function(i) people[(i - 1) * 120 + 1:120]
  trial <- function(i) {
    table <- tidy(compare_fits(time_b ~ age + job, part(i), part(i + 100), person = "who"))
    c(abs(table$estimate - c(30, 0.3, 0, 8)) < table$conf_high - table$estimate, any(table$flagged))
  }
  results <- vapply(1:100, trial, logical(5))
  expect_gt(mean(results[1:4, ]), 0.9)
  expect_lt(mean(results[1:4, ]), 0.98)
  expect_lt(mean(results[5, ]), 0.1)
})

test_that("a lost effect is flagged, and a large set is not blamed for its size", {
  fits <- compare_fits(
    time_b ~ age + job, source_set, list(flat = staff(150, 5, slope = 0), large = staff(6000, 6)),
    holdout = made
  )
  expect_equal(fits$overall$method, c("flat", "large", "holdout"))
  expect_equal(with(tidy(fits), paste(method, term)[flagged]), "flat age")
  expect_lt(fits$overall$overlap[2], 0.6)
  expect_gt(fits$overall$adjusted_overlap[2], 0.7)
  expect_equal(interval_overlap(c(1, 0, 4), 1, c(1, 2, 1)), c(0.5, 0.75, -1))
  expect_identical(as.data.frame(fits), tidy(fits))
  expect_snapshot(fits)
  expect_match(knitr::knit_print(fits), "| Term | Source | flat |", fixed = TRUE)
  withr::local_pdf(NULL)
  for (type in c("differences", "estimates")) expect_silent(print(plot(fits, type)))
})

test_that("the source defines terms that depend on the data", {
  # The outcome is an exact function of the covariate, so equal terms give equal coefficients.
  exact <- function(times) {
    as_sequences(lapply(times, rep, x = "b"), covariates = data.frame(v = c(NA, times[-1])))
  }
  formulas <- c(
    time_b ~ poly(v, 2), time_b ~ scale(v), time_b ~ base::scale(v), time_b ~ I(2 * scale(v)[, 1]),
    time_b ~ I(v - mean(v, na.rm = TRUE)), time_b ~ v + cut(v, 2), scale(time_b) ~ v
  )
  for (formula in formulas) {
    table <- tidy(compare_fits(formula, exact(1:20), exact(c(3:12, 30:50))))
    expect_equal(table$estimate, table$real_estimate)
    expect_false(any(table$flagged))
  }
})

test_that("a level that one set lacks changes the meaning of no coefficient", {
  compare <- function(jobs, real = source_set) {
    tidy(compare_fits(time_b ~ age + job, real, staff(90, 7, jobs = jobs)))
  }
  table <- compare(c("cook", "nurse"))
  expect_equal(table$term[!is.na(table$estimate)], "age")
  expect_equal(table$flagged, c(TRUE, FALSE, TRUE, TRUE))
  expect_equal(compare(c("clerk", "nurse"))$note, c(NA, NA, "does not occur in this set", NA))
  jobs <- c("actor", "clerk", "cook", "nurse")
  table <- compare(jobs)
  expect_equal(table$term[is.na(table$real_estimate)], "jobactor")
  other <- transform(sequence_stats(staff(90, 7, jobs = jobs)), job = factor(job, jobs[c(2:4, 1)]))
  expect_equal(table$estimate, unname(stats::coef(lm(time_b ~ age + job, other))))
  ranked <- with_covariate(source_set, "job", ordered(source_set$covariates$job))
  expected <- stats::coef(lm(time_b ~ age + job, sequence_stats(ranked)))
  expect_equal(compare(jobs, ranked)$real_estimate, c(unname(expected), NA))
  reversed <- with_covariate(made, "job", factor(made$covariates$job, rev(jobs)))
  expect_equal(estimates(time_b ~ job, source_set, reversed), estimates(time_b ~ job, source_set, made))
})

test_that("absent states, aliased terms, separation and missing values are reported", {
  table <- tidy(compare_fits(time_c ~ 1, spell("ac", "cc", "aa"), spell("ab", "a.", "aa")))
  expect_equal(c(table$real_estimate, table$estimate), c(1, 0))
  table <- tidy(compare_fits(age ~ time_a + time_b, source_set, made))
  expect_equal(table$note, c(NA, NA, "cannot be told from other terms in the source"))
  expect_equal(table$estimate[1:2], estimates(age ~ time_a, source_set, made))
  parted <- made[made$covariates$job != "cook" | sequence_stats(made)$time_b <= 45]
  table <- tidy(compare_fits(time_b > 45 ~ job, source_set, parted, family = binomial))
  expect_equal(table$note, c(NA, "has no finite estimate in this set", NA))
  gaps <- with_covariate(made, "age", replace(made$covariates$age, 1:20, NA))
  fits <- compare_fits(time_b ~ age, source_set, list(gaps, with_covariate(made, "age", NA)))
  expect_equal(fits$sizes$left_out, c(0, 20, 200))
  expect_equal(tidy(fits)$estimate, c(estimates(time_b ~ age, source_set, made[-1:-20]), NA, NA))
  expect_output(print(fits), "20 left out")
})

test_that("a model that cannot mean the same in each set is refused", {
  height <- seq_along(source_set)
  expect_fails(compare_fits(time_b ~ height, source_set, source_set), "not a column")
  expect_fails(compare_fits(time_b ~ I(age * height), source_set, source_set), "not a column")
  expect_fails(compare_fits(time_b ~ age, source_set, spell("ab")), "lacks the covariate")
  expect_fails(compare_fits(time_b ~ age, source_set, with_covariate(made, "age", "old")), "must be numeric")
  expect_fails(compare_fits(~age, source_set, made), "must be a formula")
  expect_fails(compare_fits(time_b ~ age + (1 | who), source_set, made), "Random effects")
  expect_fails(compare_fits(job ~ age, source_set, made), "one number")
  expect_fails(compare_fits(log(0 * time_b) ~ age, source_set, made), "infinite", "data")
  expect_fails(compare_fits(time_b ~ age, source_set, made, family = "normal"), "`family`")
  expect_fails(compare_fits(time_b ~ age, source_set, made, family = binomial), "cannot be fitted", "data")
  expect_fails(compare_fits(time_b ~ age, source_set, made, level = 95), "`level`")
  limit <- list(years = 40)
  expect_length(estimates(time_b ~ I(age > limit$years), source_set, made), 2)
})

test_that("a rare level or outcome that a set lacks by chance is not flagged", {
  ranks <- function(rare) {
    rank <- ordered(c(rep(1, rare), rep_len(2:3, 200 - rare)), 1:3)
    as_sequences(spell(rep_len(c("ab", "bb", "aa"), 200)), covariates = data.frame(rank))
  }
  flagged <- function(...) any(tidy(compare_fits(...))$flagged, na.rm = TRUE)
  for (formula in c(time_b ~ rank, time_b ~ as.character(rank))) {
    expect_false(flagged(formula, ranks(2), ranks(0)))
    expect_true(flagged(formula, ranks(60), ranks(0)))
  }
  cases <- function(n) spell(rep(c("ab", "aa"), c(n, 200 - n)))
  expect_false(flagged(time_b > 0 ~ 1, cases(2), cases(0), family = binomial))
  expect_true(flagged(time_b > 0 ~ 1, cases(30), cases(0), family = binomial))
})

test_that("a set whose states have other names gets a warning, and not just a time of 0", {
  real <- merge_states(travel_days[1:200], indoors = "home")
  expect_warning(compare_fits(time_indoors ~ worker, real, travel_days[201:400]), "source lacks .*home")
})

test_that("three outcomes are not lumped, nor drawn weights ignored, without a word", {
  x <- travel_days[1:200]
  expect_warning(compare_fits(cut(time_home, 3) ~ 1, x, x, family = binomial), "3 levels")
  expect_no_warning(compare_fits(cut(time_home, 2) ~ 1, x, x, family = binomial))
  x$covariates$weight <- rep_len(1:4, 200)
  expect_message(compare_fits(time_home ~ 1, as_sequences(x, weights = "weight"), x), "seems to hold")
  expect_no_message(compare_fits(time_home ~ 1, as_sequences(x, weights = 1:200), x))
})
