# The speed and memory of the two chains. Run it with: tools/bench.sh simulate
source("tools/benchmarking.R")
describe_machine()

nhanes <- real_nhanes()
paired <- paired_mc(nhanes, order = 1, window = 60)
second <- paired_mc(nhanes, order = 2, window = 60, clusters = "day_type")
chain <- tvmc(nhanes)
episodes <- length(simulate(paired, 1e5, seed = 1)$state)
days <- function(model, threads) function() on_threads(threads, simulate(model, 1e5, seed = 1))

seconds <- race(
  random = function() sample.int(1000, episodes, TRUE),
  paired = days(paired, 2), paired_1 = days(paired, 1),
  second = days(second, 2), second_1 = days(second, 1),
  tvmc = days(chain, 2), tvmc_1 = days(chain, 1),
  # A model's index is built when it is used, so a fit is timed with its first sequence.
  fit = function() simulate(paired_mc(nhanes, 2, 60, "day_type"), 1, seed = 1),
  fit_tvmc = function() simulate(tvmc(nhanes), 1, seed = 1),
  times = 15
)

cat("100,000 NHANES days,", format(episodes, big.mark = ","), "episodes\n")
report("sample.int(1000, episodes, TRUE), ms", 1000 * seconds[["random"]])
labels <- c(paired = "Paired-MC", second = "Paired-MC, order 2, 2 clusters", tvmc = "TVMC")
for (name in names(labels)) {
  label <- function(what) paste0(labels[[name]], ": ", what)
  limit <- if (name == "tvmc") "at most 10" else "at most 2"
  report(label("ms on 2 threads"), 1000 * seconds[[name]])
  report(label("against sample.int()"), seconds[[name]] / seconds[["random"]], limit)
  report(label("2 threads against 1"), seconds[[paste0(name, "_1")]] / seconds[[name]], "1.6 or more")
}
report("Fitting paired-MC of order 2, ms", 1000 * seconds[["fit"]], "under 50")
report("Fitting TVMC, ms", 1000 * seconds[["fit_tvmc"]], "under 50")

million <- function(model) {
  library(pairedmc)
  simulate(model, 1e6, seed = 1)
}
peak <- peak_mb(million, paired_mc(real_nhts(), order = 2))
report("A million NHTS days: peak MB of the whole process", peak, "under 300")
