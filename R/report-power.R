# What a verdict could have missed, in words.

# For each of the `parts` of one method's checks, why it cannot say yes, or "".
verdict_doubts <- function(parts, verdict) {
  only_means <- if (lacks_all_covariates(verdict)) " Only means were compared, for want of shared covariates."
  c(doubt_of(parts$Fidelity), only_means %||% doubt_of(parts$Analyses), "")
}

is_doubtful <- function(rows) {
  ((rows[["could_miss"]] %||% NA) > (rows[["margin"]] %||% NA)) %in% TRUE & !rows$flagged %in% TRUE
}

# A sentence on the check that is furthest from ruling out a fault that matters, or "" if all have.
doubt_of <- function(rows) {
  rows <- rows[is_doubtful(rows), ]
  if (nrow(rows) == 0) return("")
  row <- rows[which.max(rows$could_miss / rows$margin), ]
  sizes <- c(row$could_miss, row$margin)
  fault <- if (is_check(row$check, shrinkage_title)) {
    sprintf("a change of %s in the size of all effects, where %s", percent(sizes[1]), percent(sizes[2]))
  } else {
    kind <- if (is_check(row$check, fidelity_titles[["auc"]])) "an AUC" else "a gap"
    if (row$part == "Analyses") kind <- "a partial correlation"
    sprintf("%s of %.2f in %s, where %.2f", kind, sizes[1], quoted(row$check), sizes[2])
  }
  paste0(
    " It could have missed ", fault, " would matter. ",
    "To tell would take ", if (row$part == "Analyses") "a balanced set, or ", "more sequences."
  )
}

bound_of <- function(rows) {
  bound <- rows[["could_miss"]][is_check(rows$check, shrinkage_title)]
  if (length(bound) == 0) return("")
  sprintf(" Together, its effects are within %s of the source's.", percent(max(bound)))
}

# The standard analyses use the covariates that every set has.
lacks_all_covariates <- function(verdict) {
  terms <- unlist(lapply(verdict$fits, function(fit) fit$table$term))
  !isTRUE(verdict[["own_analyses"]]) && any(lengths(verdict$lacking) > 0) && all(terms == "(Intercept)")
}

lacking_reason <- function(verdict, method) {
  lacking <- verdict[["lacking"]][[match(method, verdict$methods)]]
  if (length(lacking) == 0) return("")
  more <- if (length(lacking) > 5) paste("and", length(lacking) - 5, "more")
  shown <- toString(c(quoted(utils::head(lacking, 5)), more))
  sprintf(" The set lacks the source's covariate%s %s.", if (length(lacking) > 1) "s" else "", shown)
}
