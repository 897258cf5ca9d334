# How often synthesis_verdict() finds fault with real days, and with those days once they are spoilt.
source("tools/benchmarking.R")

with_covariates <- function(x, names) as_sequences(x, covariates = x$covariates[names])
data <- list(
  NHTS = list(with_covariates(real_nhts(), c("age", "sex", "worker", "day_type", "houseid")), "houseid"),
  NHANES = list(with_covariates(real_nhanes(), c("day_type", "seqn")), "seqn")
)
if (requireNamespace("TraMineR", quietly = TRUE)) {
  biofam <- from_traminer("biofam")
  courses <- as_sequences(as.matrix(biofam[10:25]), covariates = biofam[c("sex", "birthyr", "plingu02")])
  data$biofam <- list(courses, NULL)
}

# About 2,000 sequences at most are cut in three by person: a source, a set to judge and a holdout.
trial <- function(seed, x, person) {
  if (length(x) > 2000) x <- split_sequences(x, 2000 / length(x), person, seed + 100)$train
  first <- split_sequences(x, 1 / 3, person, seed)
  rest <- split_sequences(first$holdout, 1 / 2, person, seed + 200)
  # These are drawn step by step, and are not linked to their covariates or to each other.
  chain <- synthesize(first$train, method = "tvmc", seed = seed)
  chain$covariates <- first$train$covariates[setdiff(names(x$covariates), person)]
  sets <- list(unseen = rest$train, chain = chain)
  checks <- tidy(synthesis_verdict(
    first$train, sets,
    holdout = rest$holdout, person = person, seed = seed, membership = FALSE
  ))
  faulty <- function(method, part) {
    any(checks$flagged[checks$method == method & checks$part == part], na.rm = TRUE)
  }
  parts <- c("Fidelity", "Analyses")
  c(vapply(parts, faulty, NA, method = "unseen"), vapply(parts, faulty, NA, method = "chain"))
}

count <- function(set) rowSums(vapply(1:20, trial, logical(4), set[[1]], set[[2]]))
counts <- t(vapply(data, count, numeric(4)))
colnames(counts) <- paste(rep(c("Real set:", "Spoilt set:"), each = 2), tolower(colnames(counts)))
show_table("Splits out of 20 in which the verdict finds a fault.", counts, 0, rows = "Data")
