test_that("clusters are drawn by size or by the weights given, and never mix", {
  source <- spell("abb", "abb", "abb", "aac")
  clusters <- c("x", "x", "x", "y")
  for (fit in engines) {
    model <- fit(source, clusters = clusters)
    expect_law(model, c(abb = 3 / 4, aac = 1 / 4))
    expect_law(model, c(abb = 0.2, aac = 0.8), cluster_weights = c(y = 8, x = 2))
    expect_law(model, c(aac = 1), cluster_weights = c(0, 1))
    days <- simulate(model, 100, seed = 1)
    expect_equal(days$cluster, factor(ifelse(spelled(days) == "abb", "x", "y")))
    weighted <- as_sequences(source, weights = c(1, 1, 1, 9))
    expect_law(fit(weighted, clusters = clusters), c(abb = 1 / 4, aac = 3 / 4))
  }
})

test_that("clusters may be a covariate, logicals or a factor with an unused level", {
  source <- as_sequences(spell("ab", "cd"), covariates = data.frame(weekend = c(TRUE, FALSE)))
  expect_law(tvmc(source, "weekend"), c(ab = 1), cluster_weights = c("TRUE" = 1, "FALSE" = 0))
  expect_law(tvmc(source, factor(c("z", "x"), c("z", "y", "x"))), c(ab = 1 / 2, cd = 1 / 2))
})

test_that("small and odd sources give the right result in every engine", {
  labels <- c("non-work", "%s", "NA", "caf\u00e9", "{x}")
  for (fit in engines) {
    expect_law(fit(spell("aabbbc")), c(aabbbc = 1))
    expect_law(fit(spell("aaa", "aaa")), c(aaa = 1))
    expect_law(fit(spell("a", "b")), c(a = 1 / 2, b = 1 / 2))
    expect_law(fit(spell("aaaz", "bbbb")), c(aaaz = 1 / 2, bbbb = 1 / 2))
    expect_equal(simulate(fit(list(labels)), 1)[[1]], labels)

    model <- fit(list(factor(c("a", "b"), c("b", "unused", "a"))))
    expect_equal(summary(simulate(model, 50))$states$time_share, c(0.5, 0, 0.5))
    expect_length(simulate(model), 1)
    none <- simulate(model, 0)
    expect_equal(c(length(none), nrow(as_episodes(none)), nrow(as.matrix(none))), c(0, 0, 0))
    expect_equal(none$states, c("b", "unused", "a"))
  }
})

test_that("sequences without steps are left out with a message", {
  expect_message(model <- tvmc(rbind(c("a", "b"), NA)), "Left out 1 sequence")
  expect_equal(spelled(simulate(model)), c("ab", "ab"))
})

test_that("synthesize() is a fit and a simulation", {
  x <- travel_days[1:50]
  expect_identical(
    synthesize(x, 20, "paired_mc", seed = 3, order = 2, clusters = "day_type", cluster_weights = 1:2),
    simulate(paired_mc(x, 2, clusters = "day_type"), 20, seed = 3, cluster_weights = 1:2)
  )
  expect_identical(synthesize(x, method = "tvmc", seed = 3), simulate(tvmc(x), 50, seed = 3))
})

test_that("a model prints what it is", {
  expect_snapshot(paired_mc(spell("aab", "abb", "abb"), 2, clusters = c("x", "y", "y")))
})

test_that("bad arguments get a clear error", {
  model <- tvmc(spell("aab", "abb"), clusters = c("x", "y"))
  expect_snapshot(error = TRUE, {
    simulate(model, -1)
    simulate(model, NA)
    simulate(model, seed = "one")
    simulate(model, first = 0)
    simulate(model, cluster_weights = c(x = 1, z = 1))
    simulate(model, cluster_weights = 1)
    simulate(model, cluster_weights = c(x = -1, y = 1))
    simulate(model, cluster_weights = c(0, 0))
    simulate(model, newdata = data.frame(age = 1))
    simulate(model, sead = 1)
    synthesize(spell("ab"), method = "tvmc", order = 2)
    synthesize(spell("ab"), method = "lstm")
  })
})

test_that("synthesize() says which covariates it leaves out", {
  days <- coarsen_steps(travel_days[1:60], 60)
  expect_message(synthesize(days, 2, seed = 1), "day_type and worker.*covariates = NULL")
  expect_message(synthesize(days, 2, "tvmc", seed = 1, clusters = "worker"), "day_type.*Only the")
  expect_silent(synthesize(days, 2, seed = 1, covariates = NULL))
  expect_silent(synthesize(days, 2, seed = 1, covariates = "worker"))
})

test_that("a run's covariates count towards its memory", {
  about <- as.data.frame(matrix(rep_len(1:3, 4000) + 0.5, 100))
  x <- as_sequences(coarsen_steps(travel_days[1:100], 60), covariates = about)
  models <- list(paired_forest(x, names(about)), paired_net(x, names(about), fidelity = 0.1))
  withr::local_options(pairedmc.memory = 6e6)
  for (model in models) {
    expect_error(simulate(model, 10000, seed = 1), "covariates", class = "pairedmc_error_limit")
    expect_error(simulate(model, newdata = about[rep(1, 10000), ]), "coded", class = "pairedmc_error_limit")
    expect_length(simulate(model, 50, seed = 1), 50)
  }
})
