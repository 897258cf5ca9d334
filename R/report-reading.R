# A verdict in words.

verdict_questions <- c(
  Fidelity = "Is it like the source?", Analyses = "Do analyses hold?",
  Risk = "Does it protect people?"
)

# The first that applies is given.
verdict_headlines <- list(
  stop = c("Do not share this set.", "It gives away more of the source than real unseen data do."),
  trace = c(
    "This set shows who was in its source.",
    "No copy was found. Share it only where having taken part is no secret, or mend it as below."
  ),
  warn = c("This set could mislead its users.", "Mend the faults below, or tell the users of them."),
  unknown = c(
    "No fault was found, but one could have been missed.",
    "Some checks could not be made, or could not rule out a fault that matters."
  ),
  good = c("No fault was found in this set.", "These are empirical checks, not a guarantee of privacy.")
)

# With fewer sequences than this in a set, a leak has little chance of being seen.
few_sequences <- 100
# The faults of each part that are spelled out. The table has the rest.
listed_faults <- 3

# For one set: its `status`, a `headline`, `advice`, an answer to each question, and
# its largest `faults`.
read_verdict <- function(verdict, method) {
  checks <- verdict$checks[verdict$checks$method == method, ]
  risk <- verdict$risks[[match(method, verdict$methods)]]
  parts <- split(checks, factor(checks$part, names(verdict_questions)))
  faulty <- vapply(parts, function(rows) any(rows$flagged, na.rm = TRUE), NA)
  judged <- vapply(parts, function(rows) !all(is.na(rows$flagged)), NA)
  # A verdict of format 1 does not say what it could have missed.
  doubts <- if (verdict$version > 1) verdict_doubts(parts, verdict)
  sure <- if (is.null(doubts)) judged else judged & doubts == ""
  clear <- if (is.null(doubts)) "No fault was found" else "Yes"
  risky <- risk$table$measure[risk$table$flagged %in% TRUE]
  traced <- identical(risky, "trace_auc")
  severity <- if (traced) "trace" else "stop"
  answers <- data.frame(
    part = names(parts), question = unname(verdict_questions),
    status = ifelse(faulty, c("warn", "warn", severity), ifelse(sure, "good", "unknown")),
    answer = ifelse(
      faulty, c("Not in every way", "Not all of them", if (traced) "Not their membership" else "No"),
      ifelse(sure, c(clear, clear, "No leak was found"), ifelse(judged, "Cannot tell", "Not checked"))
    ),
    reason = paste0(
      c(
        paste0(fidelity_reason(parts$Fidelity), rules_reason(verdict[["rules"]], method)),
        paste0(analyses_reason(verdict$fits, method), lacking_reason(verdict, method)),
        risk_reason(parts$Risk, risk)
      ),
      ifelse(judged & !faulty, doubts %||% "", ""),
      c("", if (sure[[2]] && !faulty[[2]]) bound_of(parts$Analyses) else "", "")
    )
  )
  sizes <- risk$sizes
  small <- min(sizes[c("real", "synthetic")]) < few_sequences || min(sizes) < fewest_to_judge
  unsure <- small || !all(sure[c("Fidelity", "Risk")]) || (judged[["Analyses"]] && !sure[["Analyses"]])
  applies <- c(faulty[["Risk"]] && !traced, traced, any(faulty), unsure, TRUE)
  status <- names(verdict_headlines)[which.max(applies)]
  faults <- lapply(parts[c("Risk", "Analyses", "Fidelity")], largest_faults)
  list(
    status = status, headline = verdict_headlines[[status]][1], advice = verdict_headlines[[status]][2],
    answers = answers,
    faults = vctrs::vec_rbind(!!!unname(faults)), flagged = sum(checks$flagged, na.rm = TRUE)
  )
}

