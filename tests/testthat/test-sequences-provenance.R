model <- paired_mc(travel_days[1:200], clusters = "day_type")

test_that("a set and its file record the engine, the seed, the dials and the rules", {
  limit <- 1200
  x <- simulate(
    model, 5, seed = 2^53 - 1, duration_scale = c(car = 2), rules = ~ time_car <= limit, cluster_weights = 1:2
  )
  expect_equal(x$provenance, data.frame(
    engine = "Paired Markov chain of order 1", seed = 2^53 - 1, scenario = "duration_scale = c(car = 2)",
    margins = "cluster: weekday = 0.3333333, weekend = 0.6666667", effective_size = NA_real_,
    rules = "time_car <= 1200"
  ))
  for (format in c("wide", "episodes", "long")) {
    file <- write_sequences(x, withr::local_tempfile(fileext = ".csv"), format)
    expect_identical(quiet(read_sequences(file))$provenance, x$provenance)
  }
  writeLines(sub("\"\"seed\"\"", "\"\"sead\"\"", readLines(file)), file)
  expect_fails(read_sequences(file), "how it was made", "damaged")
})

test_that("the seed that was drawn repeats the run", {
  x <- simulate(model, 5)
  expect_identical(simulate(model, 5, seed = x$provenance$seed), x)
})

test_that("joined sets have each run once, also in a file", {
  run <- function(seed, ...) simulate(model, 2, seed = seed, ...)
  x <- c(run(1), run(2, duration_scale = c(car = 2)), travel_days[1], run(3), run(1, first = 3))
  expect_equal(x$provenance$seed, c(1, 3, 2))
  expect_equal(is.na(x$provenance$scenario), c(TRUE, TRUE, FALSE))
  file <- write_sequences(x, withr::local_tempfile(fileext = ".csv"), "episodes")
  expect_identical(quiet(read_sequences(file))$provenance, x$provenance)
  expect_identical(combine_channels(a = run(1), b = run(3))$provenance, vctrs::vec_slice(x$provenance, 1:2))
  expect_fails(x$provenance <- "mine", "provenance")
  x$provenance <- NULL
  expect_identical(x$version, 1L)
})

test_that("a long record leaves room in a spreadsheet's cell", {
  rules <- new_provenance(rules = sprintf("time_state%d == 0", 1:5000))$rules
  expect_lt(nchar(rules), 8100)
  expect_match(rules, "== 0; and 4[0-9]{3} more$")
})
