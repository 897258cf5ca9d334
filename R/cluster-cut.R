# Cutting the tree, and pooling the small clusters.

cut_rules <- function(k, keep, min_size, index, max_k, min_share, n) {
  check_that(is_number(min_share) && min_share >= 0 && min_share <= 0.5, min_share, "a number from 0 to 0.5")
  list(
    k = check_optional(k, check_whole, 1, n), keep = check_optional(keep, check_whole, 1),
    min_size = check_optional(min_size, check_positive), index = index,
    max_k = check_whole(max_k, 2, 1000), min_share = min_share
  )
}

# The fewest of `n` sequences that make a cluster worth having.
useful_size <- function(rules, n) if (rules$min_share > 0) max(2, rules$min_share * n) else 1

# The `labels` and `k` of the cut, and the `scores` of all cuts.
choose_cut <- function(tree, dist, rules) {
  n <- attr(dist, "Size")
  scores <- score_cuts(tree, dist, rules)
  k <- rules$k %||% scores$k[which.max(replace(scores[[rules$index]], !scores$eligible, NA))]
  if (length(k) == 0) {
    tell(c(
      "No cut has two distinct clusters of {100 * rules$min_share}% or more, so there is one cluster.",
      i = "To split anyway, give {.arg k}, a lower {.arg min_share} or another {.arg linkage}."
    ))
    k <- 1L
  }
  list(labels = if (k == 1) rep(1L, n) else unname(stats::cutree(tree, k)), k = k, scores = scores)
}

score_cuts <- function(tree, dist, rules) {
  n <- attr(dist, "Size")
  k <- seq_len(min(rules$max_k, n - 1))[-1]
  if (length(k) == 0) {
    return(data.frame(k, dunn = k + 0, hausdorff = k + 0, silhouette = k + 0, eligible = logical()))
  }
  cuts <- matrix(stats::cutree(tree, k), ncol = length(k))
  second <- apply(cuts, 2, function(labels) sort(tabulate(labels), decreasing = TRUE)[2])
  scores <- data.frame(k, with_watch("Scoring cuts", rs_score_cuts, dist, cuts))
  # A cut that parts equal sequences is arbitrary.
  eligible <- second >= useful_size(rules, n) & rev(tree$height)[k - 1] > 0
  balanced <- eligible & second >= 2 * rules$min_share * n
  scores$eligible <- if (any(balanced)) balanced else eligible
  scores
}

# The `cluster` factor, numbered by size, and the number of the `pooled` cluster.
pool_clusters <- function(labels, rules) {
  sizes <- tabulate(labels)
  least <- rules$min_size %||% if (is.null(c(rules$k, rules$keep))) useful_size(rules, length(labels)) else 1
  if (least < 1) least <- least * length(labels)
  kept <- sizes >= least & rank(-sizes, ties.method = "first") <= (rules$keep %||% Inf)
  # A pool of one cluster is that cluster.
  pool <- if (sum(!kept) > 1) length(sizes) + 1L else NA_integer_
  if (!is.na(pool)) labels[!kept[labels]] <- pool
  by_size <- order(-tabulate(labels))[seq_along(unique(labels))]
  list(cluster = factor(match(labels, by_size), seq_along(by_size)), pooled = match(pool, by_size))
}
