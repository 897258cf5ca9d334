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
  expect_output(print(copy_risk(parts$train, parts$train, parts$holdout)), "gives too much away")
  alone <- disclosure_risk(parts$holdout, parts$train)
  expect_output(print(alone), "Without a holdout")
  expect_equal(alone$dcr_share, NA_real_)
  expect_equal(max(autoplot(alone)$data$distance), max(alone$distances))
})

test_that("each check has what a verdict needs, and knits as a table", {
  parts <- split_sequences(travel_days[1:400], seed = 1)
  risk <- copy_risk(parts$train, parts$train, parts$holdout)
  expect_named(risk$table, c("measure", "synthetic", "unseen", "flagged", "name", "limit", "advice"))
  expect_false(anyNA(risk$table))
  over <- with(risk$table, ifelse(measure == "median_distance", synthetic < limit, synthetic > limit))
  expect_equal(risk$table$flagged, over)
  skip_if_not_installed("knitr")
  expect_match(knitr::knit_print(risk), "| Synthetic | Real unseen | Limit | Flagged |", fixed = TRUE)
})

test_that("the limit of a count is that of Fisher's test", {
  p <- function(own) stats::fisher.test(cbind(c(own, 300 - own), c(7, 493)), alternative = "greater")$p.value
  limit <- count_limit(7, 500, 300, 0.001)
  expect_gte(p(limit), 0.001)
  expect_lt(p(limit + 1), 0.001)
})

test_that("the likelihood tells a net's own people, and nobody else", {
  sets <- lapply(0:2, function(i) travel_days[150 * i + 1:150])
  net <- paired_net(sets[[1]], fidelity = 3)
  auc <- function(real) {
    table <- copy_risk(sets[[3]], real, sets[[2]], model = net)$table
    table[table$measure == "likelihood_auc", ]
  }
  expect_true(auc(sets[[1]])$flagged)
  expect_equal(auc(sets[[3]])$synthetic, 0.5, tolerance = 0.2)
  expect_fails(disclosure_risk(sets[[3]], sets[[1]], model = net), "needs a `holdout`")
  expect_fails(disclosure_risk(sets[[3]], sets[[1]], sets[[2]], model = tvmc(sets[[1]])), "must be a net")
})

test_that("a holdout may have a level or a state that the net has not", {
  days <- function(job, ...) as_sequences(spell(rep(c(...), 20)), covariates = data.frame(job = rep(job, 20)))
  real <- days(c("yes", "no"), "aab", "abb")
  net <- quiet(paired_net(real, "job"))
  risk <- unwarned(disclosure_risk(real, real, days(c("yes", "new"), "azz", "bba"), model = net))
  expect_gt(risk$table$synthetic[risk$table$measure == "likelihood_auc"], 0.9)
})

test_that("sets of any size and shape get an answer", {
  odd <- list(
    spell("a"), spell("..."), spell("ab", "", "abcabc"), spell("aab", "a.b", weights = c(0, 1)),
    as_sequences(spell("ab", "ba"), covariates = data.frame(age = c(NA, 3), sex = c("f", NA)))
  )
  for (made in odd) for (real in odd) {
    risk <- disclosure_risk(made, real, if (length(made) > 1) made)
    expect_match(risk_reading(risk), "too few", all = FALSE)
  }
})

test_that("a split keeps a person's days together", {
  x <- as_sequences(travel_days[1:40], covariates = data.frame(who = rep(1:10, 4)))
  parts <- split_sequences(x, 0.7, "who", seed = 1)
  expect_length(parts$train, 28)
  expect_length(intersect(parts$train$covariates$who, parts$holdout$covariates$who), 0)
})

test_that("a resample of the source is flagged by every measure of the whole set, and others by none", {
  train <- real_split(real_nhts(), "train")
  holdout <- real_split(real_nhts(), "holdout")
  resample <- train[withr::with_seed(1, sample(2000, replace = TRUE))]
  expect_equal(copy_risk(resample, train, holdout)$table$flagged[1:5], rep(TRUE, 5))
  for (size in c(2000, 400)) {
    spare <- copy_risk(real_split(real_nhts(), "spare"), train, holdout[seq_len(size)])
    expect_false(any(spare$table$flagged))
    expect_lt(abs(spare$dcr_share - 0.5), 0.04)
  }
})

test_that("stored results open", {
  files <- list.files(test_path("fixtures"), "^risks-", full.names = TRUE)
  expect_gte(length(files), 1)
  for (stored in lapply(files, readRDS)) {
    expect_output(print(stored$leaky), "gives too much away.*rows at fault")
    expect_output(print(stored$alone), "Nothing is flagged")
    expect_equal(stored$leaky$at_fault$real_row[1:10], 51:60)
    for (risk in stored) expect_s3_class(autoplot(risk), "ggplot")
  }
  expect_fails(print(change(stored$alone, "version", risk_format + 1L)), "Update", "version")
})

test_that("the sizes of large sets do not overflow", {
  many <- seq_len(1e5)
  expect_equal(independent_sizes(list(synthetic = many, real = many), list(real = many))$synthetic, 1e5)
})
