# Stores a comparison with subgroups, a comparison of fits and two verdicts, which every later release must
# open. Run it once for a new format, from the package's root: Rscript tools/make-fixtures-verdicts.R NAME
library(pairedmc)

file <- file.path("tests", "testthat", "fixtures", sprintf("verdicts-%s.rds", commandArgs(TRUE)))
if (length(file) != 1 || file.exists(file)) stop("Give a new name for the fixtures.")

steps <- as.matrix(travel_days[1:180])[, seq(1, 1440, 60)]
days <- as_sequences(steps, covariates = travel_days$covariates[1:180, ], step = "1 h", day_start = "04:00")
judge <- function(shareable) {
  synthesis_verdict(
    days[1:60], days[31:90],
    holdout = days[121:180], shareable = shareable, classifier = FALSE, seed = 1
  )
}
results <- list(
  subgroups = compare_sequences(days[1:60], other = days[61:120], by = "worker"),
  fits = compare_fits(time_work ~ worker, days[1:60], days[61:120]),
  verdict = judge(FALSE), shareable = judge(TRUE)
)
saveRDS(list(results = results, tables = lapply(results, tidy)), file, compress = "xz")
