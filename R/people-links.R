# The sequences of one person, and how alike they are.

# NULL where `x` has no column `person`.
owners_if_known <- function(x, person) {
  if (!is.null(person) && !is.na(match_names(person, as.character(names(x$covariates))))) owners_of(x, person)
}

# For each row, its `position` among its owner's, their number (`size`), and the `previous` one or NA. An
# owner's rows are in the order of any `keys`.
link_rows <- function(owners, keys = NULL) {
  sorted <- if (is.null(keys)) order(owners) else order(owners, keys)
  sizes <- tabulate(owners)
  position <- replace(integer(length(owners)), sorted, sequence(sizes))
  previous <- replace(integer(length(owners)), sorted, c(NA, sorted)[seq_along(sorted)])
  list(position = position, size = sizes[owners], previous = replace(previous, position == 1, NA))
}

# The weighted share of the sequences that begin as their owner's previous one ended.
continuing_share <- function(x, owners) {
  same <- first_states(x) == last_states(x)[link_rows(owners)$previous]
  stats::weighted.mean(same, sequence_weights(x), na.rm = TRUE)
}

# For each column of `values`, over the people with several rows: the correlation between any two rows of a
# person (`icc`), and that between `adjacent` ones. A constant column has NaN.
person_correlations <- function(values, owners, weights) {
  rows <- link_rows(owners)
  shares <- prop.table(weights * (rows$size > 1))
  values <- sweep(values, 2, colSums(shares * values))
  variances <- colSums(shares * values^2)
  variances[variances < 1e-12] <- NaN
  others <- (rowsum(values, owners)[owners, , drop = FALSE] - values) / pmax(rows$size - 1, 1)
  later <- which(rows$position > 1)
  pairs <- list(values[later, , drop = FALSE], values[rows$previous[later], , drop = FALSE])
  mean_of <- function(a, b) colSums(prop.table(weights[later]) * pairs[[a]] * pairs[[b]])
  list(
    icc = colSums(shares * values * others) / variances,
    adjacent = mean_of(1, 2) / sqrt(mean_of(1, 1) * mean_of(2, 2)) + 0 * variances
  )
}

# New ids are text or numbers, as the source's are. Numbers stay clear of the source's: below them if those
# are large, and else from a power of ten beyond them. Above 10 million, a run is unlikely to reach them.
id_base <- function(ids) {
  if (!is.numeric(ids)) return(NULL)
  sizes <- abs(bare_numbers(ids))
  if (min(sizes) > 1e7) 0 else 10^ceiling(log10(max(sizes, 1) + 1))
}

new_person_ids <- function(numbers, base) {
  if (is.null(base)) sprintf("synthetic%.0f", numbers) else base + numbers
}
