# Covariates as inputs of a net. As for the forest, a coding has `values` for each covariate and says whether
# they are `ordered`. But those of a quantity are only a few quantiles, so that it holds nobody's own value.

# The quantiles between which the effect of a quantity is linear. Beyond the outer ones it is flat.
knot_quantiles <- c(0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98)

# The size of an input. Covariates are few beside the history's features, and are learnt sooner if larger.
context_scale <- 3

learn_net_coding <- function(covariates) {
  coding <- learn_coding(covariates)
  shorten <- function(coding, column) {
    coding$missing <- anyNA(column)
    if (!coding$ordered) return(coding)
    numbers <- bare_numbers(column)
    numbers <- numbers[is.finite(numbers)]
    # Each knot has 5 values or more beyond it, unless there are hardly any.
    margin <- min(0.5, 5 / length(numbers))
    at <- pmin(pmax(knot_quantiles, margin), 1 - margin)
    few <- length(coding$values) <= length(at) && min(table(numbers), Inf) >= 5
    knots <- if (few) coding$values else stats::quantile(numbers, at, names = FALSE)
    replace(coding, "values", list(unique(knots[is.finite(knots)])))
  }
  Map(shorten, coding, covariates)
}

context_width <- function(coding) {
  sum(vapply(coding, function(column) length(column$values) + column$ordered + 1L, 0L))
}

# A matrix with a column for each of `n` sequences. A covariate gives a row for each level or knot and one
# for NA, and a quantity also one that rises with it.
context_matrix <- function(covariates, coding, n) {
  check_memory(24 * n * context_width(coding), "The coded covariates", "Use fewer covariates or levels.")
  encode <- function(coding, name) {
    column <- covariates[[name]]
    count <- length(coding$values)
    place <- if (coding$ordered) knot_places(bare_numbers(column), coding$values) else
      level_numbers(column, coding$values, name)
    rows <- pmax(1 - abs(outer(0:count, place, "-")), 0)
    rising <- if (coding$ordered) ifelse(place == 0, 0, (2 * place - count - 1) / max(1, count - 1))
    rows <- rbind(rows, rising, deparse.level = 0)
    # The net has not learnt what NA means unless the source has one. All values then count alike.
    if (!coding$missing) rows[0:count + 1, place == 0] <- c(0, rep(1 / count, count))
    rows
  }
  context_scale * do.call(rbind, c(list(matrix(0, 0, n)), unname(Map(encode, coding, names(coding)))))
}

# The place of each number among the `knots`, from 1, or 0 for NA.
knot_places <- function(numbers, knots) {
  places <- length(knots)
  if (places > 1) places <- stats::approx(knots, seq_along(knots), numbers, rule = 2)$y
  ifelse(is.na(numbers), 0, places)
}
