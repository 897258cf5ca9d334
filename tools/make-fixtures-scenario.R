# Stores a scenario, and its seeded results with margins and with a partial table. Run it once for a new
# format, from the package's root: Rscript tools/make-fixtures-scenario.R NAME
library(pairedmc)
source("tests/testthat/helper-together.R")

name <- commandArgs(trailingOnly = TRUE)
path <- file.path("tests", "testthat", "fixtures", paste0(name, ".rds"))
if (length(path) != 1 || file.exists(path)) stop("Give the name of a new format.")

model <- paired_forest(household_days(60), c("size", "age"), trees = 2)
model <- scenario(model, time_shift = c(out = 4), where = ~ age > 40, nsim = 2000)
model <- scenario(model, duration_scale = c(car = 0.8), nsim = 2000)
stored <- list(
  model = model, effects = tidy(model), margins = list(size = c("1" = 0.5), age = 45),
  newdata = data.frame(size = rep(1:3, 5), steps = 46:60)
)
stored$made <- simulate(model, 30, seed = 1, margins = stored$margins)
stored$completed <- simulate(model, newdata = stored$newdata, seed = 1, lengths = "steps")
saveRDS(stored, path, compress = "xz")
file <- file.path("tests", "testthat", "fixtures-files", paste0(name, ".csv"))
write_sequences(stored$made, file, "episodes")
