# Weights that give a pool of synthetic people the margins that were asked for. Of all such weights they are
# the nearest to equal ones by the Kullback-Leibler divergence. This is raking, or entropy balancing
# (Hainmueller 2012). All the rows of a person or a household share one weight.
#
# A term is a margin on the pool. It has each row's `cell`, from 1, and its `value` there, whether it is
# `counted` at all, the `target` of each cell and its `scale`, and the rows that are `barred`.

# A margin that is missed by more than this share, or so many SDs, contradicts the others. A smaller miss
# comes of rounded tables, and gets a warning above the second figure.
margin_misses <- c(fatal = 0.005, told = 3e-4)
# No cell's log odds change by more than this, which ends the search where the margins cannot be met.
most_tilt <- 25

# The `weights` of the people, their effective `share` of the pool, and the `count` of people that the margins
# imply, if any. `owners` are in order.
fit_margins <- function(margins, covariates, owners) {
  first <- !duplicated(owners)
  # What all of a person's rows have in common is counted once.
  firsts <- which(first)[owners]
  is_common <- function(column) all(vctrs::vec_equal(column, vctrs::vec_slice(column, firsts), TRUE))
  once <- vapply(margins, function(margin) all(vapply(covariates[margin$columns], is_common, NA)), NA)
  totals <- margin_totals(margins, once)
  terms <- Map(
    function(margin, once) new_term(margin, covariates, first | !once, totals[[2 - once]]), margins, once
  )
  if (!anyNA(totals)) {
    size <- list(title = "the totals of the counts", columns = "size", values = totals[2] / totals[1])
    terms <- c(terms, list(new_term(size, list(size = tabulate(owners)[owners]), first)))
  }
  found <- weigh_people(terms, owners)
  if (found$failed) fail_contradiction(terms, owners)
  caution_if_missed(terms, found$misses)
  count <- stats::na.omit(totals / c(1, sum(found$weights * tabulate(owners))))
  list(
    weights = found$weights, share = 1 / sum(found$weights^2) / max(owners),
    count = if (length(count) > 0) round(count[1])
  )
}

is_percent <- function(margin) !is_mean(margin) && abs(sum(margin$values) / 100 - 1) <= margin_rounding

is_counts <- function(margin) {
  !is_mean(margin) && sum(margin$values) > 1 + margin_rounding && !is_percent(margin)
}

# The numbers of people and of rows that the counts give, or NA. Counts of only some levels have a smaller
# sum.
margin_totals <- function(margins, once) {
  sums <- vapply(margins, function(margin) if (is_counts(margin)) sum(margin$values) else 0, 0)
  totals <- c(max(0, sums[once]), max(0, sums[!once]))
  replace(totals, totals == 0, NA)
}

new_term <- function(margin, covariates, counted, total = NA) {
  if (is_mean(margin)) return(mean_term(margin, covariates[[margin$columns]], counted))
  distinct <- lapply(margin$labels, unique)
  places <- function(labels) vctrs::new_data_frame(labels)
  cell <- vctrs::vec_match(
    places(Map(label_places, covariates[margin$columns], distinct, margin$columns)),
    places(Map(match, margin$labels, distinct))
  )
  target <- margin$values / if (is_counts(margin)) total else if (is_percent(margin)) 100 else 1
  whole <- sum(target) >= 1 - margin_rounding
  check_term(margin, cell, target, whole, total)
  if (whole && anyNA(cell)) tell_unnamed(margin, covariates, is.na(cell), counted)
  if (whole) target <- prop.table(target)
  # The rows in no cell have one of their own.
  target <- c(target, max(0, 1 - sum(target)) * !whole)
  cell[is.na(cell)] <- length(target)
  list(
    title = margin$title, cell = cell, value = 1, counted = counted, target = target,
    scale = sqrt(pmax(target * (1 - target), 1e-6)), unit = 1, barred = target[cell] == 0
  )
}

mean_term <- function(margin, column, counted) {
  numbers <- bare_numbers(column)
  counted <- counted & !is_code(numbers, column)
  if (!any(counted) || margin$values < min(numbers[counted]) || margin$values > max(numbers[counted])) {
    sorted <- which(counted)[order(numbers[counted])]
    ends <- format(vctrs::vec_slice(column, sorted[c(1, max(1, length(sorted)))]), trim = TRUE)
    fail(
      "The mean of {.field {title}} must be within its range, {ends[1]} to {ends[2]}.", "data",
      .envir = list2env(list(title = margin$title, ends = ends))
    )
  }
  spread <- max(stats::sd(numbers[counted]), 1e-9, na.rm = TRUE)
  list(
    title = margin$title, cell = rep(1L, length(numbers)),
    value = replace(numbers - margin$values, !counted, 0), counted = counted, target = 0, scale = spread,
    unit = spread, barred = logical(length(numbers))
  )
}

check_term <- function(margin, cell, target, whole, total) {
  empty <- tabulate(cell, length(target)) == 0 & target > 0
  if (any(empty)) {
    fail(c(
      "The model makes nobody with {.val {some(cell_names(margin$labels)[empty])}} in
       {.field {margin$title}}.",
      i = "Merge that with another cell, or give it a share of 0."
    ), "data")
  }
  if (all(length(target) == 1, whole, anyNA(cell), margin$values > 1, !is_percent(margin))) {
    fail(c(
      "The margin of {.field {margin$title}} has one count, and nothing says out of how many.",
      i = "Give the other levels too, or a share such as 0.45."
    ), "data")
  }
  if (whole || anyNA(cell)) return(invisible())
  fail(c(
    "The margin of {.field {margin$title}} names every level, but adds up to
     {signif(sum(margin$values), 7)}.",
    i = if (is_counts(margin)) "Another margin counts {big(total)}." else "Shares must add up to 1."
  ), "data")
}

