# What all models share: their source, clusters, validation and printing.

model_format <- 1L

# `clusters` is as the user gave it. Sequences that can never be drawn from are left out.
new_model <- function(x, clusters, class, ...) {
  cluster <- check_clusters(clusters, x)
  empty <- episode_counts(x) == 0
  usable <- !empty & sequence_weights(x) > 0
  if (!any(usable)) fail("{.arg x} must have a sequence with steps and a positive weight.")
  if (any(empty)) tell("Left out {count_of(sum(empty), 'sequence')} with no steps.")
  model <- list(
    version = model_format, n = length(x), source = if (all(usable)) x else x[usable],
    cluster = droplevels(cluster[usable]), cluster_name = if (rlang::is_string(clusters)) clusters, ...
  )
  structure(model, class = c(class, "pairedmc_model"))
}

# A factor with an element for each sequence.
check_clusters <- function(clusters, x) {
  if (is.null(clusters)) return(factor(rep("all", length(x))))
  if (identical(clusters, "auto")) clusters <- cluster_sequences(x, seed = 1)
  if (inherits(clusters, "pairedmc_clusters")) clusters <- validate_clusters(clusters)$cluster
  if (rlang::is_string(clusters) && (length(x) > 1 || clusters %in% names(x$covariates))) {
    if (is.null(x$covariates)) {
      fail("{.arg clusters} names {.val {clusters}}, but the sequences have no covariates.")
    }
    clusters <- x$covariates[[check_column(clusters, x$covariates)]]
  }
  as_cluster_factor(clusters, length(x))
}

as_cluster_factor <- function(clusters, n) {
  if (!is.atomic(clusters) || length(clusters) != n) {
    fail(paste(
      "{.arg clusters} must have one value for each sequence ({big(n)}),",
      "not {describe(clusters)}."
    ))
  }
  labels <- as_labels(clusters)
  if (anyNA(labels)) {
    fail(c(
      "{.arg clusters} is missing for sequence {which(is.na(labels))[1]}.",
      i = "Give such sequences a cluster of their own, or leave them out."
    ))
  }
  declared <- declared_states(clusters)
  factor(labels, c(declared, sort_labels(setdiff(labels, declared))))
}

# The core checks the options and the rest of what it reads.
validate_model <- function(model) {
  check_format(model, model_format, "model")
  source <- model[["source"]]
  cluster <- model[["cluster"]]
  if (!is_sequences(source)) fail_damaged("it has no source sequences")
  validate_sequences(source)
  sound <- c(
    is_number(model[["n"]]), is.factor(cluster), length(cluster) == length(source),
    length(source) > 0, all(unclass(cluster) %in% seq_len(nlevels(cluster)))
  )
  if (!all(sound)) fail_damaged("its clusters do not match its sequences")
  model
}

# Each cluster's share of the source's weight.
cluster_shares <- function(model) {
  weights <- sequence_weights(model$source)
  sizes <- sum_by(weights / max(weights), model$cluster, nlevels(model$cluster))
  stats::setNames(sizes / sum(sizes), levels(model$cluster))
}

#' @export
print.pairedmc_model <- function(x, ...) {
  shares <- cluster_shares(validate_model(x))
  show_lines(
    model_heading(x),
    paste("Fitted to", sequences_heading(x$source)),
    listing("States", x$source$states),
    if (length(shares) > 1) listing("Clusters", sprintf("%s %.0f%%", names(shares), 100 * shares))
  )
  invisible(x)
}

# An engine supplies a method for each of these.

# Lines that say what the model is. The first is its name.
model_heading <- function(model) UseMethod("model_heading")

# Calls the core with a `run`, as simulate() makes it, and with any `newdata`.
run_engine <- function(model, run, ...) UseMethod("run_engine")

check_model <- function(model, arg = caller_arg(model)) {
  if (!inherits(model, "pairedmc_model")) {
    fail("{.arg {arg}} must be a model, such as {.fn paired_forest} makes, not {describe(model)}.")
  }
  validate_model(model)
}
