chain <- function() paired_mc(travel_days, clusters = "day_type")
net <- remembered(function() quiet(paired_net(travel_days, "worker", fidelity = 0.25)))
walking <- remembered(function() {
  quiet(scenario(net(), time_shift = c(walk = 10), where = ~ worker == "yes", nsim = 4000))
})

planted <- function(..., nsim = 10000) unsaid(scenario(..., nsim = nsim))
effect_on <- function(model, state, measure = "time") {
  effects <- tidy(model)
  effects[effects$state == state & effects$measure == measure, ]
}

# Expects that the mean of `after` exceeds that of `before` by the `effect` that a scenario reports.
expect_effect <- function(after, before, effect) {
  error <- sqrt(var(after - before) / length(after) + effect$error^2)
  testthat::expect_lt(abs(mean(after - before) - effect$change), 4 * error)
  testthat::expect_gt(abs(effect$change), 8 * error)
}

expect_reached <- function(effect, asked) testthat::expect_lt(abs(effect$change - asked), 2 * effect$error)

test_that("a time shift has the effect that is reported, and leaves other people as they were", {
  people <- data.frame(worker = rep(c("no", "yes", "yes", "yes"), 5000))
  made <- lapply(list(walking(), net()), simulate, newdata = people, seed = 5)
  yes <- people$worker == "yes"
  expect_equal(told(made[[1]][!yes]), told(made[[2]][!yes]))
  walk <- lapply(made, function(x) sequence_stats(x[yes])$time_walk)
  effect <- effect_on(walking(), "walk")
  expect_reached(effect, 10)
  expect_effect(walk[[1]], walk[[2]], effect)
  expect_equal(sum(subset(tidy(walking()), measure == "time")$change), 0)
})

test_that("every engine takes each kind of change", {
  for (fit in all_engines[c("direct", "tvmc", "forest")]) {
    model <- fit(travel_days)
    changed <- planted(model, c(work = 0.8), c(shop = 1.3, bus = 0), c(car = "-10 min"), nsim = 20000)
    made <- lapply(list(changed, model), simulate, 60000, seed = 1, guard = FALSE)
    stats <- lapply(made, sequence_stats)
    expect_effect(stats[[1]]$time_car, stats[[2]]$time_car, effect_on(changed, "car"))
    expect_reached(effect_on(changed, "car"), -10)
    expect_equal(sum(stats[[1]]$time_bus), 0)
    states <- lapply(made, function(x) summary(x)$states)
    expect_equal(states[[1]]$mean_duration[2] / states[[2]]$mean_duration[2], 0.8, tolerance = 0.04)
    expect_equal(states[[1]]$episodes[5] / states[[2]]$episodes[5], 1.3, tolerance = 0.06)
  }
})

test_that("a factor of 1 holds a measure, so a shift comes from the other", {
  longer <- planted(chain(), frequency_scale = c(car = 1), time_shift = c(car = 15))
  states <- lapply(list(longer, chain()), function(one) summary(free(one))$states[9, ])
  expect_equal(states[[1]]$episodes / states[[2]]$episodes, 1, tolerance = 0.025)
  expect_reached(effect_on(longer, "car"), 15)
})

test_that("a shift moves long totals about as far as short ones", {
  model <- paired_mc(accel_days)
  spread <- function(model) with(effect_on(model, "3", "time_sd"), after / before)
  shifted <- planted(model, time_shift = c("3" = 25), nsim = 4000)
  ratio <- with(effect_on(shifted, "3"), after / before)
  expect_lt(spread(shifted), spread(planted(model, duration_scale = c("3" = ratio), nsim = 4000)) - 0.1)
})

test_that("the Monte Carlo error is the spread between calibrations", {
  model <- paired_mc(travel_days)
  means <- function(model) colMeans(trial_totals(simulate(model, 1e5, seed = 1), TRUE)$time)
  plain <- means(model)
  # Calibrations share their random streams, so it takes different states to see different errors.
  errors <- vapply(names(which(plain > 4)), function(state) {
    changed <- planted(model, time_shift = 0.4 * plain[state], nsim = 3000)
    effect <- effect_on(changed, state)
    (effect$change - (means(changed) - plain)[[state]]) / effect$error
  }, 0)
  expect_gt(sqrt(mean(errors^2)), 0.4)
  expect_lt(sqrt(mean(errors^2)), 1.7)
})

