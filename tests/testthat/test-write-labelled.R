skip_if_not_installed("haven")

stata_file <- function(x, ..., ending = ".dta") quiet(write_sequences(x, tempfile(fileext = ending), ...))

test_that("a Stata or SPSS file of any form is read back as the same set", {
  x <- synthesize(travel_days[1:60], 8, seed = 1, covariates = c("worker", "day_type"))
  x <- as_sequences(coarsen_steps(x, 30), weights = 1:8 / 3)
  for (ending in c(".dta", ".sav")) for (format in c("wide", "episodes", "long")) {
    back <- quiet(read_sequences(stata_file(x, format, ending = ending)))
    expect_identical(unname(as.matrix(back)), unname(as.matrix(x)))
    fields <- c("states", "step", "day_start", "weights", "synthetic")
    expect_equal(unclass(back)[fields], unclass(x)[fields])
    expect_identical(lapply(back$covariates, as_labels), lapply(x$covariates, as_labels))
  }
})

test_that("states keep their codes, and columns their labels", {
  x <- set_fields(spell("ab.a", "bb"), state_codes = c("10", "140"))
  x$covariates <- data.frame(age = structure(c(30, 41), label = "Age in years"), sex = factor(c("m", "f")))
  table <- haven::read_dta(stata_file(x, "episodes"))
  expect_equal(as.vector(table$state), c(10, 140, NA, 10, 140))
  expect_equal(attr(table$state, "labels"), c(a = 10, b = 140))
  expect_identical(attr(table$age, "label"), "Age in years")
  expect_identical(as_labels(table$sex), rep(c("m", "f"), c(4, 1)))
  expect_null(attr(table, "label"))
  expect_identical(attr(haven::read_dta(stata_file(travel_days[1])), "label"), "Synthetic data")
})

test_that("each channel has a column of its own", {
  x <- combine_channels(doing = spell("aab", "bba"), where = spell("xyy", "xxx"))
  back <- quiet(read_sequences(stata_file(x, "episodes", ending = ".sav")))
  expect_identical(lapply(channel_sets(back), spelled), lapply(channel_sets(x), spelled))
})

test_that("names that the programs refuse are changed, and stay as labels", {
  x <- spell("ab", "ba")
  names <- c("my age", "in", "2nd", "Sex", "sex", strrep("\u00e9", 40), "start", "_")
  x$covariates <- stats::setNames(as.data.frame(matrix(1:16, 2)), names)
  for (ending in c(".dta", ".sav")) {
    expect_message(file <- write_sequences(x, tempfile(fileext = ending), "episodes"), "take the names")
    table <- (if (ending == ".dta") haven::read_dta else haven::read_sav)(file)
    expect_identical(names(table)[5:9], c("my_age", "v_in", "v_2nd", "Sex", "sex_2"))
    expect_identical(attr(table$my_age, "label"), "my age")
    expect_equal(unname(unlist(table[1, -(1:4)])), seq(1, 15, 2))
  }
})

test_that("every type of covariate keeps its values", {
  x <- spell("ab", "ba")
  x$covariates <- data.frame(
    text = c("=1+1", "\u00e9"), yes = c(TRUE, NA), day = as.Date("2024-02-28") + 0:1,
    stay = as.difftime(c(1.5, 2), units = "hours"), code = haven::labelled(c("u", "r"), c(Urban = "u"))
  )
  table <- haven::read_dta(stata_file(x))
  expected <- list(c("=1+1", "\u00e9"), c("TRUE", NA), c("2024-02-28", "2024-02-29"), c("1.5", "2"))
  expect_identical(unname(lapply(table[2:6], as_labels)), c(expected, list(c("Urban", "r"))))
  expect_identical(attr(table$stay, "label"), "stay (hours)")
  x$covariates <- data.frame(long = factor(strrep(c("a", "b"), 121)))
  expect_fails(stata_file(x, ending = ".sav"), "too long for SPSS", "data")
})
