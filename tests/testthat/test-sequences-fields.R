test_that("a field is converted to its type, and cleared by NULL", {
  x <- bare <- spell("ab", "b")
  x$weights <- 1:2
  x$id <- factor(c("p", "q"))
  x$covariates$age <- c(20, 30)
  x$step <- "10 min"
  x[["day_start"]] <- 14400
  expect_identical(x, as_sequences(
    bare, NULL, c(1, 2), data.frame(age = c(20, 30)), id = c("p", "q"), step = 600, day_start = "04:00"
  ))
  expect_identical(x[["weights"]], c(1, 2))
  for (name in c("weights", "id", "covariates", "step", "day_start")) x[[name]] <- NULL
  expect_identical(x, bare)
})

test_that("fields can be changed in stages", {
  x <- spell("ab", "b", weights = 1:2)
  x$weights[] <- 0
  x$weights[2] <- 5
  x$states <- c("p", "q")
  x$duration <- x$duration * 2
  x$cluster <- c("u", "v")
  expect_equal(spelled(x), c("ppqq", "qq"))
  expect_identical(x[2:1]$weights, c(5, 0))
  expect_identical(x[2]$cluster, factor("v", c("u", "v")))
})

test_that("a value that does not fit its field is refused", {
  x <- spell("ab", "b")
  expect_fails(x$weights <- c(1, -1), "Row 2 is -1")
  expect_fails(x$id <- c(1, 1), "same id", "data")
  expect_fails(x$covariates$age <- 1:3, "one row for each")
  expect_fails(x$states <- "a", "label for each")
  expect_fails(x$cluster <- 1:3, "one value for each")
  expect_fails(x$duration <- c(1, 1.5, 1), "number 2 is 1.5")
  expect_warning(x$weight <- 1:2, "not a field", class = "pairedmc_warning")
  expect_identical(x[["weight"]], 1:2)
  expect_null(x$weights)
})

test_that("names are the ids that are text, and no id is lost with them", {
  x <- spell("a", "b", "c")
  expect_null(names(x))
  names(x)[2] <- "q"
  expect_identical(names(x), c("1", "q", "3"))
  expect_identical(x[["q"]], "b")
  expect_identical(unname(x), x)
  expect_fails(names(x) <- letters, "one value for each")
  expect_identical(utils::.DollarNames(x, "^we"), "weights")
})

test_that("covariates whose columns do not fit their rows are damage", {
  model <- paired_forest(travel_days[1:50], "worker", trees = 2)
  short <- structure(list(worker = 1:3), class = "data.frame", row.names = c(NA, -50L))
  nested <- vctrs::new_data_frame(list(worker = short), n = 50L)
  for (covariates in list(short, nested, unname(model$source$covariates))) {
    model$source <- set_fields(model$source, covariates = covariates)
    expect_fails(simulate(model, 5), "covariates field is malformed", "damaged")
    expect_fails(model$source[1], "covariates field is malformed", "damaged")
  }
})
