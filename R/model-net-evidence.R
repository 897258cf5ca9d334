# How large each coded covariate is as an input of a net. A net learns the noise in a covariate as fast as its
# effect, and with enough noise it knows each person by their covariates. An input's size acts as the SD of a
# prior.

# The chance that a covariate without any effect gets the full size.
evidence_level <- 0.001
# The covariates without evidence share this many full sizes, since shrinking an effect biases its estimate.
weak_sizes <- 2
# The time in a state is also looked at in each of these parts of the sequences, for effects on its timing.
evidence_parts <- 4

# A factor for each row of covariate_contexts(). A cell of an interaction that few people have gets 0.
input_scales <- function(x, description, owners, least) {
  coding <- description$coding
  pairs <- description$interactions
  if (length(coding) == 0) return(NULL)
  weak <- sequence_p_values(x, coding, owners) > evidence_level & !names(coding) %in% unlist(pairs)
  own <- rep(ifelse(weak, min(1, weak_sizes / sum(weak)), 1), coding_widths(coding))
  if (length(pairs) == 0) return(own)
  some <- utils::head(shuffle(length(x), 1), 20 * interaction_sample)
  cells <- covariate_contexts(description, x[some]$covariates, length(some))[-seq_along(own), ]
  c(own, apply(cells != 0, 1, function(has) vctrs::vec_unique_count(owners[some[has]]) >= least))
}

# As covariate_p_values(), for the times and the counts in the sequences of `x`.
sequence_p_values <- function(x, coding, owners) {
  some <- utils::head(shuffle(length(x), 1), interaction_sample)
  x <- x[some]
  steps <- states_at(x, step_grid(list(x), 24 * evidence_parts))
  part <- ceiling(seq_len(nrow(steps)) * evidence_parts / nrow(steps))
  totals <- state_totals(x, unique(x$state))
  main <- utils::head(order(-colSums(totals$episodes > 0)), followed_states)
  timing <- lapply(unique(x$state)[main], function(state) t(rowsum((steps == state) + 0, part)))
  counts <- cbind(totals$episodes[, main, drop = FALSE], episode_counts(x))
  outcomes <- sqrt(cbind(totals$time[, main, drop = FALSE], counts, do.call(cbind, timing)))
  covariate_p_values(outcomes, x$covariates, coding, owners[some])
}

# For each covariate, the chance of its strongest association with one of the `outcomes` if it had no effect,
# by Bonferroni's bound on an analysis of variance.
covariate_p_values <- function(outcomes, covariates, coding, owners) {
  # An outcome of few sequences is too far from normal for the test.
  varied <- colSums(outcomes != rep(apply(outcomes, 2, stats::median), each = nrow(outcomes))) >= 10
  outcomes <- scale(outcomes[, varied, drop = FALSE])
  p_value <- function(column, coding, name) {
    cell <- vctrs::vec_group_id(round(covariate_places(column, coding, name)))
    # One person's sequences in one cell count as one.
    repeats <- length(cell) / vctrs::vec_unique_count(data.frame(cell, owners))
    explained <- most_explained(outcomes, cell) / repeats
    max(1, ncol(outcomes)) * stats::pchisq(explained, max(1, max(cell) - 1), lower.tail = FALSE)
  }
  as.double(Map(p_value, covariates, coding, names(coding)))
}

# The largest sum of squares between the `cell`s, of standardised `outcomes`. By chance it is chi-squared.
most_explained <- function(outcomes, cell) {
  max(0, colSums(rowsum(outcomes, cell)^2 / tabulate(cell)), na.rm = TRUE)
}
