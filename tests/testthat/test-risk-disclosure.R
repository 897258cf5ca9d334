test_that("the measures are those worked out by hand", {
  real <- spell("aaaa", "aaaa", "bbbb")
  risk <- disclosure_risk(spell("aaaa", "bbbb", "bbcc", "cccc"), real, spell("aaaa", "ccca", "dddd"))
  expect_equal(risk$copy_rate, 1 / 2)
  expect_equal(risk$unique_copies, 1)
  expect_equal(risk$distances, c(0, 0, 2, 4))
  expect_equal(risk$dcr_share, (0.5 + 1 + 1 + 0) / 4)
  expect_equal(risk$membership_auc, (0.5 + 1 + 1) / 3)
  expect_equal(risk$table$unseen[1:3], c(1 / 3, 0, 3))
  one_person <- as_sequences(real, covariates = data.frame(who = c(1, 1, 2)))
  expect_equal(disclosure_risk(spell("aaaa"), one_person, person = "who")$unique_copies, 1)
  expect_fails(disclosure_risk(real, one_person, one_person, person = "who"), "in both", "data")
})

test_that("it reads plainly and plots, with a holdout or without", {
  parts <- split_sequences(travel_days, seed = 1)
  expect_output(print(disclosure_risk(parts$train, parts$train, parts$holdout)), "gives too much away")
  alone <- disclosure_risk(parts$holdout, parts$train)
  expect_output(print(alone), "Without a holdout")
  expect_equal(alone$dcr_share, NA_real_)
  expect_equal(max(autoplot(alone)$data$distance), max(alone$distances))
})

test_that("a split keeps a person's days together", {
  x <- as_sequences(travel_days[1:40], covariates = data.frame(who = rep(1:10, 4)))
  parts <- split_sequences(x, 0.7, "who", seed = 1)
  expect_length(parts$train, 28)
  expect_length(intersect(parts$train$covariates$who, parts$holdout$covariates$who), 0)
})

test_that("a resample of the source is flagged by every measure, and other real days by none", {
  train <- real_split(real_nhts(), "train")
  holdout <- real_split(real_nhts(), "holdout")
  resample <- train[withr::with_seed(1, sample(2000, replace = TRUE))]
  expect_equal(disclosure_risk(resample, train, holdout)$table$flagged, rep(TRUE, 5))
  for (size in c(2000, 400)) {
    spare <- disclosure_risk(real_split(real_nhts(), "spare"), train, holdout[seq_len(size)])
    expect_equal(spare$table$flagged, rep(FALSE, 5))
    expect_lt(abs(spare$dcr_share - 0.5), 0.04)
  }
})
