# Would-be rules with covariates: the states and levels that a group of people never has.

# A column with more values than this is a quantity, or else names people or places.
most_rule_levels <- 50
# A number with up to this many values is a category too.
few_numbers <- 6

# The covariates that can be in a rule, under the names that they have there, with any written `dates` as
# dates.
rule_candidates <- function(x, person, owners) {
  covariates <- x$covariates
  plain <- vapply(covariates, function(column) is.atomic(column) && is.null(dim(column)), NA)
  names <- names(rule_covariates(covariates, x))[plain & !names(covariates) %in% person]
  columns <- stats::setNames(as.list(covariates)[plain & !names(covariates) %in% person], names)
  dates <- suppressWarnings(date_formats(columns), "pairedmc_warning")
  columns <- read_dates(columns, dates)
  usable <- function(column, name) {
    values <- vctrs::vec_unique_count(column)
    values > 1 && if (is_quantity(column)) !looks_like_id(column, name, owners) else values <= max(owners) / 2
  }
  structure(columns[as.logical(Map(usable, columns, names))], dates = dates)
}

covariate_candidates <- function(columns, spells, least) {
  if (length(columns) == 0) return(NULL)
  owners <- spells$owners
  relations <- relation_candidates(columns, owners, least)
  groups <- vctrs::vec_rbind(!!!unname(Map(level_groups, columns, names(columns), list(owners), least)))
  has_state <- state_totals(spells$x, spells$states)$episodes > 0
  labels <- spells$x$states[spells$states]
  states <- rows_of(
    rows = lapply(seq_along(labels), function(place) which(has_state[, place])),
    others = lapply(labels, function(label) call("never", label)),
    words = sprintf("%s never occurs", quoted(labels))
  )
  of_number <- function(column, name) {
    apart <- as.logical(lapply(groups$column, is_unrelated, name, relations$derived))
    own <- if (any(apart)) {
      words <- paste("it never happens that", groups$words)
      words <- sub("^it never happens that (.*) is not 0$", "\\1 is always 0", words)
      replace(groups, "words", list(words))[apart, ]
    }
    if (!name %in% names(relations$derived)) {
      range_exclusions(column, name, vctrs::vec_rbind(states, own), owners, least)
    }
  }
  found <- vctrs::vec_rbind(
    relations$candidates, statistic_candidates(columns, spells, least),
    state_exclusions(groups, has_state, spells),
    !!!unname(Map(of_number, columns, names(columns))),
    level_exclusions(groups, relations$derived, owners)
  )
  found$call <- lapply(found$call, as_written, attr(columns, "dates"))
  found
}

# `call` for columns whose `dates` are text or numbers.
as_written <- function(call, dates) {
  parsing <- function(name, date) parsing_call(call("as.character", rlang::sym(name)), date$format)
  do.call(substitute, list(call, as.list(Map(parsing, names(dates), dates))))
}

# The groups of people that a column defines: its levels, its being missing, and a number's being 0 or not.
# For each: its `column`, its `rows`, a call that is true of all `others`, and `words`.
level_groups <- function(column, name, owners, least) {
  symbol <- rlang::sym(name)
  group <- function(rows, others, words) {
    if (vctrs::vec_unique_count(owners[which(rows)]) < least || all(rows %in% TRUE)) return(NULL)
    rows_of(column = name, rows = list(which(rows)), others = list(others), words = paste(name, words))
  }
  value <- formula_columns(list(column))[[1]]
  if (is.factor(value)) value <- as.character(value)
  levels <- if (!is.object(value)) sort(unique(value))
  numeric <- is_quantity(column) && length(levels) > few_numbers
  if (numeric || length(levels) > most_rule_levels) levels <- NULL
  of_level <- function(level) {
    group(
      value == level, call("!=", symbol, level), paste("is", quoted(as_labels(column)[match(level, value)]))
    )
  }
  zero <- numeric && sum(value == 0, na.rm = TRUE) >= least
  vctrs::vec_rbind(
    !!!lapply(levels, of_level), group(is.na(column), bquote(!is.na(.(symbol))), "is missing"),
    group(!is.na(column) & anyNA(column), call("is.na", symbol), "is known"),
    if (zero) group(
      value != 0, call("==", symbol, 0), if (anyNA(column)) "is known and not 0" else "is not 0"
    )
  )
}

