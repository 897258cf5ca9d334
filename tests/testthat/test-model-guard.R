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

test_that("a chain refuses near copies of a lone day on request, and leaves plain days alone", {
  day <- function(...) rep(c("home", "car", "work", "bus", "home"), c(..., 1440 - sum(...)))
  source <- as_sequences(c(list(day(100, 200, 300, 200)), rep(list(day(600, 20, 400, 20)), 3)))
  # The dial makes the long trip by car a minute longer, so that day is never copied exactly.
  near <- function(guard) {
    model <- paired_mc(source, window = 5, buffer = "hold")
    made <- simulate(model, 200, seed = 1, guard = guard, duration_scale = c(car = 1.005))
    c(mean(closest_distances(made, source[1]) < 10), mean(closest_distances(made, source[2]) < 10))
  }
  expect_equal(near(TRUE), c(0.25, 0.75), tolerance = 0.2)
  expect_equal(near("near"), c(0, 1))
  expect_fails(near("far"), "\"near\"")
})

test_that("a net refuses near copies by default, and loses them with its guard", {
  source <- travel_days[episode_counts(travel_days) >= 7][1:12]
  net <- paired_net(source[rep(1:12, 10)], fidelity = 0.5)
  expect_length(net$guard, 0)
  # The net has learnt 12 days nearly by heart, and now takes six of them for those of single people.
  net$guard <- net_fingerprints(source[1:6], NULL)
  near <- function(...) mean(closest_distances(simulate(net, 1000, seed = 1, ...), source[1:6]) <= 5)
  expect_lt(near(), near(guard = "exact") / 2)
  expect_equal(told(simulate(net, 9, seed = 1))[6:9], told(simulate(net, 4, seed = 1, first = 6)))
  expect_gt(sum(quiet(paired_net(source[1:9], fidelity = 0.1))$guard < 0), 9)
  net$guard <- net$guard[net$guard > 0]
  expect_warning(simulate(net, 1, guard = "near"), "only exact", class = "pairedmc_warning")
})

test_that("fingerprints, which models store, stay as they are", {
  expect_snapshot(cat(sprintf("%.0f", sequence_fingerprints(spell("aab", "abb", "a.b")))))
  expect_snapshot(cat(sprintf("%.0f", near_fingerprints(as_sequences(list(rep(1:7, 1:7 * 10)))))))
})
