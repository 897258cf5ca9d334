# Drawing the covariates that a table lacks, given those that it has. A population draws its columns in one
# order, so a `completion` is another population, which is fitted to a large pool of its people with the known
# columns first.

# Relations hold in every row, so this many rows show them.
relation_rows <- 4000

# `owners` has the person of each row of the `covariates`, in order. A household's members may be listed in
# any order, so here and in a draw they are sorted by the columns in `sorted_by`.
fit_completion <- function(covariates, owners, known, sorted_by = NULL) {
  numeric <- vapply(covariates[sorted_by], is_quantity, NA)
  covariates <- vctrs::vec_slice(covariates, member_order(covariates[sorted_by], numeric, owners))
  rows <- link_rows(owners)
  known <- with_row_counts(as.list(covariates)[known], owners)
  columns <- c(known, as.list(covariates)[setdiff(names(covariates), names(known))])
  few <- which(owners <= owners[min(relation_rows, length(owners))])
  relations <- completing_relations(
    slice_columns(columns, few), names(known), owners[few], rows$previous[few]
  )
  lacking <- c(setdiff(names(columns), c(names(known), names(relations$derived))), names(relations$derived))
  columns <- as_differences(columns, relations)[c(names(known), lacking)]
  schemes <- Map(learn_scheme, columns, names(columns), list(owners), 1)
  completion <- list(
    names = setdiff(names(covariates), names(known)), known = names(known), schemes = schemes,
    sorted_by = numeric, relations = relations,
    varying = varying_columns(known, slice_columns(known, match(owners, owners)))
  )
  given <- known_predictors(completion, known, owners)
  first <- which(rows$position == 1)
  completion$first <- fit_columns(
    slice_columns(columns[lacking], first), schemes, slice_predictors(given, first), rep(1, length(first)),
    leaves = Inf
  )
  fit_later_rows(completion, columns, rows, rep(1, length(owners)), owners, 1, given, Inf)
}

# The greatest numbers come first, and so the oldest.
member_order <- function(columns, numeric, owners) {
  numbers <- lapply(columns[numeric], function(column) -bare_numbers(column))
  do.call(order, c(list(owners), unname(c(numbers, lapply(columns[!numeric], as_labels))), method = "radix"))
}

with_row_counts <- function(columns, owners) {
  c(stats::setNames(list(tabulate(owners)[owners]), size_column), columns)
}

# Only a lacking column can be computed, or drawn as a difference. Where a `known` one follows from lacking
# ones, that is a condition on those.
completing_relations <- function(columns, known, owners, previous) {
  relations <- find_relations(columns, owners, previous, 1, known)
  agrees <- function(call, name) {
    symbol <- rlang::sym(name)
    if (!is_quantity(columns[[name]])) return(bquote(.(call) == as.character(.(symbol))))
    bquote(abs(.(call) - as.double(.(symbol))) < 1e-6)
  }
  follow <- find_derived(columns, owners, 1, setdiff(names(columns), known))
  conditions <- c(relations$conditions, unname(Map(agrees, follow, names(follow))))
  is_open <- function(call) !all(all.vars(call) %in% c(known, paste0(previous_prefix, known)))
  replace(relations, "conditions", list(Filter(is_open, conditions)))
}

# Each row's own classes, and the least and the greatest among its owner's rows of those that vary.
known_predictors <- function(completion, known, owners) {
  of_column <- function(name) {
    own <- as_predictors(known[[name]], completion$schemes[[name]])
    if (!name %in% completion$varying) return(own)
    sorted <- own[[1]]$classes[order(owners, own[[1]]$classes)]
    ends <- cumsum(tabulate(owners))
    extreme <- function(places) replace(own[[1]], "classes", list(sorted[places][owners]))
    c(own, list(extreme(ends), extreme(ends - tabulate(owners) + 1L)))
  }
  unlist(lapply(completion$known, of_column), recursive = FALSE)
}

# The lacking columns for the rows of `data`, whose `owners` are places in `numbers`.
draw_completion <- function(completion, data, owners, seed, numbers, checks) {
  order <- member_order(data[names(completion$sorted_by)], completion$sorted_by, owners)
  checks <- Filter(function(check) any(check$columns %in% completion$names), checks)
  needed <- intersect(names(data), c(completion$known, unlist(lapply(checks, `[[`, "columns"))))
  known <- with_row_counts(slice_columns(as.list(data)[needed], order), owners[order])
  given <- list(
    predictors = known_predictors(completion, known, owners[order]), columns = known,
    starts = match(seq_along(numbers), owners[order])
  )
  vctrs::vec_slice(draw_population(completion, seed, numbers, given, checks)$covariates, order(order))
}
