# Stores nets with channels and with households, their seeded results, and a comparison and a verdict of
# channels. Run it once for a new format, from the package's root: Rscript tools/make-fixtures-together.R NAME
library(pairedmc)
source("tests/testthat/helper-together.R")

path <- file.path("tests", "testthat", "fixtures", paste0(commandArgs(trailingOnly = TRUE), ".rds"))
if (length(path) != 1 || file.exists(path)) stop("Give the name of a new format.")

# Few episodes keep the nets small.
days <- channel_days(60)
days <- combine_channels(place = channel(days, "place"), company = channel(days, "company"))

# Coarse weights take a sixth of the space, and the tarball must stay under CRAN's 5 MB.
coarsened <- function(model) {
  if (!is.null(model[["weights"]])) model$weights <- round(model$weights * 64) / 64
  for (name in intersect(c("nets", "reverse"), names(model))) {
    model[[name]] <- lapply(model[[name]], coarsened)
  }
  model
}
with_results <- function(model) {
  model <- coarsened(model)
  made <- simulate(model, 20, seed = 1)
  list(model = model, made = made, likelihood = logLik(model, made))
}
nets <- lapply(
  list(paired_net(days), paired_net(household_days(90), c("size", "age"), "house")), with_results
)
stored <- list(
  nets = nets, comparison = compare_sequences(days[1:20], nets[[1]]$made),
  verdict = synthesis_verdict(days, nets[[1]]$made, shareable = TRUE, classifier = FALSE, seed = 1)
)
saveRDS(stored, path, compress = "xz")
