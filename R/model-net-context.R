# Covariates as inputs of a net. As for the forest, a coding has `values` for each covariate and says whether
# they are `ordered`. But those of a quantity are only a few quantiles, so that it holds nobody's own value.

# The quantiles between which the effect of a quantity is linear. Beyond the outer ones it is flat.
knot_quantiles <- c(0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98)

# The size of an input. Covariates are few beside the history's features, and are learnt sooner if larger.
context_scale <- 3

# `owners` has a number for each row's person. No knot lies beyond what `least` of those reach, and a level
# that fewer have is left out. The coding then says that some were `withheld`, but not which.
learn_net_coding <- function(covariates, owners, least) {
  shorten <- function(coding, column) {
    coding$missing <- vctrs::vec_unique_count(owners[is.na(column)]) >= least
    if (!coding$ordered) {
      common <- intersect(coding$values, shared_values(as_labels(column), owners, least))
      if (length(common) < length(coding$values)) coding[c("values", "withheld")] <- list(common, TRUE)
      return(coding)
    }
    numbers <- bare_numbers(column)
    known <- is.finite(numbers)
    replace(coding, "values", list(choose_knots(numbers[known], owners[known], least)))
  }
  Map(shorten, learn_coding(covariates), covariates)
}

choose_knots <- function(numbers, owners, least) {
  if (vctrs::vec_unique_count(owners) < least) return(numeric())
  shared <- shared_values(numbers, owners, least)
  numbers <- without_extremes(numbers, owners, least)
  values <- sort(unique(numbers))
  knots <- if (length(values) > length(knot_quantiles)) stats::quantile(numbers, knot_quantiles) else values
  sort(unique(round_unshared(unname(knots), shared, values)))
}

# The inputs of each covariate.
coding_widths <- function(coding) vapply(coding, function(one) length(one$values) + 1L + one$ordered, 0L)

context_width <- function(coding, interactions) {
  sizes <- vapply(coding, function(column) length(column$values) + 1L, 0L)
  as.integer(sum(coding_widths(coding), vapply(interactions, function(pair) prod(sizes[pair]), 0)))
}

# The place of each value among its covariate's levels or knots, from 1, or 0 for NA. A level that may
# have been withheld is -1.
covariate_places <- function(column, coding, name) {
  if (isTRUE(coding$withheld)) return(match(as_labels(column), c(NA, coding$values), nomatch = 0L) - 1L)
  if (!coding$ordered) return(level_numbers(column, coding$values, name))
  knot_places(bare_numbers(column), coding$values)
}

# A matrix with a column for each of `n` sequences. A covariate gives a row for NA and for each level or knot,
# and a quantity also one that rises with it. An interaction gives the products of those of its pair.
covariate_contexts <- function(model, covariates, n) {
  coding <- model$coding
  if (length(coding) == 0) return(matrix(0, 0, n))
  # The matrix of doubles is held up to three times while it is built.
  width <- context_width(coding, model[["interactions"]])
  check_memory(24 * n * width, "The coded covariates", "Use fewer covariates or levels.")
  places <- Map(covariate_places, as_in_source(covariates, model), coding, names(coding))
  levels <- Map(level_rows, places, coding)
  rising <- function(place, coding) {
    count <- length(coding$values)
    if (coding$ordered) matrix(ifelse(place == 0, 0, (2 * place - count - 1) / max(1, count - 1)), 1, n)
  }
  products <- function(pair) {
    rows <- expand.grid(lapply(levels[pair], function(rows) seq_len(nrow(rows))))
    levels[[pair[1]]][rows[[1]], , drop = FALSE] * levels[[pair[2]]][rows[[2]], , drop = FALSE] / 2
  }
  own <- Map(function(levels, ...) rbind(levels, rising(...)), levels, places, coding)
  rows <- do.call(rbind, unname(c(own, lapply(model[["interactions"]], products))))
  context_scale * (model[["scales"]] %||% 1) * rows
}

level_rows <- function(places, coding) {
  count <- length(coding$values)
  rows <- pmax(1 - abs(outer(0:count, places, "-")), 0)
  # The net has not learnt what NA means unless enough people have it. All values then count alike.
  rows[, places < 0 | (places == 0 & !coding$missing)] <- c(0, rep(1 / count, count))
  rows
}

# The place of each number among the `knots`, from 1, or 0 for NA.
knot_places <- function(numbers, knots) {
  places <- length(knots)
  if (places > 1) places <- stats::approx(knots, seq_along(knots), numbers, rule = 2)$y
  ifelse(is.na(numbers), 0, places)
}
