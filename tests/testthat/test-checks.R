# An argument does what it seems to, or the user is told that it does not.

expect_caution <- function(code, pattern) testthat::expect_warning(code, pattern, class = "pairedmc_warning")

test_that("a new clock for a set only relabels it, with a warning", {
  expect_silent(x <- as_sequences(spell("aabb"), step = "1 min", day_start = "04:00"))
  expect_silent(as_sequences(x, step = 60, day_start = "4:00"))
  expect_caution(slow <- as_sequences(x, step = "10 min"), "`step` only relabels")
  expect_identical(slow, set_fields(x, step = 600))
  expect_caution(as_sequences(x, day_start = "00:00"), "`day_start` only relabels")
  resampled <- sequences_from_episodes(as_episodes(x), unit = "1 min", step = "2 min", origin = 0)
  expect_equal(spelled(resampled), "ab")
})

test_that("rlang's checks raise the package's own errors, for the user's call", {
  error <- expect_fails(paired_mc(spell("ab"), durations = "logsplin"), "Did you mean \"logspline\"")
  expect_equal(error$call[[1]], quote(paired_mc))
  withr::local_options(rlang_interactive = FALSE)
  expect_fails(need_package("notapackage", "this test"), "notapackage.*for this test", "internal")
})

test_that("names in `states` get a warning wherever it is taken", {
  states <- c(home = "a", work = "b")
  rows <- data.frame(id = 1, state = c("a", "b"), time = 0:1, duration = 1)
  expect_caution(x <- as_sequences(list(c("a", "b")), states), "names in `states`")
  expect_identical(x$states, c("a", "b"))
  expect_caution(as_sequences(x, states), "names in `states`")
  expect_caution(as_sequences(as_stslist(x), states), "names in `states`")
  expect_caution(sequences_from_episodes(rows, states = states), "names in `states`")
  expect_caution(sequences_from_long(rows, states = states), "names in `states`")
  expect_caution(autoplot(x, "durations", states = states), "names in `states`")
  expect_caution(discretize_counts(0:1, 1, 1, labels = states), "names in `labels`")
  expect_silent(as_sequences(x, c(a = "a", b = "b")))
})

test_that("a column that is named must exist, even where there are none", {
  x <- spell("ab", "ba")
  expect_fails(as_sequences(x, weights = "w"), "\"w\"")
  expect_fails(as_sequences(as.matrix(x), covariates = "age"), "\"age\"")
  expect_fails(paired_forest(x, "age"), "\"age\"")
})

test_that("columns that give way to a table of covariates are not said to be kept", {
  table <- data.frame(age = 30, t1 = "a", t2 = "b")
  expect_message(as_sequences(table, covariates = data.frame(sex = "f")), "Left out: \"age\"")
})

test_that("rules for another kind of time get a warning", {
  read <- function(start, end, ...) {
    quiet(sequences_from_episodes(data.frame(id = 1, state = "a", start, end), ...))
  }
  expect_caution(read(0, 5, tz = "UTC", date_order = "dmy"), "`tz` and `date_order` are ignored")
  expect_caution(read("8:00", "9:00", origin = 1), "`origin` is ignored")
  expect_caution(read("8:00", "9:00", unit = "min"), "`unit` is ignored")
  expect_caution(read("2024-01-01", "2024-01-05", day_start = "04:00"), "`day_start` is ignored")
  expect_silent(read(800, 900, unit = "hhmm"))
  expect_silent(read("2024-01-01 08:00", "2024-01-01 09:00", tz = "UTC", day_start = "04:00"))
  rows <- data.frame(id = 1, state = "a", from = "8:00", to = "9:00", minutes = 5)
  from_rows <- function(...) sequences_from_episodes(rows, ..., duration = "minutes")
  expect_caution(from_rows(start = "from", end = "to"), "`duration` is ignored")
  expect_caution(from_rows(inclusive = TRUE), "`inclusive` is ignored")
  expect_silent(from_rows(start = "from", unit = "min"))
  expect_caution(sequences_from_long(rows, time = "from", tz = "UTC"), "`tz` is ignored")
})

test_that("options for another kind of file get a warning", {
  read <- function(...) quiet(read_sequences(...))
  text <- withr::local_tempfile(fileext = ".csv")
  writeLines(c("t1,t2", "a,b"), text)
  expect_caution(read(text, sheet = 2), "`sheet` is ignored")
  expect_silent(read(text, sep = ",", na = "-"))
  write_sequences(travel_days[1:2], text, format = "wide")
  expect_caution(read(text, format = "long"), "`format` is ignored")
  expect_silent(read(text, format = "wide"))
  skip_if_not_installed("haven")
  stata <- withr::local_tempfile(fileext = ".dta")
  haven::write_dta(data.frame(t1 = "a", t2 = "b"), stata)
  expect_caution(read(stata, na = "b"), "`na` is ignored")
  expect_silent(read(stata))
  skip_if_not_installed("openxlsx")
  skip_if_not_installed("readxl")
  excel <- withr::local_tempfile(fileext = ".xlsx")
  openxlsx::write.xlsx(data.frame(t1 = "a", t2 = "b"), excel)
  expect_caution(read(excel, sep = ";"), "`sep` is ignored")
})