test_that("a noisy effect gets larger trials, and a hint where those are not enough", {
  trial <- new_trials(planted(chain(), time_shift = c(car = 0), nsim = 50), plan_run(chain()), NULL, 8000)
  error <- function(sizes) {
    asked <- check_changes(NULL, NULL, c(car = 20), travel_days)
    subset(calibrate_layer(trial, asked, sizes)$effects, state == "car" & measure == "time")$error
  }
  expect_lt(error(c(500, 8000)), 0.5 * error(c(500, 500)))
  said <- \(nsim) toString(capture_messages(scenario(chain(), time_shift = c(car = 20), nsim = nsim)))
  expect_match(said(500), "larger `nsim`")
  expect_no_match(said(20000), "larger `nsim`")
})

test_that("scenarios stack, each in its own group, which can be a cluster or a column of one's own", {
  people <- data.frame(arm = rep(c("control", "treated"), 15000))
  first <- planted(chain(), time_shift = c(leisure = 40), where = ~ day_type == "weekend")
  wanted <- "treated"
  both <- planted(first, time_shift = c(car = -20), where = ~ arm == wanted, newdata = people)
  expect_equal(unique(tidy(both)$where), c("day_type == \"weekend\"", "arm == \"treated\""))
  made <- list(
    simulate(chain(), 30000, seed = 1), simulate(first, 30000, seed = 1),
    simulate(both, newdata = people, seed = 1)
  )
  stats <- lapply(made, sequence_stats)
  weekend <- made[[1]]$cluster == "weekend"
  treated <- people$arm == "treated"
  expect_equal(told(made[[3]][!weekend & !treated]), told(made[[1]][!weekend & !treated]))
  leisure <- lapply(stats, function(own) own$time_leisure[weekend])
  expect_effect(leisure[[2]], leisure[[1]], effect_on(first, "leisure"))
  expect_effect(stats[[3]]$time_car[treated], stats[[2]]$time_car[treated], effect_on(both, "car")[2, ])
  expect_fails(simulate(both, 5), "goes by arm")
})

test_that("a scenario changes one channel's state, or one member of a household", {
  model <- quiet(paired_net(channel_days(200), "partner", fidelity = 0.1))
  changed <- planted(model, time_shift = c(activity_eat = 2), where = ~ partner, nsim = 1500)
  eating <- function(model) {
    made <- simulate(model, newdata = data.frame(partner = rep(TRUE, 3000)), seed = 1)
    sequence_stats(channel(made, "activity"))$time_eat
  }
  expect_effect(eating(changed), eating(model), effect_on(changed, "activity_eat"))

  model <- quiet(paired_net(household_days(), c("size", "age"), "house", fidelity = 0.1))
  changed <- planted(model, time_shift = c(out = 4), where = ~ age > 50, nsim = 1500)
  out <- function(model) subset(sequence_stats(simulate(model, 4000, seed = 1)), age > 50)$time_out
  expect_effect(out(changed), out(model), effect_on(changed, "out"))
})

test_that("a scenario is stored, printed and drawn in pieces like any model, and its sets name it", {
  file <- withr::local_tempfile(fileext = ".rds")
  saveRDS(walking(), file)
  whole <- simulate(walking(), 40, seed = 1)
  expect_equal(told(with_threads(2, simulate(readRDS(file), 10, seed = 1, first = 31))), told(whole[31:40]))
  expect_output(print(walking()), "Scenario: time_shift = c\\(walk = 10\\) where worker.*Time in walk.*Other")
  paths <- simulate_to_files(walking(), 40, withr::local_tempdir(), 1, shard_size = 30)
  read <- quiet(read_sequences(paths[2]))
  expect_equal(told(read), told(whole[31:40]))
  expect_equal(read$provenance$scenario, "time_shift = c(walk = 10) where worker == \"yes\"")
  expect_length(simulate(walking(), 0), 0)
  kept <- quiet(simulate(walking(), 200, seed = 1, rules = ~ time_walk <= 30))
  expect_lte(max(sequence_stats(kept)$time_walk), 30)
})

test_that("calibrating is repeatable, and leaves R's generator alone", {
  withr::local_seed(1)
  state <- .Random.seed
  again <- function() planted(chain(), time_shift = c(car = 10), nsim = 1000)
  expect_identical(with_threads(2, again()), with_threads(1, again()))
  expect_identical(.Random.seed, state)
})

