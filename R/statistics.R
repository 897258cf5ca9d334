# Small weighted statistics.

# The sums of `values` in groups 1 to `n`.
sum_by <- function(values, group, n) {
  sums <- rowsum(as.double(values), as.integer(group), reorder = FALSE)
  replace(numeric(n), as.integer(rownames(sums)), sums)
}

# The weighted mean and SD. Weights are survey weights, so their scale does not matter, and equal
# weights give mean() and sd().
weighted_moments <- function(x, weights) {
  if (!any(weights > 0)) return(c(mean = NA_real_, sd = NA_real_))
  share <- weights / sum(weights)
  mean <- sum(share * x)
  variance <- if (sum(share > 0) > 1) sum(share * (x - mean)^2) / (1 - sum(share^2)) else NA_real_
  c(mean = mean, sd = sqrt(variance))
}
