# The `clusters` argument: from what the user gives to a factor with an element for each sequence.

check_clusters <- function(clusters, x) {
  if (is.null(clusters)) return(factor(rep("all", length(x))))
  if (identical(clusters, "auto")) clusters <- cluster_sequences(x, seed = 1)$cluster
  if (inherits(clusters, "pairedmc_clusters")) {
    clusters <- clusters$cluster[locate_clustered(x, validate_clusters(clusters)$sequences)]
  }
  if (rlang::is_string(clusters) && (length(x) > 1 || clusters %in% names(x$covariates))) {
    if (is.null(x$covariates)) {
      fail("{.arg clusters} names {.val {clusters}}, but the sequences have no covariates.")
    }
    clusters <- x$covariates[[check_column(clusters, x$covariates)]]
  }
  as_cluster_factor(in_order_of_ids(clusters, x), length(x))
}

# A vector that is named by the ids, as cutree() names it, goes by its names.
in_order_of_ids <- function(values, x) {
  if (!is.character(x$id) || length(values) != length(x) || !setequal(names(values), x$id)) return(values)
  values[match(x$id, names(values))]
}

# The position of each sequence of `x` among those that were `clustered`.
locate_clustered <- function(x, clustered) {
  comparable <- setequal(x$states, clustered$states) &&
    max(0, sequence_steps(x)) == max(0, sequence_steps(clustered))
  sets <- share_alphabet(list(clustered, x))
  by_id <- match(as_labels(x$id), as_labels(clustered$id))
  if (!anyNA(by_id) && agree_where_observed(sets[[2]], sets[[1]][by_id])) return(by_id)
  by_content <- match(sequence_fingerprints(sets[[2]]), sequence_fingerprints(sets[[1]]))
  if (!anyNA(by_content)) return(by_content)
  # Any two sets of one size share ids that only count their sequences.
  numbers <- suppressWarnings(as.numeric(clustered$id))
  counting <- !anyNA(numbers) && all(diff(sort(numbers)) == 1)
  remedy <- c(
    i = "{.code predict(clusters, x)} assigns other sequences to the clusters.",
    i = "If {.arg x} has the same people in the same order, give {.code clusters$cluster}."
  )
  if (anyNA(by_id) || (counting && comparable)) {
    fail(c(
      "{.arg clusters} was made from other sequences.",
      x = "It has not got sequence {.val {as_labels(x$id)[is.na(by_content)][1]}} of {.arg x}.", remedy
    ), "data")
  }
  caution(c("{.arg clusters} was made from other sequences, and is matched by their ids alone.", remedy))
  by_id
}

# The steps at which two sets are compared to see if they are the same: every half hour of a day.
identity_points <- 48

# Whether two sets with one alphabet have the same sequences in the same order, but for missing steps.
agree_where_observed <- function(x, y) {
  if (identical(sequence_fingerprints(x), sequence_fingerprints(y))) return(TRUE)
  if (!any(x$state == 0L, y$state == 0L)) return(FALSE)
  grid <- step_grid(list(x, y), identity_points)
  own <- states_at(x, grid)
  other <- states_at(y, grid)
  all(own == other | own <= 0L | other <= 0L)
}

as_cluster_factor <- function(clusters, n) {
  labels <- as_labels(check_each(clusters, n, "clusters"))
  if (anyNA(labels)) {
    fail(c(
      "{.arg clusters} is missing for sequence {which(is.na(labels))[1]}.",
      i = "Give such sequences a cluster of their own, or leave them out."
    ))
  }
  declared <- declared_states(clusters)
  factor(labels, c(declared, sort_labels(setdiff(labels, declared))))
}
