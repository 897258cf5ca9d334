# How close each engine comes to real data. Run it with: tools/bench.sh engines
# Each is fitted to `train` with its defaults and makes 20,000 sequences. Scores are means over 3 seeds.
source("tools/benchmarking.R")

over_seeds <- function(score) rowMeans(sapply(1:3, score))

# A row for each of `rows`, which has a set for each seed.
table_of <- function(rows, measure) {
  t(sapply(rows, function(runs) over_seeds(function(seed) measure(runs[[seed]], seed))))
}

score <- function(made, train, holdout, person, seed) {
  spread <- function(x) summary(x)$episodes[["sd"]]
  fit <- compare_sequences(train, made)$overall
  risk <- disclosure_risk(made, train, holdout)
  c(
    auc = compare_sequences(holdout, made, classifier = TRUE, seed = seed, person = person)$overall$auc,
    worst_ks = fit$worst_ks, dcr_share = risk$dcr_share, unique_copies = risk$unique_copies,
    sd_ratio = spread(made) / spread(train), time_of_day = fit$time_of_day
  )
}

travel_score <- function(x) {
  c(
    car_tours = back_another_way(x, "car"), walk_tours = back_another_way(x, "walk"),
    quarter_hours = on_quarter_hour(x)
  )
}

sets <- list(NHANES = real_nhanes(), NHTS = real_nhts())
for (name in names(sets)) {
  train <- real_split(sets[[name]], "train")
  holdout <- real_split(sets[[name]], "holdout")
  person <- c(NHANES = "seqn", NHTS = "houseid")[[name]]
  clusters <- cluster_sequences(train)
  models <- list(
    "TVMC, clustered" = tvmc(train, clusters),
    "Paired-MC, order 2, clustered" = paired_mc(train, 2, NULL, clusters),
    Forest = paired_forest(train), Net = paired_net(train)
  )
  draws <- lapply(models, function(model) function(seed) simulate(model, 20000, seed))
  if (name == "NHTS") {
    covariates <- c("age", "sex", "worker", "weekday")
    people <- train$covariates[rep(seq_along(train), 10), ]
    given <- list("Forest, with covariates" = paired_forest, "Net, with covariates" = paired_net)
    draws <- c(draws, lapply(given, function(fit) {
      model <- fit(train, covariates)
      function(seed) simulate(model, newdata = people, seed = seed)
    }))
  }
  made <- lapply(draws, function(draw) lapply(1:3, draw))
  # The holdout cannot be told from itself, so its AUC is that against the source.
  real <- replace(over_seeds(function(seed) score(holdout, train, train, person, seed)), "dcr_share", NA)
  cat(name, "\n")
  scores <- table_of(made, function(x, seed) score(x, train, holdout, person, seed))
  print(round(rbind(scores, "Real holdout" = real), 3))
}

cat("\nNHTS: tours that come back another way, and changes on a quarter hour\n")
halved <- lapply(1:3, function(seed) simulate(models$Net, 20000, seed, frequency_scale = c(car = 0.5)))
rows <- c(made, list("Net, half the car trips" = halved))
print(round(rbind(table_of(rows, function(x, seed) travel_score(x)), Source = travel_score(train)), 3))

cat("\nNHTS: mean minutes at work, by worker and type of day\n")
minutes <- table_of(made[names(given)], function(x, seed) minutes_at_work(x))
print(round(rbind(minutes, Source = minutes_at_work(train)), 1))
