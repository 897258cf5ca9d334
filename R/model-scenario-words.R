# What is said of a scenario: its effects, and the warnings about them.

# An effect is missed if it is off by this share of its size and by so many Monte Carlo errors. One that is to
# stay as it was may be off by this share of its value.
missed_beyond <- c(share = 0.1, errors = 3, held = 0.01)
# An error of over this share of an effect gets a hint.
rough_beyond <- 0.065
# A change in the SD is shown from this share of it.
spread_shown <- 0.1
# The other states that are shown.
others_shown <- 4

# The lines that print a model's scenario.
scenario_lines <- function(model) {
  layers <- model[["scenario"]]
  of_layer <- function(layer, place) {
    title <- paste0("Scenario", if (length(layers) > 1) paste0(" ", place), ": ")
    c(paste0(title, show_labels(layer$phrase)), paste0("  ", effect_lines(layer, model$source)))
  }
  unlist(Map(of_layer, layers, seq_along(layers)))
}

asked_effects <- function(layer) layer$effects[!is.na(layer$effects$asked) | !is.na(layer$effects$factor), ]

effect_lines <- function(layer, like) {
  asked <- asked_effects(layer)
  others <- layer$effects[layer$effects$measure == "time" & !layer$effects$state %in% asked$state, ]
  others <- others[which(abs(others$change) > 2 * others$error), ]
  others <- utils::head(others[order(-abs(others$change)), ], others_shown)
  unit <- own_unit(like)
  changes <- paste(show_labels(others$state), signed(others$change * unit$size), recycle0 = TRUE)
  spread <- layer$effects[layer$effects$measure == "time_sd" & layer$effects$state %in% asked$state, ]
  spread <- spread[which(abs(spread$change) > pmax(spread_shown * spread$before, 2 * spread$error)), ]
  c(
    effect_phrases(rbind(asked, spread[spread$after > 0, ]), like),
    if (nrow(others) > 0) sprintf("Other states' time, in %s: %s", unit$name, toString(changes))
  )
}

signed <- function(values) paste0(ifelse(values < 0, "", "+"), short_number(values))

# Such as "Time in walk: 4.6 to 9.6 min, +5 (Monte Carlo error 0.2)".
effect_phrases <- function(effects, like) {
  unit <- own_unit(like)
  counted <- effects$measure == "episodes"
  size <- ifelse(counted, 1, unit$size)
  timed <- effects$measure == "time"
  factors <- paste("times", short_number(effects$after / effects$before))
  titles <- c(time = "Time in", episodes = "Episodes of", duration = "Duration of", time_sd = "SD of time in")
  sprintf(
    "%s %s: %s to %s%s, %s (Monte Carlo error %s)", titles[effects$measure], show_labels(effects$state),
    short_number(size * effects$before), short_number(size * effects$after),
    ifelse(counted, "", paste0(" ", unit$name)),
    ifelse(timed, signed(size * effects$change), factors),
    short_number(signif(effects$error * ifelse(timed, size, 1 / effects$before), 2))
  )
}

tell_effects <- function(layer, model) {
  lines <- effect_lines(layer, model$source)
  tell(sprintf("{lines[%d]}", seq_along(lines)))
  asked <- asked_effects(layer)
  rough <- asked$error > rough_beyond * abs(asked$asked) & asked$asked != 0 & !asked$factor %in% 0
  if (any(rough, na.rm = TRUE)) tell("A larger {.arg nsim} makes the effect more exact.")
  allowed <- pmax(
    missed_beyond[["share"]] * abs(asked$asked), missed_beyond[["errors"]] * asked$error,
    missed_beyond[["held"]] * asked$before * (asked$asked == 0)
  )
  never_drawn <- asked$before == 0 & !asked$factor %in% c(0, NA)
  near <- abs(asked$change - asked$asked) <= allowed & !never_drawn
  for (row in which(!near %in% TRUE)) {
    wanted <- if (is.na(asked$factor[row])) {
      signed(asked$asked[row] * own_unit(model$source)$size)
    } else {
      paste("times", asked$factor[row])
    }
    caution(c(
      paste0("The scenario does not reach the effect that was asked for, ", wanted, "."),
      x = "{effect_phrases(asked[row, ], model$source)}.",
      i = if (isTRUE(asked$before[row] > 0)) {
        "The model knows too few other ways to go on. Ask for less, or change other states too."
      } else {
        "The model never draws this state in the group."
      }
    ))
  }
}

# At this share of the source's SD, a test with a true power of 0.5 seems to have 0.69.
too_even <- 0.8
evenness_trial <- 5000

# A chain forgets how a sequence began, so its totals can vary far less than real ones.
caution_if_too_even <- function(model, states) {
  if (!engine_of(model)$holds_source) return(invisible())
  source <- model$source
  covariates <- if (length(model_inputs(model)) > 0) source$covariates
  trial <- plain_trial(model, evenness_trial, covariates, source$weights, seed = 1)
  spread <- function(x) {
    time <- trial_totals(x, TRUE)$time[, unique(states), drop = FALSE]
    apply(time, 2, function(values) weighted_moments(values, sequence_weights(x))[["sd"]])
  }
  ratios <- spread(trial) / spread(source)
  if (!any(ratios < too_even, na.rm = TRUE)) return(invisible())
  caution(c(
    "This model varies too little: the SD of its time in {.val {names(which.min(ratios))}} is
     {round(100 * min(ratios, na.rm = TRUE))}% of the source's.",
    i = "A test will seem to have more power than it has on real data. Use {.fn paired_net} for such a study."
  ))
}