# By how far they are beyond their limits, as a multiple of how far those are from real unseen data.
largest_faults <- function(rows) {
  rows <- rows[rows$flagged %in% TRUE, ]
  usual <- ifelse(rows$part == "Analyses" | is.na(rows$unseen), 0, rows$unseen)
  excess <- abs(rows$value - usual) / pmax(abs(rows$limit - usual), 1e-9)
  utils::head(rows[order(-excess, na.last = FALSE), ], listed_faults)
}

checks_passed <- function(rows) {
  made <- sum(!is.na(rows$flagged))
  failed <- sum(rows$flagged, na.rm = TRUE)
  if (made == 0) return("The sets are too small for these checks.")
  if (failed > 0) return(sprintf("It fails %d of %s.", failed, count_of(made, "check")))
  if (made == 1) "It passes the one check." else sprintf("It passes all %d checks.", made)
}

fidelity_reason <- function(rows) {
  main <- rows[1, ]
  points <- function(share) sprintf("%.1f", 100 * share)
  paste0(
    checks_passed(rows), " The largest gap in its main distributions is ", points(main$value),
    " percentage points",
    if (!is.na(main$unseen)) paste(", against", points(main$unseen), "for real unseen data"), "."
  )
}

analyses_reason <- function(fits, method) {
  overall <- vctrs::vec_rbind(!!!unname(lapply(fits, `[[`, "overall")))
  if (nrow(overall) == 0) return("No model was fitted.")
  mean_difference <- function(method) {
    rows <- overall[overall$method == method & is.finite(overall$std_difference), ]
    if (nrow(rows) > 0) sprintf("%.1f", stats::weighted.mean(rows$std_difference, rows$compared))
  }
  flagged <- sum(overall$flagged[overall$method == method])
  paste0(
    "In ", count_of(length(fits), "model"), ", ",
    if (flagged == 0) "no" else big(flagged),
    if (flagged > 1) " coefficients differ" else " coefficient differs",
    " by more than chance.",
    sprintf(
      " The mean difference is %s standard errors, against %s for real unseen data.", mean_difference(method),
      mean_difference("holdout") %||% "about 1.1"
    )
  )
}

risk_reason <- function(rows, risk) {
  informative <- rbind(largest_faults(rows), rows)
  shown <- utils::head(informative[!is.na(informative$value - informative$unseen), ], 1)
  paste0(
    checks_passed(rows), sprintf(" %s: %s.", shown$check, against_unseen(shown)),
    if (length(risk$distances) < risk$sizes[["synthetic"]]) {
      paste(" Near copies were looked for in a sample of", big(length(risk$distances)), "sequences.")
    },
    if (is.null(risk$unseen_distances)) " A holdout would allow more checks.",
    paste(c("", membership_reading(risk)), collapse = " ")
  )
}

against_unseen <- function(rows) {
  unseen <- sprintf(", against %s for real unseen data", check_text(rows, "unseen"))
  unseen[is.na(rows$unseen)] <- ""
  paste0(check_text(rows, "value"), unseen)
}

# A fault of risk is named by its measure, so its figures follow the name.
fault_titles <- function(faults) {
  paste0(faults$check, ifelse(faults$part == "Risk", paste(":", against_unseen(faults)), ""), recycle0 = TRUE)
}

# One `column` of the checks, as text. Counts are whole, and the rest has three decimals.
check_text <- function(rows, column) {
  values <- rows[[column]]
  replace(ifelse(rows$is_count, big(round(values)), sprintf("%.3f", values)), is.na(values), "")
}

checks_layout <- function(verdict, method) {
  rows <- verdict$checks[verdict$checks$method == method & !is.na(verdict$checks$value), ]
  counted <- rows$part == "Analyses" & rows$is_count
  marks <- ifelse(rows$flagged %in% TRUE, flag_mark, ifelse(is_doubtful(rows), " ?", ""))
  new_table(list(
    Part = replace(rows$part, duplicated(rows$part), ""),
    Check = paste0(rows$check, ifelse(counted, ": coefficients that differ", "")),
    Synthetic = paste0(check_text(rows, "value"), marks),
    "Real unseen" = check_text(rows, "unseen"), Limit = check_text(rows, "limit")
  ), 2)
}
