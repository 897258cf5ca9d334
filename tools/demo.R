# What tools/demo.sh runs once the package is installed.
library(pairedmc)

file <- commandArgs(trailingOnly = TRUE)
days <- travel_days
if (length(file) > 0) {
  table <- utils::read.csv(file, check.names = FALSE)
  days <- if ("state" %in% names(table)) sequences_from_episodes(table) else as_sequences(table)
}
summary(days)
cat("\n")
summary(synthesize(days, seed = 1, order = 2))
