# How close each engine comes to real data, and the forest's speed. Run it with: tools/bench.sh forest
# Each is fitted to `train` with its defaults and makes 20,000 sequences. Scores are means over 5 seeds.
source("tools/benchmarking.R")
describe_machine()
options(pairedmc.threads = 2)

score <- function(made, train, holdout, seed) {
  spread <- function(x) summary(x)$episodes[["sd"]]
  fit <- compare_sequences(train, made)$overall
  risk <- disclosure_risk(made, train, holdout)
  c(
    worst_ks = fit$worst_ks,
    auc = compare_sequences(holdout, made, classifier = TRUE, seed = seed)$overall$auc,
    dcr_share = risk$dcr_share, unique_copies = risk$unique_copies,
    sd_ratio = spread(made) / spread(train), time_of_day = fit$time_of_day
  )
}

sets <- list(NHANES = real_nhanes(), NHTS = real_nhts())
for (name in names(sets)) {
  train <- real_split(sets[[name]], "train")
  holdout <- real_split(sets[[name]], "holdout")
  clusters <- cluster_sequences(train)
  models <- list(
    "TVMC, clustered" = tvmc(train, clusters),
    "Paired-MC, order 2, clustered" = paired_mc(train, 2, NULL, clusters),
    Forest = paired_forest(train)
  )
  over_seeds <- function(model) {
    rowMeans(
      vapply(1:5, function(seed) score(simulate(model, 20000, seed), train, holdout, seed), numeric(6))
    )
  }
  # The holdout cannot be told from itself, so its AUC is that against the source.
  real <- score(holdout, train, train, 1)
  real[["dcr_share"]] <- NA
  cat(name, "\n")
  print(round(rbind(t(vapply(models, over_seeds, numeric(6))), "Real holdout" = real), 3))
}

cat("\nNHTS with covariates: mean minutes at work\n")
train <- real_split(sets$NHTS, "train")
model <- paired_forest(train, c("worker", "day_type", "age", "sex"))
at_work <- function(x) with(sequence_stats(x), tapply(time_work, paste(worker, day_type), mean))
people <- train$covariates[rep(seq_along(train), 10), ]
made <- vapply(1:5, function(seed) at_work(simulate(model, newdata = people, seed = seed)), at_work(train))
print(round(cbind(source = at_work(train), forest = rowMeans(made)), 1))

cat("\nSpeed on 2 threads\n")
for (name in names(sets)) {
  days <- sets[[name]]
  model <- paired_forest(days)
  n <- round(2e6 / mean(sequence_stats(days)$episodes))
  larger <- simulate(model, 10 * length(days), seed = 1)
  seconds <- race(
    fit = function() paired_forest(days), larger = function() paired_forest(larger),
    draw = function() simulate(model, n, seed = 1), times = 3
  )
  report(paste("Seconds to fit all", name, "days"), seconds[["fit"]], "under 3")
  report("  ten times as many, against that", seconds[["larger"]] / seconds[["fit"]], "at most 15")
  report(
    "  million episodes a second", length(simulate(model, n, 1)$state) / 1e6 / seconds[["draw"]],
    "1 or more"
  )
}
