private_model <- remembered(function() {
  skip_on_cran()
  days <- channel(channel_days(1500), "place")
  private_net(days, 10, 1e-5, "partner", states = c("home", "office", "shop", "moon"))
})

test_that("a private net makes sequences like its source", {
  made <- simulate(private_model(), 2000, seed = 1)
  stats <- sequence_stats(made)
  expect_equal(made$states, c("home", "office", "shop", "moon"))
  expect_equal(unique(sequence_steps(made)), 36)
  expect_equal(mean(stats$time_office + stats$time_shop), 10.5, tolerance = 0.1)
  expect_gt(mean(episode_counts(made) == 3), 0.85)
  expect_lt(mean(stats$time_moon), 0.3)
  expect_equal(private_model()$n, 1500, tolerance = 0.05)
})

test_that("it learns the effect of a covariate", {
  skip_on_cran()
  model <- private_net(channel(channel_days(1500), "company"), 10, 1e-5, "partner")
  stats <- sequence_stats(simulate(model, newdata = data.frame(partner = rep(c(TRUE, FALSE), 500)), seed = 1))
  expect_gt(diff(tapply(stats$time_partner, stats$partner, mean)), 5.5)
})

test_that("it works as any net does", {
  model <- private_model()
  expect_identical(simulate(model, 5, seed = 1), simulate(unserialize(serialize(model, NULL)), 5, seed = 1))
  expect_match(simulate(model, 1)$synthetic, "differential privacy (epsilon 10, delta 1e-05)", fixed = TRUE)
  ruled <- suppressWarnings(simulate(model, 200, seed = 1, rules = list(~ time_shop == 0, ~ time_home >= 26)))
  ruled <- sequence_stats(ruled)
  expect_true(all(ruled$time_shop == 0 & ruled$time_home >= 26))
  time <- function(...) mean(sequence_stats(simulate(model, 1000, seed = 1, ...))$time_office)
  expect_lt(suppressWarnings(time(duration_scale = c(office = 0.7))), 0.9 * time())
  days <- channel(channel_days(20, seed = 2), "place")
  steps <- as.matrix(days)
  early <- as_sequences(unname(steps[, c(10:36, 1:9)]), covariates = days$covariates)
  expect_gt(logLik(model, days), logLik(model, early))
  holes <- as_sequences(replace(steps, col(steps) %in% 10:20, NA), covariates = days$covariates)
  expect_false(anyNA(as.matrix(impute_sequences(holes, model, m = 1, seed = 1)[[1]])))
  folder <- withr::local_tempdir()
  expect_length(quiet(read_sequences(simulate_to_files(model, 30, folder, seed = 1)[1])), 30)
})

test_that("one odd household leaves no trace, and the rest is there", {
  model <- recorded_fit()$fit$result
  bytes <- serialize(model, NULL)
  for (trace in list("dialysis", "clinic", "Tinyville", writeBin(107.31, raw(), endian = "big"))) {
    expect_length(grepRaw(trace, bytes, fixed = TRUE), 0)
  }
  expect_setequal(model$nets$activity$lengths$from, c(30, 36))
  made <- simulate(model, 50, seed = 1)
  expect_named(made$covariates, c("house", "partner", "town", "age", "date"))
  expect_equal(levels(made$covariates$town), c("0", "1"))
  expect_true(all(made$covariates$house > private_id_base) && anyNA(as.matrix(channel(made, "activity"))))
  expect_true(is.finite(logLik(model, made)))
})

test_that("channels can be given in the order of drawing, and filled in any", {
  model <- recorded_fit()$fit$result
  made <- simulate(model, 10, seed = 1)
  again <- simulate(model, given = list(activity = channel(made, "activity")), seed = 2) |> suppressMessages()
  expect_equal(as.matrix(channel(again, "activity")), as.matrix(channel(made, "activity")))
  expect_fails(simulate(model, given = list(place = channel(made, "place"))), 'order = "place"')
  days <- channel(channel_days(1200), "place")
  days <- combine_channels(place = days, out = merge_states(days, out = c("office", "shop")))
  model <- quick_private(days, 50, order = "out")
  expect_named(model$nets, c("out", "place"))
  expect_true(all(days$states %in% model$source$states))
  expect_gt(mean(as.matrix(simulate(model, 200, seed = 1)) %in% days$states), 0.9)
  hide <- function(x) as_sequences(replace(as.matrix(x), col(as.matrix(x)) %in% 20:28, NA))
  filled <- impute_sequences(change_channels(days[1:5], hide), model, m = 1, seed = 1)[[1]]
  expect_false(any(has_any_gaps(filled)))
})

test_that("the noise does not come from R's seed, which stays as it was", {
  withr::local_seed(1)
  seed <- .Random.seed
  fit <- function() suppressWarnings(quick_private(travel_days[1:300], 20))$weights
  expect_false(identical(fit(), fit()))
  expect_identical(.Random.seed, seed)
})