# For each group and each column of `has`: the `people` in the group, those of them who would be `expected` to
# have it, and the `breaker` who does.
exclusions <- function(groups, has, owners) {
  of_group <- function(rows, group) {
    own <- which(has[rows, , drop = FALSE], arr.ind = TRUE)
    people <- vctrs::vec_unique_count(owners[rows])
    data.frame(
      group, column = seq_len(ncol(has)), people, expected = people * colMeans(has),
      breaker = sole_breakers(own[, 2], owners[rows][own[, 1]], ncol(has))
    )
  }
  found <- vctrs::vec_rbind(!!!Map(of_group, groups$rows, seq_len(nrow(groups))))
  found[!is.na(found$breaker) & found$expected >= least_evidence, ]
}

# That nobody in a group has a state, or that everybody has.
state_exclusions <- function(groups, has_state, spells) {
  if (nrow(groups) == 0 || ncol(has_state) == 0) return(NULL)
  found <- exclusions(groups, cbind(has_state, !has_state), spells$owners)
  never <- found$column <= ncol(has_state)
  states <- rep(spells$states, 2)[found$column]
  words <- function(others, state, never) {
    time <- rlang::sym(paste0("time_", names(all_states(spells$x))[state]))
    call("|", others, if (never) call("never", spells$x$states[state]) else call(">", time, 0))
  }
  new_candidates(
    rep("group", nrow(found)), found$people, found$expected, found$breaker,
    call = Map(words, groups$others[found$group], states, never),
    sentence = sprintf(
      "Where %s, %s %s occurs.", groups$words[found$group], quoted(spells$x$states[states]),
      ifelse(never, "never", "always")
    )
  )
}

# That a state or a group occurs only from, or up to, some value of a number, as driving does from some age.
# The `traits` have the `rows` with each, a call that is true of all `others`, and the `words` for its
# absence.
range_exclusions <- function(column, name, traits, owners, least) {
  if (!is_quantity(column) || is.object(column) || vctrs::vec_unique_count(column) <= few_numbers) {
    return(NULL)
  }
  digits <- decimal_places(unique(column[is.finite(column)]))
  scale <- 10^if (is.na(digits)) 3 - floor(log10(stats::sd(column, na.rm = TRUE))) else max(digits, 0)
  whole <- round(column * scale)
  of_side <- function(place, sign) {
    has <- intersect(traits$rows[[place]], which(is.finite(whole)))
    found <- upper_limit(sign * whole[has], owners[has], least)
    people <- vctrs::vec_unique_count(owners[which(sign * whole > found$limit)])
    if (people < least) return(NULL)
    limit <- sign * found$limit / scale
    within <- call(if (sign > 0) "<=" else ">=", rlang::sym(name), limit)
    beyond <- paste(if (sign > 0) "over" else "under", as_labels(limit))
    new_candidates(
      "range", people, people * length(has) / length(whole), found$breaker,
      call = list(call("|", within, traits$others[[place]])),
      sentence = sprintf("Where %s is %s, %s.", name, beyond, traits$words[place])
    )
  }
  vctrs::vec_rbind(!!!Map(of_side, rep(seq_len(nrow(traits)), each = 2), rep(c(-1, 1), nrow(traits))))
}

# Whether two columns differ, and neither is `derived` from the other.
is_unrelated <- function(a, b, derived) !a %in% ancestors(derived, b) && !b %in% ancestors(derived, a)

# Two groups that nobody is in together.
level_exclusions <- function(groups, derived, owners) {
  if (nrow(groups) < 2) return(NULL)
  has <- vapply(
    groups$rows, function(rows) replace(logical(length(owners)), rows, TRUE), logical(length(owners))
  )
  found <- exclusions(groups, has, owners)
  first <- groups[found$group, ]
  second <- groups[found$column, ]
  kept <- found$group < found$column &
    as.logical(Map(is_unrelated, first$column, second$column, list(derived)))
  people <- vapply(second$rows, function(rows) vctrs::vec_unique_count(owners[rows]), 0L)
  new_candidates(
    rep("levels", nrow(found)), pmin(found$people, people), found$expected, found$breaker,
    call = Map(function(a, b) call("|", a, b), first$others, second$others),
    sentence = sprintf("It never happens that %s and %s.", first$words, second$words)
  )[kept, ]
}
