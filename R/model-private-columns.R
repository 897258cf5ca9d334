# A covariate of a private net, as cells that do not depend on the source. A `column` has its `type`, and
# either the `levels` of a category or the `edges` of a quantity. Later it gets the `counts` of its cells, and
# the wider `classes` in which it is compared with other columns.

# The edges of a quantity, as shares of its range. Those near the lower bound are for amounts such as incomes.
edge_shares <- c(0, 2^(-9:-6), 1:32 / 32)

has_open_levels <- function(column) is.null(column[["levels"]]) && is.null(column[["edges"]])

# A category has a cell for each level. A quantity has one for its lower bound, one up to each further edge,
# and one for its upper bound. The last is for NA.
cell_count <- function(column) length(c(column[["levels"]], column[["edges"]])) + 1L + is_bounded(column)

is_bounded <- function(column) !is.null(column[["edges"]])

# The `values` as the net takes them. A quantity is brought within its bounds.
declared_values <- function(values, column) {
  if (!is_bounded(column)) return(as_labels(values))
  as_type(clamp(bare_numbers(values), range(column$edges)), column$type)
}

# A level that is not known has no cell.
column_cells <- function(values, column) {
  values <- declared_values(values, column)
  if (!is_bounded(column)) return(match(values, c(column$levels, NA)))
  numbers <- bare_numbers(values)
  cells <- findInterval(numbers, column$edges, left.open = TRUE) + 1L + (numbers == max(column$edges))
  replace(cells, is.na(cells), cell_count(column))
}

# What is counted of a column beside its cells, and how much less that counts.
oddities <- c("undeclared", "fractional", "counting")
oddity_size <- 0.5

# What a person adds to a cell of each of the `columns`.
covariate_size <- function(columns) 1 / sqrt(length(columns) * (1 + oddity_size^2))

# Whether each value is beyond what was declared, is no whole number, and is the `size` of its household.
column_oddities <- function(values, column, size) {
  numbers <- if (is_bounded(column)) bare_numbers(values) else suppressWarnings(as.numeric(as_labels(values)))
  known <- declared_values(values, column)
  list(
    undeclared = if (is_bounded(column)) bare_numbers(known) != numbers else !known %in% c(column$levels, NA),
    fractional = numbers != round(numbers), counting = numbers == size
  )
}

# From one row of a person to the next, a value `stays`, is the `next` number as a date may be, `rises`
# otherwise, or changes in any `other` way.
change_names <- c("stays", "next", "rises", "other")

change_kinds <- function(now, before) {
  change <- if (is.numeric(now)) now - before else NA
  kinds <- 4L - ((change > 0) %in% TRUE) - (change %in% 1)
  ifelse(vctrs::vec_equal(now, before, na_equal = TRUE), 1L, kinds)
}

# The column that says whether a row is its person's first.
first_column <- ".first"

# For the rows of these sorted `people`, the columns that say what place they have.
member_columns <- function(people) {
  stats::setNames(list(tabulate(people)[people], !duplicated(people)), c(size_column, first_column))
}

class_counts <- function(columns) vapply(columns, function(column) max(column$classes, na.rm = TRUE), 0)

# The classes of cells with these `counts`. Those of a quantity are merged into up to `most` of about equal
# size, apart from NA. An empty cell of a category has none.
cell_classes <- function(counts, bounded, most) {
  if (!bounded) return(replace(cumsum(counts > 0), counts == 0, NA))
  known <- utils::head(counts, -1)
  parts <- floor(most * (cumsum(known) - known / 2) / max(sum(known), 1e-9))
  used <- unique(parts[known > 0])
  classes <- if (length(used) > 0) pmax(findInterval(parts, used), 1L) else NA * parts
  c(classes, if (counts[length(counts)] > 0) length(used) + 1L else NA)
}

# Values for these `cells`, which `uniforms` place within them.
cell_values <- function(cells, uniforms, column) {
  if (!is_bounded(column)) {
    labels <- column$levels[cells]
    return(if (is.factor(column$type)) factor(labels, column$levels, ordered = is.ordered(column$type)) else
      as.vector(labels, typeof(column$type)))
  }
  edges <- column$edges
  from <- c(edges[1], edges, NA)[cells]
  to <- c(edges, max(edges), NA)[cells]
  numbers <- if (column$whole) {
    # The whole numbers of a cell are above its lower edge, and those of the last are below the upper bound.
    last <- floor(to) - (cells == length(edges) & to == floor(to))
    pmax(pmin(floor(from) + ceiling(uniforms * (last - floor(from))), floor(max(edges))), ceiling(edges[1]))
  } else {
    digits <- 4 - floor(log10(diff(range(edges))))
    pmin(pmax(round(from + uniforms * (to - from), digits), edges[1]), max(edges))
  }
  as_type(numbers, column$type)
}
