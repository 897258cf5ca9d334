#' Distances between sequences
#'
#' `vignette("method")` has the default costs, the costs of channels, and how to get the distances of TraMineR
#' where steps are missing.
#'
#' @section Methods:
#' * `"om"`, optimal matching, is the smallest total cost of the substitutions, insertions and deletions that
#'   turn one sequence into the other.
#' * `"lcs"` is the sum of the two lengths, minus twice the length of their longest common subsequence.
#' * `"hamming"` is the number of steps at which they differ. Steps that only the longer one has count as
#'   different.
#'
#' Gabadinho and others (2011) describe all three. A missing step is treated as one more state.
#'
#' The best alignment is always found. The only error comes from rounding the substitution costs, normally to
#' about a billionth of the indel cost. They are rounded to 16 bits, which is twice as fast, if that cannot
#' change any distance by more than `tolerance`.
#'
#' @param x,y [Sets of sequences][sequences], or whatever [as_sequences()] takes. States are matched
#'   by their labels.
#' @param method `"om"`, `"lcs"` or `"hamming"`.
#' @param costs For `"om"`: one number for every substitution, or a symmetric matrix with zeros on
#'   its diagonal. The matrix has the states as row and column names, or is in the order of the
#'   alphabet. Missing steps take its row named `NA`, `"*"` or the missing code of an `stslist`, or else
#'   its largest cost.
#' @param indel For `"om"`: the cost of an insertion or a deletion, a positive number. By default it
#'   is half the largest substitution cost.
#' @param tolerance For `"om"`: the largest error in a distance that rounding the costs to 16 bits may cause.
#'   The default is 0.01, or `indel / 100` if `indel` is under 1. For sequences of up to 256 steps it is 0.
#' @return A [stats::dist] object. With `y`, a matrix with a row for each sequence of `x` and a column for
#'   each of `y`. For `"om"`, a `dist` has the attributes `costs` and `indel`. The attribute `fingerprints`
#'   has a hash of each sequence, by which [cluster_sequences()] matches the rows to its sequences.
#' @references Gabadinho A and others (2011). Analyzing and visualizing state
#' sequences in R with TraMineR. *Journal of Statistical Software* 40(4). \doi{10.18637/jss.v040.i04}
#' @examples
#' sequence_dist(travel_days[1:4])
#' sequence_dist(travel_days[1:2], travel_days[3:5], method = "hamming")
#'
#' # TraMineR's distances, where steps are missing
#' x <- list(c("a", "a", "b", "b", "c"), c("a", NA, "b", "c", "c"), c("c", "c", NA, "a", "a"))
#' ours <- sequence_dist(x)
#' costs <- attr(ours, "costs")
#' gap <- is.na(rownames(costs))
#' costs[gap, !gap] <- costs[!gap, gap] <- 2
#' sequence_dist(x, costs = costs, indel = attr(ours, "indel"))
#' @export
sequence_dist <- function(x, y = NULL, method = c("om", "lcs", "hamming"), costs = NULL,
                          indel = NULL, tolerance = NULL) {
  inputs <- c(list(x), if (!is.null(y)) list(y))
  sets <- share_alphabet(lapply(inputs, as_sequences))
  metric <- new_metric(sets, check_choice(method), name_missing_cost(costs, inputs), indel, tolerance)
  if (is.null(y)) return(distances_within(sets[[1]], metric))
  size <- vapply(sets, length, 0L)
  check_memory(8 * prod(size), "The matrix", "Compare fewer sequences at a time.")
  distances <- measure_distances(sets[[1]], sets[[2]], metric)
  dim(distances) <- size
  labels <- lapply(sets, function(set) if (is.character(set$id)) set$id)
  if (any(lengths(labels) > 0)) dimnames(distances) <- labels
  distances
}

distances_within <- function(x, metric) {
  check_memory(
    8 * choose(length(x), 2), paste("The distances of", count_of(length(x), "sequence")),
    "{.fn cluster_sequences} can cluster a sample and assign the others."
  )
  distances <- measure_distances(x, NULL, metric)
  attributes(distances) <- list(
    Size = length(x), Labels = if (is.character(x$id)) x$id, Diag = FALSE, Upper = FALSE,
    method = metric$method, costs = public_costs(metric$costs, x), indel = metric$indel,
    fingerprints = sequence_fingerprints(x), class = "dist"
  )
  distances
}

# For each sequence of `x`, the `position` of and `distance` to the nearest in `reference`, among the
# `shortlist` that are nearest by Hamming distance. The sets have the same alphabet.
nearest_sequences <- function(x, reference, metric, shortlist) {
  with_watch("Finding neighbours", rs_nearest, x, reference, metric, shortlist)
}
