# The model of synthetic covariates: each column has a tree, given the earlier ones. vignette("method") has
# the method.
#
# A population has `schemes` for its columns and the trees of a person's `first` row. Where people have
# several rows, it also has the trees of the `later` ones, for the columns that vary. Those that move in small
# steps, as dates do, are drawn as changes, by the schemes in `changes`.

# The fewest rows in a leaf. A large source gets larger leaves, so that the size of a tree does not follow it.
least_leaf <- 10
most_leaves <- 256

# The class of a value that is the same as in the person's previous row.
unchanged_class <- 0L

# A column that holds a person's number of rows.
size_column <- ".sequences"

# The streams of a synthetic person, for rs_draws(). Each kind has one for each of the person's sequences.
stream_for <- function(kind, position) {
  3 * (position - 1) + match(kind, c("episodes", "covariates", "cluster"))
}

# A matrix with a column of `count` uniform numbers for each of the people with these `numbers`. A `redraw`
# has streams of its own.
person_draws <- function(seed, kind, position, numbers, count, redraw = 0) {
  draws <- rs_draws(seed, stream_for(kind, position) + redraw * 2^40, as.double(numbers), count)
  matrix(from_rust(draws), count, length(numbers))
}

# `owners` has a number for each row's person. If they are `linked`, each person's rows are drawn together. If
# the columns are `related`, what holds among them is kept.
fit_population <- function(covariates, weights, owners, least, linked = FALSE, given = list(),
                           related = FALSE) {
  rows <- if (linked) link_rows(owners) else list(previous = rep(NA_integer_, length(owners)))
  first <- which(is.na(rows$previous))
  # A weekday can be told from its date, but not the other way round.
  is_a <- function(class) vapply(covariates, inherits, NA, class)
  columns <- as.list(covariates)[order(!is_a("Date"), !is_a("POSIXct"))]
  if (related) {
    about <- list(relations = find_relations(columns, owners, rows$previous, least))
    if (linked) about <- with_member_counts(about, columns, rows$size, owners, least)
    derived <- names(about$relations$derived)
    columns <- as_differences(columns, about$relations)[c(setdiff(names(columns), derived), derived)]
  } else {
    about <- list(anchor = names(columns)[1], anchored = anchored_dates(columns))
    for (name in names(about$anchored)) {
      columns[[name]] <- in_seconds(columns[[name]]) - in_seconds(columns[[1]])
    }
  }
  ids <- names(covariates)[unlist(Map(looks_like_id, covariates, names(covariates), list(owners)))]
  schemes <- Map(learn_scheme, columns, names(columns), list(owners), least)
  if (linked && is.null(about[["counted_by"]])) {
    columns <- c(stats::setNames(list(rows$size), size_column), columns)
    sizes <- learn_scheme(rows$size, size_column, owners, min(least, max(owners)))
    schemes <- c(stats::setNames(list(sizes), size_column), schemes)
  }
  person_weights <- if (linked) (sum_by(weights, owners, max(owners))[owners] / rows$size) else weights
  population <- c(
    list(names = as.character(names(covariates)), ids = ids, schemes = schemes), about,
    list(first = fit_columns(slice_columns(columns, first), schemes, given, person_weights[first]))
  )
  fit_later_rows(population, columns, rows, weights, owners, least)
}

# What is known `about` the `columns`, with what they say of the `size` of each row's household. One that is
# that size takes its place, and is `counted_by`. Others can be its bands, or a bound on it.
with_member_counts <- function(about, columns, size, owners, least) {
  if (all(size == size[1])) return(about)
  about$counted_by <- Find(function(name) identical(as_count(columns[[name]]), size), names(columns))
  if (!is.null(about[["counted_by"]])) return(about)
  size <- stats::setNames(list(size), size_column)
  relations <- about$relations
  free <- columns[setdiff(names(columns), names(c(relations$derived, relations$offsets)))]
  free <- Filter(function(column) vctrs::vec_unique_count(column) > 1, free)
  bands <- Filter(length, lapply(free, find_lookup, size, owners, least))
  orders <- rbind(find_orders(size, columns, owners), find_orders(columns, size, owners))
  about$relations$derived <- c(bands, relations$derived)
  about$relations$conditions <- c(relations$conditions, orders$call[orders$expected >= expected_breaks])
  about
}

as_count <- function(column) suppressWarnings(as.integer(as.character(formula_columns(list(column))[[1]])))

slice_columns <- function(columns, rows) if (!is.null(columns)) lapply(columns, vctrs::vec_slice, rows)

