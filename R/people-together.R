# What the members of a household do together. A person's own days can be taken for members too.

# The times at which the members' states are compared.
compared_times <- 96

# For each measure, a matrix with a row for each sequence: what it shares with another of its owner's, and
# what it could share. That is nothing for the only one. An episode at the start or the end has one change
# only, and is left out. Each sequence's changes are taken to be so many steps `late`.
shared_counts <- function(x, owners, grid = step_grid(list(x), compared_times), late = 0L * owners) {
  accompanied <- tabulate(owners)[owners] > 1
  count <- function(row, ...) {
    shared <- vctrs::vec_duplicate_detect(vctrs::data_frame(owner = owners[row], ...))
    cbind(tabulate(row[shared], length(x)), tabulate(row, length(x)) * accompanied)
  }
  row <- episode_owner(x)
  start <- episode_starts(x, row)
  known <- x$state > 0L
  changes <- which(start > 0 & known & c(FALSE, known)[seq_along(known)])
  inner <- changes[(changes + 1L) %in% changes]
  codes <- states_at(x, grid)
  cells <- which(codes > 0L) - 1L
  list(
    shared_episodes = count(row[inner], at = start[inner], state = x$state[inner], steps = x$duration[inner]),
    shared_changes = count(row[changes], at = start[changes] + late[row[changes]]),
    shared_time = count(cells %/% nrow(codes) + 1L, at = cells %% nrow(codes), state = codes[cells + 1L])
  )
}

# Each measure as a weighted share.
togetherness <- function(x, owners, ...) {
  share <- function(counts) sum(sequence_weights(x) * counts[, 1]) / sum(sequence_weights(x) * counts[, 2])
  vapply(shared_counts(x, owners, ...), share, 0)
}

# The `share` of their changes that members have at the same time beyond chance, and its standard `error`.
# Round times make strangers change together, so chance is what strangers in their places have. Those who
# change often meet more often, so it is also what the members have when each is a step later than the last.
excess_sharing <- function(x, owners) {
  linked <- which(tabulate(owners)[owners] > 1)
  owners <- person_numbers(owners[linked])
  moments <- function(rows, ...) {
    counts <- rowsum(shared_counts(x[rows], owners, ...)$shared_changes, owners)
    share <- sum(counts[, 1]) / sum(counts[, 2])
    c(share, sum((counts[, 1] - share * counts[, 2])^2) / sum(counts[, 2])^2)
  }
  own <- moments(linked)
  strangers <- moments(linked[shuffle(length(linked), 1)])
  late <- moments(linked, late = link_rows(owners)$position)
  c(share = own[1] - max(strangers[1], late[1]), error = sqrt(own[2] + strangers[2]))
}
