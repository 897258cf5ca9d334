# The verdict's checks of fidelity: how far a set is from its source, against how far real data would be.

fidelity_titles <- c(
  worst_ks = "Episodes and times in the main states", time_of_day = "States at each time",
  runs_2 = "Transitions between states", runs_3 = "Runs of three states",
  margins = "Covariates, one by one", pairs = "Covariates in pairs",
  times = "Time in each state, by covariate", icc = "Likeness of one person's sequences",
  together = "What linked sequences share", auc = "Telling the set from real data (AUC)"
)

# The source is split this often, and at most this many of its sequences are used. That gives the SD of a
# score to about a quarter, in a time that does not follow the source's size.
chance_splits <- 10
chance_size <- 4000
# A limit is this many SDs above the mean by chance, and a margin more, below which few users would care.
chance_sds <- 3
fidelity_margin <- 0.02
# A correlation of times with long tails varies more than the halves show.
icc_margin <- 0.05
# Trees tell even the best engine's days from real ones with an AUC of about 0.6.
tolerated_auc <- 0.65

# The size of a fault that matters, by check. For a distance, it is the most that a share is off.
fidelity_margins <- c(
  worst_ks = 0.15, time_of_day = 0.15, runs_2 = 0.15, runs_3 = 0.2, margins = 0.15, pairs = 0.15,
  times = 0.15, icc = 0.25, together = 0.15, auc = 0.75
)

judged_rows <- function(comparison, rare = rare_states(comparison)) {
  rows <- headline_rows(comparison)
  rows[!(rows$metric == "duration" & rows$state %in% rare), ]
}

# A matrix with a row for each method and a column for each of `fidelity_titles`, NA where it does not apply.
# `judged` is from judged_apart().
fidelity_scores <- function(comparison, judged) {
  overall <- comparison$overall
  worst <- function(table, values = table$distance) {
    own <- function(method) stats::na.omit(values[table$method == method])
    vapply(overall$method, function(method) if (length(own(method)) > 0) max(own(method)) else NA_real_, 0)
  }
  covariates <- comparison[["covariates"]]
  people <- icc_gaps(comparison)
  main <- judged_rows(comparison, judged$rare)
  cbind(
    worst_ks = worst(main, main$statistic),
    time_of_day = share_distances(comparison, judged$states),
    runs_2 = run_distances(comparison, 2, judged$runs), runs_3 = run_distances(comparison, 3, judged$runs),
    margins = worst(covariates$margins), pairs = worst(covariates$pairs),
    times = worst(covariate_time_gaps(lumped_times(covariates$times, judged$states))),
    icc = worst(people), together = worst(together_gaps(comparison)), auc = overall$auc
  )
}

# For each method and covariate, the share of the time that would have to change state for each level's means
# to differ from the overall means as they do in the source. A level that the set lacks shows in the margins.
covariate_time_gaps <- function(times) {
  if (is.null(times)) return(NULL)
  times <- times[!is.na(times$mean - times$real_mean), ]
  groups <- vctrs::vec_group_loc(times[c("method", "covariate")])
  gap <- function(rows) {
    own <- times[rows, ]
    gaps <- own$mean - own$real_mean
    overall <- stats::ave(own$real_n * gaps, own$state) / stats::ave(as.double(own$real_n), own$state)
    sum(own$real_n * abs(gaps - overall)) / sum(own$real_n * (own$mean + own$real_mean))
  }
  cbind(groups$key, distance = vapply(groups$loc, gap, 0))
}

# Sequences that are not linked have a correlation of 0.
icc_gaps <- function(comparison) {
  if (is.null(comparison[["people"]])) return(NULL)
  table <- main_people_rows(comparison)
  table <- table[table$measure == "icc", ]
  cbind(table, distance = abs(replace(table$value, is.na(table$value), 0) - table$real_value))
}

# A distance between two samples grows in proportion to this.
sampling_noise <- function(x, y) {
  sqrt(sum(prop.table(sequence_weights(x))^2) + sum(prop.table(sequence_weights(y))^2))
}

# The scores between random halves of the source, for a sampling noise of 1: a column for each split.
chance_scores <- function(source, states, person, seed, judged) {
  source <- source[sequence_weights(source) * episode_counts(source) > 0]
  owners <- person_numbers(owners_of(source, person))
  size <- floor(max(owners) * min(1, chance_size / length(source)) / 2)
  none <- stats::setNames(rep(NA_real_, length(fidelity_titles)), names(fidelity_titles))
  progress <- new_progress("Splitting the source", chance_splits + 1)
  split_scores <- function(i) {
    progress(i - 1)
    if (size == 0) return(none)
    half <- (shuffle(max(owners), seed %% 2^31 + i)[owners] - 1) %/% size
    halves <- list(real = source[half == 0], other = source[half == 1])
    comparison <- compare_sets(halves, states, step_grid(halves, 1440), person, brief = TRUE)
    scores <- fidelity_scores(comparison, judged)
    scores[1, ] / sampling_noise(halves[[1]], halves[[2]])
  }
  vapply(seq_len(chance_splits), split_scores, none)
}

fidelity_checks <- function(comparison, sets, methods, person, seed) {
  judged <- judged_apart(comparison, sets[[1]])
  scores <- fidelity_scores(comparison, judged)
  chance <- chance_scores(sets[[1]], shown_states(sets), person, seed, judged)
  usual <- rowMeans(chance, na.rm = TRUE)
  most <- usual + chance_sds * apply(chance, 1, stats::sd, na.rm = TRUE)
  holdout <- if ("holdout" %in% names(sets)) scores["holdout", ]
  if (!is.null(holdout)) {
    most <- pmax(most, pmin(holdout / sampling_noise(sets[[1]], sets$holdout), 2 * most), na.rm = TRUE)
  }
  rows <- function(method) {
    noise <- sampling_noise(sets[[1]], sets[[method]])
    limit <- most * noise + ifelse(names(most) %in% c("icc", "together"), icc_margin, fidelity_margin)
    # Between two samples of n, the variance of an AUC is 1 / (6 n).
    n <- min(length(sets[["holdout"]] %||% sets[[1]]), length(sets[[method]]), classifier_size)
    limit[["auc"]] <- tolerated_auc + 2 / sqrt(6 * n)
    # No score is above 1, so such a limit would pass anything.
    limit[which(limit >= 1)] <- NA
    unseen <- holdout %||% replace(pmin(usual * noise, 1), "auc", 0.5)
    value <- scores[method, ]
    flagged <- unname(value > limit)
    # The standard error of a difference in a share is at most half the noise.
    error <- ifelse(names(most) == "auc", 1 / sqrt(6 * n), ifelse(names(most) == "icc", noise, noise / 2))
    # What is lumped could be all wrong.
    lumped <- replace(numeric(length(most)), match(names(judged$lumped), names(most)), judged$lumped)
    checks <- new_checks(
      method, "Fidelity", unname(fidelity_titles), value, unseen, limit, flagged,
      could_miss = clamp(pmax(value + equivalence_errors * error, lumped), 0:1), margin = fidelity_margins
    )
    checks[!is.na(value), ]
  }
  vctrs::vec_rbind(!!!lapply(methods, rows))
}
