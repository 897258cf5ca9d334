# The checks of whole sets: exact copies, Hamming distances, and membership.

closest_distances <- function(x, reference) with_watch("Finding the closest", rs_closest, x, reference)

# The number of independent units in each set. A synthetic set that names no people is taken to have as many
# sequences for each as the source has.
independent_sizes <- function(sets, people) {
  counts <- vapply(people, vctrs::vec_unique_count, 0)
  if (is.null(people$synthetic)) {
    counts[["synthetic"]] <- length(sets$synthetic) * counts[["real"]] / length(sets$real)
  }
  as.list(counts)
}

# For each of `keys`, the `row` of a source sequence that has it, and whether just one person does (`unique`).
find_copies <- function(keys, real_keys, owners) {
  row <- match(keys, real_keys)
  list(row = row, unique = has_one_owner(real_keys, owners)[row] %in% TRUE)
}

# The same for the source's own sequences, each among the other people's.
copies_within <- function(keys, owners) {
  group <- vctrs::vec_group_id(keys)
  holders <- tabulate(group[vctrs::vec_unique_loc(data.frame(group, owners))])[group]
  list(row = ifelse(holders > 1, seq_along(keys), NA), unique = holders == 2)
}

# The copies in the synthetic set, and in real unseen data: the holdout, or else the source itself.
own_and_unseen_copies <- function(keys, people) {
  copies <- lapply(keys[names(keys) != "real"], find_copies, keys$real, people$real)
  list(own = copies$synthetic, unseen = copies$holdout %||% copies_within(keys$real, people$real))
}

unique_rows <- function(copies) data.frame(row = which(copies$unique), real_row = copies$row[copies$unique])

copy_checks <- function(sets, people) {
  copies <- own_and_unseen_copies(lapply(sets, sequence_fingerprints), people)
  sizes <- independent_sizes(sets, people)
  both <- 1 / sizes$synthetic + 1 / (sizes$holdout %||% (sizes$real / 2))
  rates <- lapply(copies, function(one) mean(!is.na(one$row)))
  # The rate r at which r = usual + errors * sqrt(r * (1 - usual) * both).
  usual <- min(1, rates$unseen + risk_limits$copy_rate)
  spread <- risk_limits$errors * sqrt((1 - usual) * both)
  rate_limit <- min(1, (spread + sqrt(spread^2 + 4 * usual))^2 / 4)
  ordinary <- is_ordinary(outsider_log_chances(sets$real, people$real))
  check <- function(measure, counted, ratio) {
    own <- lapply(copies, function(one) replace(one, "unique", list(one$unique & counted[one$row] %in% TRUE)))
    n <- length(sets$synthetic)
    unique <- own$unseen$unique
    # Within the source, copies come in pairs.
    design_effect <- if (is.null(sets$holdout)) 2 else 1
    seen <- sum(unique) / design_effect * ratio / risk_limits$tail_ratio
    limit <- count_limit(seen, length(unique) / design_effect, n, risk_limits$match_chance)
    limit <- max(limit, floor(n * min(1, ratio * mean(unique))))
    new_check(measure, sum(own$own$unique), sum(unique), limit, unique_rows(own$own))
  }
  list(
    new_check("copy_rate", rates$own, rates$unseen, rate_limit),
    check("unique_copies", !ordinary, risk_limits$tail_ratio),
    if (any(ordinary)) check("ordinary_copies", ordinary, risk_limits$ordinary_ratio)
  )
}

# The `checks`, and the `distances` to the source of the synthetic and the `unseen` sequences.
distance_checks <- function(sets, people) {
  distances <- closest_distances(sets$synthetic, sets$real)
  median <- stats::median(distances)
  if (is.null(sets$holdout)) {
    values <- list(median_distance = median, dcr_share = NA, membership_auc = NA)
    return(list(checks = unname(Map(new_check, names(values), values, NA, NA)), distances = distances))
  }
  unseen <- closest_distances(sets$holdout, sets$real)
  own <- membership_measures(sets$synthetic, sets$real, sets$holdout, people, distances)
  halves <- half_against_half(sets, people, unseen)
  sizes <- independent_sizes(sets, people)
  spread <- risk_limits$errors * sqrt(1 / sizes$synthetic + 1 / sizes$holdout)
  # A median moves by whole steps, so one step less is no sign.
  usual <- stats::median(unseen)
  least <- max(0, min(usual * (risk_limits$distance_ratio - spread), usual - 1))
  share_limit <- risk_limits$share + 1 / sqrt(min(length(sets$synthetic), sizes$real, sizes$holdout))
  checks <- list(
    new_check("median_distance", median, usual, least, flagged = median < least),
    new_check("dcr_share", own[1], halves[1], share_limit),
    new_check("membership_auc", own[2], halves[2], auc_limit(sizes))
  )
  list(checks = checks, distances = distances, unseen = unseen)
}

# The margin is itself several standard errors in all but the smallest sets, so two more are enough. The
# variance of an AUC of 0.5 is about (1 / m + 1 / n) / 12.
auc_limit <- function(sizes) risk_limits$share + 2 * sqrt((1 / sizes$real + 1 / sizes$holdout) / 12)

person_tally <- function(values, owners) {
  owners <- person_numbers(owners)
  counts <- tabulate(owners)
  tally(sum_by(values, owners, length(counts)) / counts)
}

# The share that is closer to the source, and the membership AUC.
membership_measures <- function(made, real, holdout, people, to_real) {
  by_person <- function(x, owners) person_tally(closest_distances(x, made), owners)
  c(
    closer_share(made, real, holdout, to_real),
    tally_auc(by_person(holdout, people$holdout), by_person(real, people$real))
  )
}

# Parts are runs of neighbours, since a person's or a household's days lie together and are alike. Each
# costs a search, so there are 5 at most.
closer_share <- function(made, real, holdout, to_real) {
  size <- min(length(real), length(holdout))
  to_parts <- function(x) {
    starts <- round(seq(0, length(x) - size, length.out = min(5, ceiling(length(x) / size))))
    vapply(starts, function(start) closest_distances(made, x[start + seq_len(size)]), integer(length(made)))
  }
  ours <- as.vector(if (length(real) == size) to_real else to_parts(real))
  theirs <- as.vector(to_parts(holdout))
  mean((ours < theirs) + (ours == theirs) / 2)
}

# What one half of the holdout scores in place of the synthetic set, with the other half as its holdout.
half_against_half <- function(sets, people, to_real) {
  number <- person_numbers(people$holdout)
  first <- number <= max(number) / 2
  if (!any(first)) return(c(NA, NA))
  people$holdout <- people$holdout[!first]
  membership_measures(sets$holdout[first], sets$real, sets$holdout[!first], people, to_real[first])
}