test_that("printing shows the ledger", {
  lines <- utils::capture.output(print(recorded_fit()$fit$result))
  expect_match(lines[1], "epsilon 60, delta 1e-05")
  expect_match(lines[2], "each house, with all its sequences")
  for (read in names(recorded_fit()$reads)) expect_true(any(startsWith(lines, paste0("  ", read, " "))))
  expect_match(lines, "4 times, on up to", all = FALSE)
})

test_that("what cannot be private is refused by name", {
  for (name in names(unprivate_arguments)) {
    expect_fails(do.call(private_net, c(list(travel_days, 1, 1e-5), stats::setNames(list(1), name))), name)
  }
  model <- recorded_fit()$fit$result
  expect_fails(simulate(model, guard = TRUE), "guard")
  expect_fails(simulate_balanced(model, full_source()), "cannot be balanced")
  expect_fails(autoplot(model), "no course")
  expect_fails(print(replace(model, "privacy", list(list(epsilon = 1)))), "malformed", "damaged")
})

test_that("bad budgets and declarations get clear errors", {
  for (epsilon in list(0, -1, Inf, NA, "3", 1:2, 1e3)) {
    expect_fails(private_net(travel_days, epsilon, 1e-5), "`epsilon`")
  }
  for (delta in list(0, 1, 0.5, NA, "a", NULL)) expect_fails(private_net(travel_days, 1, delta), "`delta`")
  expect_fails(private_net(travel_days, 1), "needs both")
  fit <- function(...) private_net(full_source(), 1, 1e-5, ...)
  expect_fails(fit("age"), "age needs `bounds`")
  expect_fails(fit("date"), "as.Date")
  for (ends in list(1, c(5, 1), c(0, Inf), c("0", "9"), .Date(1:2))) {
    expect_fails(fit("age", bounds = list(age = ends)), "lower and an upper")
  }
  expect_fails(fit("date", bounds = list(date = 1:2)), "lower and an upper")
  expect_fails(fit("town", bounds = list(twon = "a")), "twon")
  expect_fails(fit("town", bounds = "a"), "named by covariate")
  expect_fails(fit(states = "a"), "named by channel")
  expect_fails(fit(states = list(plaice = "a")), "place")
  expect_fails(fit(steps = 0), "`steps`")
})

test_that("an error has nothing of the source, not even its size", {
  x <- full_source()
  x$covariates$nested <- as.list(1:400)
  calls <- list(
    list(as.list(x)), list(x, covariates = x$covariates[1:3, ]), list(x, person = "nested"),
    list(x, person = x$covariates$house), list(x, covariates = as.character(x$covariates$town))
  )
  for (arguments in calls) {
    error <- expect_fails(do.call(private_net, c(arguments, epsilon = 1, delta = 1e-5)), "must be")
    expect_no_match(conditionMessage(error), "400|Tinyville")
    expect_identical(error$call, quote(private_net()))
  }
})

test_that("a source that is too small gets a warning that says what to expect", {
  fit <- function(x, ...) evaluate_promise(quick_private(x, 1, ...))
  for (n in c(0, 1, 20)) {
    found <- fit(travel_days[seq_len(n)], states = travel_days$states)
    expect_match(found$warnings, "too few for an `epsilon` of 1", all = FALSE)
    expect_match(found$warnings, "taken to be a day", all = FALSE)
    expect_equal(sequence_steps(simulate(found$result, 3)), rep(1440, 3))
  }
  expect_fails(fit(travel_days[1:3]), "Declare them with `states`", "data")
  expect_fails(fit(list("a"), states = "a"), "declare it with `steps`", "data")
})

test_that("a length that is wrongly declared gets a warning", {
  said <- evaluate_promise(quick_private(channel(channel_days(600), "place"), 30, steps = 30))$warnings
  expect_match(said, "do not have 30 steps", all = FALSE)
})

test_that("a set says when it has more than the guarantee covers", {
  made <- simulate(private_model(), newdata = data.frame(partner = TRUE))
  expect_match(made$synthetic, "which does not cover what was given$")
})

test_that("a state that is misspelt is not lost in silence", {
  states <- sub("home", "Home", travel_days$states)
  said <- evaluate_promise(quick_private(travel_days, 20, states = states))$warnings
  expect_match(said, "About [678]0% of the time", all = FALSE)
})

test_that("real days are made well", {
  skip_on_cran()
  days <- real_nhts()
  made <- simulate(private_net(days[-(2001:4000)], 3, 1e-5), 4000, seed = 1)
  gap <- function(name) {
    suppressWarnings(stats::ks.test(sequence_stats(made)[[name]], sequence_stats(days)[[name]]))$statistic
  }
  expect_lt(max(vapply(c("episodes", "time_home", "time_work", "time_car"), gap, 0)), 0.07)
  # The noise has no seed. From fit to fit, this gap has a mean of 0.08 and an SD of 0.02.
  expect_lt(gap("entropy"), 0.16)
})

test_that("a stored private net gives what it gave", {
  stored <- readRDS(test_path("fixtures", "private-4.rds"))
  expect_identical(without_provenance(simulate(stored$model, 20, seed = 1)), stored$made)
  expect_equal(logLik(stored$model, stored$made), stored$likelihood)
  expect_output(print(stored$model), "epsilon 10")
})
