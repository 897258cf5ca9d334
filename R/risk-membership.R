# Whether a set, or a shared net, shows who was in its source. An intruder compares a person's likelihood
# under a net of what was published with that under a net of other people. vignette("method") has the method.

# The most episodes that a net of the published set and one of other people are fitted to, and the most
# examples in a fit. They bound the time.
intruder_sizes <- c(published = 2e5, others = 4e4, examples = 6e5)
# The share of outsiders who may be taken for members.
false_alarm_share <- 0.01
# The samples of people from which the intervals come.
membership_resamples <- 200

# The `checks`, and the `table` of what was found, if anything was `wanted` and could be tested. Tests of
# several sets against the same real people can share the environment in which the references are `kept`.
membership_checks <- function(sets, people, person, model, wanted, kept = new.env()) {
  fewest <- min(vapply(people[c("real", "holdout")], vctrs::vec_unique_count, 0))
  testable <- wanted && fewest >= fewest_to_judge && length(sets$synthetic) >= fewest_to_judge
  untested <- if (wanted && !testable) list(new_check("trace_auc", NA, NA, NA))
  if (!testable && is.null(model)) return(list(checks = untested))
  sets <- with_gaps_filled(sets)
  known <- with_predictors(sets, person, people)
  nets <- list(trace_auc = if (testable) intruder_net(known$synthetic, "published"), likelihood_auc = model)
  sides <- lapply(c(real = "real", holdout = "holdout"), function(name) {
    most <- intruder_sizes[["others"]] / mean(episode_counts(sets[[name]]))
    rows <- sample_rows(people[[name]], most)
    list(rows = rows, owners = person_numbers(people[[name]][rows]))
  })
  nets <- Filter(Negate(is.null), nets)
  # The intruder fits the other people as the net was fitted, so that the two err alike.
  settings <- lapply(nets, function(net) c(net$options$fidelity %||% 1, net[["min_people"]] %||% 1))
  references <- lapply(settings, function(own) {
    key <- rlang::hash(list(known[names(sides)], as.double(own)))
    kept[[key]] <- kept[[key]] %||% reference_likelihoods(known, sides, own[1], own[2])
  })
  test <- function(net, measure, usual) {
    own <- if (measure == "trace_auc") known else sets
    scores <- Map(function(side, x, usual) {
      rowsum(likelihoods_under(net, x[side$rows]) - usual, side$owners)[, 1]
    }, sides, own[names(sides)], usual)
    cbind(measure, membership_found(scores$real, scores$holdout))
  }
  table <- vctrs::vec_rbind(!!!unname(Map(test, nets, names(nets), references)))
  error <- sqrt((1 / table$members + 1 / table$outsiders) / 12)
  limits <- ifelse(
    table$measure == "trace_auc", pmax(risk_limits$trace, 0.5 + risk_limits$errors * error),
    risk_limits$share + 2 * error
  )
  list(checks = c(untested, unname(Map(new_check, table$measure, table$auc, 0.5, limits))), table = table)
}

# Where only the real sets have gaps, those would outweigh all else in a score, so the intruder fills them.
with_gaps_filled <- function(sets) {
  if (has_channels(sets$real)) {
    of_channel <- function(name) with_gaps_filled(channel_of_each(sets, name))
    filled <- sapply(names(sets$real$channels), of_channel, simplify = FALSE)
    return(
      share_alphabet(sapply(names(sets), \(set) join_channels(lapply(filled, `[[`, set)), simplify = FALSE))
    )
  }
  real <- stack_episodes(sets[c("real", "holdout")])
  if (any(sets$synthetic$state == 0L) || all(real$state > 0L) || !is_learnable(real)) return(sets)
  filled <- quiet(rough_filling(real))
  own <- seq_along(sets$real)
  sets$real <- with_episodes(sets$real, filled[own])
  sets$holdout <- with_episodes(sets$holdout, filled[-own])
  sets
}

# The sets without weights, and with the covariates that a net can use and that are of one type in all of
# them.
with_predictors <- function(sets, person, people) {
  type <- function(column) if (is_quantity(column)) quantity_type(column) else class(as.vector(column))[1]
  usable <- function(name) {
    columns <- lapply(sets, function(x) x$covariates[[name]])
    plain <- all(vapply(columns, function(column) is.atomic(column) && is.null(dim(column)), NA))
    plain && length(unique(lapply(columns, type))) == 1 &&
      is_predictor(columns$real, name, person_numbers(people$real))
  }
  shared <- Reduce(intersect, lapply(sets, function(x) names(x$covariates)))
  names <- Filter(usable, setdiff(shared, match_names(person, as.character(shared))))
  lapply(sets, \(x) set_fields(x, weights = NULL, covariates = if (length(names) > 0) x$covariates[names]))
}

