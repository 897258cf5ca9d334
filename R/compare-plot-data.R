# What a comparison keeps of the whole sets for its plots alone. Some of it is single people's sequences, so
# it must not go into a shareable verdict.

# A comparison keeps this many of each set's commonest sequences.
kept_frequent <- 20

# A design effect is estimated from at most this many people, which gives it to within a few per cent.
design_effect_people <- 2000

# Each new field has an element for each set.
with_plot_data <- function(comparison, sets, states, person) {
  frequent <- function(x) {
    lapply(c(step = "step", episode = "episode"), frequent_sequences, x = x, n = kept_frequent)
  }
  fields <- list(
    version = plotted_format, transitions = lapply(sets, transition_counts),
    frequent = lapply(sets, frequent), one_person = one_person_each(sets, person),
    design_effects = lapply(sets, design_effects, states, person)
  )
  if (!is.null(comparison[["people"]])) fields$households <- one_household_each(sets, person)
  replace(comparison, names(fields), fields)
}

# The members of a household in each set, of the size that the source's usual member lives in, and with the
# median share of changes at the same time. A set without one gives as many unrelated sequences.
one_household_each <- function(sets, person) {
  sizes <- function(x) tabulate(people_or_rows(x, person))[people_or_rows(x, person)]
  usual <- min(ceiling(stats::median(Filter(function(size) size > 1, sizes(sets[[1]])))), most_actogram_days)
  household <- function(x) {
    if (!any(sizes(x) > 1)) return(steps_only(utils::head(x, usual)))
    misses <- ifelse(sizes(x) > 1, abs(sizes(x) - usual), Inf)
    x <- x[misses == min(misses)]
    owners <- people_or_rows(x, person)
    counts <- rowsum(shared_counts(x, owners)$shared_changes, owners)
    middle <- order(counts[, 1] / counts[, 2])[ceiling(nrow(counts) / 2)]
    steps_only(utils::head(x[owners == middle], most_actogram_days))
  }
  lapply(sets, household)
}

# A number for each sequence's person. Where the set does not say, or has gaps there as a joined set can, each
# sequence is a person of its own.
people_or_rows <- function(x, person) {
  column <- if (!is.null(person)) match_names(person, as.character(names(x$covariates))) else NA
  if (is.na(column) || anyNA(x$covariates[[column]])) seq_along(x) else person_numbers(owners_of(x, person))
}

# The `sequences` of one person of each set, for the actogram. A set that does not say whose its sequences are
# gives as many as the source's person has, which are not `linked`.
one_person_each <- function(sets, person) {
  rows <- lapply(sets, function(x) fullest_record(x, people_or_rows(x, person)))
  record <- function(x, own) {
    linked <- length(own) > 1 || length(rows[[1]]) == 1
    if (!linked) own <- utils::head(which(episode_counts(x) > 0), length(rows[[1]]))
    list(sequences = steps_only(x[utils::head(own, most_actogram_days)]), linked = linked)
  }
  Map(record, sets, rows)
}

# For each row of a comparison's `keys`, how many times as much the ECDF varies as it would if all values were
# independent. They are not: episodes share a sequence, and sequences a person.
design_effects <- function(x, states, person) {
  people <- people_or_rows(x, person)
  kept <- people %% ceiling(max(people) / design_effect_people) == 0
  x <- x[kept]
  people <- people[kept]
  weights <- sequence_weights(x)
  effect <- function(values, sequences) design_effect(values, weights[sequences], people[sequences])
  unlist(each_measure(x, states, effect), use.names = FALSE)
}

# The cluster-robust variance of the ECDF at the quartiles, over the variance for independent values. It is
# never taken to be under 1.
design_effect <- function(values, weights, clusters) {
  if (!anyDuplicated(clusters) || sum(weights) == 0) return(1)
  below <- outer(values, sort(values)[ceiling(length(values) * 1:3 / 4)], `<=`)
  residuals <- weights * (below - rep(colSums(weights * below) / sum(weights), each = length(values)))
  independent <- sum(residuals^2)
  if (independent < 1e-12 * sum(weights^2)) 1 else max(1, sum(rowsum(residuals, clusters)^2) / independent)
}

# The `n` commonest `sequences` of `x`, the weighted `share` of each, and whether any of them is `repeated`.
# Ties go by the order in `x`. With `per = "episode"`, durations are ignored.
frequent_sequences <- function(x, n, per) {
  if (per == "episode") x <- set_fields(x, duration = rep(1L, length(x$duration)))
  group <- as.vector(vctrs::vec_group_id(sequence_fingerprints(x)))
  first <- which(!duplicated(group))
  weights <- sequence_weights(x)
  shares <- as.vector(rowsum(weights, group, reorder = FALSE)) / sum(weights)
  top <- order(-shares)
  top <- utils::head(top[which(shares[top] > 0 & episode_counts(x)[first[top]] > 0)], n)
  list(sequences = steps_only(x[first[top]]), share = shares[top], repeated = tabulate(group)[top] > 1)
}

# The weighted `count` of the steps in the state coded `from` whose next step is in `to`, where that is over
# 0. Pairs with a missing step are left out.
transition_counts <- function(x) {
  owner <- episode_owner(x)
  weights <- sequence_weights(x)[owner]
  first <- which(owner[-1] == owner[-length(owner)])
  pairs <- x$state[first] * run_base + x$state[first + 1L]
  changes <- unique(pairs)
  codes <- seq_along(x$states)
  stays <- sum_by(weights * (x$duration - 1), x$state + 1L, length(codes) + 1)[-1]
  counts <- data.frame(
    from = c(codes, changes %/% run_base), to = c(codes, changes %% run_base),
    count = c(stays, sum_by(weights[first], match(pairs, changes), length(changes)))
  )
  vctrs::vec_slice(counts, counts$from > 0 & counts$to > 0 & counts$count > 0)
}

# A set of more sequences than this is not taken for one person's. It is two months of days.
most_actogram_days <- 62

# The positions of the sequences of the first of the `owners` who has the most steps.
fullest_record <- function(x, owners) {
  owner <- vctrs::vec_group_id(owners)
  which(owner == which.max(sum_by(sequence_steps(x), owner, max(owner))))
}
