# The CPU time and the peak memory of the slow jobs, beside an earlier release in the library that
# PAIREDMC_RELEASE names. Run it with: tools/bench.sh speed
source("tools/benchmarking.R")
describe_machine()
release <- Sys.getenv("PAIREDMC_RELEASE")
stopifnot(dir.exists(file.path(release, "pairedmc")))

# The value of `job(input, ...)` in a new process on one thread, its CPU seconds, and the process's peak MB.
in_library <- function(folder, job, input, ...) {
  environment(job) <- globalenv()
  callr::r(function(job, input, ...) {
    library(pairedmc)
    options(pairedmc.threads = 1)
    times <- system.time(value <- suppressWarnings(suppressMessages(job(input, ...))))
    peak <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
    list(
      value = if (inherits(value, "pairedmc_model")) value, seconds = sum(times[-3]),
      mb = as.numeric(gsub("\\D", "", peak)) * 1024 / 1e6
    )
  }, list(job, input, ...), c(folder[nzchar(folder)], .libPaths()))
}

# Only fields that the earlier release has.
plain <- function(x, columns) {
  as_sequences(as.matrix(x), x$states, covariates = x$covariates[columns], step = x$step)
}
nhts <- plain(real_nhts(), c("age", "sex", "worker", "day_type"))
atus <- plain(real_atus(), c("age", "sex"))
chain <- paired_mc(nhts, order = 2)
drawn <- function(n, seed) plain(simulate(chain, n, seed = seed), NULL)
three_sets <- function(n) list(real = nhts[1:n], holdout = nhts[n + 1:n], made = drawn(n, 1))
three_drawn <- function(n) Map(drawn, c(real = n, holdout = n, made = n), 1:3)
weeks <- as_sequences(matrix(t(as.matrix(nhts[1:5000])), 500, byrow = TRUE), nhts$states, step = "1 min")
many_states <- withr::with_seed(1, lapply(c(real = 1, made = 2), function(i) {
  as_sequences(matrix(rep(sample(600, 3000, TRUE), each = 2), 300, byrow = TRUE), states = 1:600)
}))

fit <- function(x) paired_net(x)
draw <- function(net) simulate(net, 30000, seed = 1)
unguarded <- function(net) simulate(net, 30000, seed = 1, guard = FALSE)
repeatedly <- function(net) lapply(1:300, function(seed) simulate(net, 100, seed = seed))
risk <- function(sets, ...) disclosure_risk(sets$made, sets$real, sets$holdout, ...)
verdict <- function(sets, ...) synthesis_verdict(sets$real, sets$made, holdout = sets$holdout, seed = 1, ...)
page <- function(sets, ...) {
  synthesis_report(sets$real, sets$made, tempfile(fileext = ".html"), holdout = sets$holdout, seed = 1, ...)
}

# The quickest of a few runs, unless one is long enough to go by.
quickest <- function(...) {
  runs <- list(in_library(...))
  if (runs[[1]]$seconds < 10) runs <- c(runs, list(in_library(...), in_library(...)))
  runs[[which.min(vapply(runs, `[[`, 0, "seconds"))]]
}

# A job with the test of `membership` also runs without it, as the earlier release has none.
compare <- function(name, job, input, earlier = input, membership = FALSE) {
  before <- quickest(release, job, earlier)
  row <- function(name, ...) {
    now <- quickest("", job, input, ...)
    data.frame(
      Job = name, "Before, s" = before$seconds, "Now, s" = now$seconds,
      "Times as fast" = before$seconds / now$seconds, "Before, MB" = before$mb, "Now, MB" = now$mb,
      check.names = FALSE
    )
  }
  if (!membership) return(row(name))
  rbind(row(name, membership = FALSE), row("The same, with the test of membership"))
}

nets <- lapply(list(stored = release, new = ""), function(folder) in_library(folder, fit, atus)$value)
version <- utils::packageVersion("pairedmc", release)
show_table(paste0("CPU seconds on one thread and peak memory, beside version ", version, "."), rbind(
  compare("Draw 30,000 ATUS days from a stored net", draw, nets$stored),
  compare("The same, with `guard = FALSE`", unguarded, nets$stored),
  compare("The same, from each version's own net", draw, nets$new, nets$stored),
  compare("Draw 100 days from the stored net, 300 times", repeatedly, nets$stored),
  compare("Fit a net to 5,000 NHTS days", fit, nhts[1:5000]),
  compare("Fit a net to 500 sequences of 10 NHTS days", fit, weeks),
  compare("`disclosure_risk()` on three sets of 3,500 days", risk, three_sets(3500), membership = TRUE),
  compare("The same on 20,000 days", risk, three_drawn(20000), membership = TRUE),
  compare("The verdict on 300 sequences in 600 states", verdict, many_states),
  compare("The report on three sets of 1,000 days", page, three_sets(1000), membership = TRUE)
), c(NA, 2, 2, 2, 0, 0))

grown <- function(n, ...) in_library("", verdict, three_drawn(n), ...)$seconds
seconds <- c(grown(2000), grown(20000), grown(20000, max_pairs = 4e7))
show_table("CPU seconds of the verdict on three sets of synthetic travel days.", data.frame(
  Days = c("2,000", "20,000", "20,000, with `max_pairs = 4e7`"), Seconds = seconds,
  "Times as long" = seconds / seconds[1], check.names = FALSE
), 1)
