# How near households and channels come to real ones, and what they cost. Run it with: tools/bench.sh together
source("tools/benchmarking.R")
options(pairedmc.threads = 2)
describe_machine()

days <- real_nhts()
train <- days[days$covariates$split != "holdout"]
holdout <- real_split(days, "holdout")
modes <- c("car", "bus", "rail", "bike", "walk", "other_mode")

trips_together <- function(x) {
  trips <- as_trips(x, modes)
  accompanied <- trips$houseid %in% x$covariates$houseid[duplicated(x$covariates$houseid)]
  shared <- vctrs::vec_duplicate_detect(trips[accompanied, c("houseid", "start", "duration", "mode")])
  by_car <- function(rows) cbind(trips, trip_id = seq_len(nrow(trips)))[which(trips$mode == "car" & rows), ]
  children <- by_car(trips$age < 16)
  pairs <- merge(children, by_car(trips$age >= 18), by = "houseid")
  overlap <- pairs$start.x - pairs$start.y < pairs$duration.y &
    pairs$start.y - pairs$start.x < pairs$duration.x
  100 * c(
    "Trips made with another member, %" = mean(shared),
    "Children's car trips that overlap an adult's, %" = mean(children$trip_id %in% pairs$trip_id.x[overlap])
  )
}

auc <- function(real, made, ...) compare_sequences(real, made, classifier = TRUE, seed = 1, ...)$overall$auc

quiet_fit <- function(...) suppressMessages(paired_net(...))

net <- quiet_fit(train, c("age", "worker", "weekday"), "houseid")
of_seed <- function(seed) {
  made <- simulate(net, seed = seed)
  c(trips_together(made), AUC = auc(holdout, made, person = "houseid"))
}
table <- rbind(
  Source = c(trips_together(train), auc(holdout, train, person = "houseid")),
  Net = rowMeans(sapply(1:3, of_seed))
)
colnames(table)[3] <- "AUC"
show_table("Households. Means of 3 seeds.", table, c(0, 0, 2), rows = "Set")

names <- c("activity", "place", "company")
diaries <- combine_channels(sapply(names, real_atus, simplify = FALSE))
train <- diaries[1:2000]
holdout <- diaries[2001:4000]
fit_and_draw <- function(x) {
  fit <- timed(quiet_fit(x))
  draw <- timed(simulate(fit$value, 10000, seed = 1))
  list(made = draw$value, seconds = c(fit$seconds, draw$seconds))
}
alone <- lapply(names, function(name) fit_and_draw(channel(train, name)))
all <- fit_and_draw(train)
mean_auc <- function(made, name) {
  mean(sapply(0:4, \(part) auc(channel(holdout, name), made[2000 * part + 1:2000])))
}
table <- cbind(
  "A net for it alone" = mapply(function(own, name) mean_auc(own$made, name), alone, names),
  "A net for all three" = sapply(names, function(name) mean_auc(channel(all$made, name), name))
)
rownames(table) <- names
lacking <- function(x) {
  100 * stats::weighted.mean(!x$states[x$state] %in% train$states[train$state], x$duration)
}
show_table(
  sprintf(
    paste(
      "The AUC of each channel, as a mean of 5 sets. %.2f%% of the time is in combinations that the",
      "source lacks, against %.2f%% for other real days."
    ),
    lacking(all$made), lacking(holdout)
  ),
  table, 3, rows = "Channel"
)

write_households <- function(net) pairedmc::simulate_to_files(net, 1e5, tempfile(), seed = 1)
costs <- data.frame(check.names = FALSE,
  "Fitting three channels, times the activity alone" = all$seconds[1] / alone[[1]]$seconds[1],
  "Drawing them" = all$seconds[2] / alone[[1]]$seconds[2],
  "Peak MB to write 100,000 households" = peak_mb(write_households, net)
)
show_table("The cost, in CPU time and memory.", costs, c(1, 1, 0))
