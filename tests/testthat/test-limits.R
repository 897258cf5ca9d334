test_that("each limit is allowed, and refused once passed", {
  expect_length(as_sequences(list(1:1000))$states, 1000)
  expect_fails(as_sequences(list(1:1001)), "limit is 1,000", "limit")
  one <- function(steps) sequences_from_episodes(data.frame(id = 1, state = "a", duration = steps))
  expect_equal(told(synthesize(one(1e7), guard = FALSE)), "a 10000000")
  expect_fails(one(1e7 + 1), "limit is 10,000,000", "limit")
  expect_fails(paired_mc(spell("ab"), order = 11), "limit is 10", "limit")
})

test_that("a result that would not fit is refused", {
  model <- paired_mc(travel_days)
  expect_fails(simulate(model, 1e12), "episodes", "limit")
  long <- sequences_from_episodes(data.frame(id = 1:1e5, state = "a", duration = 1e7))
  expect_fails(as.matrix(long), "as_episodes", "limit")
  withr::local_options(pairedmc.memory = 1e7)
  expect_fails(simulate(model, 1e6), "10 MB is free", "limit")
  expect_length(simulate(model, 1000), 1000)
})

test_that("memory follows the episodes, not the states to the power of the order", {
  days <- withr::with_seed(1, replicate(20, sample(1000), simplify = FALSE))
  withr::local_options(pairedmc.memory = 5e7)
  made <- simulate(paired_mc(days, order = 10), 20, seed = 1)
  expect_equal(sequence_steps(made), rep(1000, 20))
})

test_that("each limit holds under a cap on memory and time", {
  skip_on_cran()
  skip_unless_installed()
  skip_if_not(Sys.info()[["sysname"]] == "Linux")
  script <- withr::local_tempfile(fileext = ".R")
  writeLines(deparse(quote({
    library(pairedmc)
    options(pairedmc.threads = 2)
    outcome <- function(code) tryCatch(length(code), pairedmc_error_limit = function(error) "refused")
    many <- as_sequences(lapply(1:30, function(i) (1:1000 * c(1, 3, 7)[i %% 3 + 1] + i) %% 1000))
    long <- sequences_from_episodes(data.frame(id = rep(1:3, 2), state = 1:6, duration = c(1:3, 1e7 - 1:3)))
    for (x in list(many, long)) {
      cat(outcome(simulate(paired_mc(x, 10), 5)), outcome(simulate(tvmc(x), 5)), "")
      cat(outcome(simulate(paired_forest(x), 5, guard = FALSE)), outcome(sequence_dist(x[1:3])), "")
    }
    cat(outcome(simulate(tvmc(travel_days), 1e8)), outcome(as.matrix(long[rep(1:3, 10)])), "")
    cat(outcome(sequence_dist(simulate(tvmc(travel_days), 40000))))
  })), script)
  command <- paste("ulimit -v 3000000;", shQuote(file.path(R.home("bin"), "Rscript")), shQuote(script))
  output <- system(command, intern = TRUE, timeout = 120)
  expect_equal(output, "5 5 5 3 5 5 5 3 refused refused refused")
})
