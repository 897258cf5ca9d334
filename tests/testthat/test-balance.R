days <- coarsen_steps(travel_days[1:600], 30)
about <- c("worker", "day_type")
net <- quiet(paired_net(days, about, fidelity = 0.5))
balanced <- function(model, source = days, ...) quiet(simulate_balanced(model, source, ..., seed = 1))

# How far the coefficients of a set are from the source's, in its standard errors.
gaps <- function(formula, made, source = days, ...) {
  abs(tidy(compare_fits(formula, source, made, ...))$std_difference)
}

test_that("a balanced set has the source's regressions, whatever the engine", {
  for (model in list(net, paired_forest(days, about))) {
    made <- balanced(model)
    expect_length(made, 600)
    expect_lt(max(gaps(time_home ~ worker * day_type, made), gaps(episodes ~ day_type, made)), 0.4)
    expect_lt(max(gaps(I(worker == "yes") ~ day_type, made)), 0.2)
  }
  for (model in list(paired_mc(days), tvmc(days))) {
    made <- balanced(model)
    for (mean in c(time_home ~ 1, I(time_home^2) ~ 1, episodes_car ~ 1)) expect_lt(gaps(mean, made), 0.3)
  }
})

test_that("it says how near it came, of the whole set only", {
  expect_message(made <- simulate_balanced(net, days, analyses = time_shop ~ 1, seed = 1), "a plain draw")
  table <- attr(made, "balance")
  expect_true(all(table$balanced < table$plain))
  expect_equal(table$balanced[table$kind == "time_shop ~ 1"], gaps(time_shop ~ 1, made), tolerance = 0.02)
  expect_null(attr(made[1:10], "balance"))
  expect_warning(expect_warning(balanced(net, rules = ~ time_work < 4), "breaks"), "stays far")
  few <- days[1:15]
  expect_warning(balanced(paired_mc(few), few), "plain draw")
})

test_that("the seed fixes the set, on any threads and in any blocks", {
  expect_identical(with_threads(1, balanced(net, nsim = 200)), with_threads(3, balanced(net, nsim = 200)))
  local_internals(block_rows = 2000)
  made <- balanced(net, nsim = 700)
  expect_equal(made$id, 1:700)
  expect_lt(max(gaps(time_work ~ worker + day_type, made)), 0.5)
  expect_length(balanced(net, nsim = 0), 0)
  expect_length(suppressWarnings(balanced(net, nsim = 1)), 1)
})

test_that("a user's own models are kept", {
  models <- list(
    list(time_car > 2 ~ time_work + day_type, family = binomial),
    list(episodes_shop ~ log1p(time_car) + offset(log(episodes)), family = poisson),
    list(cbind(time_car, 48 - time_car) ~ worker, family = "quasibinomial")
  )
  made <- balanced(net, analyses = models)
  for (model in models) expect_lt(max(gaps(model[[1]], made, family = model$family)), 0.15)
  expect_fails(balanced(net, analyses = time_car ~ height), "height")
  expect_fails(synthesize(days, analyses = time_car ~ 1), "balance = TRUE")
})

test_that("what a few people have does not shape the set", {
  withr::local_seed(1)
  time <- c(rep(0, 100), rbinom(200, 8, 0.3))
  with_times <- function(time) {
    x <- spell(paste0("a", strrep("b", time), strrep("a", 60 - time)))
    change(x, "covariates", data.frame(town = rep(c("Leeds", "York"), c(100, 200))))
  }
  model <- quiet(paired_net(with_times(sample(time)), "town", fidelity = 0.5, guard = FALSE))
  target <- function(time) {
    source <- with_times(time)
    design <- learn_design(source, 1:300, 5)
    outcomes <- learn_outcomes(source, 1:300, 5)
    totals <- function(x) sequence_regressions(outcomes, x, design)[[1]]
    target <- new_target(totals(source), totals(simulate(model, 2000, seed = 1)), rep(1, 300), 1:300, 5, TRUE)
    # The mean time in "b" in York, and in Leeds.
    unname(cumsum(-target$residual_map[1:2, 2]))
  }
  expect_equal(target(time), c(mean(time[101:300]), 0))
  expect_equal(target(replace(time, 1:2, 1))[2], target(replace(time, 1:4, 8))[2], tolerance = 1e-3)
  expect_equal(target(replace(time, 1:5, 8))[2], 0.4)
  expect_equal(target(replace(time, 300, 40)), target(replace(time, 300, 59)))
  source <- with_times(time)
  source$covariates$town[1:3] <- "Rockall"
  model <- paired_forest(source, "town", min_people = 1)
  expect_message(
    simulate_balanced(model, source, analyses = time_b ~ town, guard = FALSE), "Too few.*townRockall"
  ) |> quiet()
})

