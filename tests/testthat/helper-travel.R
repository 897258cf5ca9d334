# Measures of travel days, for the tests and the benchmarks.

# Of the tours that leave home by `mode`, the share that comes back some other way.
back_another_way <- function(x, mode) {
  episodes <- pairedmc::as_episodes(x)
  home <- which(episodes$state == "home")
  from <- utils::head(home, -1)
  to <- home[-1]
  tours <- episodes$id[from] == episodes$id[to] & episodes$state[from + 1] == mode
  mean(episodes$state[to[tours] - 1] != mode)
}

on_quarter_hour <- function(x) {
  starts <- pairedmc::as_episodes(x)$start
  mean(starts[starts > 0] %% 15 == 0)
}

# The mean minutes at work of workers and others, on weekdays and at weekends.
minutes_at_work <- function(x) {
  stats <- pairedmc::sequence_stats(x)
  c(tapply(stats$time_work, paste(stats$worker, stats$day_type), mean))
}
