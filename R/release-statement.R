# The statement of a release: a page that a board can sign. That of a private release has only what is public,
# or comes from its net.

# `about` has the `title` and the `source` that the user gave.
release_statement <- function(release, about) {
  private <- !is.null(release[["privacy"]])
  settings <- public_settings(release)
  html_page(
    paste("Disclosure statement:", about$title),
    outcome_box(release, private),
    html_heading("What is released"),
    html_paragraph(paste0(release_size(release), "."), source_sentences(release, about)),
    html_heading("How it was made"), method_paragraph(private),
    html_table(list(Setting = names(settings), Value = settings)),
    html_heading("The intruder that was assumed"),
    if (private) private_sections(release) else checked_sections(release),
    html_heading("What was withheld"), html_list(withheld_items(release, private)),
    html_heading("Which analyses can be trusted"),
    if (private) private_analyses(release) else kept_analyses(release),
    html_heading("Approval"),
    html_paragraph("I have read this statement, and approve the release of the files in datapackage.json."),
    html_table(list(c("Name and role", "Signature", "Date")), classes = "signature")
  )
}

outcome_box <- function(release, private) {
  failures <- release_failures(release)
  outcome <- if (nrow(failures) > 0) {
    c(
      "This release FAILED some of its checks, and was written only because its maker insisted.",
      if (!private && is_as_checked(release) && !any(release$checks$flagged[release$checks$part == "Risk"])) {
        "Every check of disclosure passed. What failed is its likeness to the source."
      }
    )
  } else if (private) {
    "The release has a mathematical guarantee of differential privacy."
  } else {
    c(
      checks_sentence(release$checks),
      "The set gave away no more than their limits allow, and it is like its source.
       The checks try known attacks, and are not a guarantee.",
      if (length(release[["unbalanced"]]) > 0 || !all(analysis_table(release)$kept)) {
        "Some results are not promised: see which analyses can be trusted, below."
      }
    )
  }
  heading <- html_tag("strong", "These data are synthetic: a model made every row.")
  html_box(c(html_tag("p", heading), html_paragraph(outcome), html_list(failures$what)), nrow(failures) > 0)
}

source_sentences <- function(release, about) {
  sizes <- release[["sizes"]]
  size <- if (is.null(sizes)) release$model$heading else count_of(sizes[["sequences"]], "sequence")
  c(
    "A sequence is a series of states, such as the activities of a day. Covariates are the characteristics
     that go with it.",
    paste0("The model learnt from a source of ", size, "."),
    if (!is.null(release$settings$person)) {
      sprintf("On this page, a person is a group of sequences with one %s.", quoted(release$settings$person))
    },
    if (release$source_is_synthetic) "That source is itself synthetic, so its people are not real either.",
    credit_sentence(about)
  )
}

credit_sentence <- function(about) sprintf("The source: %s.", sub("[.]$", "", about$source))

method_paragraph <- function(private) {
  html_paragraph(
    "A small neural network, a paired net, learnt how likely each next state and its duration are.",
    if (private) {
      "It saw the source only through sums in which each person's part was capped, and to which random noise
       was added. The noise was not kept. New people were then drawn from the model alone."
    } else {
      "Decision trees learnt how the covariates go together. New people were drawn from these models, and a
       draw that copied one person's unusual sequence, or broke a rule, was drawn again. Among several draws
       for each person, those were chosen that give the set the source's averages and regressions. That is
       called balancing. The fidelity says how closely the network follows the source: 1 is usual, and a lower
       one protects more."
    }
  )
}