tell_unnamed <- function(margin, covariates, unnamed, counted) {
  left <- vctrs::vec_sort(vctrs::vec_unique(vctrs::vec_slice(covariates[margin$columns], unnamed)))
  margin$left <- cell_names(lapply(left, as_labels))
  tell(c(
    "The margin of {.field {margin$title}} leaves nothing for {.val {some(margin$left)}}.",
    i = "That is {percent(mean(unnamed[counted]))} of the model's. Nobody with it is drawn, nor anyone linked
         to them. To keep them, give shares that add up to under 1."
  ))
}

# The `weights`, the largest of the `misses` of each term, and whether they have `failed`.
weigh_people <- function(terms, owners) {
  allowed <- !seq_len(max(owners)) %in% owners[Reduce(`|`, lapply(terms, `[[`, "barred"))]
  if (!any(allowed)) return(list(failed = TRUE))
  # People who are alike in every term are weighed once.
  columns <- lapply(terms, function(term) replace(term$cell * term$value, !term$counted, NA))
  rows <- vctrs::vec_group_id(vctrs::new_data_frame(stats::setNames(columns, seq_along(columns))))
  kind <- vctrs::vec_group_id(by_sequence(rows, tabulate(owners)))
  kept <- which(allowed & !duplicated(kind))
  rows <- which(owners %in% kept)
  own <- function(term) {
    replace(term, c("cell", "value", "counted"), list(
      term$cell[rows], (term$value * term$counted)[rows], term$counted[rows]
    ))
  }
  copies <- tabulate(kind)[kind[kept]]
  found <- tilt_weights(lapply(terms, own), tabulate(owners)[kept], copies)
  found$weights <- c(0, found$weights / copies)[match(kind, kind[kept], 0L) + 1L]
  found
}

# As weigh_people(), for people with so many rows, of whom there are so many `copies`. The log of a weight is
# linear in the person's sums. Its coefficients minimise the log of the total weight, which is convex.
tilt_weights <- function(terms, sizes, copies) {
  scale <- unlist(lapply(terms, `[[`, "scale"))
  unit <- unlist(lapply(terms, function(term) rep(term$unit, length(term$target))))
  term_of <- rep(seq_along(terms), lengths(lapply(terms, `[[`, "target")))
  tilted <- function(at) {
    score <- function(term, at) term$value * at[term$cell] - term$counted * sum(at * term$target)
    scores <- diff(c(0, cumsum(Reduce(`+`, Map(score, terms, split(at / scale, term_of))))[cumsum(sizes)]))
    weights <- copies * exp(scores - max(scores))
    rows <- rep.int(weights / sum(weights), sizes)
    counted <- vapply(terms, function(term) sum(rows * term$counted), 0)
    gap <- function(term, counted) {
      sum_by(rows * term$value, term$cell, length(term$target)) - counted * term$target
    }
    gaps <- unlist(Map(gap, terms, counted))
    list(
      at = at, loss = max(scores) + log(sum(weights)), weights = weights / sum(weights),
      gradient = gaps / scale, misses = abs(gaps) / counted[term_of] / unit
    )
  }
  last <- list()
  at_last <- function(at) if (identical(at, last$at)) last else (last <<- tilted(at))
  bound <- most_tilt * scale / unit
  found <- stats::optim(
    0 * scale, \(at) at_last(at)$loss, \(at) at_last(at)$gradient, method = "L-BFGS-B", lower = -bound,
    upper = bound, control = list(maxit = 300, factr = 100, pgtol = 1e-6, lmm = 20)
  )
  # Rounding hides the last digits, which differ between platforms.
  found <- tilted(round(found$par, 4))
  target <- unlist(lapply(terms, `[[`, "target"))
  near <- found$misses <= pmin(margin_misses[["fatal"]], ifelse(target > 0, target / 4, Inf))
  list(weights = found$weights, misses = tapply(found$misses, term_of, max), failed = !all(near %in% TRUE))
}

# Names a set of margins from which none can be spared.
fail_contradiction <- function(terms, owners) {
  for (i in rev(seq_along(terms))) {
    if (length(terms) > 1 && weigh_people(terms[-i], owners)$failed) terms <- terms[-i]
  }
  titles <- vapply(terms, `[[`, "", "title")
  fail(c(
    if (length(titles) > 1) {
      "The margins of {.field {titles}} contradict each other, or what holds for all of the model's people."
    } else {
      "No population of the model's people has the margin of {.field {titles}}."
    },
    i = "Check that they count the same people, and that the source has such people. Or leave one out."
  ), "data")
}

caution_if_missed <- function(terms, misses) {
  if (max(misses) <= margin_misses[["told"]]) return(invisible())
  caution(c(
    "The margin of {.field {terms[[which.max(misses)]]$title}} is missed by {signif(max(misses), 2)}.",
    i = "The margins do not quite agree, as happens with rounded tables."
  ))
}
