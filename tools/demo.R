# What tools/demo.sh runs once the package is installed.
library(pairedmc)
options(rlang_backtrace_on_error = "none")

file <- commandArgs(trailingOnly = TRUE)
if (length(file) == 0) message("Using the bundled travel days, which are themselves synthetic.")
days <- if (length(file) > 0) read_sequences(file) else travel_days
print(days, n = 3)

cat("\n")
clusters <- cluster_sequences(days, seed = 1)
print(clusters)

without_guard <- function(error) {
  message("These are too few sequences for anything new, so the net's may be copies.")
  synthesize(days, method = "net", seed = 1, guard = FALSE)
}
synthetic <- list(
  Net = tryCatch(synthesize(days, method = "net", seed = 1), pairedmc_error_data = without_guard),
  "Paired-MC" = synthesize(days, method = "paired_mc", seed = 1, order = 2, clusters = clusters),
  TVMC = synthesize(days, method = "tvmc", seed = 1, clusters = clusters)
)
cat("\n")
print(compare_sequences(days, !!!synthetic))

report <- synthesis_report(days, synthetic, "synthesis-report.html", classifier = FALSE, seed = 1)
cat("\nThe report is in", normalizePath(report), "\n")

cat("\n")
release <- synthetic_release(days, seed = 1)
print(release)
folder <- write_release(release, "synthetic-release", insist = TRUE, overwrite = TRUE)
cat("\nThe release is in", normalizePath(folder), "\n")
