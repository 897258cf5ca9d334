people_like <- function(about, owners = seq_len(nrow(about)), n = 2000) {
  population <- fit_population(
    about, rep(1, nrow(about)), owners, 5, anyDuplicated(owners) > 0, related = TRUE
  )
  people <- draw_population(population, 1, seq_len(n))
  cbind(people$covariates, owner = people$owner)
}
years_between <- function(from, to) {
  (as.double(format(to, "%Y%m%d")) - as.double(format(from, "%Y%m%d"))) %/% 1e4
}

test_that("derived columns follow from the others, in whatever order they come", {
  withr::local_seed(1)
  n <- 500
  about <- data.frame(
    total = 0, band = "", bmi = 0, age = 0, weekday = "", region = "", adults = sample(3, n, TRUE),
    children = stats::rpois(n, 1), height = round(stats::rnorm(n, 170, 9)),
    weight = round(stats::rnorm(n, 75, 12), 1),
    born = .Date(sample(-9000:9000, n)), visit = as.Date("2020-01-01") + sample(900, n, TRUE),
    county = sample(letters[1:12], n, TRUE)
  )
  derive <- function(about) {
    replace(about, c("total", "band", "bmi", "age", "weekday", "region"), with(about, list(
      adults + children, cut(years_between(born, visit), c(0, 30, 50, 99)),
      round(weight / (height / 100)^2, 1),
      years_between(born, visit), format(visit, "%a"), ifelse(county < "e", "north", "south")
    )))
  }
  about <- derive(about)
  about$born[1:30] <- about$age[1:30] <- about$band[1:30] <- NA
  made <- people_like(about)
  known <- !is.na(made$born) & !is.na(made$age) & !is.na(made$band)
  # A value that lies just between two may be rounded either way.
  expect_lt(mean(abs(made$bmi - derive(made)$bmi) > 1e-9), 0.005)
  expect_equal(made[known, -3], derive(made)[known, -3])
  expect_equal(
    colMeans(made[c(1, 3, 4, 7:10)], na.rm = TRUE), colMeans(about[c(1, 3, 4, 7:10)], na.rm = TRUE),
    tolerance = 0.02
  )
})

test_that("unrelated columns have no relations", {
  withr::local_seed(1)
  about <- data.frame(
    a = stats::rnorm(60), b = sample(9, 60, TRUE), c = sample(c("x", "y"), 60, TRUE), d = 1:3
  )
  relations <- find_relations(as.list(about), 1:60, rep(NA_integer_, 60), 5)
  expect_equal(sum(lengths(relations)), 0)
})

test_that("ordered columns stay in order, with their margins", {
  withr::local_seed(1)
  n <- 500
  about <- data.frame(married = 0, age = sample(20:70, n, TRUE), born = .Date(sample(9000, n)))
  about$married <- ifelse(about$age > 24, 18 + floor(stats::runif(n) * (about$age - 17)), NA)
  about$discharged <- about$admitted <- as.POSIXct("2020-01-01", "UTC") + 3600 * sample(9000, n)
  about$discharged <- about$admitted + 3600 * ceiling(stats::rexp(n, 1 / 40))
  about$died <- replace(as.Date(about$discharged) + stats::rgeom(n, 0.005), 1:300, NA)
  about$year <- 2020 - about$age - sample(0:1, n, TRUE)
  made <- people_like(about[c(1:3, 5, 4, 6, 7)])
  expect_true(with(
    made, all(married <= age, admitted < discharged, as.Date(discharged) <= died, na.rm = TRUE)
  ))
  expect_setequal(made$age + made$year, 2019:2020)
  summary <- function(about) with(about, c(mean(age), mean(married, na.rm = TRUE), mean(is.na(died)) * 50))
  expect_equal(summary(made), summary(about), tolerance = 0.04)
})

