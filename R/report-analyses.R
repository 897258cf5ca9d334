# The verdict's analyses: the user's own, or some standard regressions.

# The standard regressions explain the time in this many states, by at most this many covariates, each of
# which is known for this share of the source. More would make the page long, or leave out many sequences.
standard_states <- 3
standard_covariates <- 5
standard_known <- 0.8

# A change in a coefficient matters from this size, as a partial correlation. Between two equal groups, that
# is 0.3 standard deviations of the outcome.
coefficient_margin <- 0.15

# The `fits`, a named list of comparisons, and their `checks`.
fit_analyses <- function(analyses, sets, methods, person, unit, common, least) {
  fit <- function(analysis) {
    quiet(compare_fits(
      analysis$formula, sets[[1]], sets[methods],
      holdout = sets[["holdout"]], family = analysis$family, person = person
    ))
  }
  own <- !is.null(analyses)
  if (own && length(analyses) == 0) {
    return(list(fits = list(), checks = new_checks("", "", "", 0, 0, 0, NA)[0, ]))
  }
  if (!own) {
    standard <- standard_analyses(sets, person, unit, common)
    analyses <- standard$analyses
    sets <- standard$sets
  }
  # A model that nobody asked for must not stop the report, as it would for a source that is too small.
  attempt <- function(analysis) tryCatch(fit(analysis), pairedmc_error = function(error) NULL)
  fits <- flag_together(Filter(length, lapply(analyses, if (own) fit else attempt)))
  known <- effect_correlations(analyses[names(fits)], sets[[1]], person, least)
  checks <- vctrs::vec_rbind(analysis_checks(fits, methods), shrinkage_checks(fits, known, methods))
  plain_terms <- function(fit) {
    fit$table$term <- sub("^`(.*?)`(: .*)?$", "\\1\\2", fit$table$term, perl = TRUE)
    fit
  }
  list(fits = if (own) fits else lapply(fits, plain_terms), checks = checks)
}

# `common` has the states that enough people have. Their shares at every 5 minutes of a day rank them.
standard_analyses <- function(sets, person, unit, common) {
  main <- main_states(state_shares(sets[[1]], common, step_grid(sets, 288)), standard_states)
  predictors <- standard_predictors(sets, person)
  for (name in predictors) sets <- with_commonest_first(sets, name)
  right <- Reduce(function(a, b) call("+", a, b), rlang::syms(predictors)) %||% 1
  time <- function(column) if (unit$size == 1) column else call("I", call("*", unit$size, column))
  outcomes <- c(lapply(rlang::syms(sprintf("time_%s", main)), time), quote(episodes))
  analysis <- function(outcome) {
    list(formula = rlang::new_formula(outcome, right, baseenv()), family = stats::gaussian())
  }
  titles <- c(sprintf("Time in %s (%s)", quoted(main), unit$name), "Number of episodes")
  list(sets = sets, analyses = stats::setNames(lapply(outcomes, analysis), titles))
}

standard_predictors <- function(sets, person) {
  columns <- lapply(sets, formula_covariates, person)
  usable <- function(name) {
    column <- columns[[1]][[name]]
    values <- vctrs::vec_unique_count(column[!is.na(column)])
    type <- function(set) if (is_quantity(set[[name]])) quantity_type(set[[name]]) else ""
    types <- vapply(columns, type, "")
    values > 1 && mean(!is.na(column)) >= standard_known && all(types == types[1]) &&
      (types[1] == "numeric" || (types[1] == "" && values <= compared_levels))
  }
  utils::head(Filter(usable, Reduce(intersect, lapply(columns, names))), standard_covariates)
}

# A rare first level would make every coefficient uncertain. The labels give terms such as "worker: yes".
with_commonest_first <- function(sets, name) {
  like <- sets[[1]]$covariates[[name]]
  if (is_quantity(like)) return(sets)
  labels <- lapply(sets, function(x) as_labels(convert_category(x$covariates[[name]], like)))
  levels <- union(declared_states(like), sort_labels(setdiff(unlist(labels), NA)))
  levels <- union(levels[which.max(tabulate(match(labels[[1]], levels)))], levels)
  relabel <- function(x, labels) {
    column <- factor(labels, levels, paste0(": ", levels))
    set_fields(x, covariates = replace(x$covariates, name, list(column)))
  }
  Map(relabel, sets, labels)
}

