# Stores results of disclosure_risk(), which every later release must open. Run it once for a new format, from
# the package's root: Rscript tools/make-fixtures-risks.R NAME
library(pairedmc)

file <- file.path("tests", "testthat", "fixtures", sprintf("risks-%s.rds", commandArgs(TRUE)))
if (length(file) != 1 || file.exists(file)) stop("Give a new name for the fixtures.")

real <- travel_days[1:100]
results <- list(
  leaky = disclosure_risk(travel_days[51:150], real, travel_days[201:300]),
  alone = disclosure_risk(travel_days[101:200], real)
)
saveRDS(results, file, compress = "xz")
