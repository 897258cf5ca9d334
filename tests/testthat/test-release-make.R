test_that("a release has the safe covariates, and says which it left out", {
  release <- small_release()
  expect_named(release$data$covariates, c("job", "day_type"))
  expect_identical(release$left_out$covariate, c("case_id", "note"))
  expect_length(release$data, 160)
  expect_true(is_balanced(release$data))
  expect_lte(max(sequence_stats(release$data)$time_car), 6)
  printed <- paste(capture.output(print(release)), collapse = " ")
  expect_match(printed, "case_id.*identifies people.*note.*few people.*Too rare.*prison.*astronaut")
  expect_true(is.na(release$data$provenance$seed))
})

test_that("the checks say on whom they were made, and what each measures", {
  checks <- tidy(small_release())
  expect_identical(checks$on[startsWith(checks$check, "Membership AUC by a net")], "held out")
  expect_setequal(checks$part[checks$on == "set"], c("Fidelity", "Analyses", "Risk"))
  expect_false(anyNA(checks$meaning))
  expect_setequal(names(risk_meanings), names(risk_words))
  expect_setequal(names(fidelity_meanings), names(fidelity_titles))
})

test_that("a distance from the source fails a release only at a size that matters", {
  checks <- new_checks("", "Fidelity", fidelity_titles[["auc"]], c(0.7, 0.8), 0.5, 0.67, TRUE, margin = 0.75)
  expect_identical(release_checks(checks, NULL, "set")$flagged, c(FALSE, TRUE))
})

test_that("fidelities are tried from the highest down, and a limit that none keeps fails the release", {
  skip_on_cran()
  expect_identical(small_release()$trials$fidelity, 1)
  days <- coarsen_steps(travel_days[1:120], 120)
  release <- synthetic_release(days, covariates = "worker", max_auc = 0.5, seed = 1)
  expect_identical(release$trials$fidelity, 2^(0:-4))
  expect_identical(release$fidelity, 1 / 16)
  expect_output(print(release), "Failed: Membership AUC")
  expect_identical(release$left_out$reason, rep("not asked for", ncol(days$covariates) - 1))
})

test_that("a source that is too small to test does not pass for tested", {
  days <- coarsen_steps(travel_days[1:60], 120)
  release <- synthetic_release(days, seed = 1)
  expect_match(release_failures(release)$what[1], "cannot be measured with fewer than 100")
  expect_false("held out" %in% tidy(synthetic_release(days, max_auc = 1, seed = 1))$on)
})

test_that("a seed repeats a release, and leaves R's stream alone", {
  days <- coarsen_steps(travel_days[1:60], 120)
  stream <- withr::with_seed(1, {
    release <- synthetic_release(days, seed = 2)
    stats::runif(1)
  })
  expect_identical(stream, withr::with_seed(1, stats::runif(1)))
  expect_identical(synthetic_release(days, seed = 2)$data, release$data)
})

test_that("people stay together, and weights are synthesized", {
  skip_on_cran()
  days <- as_sequences(coarsen_steps(travel_days[1:240], 120), weights = rep(c(1, 3), each = 120))
  days$covariates <- data.frame(hhid = rep(501:620, each = 2), worker = days$covariates$worker)
  expect_warning(
    release_covariates(days, NULL, NULL, FALSE, NULL), 'person = "hhid"', class = "pairedmc_warning"
  )
  release <- synthetic_release(days, person = "hhid", max_auc = 1, seed = 1)
  expect_identical(release$sizes, c(sequences = 240, people = 120, held_out = 50))
  expect_setequal(table(release$data$covariates$hhid), 2)
  expect_false(any(release$data$covariates$hhid %in% 501:620))
  expect_setequal(release$data$weights, c(1, 3))
})

test_that("what cannot work is refused before any fit", {
  x <- release_source()
  expect_fails(synthetic_release(x, analyses = time_work ~ note), "note.*would be left out")
  expect_fails(synthetic_release(x, max_auc = 0.4), "0.5 to 1")
  expect_fails(synthetic_release(x, bounds = list(age = 0:1)), "needs an `epsilon`")
  expect_fails(synthetic_release(x, epsilon = 3, analyses = time_work ~ job), "cannot take `analyses`")
  expect_fails(synthetic_release(x, epsilon = 3, rules = find_rules(travel_days)), "without noise")
  expect_fails(synthetic_release(as.matrix(x), epsilon = 3), "must be a set")
})

test_that("a private release chooses its covariates without their values", {
  x <- release_source()
  x$covariates$age <- x$covariates$height <- 1
  chosen <- release_covariates(x, NULL, NULL, TRUE, list(age = c(0, 100)))
  expect_identical(chosen$kept, c("job", "day_type", "note", "age"))
  expect_identical(chosen$left_out$covariate, c("case_id", "height"))
})

test_that("a stored release opens, and is written", {
  for (release in readRDS(test_path("fixtures", "releases-1.rds"))) {
    expect_output(print(release), "Made: ")
    folder <- write_release(release, tempfile(), insist = TRUE)
    expect_true(all(quiet(read_sequences(file.path(folder, "synthetic-sequences.csv"))) == release$data))
  }
})

test_that("a household's number is left out under a name that only hints at it", {
  x <- travel_days[1:400]
  numbers <- withr::with_seed(1, rep(sample(90000, 200), 2))
  ids <- c("idhous00", "mergeid", "hhKey", "zip_code", "persnr")
  others <- c("income", "idle_minutes", "paid")
  x$covariates <- as.data.frame(sapply(c(ids, others), function(name) numbers, simplify = FALSE))
  x$covariates$region_code <- rep(1:8, 50)
  expect_warning(
    expect_message(chosen <- release_covariates(x, NULL, NULL, FALSE, NULL), "share each value of income"),
    'person = "idhous00"'
  )
  expect_identical(chosen$left_out$covariate, ids)
  expect_identical(chosen$kept, c(others, "region_code"))
})

test_that("a release tells of negative numbers that may be codes, unless they have labels", {
  x <- travel_days[1:400]
  x$covariates <- data.frame(youngest = rep(c(-3, -2, 0:17), 20), change = rep(-10:9, 20))
  choose <- function(x) release_covariates(x, names(x$covariates), NULL, FALSE, NULL)
  expect_message(choose(x), "negative values of youngest are")
  x$covariates$youngest <- with_value_labels(x$covariates$youngest, c(inapplicable = -3, refused = -2))
  expect_no_message(choose(x))
})
