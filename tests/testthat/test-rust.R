test_that("the threads follow the option, and R CMD check gets 2 at most", {
  expect_equal(with_threads(7, thread_count()), 7)
  expect_fails(with_threads(0, synthesize(spell("ab"), method = "tvmc")), "pairedmc.threads")
  withr::local_options(pairedmc.threads = NULL)
  withr::local_envvar("_R_CHECK_LIMIT_CORES_" = NA, "_R_CHECK_PACKAGE_NAME_" = NA)
  expect_equal(thread_count(cores = 16), 16)
  expect_equal(withr::with_envvar(c("_R_CHECK_LIMIT_CORES_" = "TRUE"), thread_count(16)), 2)
  expect_equal(withr::with_envvar(c("_R_CHECK_PACKAGE_NAME_" = "pairedmc"), thread_count(16)), 2)
})

test_that("a forked child works after a parallel call", {
  skip_on_os("windows")
  same <- in_fresh_r(function() {
    options(pairedmc.threads = 2)
    run <- function(...) simulate(paired_mc(pairedmc::travel_days), 5000, seed = 1)
    parent <- run()
    vapply(parallel::mclapply(1:2, run, mc.cores = 2), identical, NA, parent)
  })
  expect_equal(same, c(TRUE, TRUE))
})

# The tests below need long work with a small result. Nothing follows b but at its two real ends, so
# most sequences are extended step by step for ten million steps.
slow_model <- function() {
  spells <- data.frame(id = rep(1:2, each = 3), state = c("a", "b", "c"))
  spells$duration <- c(1, 100, 1e7 - 101, 1, 200, 1e7 - 201)
  pairedmc::paired_mc(pairedmc::sequences_from_episodes(spells), window = 0, durations = "kde")
}

test_that("Ctrl-C stops a long simulation", {
  expect_interruptible(slow_model, function(model) simulate(model, 1e5, seed = 1))
})

test_that("a time limit stops a long simulation with R's own error", {
  model <- slow_model()
  limited <- function() {
    setTimeLimit(elapsed = 0.3, transient = TRUE)
    on.exit(setTimeLimit())
    simulate(model, 1e5, seed = 1)
  }
  expect_error(limited(), "time limit")
})

test_that("long work shows progress, but not while knitting", {
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "logger")
  model <- slow_model()
  expect_output(simulate(model, 100, seed = 1), "updated")
  withr::local_options(knitr.in.progress = TRUE)
  expect_silent(simulate(model, 100, seed = 1))
})
