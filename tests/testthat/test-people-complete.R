workers <- remembered(function() {
  people <- withr::with_seed(1, {
    age <- sample(16:85, 1000, TRUE)
    worker <- ifelse(runif(1000) < ifelse(age < 65, 0.8, 0.15), "yes", "no")
    data.frame(worker, age, senior = factor(ifelse(age >= 65, "yes", "no")))
  })
  quiet(paired_net(travel_days, people, fidelity = 0.1))
})

test_that("lacking covariates are drawn given the others, whatever the model's order", {
  given <- data.frame(zone = 1:4000, senior = c("yes", "no"))
  expect_message(made <- simulate(workers(), newdata = given, seed = 1), "worker and age.*given senior")
  people <- made$covariates
  expect_equal(people[names(given)], given)
  expect_equal(people$age >= 65, people$senior == "yes")
  own <- simulate(workers(), 10000, seed = 2)$covariates
  by_senior <- function(people) c(tapply(people$worker == "yes", as.character(people$senior), mean))
  expect_lt(max(abs(by_senior(people) - by_senior(own))), 0.04)
  expect_gt(by_senior(people)[["no"]] - by_senior(people)[["yes"]], 0.5)
})

test_that("a derived covariate is computed, and a complete table draws as it did", {
  made <- quiet(simulate(workers(), newdata = data.frame(age = 60:69, worker = "no"), seed = 1))
  expect_equal(made$covariates$senior, factor(rep(c("no", "yes"), each = 5)))
  expect_silent(again <- simulate(workers(), newdata = made$covariates, seed = 1))
  expect_equal(told(again), told(made))
})

test_that("completion keeps the seed rule and the rules", {
  given <- data.frame(worker = rep("yes", 300))
  draw <- function(rows, ...) quiet(simulate(workers(), newdata = given[rows, , drop = FALSE], seed = 1, ...))
  whole <- draw(1:300)
  expect_equal(draw(201:300, first = 201), whole[201:300])
  dir <- withr::local_tempdir()
  paths <- quiet(simulate_to_files(workers(), dir = dir, seed = 1, newdata = given, shard_size = 200))
  expect_equal(quiet(read_sequences(paths[2]))$covariates$age, whole$covariates$age[201:300])
  expect_lt(min(whole$covariates$age), 25)
  expect_gte(min(draw(1:300, rules = ~ worker == "no" | age >= 25)$covariates$age), 25)
})

test_that("a household's lacking covariates fit its members, in any order of rows", {
  model <- quiet(paired_net(household_days(), c("size", "age"), "house", fidelity = 0.1))
  given <- data.frame(house = c(1:200, 51:200, 101:200))
  people <- quiet(simulate(model, newdata = given, seed = 1))$covariates
  expect_equal(people$house, given$house)
  expect_equal(people$size, tabulate(given$house)[given$house])
  children <- tapply(people$age < 18, people$house, sum)
  expect_gt(mean(children == (tabulate(given$house) == 3)), 0.95)
})

test_that("a forest completes too, and a misspelt name is not taken for a lacking one", {
  model <- paired_forest(travel_days, c("worker", "day_type"), trees = 2)
  people <- quiet(simulate(model, newdata = data.frame(day_type = rep("weekend", 4000)), seed = 1))$covariates
  source <- subset(travel_days$covariates, day_type == "weekend")
  expect_lt(abs(mean(people$worker == "yes") - mean(source$worker == "yes")), 0.05)
  expect_fails(simulate(model, newdata = data.frame(Worker = "yes")), "worker, and `newdata` has Worker")
})

test_that("the order in which a household's members are listed makes no difference", {
  days <- household_days()
  days$covariates <- days$covariates[order(days$covariates$house, -days$covariates$age), ]
  days$covariates$worker <- days$covariates$age > 18 & seq_along(days) %% 5 > 0
  model <- quiet(paired_net(days, c("age", "worker"), "house", fidelity = 0.1))
  working <- function(ages) {
    made <- quiet(simulate(model, newdata = data.frame(house = rep(1:200, each = 3), age = ages), seed = 1))
    with(made$covariates, tapply(worker, age, mean))
  }
  expect_equal(working(c(8, 40, 45)), working(c(45, 40, 8)))
  expect_equal(working(c(8, 40, 45))[["8"]], 0)
  expect_fails(simulate(model, lengths = c(30, 40)), "house of each")
})
