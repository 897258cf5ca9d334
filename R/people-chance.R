# Whether an outsider could have a person's sequence by chance. The guard and the checks of copies both go by
# this yardstick. chance.rs in the core has its model.

# Chance "hardly ever" makes a sequence if it would be in under this share of the sets of other people that
# are of the source's size. A hole at such a sequence shows only in a set some thousand times that size.
hardly_ever <- 0.004

# For each sequence, the log of its chance under a model of the people other than its owner.
outsider_log_chances <- function(x, owners) {
  weights <- sequence_weights(x)
  with_watch("Weighing chance", rs_outsider_chances, x, person_numbers(owners), weights / max(weights))
}

# The log of the factor by which a sequence with these `log_chances` could be likelier, and still be one that
# chance hardly ever makes among `n`. It is negative for an ordinary sequence.
room_for_chance <- function(log_chances, n) log(hardly_ever / n) - log_chances

# For each sequence, whether just one of the `owners` has it. `keys` are equal where sequences are.
has_one_owner <- function(keys, owners = seq_along(keys)) {
  twin <- vctrs::vec_duplicate_id(keys)
  !twin %in% twin[owners != owners[twin]]
}

# A sample would have no repeated sequence where this many are expected less than once in 20,000 times.
expected_repeats <- 10

# Whether the rows are distinct paths, and their weights count the people who took each. A sample of people
# whose sequences are this ordinary would repeat some.
is_counted <- function(x, owners = seq_along(x)) {
  weights <- sequence_weights(x)
  if (any(weights != round(weights)) || all(weights < 2) || anyDuplicated(owners)) return(FALSE)
  if (anyDuplicated(sequence_fingerprints(x))) return(FALSE)
  chances <- exp(outsider_log_chances(set_fields(x, weights = NULL), owners))
  sum(1 - exp(-length(x) * chances)) / 2 >= expected_repeats
}

# The set `x` and its `owners`, with a row for each person. A counted row is repeated up to `most` times,
# which share its weight.
each_person <- function(x, owners, most = 2) {
  if (!is_counted(x, owners)) return(list(x = x, owners = owners))
  times <- pmin(x$weights, most)
  rows <- rep(seq_along(x), times)
  list(x = set_fields(x[rows], weights = (x$weights / times)[rows]), owners = seq_along(rows))
}

# Whether one of `n` outsiders could well have each of the sequences with these `log_chances`.
is_ordinary <- function(log_chances, n = length(log_chances)) room_for_chance(log_chances, n) <= 0
