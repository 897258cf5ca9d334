# Making and checking a release that is not private: rehearsals on a part of the people, and then the set.

# The fidelities that are tried in turn. Each halving takes about 0.04 off the AUC of 2,000 travel days.
release_fidelities <- 2^(0:-4)
# The share of the people whom a rehearsal holds out.
held_out_share <- 0.25
# A set that fails a check of risk is drawn again, up to so many times in all. One set in twenty does by
# chance.
most_draws <- 3

# The fields of a release that come from `x`. `settings` has the checked arguments of synthetic_release().
checked_release <- function(x, settings, seed) {
  seeds <- derive_seeds(2 + most_draws, seed)
  progress <- new_progress("Making the release", length(release_fidelities) + 3)
  rehearsal <- rehearse(x, settings, seeds[1:2], progress)
  untried <- release_fidelities[if (settings$max_auc == 1) 1 else length(release_fidelities)]
  fidelity <- c(utils::tail(rehearsal$trials$fidelity, 1), untried)[1]
  progress(length(release_fidelities))
  rules <- release_rules(x, settings)
  draw <- quiet(release_drawer(x, settings, rules, fidelity))
  for (draws in seq_len(most_draws)) {
    progress(length(release_fidelities) + 1)
    made <- suppressWarnings(quiet(draw(settings$n, seeds[2 + draws])), "pairedmc_poor_balance")
    progress(length(release_fidelities) + 2)
    verdict <- unsaid(synthesis_verdict(
      x, made,
      analyses = settings$analyses, person = settings$person, keys = settings$keys, shareable = TRUE,
      min_people = settings$min_people, seed = seeds[1], membership = FALSE, rules = settings$rules
    ))
    if (!any(verdict$risks[[1]]$table$flagged, na.rm = TRUE)) break
  }
  own <- release_checks(verdict$checks, verdict$risks[[1]], "set")
  list(
    data = made, rules = rule_table(rules), checks = vctrs::vec_rbind(rehearsal$checks, own),
    fidelity = fidelity, trials = rehearsal$trials, draws = draws, verdict = verdict,
    unbalanced = poorly_balanced(attr(made, "balance"), names(verdict$fits)),
    withheld = withheld_labels(x, made, settings),
    sizes = c(sequences = length(x), people = verdict$people, held_out = rehearsal$held_out)
  )
}

# The states and the levels that few people of `x` have, and that the set lacks. They are only ever printed.
withheld_labels <- function(x, made, settings) {
  owners <- person_numbers(owners_of(x, settings$person))
  rare <- function(labels, owners, kept) {
    quoted(setdiff(labels[people_with(labels, owners) < settings$min_people], c(kept, NA)))
  }
  of_part <- \(own, new) rare(c(NA, own$states)[own$state + 1L], owners[episode_owner(own)], new$states)
  of_column <- function(name) {
    labels <- lapply(list(x, made), function(set) as_labels(set$covariates[[name]]))
    if (!is_quantity(x$covariates[[name]])) sprintf("%s of %s", rare(labels[[1]], owners, labels[[2]]), name)
  }
  found <- c(Map(of_part, channel_parts(x), channel_parts(made)), lapply(settings$covariates, of_column))
  unlist(found, use.names = FALSE)
}

release_rules <- function(x, settings) {
  rules <- c(settings$rules, find_rules(x, person = settings$person, min_people = settings$min_people))
  rules[!duplicated(tidy(rules)$formula)]
}

rule_table <- function(rules) {
  data.frame(rule = rule_names(rules), found = vapply(rules, is_found, NA, USE.NAMES = FALSE))
}

release_drawer <- function(x, settings, rules, fidelity) {
  arguments <- c(settings[c("person", "min_people", "missing", "order", "analyses")], list(
    covariates = if (length(settings$covariates) > 0) settings$covariates, fidelity = fidelity, rules = rules
  ))
  synthesis_drawer(x, engine_table()[["net"]], arguments, balance = TRUE, settings$weights)
}

