# Made-up people, of whom the old work less, and the rich are more often women.
town <- remembered(function() {
  people <- withr::with_seed(1, {
    age <- sample(5:85, 1000, TRUE)
    sex <- sample(c("f", "m"), 1000, TRUE)
    data.frame(
      age, sex, worker = ifelse(age >= 18 & runif(1000) < ifelse(age < 65, 0.8, 0.15), "yes", "no"),
      rich = runif(1000) < ifelse(sex == "f", 0.6, 0.2)
    )
  })
  quiet(paired_forest(travel_days, people, trees = 2))
})
homes <- remembered(function() quiet(paired_net(household_days(), c("size", "age"), "house", fidelity = 0.1)))

people_of <- function(margins, model = town(), n = 20000, ...) {
  quiet(simulate(model, n, seed = 1, margins = margins, guard = FALSE, ...))$covariates
}

expect_share <- function(inside, share) {
  testthat::expect_lt(abs(mean(inside) - share), 4 * sqrt(share * (1 - share) / length(inside)))
}

test_that("shares, bands, means and tables are met together", {
  two <- matrix(c(0.1, 0.2, 0.3, 0.4), 2, dimnames = list(sex = c("f", "m"), rich = c(TRUE, FALSE)))
  bands <- c("<18" = 10, "18-64" = 55, "65+" = 35)
  people <- people_of(list(age = bands, age = 54, worker = c(yes = 0.4), two))
  expect_share(people$age < 18, 0.1)
  expect_share(people$age >= 65, 0.35)
  expect_lt(abs(mean(people$age) - 54), 4 * sd(people$age) / sqrt(20000))
  expect_share(people$worker == "yes", 0.4)
  expect_share(people$sex == "m" & people$rich, 0.2)
  expect_share(people$sex == "f" & !people$rich, 0.3)
  expect_false(any(people$worker == "yes" & people$age < 15))
})

test_that("the weights are those of raking, which keeps odds ratios", {
  pool <- expand.grid(a = c("x", "y"), b = c("u", "v", "w"))[rep(1:6, c(50, 10, 20, 20, 5, 45)), ]
  margins <- list(a = c(x = 0.3, y = 0.7), b = c(u = 0.2, v = 0.5, w = 0.3))
  fit <- fit_margins(check_margins(margins, pool), pool, 1:150)
  raked <- loglin(outer(margins$a, margins$b), list(1, 2), table(pool), TRUE, 1e-9, 999, print = FALSE)$fit
  expect_equal(c(tapply(fit$weights, pool, sum)), c(raked), tolerance = 1e-4)
  expect_equal(fit$share, 1 / sum(raked^2 / table(pool)) / 150, tolerance = 1e-4)
})

test_that("every way of writing one margin gives the same people", {
  same <- function(margin) people_of(margin, n = 200)
  expected <- same(list(sex = c(f = 0.75, m = 0.25)))
  sexes <- c("m", "f", "f", "f")
  for (margins in list(
    list(sex = c(m = 25, f = 75)), list(sex = c(f = 0.75)), list(sex = table(sexes)), table(sex = sexes),
    data.frame(n = c(300, 100), sex = c("f", "m")), as.data.frame(prop.table(table(sex = sexes)))
  )) {
    expect_equal(same(margins), expected)
  }
  expect_equal(nrow(people_of(list(sex = c(m = 25, f = 75)), n = NULL)), 1000)
})

test_that("bands are read as they are usually written", {
  band_of <- function(...) label_places(c(0, 17, 17.5, 18, 64, 64.5, 65, 90, NA), c(...), "age")
  expected <- c(1, 1, 1, 2, 2, 2, 3, 3, NA)
  expect_equal(band_of("<18", "18-64", "65+"), expected)
  expect_equal(band_of("0-18", "18-65", ">=65"), expected)
  expect_equal(band_of("Under 18", "18 to 64", "65 and over"), expected)
  expect_equal(band_of("Under 18 years", "18 to 64 years", "65 years and over"), expected)
  expect_equal(label_places(c(1, 3, 5), c("1 person", "2-3 people", "4 or more persons"), "size"), 1:3)
  expect_equal(band_of(levels(cut(1, c(-Inf, 18, 65, Inf), right = FALSE))), expected)
  expect_equal(band_of(levels(cut(1, c(0, 18, 65, Inf)))), c(NA, 1, 1, 1, 2, 2, 2, 3, NA))
  expect_equal(band_of("18", "NA"), c(NA, NA, NA, 1, NA, NA, NA, NA, 2))
  expect_fails(band_of("0-30", "18+"), "overlap", "data")
  expect_fails(band_of("young"), "bands such as", "data")
})

