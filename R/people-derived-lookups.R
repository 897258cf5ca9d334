# Covariates that a table gives from another, as a region from a county or an age group from an age.

# A relation is no accident if chance would give it less often than this.
derived_chance <- 1e-8

# The most values of a column that is looked up.
most_looked_up <- 100

# A column that the level of another gives, or its range, or a part of its date.
find_lookup <- function(column, others, owners, least) {
  value <- formula_columns(list(column))[[1]]
  value <- if (is_quantity(column)) bare_numbers(column) else as.character(value)
  if (vctrs::vec_unique_count(value) > most_looked_up) return(NULL)
  for (name in names(others)) {
    for (key in lookup_keys(rlang::sym(name), others[[name]], value, owners, least)) {
      found <- lookup_call(key, evaluate_relation(key, others[name]), value, owners, least)
      if (!is.null(found)) return(found)
    }
  }
  NULL
}

# The calls by which a `value` might be looked up from a `column`.
lookup_keys <- function(symbol, column, value, owners, least) {
  dated <- quantity_type(column) == "a date"
  # Any key needs rows that are equal in the column to be so in the value. This is quick to rule out.
  known <- which(!is.na(column) & !is.na(value))
  if (any(value[known] != value[known][vctrs::vec_duplicate_id(unclass(column)[known])])) return(NULL)
  c(
    if (dated) lapply(c("%u", "%m", "%H", "%d"), function(part) call("format", symbol, part)),
    if (is_plain_quantity(column)) range_key(symbol, column, value, owners, least),
    if (!dated) call("as.character", symbol)
  )
}

# A call that numbers the ranges of `numbers`, if each `value` has one. The cuts are the roundest that do. One
# of over two digits must not be the value of a few people.
range_key <- function(symbol, numbers, value, owners, least) {
  rows <- which(!is.na(numbers) & !is.na(value))
  rows <- rows[order(bare_numbers(numbers)[rows])]
  numbers <- bare_numbers(numbers)[rows]
  ends <- which(diff(vctrs::vec_identify_runs(value[rows])) > 0)
  if (length(ends) == 0 || length(ends) >= vctrs::vec_unique_count(value[rows])) return(NULL)
  if (any(numbers[ends] == numbers[ends + 1])) return(NULL)
  cut_below <- function(tops) -mapply(roundest, -tops, -numbers[ends])
  cuts <- cut_below(numbers[ends + 1])
  own <- cuts %in% setdiff(numbers, shared_values(numbers, owners[rows], least)) & cuts != signif(cuts, 2)
  cuts[own] <- cut_below((numbers[ends] + numbers[ends + 1]) / 2)[own]
  bquote(findInterval(as.double(.(symbol)), .(cuts)))
}

# The table has only the `keys` that enough people have, and those must be most of the rows.
lookup_call <- function(key, keys, value, owners, least) {
  rows <- which(!is.na(keys) & !is.na(value))
  first <- rows[!duplicated(keys[rows])]
  if (any(value[rows] != value[first][match(keys[rows], keys[first])])) return(NULL)
  rows <- rows[vctrs::vec_unique_loc(data.frame(keys, owners)[rows, ])]
  group <- vctrs::vec_group_id(value[rows])
  log_chance <- sum(log(tabulate(group)[group] / length(rows))[duplicated(keys[rows])])
  common <- shared_values(keys[rows], owners[rows], least)
  if (log_chance > log(derived_chance) || mean(keys[rows] %in% common) < 0.8) return(NULL)
  bquote(.(value[first][match(common, keys[first])])[match(.(key), .(common))])
}