test_that("weights count, and can be synthesized", {
  x <- as_sequences(days, weights = ifelse(days$covariates$worker == "yes", 4, 1) * rep_len(2:4, 600))
  population <- quiet(synthesize(x, covariates = about, balance = TRUE, seed = 1))
  expect_null(population$weights)
  expect_lt(max(gaps(time_work ~ day_type, population, x)), 0.3)
  own <- time_car ~ time_work * day_type
  sample <- quiet(synthesize(x, covariates = about, balance = TRUE, weights = TRUE, analyses = own, seed = 1))
  expect_lt(max(gaps(own, sample, x), gaps(own, change(sample, "weights", NULL))), 0.2)
  expect_fails(synthesize(x, weights = "weight"), "TRUE")
  expect_named(sample$covariates, about)
  expect_setequal(sample$weights, x$weights)
  expect_lt(max(gaps(time_work ~ day_type, sample, x)), 0.3)
  expect_lt(gaps(time_work ~ 1, change(sample, "weights", NULL)), 0.3)
  plain <- quiet(synthesize(x, covariates = "worker", weights = TRUE, seed = 1))
  expect_equal(mean(plain$covariates$worker == "yes"), mean(days$covariates$worker == "yes"), tolerance = 0.1)
  expect_gt(min(plain$weights[plain$covariates$worker == "yes"]), 7)
  expect_fails(synthesize(days, weights = TRUE), "no weights")
  expect_fails(synthesize(x, method = "tvmc", weights = TRUE), "forest and the net")
  expect_fails(simulate(net, weights = "worker"), "numeric covariate")
})

test_that("linked people stay whole, and given ones stay as they are", {
  x <- change(days, "covariates", cbind(days$covariates, who = rep(1:200, rep(c(2, 4), 100))))
  model <- quiet(paired_net(x, about, person = "who", fidelity = 0.5))
  # 200 people give the search few choices, and with the usual 10 candidates a gap can reach 0.8.
  made <- balanced(model, x, candidates = 30)
  expect_equal(as.vector(table(table(made$covariates$who))), c(100, 100), tolerance = 0.05)
  expect_equal(length(rle(made$covariates$who)$values), 200)
  expect_false(anyDuplicated(made$id) > 0)
  expect_lt(max(gaps(time_work ~ worker + day_type, made, x, person = "who")), 0.4)
  local_internals(block_rows = 2500)
  people <- x$covariates[shuffle(600, 1), ]
  given <- balanced(model, x, newdata = people)
  expect_equal(given$covariates, people, ignore_attr = TRUE)
  expect_lt(max(gaps(time_work ~ worker + day_type, given, x, person = "who")), 0.5)
})

test_that("rules, the guard, unequal lengths and gaps are kept", {
  withr::local_seed(1)
  cut <- Map(head, as.list(days), sample(30:48, 600, TRUE))
  x <- as_sequences(cut, covariates = days$covariates)
  made <- suppressWarnings(balanced(paired_forest(x, about), x, rules = ~ time_car <= 12))
  expect_lte(max(sequence_stats(made)$time_car), 12)
  expect_lt(max(gaps(length ~ worker, made, x)), 0.4)
  expect_equal(disclosure_risk(made, x, membership = FALSE)$unique_copies, 0)
  holes <- as_sequences(
    lapply(as.list(days), function(day) replace(day, sample(40, 1) + 0:7, NA)), covariates = days$covariates
  )
  with_gaps <- balanced(paired_forest(holes, about), holes)
  expect_lt(max(gaps(`time_(missing)` + time_home ~ worker, with_gaps, holes)), 0.4)
  whole <- balanced(quiet(paired_net(holes, about, missing = "unknown", fidelity = 0.5)), holes)
  expect_false(any(has_gaps(whole)))
  expect_lt(max(gaps(time_home ~ worker, whole)), 1)
})

test_that("a wrong source, and what balancing would undo, are refused", {
  expect_fails(simulate_balanced(net), "source")
  expect_fails(balanced(net, spell("ab", "ba")), "fitted to")
  expect_fails(balanced(net, change(days, "covariates", NULL)), "covariates worker and day_type")
  expect_fails(balanced(net, duration_scale = c(car = 2)), "undo")
  expect_fails(balanced(net, sweeps = 3), "Unknown")
  expect_fails(balanced(net, candidates = 1), "candidates")
})

test_that("an analysis that an outlier decides is said to be off", {
  income <- c(1e7, sequence_stats(days)$time_work[-1] + 1:599 %% 20)
  x <- change(days, "covariates", data.frame(income))
  model <- paired_forest(x, "income")
  expect_warning(balanced(model, x, analyses = time_work ~ income), "stays far.*time_work ~ income")
})