test_that("a person's rows stay in order, and dates on their weekdays", {
  withr::local_seed(1)
  who <- rep(1:150, sample(4, 150, TRUE))
  weeks <- stats::ave(sample(2:30, length(who), TRUE), who, FUN = cumsum) + sample(200, 150, TRUE)[who]
  about <- data.frame(born = .Date(sample(9000, 150))[who], admitted = as.Date("2020-01-06") + 7 * weeks)
  about$admitted <- about$admitted + sample(0:4, length(who), TRUE)
  about$discharged <- about$admitted + sample(9, length(who), TRUE)
  about$age <- years_between(about$born, about$admitted)
  about$rough <- floor(as.double(about$discharged - about$born) / 365.25)
  made <- people_like(about, who, 500)
  expect_equal(made$rough, floor(as.double(made$discharged - made$born) / 365.25))
  later <- which(duplicated(made$owner))
  expect_gt(length(later), 500)
  expect_true(with(made, all(admitted[later] > discharged[later - 1], admitted < discharged)))
  expect_equal(made$age, years_between(made$born, made$admitted))
  expect_setequal(format(made$admitted, "%u"), as.character(1:5))
})

test_that("written dates are dates, and come back as they were written", {
  dates <- as.Date("2019-01-01") + withr::with_seed(1, sample(1500, 100))
  about <- data.frame(
    compact = as.integer(format(dates, "%Y%m%d")), text = format(dates + 1:5, "%d/%m/%Y"),
    month = as.double(format(rev(dates), "%Y%m"))
  )
  x <- spell(rep(c("ab", "ba"), 50))
  model <- paired_net(x, about, fidelity = 0.1)
  made <- simulate(model, 300, seed = 1)$covariates
  expect_equal(lapply(made, class), lapply(about, class))
  expect_true(all((as.Date(made$text, "%d/%m/%Y") - as.Date(as.character(made$compact), "%Y%m%d")) %in% 1:5))
  expect_setequal(made$month %% 100, 1:12)
  expect_equal(simulate(model, newdata = about)$covariates, about)
  expect_fails(simulate(model, newdata = transform(about, compact = 20200945)), "20200945", "data")
  expect_warning(date_formats(list(when = c(about$compact, 20200945))), "not all its values")
  coded <- list(when = c(about$compact, 99999999))
  expect_equal(is.na(read_dates(coded, date_formats(coded))$when), 1:101 == 101)
  expect_equal(write_dates(read_dates(coded, date_formats(coded)), date_formats(coded)), coded)
  expect_warning(
    date_formats(list(when = sprintf("%d/%d/2020", 1:12, rep(1:2, each = 12)))), "days cannot be told"
  )
  expect_message(paired_forest(x, about[1]), "as.Date")
})

test_that("a stored relation cannot run other code", {
  model <- paired_net(
    spell(rep(c("ab", "ba"), 30)), data.frame(a = 1:60 %% 30, b = -(1:60 %% 30)), fidelity = 0.1
  )
  model$population$relations$derived$b <- quote(stop("ran"))
  expect_fails(simulate(model), "malformed", "damaged")
})

test_that("keeping two dates in order does not make more of them missing", {
  withr::local_seed(1)
  entry <- as.Date("2020-01-01") + sample(1500, 150, TRUE)
  death <- entry + ifelse(stats::runif(150) < 0.5, sample(3000, 150, TRUE), NA)
  population <- fit_population(data.frame(entry, death), rep(1, 150), 1:150, 5, related = TRUE)
  missing <- function(population) mean(is.na(draw_population(population, 1, 1:5000)$covariates$death))
  free <- population
  free$relations$conditions <- list()
  people <- draw_population(free, 1, 1:5000)$covariates
  expect_gt(mean(people$death < people$entry, na.rm = TRUE), 0.03)
  expect_lt(abs(missing(population) - missing(free)), 0.005)
})

test_that("a covariate that is computed from the sequence gets a warning, unless it gives the length", {
  withr::local_seed(1)
  alive <- sample(2:40, 120, TRUE)
  entry <- as.Date("2020-01-01") + sample(700, 120, TRUE)
  about <- data.frame(entry, death = entry + ifelse(alive < 30, 30 * alive, NA))
  months <- outer(alive, 1:30, function(alive, month) ifelse(month <= alive, "alive", "dead"))
  expect_warning(
    caution_if_computed(as_sequences(months, covariates = about), NULL), "death.*follows exactly"
  )
  stays <- as_sequences(lapply(30 * pmin(alive, 30), rep, x = "alive"), covariates = about)
  expect_no_warning(caution_if_computed(stays, NULL))
})
