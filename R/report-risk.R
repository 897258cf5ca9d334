# The verdict's checks of risk.

# A result of disclosure_risk(), with its distances in the `unit`.
assess_risk <- function(x, sets, unit, settings) {
  risk <- rlang::inject(disclosure_risk(x, sets[[1]], sets[["holdout"]], !!!settings))
  for (field in c("distances", "unseen_distances", "median_distance")) {
    if (!is.null(risk[[field]])) risk[[field]] <- risk[[field]] * unit$size
  }
  row <- risk$table$measure == "median_distance"
  values <- c("synthetic", "unseen", "limit")
  risk$table[row, values] <- risk$table[row, values] * unit$size
  risk$table$name[row] <- paste0(risk$table$name[row], " (", unit$name, ")")
  replace(risk, "unit", unit$name)
}

risk_checks <- function(risk, method) {
  table <- risk$table
  if_flagged <- function(text) replace(text, !table$flagged %in% TRUE, NA)
  advice <- table$advice
  if (nrow(risk$at_fault) == 0) advice <- trimws(sub(drop_rows, "", advice, fixed = TRUE))
  advice[advice == ""] <- smooth_more
  advice <- sub("`at_fault`", "`disclosure_risk()$at_fault`", advice, fixed = TRUE)
  new_checks(
    method, "Risk", table$name, table$synthetic, table$unseen, table$limit, table$flagged,
    if_flagged(risk_wording(table$measure, 2)), if_flagged(advice), table$measure %in% whole_measures
  )
}
