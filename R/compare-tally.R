# A tally is a sample in brief: its distinct `value`s in order, the `share` of each, and its size `n`,
# which with unequal weights is Kish's effective size.

tally <- function(values, weights = NULL) {
  if (!is.null(weights) && !all(weights == weights[1])) {
    values <- values[weights > 0]
    weights <- weights[weights > 0] / max(weights)
    value <- sort(unique(values))
    sums <- sum_by(weights, match(values, value), length(value))
    n <- sum(weights)^2 / sum(weights^2)
    return(list(value = value, share = sums / sum(sums), n = n, weighted = TRUE))
  }
  if (isTRUE(weights[1] == 0)) values <- values[0]
  value <- ascending(unique(values))
  n <- length(values)
  list(value = value, share = tabulate(match(values, value), length(value)) / n, n = n, weighted = FALSE)
}

# A comparison can have thousands of small tallies, on which sort() spends its time choosing a method.
ascending <- function(values) values[order(values, method = "radix")]

tally_cdf <- function(tally, at) c(0, cumsum(tally$share))[findInterval(at, tally$value) + 1]

tally_quantile <- function(tally, p) {
  tally$value[pmin.int(findInterval(p - 1e-12, cumsum(tally$share)) + 1, length(tally$value))]
}

tally_moments <- function(tally) {
  if (tally$n == 0) return(c(NA_real_, NA_real_))
  moments <- central_moments(tally$value, tally$share)
  c(moments$mean, if (tally$n > 1) sqrt(moments$variance * tally$n / (tally$n - 1)) else NA_real_)
}

# The KS statistic and p-value, the Wasserstein distance, and the KL divergence of `real` from `other`.
tally_distances <- function(real, other) {
  if (real$n == 0 || other$n == 0) return(rep(NA_real_, 4))
  at <- ascending(unique(c(real$value, other$value)))
  gap <- abs(tally_cdf(real, at) - tally_cdf(other, at))
  statistic <- min(1, round(max(gap), 14))
  bounds <- c(unique(tally_quantile(real, 1:19 / 20)), Inf)
  binned <- function(tally) rises(c(0, tally_cdf(tally, bounds)))
  c(
    statistic, ks_p_value(statistic, real, other), sum(gap[-length(at)] * rises(at)),
    kl_divergence(binned(real), binned(other), real$n, other$n)
  )
}

rises <- function(values) values[-1] - values[-length(values)]

# As ks.test() does: exact for small samples, and from the limiting distribution otherwise.
ks_p_value <- function(statistic, a, b) {
  exact <- as.double(a$n) * b$n < 10000 && !a$weighted && !b$weighted
  pooled <- if (exact) rep(c(a$value, b$value), round(c(a$share * a$n, b$share * b$n)))
  sizes <- pmax.int(1, round(c(a$n, b$n)))
  p <- stats::psmirnov(statistic, sizes = sizes, z = pooled, exact = exact, lower.tail = FALSE)
  min(1, max(0, p))
}

# Half a count is added to each cell, so that one that a sample happens to miss is not infinitely far.
kl_divergence <- function(p, q, n_p, n_q) {
  used <- p > 1e-12 | q > 1e-12
  p <- p[used] * n_p + 0.5
  q <- q[used] * n_q + 0.5
  sum(p / sum(p) * log(p / sum(p) / (q / sum(q))))
}
