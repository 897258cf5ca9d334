# Disclosure risk on real days. Run it with: tools/bench.sh risk
source("tools/benchmarking.R")
describe_machine()
options(pairedmc.threads = 2, width = 90)

sets <- list(NHANES = real_nhanes(), NHTS = real_nhts())
for (name in names(sets)) {
  train <- real_split(sets[[name]], "train")
  holdout <- real_split(sets[[name]], "holdout")
  cat(name, "\n")
  print(disclosure_risk(synthesize(train, seed = 1), train, holdout, person = if (name == "NHANES") "seqn"))
  many <- lapply(1:3, function(seed) synthesize(sets[[name]], 10000, "paired_mc", seed))
  seconds <- race(function() disclosure_risk(many[[1]], many[[2]], many[[3]]), times = 1)
  report("Seconds for 10,000 days in each of the three sets", seconds, "under 10")
  cat("\n")
}
