# Small weighted statistics.

# The sums of `values` in groups 1 to `n`.
sum_by <- function(values, group, n) {
  sums <- rowsum(as.double(values), as.integer(group), reorder = FALSE)
  replace(numeric(n), as.integer(rownames(sums)), sums)
}

# The mean, and the variance without a correction for the sample's size, of `x` with shares that sum to 1.
central_moments <- function(x, share) {
  mean <- sum(share * x)
  list(mean = mean, variance = sum(share * (x - mean)^2))
}

# The weighted mean and SD. Weights are survey weights, so their scale does not matter, and equal
# weights give mean() and sd().
weighted_moments <- function(x, weights) {
  if (!any(weights > 0)) return(c(mean = NA_real_, sd = NA_real_))
  share <- weights / sum(weights)
  moments <- central_moments(x, share)
  variance <- if (sum(share > 0) > 1) moments$variance / (1 - sum(share^2)) else NA_real_
  c(mean = moments$mean, sd = sqrt(variance))
}

# A value beyond nearly all the `values`, which the largest `least - 1` of them do not change: so many
# `scales` beyond the next, where the scale is that of an exponential tail.
tail_bound <- function(values, least, scales) {
  ranks <- pmin(c(least, 3 * least), length(values))
  top <- -sort(-values, partial = ranks)[ranks]
  top[1] + if (top[1] > top[2]) scales * (top[1] - top[2]) / log(ranks[2] / ranks[1]) else 0
}

# The number with the fewest digits that is at least `from` and under `to`.
roundest <- function(from, to) {
  if (from <= 0 && to > 0) return(0)
  units <- as.vector(outer(c(5, 1), 10^(ceiling(log10(max(abs(c(from, to))))) - 0:14)))
  candidates <- signif(ceiling(from / units - 1e-9) * units, 15)
  c(candidates[candidates < to], from)[1]
}

# For each column of the logical matrix `has`, the number of people with a row that has it.
people_in <- function(has, owners) {
  if (anyDuplicated(owners)) colSums(rowsum(has + 0L, owners, reorder = FALSE) > 0) else colSums(has)
}

clamp <- function(values, limits) pmin(pmax(values, limits[1]), limits[2])
