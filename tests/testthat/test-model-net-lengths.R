net <- function(x, ...) quiet(paired_net(x, ..., guard = FALSE))
halves <- function(steps) lapply(steps, function(n) rep(c("a", "b"), c(n %/% 2, n - n %/% 2)))

test_that("lengths go by the covariates, in draws as in the likelihood, and some sequences stay empty", {
  about <- data.frame(group = rep(c("short", "long", "idle"), each = 60), noise = 1:4)
  steps <- c(rep(c(6, 12), each = 60), rep(c(0, 0, 6), 20))
  model <- net(halves(steps), about)
  made <- sequence_stats(simulate(model, 3000, seed = 1))
  expect_setequal(made$length, c(0, 6, 12))
  expect_equal(c(tapply(made$length, made$group, mean)), c(idle = 2, long = 12, short = 6), tolerance = 0.05)
  empty <- as_sequences(list(character()), covariates = about[180, ])
  drawn <- mean(lengths(simulate(model, newdata = about[rep(180, 4000), ], seed = 1)) == 0)
  expect_equal(exp(as.numeric(logLik(model, empty))), drawn, tolerance = 0.04)
  expect_message(paired_net(halves(c(0, 0, rep(6, 60)))), "Left out 2")
})

test_that("the longest sequence is neither outlived by far nor given away", {
  steps <- withr::with_seed(1, sample(50:4000, 200))
  fit <- function(steps) fit_lengths(steps, rep(1, length(steps)), seq_along(steps), 5)
  expect_lt(max(fit(steps)$to), 1.1 * max(steps))
  expect_identical(fit(c(steps, 9000)), fit(c(steps, 20000)))
  expect_equal(fit(c(rep(24, 50), 23, 25))$to, 24)
  days <- fit(24 * steps)
  expect_equal(c(days$unit, days$from %% 24, days$to %% 24), c(24, 0 * days$from, 0 * days$to))
  groups <- fit(c(60 + steps %% 11, 600 + steps %% 13))
  expect_false(any(groups$from < 500 & groups$to > 100))
  model <- net(halves(c(steps %/% 40 + 2, 777)))
  expect_lt(model$layout$longest, 130)
})

cases <- withr::with_seed(1, lapply(1:150, function(i) {
  c("open", rep(c("check", "reopen"), stats::rgeom(1, 0.4)), "check", sample(c("pay", "reject"), 1))
}))

test_that("a closing event ends a sequence, in draws, likelihoods and fillings", {
  model <- net(cases)
  made <- simulate(model, 4000, seed = 1)
  expect_equal(made$states, as_sequences(cases)$states)
  expect_gt(mean(predict(as_rules(~ ends_in(c("pay", "reject")) & time_pay + time_reject == 1), made)), 0.99)
  expect_equal(mean(lengths(made)), mean(lengths(cases)), tolerance = 0.1)
  short <- as_sequences(list(c("open", "check", "pay")))
  expect_equal(exp(as.numeric(logLik(model, short))), mean(told(made) == told(short)), tolerance = 0.1)
  gapped <- as_sequences(list(c("open", NA, NA, NA, "pay"), c("open", NA, NA)), trailing = "missing")
  filled <- impute_sequences(gapped, model, 1, seed = 1)[[1]]
  expect_equal(filled[[1]], c("open", "check", "reopen", "check", "pay"))
  expect_match(paste(filled[[2]], collapse = " "), "^open check (pay|reject)$")
  expect_true(all(predict(find_rules(cases), simulate(model, 500, seed = 1, rules = find_rules(cases)))))
  expect_equal(net(cases, holdout = cases[1:20])$weights, model$weights)
  gapped <- lapply(seq_along(cases), function(i) replace(cases[[i]], if (i %% 5 == 0) 2, NA))
  expect_false(anyNA(unlist(as.list(simulate(net(gapped, missing = "unknown"), 50, seed = 1)))))
})

test_that("survival curves and their hazard ratio survive, however deaths are recorded", {
  skip_on_cran()
  skip_if_not_installed("survival")
  withr::local_seed(1)
  treated <- rep(0:1, 400)
  death <- ceiling(stats::rexp(800, 0.03 * 0.5^treated))
  follow_up <- pmin(ceiling(stats::runif(800, 10, 90)), 60)
  padded <- Map(function(death, end) ifelse(seq_len(end) < death, "alive", "dead"), death, follow_up)
  outcomes <- function(x) {
    stats <- sequence_stats(x)
    data.frame(time = stats$time_alive + (stats$time_dead > 0), died = stats$time_dead > 0, arm = stats$arm)
  }
  estimates <- function(x) {
    formula <- survival::Surv(time, died) ~ arm
    curves <- summary(survival::survfit(formula, outcomes(x)), times = c(10, 25, 40, 55))
    cox <- summary(survival::coxph(formula, outcomes(x)))$coefficients
    cbind(c(curves$surv, cox[1]), c(curves$std.err, cox[3]))
  }
  for (lives in list(padded, Map(utils::head, padded, death))) {
    x <- as_sequences(lives, covariates = data.frame(arm = treated))
    real <- estimates(x)
    expect_lt(max(abs(estimates(simulate(net(x, "arm"), 8000, seed = 1))[, 1] - real[, 1]) / real[, 2]), 2)
  }
})

