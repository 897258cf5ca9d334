# Drawing synthetic covariates from a population, within its own conditions and any rules.
#
# A `check` has the `columns` that it reads, a function `holds(columns)`, and the `name` of a rule if it is
# one.

# While a value is drawn it has two random numbers and its class, and it is copied as the rows are joined.
bytes_per_cell <- 48

# A value that fails a check is drawn again, which leaves the earlier columns and their margins as they are.
# Where that does not help, the whole person is.
column_redraws <- 20
# A missing value passes most checks, so for this many of those draws a value stays missing, or known.
like_redraws <- 16
person_redraws <- 50

# The people with these `numbers`: their `covariates`, and the position in `numbers` of each row's `owner`.
# `given` can have `predictors` and known `columns` for their rows, and the row at which each person `starts`.
draw_population <- function(population, seed, numbers, given = list(), checks = list()) {
  if (is.null(population)) fail_damaged("it has lost its model of the covariates")
  if (length(population$ids) > 0) fail_id(population$ids[1])
  conditions <- lapply(population[["relations"]]$conditions, condition_check)
  checks <- c(conditions, checks)
  is_rule <- function(faults) faults > length(conditions)
  draw <- function(who, redraw) {
    given_at <- function(own, position) {
      rows <- (given[["starts"]] %||% seq_along(numbers))[who[own]] + position - 1
      predictors <- slice_predictors(given$predictors, rows)
      list(predictors = predictors, columns = slice_columns(given$columns, rows))
    }
    people <- draw_people(population, seed, numbers[who], given_at, checks, redraw)
    replace(people, "owner", list(who[people$owner]))
  }
  parts <- list()
  who <- seq_along(numbers)
  for (redraw in 0:person_redraws) {
    people <- draw(who, redraw)
    faults <- people$fault[people$fault > 0]
    who <- unique(people$owner[people$fault > 0])
    # Where nobody keeps a rule, a few people show that as well as all.
    hopeless <- redraw == 1 && length(who) > 100 && draws_fail(draw, who[1:20], is_rule)
    last <- redraw == person_redraws || hopeless
    parts <- c(parts, list(vctrs::vec_slice(people, last | !people$owner %in% who)))
    if (last || length(who) == 0) break
  }
  # A rule that is broken counts before any of the population's own conditions.
  faults <- faults[is_rule(faults) == any(is_rule(faults))]
  if (length(faults) > 0) fail_check(checks[[which.max(tabulate(faults))]])
  order <- order(unlist(lapply(parts, `[[`, "owner")))
  covariates <- join_columns(lapply(parts, `[[`, "covariates"), order)
  list(owner = unlist(lapply(parts, `[[`, "owner"))[order], covariates = covariates)
}

slice_predictors <- function(predictors, rows) {
  lapply(predictors, function(predictor) replace(predictor, "classes", list(predictor$classes[rows])))
}

# Whether each of the people `who` breaks a rule in every draw.
draws_fail <- function(draw, who, is_rule) {
  for (redraw in 2:person_redraws) {
    people <- draw(who, redraw)
    if (!all(who %in% people$owner[is_rule(people$fault)])) return(FALSE)
  }
  TRUE
}

condition_check <- function(call) {
  list(columns = all.vars(call), holds = \(columns) evaluate_relation(call, columns))
}

fail_check <- function(check) {
  if (!is.null(check[["name"]])) fail_unmet(check$name, "No synthetic covariates keep it.")
  check$columns <- unique(sub(previous_prefix, "", check$columns, fixed = TRUE))
  caution("Some synthetic people do not keep the source's order or range of {.field {check$columns}}.")
}

# Lists of columns, one after another, as a data frame whose rows are in this `order`.
join_columns <- function(parts, order) {
  join <- function(name) {
    pieces <- lapply(parts, `[[`, name)
    `attributes<-`(unlist(lapply(pieces, unclass), use.names = FALSE)[order], attributes(pieces[[1]]))
  }
  vctrs::new_data_frame(lapply(stats::setNames(nm = as.character(names(parts[[1]]))), join), length(order))
}

