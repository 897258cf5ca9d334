# How near each sequence comes to one real person, in several views. A view is a measure of distance
# that one kind of disguise leaves small. vignette("method") has the method.

# The people that the core finds for each sequence: the nearest, and those that it is held against.
people_found <- 5
# The most points at which two sequences are compared: one every 3 minutes of a day.
grid_points <- 480L
# Added to distances before their ratio is taken, as a share of the length and as the least number of steps.
# Without it, a difference of one step would be infinitely further than none.
least_distance <- c(share = 1 / 240, steps = 0.5)
# Added to the weight of shared runs, so that one or two rare runs do not stand out from none.
least_weight <- 10
# The most that the core's index of runs takes for each episode.
index_bytes <- 400

run_pattern <- function(episodes, labels, clock = FALSE, width = 0, phase = 0) {
  list(episodes = as.integer(episodes), labels = labels, clock = clock, width = width, phase = phase)
}

# The longer a run, the wider the bins of its durations can be and still leave it rare.
loose_patterns <- function(phase) {
  Map(run_pattern, c(2, 3, 5), "around", width = c(0.3, 0.6, 1), phase = phase)
}

# A view has a `grid` or `patterns` for the core, and the `measure` that it counts for. A few very long
# sequences must not thin the grid for the rest, so it spans 4 times the median length at most.
risk_views <- function(real) {
  steps <- sequence_steps(real)
  span <- as.integer(min(max(steps), ceiling(4 * stats::median(steps[steps > 0]))))
  on_grid <- function(measure, origin, points = min(span, grid_points)) {
    list(measure = measure, grid = list(origin = origin, span = span, points = points))
  }
  by_patterns <- function(measure, ...) list(measure = measure, patterns = c(...))
  list(
    clock = on_grid("near_copies", "start"),
    shift = on_grid("shifted_copies", "first_change"),
    cycle = on_grid("shifted_copies", "longest_episode"),
    stretch = on_grid("shifted_copies", "between_changes", grid_points),
    outline = by_patterns("shifted_copies", loose_patterns(0), loose_patterns(0.5)),
    times = by_patterns("partial_copies", Map(run_pattern, c(0, 0:2), c("around", rep("none", 3)), TRUE)),
    durations = by_patterns("partial_copies", Map(run_pattern, c(1, 1:3), c("own", "around", "own", "none")))
  )
}

# For each of `queries`, the `row` of the nearest of `targets`, or 0, and a `score` of 0 or more: how far that
# person stands out from the next few. A plain sequence is as near to many people, and scores 0.
nearest_person <- function(view, targets, owners, queries, left_out = integer(length(queries))) {
  found <- with_watch("Looking for copies", rs_nearest_people, targets, owners, queries, left_out, view)
  distances <- matrix(found$distance, people_found)
  grid <- view$grid
  score <- if (is.null(grid)) {
    others <- colMeans(distances[-1, , drop = FALSE])
    (others - distances[1, ]) / sqrt(least_weight - others)
  } else {
    least <- grid$points * max(least_distance[["share"]], least_distance[["steps"]] / grid$span)
    logs <- log(pmin(distances, grid$points) + least)
    colMeans(logs[-1, , drop = FALSE]) - logs[1, ]
  }
  # Sums of equal terms can differ in their last digits.
  data.frame(score = round(score, 4), row = found$row)
}

# For each view, what nearest_person() finds:
# * `synthetic` and `holdout`: among the source's people.
# * `source`: for the `own_rows` of the source, among its other people.
# * `pooled`: for the synthetic sequences, among the source and the holdout together, with the `person` found.
#   The holdout's are numbered after the source's.
search_views <- function(views, sets, people, own_rows) {
  episodes <- length(sets$real$state) + length(sets$holdout$state)
  check_memory(index_bytes * episodes, "The search for near copies", "Check a part of the source at a time.")
  owners <- person_numbers(people$real)
  queries <- list(synthetic = sets$synthetic, holdout = sets$holdout, source = sets$real[own_rows])
  queries <- Filter(Negate(is.null), queries)
  set <- row_sets(queries)
  left_out <- replace(integer(length(set)), set == "source", owners[own_rows])
  queries <- stack_episodes(queries)
  if (!is.null(sets$holdout)) {
    everyone <- c(owners, max(owners) + person_numbers(people$holdout))
    # The first of equally near people is taken, so the order must not favour the source.
    order <- shuffle(length(everyone), 0)
    pool <- stack_episodes(sets[c("real", "holdout")])[order]
  }
  lapply(views, function(view) {
    found <- nearest_person(view, sets$real, owners, queries, left_out)
    found <- lapply(split(seq_along(set), set), vctrs::vec_slice, x = found)
    if (is.null(sets$holdout)) return(found)
    pooled <- nearest_person(view, pool, everyone[order], sets$synthetic)
    pooled$row <- c(0L, order)[pooled$row + 1L]
    pooled$person <- c(0L, everyone)[pooled$row + 1L]
    c(found, list(pooled = pooled))
  })
}

# The views as one more: a copy that is a little near in all of them stands out in their sum. A view counts
# in units of its mean score, and only if it finds the same sequence as those that weigh most.
sum_of_views <- function(found) {
  units <- vapply(found, function(view) max(mean(c(view$synthetic$score, view$holdout$score)), 0.01), 0)
  lapply(stats::setNames(nm = names(found[[1]])), function(set) {
    column <- function(name) do.call(cbind, lapply(found, function(view) view[[set]][[name]]))
    scores <- sweep(column("score"), 2, units, "/")
    rows <- column("row")
    votes <- do.call(cbind, lapply(seq_along(found), function(view) rowSums(scores * (rows == rows[, view]))))
    best <- cbind(seq_len(nrow(votes)), max.col(votes, "first"))
    summed <- data.frame(score = round(votes[best], 4), row = rows[best])
    if (set == "pooled") summed$person <- column("person")[best]
    summed
  })
}

# Each person's sequences end to end, in their order.
joined_by_person <- function(x, owners) {
  owners <- person_numbers(owners)
  x <- stack_episodes(list(x))[order(owners)]
  counts <- as.integer(sum_by(episode_counts(x), sort(owners), max(owners)))
  new_sequences(from_rust(rs_encode(x$state, x$duration, counts, FALSE)), x$states)
}
