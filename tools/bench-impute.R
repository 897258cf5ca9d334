# Imputation on real days. Run it with: tools/bench.sh impute
# Each holdout day loses one stretch of 30 to 240 minutes at random, and is imputed 20 times.
source("tools/benchmarking.R")
describe_machine()
options(pairedmc.threads = 2)
set.seed(1)

# Over the missing minutes, the mean squared distance of the imputed shares from the true state.
brier <- function(draws, truth) {
  error <- function(state) (Reduce(`+`, lapply(draws, `==`, state)) / length(draws) - (truth == state))^2
  mean(Reduce(`+`, lapply(unique(c(truth, unlist(lapply(draws, unique)))), error)))
}

sets <- list(NHANES = real_nhanes(), NHTS = real_nhts())
for (name in names(sets)) {
  train <- real_split(sets[[name]], "train")
  holdout <- real_split(sets[[name]], "holdout")
  truth <- as.matrix(holdout)
  size <- sample(30:240, nrow(truth), TRUE)
  from <- 1 + ceiling(stats::runif(nrow(truth)) * (ncol(truth) - size - 1))
  hidden <- col(truth) >= from & col(truth) < from + size
  masked <- function(hidden) {
    as_sequences(replace(truth, hidden, NA), holdout$states, trailing = "missing")
  }
  cell <- which(hidden, arr.ind = TRUE)
  left <- truth[cbind(seq_along(from), from - 1)][cell[, 1]]
  right <- truth[cbind(seq_along(from), from + size)][cell[, 1]]
  nearer <- ifelse(cell[, 2] < (from + size / 2)[cell[, 1]], left, right)

  main <- order(-summary(holdout)$states$time_share)[seq_len(min(5, length(holdout$states)))]
  totals <- function(x) c(summary(x)$episodes[["mean"]], summary(x)$states$time_share[main])
  run <- function(model, hide = hidden) {
    x <- masked(hide)
    seconds <- system.time(imputed <- suppressMessages(impute_sequences(x, model, 20, seed = 1)))[["elapsed"]]
    error <- 100 * (rowMeans(vapply(imputed, totals, totals(holdout))) / totals(holdout) - 1)
    score <- brier(lapply(imputed, function(set) as.matrix(set)[hidden]), truth[hidden])
    c(brier = score, "episodes, %" = error[1], "worst total, %" = max(abs(error[-1])), seconds = seconds)
  }
  plain <- function(fill) c(brier(list(fill), truth[hidden]), NA, NA, NA)
  cat(name, "\n")
  print(round(rbind(
    "No model" = run(NULL), "Paired-MC" = run(paired_mc(train)),
    "Paired-MC, order 2" = run(paired_mc(train, 2)),
    Forest = run(paired_forest(train)), TVMC = run(tvmc(train)),
    "Forward only" = c(run(paired_mc(train), col(truth) >= from)[1], NA, NA, NA),
    "Last state" = plain(left), "Nearer side" = plain(nearer)
  ), 3))
}
