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

test_that("the guard leaves no hole for a person with no weight, whom the model has not seen", {
  source <- spell("abb", "abb", "aac", "aac", "acc", weights = c(1, 1, 1, 1, 0))
  model <- paired_mc(source, window = 1, buffer = "hold")
  expect_law(model, c(abb = 1 / 4, aac = 1 / 4, aab = 1 / 4, acc = 1 / 4), guard = TRUE)
  expect_warning(expect_law(model, c(abb = 1 / 3, aac = 1 / 3, aab = 1 / 3), guard = "legacy"), "hole")
  expect_fails(simulate(replace(model, "guard", "a"), guard = TRUE), "damaged", "damaged")
})

# Short lives, many of which one person has by chance.
lives <- function(n, seed) {
  life <- function(i) rep(c("a", sample(c("b", "c"), 1), "d"), c(sample(8, 2, TRUE), 16))[1:16]
  withr::with_seed(seed, as_sequences(lapply(seq_len(n), life)))
}

test_that("an ordinary life is drawn about as often as if its owner were an outsider", {
  source <- lives(120, 1)
  alone <- source[has_one_owner(sequence_fingerprints(source))]
  absent <- unique(lives(3000, 2))
  absent <- absent[!absent %in% source]
  net <- quiet(paired_net(source))
  earlier <- change(net, "guard", as.vector(net$guard))
  for (model in list(paired_forest(source), paired_mc(source), tvmc(source), net, earlier)) {
    made <- simulate(model, 20000, seed = 1, guard = TRUE)
    expect_gt(mean(alone %in% made), 0.9)
    expect_lt(mean(made %in% alone) / length(alone), 4 * mean(made %in% absent) / length(absent))
    expect_equal(sum(unwarned(simulate(model, 2000, seed = 1, guard = "legacy")) %in% alone), 0)
  }
  risk <- disclosure_risk(made[1:120], source, lives(120, 3), membership = FALSE)
  expect_equal(risk$unique_copies, 0)
  expect_false(any(risk$table$flagged))
})

test_that("a model that repeats ordinary lives too often has them thinned", {
  source <- lives(120, 1)
  copier <- paired_mc(source, order = 3, window = 0, buffer = "hold")
  alone <- source[has_one_owner(sequence_fingerprints(source))]
  share <- function(guard) mean(simulate(copier, 20000, seed = 1, guard = guard) %in% alone)
  expect_lt(share(TRUE), 0.95 * share(FALSE))
  table <- copy_risk(rep(source[1:25], 4), source[1:25], lives(300, 3))$table
  expect_true(table$flagged[table$measure == "ordinary_copies"])
})

test_that("distinct paths with counts as weights are those of many people", {
  paths <- unique(lives(500, 1))
  paths$weights <- replace(rep(20, length(paths)), 7, 5000)
  for (method in c("forest", "net")) {
    draw <- function(...) quiet(synthesize(paths, 1000, method, seed = 1, ...))
    expect_true(all(draw() == draw(guard = FALSE)))
  }
  expect_gt(mean(draw() == paths[7]), 0.5)
  # Long days are distinct by themselves, so their weights say nothing.
  days <- unique(travel_days[1:300])
  expect_false(is_counted(change(days, "weights", rep(20, length(days)))))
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
  net$guard <- net_guard(net, source[1:6], 1:6)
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

test_that("a synthetic person whose every draw is a copy gives way to another", {
  x <- spell(c(rep(c("aab", "abb"), 100), "cdcdcdcd"))
  x$covariates <- data.frame(kind = rep(c("usual", "odd"), c(195, 6)))
  x <- c(x[-(196:200)], x[rep(201, 9)])
  x$covariates$who <- pmin(seq_along(x), 196)
  model <- paired_forest(x, "kind", clusters = "kind", person = "who", min_people = 1)
  expect_message(made <- simulate(model, 100, seed = 1), "every draw was a copy")
  expect_equal(made$covariates$kind, rep("usual", 100))
  expect_fails(simulate(model, newdata = data.frame(kind = "odd")), "anything new", "data")
})

test_that("repeated draws share one trial run, which never serves another model or kind of guard", {
  trials <- 0
  run_trial <- guard_trial_run
  local_internals(guard_trial_run = function(...) {
    trials <<- trials + 1
    run_trial(...)
  })
  forget <- function() rm(list = ls(recent_results), envir = recent_results)
  draw <- function(model, guard = TRUE) simulate(model, 2000, seed = 1, guard = guard)
  models <- lapply(1:8, function(seed) paired_mc(lives(120, seed)))
  afresh <- lapply(models, function(model) {
    forget()
    draw(model)
  })
  forget()
  trials <- 0
  expect_equal(lapply(rep(models, 3), draw), rep(afresh, 3))
  expect_equal(trials, 8)
  local_internals(results_kept = replace(results_kept, "bytes", 0))
  draw(paired_mc(lives(120, 9)))
  expect_length(recent_results$entries, results_kept[["fewest"]])
  days <- paired_mc(travel_days[1:100])
  forbidden <- function(guard) with_guard(list(guard = guard), days)$forbidden
  expect_true(any(forbidden("near") < 0))
  expect_false(any(forbidden("exact") < 0))
})
