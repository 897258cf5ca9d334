test_that("a synthetic set that has a state or a level of few people is flagged, with its rows", {
  real <- spell(rep(c("aab", "abb"), 20), "azb")
  real$covariates <- data.frame(town = c("Hamlet", rep("City", 40)))
  made <- change(real[c(2, 41, 3, 1)], "synthetic", "Some engine")
  check <- function(made, ...) disclosure_risk(made, real, ...)
  count <- function(risk) risk$table$synthetic[risk$table$measure == "rare_values"]
  expect_equal(count(check(made)), 2)
  expect_equal(with(check(made)$at_fault, real_row[grepl("rare_values", measures)]), c(41, 1))
  expect_equal(count(check(made[c(1, 3)])), 0)
  expect_equal(count(check(made, min_people = 1)), 0)
  expect_length(count(check(change(made, "synthetic", NULL))), 0)
})