# The settings that can be published, as text.
public_settings <- function(release) {
  settings <- release$settings
  found <- release$rules$found
  covariates <- setdiff(names(release$data$covariates), settings$person)
  weights <- c("None", "Used in the fit. The set has none", "Synthetic, to be used as the real ones are")
  c(
    Method = release$checked$synthetic, Software = paste("pairedmc", release$package),
    Date = format(release$date),
    "What counts as one person" =
      c(sprintf("All sequences with the same %s", quoted(settings$person)), "Each sequence")[1],
    Covariates = if (length(covariates) > 0) toString(quoted(covariates)),
    Epsilon = as_labels(release[["privacy"]]$epsilon), Delta = as_labels(release[["privacy"]]$delta),
    Fidelity = as_labels(release[["fidelity"]]),
    "Limit on the membership AUC" = as_labels(settings[["max_auc"]]),
    "Fewest people behind a state or a category" = as_labels(settings[["min_people"]]),
    "Survey weights" = weights[1 + release$source_is_weighted + !is.null(release$checked$weights)],
    "Missing steps" = if (settings$missing == "state") "Synthesized as a state" else "Filled in",
    "Rules that every row keeps" =
      paste0(sum(!found), " stated", if (any(found)) paste(", and", sum(found), "found in the source"))
  )
}

private_sections <- function(release) {
  privacy <- release$privacy
  declared <- c(states = "the states", bounds = "the limits and levels of covariates", steps = "the length")
  declared <- c(
    "the names and types of the columns", declared[privacy$declared], if (nrow(release$rules) > 0) "the rules"
  )
  c(
    html_paragraph(
      "Anyone, with any knowledge, even of every other record in the source, and with all of these files.
       Whatever they conclude is at most", short_number(exp(privacy$epsilon)), "times as likely with a given
       person in the source as without them, apart from a chance of 1 in",
      paste0(short_number(1 / privacy$delta), "."), "The set does show what is true of many people."
    ),
    html_heading("What the guarantee rests on"),
    html_paragraph(
      "Nothing was measured against the source, as a measurement would itself tell of it. Whoever signs should
       confirm that:"
    ),
    html_list(c(
      "This is the only private fit to these people. Each further one adds its epsilon, even if unpublished.",
      paste0("What the maker declared is public, and was not taken from the data: ", toString(declared), "."),
      "No real person counts as more than one, by the definition above."
    ))
  )
}

checked_sections <- function(release) {
  checks <- split(release$checks, factor(release$checks$on, c("held out", "set")))
  keys <- release$settings$keys
  c(
    html_paragraph(
      "The intruder has these files and knows the method, but has neither the model nor its random numbers. To
       learn something new about a person, they know",
      if (is.null(keys)) "all of that person's covariates." else paste0(toString(quoted(keys)), "."),
      "To find out whether a person was in the source, they have that person's whole record, and those of
       other people. An intruder who knows more, or has a better attack, may do better than the checks show."
    ),
    html_heading("What was checked on held-out people"), rehearsal_paragraph(release),
    checks_table(checks[["held out"]]),
    html_heading("What was checked on the published set"),
    html_paragraph(
      "The published set was compared with the whole source. Nobody was left to hold out, so the yardstick is
       how near the source's own people, or its random halves, come to each other.",
      if (release$draws > 1) sprintf("It is draw %d: each earlier one failed a check of risk.", release$draws)
    ),
    html_heading("Does it give anyone away?", 3), checks_table(checks$set[checks$set$part == "Risk", ]),
    html_heading("Is it like the source?", 3),
    html_paragraph("A limit here is the size of a fault that matters, or what chance gives if more."),
    checks_table(checks$set[checks$set$part == "Fidelity", ])
  )
}

rehearsal_paragraph <- function(release) {
  trials <- release[["trials"]]
  if (is.null(trials)) return(html_paragraph(auc_sentence(release)))
  sizes <- vapply(release$sizes[["people"]] * c(1, 1, 0) + release$sizes[["held_out"]] * c(-1, 0, 1), big, "")
  earlier <- sprintf("%s (AUC %.2f)", trials$fidelity, trials$auc)[-nrow(trials)]
  html_paragraph(
    "The published set learnt from everyone, so these checks were made on a rehearsal, and not on the set
     itself. The same steps were taken for", sizes[1], "of the", sizes[2], "people, and the other", sizes[3],
    "stood for outsiders. The first row is the one that chose the fidelity.", auc_sentence(release),
    "The range is a 95% interval. To pass, the AUC must be under that by its standard error, so the table's
     limit is lower. The other limits allow for what chance gives among real people.",
    if (length(earlier) > 0) paste0("Higher fidelities did not pass every check: ", toString(earlier), ".")
  )
}

