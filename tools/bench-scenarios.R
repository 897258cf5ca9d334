# What scenarios and margins cost, and whether they are right. Run it with: tools/bench.sh scenarios
source("tools/benchmarking.R")
describe_machine()
options(pairedmc.threads = 2)
quietly <- function(code) suppressWarnings(suppressMessages(code))
seconds <- function(code) system.time(code)[["elapsed"]]

travel <- real_nhts()[1:2000]
models <- list(
  "Net, NHTS" = paired_net(travel, "worker"), "Forest, NHTS" = paired_forest(travel, "worker"),
  "Chain, NHTS" = paired_mc(travel), "Net, NHANES" = paired_net(real_nhanes())
)
shifts <- list(c(walk = 5), c(walk = 5), c(walk = 5), c("3" = 12))
checked_days <- c(1e5, 1e5, 1e5, 2e4)
arms <- function(n) data.frame(arm = rep(c("control", "treated"), n / 2))
time_in <- function(x, state) sequence_stats(x)[[paste0("time_", state)]]

measure <- function(model, shift, days) {
  calibrating <- seconds(changed <- quietly(scenario(model, time_shift = shift)))
  effect <- subset(tidy(changed), !is.na(tidy(changed)$asked))
  totals <- lapply(list(changed, model), \(one) time_in(simulate(one, days, seed = 1), names(shift)))
  ratio <- function(n) {
    replicates <- function(one) function() for (seed in 1:5) simulate(one, n, seed = seed)
    times <- race(replicates(changed), replicates(model))
    times[[1]] / times[[2]]
  }
  difference <- totals[[1]] - totals[[2]]
  c(
    "Asked" = unname(shift), "Reported" = effect$change, "Its error" = effect$error,
    "In a large run" = mean(difference), "Its error" = stats::sd(difference) / sqrt(days),
    "Calibrating, s" = calibrating, "50 days" = ratio(50), "400 days" = ratio(400)
  )
}
show_table(
  paste(
    "More minutes a day of walking (NHTS) or in state 3 (NHANES), on 2 threads. The last two columns have",
    "the time of a replicate, as a multiple of that without a scenario."
  ),
  do.call(rbind, Map(measure, models, shifts, checked_days)), c(0, 2, 2, 2, 2, 1, 2, 2), "Model"
)

design <- arms(400)
study <- function(model) {
  p_value <- function(seed) {
    minutes <- split(time_in(quietly(simulate(model, newdata = design, seed = seed)), "car"), design$arm)
    stats::t.test(minutes$control, minutes$treated)$p.value
  }
  time <- seconds(p_values <- vapply(1:1000, p_value, 0))
  c("Rejected at 0.05" = mean(p_values < 0.05), "Seconds" = time)
}
treated <- function(minutes) {
  quietly(scenario(models[[1]], time_shift = c(car = minutes), where = ~ arm == "treated", newdata = design))
}
show_table(
  "A t-test of the time in cars, in 1,000 replicates of 400 travel days from the net, on 2 threads.",
  rbind("None" = study(treated(0)), "15 minutes" = study(treated(15))), c(3, 0), "Effect"
)

houses <- travel
houses$covariates <- with(travel$covariates, data.frame(houseid, age, sex, worker, day_type))
model <- paired_net(houses, c("age", "sex", "worker", "day_type"), person = "houseid")
margins <- list(
  houseid = c("1" = 0.35, "2" = 0.35, "3+" = 0.3), age = c("<18" = 0.15, "18-64" = 0.55, "65+" = 0.3),
  sex = c(female = 0.52, male = 0.48), worker = c(yes = 0.45, no = 0.55),
  day_type = c(weekday = 5, weekend = 2) / 7
)
folder <- tempfile()
draw <- \(...) pairedmc::simulate_to_files(..., seed = 1, format = "episodes")
time <- seconds(memory <- peak_mb(draw, model, 1e6, folder, margins = margins))
people_of <- function(file) quietly(read_sequences(file))$covariates
people <- data.table::rbindlist(lapply(list.files(folder, "[.]csv", full.names = TRUE), people_of))
owners <- vctrs::vec_group_id(people$houseid)
first <- !duplicated(owners)
cells <- list(
  houseid = replace(cut(tabulate(owners)[owners], c(0, 1, 2, Inf), names(margins$houseid)), !first, NA),
  age = cut(people$age, c(0, 17, 64, Inf), names(margins$age)), sex = people$sex, worker = people$worker,
  day_type = replace(people$day_type, !first, NA)
)
# The members of a household are alike, so the error is that of a ratio over households.
worst_cell <- function(cell, margin) {
  of_level <- function(level) {
    misses <- rowsum(ifelse(is.na(cell), 0, (cell == level) - margin[[level]]), owners)
    z <- sum(misses) / sqrt(sum(misses^2))
    c(Asked = margin[[level]], Drawn = mean(cell == level, na.rm = TRUE), z = z)
  }
  levels <- vapply(names(margin), of_level, numeric(3))
  levels[, which.max(abs(levels["z", ]))]
}
show_table(
  sprintf(
    "The worst cell of each margin, in %s households of %s people. Writing them took %.0f s and %.0f MB.",
    format(max(owners), big.mark = ","), format(nrow(people), big.mark = ","), time, memory
  ),
  do.call(rbind, Map(worst_cell, cells, margins)), c(4, 4, 1), "Margin"
)