# Holm's method over the coefficients of all the analyses, so that more of them raise no more false alarms.
flag_together <- function(fits) {
  tables <- lapply(fits, `[[`, "table")
  all <- vctrs::vec_rbind(!!!unname(tables))
  if (nrow(all) == 0) return(fits)
  adjusted <- stats::ave(all$p_value, all$method, FUN = function(p) stats::p.adjust(p, "holm"))
  flagged <- ifelse(is.na(adjusted), all$flagged, adjusted < fit_false_alarms)
  reflag <- function(fit, flagged) {
    fit$table$flagged <- flagged
    count <- function(method) sum(flagged[fit$table$method == method], na.rm = TRUE)
    fit$overall$flagged <- vapply(fit$overall$method, count, 0L, USE.NAMES = FALSE)
    fit
  }
  Map(reflag, fits, split(flagged, rep(seq_along(fits), vapply(tables, nrow, 0L))))
}

analysis_checks <- function(fits, methods) {
  rows <- function(fit, title) {
    own <- fit$overall[match(methods, fit$overall$method), ]
    unseen <- fit$overall$flagged[match("holdout", fit$overall$method)]
    flagged <- ifelse(own$compared + own$flagged == 0, NA, own$flagged > 0)
    new_checks(
      methods, "Analyses", title, own$flagged, unseen, 0, flagged, is_count = TRUE,
      could_miss = vapply(methods, coefficient_bound, 0, fit, USE.NAMES = FALSE), margin = coefficient_margin
    )
  }
  vctrs::vec_rbind(!!!unname(Map(rows, fits, names(fits))))
}

# The most that a coefficient of one method could be off, as a partial correlation. That is about its gap in
# standard errors over the root of the source's effective size. A set whose gaps scatter less than those of
# real data has less error to allow for.
coefficient_bound <- function(method, fit) {
  rows <- fit$table[fit$table$method == method & is.finite(fit$table$std_difference), ]
  if (nrow(rows) == 0) return(NA_real_)
  real_noise <- 1 + (rows$std_error / rows$real_std_error)^2
  # One real gap is counted with them, as a few can be small by luck.
  noise <- pmin(real_noise, (sum(rows$std_difference^2) + real_noise) / (nrow(rows) + 1), na.rm = TRUE)
  size <- fit$sizes$kish[1] * fit$sizes$people[1] / fit$sizes$n[1]
  min(1, max(abs(rows$std_difference) + equivalence_errors * sqrt(noise), 0, na.rm = TRUE) / sqrt(size))
}

# What mends a set whose regressions are not the source's.
balance_remedy <- function(x) {
  if (is_balanced(x)) {
    paste(
      "Name its covariates in `covariates`, and the model in `analyses`, when you balance the set.",
      "If it stays, tell users to confirm such results on the source."
    )
  } else {
    "Draw the set with `synthesize(balance = TRUE)`, with these `covariates` and any `analyses` of your own."
  }
}

explain_analyses <- function(checks, fits, sets) {
  for (i in which(checks$flagged %in% TRUE)) {
    checks$remedy[i] <- balance_remedy(sets[[checks$method[i]]])
    if (!is.na(checks$finding[i])) next
    table <- fits[[match(checks$check[i], names(fits))]]$table
    only_mean <- identical(unique(table$term), "(Intercept)")
    rows <- table[table$method == checks$method[i] & table$flagged %in% TRUE, ]
    # An effect says more to a reader than the intercept does.
    row <- utils::head(rows[order(rows$term == "(Intercept)", -abs(rows$std_difference)), ], 1)
    what <- if (only_mean) "The mean" else sprintf("The coefficient of %s", quoted(row$term))
    sizes <- sprintf(
      "%s is %s, against %s in the source. That is %.1f standard errors.", what, short_number(row$estimate),
      short_number(row$real_estimate), abs(row$std_difference)
    )
    finding <- ifelse(is.na(row$estimate), sprintf("%s cannot be estimated.", what), sizes)
    checks$finding[i] <- c(finding, "A coefficient that rests on few people differs.")[1]
  }
  checks
}
