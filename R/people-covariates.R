# Synthetic covariates: each column is drawn from a tree, given the earlier ones. ?synthetic_people has the
# method.
#
# A population has `schemes` for its columns and the trees of a person's `first` row. Where people have
# several rows, it also has the trees of the `later` ones, for the columns that vary. Those that move in small
# steps, as dates do, are drawn as changes, by the schemes in `changes`.

# The fewest rows in a leaf. A large source gets larger leaves, so that the size of a tree does not follow it.
least_leaf <- 10
most_leaves <- 256

# While a value is drawn it has two random numbers and its class, and it is copied as the rows are joined.
bytes_per_cell <- 48

# The class of a value that is the same as in the person's previous row.
unchanged_class <- 0L

# A column that holds a person's number of rows.
size_column <- ".sequences"

# The streams of a synthetic person, for rs_draws(). Each kind has one for each of the person's sequences.
stream_for <- function(kind, position) {
  3 * (position - 1) + match(kind, c("episodes", "covariates", "cluster"))
}

# A matrix with a column of `count` uniform numbers for each of the people with these `numbers`.
person_draws <- function(seed, kind, position, numbers, count) {
  draws <- rs_draws(seed, stream_for(kind, position), as.double(numbers), count)
  matrix(from_rust(draws), count, length(numbers))
}

# `owners` has a number for each row's person. If they are `linked`, each person's rows are drawn together.
fit_population <- function(covariates, weights, owners, least, linked = FALSE, given = list()) {
  rows <- if (linked) link_rows(owners) else list(previous = rep(NA_integer_, length(owners)))
  first <- which(is.na(rows$previous))
  # A weekday can be told from its date, but not the other way round.
  is_a <- function(class) vapply(covariates, inherits, NA, class)
  columns <- as.list(covariates)[order(!is_a("Date"), !is_a("POSIXct"))]
  anchor <- names(columns)[1]
  anchored <- anchored_dates(columns)
  for (name in names(anchored)) columns[[name]] <- in_seconds(columns[[name]]) - in_seconds(columns[[1]])
  ids <- names(covariates)[unlist(Map(looks_like_id, covariates, names(covariates), list(owners)))]
  schemes <- Map(learn_scheme, columns, names(columns), list(owners), least)
  if (linked) {
    columns <- c(stats::setNames(list(rows$size), size_column), columns)
    sizes <- learn_scheme(rows$size, size_column, owners, min(least, max(owners)))
    schemes <- c(stats::setNames(list(sizes), size_column), schemes)
  }
  slice <- function(columns, rows) lapply(columns, vctrs::vec_slice, rows)
  person_weights <- if (linked) (sum_by(weights, owners, max(owners))[owners] / rows$size) else weights
  population <- list(
    names = as.character(names(covariates)), ids = ids, schemes = schemes,
    anchor = anchor, anchored = anchored,
    first = fit_columns(slice(columns, first), schemes, given, person_weights[first])
  )
  later <- which(!is.na(rows$previous))
  now <- slice(columns, later)
  before <- slice(columns, rows$previous[later])
  varying <- names(columns)[!mapply(function(a, b) all(vctrs::vec_equal(a, b, TRUE)), now, before)]
  if (length(varying) == 0) return(population)
  changes <- Filter(Negate(is.null), Map(small_changes, now[varying], before[varying]))
  least <- min(least, vctrs::vec_unique_count(owners[later]))
  population$changes <- Map(learn_scheme, changes, names(changes), list(owners[later]), least)
  population$later <- fit_columns(
    replace(now, names(changes), changes)[varying], later_schemes(population),
    predictors_after(before, schemes, rows$position[later]), weights[later], before, schemes
  )
  population
}

# The types of the dates that go closely with the first column, as an end does with its start. They are drawn
# as the seconds after it.
anchored_dates <- function(columns) {
  dates <- Filter(function(column) quantity_type(column) == "a date", columns)
  goes_with <- function(date) {
    gaps <- in_seconds(date) - in_seconds(dates[[1]])
    isTRUE(stats::var(gaps, na.rm = TRUE) < stats::var(in_seconds(date), na.rm = TRUE) / 2)
  }
  if (length(dates) < 2 || anyNA(dates[[1]])) return(NULL)
  lapply(Filter(goes_with, dates[-1]), function(date) unname(date)[0])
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
  earlier <- unlist(Map(as_predictors, before, schemes[names(before)]), recursive = FALSE, use.names = FALSE)
  c(earlier, list(list(classes = as.integer(positions), ordered = TRUE)))
}

