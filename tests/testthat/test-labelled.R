skip_if_not_installed("haven")

through <- function(table, ending = "dta", ...) {
  file <- withr::local_tempfile(fileext = paste0(".", ending))
  if (ending == "dta") haven::write_dta(table, file) else haven::write_sav(table, file)
  quiet(read_sequences(file, ...))
}
written <- function(x) quiet(read_sequences(write_sequences(x, withr::local_tempfile(fileext = ".csv"))))
coded <- function(...) haven::labelled(c(...), c(home = 10, work = 140, gym = 70))

test_that("labels on some of the steps hold for all, and not for a covariate", {
  table <- data.frame(t1 = coded(10, 140), t2 = c(70, 10), t3 = c(10, 10), t4 = c(140, 140), q1 = 10, q2 = 70)
  table$t3 <- haven::labelled(table$t3, c(home = 10))
  for (x in list(through(table), through(table, "sav"), as_sequences(table, steps = 1:4))) {
    expect_equal(x[[1]], c("home", "gym", "home", "work"))
    expect_equal(x$states, c("home", "gym", "work"))
    expect_equal(as.vector(x$covariates$q1), c(10, 10))
  }
})

test_that("codes and labels last through merging, synthesis and a written file", {
  days <- merge_states(coarsen_steps(travel_days[1:200], 120), home = "home", work = "work", .other = "gym")
  table <- as_episodes(days)
  table$state <- coded(unname(c(home = 10, work = 140, gym = 70)[as.character(table$state)]))
  table$age <- structure(20 + table$id %% 50, label = "Age in years")
  table$sex <- haven::labelled(table$id %% 2 + 1, c(M = 1, F = 2), label = "Sex")
  x <- through(table[c("id", "state", "duration", "age", "sex")])
  for (method in c("forest", "net")) {
    made <- written(unsaid(synthesize(x[-1], 30, method, covariates = c("age", "sex"), seed = 1)))
    expect_equal(made$state_codes[match(c("home", "gym", "work"), made$states)], c("10", "70", "140"))
    expect_equal(lapply(made$covariates, variable_label), list(age = "Age in years", sex = "Sex"))
    expect_equal(attr(made$covariates$sex, "labels"), c(M = 1, F = 2))
  }
  expect_equal(merge_states(x, work = c("gym", "work"))$state_codes, c("10", "140"))
  expect_equal(c(x[1], as_sequences(list("bus")))$state_codes, c("10", "70", "140", "141"))
  expect_equal(channel(written(combine_channels(a = x, b = x)), "b")$state_codes, x$state_codes)
})

test_that("user-missing codes are missing, and no states", {
  step <- function(...) haven::labelled_spss(c(...), c(home = 1, work = 2, No = 99), na_range = c(90, 99))
  age <- haven::labelled_spss(c(30, 998), c(Unknown = 998), na_values = 998)
  table <- data.frame(t1 = step(1, 1), t2 = step(99, 2), t3 = step(1, 1), age)
  for (x in list(through(table, "sav"), quiet(as_sequences(table)), written(quiet(as_sequences(table))))) {
    expect_equal(x[[1]], c("home", NA, "home"))
    expect_equal(x$states, c("home", "work"))
    expect_equal(bare_numbers(x$covariates$age), c(30, NA))
  }
  expect_equal(as_sequences(list(step(1, 99, 2)))[[1]], c("home", NA, "work"))
})

test_that("the label of a tagged missing value is written, and an older file with one opens", {
  refused <- haven::tagged_na("a")
  sex <- haven::labelled(c(1, refused), c(M = 1, Refused = refused))
  x <- through(data.frame(sex, t1 = "a", t2 = "b"))
  expect_equal(haven::na_tag(attr(written(x)$covariates$sex, "labels")), c(NA, "a"))
  lines <- readLines(write_sequences(x, withr::local_tempfile(fileext = ".csv")))
  older <- read_lines(sub("\"\".a\"\"", "null", lines, fixed = TRUE))
  expect_equal(attr(older$covariates$sex, "labels"), c(M = 1, Refused = NA))
})

test_that("labelled keys stay apart, and join to bare codes", {
  id <- haven::labelled(c(7, 8), c(Anna = 7, Anna = 8))
  expect_equal(through(data.frame(id, state = "a", duration = 2))$id, c(7, 8))
  expect_equal(through(data.frame(id, t1 = "a", t2 = "b"))$id, c(7, 8))
  id <- haven::labelled(c(7, 8), c(Anna = 7, Ben = 8))
  for (keys in list(list(id, c(8, 7)), list(c(7, 8), rev(id)))) {
    people <- data.frame(id = keys[[2]], age = c(80, 70))
    for (columns in list(list(state = "a", duration = 2), list(t1 = "a", t2 = "b"))) {
      x <- through(data.frame(id = keys[[1]], columns), covariates = people)
      expect_equal(x$covariates$age, c(70, 80))
    }
  }
})

test_that("an old Stata file takes an encoding, and asks for one", {
  home <- "\u0434\u043e\u043c\u0430"
  file <- withr::local_tempfile(fileext = ".dta")
  haven::write_dta(data.frame(t1 = "QQQQ", t2 = "job"), file, 13)
  bytes <- read_bytes(file)
  bytes[grepRaw("QQQQ", bytes) + 0:3] <- iconv(home, "UTF-8", "CP1251", toRaw = TRUE)[[1]]
  writeBin(bytes, file)
  expect_warning(quiet(read_sequences(file)), "another encoding")
  expect_no_warning(x <- quiet(read_sequences(file, encoding = "CP1251")))
  expect_equal(x[[1]], c(home, "job"))
})

test_that("files that label one code differently are not joined", {
  files <- withr::local_tempfile(fileext = c(".dta", ".dta", ".dta"))
  labels <- list(c(home = 1), c(home = 1, work = 2), c(work = 1))
  for (i in 1:3) {
    haven::write_dta(data.frame(id = i, state = haven::labelled(1, labels[[i]]), duration = 2), files[i])
  }
  expect_equal(quiet(read_sequences(files[1:2]))$states, c("home", "work"))
  expect_fails(read_sequences(files), "code 1 is \"home\"", "data")
})
