# Stores an ordinary and a private release in the current format. Never run it again for a released format.
library(pairedmc)
days <- coarsen_steps(travel_days[1:100], 240)
releases <- list(
  checked = synthetic_release(days, covariates = "worker", max_auc = 0.9, seed = 1),
  private = synthetic_release(days, covariates = "worker", epsilon = 50, n = 20, seed = 1)
)
# Nets have fixtures of their own, and a release needs only what its net says of the source.
releases$private$model <- releases$private$model["heading"]
file <- sprintf("tests/testthat/fixtures/releases-%d.rds", releases$checked$version)
saveRDS(releases, file, compress = "xz")
