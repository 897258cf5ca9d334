# The rules of a run, and what can be said of them before it starts.

# A net has no source to check a rule on. If this share of so many of its draws break one, the source does
# too.
suspect_share <- 0.25
suspect_trial <- 200

# The `rules` bound to what `model` makes for `newdata`, or NULL if there are none. Their attribute `source`
# has the set that it was fitted to, if synthesize() knows that.
plan_rules <- function(rules, model, newdata) {
  if (length(as_rules(rules)) == 0) return(NULL)
  source <- attr(rules, "source") %||% if (engine_of(model)$holds_source) model$source
  rules <- as_rules(rules)
  own <- write_dates(model$source$covariates[names(given_coding(model))], model[["dates"]])
  covariates <- newdata %||% if (length(own) > 0) own
  none <- list(state = integer(), duration = integer(), episodes = integer(), cluster = integer())
  like <- as_drawn_set(none, model, covariates = if (!is.null(covariates)) vctrs::vec_slice(covariates, 0))
  longest <- model[["layout"]]$longest %||% max(sequence_steps(model$source))
  bound <- bind_rules(rules, like, longest, known_values(model, covariates))
  check_row_by_row(bound)
  if (identical(nrow(newdata), 0L)) return(bound)
  if (!is.null(newdata)) check_new_people(newdata, like, bound)
  if (length(bound$stated) == 0) return(bound)
  if (is.null(source)) {
    caution_suspects(unruled_trial(model, newdata), bound)
  } else {
    caution_source(source, rules[bound$stated])
  }
  bound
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
    rows <- which(evaluate_part(part, bound, covariates, nrow(newdata)) %in% FALSE)
    if (length(rows) == 0) next
    problem <- sprintf(
      "It is broken by %s of `newdata`, first by row %d.", count_of(length(rows), "row"), rows[1]
    )
    if (part$rule %in% bound$stated) fail_unmet(bound$names[part$rule], problem)
    tell(c("The rule {.val {bound$names[part$rule]}} is about covariates, which are given.", i = "{problem}"))
  }
}

unruled_trial <- function(model, newdata) {
  size <- ceiling(min(suspect_trial, guard_trial[["episodes"]] / mean(source_episodes(model))))
  people <- if (!is.null(newdata)) resample_people(newdata, model, size)
  made <- engine_of(model)$draw(model, trial_run(model, size), people)
  as_drawn_set(made, model, covariates = made[["covariates"]])
}

differs_from_source <- "The synthetic set keeps every rule, and so differs from the source there."

# Rules on columns that only the new data have cannot be checked.
caution_source <- function(source, rules) {
  bind <- function(rules) suppressWarnings(bind_rules(rules, source), "pairedmc_warning")
  binds <- function(rule) tryCatch(is.list(bind(list(rule))), pairedmc_error = \(error) FALSE)
  bound <- bind(rules[vapply(rules, binds, NA)])
  caution_if_broken(source, bound, "The source breaks", differs_from_source)
}

caution_suspects <- function(trial, bound) {
  shares <- tabulate(rule_breaks(trial, bound)$rule, length(bound$names)) / length(trial)
  for (rule in intersect(bound$stated, which(shares >= suspect_share))) {
    caution(c(
      "The source seems to break the rule {.val {bound$names[rule]}}:
       {percent(shares[rule])} of the net's own draws do.",
      i = differs_from_source
    ))
  }
}

summarising_functions <- c(
  "mean", "median", "sd", "var", "sum", "max", "min", "range", "quantile", "rank", "scale", "any", "all",
  "ave",
  "cumsum", "duplicated"
)

# A rule on a mean or a rank would make a sequence depend on the others of its run. And `max(a, b)` is a
# common slip for `pmax(a, b)`.
check_row_by_row <- function(bound) {
  for (part in bound$parts) {
    summaries <- Filter(function(call) length(all.vars(call)) > 0, calls_to(part$call, summarising_functions))
    if (length(summaries) > 0) {
      fail(c(
        "The rule {.val {bound$names[part$rule]}} depends on the other sequences.",
        i = "A rule is about one sequence. Use {.fn pmax}, {.fn pmin} or {.code +}, or a fixed number."
      ))
    }
  }
}
