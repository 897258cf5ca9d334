drawn <- function(covariates, n = 5000, weights = rep(1, nrow(covariates)), least = 5) {
  population <- fit_population(covariates, weights, seq_len(nrow(covariates)), least)
  draw_population(population, 1, seq_len(n))$covariates
}

test_that("each type comes back as it went in", {
  skip_if_not_installed("haven")
  withr::local_seed(1)
  pick <- function(values) sample(values, 400, TRUE)
  people <- vctrs::data_frame(
    factor = factor(pick(c("b", "a", NA)), c("b", "a", "unused")), ordered = ordered(pick(1:3), 3:1),
    logical = pick(c(TRUE, FALSE, NA)), text = pick(c("x", "y")), whole = pick(c(18:90, NA)),
    real = rnorm(400), cents = round(rexp(400), 2), date = as.Date("2024-01-01") + pick(0:300),
    time = as.POSIXct("2024-01-01", "Asia/Tokyo") + 60 * pick(0:9999), none = NA_real_,
    span = as.difftime(pick(1:9), units = "hours"), sex = haven::labelled(pick(1:2), c(m = 1L, f = 2L)),
    age = haven::labelled(pick(c(20:60, rep(-7, 5))), c(refused = -7))
  )
  made <- drawn(people)
  expect_identical(vctrs::vec_ptype(made), vctrs::vec_ptype(people))
  expect_equal(colMeans(is.na(made)), colMeans(is.na(people)), tolerance = 0.05)
  expect_equal(made$cents, round(made$cents, 2))
  expect_true(all(as.numeric(made$time) %% 10 == 0))
  expect_true(all(unclass(made$age) %in% c(-7, 20:60)))
  expect_equal(mean(unclass(made$age) == -7), mean(unclass(people$age) == -7), tolerance = 0.1)
  expect_false(any(made$real %in% people$real[abs(people$real) > 1]))
})

test_that("rules, associations and weights hold", {
  withr::local_seed(1)
  people <- data.frame(age = sample(5:80, 1000, TRUE), region = rep(c("n", "s"), 500))
  people$job <- ifelse(people$age < 16, NA, runif(1000) < 0.6)
  people$income <- ifelse(people$job %in% TRUE, 20 * people$age + rnorm(1000, 500, 200), 0)
  made <- drawn(people, weights = rep(c(1, 3), 500))
  expect_equal(is.na(made$job), made$age < 16)
  expect_equal(made$income > 0, made$job %in% TRUE)
  correlation <- function(x) with(x[x$income > 0, ], cor(age, income))
  expect_equal(correlation(made), correlation(people), tolerance = 0.05)
  expect_equal(mean(made$region == "s"), 0.75, tolerance = 0.03)
})

test_that("extremes and rare levels are not given out unless the user asks", {
  people <- data.frame(
    wealth = c(1:195 / 2, 500, 1e3, 1e4, 1e5, 1e9),
    job = factor(rep(c("clerk", "judge", "king"), c(194, 5, 1)))
  )
  made <- drawn(people)
  expect_equal(range(made$wealth)[1], 2.5)
  expect_lte(max(made$wealth), 500)
  expect_equal(levels(made$job), c("clerk", "judge"))
  expect_setequal(made$job, c("clerk", "judge"))
  expect_true("king" %in% drawn(people, least = 1)$job)
})

test_that("synthetic rows match a real person no more often than other real rows do", {
  withr::local_seed(1)
  people <- function() as.data.frame(replicate(6, sample(letters[1:5], 1000, TRUE)))
  source <- people()
  expect_lt(mean(vctrs::vec_in(drawn(source), source)), mean(vctrs::vec_in(people(), source)) + 0.03)
})

test_that("ids and free text give an error", {
  x <- travel_days[1:100]
  for (fit in list(paired_forest, function(...) paired_net(..., fidelity = 0.1))) {
    expect_fails(simulate(fit(x, data.frame(name = paste("Person", 1:100)))), "id or free text", "data")
    expect_fails(simulate(fit(x, data.frame(person_id = rep(1:50 * 7, 2)))), "looks like an id", "data")
    counting <- fit(x, data.frame(row = 100:1))
    expect_fails(simulate(counting), "looks like an id", "data")
    expect_length(simulate(counting, newdata = data.frame(row = 3)), 1)
  }
})

test_that("a forest's people are new, and their sequences do not follow a real person's", {
  withr::local_seed(1)
  people <- as.data.frame(replicate(6, sample(letters[1:5], 300, TRUE)))
  secrets <- sample(c("aab", "aac", "aad", "aae"), 300, TRUE)
  made <- simulate(paired_forest(spell(secrets), people), 5000, seed = 1)
  expect_lt(mean(vctrs::vec_in(made$covariates, people)), 0.05)
})

