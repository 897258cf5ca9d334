# Stores rules of the installed package, which every later release must open and apply alike.
# Run it once for a new format, from the package's root: Rscript tools/make-fixtures-rules.R
library(pairedmc)

set <- coarsen_steps(travel_days[1:400], 10)
set$covariates <- data.frame(age = 1:400 %% 60, born = 2020 - 1:400 %% 60, worker = set$covariates$worker)
rules <- c(find_rules(set), list(Commute = ~ worker == "yes" | lasts("car", most = "1 h")))
file <- file.path("tests", "testthat", "fixtures", sprintf("rules-%d.rds", attr(rules, "version")))
if (file.exists(file)) stop("The fixtures of this format exist.")
saveRDS(
  list(rules = rules, table = tidy(rules), set = set, kept = predict(rules, set)), file, compress = "xz"
)
