# Would-be rules that one column follows from others, or is ordered with them.

# The `candidates` for what a net keeps by itself, and the calls of the `derived` columns.
relation_candidates <- function(columns, owners, least) {
  derived <- find_derived(columns, owners, least)
  of_weekdays <- function(column, name) {
    found <- weekday_condition(column, name, owners)
    days <- c(
      "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"
    )[as.integer(found$days)]
    sentence <- sprintf("%s falls on a %s.", name, either(days))
    if (!is.null(found)) {
      new_candidates("weekdays", found$people, found$expected, call = list(found$call), sentence = sentence)
    }
  }
  orders <- find_orders(columns, columns, owners)
  dated <- vapply(columns[orders$low], quantity_type, "") == "a date"
  strict <- vapply(orders$call, rlang::is_call, NA, "<")
  words <- c(
    "is never above", "is always below", "is never after", "is always before"
  )[1 + strict + 2 * dated]
  candidates <- vctrs::vec_rbind(
    !!!unname(Map(derived_candidate, derived, names(derived), list(columns), list(owners))),
    !!!unname(Map(of_weekdays, columns, names(columns))),
    new_candidates(
      rep("order", nrow(orders)), orders$people, orders$expected, call = orders$call,
      sentence = sprintf("%s %s %s.", orders$low, words, orders$high)
    )
  )
  list(candidates = candidates, derived = derived)
}

# That the column `name` is what `call` computes.
derived_candidate <- function(call, name, columns, owners) {
  own <- call(if (is_quantity(columns[[name]])) "as.double" else "as.character", rlang::sym(name))
  spread <- if (is_quantity(columns[[name]])) stats::sd(bare_numbers(columns[[name]]), na.rm = TRUE)
  holds <- if (is.null(spread)) {
    call("==", own, call)
  } else {
    bquote(abs(.(own) - (.(call))) <= .(signif(1e-6 * spread, 1)))
  }
  people <- vctrs::vec_unique_count(owners[!is.na(evaluate_relation(holds, columns))])
  sentence <- sprintf("%s follows from %s.", name, sub("(.*) or ", "\\1 and ", either(all.vars(call))))
  new_candidates("derived", people, Inf, call = list(holds), sentence = sentence)
}

# A total with more values than this would take too many draws to meet.
most_total_values <- 30

# That the length follows from the covariates, or that a covariate is a state's total.
statistic_candidates <- function(columns, spells, least) {
  x <- set_fields(spells$x, covariates = NULL)
  stats <- as.list(stats_table(x, all_states(x)[spells$states]))
  owners <- spells$owners
  varies <- function(values) sum(values != stats::median(values)) >= least_evidence
  calls <- list()
  if (varies(stats$length)) {
    calls$length <- find_formula(stats$length, columns) %||% find_lookup(stats$length, columns, owners, least)
  }
  numbers <- lapply(Filter(function(column) is.numeric(column) || is.logical(column), columns), bare_numbers)
  for (name in grep("^(time|episodes)", names(stats), value = TRUE)) {
    total <- stats[[name]]
    same <- names(Filter(function(column) isTRUE(all(column == total)), numbers))
    if (length(same) > 0 && varies(total) && vctrs::vec_unique_count(total) <= most_total_values) {
      calls[[name]] <- call("as.double", rlang::sym(same[1]))
    }
  }
  found <- Map(derived_candidate, calls, names(calls), list(c(columns, stats)), list(owners))
  vctrs::vec_rbind(!!!unname(found))
}