# One draw of each person: a data frame of each row's `owner` and `covariates`, and the check that it is at
# `fault` in, or 0.
draw_people <- function(population, seed, numbers, given_at, checks, redraw) {
  check_rows <- function(rows) {
    remedy <- "Make the run in pieces, with {.arg nsim} and {.arg first}."
    check_memory(bytes_per_cell * rows * length(population$schemes), "The synthetic covariates", remedy)
  }
  draw_row <- function(trees, schemes, predictors, position, who, before = NULL) {
    uniforms <- function(rows, again) {
      again <- again + redraw * (column_redraws + 1)
      person_draws(seed, "covariates", position, numbers[who[rows]], 2 * length(trees), again)
    }
    faults <- function(checks, columns, rows) {
      row_faults(checks, population, columns, slice_columns(before, rows))
    }
    due <- function(name) {
      Filter(function(check) identical(last_drawn(check, population, trees), name), checks)
    }
    given <- given_at(who, position)
    redrawing <- list(uniforms = uniforms, due = due, faults = faults)
    drawn <- draw_columns(
      trees, schemes, c(predictors, given$predictors), length(who), redrawing, before, population$schemes,
      given$columns
    )
    list(owner = who, columns = drawn, fault = faults(checks, drawn, seq_along(who)) + 0L * who)
  }
  check_rows(length(numbers))
  parts <- list(draw_row(population$first, population$schemes, list(), 1, seq_along(numbers)))
  sizes <- household_sizes(parts[[1]]$columns, population) %||% rep(1L, length(numbers))
  check_rows(sum(as.double(sizes)))
  for (position in seq_len(max(1, sizes))[-1]) {
    last <- parts[[position - 1]]
    stays <- sizes[last$owner] >= position
    before <- slice_columns(last$columns, stays)
    predictors <- predictors_after(before, population$schemes, rep(position, sum(stays)))
    parts[[position]] <- draw_row(
      population[["later"]], later_schemes(population), predictors, position, last$owner[stays], before
    )
  }
  all <- function(name) unlist(lapply(parts, `[[`, name))
  order <- order(all("owner"))
  columns <- join_columns(lapply(parts, `[[`, "columns"), order)
  vctrs::data_frame(
    owner = all("owner")[order], covariates = from_differences(columns, population)[population$names],
    fault = all("fault")[order]
  )
}

# The number of rows of each person, from the `columns` of their first.
household_sizes <- function(columns, population) {
  name <- population[["counted_by"]]
  if (is.null(name)) columns[[size_column]] else pmax(
    as_count(from_differences(columns, population)[[name]]), 1L
  )
}

# The columns of one row that a check rests on.
needed_columns <- function(check, population) {
  relations <- population[["relations"]]
  ancestors(c(relations$derived, relations$offsets), check$columns)
}

# The last of the `trees` whose draw can change what a check finds.
last_drawn <- function(check, population, trees) {
  free <- setdiff(needed_columns(check, population), names(population[["relations"]]$derived))
  needed <- intersect(names(trees), needed_columns(check, population))
  if (length(needed) > 0 && all(needed %in% free)) needed[length(needed)]
}

# For each row of the drawn `columns`, the last of the `checks` that it fails, or 0.
row_faults <- function(checks, population, columns, before) {
  faults <- 0L
  if (length(checks) == 0) return(faults)
  needed <- unique(unlist(lapply(checks, needed_columns, population)))
  columns <- from_differences(columns[intersect(names(columns), needed)], population)
  if (!is.null(before)) columns <- c(columns, as_previous(from_differences(before, population)))
  for (i in seq_along(checks)) {
    if (all(checks[[i]]$columns %in% names(columns))) {
      faults <- ifelse(checks[[i]]$holds(columns) %in% FALSE, i, faults)
    }
  }
  faults
}

# The reverse of fit_columns(), for `n` rows, with two uniform numbers for each value. A column without a tree
# is `known`, or stays as it was `before`.
draw_columns <- function(trees, schemes, predictors, n, redrawing, before, own_schemes, known) {
  columns <- replace(before %||% list(), names(known), known)
  uniforms <- redrawing$uniforms(seq_len(n), 0)
  for (i in seq_along(trees)) {
    name <- names(trees)[i]
    draw <- function(rows, uniforms) {
      own <- slice_predictors(predictors, rows)
      classes <- from_rust(rs_draw_column(trees[[i]], own, uniforms[2 * i - 1, ]))
      previous <- before[[name]][rows]
      kept <- which(classes == unchanged_class & !is.null(before))
      drawn <- from_classes(replace(classes, kept, 1L), uniforms[2 * i, ], schemes[[name]])
      if (length(kept) > 0) drawn[kept] <- previous[kept]
      after_change(drawn, previous, schemes[[name]], own_schemes[[name]])
    }
    rows <- seq_len(n)
    columns[[name]] <- draw(rows, uniforms)
    checks <- redrawing$due(name)
    for (again in seq_len(column_redraws * (length(checks) > 0))) {
      rows <- rows[redrawing$faults(checks, slice_columns(columns, rows), rows) > 0]
      if (length(rows) == 0) break
      drawn <- draw(rows, redrawing$uniforms(rows, again))
      taken <- again > like_redraws | is.na(drawn) == is.na(columns[[name]][rows])
      columns[[name]][rows[taken]] <- drawn[taken]
    }
    predictors <- c(predictors, as_predictors(columns[[name]], own_schemes[[name]]))
  }
  columns
}
