days <- set_fields(travel_days, covariates = NULL)
real <- days[1:200]
holdout <- days[201:400]
other <- days[401:600]

flags <- function(...) with(copy_risk(...)$table, measure[flagged %in% TRUE])
late <- function(x) disguised(x, seq_along(x), disguises[["30 min late"]])

test_that("copies of the holdout are flagged, and unseen days of an odd form are not", {
  expect_equal(flags(late(holdout), real, holdout), "holdout_copies")
  expect_true("holdout_copies" %in% flags(late(c(real, holdout)), real, holdout))
  noisy <- withr::with_seed(1, disguised(other, 1:200, disguises[["1% of steps changed"]]))
  expect_length(flags(noisy, real, holdout), 0)
})

test_that("a holdout that is part of the source is set aside", {
  made <- c(real[1:50], other)
  expect_warning(risk <- copy_risk(made, real, real[1:100]), "not unseen")
  expect_equal(risk$table, copy_risk(made, real)$table)
  expect_gt(sum(risk$at_fault$row <= 50), 45)
})

test_that("renamed states get a warning", {
  expect_warning(copy_risk(toupper(as.matrix(real[1:5])), real[1:50]), "HOME")
})

test_that("a set that copies has all its unique copies listed", {
  copies <- new_check("unique_copies", 1, 1, 5, data.frame(row = 2L, real_row = 7L))
  near <- function(limit) new_check("near_copies", 0.5, 0, limit, data.frame(row = 1L, real_row = 3L))
  expect_equal(rows_at_fault(list(copies, near(0.1)), list(synthetic = other))$real_row, c(3, 7))
  expect_equal(nrow(rows_at_fault(list(copies, near(0.9)), list(synthetic = other))), 0)
})

test_that("real ids are told from numbers that only count", {
  found <- function(ids, real, of_people) {
    sum(!is.na(real_id_rows(as.character(ids), as.character(real), of_people)))
  }
  evens <- seq(2, 2000, 2)
  for (of_people in c(TRUE, FALSE)) {
    expect_equal(found(c("Ana", "Bo", "1"), c("Ana", "Cy", "1"), of_people), 1)
    expect_equal(found(21001:21050, 21001:21100, of_people), 50)
    expect_equal(found(paste0("p", 701 * 1:50), paste0("p", 701 * 1:100), of_people), 50)
    expect_equal(found((1:300)[-(5:40)], evens, of_people), 0)
    expect_equal(found(paste0("p", 2:300), paste0("p", 1:300), of_people), 0)
  }
  expect_equal(found(1001:1100, evens, FALSE), 0)
  expect_equal(found(evens, evens, TRUE), 1000)
  expect_equal(found(c(1:50, 21001), 21001:21100, TRUE), 1)
  named <- function(x) set_fields(x[1:20], id = paste(LETTERS[1:20], "Smith"))
  expect_equal(flags(named(other), named(real)), "real_ids")
})

test_that("sets that seem to be swapped are pointed out", {
  expect_message(copy_risk(set_fields(other, synthetic = NULL), real), "swapped")
  expect_no_message(copy_risk(other, set_fields(real, synthetic = NULL)))
})
