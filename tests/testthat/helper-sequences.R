# Sequences from strings with a letter for each step, and "." for a missing one.
spell <- function(..., weights = NULL, states = NULL) {
  days <- lapply(strsplit(c(...), ""), function(day) replace(day, day == ".", NA))
  pairedmc::as_sequences(days, weights = weights, states = states)
}

# The reverse of spell().
spelled <- function(x) {
  unname(vapply(as.list(x), function(day) paste(replace(day, is.na(day), "."), collapse = ""), ""))
}

# Each sequence's episodes, as in "home 600, car 30".
told <- function(x) {
  episodes <- pairedmc::as_episodes(x)
  text <- paste(episodes$state, episodes$duration)
  as.vector(tapply(text, factor(episodes$id, x$id), toString))
}

# Expects that `values` are those named in `law`, each within 4.5 standard errors of its chance.
expect_frequencies <- function(values, law) {
  testthat::expect_equal(sum(law), 1)
  testthat::expect_setequal(unique(values), names(law))
  seen <- as.vector(table(factor(values, names(law)))) / length(values)
  testthat::expect_lte(max(abs(seen - law) - 4.5 * sqrt(law * (1 - law) / length(values))), 1e-9)
}

expect_law <- function(model, law, ...) {
  expect_frequencies(spelled(stats::simulate(model, 20000, seed = 1, ...)), law)
}

expect_fails <- function(code, pattern, kind = "argument") {
  testthat::expect_error(code, pattern, class = paste0("pairedmc_error_", kind))
}

with_threads <- function(threads, code) withr::with_options(list(pairedmc.threads = threads), code)

# Calls `run` in a fresh R process that has the package attached, and stops it if it hangs.
in_fresh_r <- function(run, ..., env = character(), timeout = 120) {
  skip_unless_installed()
  environment(run) <- globalenv()
  attach_and_run <- function(run, arguments) {
    library(pairedmc)
    do.call(run, arguments)
  }
  callr::r(attach_and_run, list(run, list(...)), env = c(callr::rcmd_safe_env(), env), timeout = timeout)
}

skip_unless_installed <- function() {
  testthat::skip_if_not_installed("callr")
  path <- getNamespaceInfo("pairedmc", "path")
  testthat::skip_if_not(dir.exists(file.path(path, "Meta")), "the package is loaded from source")
}

# Sends Ctrl-C to a fresh process while it is in `long(prepare())`, and expects an interrupt, after
# which the package still works. `long` must take minutes, so that only an interrupt ends it in time.
expect_interruptible <- function(prepare, long) {
  testthat::skip_on_cran()
  skip_unless_installed()
  environment(prepare) <- environment(long) <- globalenv()
  session <- callr::r_session$new()
  withr::defer(session$kill())
  session$run(function(prepare) {
    library(pairedmc)
    assign("prepared", prepare(), globalenv())
    NULL
  }, list(prepare))
  session$call(function(long) {
    tryCatch(class(long(get("prepared"))), interrupt = function(condition) "interrupted")
  }, list(long))
  testthat::expect_equal(session$poll_process(1500), "timeout")
  session$interrupt()
  testthat::expect_equal(session$poll_process(20000), "ready")
  testthat::expect_equal(session$read()$result, "interrupted")
  after <- session$run(function() length(simulate(pairedmc::tvmc(list(1:3)), 2)))
  testthat::expect_equal(after, 2)
}
