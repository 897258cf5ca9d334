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
  c(
    AUC = compare_sequences(holdout, made, classifier = TRUE, seed = seed, person = person)$overall$auc,
    "Worst KS statistic" = fit$worst_ks, "Time-of-day distance" = fit$time_of_day,
    "SD of episodes, over the source's" = spread(made) / spread(train),
    "Closer to the source, %" = 100 * disclosure_risk(made, train, holdout, membership = FALSE)$dcr_share
  )
}

travel_score <- function(x) {
  100 * c(
    "Car tours that return another way, %" = back_another_way(x, "car"),
    "Walking tours that return another way, %" = back_another_way(x, "walk"),
    "Changes on a quarter hour, %" = on_quarter_hour(x)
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
  draws <- lapply(models, function(model) function(seed, ...) simulate(model, 20000, seed, ...))
  if (name == "NHTS") {
    covariates <- c("age", "sex", "worker", "weekday")
    people <- train$covariates[rep(seq_along(train), 10), ]
    given <- list("Forest, with covariates" = paired_forest, "Net, with covariates" = paired_net)
    draws <- c(draws, lapply(given, function(fit) {
      model <- fit(train, covariates)
      function(seed, ...) simulate(model, newdata = people, seed = seed, ...)
    }))
  }
  made <- lapply(draws, function(draw) lapply(1:3, draw))
  # The holdout cannot be told from itself, so its AUC is that against the source.
  real <- replace(over_seeds(function(seed) score(holdout, train, train, person, seed)), 5, NA)
  scores <- table_of(made, function(x, seed) score(x, train, holdout, person, seed))
  scores <- rbind(scores, "Other real days" = real)
  # Only some engines have the guard on by default, so copies are counted with it off for all.
  copied <- function(draw) mean(vapply(1:3, function(seed) share_copied(draw(seed, guard = FALSE), train), 0))
  copies <- 100 * c(vapply(draws, copied, 0), share_copied(holdout, train))
  scores <- cbind(scores, "Copies without the guard, %" = copies)
  show_table(paste(name, "days."), scores, c(2, 3, 3, 2, 0, 2), rows = "Method")
}

halved <- lapply(1:3, function(seed) simulate(models$Net, 20000, seed, frequency_scale = c(car = 0.5)))
rows <- c(made, list("Net, half the car trips" = halved))
tours <- rbind(table_of(rows, function(x, seed) travel_score(x)), Source = travel_score(train))
show_table("NHTS: tours from home, and round times.", tours, 1, rows = "Method")

groups <- c(
  "Workers, weekday" = "yes weekday", "Workers, weekend" = "yes weekend",
  "Others, weekday" = "no weekday", "Others, weekend" = "no weekend"
)
by_group <- function(x, seed) stats::setNames(minutes_at_work(x)[groups], names(groups))
minutes <- rbind(table_of(made[names(given)], by_group), Source = by_group(train))
show_table("NHTS: mean minutes at work.", minutes, 1, rows = "Method")