# For channels it has a net of each, `apart` from the others.
intruder_net <- function(x, kind, fidelity = 1, least = 5) {
  if (has_channels(x)) {
    apart <- lapply(channel_parts(x), intruder_net, kind, fidelity, least)
    return(c(apart[[1]][c("options", "min_people")], list(apart = apart)))
  }
  x <- x[sample_rows(seq_along(x), intruder_sizes[[kind]] / mean(episode_counts(x)))]
  source <- suppressWarnings(
    quiet(learnable_source(net_people(x, seq_along(x), least), FALSE)), "pairedmc_warning"
  )
  model <- quiet(untrained_net(source))
  passes <- min(usual_passes, intruder_sizes[["examples"]] / length(x$state))
  train_net(model, net_observations(model, source$x), NULL, passes, min(fidelity, 4))
}

# For each of the `sides`, the log-likelihoods of its rows under a net that has not seen their people. Half of
# each side is scored by a net of the two other halves.
reference_likelihoods <- function(sets, sides, ...) {
  parts <- Map(function(x, side) x[side$rows], sets[names(sides)], sides)
  halves <- lapply(sides, function(side) shuffle(max(side$owners), 2)[side$owners] %% 2 == 0)
  usual <- lapply(parts, function(x) numeric(length(x)))
  for (half in c(TRUE, FALSE)) {
    others <- Map(function(x, halves) x[halves != half], parts, halves)
    others <- quiet(vctrs::vec_c(!!!unname(others)))
    if (length(others$state) == 0) next
    net <- intruder_net(others, "others", ...)
    for (name in names(sides)) {
      usual[[name]][halves[[name]] == half] <- likelihoods_under(net, parts[[name]][halves[[name]] == half])
    }
  }
  usual
}

# Unseen people can have a level or a state that the net has not. They count as withheld ones do.
likelihoods_under <- function(net, x) {
  if (length(x) == 0) return(numeric())
  if (!is.null(net[["apart"]])) return(Reduce(`+`, Map(likelihoods_under, net$apart, channel_parts(x))))
  forgiving <- function(net) {
    net$coding <- lapply(net$coding, function(coding) replace(coding, "withheld", !coding$ordered))
    if (!is.null(net[["nets"]])) net$nets <- lapply(net$nets, forgiving)
    replace(net, "withheld", "states")
  }
  unname(attr(quiet(stats::logLik(forgiving(net), x)), "sequences"))
}

# The AUC of the scores of `members` against those of `outsiders`, and the share of members who are `found` at
# the allowed false alarms, each with a 95% bootstrap interval.
membership_found <- function(members, outsiders) {
  measures <- function(members, outsiders) {
    cut <- sort(outsiders, decreasing = TRUE)[1 + floor(false_alarm_share * length(outsiders))]
    c(tally_auc(tally(members), tally(outsiders)), mean(members > cut))
  }
  again <- \(scores, seed) scores[1 + floor(length(scores) * from_rust(rs_uniform(length(scores), seed)))]
  resampled <- function(i) measures(again(members, 2 * i), again(outsiders, 2 * i + 1))
  samples <- vapply(seq_len(membership_resamples), resampled, c(0, 0))
  ends <- apply(samples, 1, stats::quantile, c(0.025, 0.975))
  values <- measures(members, outsiders)
  data.frame(
    auc = values[1], auc_low = ends[[1, 1]], auc_high = ends[[2, 1]],
    found = values[2], found_low = ends[[1, 2]], found_high = ends[[2, 2]],
    members = length(members), outsiders = length(outsiders)
  )
}

# A sentence or two for each test, or for the lack of one.
membership_reading <- function(risk) {
  table <- risk[["membership"]]
  span <- function(part, show) {
    values <- lapply(table[paste0(part, c("", "_low", "_high"))], show)
    sprintf("%s (%s to %s)", values[[1]], values[[2]], values[[3]])
  }
  c(
    if (anyNA(risk$table$flagged[risk$table$measure == "trace_auc"])) {
      paste(
        "Whether the set shows who was in its source could not be tested: that needs", fewest_to_judge,
        "people in the source and in a holdout, and as many synthetic rows."
      )
    },
    if (risk$version >= 3 && !"trace_auc" %in% risk$table$measure) {
      "Whether the set shows who was in its source was not tested, as that test was turned off."
    },
    if (!is.null(table)) {
      sprintf(
        paste(
          "An intruder who has %s, a person's whole real record, and the records of other people tells",
          "members of the source from outsiders with an AUC of %s. At %s false alarms, %s of them are found."
        ),
        ifelse(table$measure == "trace_auc", "the set", "the net"), span("auc", \(auc) sprintf("%.2f", auc)),
        percent(false_alarm_share), span("found", percent)
      )
    }
  )
}