test_that("counts give the number of people, and the set says how far they are from the source", {
  expect_message(
    made <- simulate(town(), seed = 1, margins = list(sex = c(f = 270, m = 30))), "effective sample size"
  )
  expect_length(made, 300)
  expect_equal(made$provenance$margins, "sex: f = 270, m = 30")
  women <- mean(town()$source$covariates$sex == "f")
  expect_equal(made$provenance$effective_size, 1000 / (0.81 / women + 0.01 / (1 - women)), tolerance = 0.02)
  expect_warning(people_of(list(age = c("84+" = 1)), n = 1), "far from the", class = "pairedmc_warning")
})

test_that("households are drawn whole, and what they share counts them once", {
  people <- people_of(list(house = c("1" = 0.5, "2" = 0.2, "3+" = 0.3), age = c("65+" = 0.2)), homes(), 3000)
  sizes <- table(people$house)
  expect_length(sizes, 3000)
  expect_equal(as.vector(sizes[as.character(people$house)]), people$size)
  expect_share(sizes == 1, 0.5)
  expect_lt(abs(mean(people$age >= 65) - 0.2), 0.025)
  by_size <- people_of(list(size = c("1" = 0.5, "2" = 0.2, "3" = 0.3), age = c("65+" = 0.2)), homes(), 3000)
  expect_equal(by_size, people)
  counts <- list(size = c("1" = 500, "2+" = 500), age = c("<18" = 400, "18+" = 1500))
  counted <- people_of(counts, homes(), NULL)
  expect_length(unique(counted$house), 1000)
  expect_equal(nrow(counted), 1900, tolerance = 0.06)
})

test_that("person i depends only on the seed and i, also in files and in a new process", {
  margins <- list(size = c("3" = 0.6))
  draw <- function(...) quiet(simulate(homes(), ..., seed = 3, margins = margins))
  whole <- draw(60)
  rm(list = ls(recent_results), envir = recent_results)
  expect_equal(told(c(draw(25), with_threads(2, draw(35, first = 26)))), told(whole))
  dir <- withr::local_tempdir()
  paths <- quiet(simulate_to_files(homes(), 60, dir, 3, margins = margins, shard_size = 25))
  read <- do.call(c, lapply(paths, function(path) quiet(read_sequences(path))))
  expect_equal(told(read), told(whole))
  expect_equal(read$covariates$age, whole$covariates$age)
  expect_equal(read$provenance, whole$provenance)
  other <- list(size = c("3" = 0.5))
  expect_error(quiet(simulate_to_files(homes(), 60, dir, 3, margins = other, shard_size = 25)), "another run")
})

test_that("margins hold among the people that rules allow", {
  people <- unsaid(people_of(list(worker = c(yes = 0.3)), rules = ~ age >= 30 | worker == "no"))
  expect_share(people$worker == "yes", 0.3)
  expect_gte(min(people$age[people$worker == "yes"]), 30)
})

test_that("margins that cannot be met are refused by name", {
  refused <- function(margins, pattern, kind = "data") expect_fails(people_of(margins, n = 1), pattern, kind)
  refused(list(sex = c(f = 0.5), age = c("<15" = 0.6), worker = c(yes = 0.6)), "of age and worker contradict")
  refused(list(sex = c(f = 0.5), sex = c(m = 0.6)), "contradict")
  refused(list(sex = c(f = 500, m = 500), worker = c(yes = 300, no = 300)), "Another margin counts 1,000")
  refused(list(sex = c(female = 0.5)), "\"female\", which the model does not know")
  refused(list(sex = c(f = 0.7, m = 0.5)), "over 1")
  refused(list(sex = c(f = 0.4, m = 0.4)), "add up to 1")
  refused(list(worker = c(yes = 45)), "out of how many")
  refused(list(sex = c(f = 40, m = 60, Total = 100)), "Leave out the totals")
  refused(list(age = 120), "within its range")
  refused(list(age = c("100+" = 0.1)), "nobody")
  refused(list(income = 5), "income", "argument")
  refused(list(sex = c(0.5, 0.5)), "named by level", "argument")
  refused(list(sex = c(f = NA)), "none missing", "argument")
  refused(c(f = 0.5), "a list", "argument")
  margins <- list(sex = c(f = 0.5))
  expect_fails(simulate(paired_mc(travel_days), margins = margins), "no covariates")
  expect_fails(simulate(town(), margins = margins, newdata = town()$source$covariates), "leave out")
  expect_fails(simulate_balanced(town(), town()$source, margins = margins), "undo")
})
