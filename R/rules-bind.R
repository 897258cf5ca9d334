# Binding rules to the columns and states of a set, and taking them apart into what can be kept while drawing.
#
# Bound rules have their `names`, the places of those that are `stated` and `applied`, the `covariates` by the
# names that they have in rules, and their `parts`. A part has the place of its `rule`, the `text` of that
# with its constants, the `env` of its functions, a `call`, and one of three `kind`s:
# * "people": the call reads only covariates, and must be true.
# * "order": the core keeps its `constraints`, wherever the call, which reads only covariates, is false.
# * "other": the call must be true of the finished sequence.

# A found rule is left out if `x` lacks what it is about. `values` has what is known of the covariates'
# values. A rule may name the `withheld` states, which never occur.
bind_rules <- function(rules, x, longest = max(1, sequence_steps(x)), values = x$covariates,
                       withheld = NULL) {
  names <- rule_names(rules)
  scope <- list(
    x = x[0], longest = longest, values = values, withheld = withheld,
    columns = names(rule_stats(x[0])), covariates = names(rule_covariates(x$covariates, x))
  )
  bind <- function(rule, place) {
    parts <- in_rule(
      names[place], tryCatch(rule_parts(rule, scope), pairedmc_irrelevant = function(condition) NULL)
    )
    lapply(parts, c, list(rule = place, env = environment(rule) %||% baseenv()))
  }
  parts <- unlist(unname(Map(bind, unclass(rules), seq_along(rules))), recursive = FALSE)
  list(
    names = names, parts = as.list(parts), longest = longest,
    covariates = stats::setNames(as.character(names(x$covariates)), scope$covariates),
    applied = unique(vapply(parts, `[[`, 0L, "rule")),
    stated = which(!vapply(unclass(rules), is_found, NA, USE.NAMES = FALSE))
  )
}

can_bind <- function(rule, x) {
  tryCatch(
    is.list(suppressWarnings(bind_rules(list(rule), x), "pairedmc_warning")), pairedmc_error = \(error) FALSE
  )
}

# Runs `code`, and names the rule in any error.
in_rule <- function(name, code) {
  tryCatch(code, error = function(error) {
    advice <- if (!inherits(error, "pairedmc_error")) "{.code ?rules} has the arguments of each word."
    fail(c("The rule {.val {name}} cannot be used.", i = advice), parent = error)
  })
}

irrelevant <- function() rlang::signal("", "pairedmc_irrelevant")

rule_parts <- function(rule, scope) {
  scope$env <- environment(rule) %||% baseenv()
  scope$found <- is_found(rule)
  scope$words <- rule_words(scope$x, scope$longest, function(labels) {
    if (scope$found || all(labels %in% scope$withheld)) return(invisible())
    fail(c(
      "There is no state {.val {labels}}.", i = "The states are {.val {some(named_states(scope$x), 20)}}.",
      i = "A net has no state that few people have."
    ))
  })
  call <- with_constants(rule[[2]], scope)
  terms <- operands(if (scope$found) call else with_checked_comparisons(call, scope), "&")
  lapply(lapply(terms, rule_part, scope), c, text = deparse1(call))
}

# `call` with the values of the user's variables in place of their names. A long vector where a column is
# expected is more likely a covariate that the model lacks.
with_constants <- function(call, scope, listed = FALSE) {
  if (rlang::is_call(call, c("$", "[[", "::")) && !any(all.vars(call[[2]]) %in% scope$columns)) {
    return(if (rlang::is_call(call, "::")) call else constant_value(call, scope, listed))
  }
  if (rlang::is_call(call, "function")) return(call)
  if (is.call(call)) {
    listed <- listed | rlang::is_call(call, c(names(scope$words), "max", "min", "["))
    listed <- rep_len(listed | (rlang::is_call(call, "%in%") & c(FALSE, TRUE)), length(call) - 1)
    return(as.call(c(call[[1]], Map(with_constants, as.list(call)[-1], list(scope), listed))))
  }
  is_own <- !is.name(call) || as.character(call) %in% c(scope$columns, "")
  if (is_own) call else constant_value(call, scope, listed)
}

constant_value <- function(call, scope, listed) {
  if (scope$found) irrelevant()
  value <- tryCatch(eval(call, scope$env), error = function(error) NULL)
  if (is.atomic(value) && (length(value) == 1 || (listed && length(value) > 0))) return(value)
  fail(c(
    "There is no column {.field {deparse1(call)}}.",
    i = if (deparse1(call) %in% named_states(scope$x)) "To name the state, put it in quotes.",
    i = "Rules can name {.field {some(union(scope$covariates, scope$columns), 25)}}.",
    i = "A model has only the covariates that it was fitted with, and a net no state that few people have."
  ))
}

