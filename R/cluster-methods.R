#' @rdname cluster_sequences
#' @param object The result of `cluster_sequences()`.
#' @param newdata Sequences to assign. By default, those that were clustered.
#' @importFrom stats predict
#' @export
predict.pairedmc_clusters <- function(object, newdata = NULL, ...) {
  check_no_dots(...)
  validate_clusters(object)
  if (is.null(newdata)) return(object$cluster)
  nearest <- nearest_clustered(as_sequences(newdata), object$sequences[object$sample], object$metric)
  object$cluster[object$sample[nearest]]
}

#' @rdname cluster_sequences
#' @export
summary.pairedmc_clusters <- function(object, ...) {
  x <- validate_clusters(object)$sequences
  shares <- lapply(split(x, object$cluster), function(part) {
    states <- state_summary(part)
    states$time_share[match(c(named_states(x), NA), states$state)]
  })
  shares <- do.call(rbind, unname(shares))
  shares[is.na(shares)] <- 0
  colnames(shares) <- c(named_states(x), "<NA>")
  k <- nlevels(object$cluster)
  table <- data.frame(
    cluster = factor(seq_len(k)), size = tabulate(object$cluster, k),
    pooled = seq_len(k) %in% object$pooled, medoid = x$id[object$medoids],
    shares[, c(rep(TRUE, ncol(shares) - 1), !has_channels(x) && any(x$state == 0L)), drop = FALSE],
    check.names = FALSE
  )
  structure(table, names = make.unique(names(table)), class = c("pairedmc_shares", "data.frame"))
}

#' @export
print.pairedmc_shares <- function(x, ...) {
  table <- as.data.frame(x)
  table[] <- lapply(table, function(column) if (is.double(column)) round(column, 3) else column)
  print(table, row.names = FALSE)
  invisible(x)
}

#' @export
print.pairedmc_clusters <- function(x, ...) {
  table <- summary(x)
  medoids <- episode_lines(x$sequences[x$medoids])
  describe_cluster <- function(i) {
    shares <- utils::head(sort(unlist(table[i, -(1:4), drop = FALSE]), decreasing = TRUE), 4)
    c(
      paste0(
        i, ": ", count_of(table$size[i], "sequence"), if (table$pooled[i]) " (pooled)", ". ",
        toString(sprintf("%s (%.0f%%)", show_labels(names(shares)), 100 * shares))
      ),
      paste0("   medoid ", medoids[i])
    )
  }
  shown <- min(nrow(table), 10)
  show_lines(
    paste(count_of(nrow(table), "cluster"), "of", sequences_heading(x$sequences)),
    paste0(
      "Cut at k = ", x$k, if (x$chosen) paste0(" by the index \"", x$index, "\""),
      if (!is.null(x$tree)) paste0(", with ", x$tree$method, " linkage"),
      if (length(x$sample) < length(x$cluster)) paste(", on a sample of", big(length(x$sample)))
    ),
    unlist(lapply(seq_len(shown), describe_cluster)),
    if (shown < nrow(table)) paste("and", nrow(table) - shown, "more")
  )
  invisible(x)
}

validate_clusters <- function(clusters) {
  check_format(clusters, clusters_format, "clustering")
  x <- clusters[["sequences"]]
  if (!is_sequences(x)) fail_damaged("it has no sequences")
  cluster <- clusters[["cluster"]]
  sound <- c(
    is.factor(cluster), length(cluster) == length(validate_sequences(x)), !anyNA(cluster),
    length(clusters[["medoids"]]) == nlevels(cluster),
    c(clusters[["medoids"]], clusters[["sample"]]) %in% seq_along(x)
  )
  if (!all(sound)) fail_damaged("its clusters do not match its sequences")
  clusters
}
