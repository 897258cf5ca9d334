# Comparing the covariates of sets: each margin, each pair, and the time in each state by covariate.

# In tables of two covariates, a quantity is cut at these quantiles, and a category keeps this many levels.
compared_quantiles <- 1:4 / 5
compared_levels <- 10

# NULL unless another set has a covariate of the first, the real one.
compare_covariates <- function(sets, states, person) {
  real <- comparable_covariates(sets[[1]], person)
  shared <- lapply(sets[-1], function(x) {
    own <- comparable_covariates(x, person)
    alike <- function(name) is_quantity(own[[name]]) == is_quantity(real[[name]])
    Filter(alike, intersect(names(real), names(own)))
  })
  shared <- Filter(length, shared)
  if (length(shared) == 0) return(NULL)
  groupers <- lapply(real[unique(unlist(shared))], covariate_grouper, sequence_weights(sets[[1]]))
  describe <- function(x, names) {
    columns <- comparable_covariates(x, person)[names]
    list(
      columns = columns, groups = Map(function(group, column) group(column), groupers[names], columns),
      weights = sequence_weights(x), times = `colnames<-`(state_totals(x, states)$time, names(states))
    )
  }
  reference <- describe(sets[[1]], names(groupers))
  others <- Map(describe, sets[names(shared)], shared)
  stack <- function(table) vctrs::vec_rbind(!!!lapply(others, table, reference), .names_to = "method")
  list(margins = stack(margin_rows), pairs = stack(pair_rows), times = stack(time_rows))
}

# The plain columns that are not ids.
comparable_covariates <- function(x, person) {
  columns <- as.list(x$covariates)
  columns <- columns[!names(columns) %in% match_names(person, as.character(names(columns)))]
  fits <- function(column, name) {
    is.atomic(column) && length(column) == length(x) && !looks_like_id(column, name, seq_along(x)) &&
      (is_quantity(column) || vctrs::vec_unique_count(column) <= max(compared_levels, length(x) / 2))
  }
  columns[as.logical(unlist(Map(fits, columns, names(columns))))]
}

# A function that puts values like those of `column` in a few groups, as a factor.
covariate_grouper <- function(column, weights, most = compared_levels) {
  with_missing <- function(labels, levels) {
    levels <- make.unique(c(levels, "(missing)"))
    factor(replace(labels, is.na(labels), length(levels)), seq_along(levels), levels)
  }
  if (!is_quantity(column) || vctrs::vec_unique_count(column) <= most) {
    labels <- as_labels(column)
    counts <- vctrs::vec_count(stats::na.omit(labels), sort = "count")
    kept <- utils::head(counts$key, most)
    kept <- union(intersect(declared_states(column), kept), sort_labels(kept))
    return(function(column) {
      labels <- as_labels(column)
      with_missing(ifelse(is.na(labels), NA, match(labels, kept, length(kept) + 1L)), c(kept, "(other)"))
    })
  }
  numbers <- bare_numbers(column)
  known <- tally(numbers[!is.na(numbers)], weights[!is.na(numbers)])
  cuts <- setdiff(tally_quantile(known, compared_quantiles), utils::tail(known$value, 1))
  shown <- as_labels(if (quantity_type(column) == "a date") column[match(cuts, numbers)] else signif(cuts, 6))
  labels <- c(sprintf("up to %s", shown), if (length(cuts) > 0) paste("over", shown[length(cuts)]) else "any")
  function(column) with_missing(findInterval(bare_numbers(column), cuts, left.open = TRUE) + 1L, labels)
}

margin_rows <- function(own, real) {
  distance <- function(name) {
    columns <- list(real$columns[[name]], own$columns[[name]])
    if (is_quantity(columns[[1]])) {
      numbers <- lapply(columns, function(column) replace(bare_numbers(column), is.na(column), Inf))
      tallies <- Map(tally, numbers, list(real$weights, own$weights))
      at <- union(tallies[[1]]$value, tallies[[2]]$value)
      return(max(abs(tally_cdf(tallies[[1]], at) - tally_cdf(tallies[[2]], at))))
    }
    level <- vctrs::vec_group_id(unlist(lapply(columns, as_labels)))
    sum(abs(sum_by(c(prop.table(real$weights), -prop.table(own$weights)), level, max(level)))) / 2
  }
  names <- names(own$columns)
  data.frame(covariate = names, distance = vapply(names, distance, 0, USE.NAMES = FALSE))
}

pair_rows <- function(own, real) {
  names <- names(own$groups)
  pairs <- which(lower.tri(diag(length(names))), arr.ind = TRUE)
  scores <- function(first, second) {
    table <- function(set) dependence(set$groups[[first]], set$groups[[second]], set$weights)
    tables <- list(table(real), table(own))
    c(tables[[1]]$cramer, tables[[2]]$cramer, sum(abs(tables[[1]]$excess - tables[[2]]$excess)) / 2)
  }
  rows <- data.frame(covariate = names[pairs[, 2]], other = names[pairs[, 1]])
  values <- matrix(as.double(unlist(Map(scores, rows$covariate, rows$other))), ncol = 3, byrow = TRUE)
  cbind(rows, `colnames<-`(values, c("real_association", "association", "distance")))
}

# Of the table of two factors: each cell's `excess` over what the margins give, and Cramer's V.
dependence <- function(a, b, weights) {
  cells <- as.integer(a) + nlevels(a) * (as.integer(b) - 1L)
  shares <- matrix(sum_by(prop.table(weights), cells, nlevels(a) * nlevels(b)), nlevels(a))
  expected <- outer(rowSums(shares), colSums(shares))
  most <- min(sum(rowSums(shares) > 0), sum(colSums(shares) > 0)) - 1
  excess <- shares - expected
  list(excess = excess, cramer = sqrt(sum((excess^2 / expected)[expected > 0]) / max(most, 1)))
}

time_rows <- function(own, real) {
  means <- function(set, name) {
    groups <- set$groups[[name]]
    sums <- apply(cbind(1, set$times) * set$weights, 2, sum_by, groups, nlevels(groups))
    as.vector(sums[, -1] / sums[, 1])
  }
  rows <- function(name) {
    levels <- levels(real$groups[[name]])
    data.frame(
      covariate = name, level = levels, state = rep(colnames(real$times), each = length(levels)),
      real_n = tabulate(real$groups[[name]], length(levels)),
      real_mean = means(real, name), mean = means(own, name)
    )
  }
  table <- vctrs::vec_rbind(!!!lapply(names(own$groups), rows))
  vctrs::vec_slice(table, table$real_n > 0)
}

# Each method's worst margin and pair.
covariates_note <- function(covariates, methods) {
  worst <- function(table, method, what) {
    rows <- table[table$method == method, ]
    row <- rows[which.max(rows$distance), ]
    name <- paste(c(row$covariate, row[["other"]]), collapse = " by ")
    sprintf("%s %.3f (%s)", what, row$distance, name)
  }
  both <- function(method) {
    toString(c(worst(covariates$margins, method, "margin"), worst(covariates$pairs, method, "pair")))
  }
  new_note("Largest distances in the covariates", intersect(methods, covariates$margins$method), both)
}
