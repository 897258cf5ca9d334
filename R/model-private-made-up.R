# People who are made up to match the tables of model-private-people.R. The usual model of the covariates is
# then fitted to them. Nothing here sees the source.

made_up_rows <- 12000
# The rounds of iterative scaling that bring a column in line with its tables.
scaling_rounds <- 12

# The person of each made-up row. The number of a person's rows has these `ranges`, or is 1.
made_up_owners <- function(ranges) {
  if (is.null(ranges)) return(seq_len(made_up_rows))
  n <- ceiling(made_up_rows / sum(ranges$share * (ranges$from + ranges$to) / 2))
  uniforms <- made_up_uniforms(n, 0)
  range <- draw_classes(matrix(ranges$share, n, length(ranges$share), byrow = TRUE), uniforms[, 1])
  rep(seq_len(n), ranges$from[range] + floor(uniforms[, 2] * (ranges$to - ranges$from + 1)[range]))
}

# Three for each row. They are no secret, as they only process what was released.
made_up_uniforms <- function(n, stream) matrix(from_rust(rs_uniform(3 * n, stream + 1)), n)

# A column of each row of `odds`.
draw_classes <- function(odds, uniforms) {
  for (class in seq_len(ncol(odds))[-1]) odds[, class] <- odds[, class - 1] + odds[, class]
  1L + rowSums(odds < uniforms * odds[, ncol(odds)])
}

# A data frame for the `owners`. The first of the `columns` are their `members`.
made_up_covariates <- function(columns, members, odds, owners) {
  rows <- link_rows(owners)
  class_of <- function(values, column) column$classes[column_cells(values, column)]
  classes <- Map(class_of, as.list(members), columns[seq_along(members)])
  values <- list()
  for (place in setdiff(seq_along(columns), seq_along(members))) {
    column <- columns[[place]]
    drawn <- made_up_column(column, classes, odds[[place]], rows, made_up_uniforms(length(owners), place))
    if (!is.null(members) && column$counting) drawn <- as_sizes(rows$size, drawn, column)
    values[[names(columns)[place]]] <- drawn
    classes[[place]] <- pmax(class_of(drawn, column), 1L, na.rm = TRUE)
  }
  vctrs::new_data_frame(values, length(owners))
}

# The values of a `column` in these `rows`, given the classes of the `earlier` ones.
made_up_column <- function(column, earlier, odds, rows, uniforms) {
  # The count of each cell (columns) within each class (rows).
  within <- t(vapply(
    seq_len(class_counts(list(column))), \(class) column$counts * (column$classes %in% class), column$counts
  ))
  within <- matrix(within, ncol = length(column$counts))
  chances <- class_chances(prop.table(rowSums(within)), earlier, odds, 1 / rows$size)
  classes <- draw_classes(chances, uniforms[, 1])
  for (later in if (!is.null(column[["after"]])) link_stages(rows$position)[-1]) {
    following <- chances[later, , drop = FALSE] * column$after[classes[later - 1], ]
    classes[later] <- draw_classes(following, uniforms[later, 1])
  }
  values <- cell_values(draw_classes(within[classes, , drop = FALSE], uniforms[, 2]), uniforms[, 3], column)
  if (isTRUE(column[["rising"]])) return(values[order(cumsum(rows$position == 1), values)])
  if (is.null(column[["step"]])) return(values)
  firsts <- values[seq_along(values) - rows$position + 1L]
  if (column$step == 0) firsts else firsts + (rows$position - 1L)
}

# The `drawn` values of a `column` that counts a household's members, as their `sizes` where it has those.
as_sizes <- function(sizes, drawn, column) {
  if (is_bounded(column)) return(declared_values(sizes, column))
  cells <- match(as_labels(sizes), column$levels)
  replace(drawn, !is.na(cells), cell_values(stats::na.omit(cells), NULL, column))
}

# For rows with these `weights` and `earlier` classes, the chances of the classes of a column that keep its
# `shares` and its `odds` by each earlier one.
class_chances <- function(shares, earlier, odds, weights) {
  chances <- matrix(shares, length(weights), length(shares), byrow = TRUE)
  targets <- c(lapply(odds, function(odds) t(t(odds) * shares)), list(t(shares)))
  earlier <- c(earlier, list(rep(1L, length(weights))))
  for (k in rep(seq_along(targets), scaling_rounds)) {
    now <- rowsum(weights * chances, earlier[[k]])
    there <- as.integer(rownames(now))
    factors <- prop.table(targets[[k]][there, , drop = FALSE], 1) / pmax(prop.table(now, 1), 1e-12)
    chances <- chances * factors[match(earlier[[k]], there), , drop = FALSE] + 1e-30
    chances <- chances / rowSums(chances)
  }
  chances
}