# A tree for each of `columns`. A column of changes gives the later ones the values that it leads to.
fit_columns <- function(columns, schemes, predictors, weights, before = NULL, own_schemes = schemes) {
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
      weights[known] / max(weights), max(least_leaf, length(known) %/% most_leaves)
    )
    values <- after_change(columns[[name]], before[[name]], schemes[[name]], own_schemes[[name]])
    predictors <- c(predictors, as_predictors(values, own_schemes[[name]]))
  }
  trees
}

# The reverse of fit_columns(), with two `uniforms` for each column.
draw_columns <- function(trees, schemes, predictors, uniforms, before = NULL, own_schemes = schemes) {
  columns <- list()
  for (i in seq_along(trees)) {
    name <- names(trees)[i]
    classes <- from_rust(rs_draw_column(trees[[i]], predictors, uniforms[2 * i - 1, ]))
    kept <- which(classes == unchanged_class & !is.null(before))
    drawn <- from_classes(replace(classes, kept, 1L), uniforms[2 * i, ], schemes[[name]])
    if (length(kept) > 0) drawn[kept] <- before[[name]][kept]
    columns[[name]] <- after_change(drawn, before[[name]], schemes[[name]], own_schemes[[name]])
    predictors <- c(predictors, as_predictors(columns[[name]], own_schemes[[name]]))
  }
  columns
}

# `values`, unless their scheme is not the column's own and they are changes. Time runs on, but other
# quantities stay in their range.
after_change <- function(values, before, scheme, own) {
  if (identical(scheme, own)) return(values)
  numbers <- round(bare_numbers(before) + values, max(9, own$digits, na.rm = TRUE))
  if (quantity_type(before) != "a date") numbers <- pmin(pmax(numbers, min(own$from)), max(own$to))
  as_type(numbers, own$type)
}

# The people with these `numbers`: their `covariates`, and the position in `numbers` of each row's `owner`.
draw_population <- function(population, seed, numbers, given = list()) {
  if (is.null(population)) fail_damaged("it has lost its model of the covariates")
  if (length(population$ids) > 0) fail_id(population$ids[1])
  uniforms <- function(trees, position, who) {
    person_draws(seed, "covariates", position, numbers[who], 2 * length(trees))
  }
  check_rows <- function(rows) {
    remedy <- "Make the run in pieces, with {.arg nsim} and {.arg first}."
    check_memory(bytes_per_cell * rows * length(population$schemes), "The synthetic covariates", remedy)
  }
  check_rows(length(numbers))
  who <- seq_along(numbers)
  now <- draw_columns(population$first, population$schemes, given, uniforms(population$first, 1, who))
  sizes <- now[[size_column]] %||% rep(1L, length(who))
  check_rows(sum(as.double(sizes)))
  parts <- list()
  for (position in seq_len(max(1, sizes))) {
    if (position > 1) {
      before <- lapply(now, vctrs::vec_slice, sizes[who] >= position)
      who <- who[sizes[who] >= position]
      now <- replace(before, names(population$later), draw_columns(
        population$later, later_schemes(population),
        predictors_after(before, population$schemes, rep(position, length(who))),
        uniforms(population$later, position, who), before, population$schemes
      ))
    }
    parts[[position]] <- list(owner = who, columns = now)
  }
  owner <- unlist(lapply(parts, `[[`, "owner"))
  join <- function(name) {
    pieces <- lapply(parts, function(part) part$columns[[name]])
    `attributes<-`(unlist(lapply(pieces, unclass), use.names = FALSE)[order(owner)], attributes(pieces[[1]]))
  }
  columns <- lapply(stats::setNames(nm = population$names), join)
  for (name in names(population$anchored)) {
    type <- population$anchored[[name]]
    seconds <- in_seconds(columns[[population$anchor]]) + columns[[name]]
    columns[[name]] <- as_type(if (inherits(type, "Date")) seconds %/% day_seconds else seconds, type)
  }
  list(owner = sort(owner), covariates = vctrs::new_data_frame(columns, length(owner)))
}

# The core checks the trees. Nobody has more than `most_rows`.
is_population <- function(population, most_rows) {
  if (!is.list(population) || !is.list(population$first) || !is.list(population$schemes)) return(FALSE)
  names <- names(population$schemes)
  sizes <- unlist(population$schemes[[size_column]][c("from", "to")])
  all(vapply(c(population$schemes, population$changes), is_scheme, NA)) && all(
    identical(names(population$first), names), is.character(population$names),
    c(population$names, names(population$later), names(population$changes), population$anchor) %in% names,
    sizes >= 1, sizes <= most_rows
  )
}
