# The order in which a household's members are drawn. Those who follow others, as children follow adults, come
# last. A model's `turns` have the `covariate` that says who does, and its `sign` or its `levels` in order.

# Members take turns by a covariate only if they share this many of their episodes, and if it tells who shares
# more by so many standard errors.
least_shared <- 0.05
turn_evidence <- 4

# NULL where the rows stay in their order.
find_turns <- function(x, owners, coding) {
  rows <- link_rows(owners)
  counts <- shared_counts(x, owners)$shared_episodes
  if (!isTRUE(sum(counts[, 1]) > least_shared * sum(counts[, 2])) || follow_in_time(x, rows)) return(NULL)
  used <- which(counts[, 2] > 0)
  within <- function(values) values - stats::ave(values, owners[used])
  candidate <- function(name, follows) {
    column <- x$covariates[[name]][used]
    turns <- list(covariate = name)
    if (coding[[name]]$ordered) {
      turns$sign <- sign(sum(follows * within(turn_keys(column, list(sign = 1)))))
    } else {
      means <- tapply(follows, factor(as_labels(column), coding[[name]]$values), mean)
      turns$levels <- names(sort(means))
    }
    keys <- within(turn_keys(column, turns))
    list(turns = turns, evidence = sum(keys * follows) / sqrt(sum(rowsum(keys * follows, owners[used])^2)))
  }
  best <- function(values) {
    found <- lapply(names(given_coding(list(coding = coding))), candidate, within(values))
    evidence <- vapply(found, `[[`, 0, "evidence")
    if (any(evidence > turn_evidence, na.rm = TRUE)) found[[which.max(evidence)]]$turns
  }
  # Otherwise the order is that of the source, if a covariate gives it. New households may be listed in any.
  best(counts[used, 1] / counts[used, 2]) %||% best(as.double(rows$position[used]))
}

# Whether the `rows` of an owner are days, whose order must stay. Then a covariate follows from its value in
# the row before, as a date or a weekday does, or a sequence goes on from the one before more than the other
# way.
follow_in_time <- function(x, rows) {
  later <- which(!is.na(rows$previous))
  before <- rows$previous[later]
  goes_on <- function(a, b) first_states(x)[a] == last_states(x)[b]
  gains <- stats::na.omit(goes_on(later, before) - goes_on(before, later))
  has_calendar(x$covariates, rows) || sum(gains) > sharing_evidence * sqrt(sum(gains^2))
}

has_calendar <- function(covariates, rows) {
  later <- which(!is.na(rows$previous))
  before <- rows$previous[later]
  is_calendar <- function(column) {
    if (quantity_type(column) == "a date") {
      return(!isTRUE(mean(column[later] <= column[before], na.rm = TRUE) > 0.1))
    }
    values <- vctrs::vec_group_id(column)
    pairs <- vctrs::vec_count(data.frame(from = values[before], to = values[later]), sort = "count")
    usual <- pairs[!duplicated(pairs$key$from), ]
    sum(usual$count[usual$key$from != usual$key$to]) > 0.9 * length(later) && nrow(usual) %in% 3:7
  }
  any(vapply(covariates, is_calendar, NA))
}

# Unknown values come last.
turn_keys <- function(column, turns) {
  keys <- if (is.null(turns[["sign"]])) match(
    as_labels(column), turns$levels
  ) else turns$sign * bare_numbers(column)
  replace(rank(keys, ties.method = "min"), is.na(keys), length(keys))
}

# For each row, its turn among its owner's, from 1.
member_turns <- function(model, covariates, owners) {
  turns <- model[["turns"]]
  keys <- if (!is.null(turns)) turn_keys(as_in_source(covariates, model)[[turns$covariate]], turns)
  link_rows(owners, keys)$position
}

is_turns <- function(turns, names) {
  is.null(turns) || (is.list(turns) && rlang::is_string(turns[["covariate"]], names) &&
    (is_number(turns[["sign"]]) || is_text(turns[["levels"]])))
}