# A table of the `trials`, and the `checks` of the last. That is the first to pass, if any does. There is none
# if the people are too few.
rehearse <- function(x, settings, seeds, progress) {
  people <- vctrs::vec_unique_count(owners_of(x, settings$person))
  held_out <- max(fewest_to_judge, round(held_out_share * people))
  if (people < 2 * fewest_to_judge) return(list(checks = untested_membership(settings$max_auc), held_out = 0))
  parts <- split_sequences(x, 1 - held_out / people, settings$person, seeds[1])
  rules <- release_rules(parts$train, settings)
  n <- if (!is.null(settings$n)) max(fewest_to_judge, round(settings$n * (1 - held_out / people)))
  references <- new.env()
  trials <- NULL
  for (fidelity in release_fidelities) {
    progress(NROW(trials))
    made <- unsaid(release_drawer(parts$train, settings, rules, fidelity)(n, seeds[2]))
    found <- unsaid(rehearsal_checks(made, parts, settings, references))
    passed <- !any(found$checks$flagged)
    trials <- rbind(trials, data.frame(fidelity, found$membership[c("auc", "auc_low", "auc_high")], passed))
    if (passed) break
  }
  list(trials = trials, checks = found$checks, held_out = held_out)
}

# The AUC must be under the limit by its standard error, or the choice would favour a lucky draw.
rehearsal_checks <- function(made, parts, settings, references) {
  sets <- gather_sets(parts$train, list(synthetic = made), parts$holdout)
  risk <- assess_risk(
    sets$synthetic, sets, own_unit(made), c(settings[c("person", "keys", "min_people")], membership = FALSE)
  )
  people <- risk_people(sets, settings$person)
  found <- membership_checks(sets, people, settings$person, NULL, TRUE, references)$table
  limit <- settings$max_auc - (settings$max_auc < 1) * sqrt((1 / found$members + 1 / found$outsiders) / 12)
  risk$table <- vctrs::vec_rbind(new_check("trace_auc", found$auc, 0.5, limit)$row, risk$table)
  checks <- risk_checks(risk, "synthetic")
  list(membership = found, checks = release_checks(checks, risk, "held out"))
}

untested_membership <- function(max_auc) {
  table <- new_check("trace_auc", NA, 0.5, max_auc, flagged = if (max_auc < 1) TRUE else NA)$row
  checks <- new_checks(
    "synthetic", "Risk", table$name, NA, 0.5, max_auc, table$flagged,
    sprintf("It cannot be measured with fewer than %d people.", 2 * fewest_to_judge)
  )
  release_checks(checks, list(table = table), "held out")
}

# A verdict's own remedies name settings that a release chooses itself.
release_remedies <- c(
  trace = "Use more people, a smaller `n` or an `epsilon`. If taking part is no secret, give `max_auc = 1`.",
  Risk = "Publish fewer or coarser `covariates`, or give an `epsilon`.",
  Fidelity = "Merge rare states or levels, use more people, or allow a closer net with a higher `max_auc`.",
  Analyses = "Simplify the analysis, use more people, or allow a closer net with a higher `max_auc`."
)

# Those of a verdict's `checks` that could be made, `on` the "held out" people or the "set". A release gives
# up some likeness for privacy on purpose, so a distance from the source fails only at a size that matters.
release_checks <- function(checks, risk, on) {
  checks <- checks[!is.na(checks$flagged), names(checks) != "method"]
  sized <- which(checks$part == "Fidelity" & !is.na(checks$margin))
  checks$limit[sized] <- pmax(checks$limit, checks$margin)[sized]
  checks$flagged[sized] <- (checks$value > checks$limit)[sized]
  checks$finding[!checks$flagged] <- NA
  kind <- ifelse(checks$check == risk_wording("trace_auc", 1), "trace", checks$part)
  checks$remedy <- replace(unname(release_remedies[kind]), !checks$flagged, NA)
  vctrs::data_frame(on = rep(on, nrow(checks)), checks, meaning = check_meanings(checks, risk))
}
