# Clustering from start to end. Run it with: tools/bench.sh clusters
source("tools/benchmarking.R")
describe_machine()

for (name in c("NHANES", "NHTS")) {
  real <- if (name == "NHANES") real_nhanes() else real_split(real_nhts(), "train")
  seconds <- race(function() cluster_sequences(real), times = 1)
  report(paste("Seconds for", length(real), "real", name, "days"), seconds)
  many <- synthesize(real, 1e5, "paired_mc", seed = 1)
  seconds <- system.time(peak <- peak_mb(function(x) pairedmc::cluster_sequences(x, seed = 1), many))
  report(paste("Seconds for 100,000 synthetic", name, "days"), seconds[["elapsed"]], "a minute or two")
  report("  peak MB of the whole process", peak, "under 2,000")
}