test_that("an effect out of reach, and a model that varies too little, get a warning", {
  warnings <- function(...) paste(capture_warnings(quiet(scenario(..., nsim = 2000))), collapse = " ")
  expect_match(warnings(chain(), frequency_scale = c(car = 5)), "for, times 5.*Episodes of car.*times 1")
  expect_match(warnings(chain(), time_shift = c(walk = -500)), "asked for, -500")
  expect_match(warnings(paired_mc(accel_days), time_shift = c("3" = 10)), "varies too little")
  expect_equal(warnings(net(), time_shift = c(car = 10)), "")
})

test_that("wrong requests are refused", {
  shift <- function(...) scenario(net(), time_shift = c(walk = 5), ...)
  expect_fails(scenario(net()), "Give a change")
  expect_fails(scenario(net(), time_shift = c(boat = 5)), "boat")
  expect_fails(scenario(net(), time_shift = 5), "named by state")
  expect_fails(scenario(net(), time_shift = c(walk = "soon")), "durations such as")
  expect_fails(shift(duration_scale = c(walk = 2), frequency_scale = c(walk = 2)), "Too much")
  expect_fails(shift(where = "worker"), "one-sided formula")
  expect_fails(shift(where = ~ age > 5), "`age`, which is no covariate")
  expect_fails(shift(where = ~ nchar(worker) > 2), "cannot apply")
  expect_fails(shift(where = ~ worker), "must give `TRUE` or `FALSE`")
  expect_fails(unsaid(shift(where = ~ worker == "Yes", nsim = 50)), "Nobody", "data")
  expect_fails(tidy(net()), "no scenario")
  expect_fails(logLik(walking(), travel_days), "cannot use a scenario")
  expect_fails(impute_sequences(travel_days, walking()), "cannot use a scenario")
  expect_fails(simulate_balanced(walking(), travel_days), "cannot use a scenario")
})

test_that("a damaged scenario gives an error of the package's, and runs no code", {
  changed <- planted(chain(), time_shift = c(car = 10), where = ~ day_type == "weekend", nsim = 500)
  copies <- damaged_copies(changed["scenario"], list(null = NULL, text = "x", minus = -1, na = NA_real_), 4)
  use <- function(copy) {
    model <- change(changed, "scenario", copy$scenario)
    utils::capture.output(print(model), simulate(model, 5, seed = 1), if (length(copy) > 0) tidy(model))
  }
  expect_equal(raw_failures(copies, use), character())
  changed$scenario[[1]]$where <- quote(Sys.setenv(PAIREDMC_RAN = "yes"))
  expect_fails(simulate(changed, 1), "scenario is malformed", "damaged")
})

test_that("a stored scenario draws what it drew", {
  stored <- readRDS(test_path("fixtures", "scenario-4.rds"))
  expect_identical(quiet(simulate(stored$model, 30, seed = 1, margins = stored$margins)), stored$made)
  expect_equal(tidy(stored$model), stored$effects)
  read <- quiet(read_sequences(test_path("fixtures-files", "scenario-4.csv")))
  expect_equal(as_episodes(read), as_episodes(stored$made))
  expect_equal(read$provenance, stored$made$provenance)
  completed <- quiet(simulate(stored$model, newdata = stored$newdata, seed = 1, lengths = "steps"))
  expect_identical(completed, stored$completed)
})

test_that("a rare state's time goes to more people, and its greater SD is shown", {
  model <- paired_mc(travel_days)
  changed <- planted(model, time_shift = c(education = 15))
  having <- function(model) mean(sequence_stats(free(model))$time_education > 0)
  ratio <- with(effect_on(changed, "education"), after / before)
  expect_gt(having(changed) / having(model), ratio^0.8)
  expect_output(print(changed), "SD of time in education")
})

test_that("a design that codes its groups in another way gets a warning", {
  arms <- function(...) data.frame(arm = c(...))
  changed <- planted(chain(), NULL, NULL, c(car = 20), ~ arm == "b", newdata = arms("a", "b"), nsim = 500)
  expect_no_warning(simulate(changed, newdata = arms("a", "b")))
  expect_warning(simulate(changed, newdata = arms("A", "B")), "none is changed")
  expect_warning(simulate(changed, newdata = arms(0, 1)), "none is changed")
  expect_fails(scenario(chain(), c(car = 2), where = no_such_arm == "b"), "leave out the `~`")
})
