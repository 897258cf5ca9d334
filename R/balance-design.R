# The covariates of a balanced set, as the columns of its regressions.

# The fewest people on each side of a column, be it a covariate's or a statistic of the sequences. A sum over
# fewer cannot be brought near its target, and trying would distort those people's sequences.
balanced_people <- 20
# A regression has at most `most` columns, and one for each so many `people`. With more, its fitted values
# would begin to tell each person's own outcome.
design_limits <- c(most = 64, people = 25)
# A number with this many values also gets its square.
curved_values <- 10

# How the `covariates` of the source `x` are coded. It has the `coders` of those that are used, the `pairs` of
# their columns that interact, and the names of those that are `left_out` for want of room.
learn_design <- function(x, owners, least) {
  many <- max(least, balanced_people)
  coding <- learn_net_coding(x$covariates, owners, least)
  coders <- Filter(length, lapply(x$covariates, learn_coder, owners, many))
  if (length(coders) == 0) return(list())
  coders <- coders[order(sequence_p_values(x, coding, owners)[match(names(coders), names(coding))])]
  room <- min(design_limits[["most"]], max(owners) / design_limits[["people"]])
  widths <- vapply(coders, `[[`, 0, "width")
  fits <- Reduce(\(used, width) used + width * (used + width <= room), widths, 0, accumulate = TRUE)
  design <- list(coders = coders[diff(fits) > 0], left_out = names(coders)[diff(fits) == 0])
  coded <- code_covariates(design, x$covariates)
  of_pair <- function(pair) {
    places <- expand.grid(a = coded[[pair[1]]]$crossed, b = coded[[pair[2]]]$crossed)
    pairs <- Map(function(a, b) list(names = pair, places = c(a, b)), places$a, places$b)
    Filter(function(pair) all(people_in(pair_cells(pair, coded), owners) >= many), pairs)
  }
  used <- names(design$coders)
  interactions <- find_interactions(set_fields(x, covariates = x$covariates[used]), coding[used])
  pairs <- unlist(lapply(interactions, of_pair), recursive = FALSE)
  c(design, list(pairs = utils::head(pairs, room - max(fits))))
}

# The `width` of a covariate in a regression, and `code(column)`. That gives its `columns`, the places of
# those that are `crossed` in an interaction, and the `groups` that they set apart, with the reference first.
# NULL if too few people differ from the rest.
learn_coder <- function(column, owners, many) {
  if (is_quantity(column) && vctrs::vec_unique_count(column[!is.na(column)]) > 2) {
    return(number_coder(bare_numbers(column), owners, many))
  }
  labels <- as_labels(column)
  levels <- shared_values(labels, owners, many)
  levels <- utils::head(levels[order(-tabulate(match(labels, levels), length(levels)))], most_indicators)
  # Rare levels go together, or else with the commonest.
  pooled <- vctrs::vec_unique_count(owners[!labels %in% levels]) >= many
  count <- length(levels) + pooled
  code <- function(column) {
    groups <- outer(match(as_labels(column), levels, if (pooled) count else 1L), seq_len(count), "==")
    list(columns = groups[, -1, drop = FALSE] + 0, crossed = seq_len(count - 1), groups = groups)
  }
  if (count > 1) list(width = count - 1, code = code)
}

number_coder <- function(numbers, owners, many) {
  known <- is.finite(numbers)
  own <- numbers[known]
  if (!is_shared(cbind(own), owners[known], many)) return(NULL)
  limits <- outlier_limits(own, owners[known], many)
  inner <- range(without_extremes(own, owners[known], many))
  own <- clamp(own, limits)
  standard <- function(numbers) (numbers - mean(own)) / stats::sd(own)
  curved <- vctrs::vec_unique_count(clamp(own, inner)) >= curved_values
  gappy <- vctrs::vec_unique_count(owners[!known]) >= many
  code <- function(column) {
    numbers <- bare_numbers(column)
    absent <- !is.finite(numbers)
    columns <- cbind(standard(clamp(numbers, limits)), if (curved) standard(clamp(numbers, inner))^2)
    columns[absent, ] <- 0
    groups <- if (gappy) cbind(!absent, absent)
    list(columns = cbind(columns, if (gappy) absent), crossed = 1, groups = groups, number = TRUE)
  }
  list(width = 1 + curved + gappy, code = code)
}

code_covariates <- function(design, covariates) {
  Map(function(coder, name) coder$code(covariates[[name]]), design$coders, names(design$coders))
}

# The groups that the product of a `pair` of columns compares: each one's level and its reference, crossed.
pair_cells <- function(pair, coded) {
  sides <- function(own, place) {
    if (isTRUE(own$number)) matrix(TRUE, nrow(own$columns)) else own$groups[, c(1, place + 1), drop = FALSE]
  }
  both <- Map(sides, coded[pair$names], pair$places)
  cells <- expand.grid(lapply(both, function(groups) seq_len(ncol(groups))))
  both[[1]][, cells[[1]], drop = FALSE] & both[[2]][, cells[[2]], drop = FALSE]
}

# The `design` matrix of `n` rows with the `coded` covariates and these `pairs`, and a function that gives the
# `groups` whose means it tells.
joined_design <- function(coded, pairs, n) {
  product <- function(pair) Reduce(`*`, Map(\(own, at) own$columns[, at], coded[pair$names], pair$places))
  join <- function(first, ...) do.call(cbind, unname(c(list(matrix(first, n)), ...)))
  list(
    design = join(1, lapply(coded, `[[`, "columns"), lapply(pairs, product)),
    groups = \() join(TRUE, lapply(coded, `[[`, "groups"), lapply(pairs, pair_cells, coded))
  )
}

mean_design <- function(n) joined_design(NULL, NULL, n)

# The regressions that make the people's covariates go together as the source's do: each on those before it,
# and the interactions on all.
people_regressions <- function(design, x) {
  coded <- code_covariates(design, x$covariates)
  of_covariate <- function(place) {
    own <- coded[[place]]
    outcomes <- if (isTRUE(own$number)) own$columns else own$groups + 0
    new_regression("Covariates", joined_design(coded[seq_len(place - 1)], NULL, length(x)), outcomes)
  }
  plain <- joined_design(coded, NULL, length(x))
  whole <- joined_design(coded, design$pairs, length(x))$design
  products <- whole[, -seq_len(ncol(plain$design)), drop = FALSE]
  c(lapply(seq_along(coded), of_covariate), list(new_regression("Covariates", plain, products)))
}

# The numbers of sequences that the `owners` have.
size_regressions <- function(owners) {
  size <- tabulate(owners)[owners]
  list(new_regression("Covariates", mean_design(length(size)), cbind(size, 1 / size, size == 1)))
}
