# The CPU time of read_sequences() on files of each form. PAIREDMC_RELEASE may name a library that has an
# earlier release, which then reads the same files in turn.
source("tools/benchmarking.R")
describe_machine()

days <- simulate(paired_mc(travel_days), 60000, seed = 1)
# An earlier release cannot read a file that has this.
days$provenance <- NULL
plain <- function(table, ...) {
  file <- tempfile(fileext = ".csv")
  data.table::fwrite(table, file, ...)
  file
}
minutes <- t(as.matrix(days[1:500]))
long <- data.frame(id = c(col(minutes)), time = c(row(minutes)), state = c(minutes))
stamp <- function(minutes) format(as.POSIXct("2024-01-01", "UTC") + 60 * minutes, "%F %T")
spells <- as_episodes(days)
dated <- with(spells, data.frame(
  id, state, start = stamp(start + id %% 100 * 1440), end = stamp(start + duration + id %% 100 * 1440)
))
files <- c(
  "wide, 3,000 days" = plain(as.data.frame(days[1:3000])),
  "wide, written by the package" = write_sequences(days[1:3000], tempfile(fileext = ".csv")),
  "long, 500 days" = plain(long),
  "long with date-times" = plain(transform(long, time = stamp(time - 1 + id %% 100 * 1440))),
  "episodes, 60,000 days" = plain(spells),
  "episodes, with quotes" = plain(spells, quote = TRUE),
  "episodes with date-times" = plain(dated),
  "episodes, written by the package" = write_sequences(days, tempfile(fileext = ".csv"), "episodes"),
  "episodes, 30 rows" = plain(utils::head(spells, 30)),
  "episodes, 30 rows, read 20 times" = plain(utils::head(spells, 30))
)

# Each read has a process of its own, so it also pays for loading the packages that it needs.
cpu_seconds <- function(name, library) {
  times <- if (endsWith(name, "20 times")) 20 else 1
  callr::r(function(file, times) {
    loadNamespace("pairedmc")
    read <- function(i) suppressMessages(pairedmc::read_sequences(file))
    sum(system.time(lapply(seq_len(times), read))[c("user.self", "sys.self")])
  }, list(files[[name]], times), libpath = c(library[nzchar(library)], .libPaths()))
}

release <- Sys.getenv("PAIREDMC_RELEASE")
cat("Seconds of CPU time, the least of 5 runs.\n")
cat(sprintf("%-36s %6s %8s %8s %6s\n", "", "MB", "Now", "Release", "Ratio"))
for (name in names(files)) {
  lap <- function(i) {
    c(cpu_seconds(name, ""), if (nzchar(release)) cpu_seconds(name, release) else NA)
  }
  best <- apply(vapply(1:5, lap, c(0, 0)), 1, min)
  cat(sprintf(
    "%-36s %6.0f %8.2f %8.2f %6.2f\n", name, file.size(files[[name]]) / 1e6, best[1], best[2],
    best[1] / best[2]
  ))
}
