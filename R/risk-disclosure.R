#' Measure the disclosure risk of a synthetic set
#'
#' Checks whether synthetic sequences and their covariates are closer to the people in the source than real
#' unseen data are, and lists the rows that cause a problem. The checks are empirical. They do **not** give
#' differential privacy, and passing them does not prove that no attack can work. `vignette("method")`
#' defines each check and its limit. `vignette("sharing")` has their false alarms, and the leaks they miss.
#'
#' Each result is shown beside its value for "Real unseen" data, which is the holdout. Without a holdout, each
#' source sequence is compared with those of the other people in the source, and the checks of membership
#' and of distance are not made.
#'
#' Weights are ignored: every sequence counts once. If people share their days, as the members of a household
#' do, give the household as `person`. Otherwise their similarity can hide a small leak.
#'
#' @param synthetic A [set of sequences][sequences], or whatever [as_sequences()] takes.
#' @param real The set that the model was fitted to.
#' @param holdout Real sequences of other people, which the model has not seen. See [split_sequences()]. A
#'   holdout that repeats rows of `real` is not used, and gives a warning.
#' @param ... Must be empty.
#' @param person The name of a covariate of `real` and `holdout` that identifies the person of each sequence.
#' @param keys The names of the covariates that an intruder knows. By default, all that the sets share, except
#'   `person`. Only keys are matched. So also run the check once without `keys`, to find a forgotten column of
#'   names or ids.
#' @param model The [paired_net()] that was fitted to `real`, if you intend to share it. This needs a
#'   `holdout`.
#' @param max_pairs A positive number, or `Inf`. The run time is proportional to the number of sequences times
#'   the size of the source. If that product is over `max_pairs`, only a fixed random sample of the synthetic
#'   set and of the holdout is compared with the whole source. The sample has at least 2,000 sequences. Exact
#'   copies and covariates are always checked in full.
#' @param membership `FALSE` to leave out `trace_auc`, whose three nets take most of the time.
#' @param min_people A whole number: a state or a level that fewer people have must not be in a synthetic set.
#' @return A list of class `pairedmc_risk`, which prints, knits as a table, and plots. It has:
#'   * `table`, with a row for each check: its `measure`, its `synthetic` and `unseen` values, whether it is
#'     `flagged`, its `name` in plain words, its `limit`, and `advice` for when it is flagged. Without a
#'     holdout, `dcr_share` and `membership_auc` are `NA`, and `median_distance` has no limit. Other checks
#'     that do not apply have no row.
#'   * `at_fault`, with a row for each synthetic sequence that a flagged check found: its `row` and `id`, the
#'     `real_row` that it resembles, and the `measures` that found it. Most can be near only by chance.
#'     If any check for copies is flagged, all `unique_copies` are listed.
#'   * `copy_rate`, `unique_copies`, `median_distance`, `dcr_share` and `membership_auc`, as single numbers.
#'   * `membership`, with a row for each of `trace_auc` and `likelihood_auc` that was tested: its `auc`, the
#'     share of members who are `found` at 1% false alarms, the `_low` and `_high` ends of their 95% bootstrap
#'     intervals, and the numbers of `members` and `outsiders`.
#'   * `distances`: the distance to the closest source sequence, for the rows in `searched`.
#' @references Raab GM, Nowok B and Dibben C. Practical privacy metrics for synthetic data. A vignette of the
#' R package synthpop.
#' @examples
#' parts <- split_sequences(travel_days[1:800], seed = 1)
#' made <- synthesize(parts$train, seed = 1, covariates = NULL)
#' risk <- disclosure_risk(made, parts$train, parts$holdout, membership = FALSE)
#' risk
#' autoplot(risk)
#'
#' # A leak, and the set without it
#' leaky <- c(parts$train[1:40], made)
#' risk <- disclosure_risk(leaky, parts$train, parts$holdout, membership = FALSE)
#' head(risk$at_fault)
#' kept <- leaky[!seq_along(leaky) %in% risk$at_fault$row]
#' @order 1
#' @export
disclosure_risk <- function(synthetic, real, holdout = NULL, ..., person = NULL, keys = NULL, model = NULL,
                            max_pairs = 5e8, membership = TRUE, min_people = 5) {
  check_no_dots(...)
  sets <- gather_sets(real, list(synthetic = synthetic), holdout)
  if (!is.null(keys)) keys <- unique(check_columns(keys, sets$real$covariates))
  check_risk_model(model, holdout)
  if (!identical(max_pairs, Inf)) check_positive(max_pairs)
  check_flag(membership)
  min_people <- check_whole(min_people, 1)
  tell_if_swapped(sets)
  sets <- with_sound_holdout(sets, person, model)
  Map(
    caution_foreign_states, channel_parts(sets$synthetic), channel_parts(sets$real),
    "Copies with renamed states can pass."
  )
  people <- risk_people(sets, person)
  most <- max(fewest_searched, max_pairs / length(sets$real))
  covariates <- covariate_checks(sets, people, person, keys)
  members <- membership_checks(sets, people, person, model, membership)
  searched <- searched_checks(sets, people, most)
  copies <- copy_checks(sets, people)
  checks <- c(
    copies[1:2], searched$checks, covariates, copies[3], list(rare_check(sets, people, person, min_people)),
    members$checks, channel_checks(sets, people, most)
  )
  checks <- Filter(Negate(is.null), checks)
  table <- vctrs::vec_rbind(!!!lapply(checks, `[[`, "row"))
  value <- as.list(stats::setNames(table$synthetic, table$measure))
  risk <- list(
    dcr_share = value$dcr_share, membership_auc = value$membership_auc, copy_rate = value$copy_rate,
    unique_copies = as.integer(value$unique_copies), median_distance = value$median_distance,
    distances = searched$distances, version = risk_format, table = table, sizes = vapply(sets, length, 0L),
    unseen_distances = searched$unseen, unit = step_unit(sets$real),
    at_fault = rows_at_fault(checks, sets), searched = searched$rows, membership = members$table
  )
  structure(risk, class = "pairedmc_risk")
}

