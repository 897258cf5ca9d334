# The forest's speed. Run it with: tools/bench.sh forest
source("tools/benchmarking.R")
describe_machine()
options(pairedmc.threads = 2)

sets <- list(NHANES = real_nhanes(), NHTS = real_nhts())
for (name in names(sets)) {
  days <- sets[[name]]
  model <- paired_forest(days)
  n <- round(2e6 / mean(sequence_stats(days)$episodes))
  larger <- simulate(model, 10 * length(days), seed = 1)
  seconds <- race(
    fit = function() paired_forest(days), larger = function() paired_forest(larger),
    draw = function() simulate(model, n, seed = 1), times = 3
  )
  report(paste("Seconds to fit all", name, "days"), seconds[["fit"]], "under 3")
  report("  ten times as many, against that", seconds[["larger"]] / seconds[["fit"]], "at most 15")
  report(
    "  million episodes a second", length(simulate(model, n, 1)$state) / 1e6 / seconds[["draw"]],
    "1 or more"
  )
}
