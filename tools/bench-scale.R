# Large inputs and outputs. Run it with: tools/bench.sh scale
source("tools/benchmarking.R")
describe_machine()

nhanes <- real_nhanes()
made <- synthesize(nhanes, 1e5, "paired_mc", seed = 1)
report("Seconds to compare 100,000 NHANES days", race(function() compare_sequences(nhanes, made), times = 1))

model <- paired_mc(real_nhts(), order = 2)
rows <- function(n) {
  episodes <- as_episodes(simulate(model, round(n / 6.7), seed = 1))
  episodes[sample(nrow(episodes)), ]
}
few <- rows(1e6)
many <- rows(1e7)
seconds <- race(function() sequences_from_episodes(few), function() sequences_from_episodes(many), times = 1)
report("Seconds to convert a million shuffled episode rows", seconds[1])
report("  ten times as many, against that", seconds[2] / seconds[1])

# The workers report their own peak once the run is over.
into_files <- function(model, dir) {
  workers <- parallel::makePSOCKcluster(2)
  future::plan(future::cluster, workers = workers)
  pairedmc::simulate_to_files(model, 1e7, dir, seed = 1)
  status <- unlist(parallel::clusterEvalQ(workers, readLines("/proc/self/status")))
  writeLines(gsub("\\D", "", grep("^VmHWM", status, value = TRUE)), file.path(dir, "peaks"))
  parallel::stopCluster(workers)
}
dir <- tempfile()
seconds <- system.time(peak <- peak_mb(into_files, model, dir))[["elapsed"]]
report("Seconds for 10 million NHTS days into files, 2 workers", seconds)
report(
  "  peak MB of any process", max(peak, as.numeric(readLines(file.path(dir, "peaks"))) * 1024 / 1e6),
  "under 1,000"
)
