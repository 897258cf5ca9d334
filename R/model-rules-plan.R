# The rules of a run, and what can be said of them before it starts.

# A net has no source to check a rule on. If this share of so many of its draws break one, the source does
# too.
suspect_share <- 0.25
suspect_trial <- 200

# The `rules` bound to what `model` makes for `newdata`, or NULL if there are none. `source` is the set that
# it was fitted to, if the caller has that. A `completion` draws the covariates that `newdata` lacks.
plan_rules <- function(rules, model, newdata, source, completion = NULL) {
  rules <- as_rules(rules)
  if (length(rules) == 0) return(NULL)
  source <- source %||% if (engine_of(model)$holds_source) model$source
  own <- own_covariates(model)
  covariates <- c(as.list(without_lengths(newdata)), own[setdiff(names(own), names(newdata))])
  none <- list(state = integer(), duration = integer(), episodes = integer(), cluster = integer())
  types <- if (length(covariates) > 0) vctrs::new_data_frame(slice_columns(covariates, 0))
  like <- as_drawn_set(none, model, covariates = types)
  bound <- bind_rules(
    rules, like, longest_draw(model), known_values(model, covariates),
    if (!is.null(source)) named_states(source)
  )
  if (identical(nrow(newdata), 0L)) return(bound)
  if (!is.null(newdata)) check_new_people(newdata, like, bound)
  if (length(bound$stated) == 0) return(bound)
  trial <- unsaid(plain_trial(model, suspect_trial, newdata, seed = 1, completion = completion))
  breaks <- rule_breaks(trial, bound)
  check_row_by_row(trial, bound, breaks)
  if (is.null(source)) caution_suspects(trial, bound, breaks) else caution_source(source, rules[bound$stated])
  bound
}

# The model's covariates as it writes them. Only one that holds its source has any rows.
own_covariates <- function(model) {
  write_dates(as.list(model$source$covariates)[names(given_coding(model))], model[["dates"]])
}

# The `covariates`, with the levels that the model knows added to each of its text columns.
known_values <- function(model, covariates) {
  values <- as.list(covariates)
  for (name in setdiff(names(Filter(is.character, values)), names(model[["dates"]]))) {
    values[[name]] <- c(values[[name]], model[["coding"]][[name]]$values)
  }
  values
}

# A user's own people are not changed. Found rules on covariates are for synthetic ones.
check_new_people <- function(newdata, like, bound) {
  covariates <- rule_covariates(newdata, like)
  for (part in parts_of(bound, "people")) {
    if (!all(bound$covariates[all.vars(part$call)] %in% names(newdata))) next
    rows <- which(evaluate_part(part, bound, covariates, nrow(newdata)) %in% FALSE)
    if (length(rows) == 0) next
    problem <- sprintf(
      "It is broken by %s of `newdata`, first by row %d.", count_of(length(rows), "row"), rows[1]
    )
    if (part$rule %in% bound$stated) fail_unmet(bound$names[part$rule], problem)
    tell(c("The rule {.val {bound$names[part$rule]}} is about covariates, which are given.", i = "{problem}"))
  }
}

differs_from_source <- "The synthetic set keeps every rule, and so differs from the source there."

# Rules on columns that only the new data have cannot be checked.
caution_source <- function(source, rules) {
  bound <- suppressWarnings(
    bind_rules(rules[vapply(rules, can_bind, NA, source)], source), "pairedmc_warning"
  )
  caution_if_broken(source, bound, "The source breaks", differs_from_source)
}

caution_suspects <- function(trial, bound, breaks) {
  shares <- tabulate(breaks$rule, length(bound$names)) / length(trial)
  for (rule in intersect(bound$stated, which(shares >= suspect_share))) {
    caution(c(
      "The source seems to break the rule {.val {bound$names[rule]}}:
       {percent(shares[rule])} of the net's own draws do.",
      i = differs_from_source
    ))
  }
}

# A rule on a mean or a rank would make a sequence depend on the others of its run, and `max(a, b)` is a
# common slip for `pmax(a, b)`. Such a rule says something else of a sequence that stands alone. `breaks` are
# those of the whole `trial`.
check_row_by_row <- function(trial, bound, breaks) {
  for (rule in bound$stated) {
    own <- replace(bound, "parts", list(Filter(function(part) part$rule == rule, bound$parts)))
    if (all(vapply(own$parts, function(part) is.null(part$call), NA))) next
    broken <- seq_along(trial) %in% breaks$row[breaks$rule == rule]
    rows <- c(utils::head(which(broken), rows_alone), utils::head(which(!broken), rows_alone))
    alone <- vapply(rows, function(row) nrow(rule_breaks(trial[row], own)) > 0, NA)
    if (any(alone != broken[rows])) {
      fail(c("The rule {.val {bound$names[rule]}} depends on the other sequences.", i = one_sequence_advice))
    }
  }
}

# So many sequences that break a rule, and so many that keep it, are tried alone.
rows_alone <- 5