# `given` has more predictors for every row. The columns that a population has as `known` get no trees.
fit_later_rows <- function(population, columns, rows, weights, owners, least, given = list(),
                           leaves = most_leaves) {
  schemes <- population$schemes
  later <- which(!is.na(rows$previous))
  now <- slice_columns(columns, later)
  before <- slice_columns(columns, rows$previous[later])
  varying <- setdiff(varying_columns(now, before), population[["known"]])
  if (length(varying) == 0) return(population)
  changes <- Filter(Negate(is.null), Map(small_changes, now[varying], before[varying]))
  least <- min(least, vctrs::vec_unique_count(owners[later]))
  population$changes <- Map(learn_scheme, changes, names(changes), list(owners[later]), least)
  population$later <- fit_columns(
    replace(now, names(changes), changes)[varying], later_schemes(population),
    c(predictors_after(before, schemes, rows$position[later]), slice_predictors(given, later)),
    weights[later], before, schemes, leaves
  )
  population
}

# The changes of a quantity from row to row, if their SD is under half of its own. Rounding to 9 places takes
# out the error of the subtraction.
small_changes <- function(now, before) {
  if (!is_quantity(now) || any(is_code(c(bare_numbers(now), bare_numbers(before)), now))) return(NULL)
  changes <- round(bare_numbers(now) - bare_numbers(before), 9)
  if (isTRUE(stats::var(changes) < stats::var(bare_numbers(now)) / 4)) changes
}

later_schemes <- function(population) {
  replace(population$schemes, names(population$changes), population$changes)
}

# The predictors that a column gives the later ones: its classes, and a date's day of the week.
as_predictors <- function(column, scheme) {
  predictor <- function(classes, ordered) {
    list(classes = as.integer(replace(classes, is.na(classes), 0L)), ordered = ordered)
  }
  c(
    list(predictor(to_classes(column, scheme), scheme$ordered)),
    if (inherits(column, c("Date", "POSIXct"))) list(predictor(as.POSIXlt(column)$wday + 1L, FALSE))
  )
}

predictors_after <- function(before, schemes, positions) {
  earlier <- unlist(Map(as_predictors, before[names(schemes)], schemes), recursive = FALSE, use.names = FALSE)
  c(earlier, list(list(classes = as.integer(positions), ordered = TRUE)))
}

# A tree for each of `columns`. A column of changes gives the later ones the values that it leads to.
fit_columns <- function(columns, schemes, predictors, weights, before = NULL, own_schemes = schemes,
                        leaves = most_leaves) {
  trees <- list()
  for (name in names(columns)) {
    classes <- to_classes(columns[[name]], schemes[[name]])
    if (!is.null(before) && identical(schemes[[name]], own_schemes[[name]])) {
      classes[vctrs::vec_equal(columns[[name]], before[[name]], TRUE)] <- unchanged_class
    }
    known <- which(!is.na(classes))
    trees[[name]] <- with_watch(
      "Learning the covariates", rs_grow_column,
      list(classes = classes[known], ordered = schemes[[name]]$ordered),
      lapply(predictors, function(column) replace(column, "classes", list(column$classes[known]))),
      weights[known] / max(weights), max(least_leaf, floor(length(known) / leaves))
    )
    values <- after_change(columns[[name]], before[[name]], schemes[[name]], own_schemes[[name]])
    predictors <- c(predictors, as_predictors(values, own_schemes[[name]]))
  }
  trees
}

# `values`, unless their scheme is not the column's own and they are changes. Time runs on, but other
# quantities stay in their range.
after_change <- function(values, before, scheme, own) {
  if (identical(scheme, own)) return(values)
  numbers <- round(bare_numbers(before) + values, max(9, own$digits, na.rm = TRUE))
  if (quantity_type(before) != "a date") numbers <- pmin(pmax(numbers, min(own$from)), max(own$to))
  as_type(numbers, own$type)
}

# The core checks the trees. Nobody has more than `most_rows`.
is_population <- function(population, most_rows) {
  if (!is.list(population) || !is.list(population$first) || !is.list(population$schemes)) return(FALSE)
  names <- names(population$schemes)
  sizes <- unlist(population$schemes[[size_column]][c("from", "to")])
  all(vapply(c(population$schemes, population$changes), is_scheme, NA)) && all(
    identical(names(population$first), names), is.character(population$names),
    c(
      population$names, names(population$later), names(population$changes), population[["anchor"]],
      population[["counted_by"]]
    ) %in% names,
    sizes >= 1, sizes <= most_rows, is_relations(population[["relations"]], names)
  )
}