# A measure that was taken for each channel or rule has one row: that of the worst.
checks_table <- function(checks) {
  if (nrow(checks) == 0) return(NULL)
  worst <- order(-checks$flagged, -checks$value / checks$limit)
  rows <- checks[worst[match(unique(checks$meaning), checks$meaning[worst])], ]
  floor <- ifelse(rows$meaning == risk_meanings[["median_distance"]], "at least ", "")
  c(
    html_table(list(
      Check = rows$check, "What it measures" = rows$meaning, Synthetic = check_text(rows, "value"),
      "Real people" = check_text(rows, "unseen"), Limit = paste0(floor, check_text(rows, "limit")),
      Result = ifelse(rows$flagged, "FAILED", "Passed")
    ), 3:5, ifelse(rows$flagged, "failed", "")),
    if (nrow(rows) < nrow(checks)) {
      html_paragraph("Of a measure for each channel or rule, the one that is worst for its limit is shown.")
    }
  )
}

# To name a rare state or level would show that somebody has it.
withheld_items <- function(release, private) {
  c(
    sprintf("The covariate %s (%s).", quoted(release$left_out$covariate), release$left_out$reason),
    "The source's identifiers of sequences and of people. Those in the files are new.",
    if (private) {
      "Any state, category or length that was not declared, unless many people have it."
    } else {
      paste(
        "Any state or category that fewer than", release$settings$min_people, "people have, and the most
         extreme numbers. They are not named here, as that would show them. Changes of state that so few have
         are withheld too, unless a state needs them or they are over a tenth of all changes."
      )
    },
    if (private) "The noise of the fit." else "The model, and the seed of its random numbers."
  )
}

private_analyses <- function(release) {
  html_paragraph(
    if (isTRUE(release$privacy[["weak"]])) "The source is too small for this epsilon, so the set is rough.",
    "No result is promised. The main patterns are usually kept, but differences between groups shrink or can
     even turn round. Rare patterns, small groups and the ends of a number's range can be lost. The set is for
     teaching and for trying methods. Confirm any finding on the source."
  )
}

# For each analysis that was run on both sets, its largest `gap`, or -1, and whether it is `kept` or `failed`.
analysis_table <- function(release) {
  fits <- release$verdict$fits
  gap <- vapply(fits, function(fit) max(abs(fit$table$std_difference), -1, na.rm = TRUE), 0)
  list(
    gap = gap, kept = gap >= 0 & gap <= poor_balance & !names(fits) %in% release[["unbalanced"]],
    failed = names(fits) %in% release$checks$check[release$checks$flagged]
  )
}

kept_analyses <- function(release) {
  fits <- release$verdict$fits
  found <- analysis_table(release)
  c(
    html_paragraph(
      "Balancing aims at the source's covariates, and for each main state at the means and spreads of its
       time and its count of episodes, and at its share over time. It aims at the linear regressions on the
       covariates of those times and counts, and of the timing: when a state occurs, if at all.",
      if (release$verdict$own_analyses) "It also aims at the analyses below.",
      "Where it succeeds, the set publishes those results of the source with little noise.",
      unbalanced_sentence(release),
      if (length(fits) > 0) {
        c(
          "These analyses were run on both. One is kept if no coefficient is over", poor_balance,
          "standard errors from the source's. Two real samples would differ by about 1 on average."
        )
      }
    ),
    if (length(fits) > 0) {
      html_table(list(
        Analysis = names(fits), Model = vapply(fits, `[[`, "", "formula"),
        "Largest gap, in standard errors" =
          ifelse(found$gap < 0, "Too few people", sprintf("%.2f", found$gap)),
        Result = ifelse(found$failed, "FAILED", ifelse(found$kept, "Kept", "Not promised"))
      ), 3, ifelse(found$failed, "failed", ""))
    },
    html_paragraph(
      "Nothing else is promised: not other models or interactions, small groups, rare states, extreme values,
       or results for a part of the set. Confirm any such finding on the source.",
      if (abs(length(release$data) / release$sizes[["sequences"]] - 1) > 0.1) {
        "The set's size is not the source's, so neither are its standard errors."
      }
    )
  )
}
