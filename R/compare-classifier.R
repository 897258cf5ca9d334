# Telling synthetic sequences from real ones with a random forest.

# An AUC for each set but the first.
classify_sets <- function(sets, states, seed) {
  need_package("ranger", "the classifier")
  grid <- step_grid(sets, 24)
  progress <- new_progress("Classifying", length(sets))
  against <- if ("holdout" %in% names(sets)) "holdout" else 1
  score <- function(i) {
    progress(i - 2)
    reference <- sets[[if (names(sets)[i] == against) 1 else against]]
    classifier_auc(reference, sets[[i]], states, grid, seed)
  }
  vapply(seq_along(sets)[-1], score, 0)
}

classifier_auc <- function(real, other, states, grid, seed, folds = 5) {
  sets <- lapply(list(real, other), function(x) x[sequence_weights(x) > 0])
  n <- min(vapply(sets, length, 0L), 5000)
  sets <- lapply(sets, function(x) x[shuffle(length(x), seed)[seq_len(n)]])
  features <- do.call(rbind, lapply(sets, classifier_features, states, grid))
  colnames(features) <- paste0("x", seq_len(ncol(features)))
  is_other <- rep(c(FALSE, TRUE), each = n)
  weights <- unlist(lapply(sets, function(x) prop.table(sequence_weights(x))))
  twin <- vctrs::vec_group_id(do.call(c, lapply(sets, sequence_keys)))
  fold <- shuffle(max(twin), seed + 1)[twin] %% folds
  scores <- rep(0.5, 2 * n)
  for (held in split(seq_along(fold), fold)) {
    if (length(unique(is_other[-held])) < 2) next
    # ranger takes a seed of 0 to mean none.
    settings <- list(seed = seed %% 1e9 + 1, num.threads = thread_count(), verbose = FALSE)
    forest <- rlang::inject(ranger::ranger(
      x = features[-held, , drop = FALSE], y = factor(is_other[-held]), probability = TRUE, num.trees = 200,
      case.weights = if (any(weights != weights[1])) weights[-held], oob.error = FALSE, !!!settings
    ))
    found <- rlang::inject(predict(forest, features[held, , drop = FALSE], !!!settings))
    scores[held] <- found$predictions[, "TRUE"]
  }
  tally_auc(tally(scores[is_other], weights[is_other]), tally(scores[!is_other], weights[!is_other]))
}

classifier_features <- function(x, states, grid) {
  totals <- state_totals(x, states)
  cbind(do.call(cbind, totals), episode_counts(x), t(states_at(x, grid)))
}

# The chance that a value from `high` exceeds one from `low`, with ties counted half.
tally_auc <- function(high, low) {
  tied <- low$share[match(high$value, low$value)]
  sum(high$share * (tally_cdf(low, high$value) - replace(tied, is.na(tied), 0) / 2))
}

# A list with an element for each sequence, equal where the sequences are.
sequence_keys <- function(x) {
  vctrs::vec_chop(x$state + run_base * as.double(x$duration), episode_rows(x))
}

episode_rows <- function(x) {
  unname(split(seq_along(x$state), state_factor(episode_owner(x), as.character(seq_along(x)))))
}
