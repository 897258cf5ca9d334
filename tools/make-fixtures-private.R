# Stores a private net and its seeded results. Run it once for a new format, from the package's root:
# Rscript tools/make-fixtures-private.R NAME
library(pairedmc)
source("tests/testthat/helper-together.R")

path <- file.path("tests", "testthat", "fixtures", paste0(commandArgs(trailingOnly = TRUE), ".rds"))
if (length(path) != 1 || file.exists(path)) stop("Give the name of a new format.")

model <- private_net(channel(channel_days(1500), "company"), 10, 1e-5, "partner")
# Coarse weights keep the tarball under CRAN's 5 MB.
model$weights <- round(model$weights * 16) / 16
made <- simulate(model, 20, seed = 1)
saveRDS(list(model = model, made = made, likelihood = logLik(model, made)), path, compress = "xz")
