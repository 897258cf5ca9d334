# Synthesizes the bundled data sets from the real ones. With the package installed, run from its
# root: PAIREDMC_DATA=FOLDER Rscript tools/make-data.R
# The bundled sets are those that release 0.1.0 made, and users' seeded results rest on them. A later release
# draws other covariates, so use this to make further sets, not to replace those.
library(pairedmc)
source("tests/testthat/helper-real-data.R")

# Each day as one string of its episodes.
day_keys <- function(days) {
  episodes <- as_episodes(days)
  tapply(paste(episodes$state, episodes$duration), factor(episodes$id, days$id), toString)
}

# The covariates are common categories, and a day that happens to equal any real one is passed over.
make <- function(real, covariates, n) {
  known <- stats::complete.cases(real$covariates[covariates])
  days <- synthesize(real[known], 2 * n, seed = 1, covariates = covariates)
  days <- days[!day_keys(days) %in% day_keys(real)][seq_len(n)]
  as_sequences(days, id = seq_len(n), covariates = as.data.frame(lapply(days$covariates, factor)))
}

travel_days <- make(real_nhts(), c("day_type", "worker"), 1000)
accel_days <- make(real_nhanes(), "day_type", 500)
save(travel_days, file = "data/travel_days.rda", compress = "xz")
save(accel_days, file = "data/accel_days.rda", compress = "xz")
