# A metric is a `method` and, for optimal matching, an `indel`, the `slack` by which a cost may be
# rounded, and a matrix of `costs` over the missing state, named NA, and then the alphabet.

# `sets` is a list of sets with one alphabet.
new_metric <- function(sets, method, costs = NULL, indel = NULL, tolerance = NULL) {
  if (method != "om" && length(c(costs, indel)) > 0) {
    fail("{.arg costs} and {.arg indel} are for {.code method = \"om\"} only.")
  }
  if (has_channels(sets[[1]]) && !is.matrix(costs) && method != "hamming") {
    return(channel_metric(sets, method, costs, indel, tolerance))
  }
  if (method == "om") return(matching_metric(sets, costs, indel, tolerance))
  caution_unused(list(tolerance = tolerance), "only optimal matching rounds its costs")
  list(method = method)
}

matching_metric <- function(sets, costs, indel, tolerance) {
  labels <- c(NA, sets[[1]]$states)
  used <- Reduce(`|`, lapply(sets, function(x) tabulate(x$state + 1L, length(labels)) > 0))
  if (is.null(costs)) {
    costs <- transition_costs(sets)[used, used, drop = FALSE]
  } else if (is_number(costs) && !is.matrix(costs)) {
    costs <- check_positive(costs) * (1 - diag(length(labels)))
    dimnames(costs) <- list(labels, labels)
  } else {
    costs <- check_cost_matrix(costs, labels[-1], used[-1], gaps = used[1])
  }
  indel <- check_optional(indel, check_positive) %||% if (any(costs > 0)) max(costs) / 2 else 1
  list(
    method = "om", costs = costs_for(costs, labels[-1], indel), indel = indel,
    slack = rounding_slack(tolerance, indel, sets)
  )
}

# An alignment has a substitution for each step at most. Sequences of up to 256 steps are quick to compare
# anyway, so by default their costs are not rounded to 16 bits.
rounding_slack <- function(tolerance, indel, sets) {
  longest <- max(1L, unlist(lapply(sets, sequence_steps)))
  tolerance <- tolerance %||% if (longest > 256) 0.01 * min(indel, 1) else 0
  if (check_number(tolerance) < 0) fail("{.arg tolerance} must not be negative.")
  tolerance / longest
}

transition_costs <- function(sets) {
  labels <- c(NA, sets[[1]]$states)
  # Each set counts by its size, whatever the scale of its weights.
  count <- function(x) from_rust(rs_transition_counts(x, sequence_weights(x) / mean(sequence_weights(x))))
  counts <- matrix(Reduce(`+`, lapply(sets, count)), length(labels), dimnames = list(labels, labels))
  rates <- counts / rowSums(counts)
  rates[is.na(rates)] <- 0
  `diag<-`(pmax(2 - (rates + t(rates)), 0), 0)
}

# The costs over the missing state and `states`. One that `costs` lacks has its largest cost.
costs_for <- function(costs, states, indel) {
  labels <- c(NA, states)
  place <- match(labels, rownames(costs))
  result <- matrix(as.double(costs[place, place]), length(labels), dimnames = list(labels, labels))
  result[is.na(result)] <- if (any(costs > 0)) max(costs) else 2 * indel
  `diag<-`(result, 0)
}

# The costs as the user sees them: with the missing state last, and only if it occurs.
public_costs <- function(costs, x) {
  place <- c(seq_along(x$states) + 1L, if (any(x$state == 0L)) 1L)
  costs[place, place, drop = FALSE]
}

# `gaps` says whether the sequences have missing steps.
check_cost_matrix <- function(costs, states, used, gaps) {
  if (is.data.frame(costs)) costs <- as.matrix(costs)
  sound <- is.numeric(costs) && is.matrix(costs) && nrow(costs) == ncol(costs)
  check_that(sound, costs, "one number or a square matrix")
  costs <- name_costs(costs, states)
  absent <- setdiff(states[used], rownames(costs))
  if (length(absent) > 0) fail("{.arg costs} has no row for {.val {some(absent)}}.")
  check_cost_values(costs)
  spare <- setdiff(rownames(costs), states)
  if (gaps && length(spare) > 0 && !anyNA(spare)) {
    caution(c(
      "{.arg costs} has no row for missing steps, so they take its largest cost.",
      i = "Its row{?s} {.val {some(spare)}} name{?s/} no state.",
      i = "If a row is for missing steps, name it and its column {.val *} or {.code NA}."
    ))
  }
  (costs + t(costs)) / 2
}

check_cost_values <- function(costs) {
  bad <- !is.finite(costs) | costs < 0 | (row(costs) == col(costs) & costs != 0)
  if (!any(bad) && isSymmetric(unname(costs))) return(invisible())
  cell <- arrayInd(which.max(if (any(bad)) bad else abs(costs - t(costs))), dim(costs))
  facts <- list(labels = rownames(costs)[cell], value = costs[cell], mirrored = t(costs)[cell])
  fail(c(
    "{.arg costs} must be finite, not negative, symmetric, and 0 on its diagonal.",
    x = paste0(
      "Row {.val {labels[1]}}, column {.val {labels[2]}} is {value}",
      if (any(bad)) "." else ", but the other way round it is {mirrored}."
    )
  ), .envir = list2env(facts))
}

# `costs` with NA as the name for the missing code of any stslist among `inputs`. A set has no such code,
# so this comes before as_sequences().
name_missing_cost <- function(costs, inputs) {
  if (is.data.frame(costs)) costs <- as.matrix(costs)
  inputs <- Filter(function(x) inherits(x, "stslist"), inputs)
  if (is.null(dimnames(costs)) || length(inputs) == 0) return(costs)
  codes <- unlist(lapply(inputs, attr, "nr"))
  codes <- setdiff(c(codes, paste0(codes, "->")), unlist(lapply(inputs, attr, "alphabet")))
  rename <- function(labels) if (anyNA(labels)) labels else replace(labels, which(labels %in% codes), NA)
  `dimnames<-`(costs, lapply(dimnames(costs), function(labels) if (!is.null(labels)) rename(labels)))
}

# `costs` with the labels of states as both its row and its column names.
name_costs <- function(costs, states) {
  labels <- rownames(costs) %||% colnames(costs)
  if (is.null(labels)) {
    if (nrow(costs) != length(states)) {
      fail("Without names, {.arg costs} must have a row for each of the {length(states)} states.")
    }
    labels <- states
  }
  if (anyDuplicated(labels)) fail("{.arg costs} names {.val {labels[anyDuplicated(labels)]}} twice.")
  if (setequal(labels, colnames(costs))) costs <- costs[, match(labels, colnames(costs)), drop = FALSE]
  # Some versions of TraMineR put an arrow after each label.
  labels <- as_labels(labels)
  labels <- ifelse(labels %in% states, labels, sub("->$", "", labels))
  # A file turns the name NA into text.
  if (!anyNA(labels)) labels[match(TRUE, labels %in% setdiff(c("*", "NA"), states), 0)] <- NA
  `dimnames<-`(costs, list(labels, labels))
}
