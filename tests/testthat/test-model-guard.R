test_that("the guard redraws copies of unique sequences only, or gives up", {
  source <- spell("abb", "abb", "aac")
  model <- paired_mc(source, window = 1, buffer = "hold")
  expect_law(model, c(abb = 1 / 2, acc = 1 / 4, aab = 1 / 4), guard = TRUE)
  guarded <- function(...) spelled(simulate(model, seed = 1, guard = TRUE, ...))
  expect_equal(c(guarded(20), guarded(30, first = 21)), guarded(50))
  expect_equal(disclosure_risk(synthesize(travel_days, 5000, seed = 1), travel_days)$unique_copies, 0)
  expect_fails(synthesize(spell("aab")), "too small", "data")
})

test_that("the guard protects a sequence that one person has twice", {
  source <- as_sequences(spell("abb", "abb", "aac", "aac"), covariates = data.frame(who = c(1, 1, 2, 3)))
  model <- paired_mc(source, window = 1, buffer = "hold", person = "who")
  expect_law(model, c(aac = 1 / 3, acc = 1 / 3, aab = 1 / 3))
  twice <- travel_days[rep(1:300, 2)]
  twice <- as_sequences(twice, covariates = data.frame(who = rep(1:300, 2)))
  copies <- function(...) {
    disclosure_risk(synthesize(twice, 5000, seed = 1, guard = TRUE, ...), twice, person = "who")$unique_copies
  }
  for (method in c("forest", "paired_mc")) {
    expect_gt(copies(method = method), 0)
    expect_equal(copies(method = method, person = "who"), 0)
  }
})

test_that("the guard protects people with no weight", {
  source <- spell("abb", "abb", "aac", "aac", "acc", weights = c(1, 1, 1, 1, 0))
  model <- paired_mc(source, window = 1, buffer = "hold")
  expect_law(model, c(abb = 1 / 4, aac = 1 / 4, aab = 1 / 4, acc = 1 / 4))
  expect_law(model, c(abb = 1 / 3, aac = 1 / 3, aab = 1 / 3), guard = TRUE)
  expect_fails(simulate(replace(model, "guard", "a"), guard = TRUE), "damaged", "damaged")
})

test_that("fingerprints, which models store, stay as they are", {
  expect_snapshot(cat(sprintf("%.0f", sequence_fingerprints(spell("aab", "abb", "a.b")))))
})
