# 150 people with 3 to 5 days of 24 hours. Each has a usual time of rest, and goes on as the day before ended.
cohort <- remembered(function() {
  person <- function(who) {
    n <- sample(3:5, 1)
    rests <- pmin(pmax(round(stats::rnorm(1, 10, 2) + stats::rnorm(n, 0, 2)), 2), 20)
    ends <- sample(c("in", "out"), n + 1, TRUE)
    days <- lapply(1:n, function(i) rep(c(ends[i], "rest", ends[i + 1]), c(2, rests[i], 22 - rests[i])))
    date <- as.Date("2024-01-01") + sample(200, 1) + 1:n
    about <- data.frame(who, weekday = format(date, "%u"), date, age = sample(20:70, 1))
    as_sequences(days, c("in", "out", "rest"), covariates = about)
  }
  withr::with_seed(1, do.call(c, lapply(1:150, person)))
})
linked <- remembered(function() paired_net(cohort(), c("weekday", "date", "age"), "who", guard = FALSE))
made <- remembered(function() simulate(linked(), 1500, seed = 1))

likeness <- function(x, measure, state = NA) {
  table <- compare_sequences(cohort(), x, person = "who")$people
  unname(unlist(table[table$measure == measure & table$state %in% state, c("real_value", "value")]))
}

test_that("people get new ids, and as many days as real ones", {
  who <- made()$covariates$who
  expect_equal(unique(who), 1000 + 1:1500)
  expect_equal(made()$id[1:2], c("1001_1", "1001_2"))
  sizes <- function(who) c(prop.table(table(table(who))))
  expect_equal(sizes(who), sizes(cohort()$covariates$who), tolerance = 0.08)
  expect_length(unique(simulate(linked(), seed = 1)$covariates$who), 150)
  expect_length(simulate(linked(), 0), 0)
})

test_that("constant covariates stay, and varying ones follow on", {
  about <- made()$covariates
  same <- diff(about$who) == 0
  expect_true(all(diff(about$age)[same] == 0, diff(about$date)[same] == 1))
  expect_equal(about$weekday, format(about$date, "%u"))
})

test_that("a person's days are as alike as real ones, and run on from each other", {
  icc <- likeness(made(), "icc", "rest")
  expect_gt(icc[1], 0.4)
  expect_lt(abs(diff(icc)), 0.08)
  expect_equal(likeness(made(), "continuing"), c(1, 1))
})

test_that("person i depends on the model, the seed and i alone, and a shard has whole people", {
  pieces <- c(simulate(linked(), 600, 1), with_threads(1, simulate(linked(), 900, 1, first = 601)))
  expect_identical(pieces, made())
  paths <- simulate_to_files(linked(), 1500, withr::local_tempdir(), seed = 1, shard_size = 1000)
  shard <- quiet(read_sequences(paths[2]))
  expect_equal(told(shard), told(made()[made()$covariates$who > 2000]))
})

test_that("the rows of one person in newdata are linked, wherever they stand", {
  people <- cohort()$covariates
  mixed <- people[order(stats::ave(people$who, people$who, FUN = seq_along)), ]
  days <- simulate(linked(), newdata = mixed, seed = 1)
  expect_equal(days$covariates, mixed, ignore_attr = TRUE)
  expect_equal(told(days[order(mixed$who)]), told(simulate(linked(), newdata = people, seed = 1)))
  expect_equal(likeness(days, "continuing"), c(1, 1))
  dir <- withr::local_tempdir()
  paths <- simulate_to_files(linked(), dir = dir, seed = 1, newdata = mixed, shard_size = 100)
  expect_equal(told(quiet(read_sequences(paths[2]))), told(days[mixed$who > 100]))
  expect_message(simulate(linked(), newdata = people[-1]), "each row is a person")
  expect_fails(simulate(linked(), newdata = transform(people, who = NA)), "missing in row 1", "data")
})

test_that("the likelihood of a day goes by the person's earlier ones", {
  days <- cohort()[1:40]
  apart <- as_sequences(days, covariates = days$covariates[-1])
  expect_gt(as.numeric(logLik(linked(), days)), as.numeric(quiet(logLik(linked(), apart))) + 15)
})

test_that("people with one sequence each get ids, and no links", {
  x <- as_sequences(travel_days[1:60], covariates = data.frame(who = paste0("p", 1:60)))
  days <- synthesize(x, 2, "net", seed = 1, person = "who", fidelity = 0.1)
  expect_equal(days$covariates, data.frame(who = c("synthetic1", "synthetic2")))
})

test_that("damaged people give an error", {
  damage <- list(
    list("population", NULL), list(c("links", "gain"), 1), list(c("links", "states"), 9:11),
    list("links", NULL),
    list(c("population", "first", "age", "child"), 0L), list(c("population", "schemes", "age", "from"), 1)
  )
  for (case in damage) {
    expect_fails(simulate(change(linked(), case[[1]], case[[2]]), 50), "damaged", "damaged")
  }
})

test_that("real people keep their intraclass correlations", {
  days <- real_split(real_nhanes(), "train")
  table <- compare_sequences(days, synthesize(days, 700, "net", 1, person = "seqn"), person = "seqn")$people
  expect_lt(max(abs(table$value - table$real_value)[table$measure == "icc"]), 0.08)
})

test_that("a damaged net is refused, or else draws, whichever part is damaged", {
  skip_on_cran()
  x <- coarsen_steps(travel_days[1:90], 60)
  x$covariates <- data.frame(who = rep(1:30, each = 3), worker = x$covariates$worker, age = 1:90 %% 17)
  model <- paired_net(x, c("worker", "age"), person = "who", fidelity = 0.1)
  values <- list(gone = NULL, missing = NA_real_, text = "a", huge = 2e9)
  copies <- damaged_copies(model, values, skipped = c("course", "successors", "classes", "shares"))
  expect_gt(length(copies), 300)
  expect_equal(raw_failures(copies, function(copy) simulate(copy, 2, seed = 1)), character())
  endless <- copies[["population schemes .sequences to huge"]]
  expect_error(simulate(endless, 2), class = "pairedmc_error_damaged")
})
