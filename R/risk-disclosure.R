#' Measure the disclosure risk of a synthetic set
#'
#' Checks whether synthetic sequences and their covariates are closer to the people in the source than real
#' unseen data are, and lists the rows that cause a problem. The checks are empirical. They do **not** give
#' differential privacy, and passing them does not prove that no attack can work. `vignette("disclosure")` has
#' their measured false alarm rates, and the leaks that they find and miss.
#'
#' Each result is shown beside its value for "Real unseen" data, which is the holdout. Without a holdout, each
#' source sequence is compared with those of the other people in the source, and the checks marked (h) are not
#' made.
#'
#' Weights are ignored: every sequence counts once. If people share their days, as the members of a household
#' do, give the household as `person`. Otherwise their similarity can hide a small leak.
#'
#' @section The whole set:
#' Distances here are Hamming distances, in steps.
#' * `copy_rate`: the share of synthetic sequences that equal a source sequence. Simple days, such as a day at
#'   home, are often equal in real data too.
#' * `unique_copies`: the number of synthetic sequences that equal a source sequence that only one person has,
#'   and that chance would hardly ever make. The yardstick is that of the [guard][simulate.pairedmc_model].
#' * `ordinary_copies`: the same for the sequences that chance could make. Single ones point to nobody.
#' * `rare_values`, for a set that is marked as synthetic: the number of its states and levels that under
#'   `min_people` have, in the source and the holdout together.
#' * `median_distance` (h): the median distance to the closest record (DCR), that is, from a synthetic
#'   sequence to the closest source sequence. The distances themselves are in `distances`.
#' * `dcr_share` (h): the share of synthetic sequences that are closer to the source than to the holdout. Ties
#'   count half, and 0.5 is ideal. If the two differ in size, the larger is cut into parts of the size of the
#'   smaller, and the shares are averaged.
#' * `membership_auc` (h): the AUC of a membership inference attack. The attack uses the distance to the
#'   closest synthetic sequence to tell people in the source from people in the holdout. For a person with
#'   several sequences it uses their mean distance. 0.5 is ideal.
#'
#' For `dcr_share` and `membership_auc`, "Real unseen" compares one half of the holdout with the other.
#'
#' @section Who was in the source:
#' A set that copies nobody still leans towards the people that it was learnt from. Take an intruder who has
#' the set, a person's whole real record, and the records of other people. They fit one [paired_net()] to the
#' set and one to the other people, and see how much likelier the record is under the first. That tells them
#' nothing new about the person's sequence, but it can tell them that the person took part.
#' * `trace_auc` (h): the AUC with which that score tells people in the source from people in the holdout. 0.5
#'   is ideal. It rises with the number of synthetic rows, so check the set that you will publish.
#' * `likelihood_auc` (h), with `model`: the same with that net in place of the first. It measures the risk of
#'   **sharing the net**, not of sharing its output.
#'
#' Half of the source and of the holdout are the other people for the rest, and then the halves swap.
#' `trace_auc` needs 50 people in each, and otherwise the result says that it could not be tested. The nets
#' use at most 200,000 synthetic episodes and 40,000 of each real set, so the trace in a larger set can be
#' stronger than it shows.
#'
#' @section Near copies:
#' Each sequence gets a score: how much nearer it is to its nearest source person than to the next four. A
#' common day is near to many people, and scores 0. A copy can be altered in many ways, so there are seven
#' measures of distance, and their sum is an eighth. They are reported in three groups:
#' * `near_copies` finds copies with small changes, rounded times, gaps or a part cut off. It uses the sum,
#'   and the Hamming distance at up to 480 time points. Points that the synthetic sequence lacks are left out.
#' * `shifted_copies` finds copies that are shifted, rotated or stretched in time. It uses the same Hamming
#'   distance after three alignments: at the first change of state, at the end of the longest episode, and
#'   scaled between the first and the last change. It also uses rare runs of episodes that two sequences share
#'   with similar durations.
#' * `partial_copies` finds parts of copies, and copies whose states were swapped or merged. It uses rare
#'   times of change, and rare runs of exact durations, that two sequences share.
#'
#' The value of each check is the share of synthetic sequences that score above a threshold. Several
#' thresholds are tried: those that 0, 1, 2, 4 and so on of the real unseen scores exceed, up to a quarter of
#' them. The table shows the distance and the threshold that are worst compared with their limit. So even a
#' safe set is usually somewhat above "Real unseen".
#'
#' A threshold is ignored if the synthetic sequences come about equally near to the people in the holdout, who
#' cannot have been copied. If the holdout is under half the size of the source, the source's own people are
#' used as a second comparison.
#'
#' Four more checks use the same scores:
#' * `lone_copies`: the number of sequences that score far above every real one. This can find a single copy.
#' * `singled_out` (h): the share of people in the source who have a near copy, compared with that share in
#'   the holdout.
#' * `holdout_copies` (h): among the sequences that are nearest to the holdout, the share that are near
#'   copies. It is high if the model was fitted before the data were split. The other checks then miss copies,
#'   and `at_fault` is incomplete.
#' * `linked_copies`, if people have several sequences: the share of synthetic people whose sequences, joined
#'   end to end, are near to those of one real person.
#'
#' @section Covariates:
#' The covariates that the synthetic set shares with the source are checked. Survey weights count as one more
#' covariate. If the holdout lacks any of them, these checks are made without the holdout. *Keys*
#' (quasi-identifiers) are the covariates that an intruder is assumed to know. Raab, Nowok and Dibben explain
#' identity and attribute disclosure from keys, though with other measures.
#'
#' A leak is found only if values match exactly, in about 10 to 20 rows or more. So a few real rows can pass,
#' and so can real numbers that were all rounded or had noise added.
#' * `real_ids`: the share of rows whose `person`, or whose own id, occurs in the source. Numbers that could
#'   come from simply numbering the synthetic rows or people are ignored.
#' * `key_matches`: the share of rows whose keys match exactly one person in the source. By default, the check
#'   is repeated for each covariate alone, and for all covariates but one.
#' * `record_copies`: the share of rows that have a sequence that only one person in the source has, and also
#'   that person's keys. "Real unseen" is that share in the holdout and among the source's own people. If it
#'   is flagged, `at_fault` lists every row whose sequence and keys together match exactly one person.
#' * `attribute_disclosure`: an intruder finds the synthetic rows that match a real person's keys, or as many
#'   of the keys as possible, and uses their sequences as a guess. The value is the gain in the share of the
#'   person's steps that are guessed correctly, over a guess from random rows. "Real unseen" is the same gain
#'   for people who were not in the source.
#' * `time_disclosure`, `covariate_disclosure`: the same gain for the time in each state, and for the
#'   covariates that are not keys.
#'
#' @section Limits:
#' Each limit allows for sampling error. It also has a margin, because any model is a little closer to its
#' training data than to other data. If the holdout is small and the source is used as a second comparison,
#' the first row needs p < 0.00002.
#'
#' | Measure | Flagged when it is |
#' |---|---|
#' | Near, shifted, partial, linked copies | Over twice the unseen share, and p < 0.0002 by Fisher's test |
#' | `singled_out` | Significantly over three times the unseen share (p < 0.0002) |
#' | `holdout_copies` | Significantly over twice the unseen share (p < 0.00002) |
#' | `lone_copies` | Any sequence of 8 or more episodes with 4 times the largest real score |
#' | `unique_copies`, `record_copies` | Over twice the unseen share, and p < 0.001 |
#' | `ordinary_copies` | Over three times the unseen share, and p < 0.001 |
#' | `key_matches` | Over 1.25 times the unseen share, and p < 0.001 |
#' | `real_ids`, `rare_values` | Above 0 |
#' | `copy_rate` | Over the unseen share by 0.01 and 3 standard errors |
#' | `median_distance` | Under 75% of the unseen median by 3 standard errors |
#' | `trace_auc` | Over 0.65, and over 0.5 by 3 standard errors |
#' | `dcr_share`, the other AUCs | Over 0.6 by 2 standard errors |
#' | The gains | Over the unseen gain by 0.02 and 3 standard errors |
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
#'     `real_row` that it resembles, and the `measures` that found it. Some of them are near only by chance.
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
