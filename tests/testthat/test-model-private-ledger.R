test_that("the accountant is never below dp_accounting, and at most 15% above it", {
  # From its PLDAccountant, version 0.6.0. The last column has seven whole sums too, at a delta of 1e-5.
  grid <- utils::read.csv(text = "rate, noise, count, 1e-3, 1e-5, 1e-9, with_tables
    1, 1, 1, 3.13867, 4.37718, 6.17394, 4.47777
    1, 30, 1, 0.0500225, 0.10274, 0.170745, 0.736473
    1, 12, 20, 0.951946, 1.43781, 2.12765, 1.65427
    0.5, 2, 10, 2.68238, 3.959, 5.9509, 4.05591
    0.2, 0.8, 100, 16.1866, 21.837, 31.0118, 21.8743
    0.2, 3.2, 100, 1.87253, 2.74979, 4.05984, 2.882
    0.2, 40, 100, 0.084207, 0.160621, 0.261637, 0.750025
    0.1, 1.1, 300, 7.56508, 10.4251, 14.9653, 10.4795
    0.1, 2.8, 200, 1.46203, 2.18062, 3.24742, 2.33668
    0.1, 9, 200, 0.344411, 0.566593, 0.877263, 0.94818
    0.01, 0.6, 1000, 4.7108, 7.43362, 12.3539, 7.48846
    0.01, 1.1, 10000, 3.72158, 5.19262, 7.38443, 5.28025
    0.001, 0.8, 2000, 0.185261, 0.391011, 1.45398, 0.811833")
  tables <- data.frame(rate = 1, noise = c(10, 20), count = 3:4, delta = 0)
  ours <- vapply(seq_len(nrow(grid)), function(row) {
    plan <- cbind(grid[row, 1:3], delta = 0)
    c(vapply(c(1e-3, 1e-5, 1e-9), plan_epsilon, 0, plan = plan), plan_epsilon(rbind(tables, plan), 1e-5))
  }, numeric(4))
  ratios <- t(ours) / as.matrix(grid[4:7])
  expect_gte(min(ratios), 1)
  expect_lte(max(ratios), 1.15)
})

test_that("a plan spends nearly all of its budget and never more, with its thresholds' delta", {
  reads <- planned_reads(full_steps(full_source())$public)
  for (budget in list(c(0.05, 1e-20), c(1, 1e-6), c(3, 1e-5), c(100, 0.01))) {
    plan <- plan_budget(reads, budget[1], budget[2])
    expect_equal(sum(plan$delta), budget[2] / 2)
    spent <- plan_epsilon(replace(plan, "delta", 0), budget[2] / 2)
    expect_true(spent <= budget[1] && spent > 0.97 * budget[1])
  }
})

test_that("the ledger refuses a read that is not planned, or is made too often", {
  steps <- private_steps(travel_days[1:5], 1)
  ledger <- new_ledger(steps$source, steps$privacy$ledger)
  expect_named(ledger("people", query_people), c("sums", "noise"))
  expect_fails(ledger("people", query_people), "budget", "internal")
  expect_fails(ledger("weights", query_people), "budget", "internal")
  release <- release_gradients(list(), list(count = 0L))$release
  expect_fails(release(), "budget", "internal")
})

test_that("one person's labels pass a threshold no more often than its delta says", {
  entry <- list(noise = 0.3, delta = 0.2)
  passes <- function(count) {
    mean(replicate(400, length(release_labels(label_query(rep(1, count), seq_len(count)), entry)$labels) > 0))
  }
  for (count in c(1, most_labels, 500)) expect_lt(passes(count), entry$delta)
  crowd <- label_query(c(1:40, 1:40, 41), c(rep(c("b", "a"), each = 40), "c"))
  expect_equal(release_labels(crowd, list(noise = 1, delta = 1e-9))$labels, c("a", "b"))
})

test_that("the model and all that is said come from the ledger's outputs alone", {
  recorded <- recorded_fit()
  expect_setequal(names(recorded$reads), recorded$steps$privacy$ledger$read)
  replaying <- function(read, ...) {
    own <- recorded$reads[[read]]
    done <- 0
    if (!is.null(own[["gradients"]])) own$released$release <- function(...) own$gradients[[done <<- done + 1]]
    own$released
  }
  # The public facts are those of a set of the same form that has nobody in it.
  nobody <- full_source()[0]
  nobody$covariates$town <- factor(character())
  steps <- full_steps(nobody)[c("public", "privacy")]
  expect_identical(evaluate_promise(fit_steps(steps, replaying)), recorded$fit)
})

test_that("an audit of whole fits stays below the claim, unless the noise or a person's bound is taken out", {
  skip_on_cran()
  claim <- 0.5
  odd <- rep(c("c", "b"), each = 3)
  # The planted person has as many sequences as all others together, and the model is asked about those.
  steps <- lapply(c(without = 0, with = 1000), function(count) {
    x <- c(rep(list(rep(c("a", "b"), each = 3)), 1000), rep(list(odd), count))
    private_steps(x, claim, states = letters[1:3], steps = 6, updates = 2L)
  })
  fits <- 20
  scores <- function(own, bounded = TRUE, noise = own$privacy$ledger$noise) {
    if (bounded) own$source$person <- pmin(own$source$person, 1001L)
    own$privacy$ledger$noise <- noise
    replicate(fits, as.numeric(logLik(suppressWarnings(fit_steps(own)), list(odd))))
  }
  # Clopper and Pearson's limits, for the best of three cuts.
  lower_bound <- function(with, without) {
    at_cut <- function(cut) {
      hits <- sum(with > cut)
      alarms <- sum(without > cut)
      log(stats::qbeta(0.025, hits, fits - hits + 1) / stats::qbeta(0.975, alarms + 1, fits - alarms))
    }
    max(vapply(c(-4, -10, -14), at_cut, 0))
  }
  usual <- scores(steps$without)
  expect_lt(lower_bound(scores(steps$with), usual), claim)
  expect_gt(lower_bound(scores(steps$with, bounded = FALSE), usual), claim)
  expect_gt(lower_bound(scores(steps$with, noise = 1e-3), scores(steps$without, noise = 1e-3)), claim)
})
