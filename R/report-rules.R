# The verdict's checks of rules: those that are found in the source, and the user's own.

# Real people break a found rule now and then. If any share of breakers were as likely as any other, the count
# in a set of r times the source's size would be over k with a chance of (r / (1 + r))^(k + 1). This is that
# chance at the limit. A source has a dozen rules that are not strict, so it must be small.
found_rule_chance <- 0.005

# A row for each method and rule: its sentence (`rule`), whether it is `stated`, the `people` behind it, the
# `rows` that break it, and the `unseen` rows of the holdout that do, for as many.
count_rule_breaks <- function(rules, sets, methods, person, min_people) {
  rules <- c(as_rules(rules), find_rules(sets[[1]], person = person, min_people = min_people))
  rules <- rules[!duplicated(tidy(rules)$formula)]
  counts <- function(x, rules) {
    bound <- suppressWarnings(bind_rules(rules, x), "pairedmc_warning")
    replace(tabulate(rule_breaks(x, bound)$rule, length(rules)), !seq_along(rules) %in% bound$applied, NA)
  }
  stated <- !vapply(rules, is_found, NA, USE.NAMES = FALSE)
  caution_if_broken(
    sets[[1]], bind_rules(rules[stated], sets[[1]]), "The source breaks", "Check that each is as you mean it."
  )
  unseen <- if (!is.null(sets[["holdout"]])) counts(sets$holdout, rules) / length(sets$holdout) else NA
  of_method <- function(method) {
    rows_of(
      method, rule = rule_names(rules), stated, people = tidy(rules)$people,
      rows = counts(sets[[method]], rules),
      unseen = unseen * length(sets[[method]])
    )
  }
  table <- vctrs::vec_rbind(!!!lapply(methods, of_method))
  table[!is.na(table$rows), ]
}

# A verdict of release 0.2.0 has none.
is_rule_table <- function(table) {
  is.null(table) || (is_whole_table(table) && is.numeric(table[["rows"]]) && !anyNA(table$rows))
}

# A check for each of the user's rules, and for each found one that a row breaks.
rule_checks <- function(table, sizes) {
  table <- table[table$stated | table$rows > 0, ]
  if (nrow(table) == 0) return(NULL)
  ratio <- unname(sizes[table$method]) / sizes[[1]]
  limit <- ifelse(table$stated, 0, ceiling(log(found_rule_chance) / log(ratio / (1 + ratio))) - 1)
  # A rule that the holdout breaks is not strict.
  limit <- limit + ifelse(table$stated | is.na(table$unseen), 0, ceiling(2 * table$unseen))
  flagged <- table$rows > limit
  finding <- paste0(
    vapply(table$rows, count_of, "", "row"), ifelse(table$rows == 1, " breaks", " break"), " this rule",
    ifelse(table$stated, ".", ", which everyone in the source keeps.")
  )
  remedy <- ifelse(
    table$stated, "Draw the set with these `rules`.", "Draw the set with `rules = find_rules(source)`."
  )
  new_checks(
    table$method, "Fidelity", paste("Rule:", sub("[.]$", "", table$rule)), table$rows, table$unseen, limit,
    flagged,
    ifelse(flagged, finding, NA_character_), ifelse(flagged, remedy, NA_character_), TRUE
  )
}

# A sentence on the rules of one method, if there are any.
rules_reason <- function(table, method) {
  own <- table[table$method == method, ]
  if (NROW(own) == 0) return("")
  broken <- sum(own$rows > 0)
  if (broken > 0) return(sprintf(" Some rows break %s of %s.", big(broken), count_of(nrow(own), "rule")))
  if (nrow(own) == 1) {
    " No row breaks the one rule."
  } else {
    sprintf(" No row breaks any of %s rules.", big(nrow(own)))
  }
}