test_that("a step that nobody is observed at stays missing, and no other becomes so", {
  steps <- as.matrix(coarsen_steps(travel_days[1:200], 60))
  steps[, c(1:3, 12, 22:24)] <- NA
  steps[7, 22] <- "home"
  x <- as_sequences(steps, trailing = "missing")
  for (missing in c("state", "unknown")) {
    model <- suppressWarnings(quiet(paired_net(x, missing = missing, fidelity = 0.5)))
    made <- as.matrix(simulate(model, 500, seed = 1))
    expect_equal(unname(colMeans(is.na(made))), as.double(1:24 %in% c(1:3, 12, 22:24)))
  }
  expect_true(is.finite(quiet(logLik(paired_net(x, fidelity = 0.1), x))))
})

test_that("scattered observations give the shares and the episodes of whole days", {
  skip_on_cran()
  whole <- coarsen_steps(travel_days[1:600], 60)
  steps <- as.matrix(whole)
  seen <- withr::with_seed(1, replace(steps, stats::runif(length(steps)) < 0.8, NA))
  made <- simulate(
    suppressWarnings(net(as_sequences(seen, trailing = "missing"), missing = "unknown")), 2000, 1
  )
  expect_equal(mean(as.matrix(made) == "home"), mean(steps == "home"), tolerance = 0.04)
  expect_equal(mean(episode_counts(made)), mean(episode_counts(whole)), tolerance = 0.15)
})

test_that("a date brings its weekday, if that matters", {
  withr::local_seed(1)
  about <- data.frame(day = as.Date("2031-01-01") + sample(700, 300, TRUE), born = .Date(sample(9000, 300)))
  weekend <- function(date) format(date, "%u") > "5"
  model <- net(spell(ifelse(weekend(about$day), "hhh", "hwh")), about)
  expect_equal(names(model$coding), c("day", "born", "day (weekday)"))
  expect_output(print(model), "Covariates (2): day, born", fixed = TRUE)
  made <- simulate(model, 500, seed = 1)
  expect_named(made$covariates, c("day", "born"))
  expect_gt(mean((spelled(made) == "hhh") == weekend(made$covariates$day)), 0.97)
})

test_that("a length, or the end of the follow-up, that follows from the covariates is computed", {
  withr::local_seed(1)
  about <- data.frame(admitted = .Date(sample(900, 200)), entry = sample(2000:2014, 200, TRUE))
  about$discharged <- about$admitted + sample(2:15, 200, TRUE)
  stay <- function(about) as.integer(about$discharged - about$admitted)
  stays <- as_sequences(lapply(stay(about), function(n) c(rep("ward", n), "home")), covariates = about)
  model <- net(stays, names(about))
  made <- simulate(model, 500, seed = 1)
  expect_equal(told(made), sprintf("ward %d, home 1", stay(made$covariates)))
  # No source stay is so short, and it has no room for the event.
  expect_equal(told(simulate(model, newdata = transform(about[1, ], discharged = admitted))), "ward 1")
  expect_gt(as.numeric(logLik(model, stays[1])), -0.2)
  expect_lt(as.numeric(logLik(model, as_sequences(list(rep("ward", 99)), covariates = about[1, ]))), -10)

  life <- function(entry) utils::head(c(rep("well", 1 + stats::rgeom(1, 0.06)), "dead"), 2021 - entry)
  lives <- lapply(
    about$entry, function(entry) replace(life(entry), 1, sample(c("well", NA), 1, prob = c(9, 1)))
  )
  for (missing in c("state", "unknown")) {
    model <- suppressWarnings(net(lives, about["entry"], missing = missing))
    made <- sequence_stats(simulate(model, 1000, seed = 1))
    expect_true(with(
      made, all(time_dead <= 1, length <= 2021 - entry, time_dead == 1 | length == 2021 - entry)
    ))
    expect_equal(mean(made$time_dead), mean(sequence_stats(lives)$time_dead), tolerance = 0.1)
  }
})

test_that("a few rare lengths among common ones give a range that holds them", {
  steps <- rep(c(5, 8, 9, 12), c(50, 3, 4, 50))
  lengths <- fit_lengths(steps, rep(1, 107), seq_along(steps), 5)
  expect_equal(lengths[c("from", "to")], list(from = c(5, 12, 8), to = c(5, 12, 9)))
})
