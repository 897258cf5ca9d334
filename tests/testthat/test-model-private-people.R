# The people that a private fit makes up for these covariates.
made_up <- function(covariates, epsilon = 10, ..., person = NULL, weights = NULL) {
  n <- nrow(covariates)
  x <- new_sequences(list(state = rep(1L, n), duration = rep(1L, n), offset = 0:n), "a")
  x <- as_sequences(x, covariates = covariates, weights = weights)
  steps <- private_steps(x, epsilon, setdiff(names(covariates), person), person, ...)
  ledger <- new_ledger(steps$source, steps$privacy$ledger)
  people <- private_people(ledger, steps$public, private_weights(ledger, steps$public)$cap)
  cbind(people$covariates, owner = people$owners)
}

test_that("made-up people have the source's types, margins and associations", {
  real <- withr::with_seed(1, data.frame(
    age = sample(0:90, 20000, TRUE),
    income = round(stats::rlnorm(20000, 10), 2) * (stats::runif(20000) < 0.7),
    grade = ordered(sample(c("low", "high"), 20000, TRUE, 2:1), c("low", "high")),
    children = stats::rbinom(20000, 4, 0.3) + 0,
    day = as.Date("2020-01-01") + sample(0:300, 20000, TRUE),
    wait = as.difftime(stats::runif(20000), units = "hours")
  ))
  real$worker <- real$age >= 23 & real$age < 68
  real$town <- ifelse(real$grade == "high", "North", c("South", NA))
  bounds <- list(
    age = c(0, 110), income = c(0, 1e6), grade = c("low", "middle", "high"), children = c(0, 10),
    day = as.Date(c("2020-01-01", "2020-12-31")), wait = as.difftime(c(0, 120), units = "mins")
  )
  made <- made_up(real, bounds = bounds)
  expect_equal(lapply(made[names(real)], class), lapply(real, class))
  expect_equal(levels(made$grade), bounds$grade)
  expect_equal(units(made$wait), "mins")
  units(made$wait) <- "hours"
  for (name in c("age", "income", "children", "day", "wait")) {
    gap <- suppressWarnings(stats::ks.test(bare_numbers(made[[name]]), bare_numbers(real[[name]])))$statistic
    expect_lt(gap, 0.05)
  }
  expect_equal(made$children, round(made$children))
  expect_equal(mean(is.na(made$town)), 1 / 3, tolerance = 0.1)
  expect_gt(mean((made$town %in% "North") == (made$grade == "high")), 0.97)
  expect_gt(mean(made$worker == (made$age >= 23 & made$age < 68)), 0.9)
})

test_that("households keep their sizes, what they share, and what counts them", {
  sizes <- rep_len(c(1, 2, 2, 4), 6000)
  house <- rep(seq_along(sizes), sizes)
  real <- data.frame(
    house, members = sizes[house], town = c("North", "South", "West")[house %% 3 + 1],
    adult = sequence(sizes) <= 2 - house %% 2, day = as.Date("2020-01-01") + house %% 200 + sequence(sizes)
  )
  real$visit <- house %% 50 + 20 * sequence(sizes)
  bounds <- list(members = c(1, 10), visit = c(0, 150), day = as.Date(c("2020-01-01", "2020-12-31")))
  made <- made_up(real, person = "house", bounds = bounds)
  first <- !duplicated(made$owner)
  expect_equal(made$members, tabulate(made$owner)[made$owner])
  expect_equal(prop.table(tabulate(made$members[first]))[c(1, 2, 4)], c(0.25, 0.5, 0.25), tolerance = 0.1)
  expect_equal(made$town, made$town[first][made$owner])
  expect_true(all(diff(made$day)[!first[-1]] == 1))
  expect_true(all(diff(made$visit)[!first[-1]] >= 0))
  expect_gt(mean(made$adult[first]), 0.95)
})

test_that("weights shape the covariates", {
  real <- data.frame(heavy = rep(c(TRUE, FALSE), 3000))
  expect_equal(mean(made_up(real, weights = 1000 + 2000 * real$heavy)$heavy), 0.75, tolerance = 0.1)
})

test_that("a wrong declaration gets a warning, from counts with noise", {
  real <- data.frame(sex = rep(c("f", "m"), 2000), age = rep(c(30, 300), 2000), name = as.character(1:4000))
  expect_warning(made_up(real["sex"], bounds = list(sex = c("f", "M"))), "About 50% of sex")
  expect_warning(made_up(real["age"], bounds = list(age = c(0, 110))), "About 50% of age is beyond")
  expect_warning(made <- made_up(real["name"]), "No level of name")
  expect_true(all(is.na(made$name)))
})
