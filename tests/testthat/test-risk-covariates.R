# Three sets of 300 people with short, plain sequences, which go with their job and otherwise with chance.
people <- withr::with_seed(1, lapply(c(real = 0, holdout = 1, other = 2), function(i) {
  about <- data.frame(
    who = 1000 + 300 * i + 1:300, born = as.Date("1950-01-01") + sample(20000, 300, TRUE),
    town = sample(letters, 300, TRUE), job = sample(c("a", "b"), 300, TRUE), income = stats::rlnorm(300)
  )
  days <- spell(paste0(strrep(about$job, 3), strrep(sample(c("c", "d", "e"), 300, TRUE), 3)))
  as_sequences(days, covariates = about)
}))

flags <- function(made, holdout = people$holdout, ...) {
  table <- copy_risk(made, people$real, holdout, person = "who", ...)$table
  table$measure[table$flagged %in% TRUE]
}

with_covariates <- function(x, about) as_sequences(x, covariates = about)

test_that("other people pass, though their covariates tell of their sequences", {
  for (holdout in list(people$holdout, NULL)) {
    expect_length(flags(people$other, holdout), 0)
    expect_length(flags(people$other, holdout, keys = c("job", "town")), 0)
  }
})

test_that("real covariates with their own people's plain sequences are flagged", {
  made <- with_covariates(people$real, people$real$covariates[-1])[300:1]
  for (holdout in list(people$holdout, NULL)) {
    expect_equal(flags(made, holdout), c("key_matches", "attribute_disclosure", "time_disclosure"))
  }
  faults <- copy_risk(made, people$real, people$holdout)$at_fault
  expect_equal(faults$real_row, 300:1)
  expect_true("covariate_disclosure" %in% flags(made, keys = "born"))
  expect_length(flags(made, keys = "job"), 0)
})

test_that("real covariates are found whatever their sequences, types and other columns", {
  about <- people$real$covariates
  expect_equal(flags(with_covariates(people$other, about["who"])), "real_ids")
  expect_length(flags(with_covariates(people$other, data.frame(who = 1:300))), 0)
  about$town <- factor(about$town)
  about$income <- about$income * 1.01
  expect_true("key_matches" %in% flags(with_covariates(people$other, about[-1])))
  weighted <- lapply(people, function(x) set_fields(x, weights = x$covariates$income, covariates = NULL))
  made <- set_fields(weighted$other, weights = weighted$real$weights)
  expect_equal(copy_risk(made, weighted$real, weighted$holdout)$at_fault$real_row, 1:300)
})

test_that("keys must be in every set", {
  expect_fails(flags(people$other, keys = "height"), "height")
  expect_fails(flags(set_fields(people$other, covariates = NULL), keys = "town"), "`synthetic` does not have")
})

test_that("a holdout without covariates hides none", {
  made <- with_covariates(people$other, people$real$covariates[-1])
  expect_true("key_matches" %in% flags(made, with_covariates(people$holdout, people$holdout$covariates[1])))
})

test_that("a blanked column matches nobody's missing value, and one unseen person is no yardstick", {
  real <- people$real
  real$covariates$income[1] <- NA
  made <- with_covariates(people$other, transform(people$other$covariates, income = NA))
  expect_false(any(copy_risk(made, real, people$holdout)$table$flagged))
  for (row in 1:3) expect_length(flags(people$other, people$holdout[row]), 0)
})

test_that("a few whole records are found among many chance matches of sequences and of covariates", {
  # 3^6 sequences and 2^9 sets of covariates, so that a third of any 400 people match someone in either.
  draw <- function(n) {
    about <- as.data.frame(matrix(sample(c("y", "n"), 9 * n, TRUE), n))
    as_sequences(matrix(sample(c("a", "b", "c"), 6 * n, TRUE), n), covariates = about)
  }
  withr::local_seed(1)
  real <- draw(400)
  other <- draw(400)
  for (holdout in list(draw(200), NULL)) {
    risk <- copy_risk(c(real[1:45], other), real, holdout)
    expect_equal(risk$table$measure[risk$table$flagged %in% TRUE], "record_copies")
    expect_equal(risk$at_fault$real_row[match(1:45, risk$at_fault$row)], 1:45)
    expect_false(any(copy_risk(other, real, holdout)$table$flagged, na.rm = TRUE))
  }
  # With covariates that are not their own, the same sequences are no more than chance gives.
  strangers <- with_covariates(real[1:45], draw(45)$covariates)
  expect_false(any(copy_risk(c(strangers, other), real)$table$flagged, na.rm = TRUE))
})
