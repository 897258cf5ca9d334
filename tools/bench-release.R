# The time of a release, and whether its rehearsal foretells what an intruder finds. Run it with:
# tools/bench.sh release. PAIREDMC_DATA must have the folder `prototype`, for its scores.
source("tools/benchmarking.R")
scores <- new.env()
source(real_path("prototype", "scores.R"), scores)
describe_machine()
options(pairedmc.threads = 2)

days <- scores$nhts_days()
# The survey has too few days for the largest source.
many <- synthesize(days, 20000, "net", covariates = names(days$covariates), seed = 1)
sources <- list(days[1:500], days[1:2000], many)
names(sources) <- c("500 NHTS days", "2,000 NHTS days", "20,000 synthetic days")

measure <- function(source) {
  seconds <- system.time(release <- suppressWarnings(synthetic_release(source, seed = 1)))[["elapsed"]]
  intruder <- function() {
    # The intruder's model needs the states that were withheld, too.
    made <- as_sequences(as.matrix(release$data), source$states, covariates = release$data$covariates)
    scores$membership_auc(made, source, days[2001:4000], days[4001:6000])
  }
  c(
    Seconds = seconds, Fidelity = release$fidelity, "Checks that fail" = sum(tidy(release)$flagged),
    "Distance of coefficients, SEs" = scores$agreement(source, release$data)[["distance"]],
    "AUC in the rehearsal" = utils::tail(release$trials$auc, 1),
    "AUC of the set" = if (is.null(source$synthetic)) intruder() else NA
  )
}
show_table(
  "Releases with the defaults and 4 covariates, on 2 threads, one run each.",
  t(vapply(sources, measure, numeric(6))), c(0, 2, 0, 2, 2, 2), rows = "Source"
)
