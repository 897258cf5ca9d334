# What the source has too little of to be judged by itself. Any two samples differ in most of it, whatever
# their sizes, so its distances would not follow the sampling noise, on which the limits rest.

# A few episodes have no distribution of durations to compare. One set or another lacks them by chance, which
# would count as the largest possible fault and hide all others.
fewest_episodes <- 20
# Runs of states are judged together if the source has them fewer times than this, and the times in states if
# fewer sequences are in them at an average step. Both are in effective numbers.
fewest_runs <- 10
fewest_present <- 2

rare_states <- function(comparison) {
  counts <- comparison$table[comparison$table$metric == "episodes" & !is.na(comparison$table$state), ]
  unique(counts$state[round(counts$real_mean * comparison$sizes[[1]]) < fewest_episodes])
}

# The `rare` states of the `source`, the `runs` and the `states` that are judged by themselves, and the share
# of the rest that is `lumped` in each check.
judged_apart <- function(comparison, source) {
  size <- 1 / sum(prop.table(sequence_weights(source))^2)
  runs <- comparison$runs[comparison$runs$method == comparison$overall$method[1], ]
  counts <- vapply(2:3, function(length) mean(pmax(episode_counts(source) - length + 1, 0)), 0)
  common <- runs$real_share * counts[runs$size - 1] * size >= fewest_runs
  shares <- colMeans(comparison$shares[[1]])
  present <- shares * size >= fewest_present
  lumped_runs <- function(length) sum(runs$real_share[!common & runs$size == length])
  list(
    rare = rare_states(comparison), runs = runs$run[common], states = names(shares)[present],
    lumped = c(time_of_day = sum(shares[!present]), runs_2 = lumped_runs(2), runs_3 = lumped_runs(3))
  )
}

# For each method, the total variation in the runs of this `size`, with all but the `common` ones as one.
run_distances <- function(comparison, size, common) {
  runs <- comparison$runs[comparison$runs$size == size, ]
  of_method <- function(method) {
    own <- runs[runs$method == method, ]
    if (nrow(own) == 0) 0 else sum(abs(rowsum(own$share - own$real_share, match(own$run, common, 0)))) / 2
  }
  vapply(comparison$overall$method, of_method, 0)
}

# The same for the states at each time.
share_distances <- function(comparison, common) {
  lumped <- function(shares) t(rowsum(t(shares), match(colnames(shares), common, 0)))
  real <- lumped(comparison$shares[[1]])
  vapply(comparison$overall$method, \(method) share_distance(lumped(comparison$shares[[method]]), real), 0)
}

# The mean `times` by covariate, with all but the `common` states as one.
lumped_times <- function(times, common) {
  if (is.null(times)) return(NULL)
  times$state <- match(times$state, common, 0)
  cell <- vctrs::vec_group_id(times[c("method", "covariate", "level", "state")])
  means <- c("real_mean", "mean")
  replace(times[!duplicated(cell), ], means, rowsum(times[means], cell))
}
