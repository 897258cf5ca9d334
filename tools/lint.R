# Runs lintr and the checks of structure on all R code, and fails on any finding.
# tools/lint.sh calls this.

# The tests' own functions see testthat and the helpers, so the linter must too.
library(testthat)
invisible(source_test_helpers("tests/testthat", env = globalenv()))
source("tools/benchmarking.R")
source("tools/structure.R")

folders <- c("R", "tests", "tools", "vignettes", "inst")
files <- list.files(folders, "[.](R|Rmd|Rmd[.]orig)$", recursive = TRUE, full.names = TRUE)
lints <- unlist(lapply(files, lintr::lint), recursive = FALSE)
for (lint in lints) print(lint)
cat(length(lints), "lints in", length(files), "files\n")

faults <- structure_faults(".")
writeLines(faults)
quit(status = as.integer(length(lints) + length(faults) > 0))
