# What the benchmarks share.
library(pairedmc)
source("tests/testthat/helper-real-data.R")
source("tests/testthat/helper-travel.R")
options(cli.progress_show_after = Inf, width = 120)

# The median seconds of each function, which take turns so that they meet the same machine.
race <- function(..., times = 7) {
  runners <- list(...)
  lap <- function(run) {
    gc()
    start <- Sys.time()
    run()
    as.numeric(Sys.time() - start, units = "secs")
  }
  laps <- vapply(seq_len(times), function(i) vapply(runners, lap, 0), numeric(length(runners)))
  stats::setNames(apply(matrix(laps, length(runners)), 1, stats::median), names(runners))
}

on_threads <- function(threads, code) withr::with_options(list(pairedmc.threads = threads), code)

# The most memory, in MB, that a fresh R process holds at any time while it calls `run`. Linux only.
peak_mb <- function(run, ...) {
  environment(run) <- globalenv()
  callr::r(function(run, arguments) {
    do.call(run, arguments)
    line <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
    as.numeric(gsub("\\D", "", line)) * 1024 / 1e6
  }, list(run, list(...)))
}

report <- function(what, value, target = "") {
  cat(sprintf("%-62s %10s  %s\n", what, format(signif(value, 3), big.mark = ","), target))
}

describe_machine <- function() {
  cpu <- if (file.exists("/proc/cpuinfo")) grep("^model name", readLines("/proc/cpuinfo"), value = TRUE)
  cat(sub(".*: ", "", cpu[1]), "with", parallel::detectCores(), "cores,", R.version.string, "\n\n")
}

# A matrix like that of `x`, with one stretch of one of the `sizes` TRUE in each of the `rows`.
random_gaps <- function(x, sizes, rows = seq_along(x)) {
  steps <- col(as.matrix(x))
  size <- replace(integer(length(x)), rows, sample(sizes, length(rows), TRUE))
  from <- 1 + ceiling(stats::runif(length(x)) * (ncol(steps) - size - 1))
  steps >= from & steps < from + size
}

with_hidden <- function(x, hidden) {
  steps <- replace(as.matrix(x), hidden, NA)
  as_sequences(steps, x$states, trailing = "missing", covariates = x$covariates, step = x$step)
}

impute_quietly <- function(...) suppressWarnings(suppressMessages(impute_sequences(...)))

write_table <- function(table) utils::write.csv(table, stdout(), row.names = FALSE)