# The checks of copies for each channel alone, since one person's places give them away whatever the
# activities.
channel_checks <- function(sets, people, most) {
  of_channel <- function(name) {
    own <- channel_of_each(sets, name)
    named <- function(check) {
      check$row$name <- paste0(name, ": ", tolower_first(check$row$name))
      check
    }
    checks <- Filter(Negate(is.null), c(copy_checks(own, people), searched_checks(own, people, most)$checks))
    lapply(Filter(function(check) endsWith(check$row$measure, "_copies"), checks), named)
  }
  unlist(lapply(names(sets$real[["channels"]]), of_channel), recursive = FALSE)
}

# Format 2 adds rows and columns to the table, `at_fault` and `searched`. Format 3 adds rows and `membership`.
risk_format <- 3L

# Whose each sequence is, for the source, the holdout and, if it says so, the synthetic set.
risk_people <- function(sets, person) {
  people <- lapply(sets[names(sets) != "synthetic"], owners_of, person)
  if (!is.null(person) && any(people$holdout %in% people$real)) {
    fail(
      c("Some people are in both {.arg real} and {.arg holdout}.", i = "Split with {.fn split_sequences}."),
      "data"
    )
  }
  # Joining a synthetic set with one that names people leaves the column with gaps.
  named <- match_names(person, as.character(names(sets$synthetic$covariates)))
  if (length(named) == 1 && !is.na(named)) {
    ids <- as_labels(sets$synthetic$covariates[[named]])
    people$synthetic <- ifelse(is.na(ids), paste("(nobody)", seq_along(ids)), ids)
  }
  people
}

check_risk_model <- function(model, holdout) {
  if (is.null(model)) return(invisible())
  if (!isTRUE(engine_of(model)$likelihood)) {
    fail(c(
      "{.arg model} must be a net from {.fn paired_net}, not {describe(model)}.",
      i = "A forest or a chain holds its source, so it needs no test: never share one."
    ))
  }
  refuse_scenario(model, "The test of a net")
  if (is.null(holdout)) fail("The test of {.arg model} needs a {.arg holdout}: people whom it has not seen.")
}
