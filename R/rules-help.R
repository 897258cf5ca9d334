#' Rules that sequences must keep
#'
#' A rule is a one-sided formula that must be true of every sequence. Give a list of them as `rules` to
#' [simulate()][simulate.pairedmc_model], [synthesize()], [simulate_to_files()], [impute_sequences()] or
#' [synthesis_verdict()]. They work with every engine. [find_rules()] finds those that a set keeps.
#'
#' @section Writing a rule:
#' A formula can use the covariates and the statistics of [sequence_stats()], such as `time_work`,
#' `episodes_car` and `length`. Times are in steps. A rule that gives `NA` is not broken. It can also use
#' these words, which exist only in rules. Each takes one state or several, and `NA` for a missing step.
#'
#' | Word | Means |
#' |---|---|
#' | `never("car")` | The state does not occur. |
#' | `final("dead")` | No other state comes after it. |
#' | `once("register")` | It has at most one episode, which may have missing steps within it. |
#' | `needs("upgrade", "register")` | It occurs only after the other state has, or one of several. |
#' | `not_after("school", "university")` | It never occurs once the other state has. |
#' | `not_right_after("home", "work")` | It never directly follows the other state. |
#' | `during("school", "08:00", "17:00")` | It occurs only then. |
#' | `lasts("sleep", least = 10, most = "14 h")` | Each episode lasts so long, in steps or with a unit. |
#' | `starts_in("open")`, `ends_in("pay")` | The first state, or the last, is this one or missing. |
#' | `apart("activity_sleep", "place_car")` | States of two [channels] never occur at the same time. |
#'
#' `during()` takes clock times, step numbers from 1 or the names of steps, and vectors for several spans. In
#' `lasts()`, an episode that the start, the end or a gap cuts may be shorter, unless `cut = TRUE`.
#'
#' For a rule on some people only, name the others first: `~ age >= 16 | never("drive")`.
#'
#' With [channels], a state's name begins with its channel's, as in `never("place_car")`. A word can name
#' states of several channels. An imputation keeps only the rules on one channel and `apart()`, and warns of
#' others.
#'
#' @section How rules are kept:
#' A rule is about one sequence, and cannot look at others. One that the source breaks gives a warning, and is
#' kept all the same. One that cannot be met gives an error. `vignette("method")` says how each kind is kept.
#'
#' @examples
#' model <- paired_forest(travel_days, "worker")
#' rules <- list(~ worker == "yes" | never("work"), ~ time_car <= 600)
#' days <- suppressWarnings(simulate(model, 200, seed = 1, rules = rules))
#' with(sequence_stats(days), tapply(time_work, worker, max))
#' @name rules
NULL
