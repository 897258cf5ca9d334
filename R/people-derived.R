# Covariates that follow from others in every row, as an age does from two dates. Each is described by a call
# that computes it, which gives NA where it cannot.

# All that a stored call may use. A model that somebody else made must not run other code.
relation_functions <- c(
  "(", "+", "-", "*", "/", "^", "<", "<=", ">=", "==", "&", "|", "!", "[", "%in%", "abs", "as.character",
  "as.Date", "as.double", "c", "findInterval", "floor", "format", "is.na", "match", "round"
)

# The columns as a formula sees them: labelled ones are their codes.
formula_columns <- function(columns) lapply(columns, bare_codes)

evaluate_relation <- function(call, columns, allowed = relation_functions) {
  functions <- list2env(mget(allowed, baseenv()), parent = emptyenv())
  eval(call, formula_columns(columns), functions)
}

# A call for each derived column, in the order in which they can be computed. The `fixed` ones are not.
find_derived <- function(columns, owners, least, fixed = NULL) {
  spread <- function(column) if (is_quantity(column)) stats::var(bare_numbers(column), na.rm = TRUE) else 0
  sizes <- vapply(columns, vctrs::vec_unique_count, 0)
  derived <- list()
  # A category follows from a finer one, and a sum from its parts.
  finders <- list(find_lookup, find_formula)
  orders <- list(
    order(sizes, -seq_along(sizes)), order(-signif(vapply(columns, spread, 0), 9), -seq_along(sizes))
  )
  for (pass in 2:1) {
    for (name in setdiff(names(columns)[orders[[pass]]], c(names(derived), fixed, names(sizes)[sizes < 2]))) {
      others <- columns[setdiff(names(columns), c(name, dependants(derived, name)))]
      derived[[name]] <- finders[[pass]](columns[[name]], others, owners, least)
    }
  }
  derived[order(vapply(names(derived), function(name) length(ancestors(derived, name)), 0))]
}

# The columns that `names` are computed from, however indirectly, and themselves.
ancestors <- function(calls, names) {
  more <- union(names, unlist(lapply(calls[intersect(names, names(calls))], all.vars)))
  if (length(more) == length(unique(names))) more else ancestors(calls, more)
}

dependants <- function(calls, name) Filter(function(own) name %in% ancestors(calls, own), names(calls))

is_plain_quantity <- function(column) {
  is_quantity(column) && !any(is_code(bare_numbers(column), column) & !is.na(column))
}

# `drawn`, with the `computed` values where there are both.
with_derived <- function(drawn, computed, scheme) {
  if (is.null(scheme[["type"]])) {
    computed <- match(computed, as.character(formula_columns(list(scheme$values))[[1]]), incomparables = NA)
    rows <- which(!is.na(computed) & !is.na(drawn))
    return(vctrs::vec_assign(drawn, rows, vctrs::vec_slice(scheme$values, computed[rows])))
  }
  numbers <- bare_numbers(drawn)
  as_type(ifelse(is.finite(computed) & !is.na(numbers), computed, numbers), scheme$type)
}
