#' Cluster sequences
#'
#' Hierarchical clustering, as Huang and others (2023) use it before fitting a model. It runs
#' [stats::hclust()] on the distances of [sequence_dist()], cuts the tree, and pools the small clusters into
#' one. Give the result to a model as its `clusters`.
#'
#' `vignette("method")` has the indices, and the rules for the cut and for `predict()`.
#'
#' @section Choosing the cut:
#' Without `k`, the best cut by `index` is chosen, among those that do more than part a few outliers from the
#' rest. From over 5,000 sequences, a sample is clustered, and the others join their nearest neighbours.
#'
#' @inheritParams paired_mc
#' @inheritParams sequence_dist
#' @param k A whole number: how many clusters to cut the tree into, before any are pooled.
#' @param keep A whole number: keep this many of the largest clusters, and pool the rest.
#' @param min_size Keep the clusters with at least this many sequences, and pool the rest. A number under 1 is
#'   a share of the sequences. If none of `k`, `keep` and `min_size` is given, it is `min_share`.
#' @param dist A [stats::dist] object or a square matrix of the distances within `x`, if you have it.
#' @param linkage One of the methods of [stats::hclust()].
#' @param ... Must be empty.
#' @param index `"dunn"`, `"hausdorff"` or `"silhouette"`.
#' @param max_k A whole number: the largest number of clusters to try.
#' @param min_share A number from 0 to 0.5: the share of the sequences that two clusters of a cut must each
#'   hold. With 0, every cut is eligible.
#' @param sample_size A whole number: if there are more sequences, cluster a sample of this many. `Inf`
#'   clusters all.
#' @param seed A whole number for the sample, or `NULL` to draw one from R's random stream.
#' @return A list of class `pairedmc_clusters`:
#' * `cluster`: a factor with each sequence's cluster, numbered from the largest.
#' * `pooled`: the number of the cluster that pools the small ones, or `NA`.
#' * `k`: the number of clusters in the cut, before pooling.
#' * `medoids`: for each cluster, the position of the sequence with the smallest weighted distance to
#'   the others. Weights are used here and in the costs, but not in the tree.
#' * `scores`: a data frame of the three indices for each `k`, and whether that cut was `eligible`.
#' * `tree`: the `hclust` object, of the sequences at the positions in `sample`.
#'
#' `summary()` returns a data frame of each cluster's size, medoid and weighted shares of time, and
#' `predict()` a factor.
#' @inherit paired_mc references
#' @examples
#' clusters <- cluster_sequences(travel_days[1:500])
#' clusters
#' summary(clusters)
#' predict(clusters, travel_days[501:510])
#' paired_mc(travel_days[1:500], order = 2, clusters = clusters)
#' @order 1
#' @export
cluster_sequences <- function(x, k = NULL, keep = NULL, min_size = NULL, dist = NULL,
                              linkage = "average", ..., index = c("dunn", "hausdorff", "silhouette"),
                              max_k = 100, min_share = 0.05, method = c("om", "lcs", "hamming"),
                              costs = NULL, indel = NULL, sample_size = NULL, seed = NULL) {
  check_no_dots(...)
  choosing <- c("index", "max_k", "min_share")[!c(missing(index), missing(max_k), missing(min_share))]
  if (!is.null(k) && length(choosing) > 0) {
    caution("{.arg {choosing}} {?has/have} no effect on the clusters, because {.arg k} is given.")
  }
  costs <- name_missing_cost(costs, list(x))
  x <- as_sequences(x)
  if (length(x) == 0) fail("{.arg x} has no sequences.")
  linkage <- check_choice(linkage, linkages)
  sample <- choose_sample(length(x), if (is.null(dist)) sample_size else Inf, seed)
  rules <- cut_rules(k, keep, min_size, check_choice(index), max_k, min_share, length(sample))
  if (is.null(dist)) {
    metric <- new_metric(list(x), check_choice(method), costs, indel)
    dist <- distances_within(x[sample], metric)
  } else {
    dist <- in_order_of_set(check_dist(dist, length(x)), x)
    metric <- metric_of(dist, x, check_choice(method), costs, indel)
  }
  tree <- if (length(sample) > 1) stats::hclust(dist, linkage)
  cut <- choose_cut(tree, dist, rules)
  labels <- assign_rest(cut$labels, x, sample, metric)
  pooling <- pool_clusters(labels, rules)
  result <- list(
    version = clusters_format, cluster = pooling$cluster, pooled = pooling$pooled, k = cut$k,
    medoids = find_medoids(dist, pooling$cluster, x, sample), scores = cut$scores,
    index = rules$index, chosen = is.null(k), tree = tree, sample = sample, metric = metric,
    sequences = x
  )
  structure(result, class = "pairedmc_clusters")
}

