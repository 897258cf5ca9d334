# How near synthetic people come to real ones. Run it with: tools/bench.sh people
# Nets are fitted to `train` with their defaults. The life courses need TraMineR's data.
source("tools/benchmarking.R")
options(pairedmc.threads = 2)

halves <- function(days) list(train = real_split(days, "train"), holdout = real_split(days, "holdout"))

show_likeness <- function(caption, parts, person, people, states) {
  model <- paired_net(parts$train, person = person)
  made <- simulate(model, people, seed = 1)
  comparison <- compare_sequences(
    parts$train, net = made, holdout = parts$holdout, person = person, classifier = TRUE, seed = 1
  )
  table <- comparison$people
  table <- table[!table$measure %in% c(
    "adjacent", "shared_episodes", "shared_time"
  ) & table$state %in% c(NA, states), ]
  own <- table[table$method == "net", ]
  other <- table$value[table$method == "holdout"]
  values <- cbind(Source = own$real_value, Net = own$value, "Other real days" = other)
  what <- ifelse(is.na(own$state), "episodes", paste("time in state", own$state))
  shares <- c(
    same_state = "Share of times in the same state", continuing = "Share of days that follow on",
    shared_changes = "Share of changes at the same time"
  )
  rownames(values) <- ifelse(own$measure == "icc", paste("ICC of", what), shares[own$measure])
  show_table(caption, rbind(values, AUC = c(NA, comparison$overall$auc)), 3, rows = "Measure")
  invisible(model)
}

week <- show_likeness("NHANES: one person's days.", halves(real_nhanes()), "seqn", 2000, 1:4)
show_likeness("NHTS: one household's days.", halves(real_nhts()), "houseid", 8000, c("home", "work", "car"))

covariate_rows <- function(name, parts, covariates) {
  parts <- lapply(parts, as_sequences, covariates = covariates)
  made <- synthesize(parts$train, 10000, "net", seed = 1, covariates = covariates)
  tables <- compare_sequences(parts$train, net = made, holdout = parts$holdout)$covariates
  by_method <- function(table, summary) tapply(table$distance, table$method, summary)[c("net", "holdout")]
  data.frame(
    Data = paste0(name, ", ", length(covariates), " covariates"), Set = c("Net", "Other real people"),
    "Margins, mean" = by_method(tables$margins, mean), "Margins, worst" = by_method(tables$margins, max),
    "Pairs, mean" = by_method(tables$pairs, mean), "Pairs, worst" = by_method(tables$pairs, max),
    check.names = FALSE
  )
}

on_lives <- function() {
  biofam <- from_traminer("biofam")
  about <- c("sex", "birthyr", "nat_1_02", "plingu02", "p02r01", "p02r04", "cspfaj", "cspmoj")
  lives <- as_sequences(as.matrix(biofam[10:25]), covariates = biofam[about])
  covariate_rows("biofam", split_sequences(lives, seed = 1), about)
}
show_table("Distances of the covariates from the source's, from 0 to 1.", digits = 3, rbind(
  covariate_rows("NHTS", halves(real_nhts()), c("age", "sex", "worker", "weekday")),
  if (nzchar(system.file(package = "TraMineR"))) on_lives()
))

write_weeks <- function(model) {
  options(pairedmc.threads = 2)
  pairedmc::simulate_to_files(model, 2e4, tempfile(), seed = 1)
}
peak <- rbind("Write 20,000 people with a week each" = c("Peak memory, MB" = peak_mb(write_weeks, week)))
show_table("Whole people into files.", peak, rows = "Job")
