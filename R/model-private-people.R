# The covariates of a private net: their margins, their pairs and their changes within a person, from tables
# with noise. Nothing here sees the source.

# The most classes of a quantity, and the SDs of noise that an average cell of two such should be worth.
most_classes <- 8
cell_signal <- 5

# The `columns` with their levels, and the `covariates` and `owners` of people who are made up to match.
private_people <- function(ledger, public, cap) {
  linked <- !is.null(public[["person"]])
  owners <- made_up_owners(if (linked) private_ranges(ledger, "sizes", cap))
  if (length(public$columns) == 0) return(list(columns = list(), owners = owners))
  columns <- counted_columns(ledger, public$columns, cap)
  members <- if (linked) member_columns(owners)
  all <- c(lapply(members, column_of_members, owners), columns)
  pairs <- if (length(all) > 1) utils::combn(length(all), 2, simplify = FALSE)
  pairs <- Filter(function(pair) pair[2] > length(members), pairs)
  # The pairs have as much of the budget as the margins, so their noise can be foreseen.
  signal <- sum(columns[[1]]$counts) / (columns[[1]]$noise * sqrt(max(1, length(pairs) / length(columns))))
  most <- clamp(round(sqrt(signal / cell_signal)), c(2, most_classes))
  all <- lapply(all, function(own) c(own, list(classes = cell_classes(own$counts, is_bounded(own), most))))
  odds <- if (length(pairs) > 0) pair_odds(ledger, all, pairs, cap)
  if (linked) all[names(columns)] <- with_changes(ledger, all[names(columns)], cap)
  list(columns = columns, owners = owners, covariates = made_up_covariates(all, members, odds, owners))
}

counted_columns <- function(ledger, columns, cap) {
  for (name in names(Filter(has_open_levels, columns))) {
    columns[[name]]$levels <- ledger(read_name("levels", name), query_levels, name)$labels
  }
  found <- ledger("covariates", query_covariates, columns, cap)
  size <- covariate_size(columns)
  sums <- split_sums(found$sums / size, vapply(columns, cell_count, 0L) + length(oddities))
  Map(counted_column, columns, sums, found$noise / size, names(columns))
}

# The `column` with what its `sums` say: its `counts` and their `noise`, and whether it has `whole` numbers or
# is `counting` the members.
counted_column <- function(column, sums, noise, name) {
  cells <- seq_len(cell_count(column))
  column$counts <- cell_counts(sums[cells], noise, is_bounded(column))
  column$noise <- noise
  total <- sum(column$counts)
  odd <- stats::setNames(sums[-cells] / oddity_size, oddities)
  clear <- odd > noise_evidence[["odd"]] * noise / oddity_size
  caution_if_undeclared(column, name, clear[["undeclared"]] * odd[["undeclared"]], total)
  # A date has no fractions worth keeping. A range under 1 cannot be one of whole numbers.
  seems_whole <- all(!clear[["fractional"]], odd[["fractional"]] < total / 2, sum(diff(column$edges)) >= 1)
  column$whole <- any(is.integer(column$type), quantity_type(column$type) == "a date", seems_whole)
  column$counting <- clear[["counting"]] && odd[["counting"]] > total - 3 * noise * (1 / oddity_size + 2)
  column
}

# The last of the `sums` is for NA. Some cell always has a count.
cell_counts <- function(sums, noise, bounded) {
  known <- utils::head(sums, -1)
  if (length(known) == 0) return(1)
  counts <- if (bounded) smooth_counts(known, noise) else known * above_noise(known, noise, "levels")
  none <- sums[length(sums)]
  c(if (sum(counts) > 0) counts else pmax(known, 0) + 1e-9, none * (none > noise_evidence[["odd"]] * noise))
}

caution_if_undeclared <- function(column, name, count, total) {
  if (cell_count(column) == 1) {
    caution(c(
      "No level of {.field {name}} is common enough to be released, so it is {.code NA} for everyone.",
      i = "Declare its levels in {.arg bounds} if they are public. Leave out an id or free text."
    ))
  } else if (count > 0 && is_bounded(column)) {
    caution(c(
      "About {rough_percent(count / total)} of {.field {name}} is beyond its {.arg bounds}.",
      i = "Those values count as the nearest bound. Check the unit, and any codes for a missing value."
    ))
  } else if (count > 0) {
    caution(c(
      "About {rough_percent(count / (count + total))} of {.field {name}} is in rare or undeclared levels.",
      i = "Synthetic people have only {.val {some(column$levels, 10)}}.",
      i = "Declare all levels in {.arg bounds} if they are public. Leave out an id or free text."
    ))
  }
}

# One of member_columns() of the made-up `owners`, as a column.
column_of_members <- function(values, owners) {
  column <- list(type = values[0])
  if (is.logical(values)) column$levels <- c("TRUE", "FALSE") else column$edges <- sort(unique(c(0, values)))
  column$counts <- sum_by(1 / tabulate(owners)[owners], column_cells(values, column), cell_count(column))
  column
}

# For each of the `columns`, a list of the odds of its classes, by those of each earlier one.
pair_odds <- function(ledger, columns, pairs, cap) {
  found <- ledger("pairs of covariates", query_pairs, columns, pairs, cap)
  counts <- class_counts(columns)
  tables <- split_sums(found$sums, vapply(pairs, function(pair) prod(counts[pair]), 0))
  odds <- Map(function(sums, pair) table_odds(matrix(sums, counts[pair[1]]), found$noise), tables, pairs)
  split(odds, factor(vapply(pairs, `[`, 0, 2), seq_along(columns)))
}

# The `columns` with the `step` by which they always change within a person. Otherwise they have the odds of
# their classes `after` each other, and whether they are `rising`.
with_changes <- function(ledger, columns, cap) {
  found <- ledger("changes of covariates", query_changes, columns, cap)
  tables <- matrix(split_sums(found$sums, rbind(class_counts(columns)^2, length(change_names))), 2)
  with_own <- function(column, table, kinds) {
    none <- function(count) count < max(0.02 * sum(kinds), noise_evidence[["odd"]] * sqrt(3) * found$noise)
    usual <- which.max(kinds[seq_len(1 + is_bounded(column))])
    if (none(sum(kinds[-usual]))) return(c(column, step = usual - 1))
    after <- table_odds(matrix(table, sqrt(length(table))), found$noise)
    c(column, list(after = after, rising = is_bounded(column) && none(kinds[change_names == "other"])))
  }
  Map(with_own, columns, tables[1, ], tables[2, ])
}
