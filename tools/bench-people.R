# How near synthetic people come to real ones. Run it with: tools/bench.sh people
# Nets are fitted to `train` with their defaults. The life courses need TraMineR's data.
source("tools/benchmarking.R")
options(pairedmc.threads = 2)

halves <- function(days) list(train = real_split(days, "train"), holdout = real_split(days, "holdout"))

show_likeness <- function(parts, person, people, states) {
  model <- paired_net(parts$train, person = person)
  made <- simulate(model, people, seed = 1)
  comparison <- compare_sequences(
    parts$train, net = made, holdout = parts$holdout, person = person, classifier = TRUE, seed = 1
  )
  table <- comparison$people
  table <- table[table$measure != "adjacent" & table$state %in% c(NA, states), ]
  own <- table[table$method == "net", ]
  values <- cbind(source = own$real_value, net = own$value, holdout = table$value[table$method == "holdout"])
  what <- ifelse(is.na(own$state), "episodes", paste("time in", own$state))
  rownames(values) <- ifelse(own$measure == "icc", paste("ICC of", what), own$measure)
  print(round(rbind(values, AUC = c(NA, comparison$overall$auc)), 3))
  invisible(model)
}

cat("NHANES, by person\n")
week <- show_likeness(halves(real_nhanes()), "seqn", 2000, 1:4)
cat("\nNHTS, by household\n")
show_likeness(halves(real_nhts()), "houseid", 8000, c("home", "work", "car"))

show_covariates <- function(parts, covariates) {
  parts <- lapply(parts, as_sequences, covariates = covariates)
  draw <- function(method) synthesize(parts$train, 10000, method, seed = 1, covariates = covariates)
  tables <- compare_sequences(parts$train, net = draw("net"), holdout = parts$holdout)$covariates
  by_method <- function(table, summary) tapply(table$distance, table$method, summary)[c("net", "holdout")]
  print(round(rbind(
    "Margins, mean" = by_method(tables$margins, mean), "Margins, worst" = by_method(tables$margins, max),
    "Pairs, mean" = by_method(tables$pairs, mean), "Pairs, worst" = by_method(tables$pairs, max)
  ), 3))
}

cat("\nNHTS: distances of 4 covariates from the source's\n")
show_covariates(halves(real_nhts()), c("age", "sex", "worker", "weekday"))
if (nzchar(system.file(package = "TraMineR"))) {
  cat("\nbiofam: distances of 8 covariates from the source's\n")
  utils::data("biofam", package = "TraMineR")
  about <- c("sex", "birthyr", "nat_1_02", "plingu02", "p02r01", "p02r04", "cspfaj", "cspmoj")
  lives <- as_sequences(as.matrix(biofam[10:25]), covariates = biofam[about])
  show_covariates(split_sequences(lives, seed = 1), about)
}

cat("\n")
write_weeks <- function(model) {
  options(pairedmc.threads = 2)
  pairedmc::simulate_to_files(model, 1e5, tempfile(), seed = 1)
}
report("Peak MB to write 100,000 people with a week each", peak_mb(write_weeks, week), "under 1,000")
