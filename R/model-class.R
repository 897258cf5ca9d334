# What all models share: their source, validation and printing.

# Format 2 adds nets, `guard` and `guarded`, and format 3 a net's `scales`, `tilt`, `blank`, `dates`, what it
# `withheld`, and more in its layout, lengths and population. Format 4 adds a layout's `beside`, `turns`, a
# population's `counted_by`, the `nets` of channels, `privacy` and a `scenario`. A model is stored in the
# lowest format that holds it, so that a run in files still knows one that is fitted again.
model_format <- 4L

# `clusters` and `person` are as the user gave them. Sequences that can never be drawn from are left out,
# but are still guarded.
new_model <- function(x, clusters, person, class, ...) {
  cluster <- check_clusters(clusters, x)
  usable <- usable_sequences(x)
  model <- list(
    version = 1L, n = length(x), source = if (all(usable)) x else x[usable],
    cluster = droplevels(cluster[usable]), cluster_name = if (rlang::is_string(clusters)) clusters, ...
  )
  guard <- if (!all(usable) || !is.null(person)) {
    setdiff(unique_fingerprints(x, owners_of(x, person)), unique_fingerprints(model$source))
  }
  if (length(guard) > 0) model[c("version", "guard")] <- list(2L, sort(guard))
  if (!is.null(person)) model[c("version", "guarded")] <- list(2L, TRUE)
  structure(model, class = c(class, "pairedmc_model"))
}

usable_sequences <- function(x, arg = "x") {
  empty <- episode_counts(x) == 0
  usable <- !empty & sequence_weights(x) > 0
  if (!any(usable)) fail("{.arg {arg}} must have a sequence with steps and a positive weight.")
  if (any(empty)) tell("Left out {count_of(sum(empty), 'sequence')} with no steps.")
  usable
}

# The core checks the options and the rest of what it reads.
validate_model <- function(model) {
  check_format(model, model_format, "model")
  if (is.null(engine_of(model))) fail_damaged("it has lost the class of its engine")
  if (!is_sequences(model[["source"]])) fail_damaged("it has no source sequences")
  validate_sequences(model[["source"]])
  cluster <- model[["cluster"]]
  episodes <- source_episodes(model)
  sound <- c(
    is_number(model[["n"]]), is.factor(cluster), length(cluster) == length(episodes),
    length(episodes) > 0, all(unclass(cluster) %in% seq_len(nlevels(cluster)))
  )
  if (!all(sound)) fail_damaged("its clusters do not match its sequences")
  if (!is.double(model[["guard"]] %||% 0)) fail_damaged("its guard is malformed")
  if (!is.null(model[["scenario"]]) && !is_scenario(model$scenario)) fail_damaged("its scenario is malformed")
  engine_of(model)$validate(model)
  model
}

# Each cluster's share of the source's weight.
cluster_shares <- function(model) {
  if (nlevels(model$cluster) == 1) return(stats::setNames(1, levels(model$cluster)))
  weights <- sequence_weights(model$source)
  sizes <- sum_by(weights / max(weights), model$cluster, nlevels(model$cluster))
  stats::setNames(sizes / sum(sizes), levels(model$cluster))
}

#' @export
print.pairedmc_model <- function(x, ...) {
  shares <- cluster_shares(validate_model(x))
  show_lines(
    engine_of(x)$heading(x),
    paste("Fitted to", if (engine_of(x)$holds_source) sequences_heading(x$source) else x$heading),
    state_lines(x$source),
    if (length(shares) > 1) listing("Clusters", sprintf("%s %.0f%%", names(shares), 100 * shares)),
    scenario_lines(x),
    ledger_lines(x[["privacy"]]),
    sharing_advice(x)
  )
  invisible(x)
}

sharing_advice <- function(model) {
  if (engine_of(model)$holds_source) return("Do not share this model: it holds its source.")
  if (!is.null(model[["guard"]])) return("Do not share this model: its $guard fingerprints its source.")
  if (is_private(model) && is_calibrated_on_data(model)) {
    return("The guarantee covers this model, but not the newdata or margins that its scenario was given.")
  }
  if (is_private(model)) return("The guarantee covers this model and its synthetic people. See ?private_net.")
  if (is.null(model[["min_people"]])) {
    return("Fit this model again before you share it: it holds what single people have.")
  }
  "It holds no source sequence. Before you share it, run disclosure_risk(model = )."
}

is_private <- function(model) !is.null(model[["privacy"]])

# The number of episodes in a source sequence, for each element of the model's `cluster`.
source_episodes <- function(model) {
  if (engine_of(model)$holds_source) episode_counts(model$source) else model[["episodes"]]
}

check_model <- function(model, arg = caller_arg(model)) {
  check_that(inherits(model, "pairedmc_model"), model, "a model, such as {.fn paired_forest} makes", arg)
  validate_model(model)
}
