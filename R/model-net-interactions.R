# Pairs of covariates that act together, as a job and the weekend do on the time at work. A net learns such an
# effect only in part, unless the products of the two are among its inputs.

# Each pair adds up to `most_cells` inputs, which is a good part of all that a net has.
most_interactions <- 2
# The most cells in the table of a pair, and the fewest sequences for each.
most_cells <- 64
sequences_per_cell <- 25
# The standard deviations by which a pair's chi-squared must exceed chance. Times are far from normal, and
# many pairs and states are tried.
interaction_evidence <- 6
# The sequences that are looked at. An effect that so many do not show is too small to matter.
interaction_sample <- 5000

# A list of pairs of names.
find_interactions <- function(x, coding) {
  if (length(coding) < 2) return(list())
  x <- x[utils::head(shuffle(length(x), 1), interaction_sample)]
  cells <- Map(function(...) pmax(round(covariate_places(...)), 0), x$covariates, coding, names(coding))
  times <- state_totals(x, unique(x$state))$time
  rest <- times[, utils::head(order(-colSums(times)), summary_states), drop = FALSE]
  cell_means <- function(cell) {
    cell <- vctrs::vec_group_id(cell)
    (rowsum(rest, cell) / tabulate(cell))[cell, , drop = FALSE]
  }
  # Three rounds of backfitting take out what the covariates do one by one.
  for (cell in rep(cells, 3)) rest <- rest - cell_means(cell)
  evidence <- function(pair) {
    sizes <- vapply(coding[pair], function(coding) length(coding$values) + 1, 0)
    freedom <- prod(vapply(cells[pair], vctrs::vec_unique_count, 0) - 1)
    if (freedom == 0 || prod(sizes) > min(most_cells, length(x) / sequences_per_cell)) return(0)
    means <- cell_means(cells[[pair[1]]] + sizes[1] * cells[[pair[2]]])
    explained <- colSums(means^2) / colMeans(rest^2 + 1e-9)
    (max(explained) - freedom) / sqrt(2 * freedom)
  }
  pairs <- utils::combn(names(coding), 2, simplify = FALSE)
  scores <- vapply(pairs, evidence, 0)
  pairs[utils::head(order(-scores), min(most_interactions, sum(scores > interaction_evidence)))]
}
