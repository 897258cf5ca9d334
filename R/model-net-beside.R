# A sequence beside others: its other channels, and the earlier members of its household. beside/mod.rs in the
# core has the method, and the fields of a layout's `beside`.
#
# A context ends with slots, which number each companion within its set. While a net is in use, it has those
# sets as its `companions`: one for each other channel, and then one for all members. They are never stored.

# A member is drawn beside so many of the first members, and so many of those just before.
seen_members <- c(first = 4, latest = 8)

# Members must share more of their changes than chance gives, by so many standard errors and by this share.
# Beside a person's other accelerometer days, unseen days became no likelier, and the drawn ones less alike.
sharing_evidence <- 3
least_excess <- 0.05

# The covariate that numbers a sequence's other channels, which so stay with it through any selection.
beside_column <- ".beside"

# The `beside` of a net for `x`, or NULL. `channels` has the fields for any other channels.
describe_beside <- function(x, owners, linked, channels = NULL) {
  members <- linked && anyDuplicated(owners) && share_changes(x, owners)
  if (!members && is.null(channels)) return(NULL)
  none <- list(channels = list(), combinations = integer())
  c(channels %||% none, list(members = as.integer(members * sum(seen_members)), pulls = c(0, 0)))
}

share_changes <- function(x, owners) {
  excess <- excess_sharing(x, owners)
  isTRUE(excess[["share"]] > max(least_excess, sharing_evidence * excess[["error"]]))
}

sees_members <- function(model) isTRUE(model$layout[["beside"]]$members > 0)

# For each slot, the row of an earlier member of each row, or 0. `turns` are their places in the household.
earlier_members <- function(owners, turns) {
  earlier <- turns - 1L
  skipped <- pmax(earlier - sum(seen_members), 0L)
  turn_of <- function(slot) slot + skipped * (slot > seen_members[["first"]])
  member_rows(owners, turns, function(slot) replace(turn_of(slot), slot > earlier, 0L))
}

# The same for the nearest others on both sides, as if each row came last.
other_members <- function(owners, turns) {
  nearest <- function(slot) (-1)^slot * ((sum(seen_members) - slot) %/% 2 + 1)
  member_rows(owners, turns, function(slot) turns - nearest(slot))
}

# `turn_of(slot)` gives the turn of the member in a slot, for each row.
member_rows <- function(owners, turns, turn_of) {
  sizes <- tabulate(owners)
  sorted <- order(owners, turns)
  before <- (cumsum(sizes) - sizes)[owners]
  of_slot <- function(slot) {
    turn <- turn_of(slot)
    there <- which(turn >= 1 & turn <= sizes[owners])
    replace(integer(length(owners)), there, sorted[before[there] + turn[there]])
  }
  do.call(rbind, lapply(seq_len(sum(seen_members)), of_slot))
}

# The slots of `n` sequences with these `covariates` and `members`. Without those, the companions are absent.
beside_slots <- function(model, covariates, n, members = NULL) {
  beside <- model$layout[["beside"]]
  if (is.null(beside)) return(NULL)
  channels <- covariates[[beside_column]]
  rbind(
    if (is.null(channels)) matrix(0, length(beside$channels), n) else t(channels),
    if (beside$members > 0) members %||% matrix(0, beside$members, n)
  )
}

# The companions of `model`, with `x` as the set of members.
with_members <- function(model, x) {
  channels <- model[["companions"]][seq_along(model$layout[["beside"]]$channels)]
  c(channels, if (sees_members(model)) list(x))
}

# `x` whose rows are beside the same rows of the other channels, where those are `seen`: a logical for each
# channel, or a matrix with a row for each sequence.
with_channel_slots <- function(x, seen, rows = seq_along(x)) {
  if (!is.matrix(seen)) seen <- matrix(seen, length(x), length(seen), byrow = TRUE)
  set_fields(x, covariates = with_slot_column(x$covariates, seen * rows))
}

with_slot_column <- function(covariates, slots) {
  vctrs::new_data_frame(c(covariates, stats::setNames(list(slots), beside_column)), nrow(slots))
}

# The lengths of sequences with these `covariates`, if they are beside other channels.
lengths_beside <- function(model, covariates) {
  slots <- covariates[[beside_column]]
  if (is.null(slots)) return(NULL)
  of_channel <- function(i) c(0L, sequence_steps(model$companions[[i]]))[slots[, i] + 1L]
  do.call(pmax, lapply(seq_len(ncol(slots)), of_channel))
}