clusters_format <- 1L

linkages <- c("average", "complete", "single", "ward.D", "ward.D2", "mcquitty", "median", "centroid")

# The time and memory of a tree grow with the square of its sequences. The distances of 5,000 take 100 MB.
# Larger sets get a sample, in which a cluster with the default `min_share` still has 100 sequences.
most_clustered_whole <- 5000
usual_sample_size <- 2000
# The nearest by Hamming distance, among which the clustering's own, slower distance decides. So many fill the
# lanes of one AVX2 vector.
shortlist_size <- 16L

# The positions of the sequences that make the tree.
choose_sample <- function(n, sample_size, seed) {
  sample_size <- sample_size %||% if (n > most_clustered_whole) usual_sample_size else Inf
  size <- if (identical(sample_size, Inf)) n else min(n, check_whole(sample_size, 2))
  remedy <- "Give a smaller {.arg sample_size}. The other sequences are assigned to its clusters."
  if (size > 65536) {
    fail(c("{.fn hclust} takes 65,536 sequences at most, not {big(size)}.", i = remedy), "limit")
  }
  # hclust() makes two copies of the distances.
  check_memory(24 * choose(size, 2), paste("Clustering", count_of(size, "sequence")), remedy)
  if (size < n) sort(shuffle(n, resolve_seed(seed))[seq_len(size)]) else seq_len(n)
}

check_dist <- function(dist, n) {
  if (is.matrix(dist) && is.numeric(dist) && isSymmetric(unname(dist))) dist <- stats::as.dist(dist)
  if (!inherits(dist, "dist") || length(dist) != choose(n, 2)) {
    fail("{.arg dist} must hold the distances within the {count_of(n, 'sequence')} of {.arg x}.")
  }
  if (n > 1 && !all(is.finite(c(min(dist), max(dist))), min(dist) >= 0)) {
    fail("{.arg dist} must be finite and not negative.")
  }
  if (is.integer(dist)) storage.mode(dist) <- "double"
  dist
}

# Distances within the same sequences in another order are put in the order of `x`. Ours know their sequences,
# and those from elsewhere may be labelled with the ids.
in_order_of_set <- function(dist, x) {
  known <- attr(dist, "fingerprints")
  own <- sequence_fingerprints(x)
  if (identical(known, own)) return(dist)
  rows <- match(own, known)
  if (anyNA(rows) && is.character(x$id)) rows <- match(x$id, attr(dist, "Labels"))
  if (anyNA(rows) && !is.null(known)) {
    caution("{.arg dist} was made from other sequences than {.arg x}, and is applied by position.")
  }
  if (anyNA(rows) || !is.unsorted(rows, strictly = TRUE)) return(dist)
  dist <- structure(dist, Labels = attr(dist, "Labels")[rows])
  replace(dist, TRUE, stats::as.dist(as.matrix(dist)[rows, rows]))
}

# The metric that made `dist`, as far as it says.
metric_of <- function(dist, x, method, costs, indel) {
  if (rlang::is_string(attr(dist, "method"), c("om", "lcs", "hamming"))) {
    return(new_metric(list(x), attr(dist, "method"), attr(dist, "costs"), attr(dist, "indel")))
  }
  new_metric(list(x), method, costs, indel)
}

# Labels for all of `x`, from those of its `sample`.
assign_rest <- function(labels, x, sample, metric) {
  if (length(sample) == length(x)) return(labels)
  all <- rep(1L, length(x))
  if (max(labels) > 1) all[-sample] <- labels[nearest_clustered(x[-sample], x[sample], metric)]
  replace(all, sample, labels)
}

nearest_clustered <- function(x, clustered, metric) {
  sets <- share_alphabet(list(clustered, x))
  if (metric$method == "hamming" && has_channels(x)) {
    return(max.col(-matrix(measure_distances(sets[[2]], sets[[1]], metric), length(x)), "first"))
  }
  if (metric$method == "om") metric$costs <- costs_for(metric$costs, sets[[1]]$states, metric$indel)
  nearest_sequences(sets[[2]], sets[[1]], metric, shortlist_size)$position
}

find_medoids <- function(dist, cluster, x, sample) {
  cluster <- cluster[sample]
  spread <- with_watch("Finding medoids", rs_spread, dist, as.integer(cluster), sequence_weights(x)[sample])
  best <- order(cluster, spread)
  sample[best[!duplicated(cluster[best])]]
}