# The terms that `operator`, "&" or "|", joins in `call`. A negation goes inwards, by De Morgan's laws.
operands <- function(call, operator, negated = FALSE) {
  inner <- function(negated) unlist(lapply(as.list(call)[-1], operands, operator, negated), recursive = FALSE)
  if (rlang::is_call(call, "(")) return(inner(negated))
  if (rlang::is_call(call, "!")) return(inner(!negated))
  joining <- if (negated) setdiff(c("&", "|"), operator) else operator
  if (rlang::is_call(call, joining)) {
    inner(negated)
  } else {
    list(if (negated) call("!", call("(", call)) else call)
  }
}

rule_part <- function(call, scope) {
  on_people <- function(term) {
    all(all.vars(term) %in% scope$covariates) && length(calls_to(term, names(scope$words))) == 0
  }
  if (on_people(call) && length(all.vars(call)) > 0) return(list(kind = "people", call = call))
  terms <- operands(call, "|")
  exemptions <- vapply(terms, on_people, NA)
  constraints <- if (sum(!exemptions) == 1) {
    lapply(operands(terms[!exemptions][[1]], "&"), as_constraints, scope)
  }
  if (length(constraints) == 0 || any(vapply(constraints, is.null, NA))) {
    # This checks the states that its words name.
    for (word in calls_to(call, names(scope$words))) as_constraints(word, scope)
    return(list(kind = "other", call = call))
  }
  exempt <- Reduce(function(a, b) call("|", a, b), terms[exemptions])
  list(kind = "order", call = exempt, constraints = unlist(constraints, recursive = FALSE))
}

# The calls within `call` to any of these `functions`.
calls_to <- function(call, functions) {
  if (rlang::is_call(call, functions)) return(list(call))
  if (is.call(call)) unlist(lapply(as.list(call)[-1], calls_to, functions), recursive = FALSE)
}

# The constraints that a word or a limit on totals amounts to, or NULL for any other `call`.
as_constraints <- function(call, scope) {
  if (!rlang::is_call(call, names(scope$words))) return(total_constraint(call, scope))
  if (scope$found && rlang::is_call(call, "apart") && !has_channels(scope$x)) irrelevant()
  if (length(all.vars(call)) > 0) {
    fail("{.fn {deparse1(call[[1]])}} takes fixed values, not {.field {all.vars(call)}}.")
  }
  constraints <- as.list(eval(call, scope$words, scope$env))
  # Without the state that it needs, a state would never occur.
  if (any(vapply(constraints, function(own) own$kind == "needs" && length(own$others) == 0, NA))) irrelevant()
  constraints
}

# For a call such as `time_car + time_bus <= 120` or `!(episodes_work > 2)`.
total_constraint <- function(call, scope) {
  negated <- rlang::is_call(call, "!")
  if (negated) call <- operands(call[[2]], "&")[[1]]
  operators <- if (negated) c(">", ">=", "!=") else c("<=", "<", "==")
  if (!rlang::is_call(call, operators, 2) || length(all.vars(call[[3]])) > 0) return(NULL)
  limit <- eval(call[[3]], scope$env)
  if (!rlang::is_bare_numeric(limit, 1) || is.na(limit)) return(NULL)
  most <- c(
    floor(limit), ceiling(limit) - 1, if (limit == 0) 0 else -1
  )[match(deparse1(call[[1]]), operators)]
  of_part <- function(part, name) {
    totals <- summed_totals(call[[2]], part)
    if (!is.null(totals)) lapply(new_constraint(totals$kind, totals$states, bounds = most), c, channel = name)
  }
  parts <- channel_parts(scope$x)
  if (most >= 0) Find(length, Map(of_part, parts, names(parts) %||% list(NULL)))
}

# The `kind` and the `states` of a sum of the times, or the episodes, in distinct states.
summed_totals <- function(call, x) {
  names <- all.vars(call, unique = FALSE)
  is_sum <- function(call) {
    is.name(call) || (rlang::is_call(call, c("+", "(")) && all(vapply(call[-1], is_sum, NA)))
  }
  for (kind in if (is_sum(call) && !anyDuplicated(names)) c("time", "episodes")) {
    states <- all_states(x)[match(names, paste(kind, names(all_states(x)), sep = "_"))]
    if (!anyNA(states)) return(list(kind = kind, states = states))
  }
  NULL
}
