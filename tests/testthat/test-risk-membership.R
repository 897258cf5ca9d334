test_that("the AUC and the share who are found are those worked out by hand", {
  found <- membership_found(c(1:90, 1000 + 1:10), 1:100 + 0.5)
  expect_equal(found$auc, (sum(0:89) + 10 * 100) / 1e4)
  expect_equal(found$found, 0.1)
  expect_equal(found$auc_high - found$auc_low, 2 * 1.96 * sqrt(2 / 100 / 12), tolerance = 0.2)
  expect_true(found$found_low < 0.1 && found$found_high > 0.1)
})

test_that("a set that copies nobody can show who was in its source, and the verdict tells that from a copy", {
  skip_on_cran()
  days <- coarsen_steps(travel_days, 10)
  days$covariates <- NULL
  parts <- split(days[1:600], rep(1:3, 200))
  made <- quiet(synthesize(parts[[1]], 1200, "net", seed = 1))
  verdict <- synthesis_verdict(parts[[1]], made, holdout = parts[[2]], classifier = FALSE, seed = 1)
  table <- verdict$risks[[1]]$table
  expect_equal(table$measure[table$flagged], "trace_auc")
  text <- paste(capture.output(print(verdict)), collapse = " ")
  expect_match(text, "^This set shows who was in its source.*whole +real +record.*fewer +rows")
  strangers <- disclosure_risk(parts[[3]], parts[[1]], parts[[2]])$membership
  expect_true(strangers$auc_low < 0.5 && strangers$auc_high > 0.5)
})

test_that("with too few other people, it says that it could not test", {
  for (holdout in list(NULL, travel_days[201:230])) {
    risk <- disclosure_risk(travel_days[101:200], travel_days[1:100], holdout)
    expect_true(is.na(risk$table$flagged[risk$table$measure == "trace_auc"]))
    expect_match(paste(capture.output(print(risk)), collapse = " "), "could not be +tested")
  }
})

test_that("gaps that only the real sets have are filled before they are scored", {
  sets <- list(real = spell("aa.b", "a..b"), synthetic = spell("aabb"), holdout = spell("aabb", ".abb"))
  filled <- with_gaps_filled(sets)
  expect_match(c(spelled(filled$real), spelled(filled$holdout)), "^a+b+$")
  sets$synthetic <- spell("a.bb")
  expect_identical(with_gaps_filled(sets), sets)
})