test_that("a forest's people keep the seed rule, and their clusters", {
  model <- paired_forest(travel_days[1:300], c("worker", "day_type"), clusters = "day_type", trees = 3)
  run <- function(...) simulate(model, seed = 1, cluster_weights = c(weekday = 1, weekend = 4), ...)
  whole <- run(2000)
  expect_identical(c(run(700), run(1300, first = 701)), whole)
  expect_equal(mean(whole$cluster == "weekend"), 0.8, tolerance = 0.04)
  expect_equal(as.character(whole$covariates$day_type), as.character(whole$cluster))
})

test_that("a forest counts people, not rows, for a rare level", {
  about <- data.frame(who = rep(1:20, each = 6), job = rep(c("king", "clerk"), c(6, 114)))
  x <- as_sequences(travel_days[1:120], covariates = about)
  jobs <- function(...) unique(synthesize(x, 500, seed = 1, covariates = "job", ...)$covariates$job)
  expect_setequal(jobs(), c("king", "clerk"))
  expect_equal(jobs(person = "who"), "clerk")
  expect_setequal(jobs(person = "who", min_people = 1), c("king", "clerk"))
})

test_that("many covariates and many levels fit", {
  withr::local_seed(1)
  people <- data.frame(town = factor(rep(1:500, 6)), replicate(49, rnorm(3000)))
  people$region <- factor(as.integer(people$town) %% 7)
  made <- drawn(people)
  expect_equal(made$region, factor(as.integer(made$town) %% 7))
  expect_gt(length(unique(made$town)), 490)
})

test_that("numbers stay on their grid, and nobody's own value marks the end of a range", {
  withr::local_seed(1)
  people <- data.frame(
    amount_paid = 500 * sample(400, 300, TRUE), income = round(rlnorm(300, 10), 2),
    hour = as.POSIXct("2024-01-01 00:30", "UTC") + 3600 * sample(5000, 300, TRUE),
    wins = c(rep(0, 295), 51234, 61234, 71234, 81234, 991234)
  )
  made <- drawn(people)
  expect_true(all(made$amount_paid %% 500 == 0, format(made$hour, "%M") == "30"))
  expect_lt(mean(made$income %in% people$income), 0.002)
  expect_setequal(made$wins, c(0, 51200))
})

test_that("dates that go together stay together", {
  withr::local_seed(1)
  people <- data.frame(end = 0, start = as.Date("2024-01-01") + sample(300, 400, TRUE))
  people$end <- as.POSIXct(format(people$start), "UTC") + 3600 * sample(30:40, 400, TRUE)
  people$weekday <- format(people$start, "%u")
  made <- drawn(people)
  expect_true(all(as.Date(made$end) == made$start + 1))
  expect_equal(made$weekday, format(made$start, "%u"))
})

test_that("a number that seldom changes within a person seldom does in synthetic ones", {
  who <- rep(1:200, each = 3)
  income <- replace(withr::with_seed(1, round(rlnorm(200, 10)))[who], c(2, 50, 80, 200, 300, 401), NA)
  population <- fit_population(data.frame(income), rep(1, 600), who, 5, linked = TRUE)
  made <- draw_population(population, 1, 1:1000)
  expect_lt(mean(tapply(made$covariates$income, made$owner, vctrs::vec_unique_count) > 1), 0.08)
})

test_that("a net holds no number that is one person's extreme", {
  who <- c(rep(1, 7), rep(2:60, 2))
  about <- data.frame(who, income = c(9876543, 1000 + 17 * 2:60)[who], prize = c(55555, rep(NA, 124)))
  x <- as_sequences(travel_days[1:125], covariates = about)
  model <- paired_net(x, c("income", "prize"), "who", fidelity = 0.1)
  stored <- rapply(unclass(model)[c("coding", "population")], identity, "numeric", how = "unlist")
  expect_lt(max(stored, na.rm = TRUE), 2100)
})

test_that("a cluster of too few people gets a warning", {
  about <- data.frame(town = c("isle", rep(c("a", "b"), 30)))
  model <- paired_forest(as_sequences(travel_days[1:61], covariates = about), "town", clusters = "town")
  expect_warning(simulate(model, 5, guard = FALSE), "isle", class = "pairedmc_warning")
})

test_that("row numbers are an id in a part of a set too, and distinct incomes are not", {
  withr::local_seed(1)
  for (rows in list(1:2000, sample(2000, 1000), sample(2000, 300), seq(1, 2000, 2))) {
    expect_true(looks_like_id(rows, "row", seq_along(rows)))
  }
  expect_false(looks_like_id(sample(1e5, 300), "income", 1:300))
})

test_that("the levels that are left do not show which rare ones somebody has", {
  scheme <- function(values) category_scheme(factor(values, c("a", "b", "c")), seq_along(values), 5)
  expect_equal(levels(scheme(c(rep("a", 9), "b"))$values), "a")
  expect_equal(levels(scheme(c(rep("a", 9), NA))$values), c("a", "b", "c"))
})
