#' Measure what a synthetic set gives away
#'
#' Checks whether synthetic sequences and their covariates come closer to the people in the source than real
#' unseen data do, and lists the rows at fault. The checks are empirical. They are **not** differential
#' privacy, and passing them does not show that no attack can work. `vignette("disclosure")` has their
#' measured false alarms, and the leaks that they catch and miss.
#'
#' Every sequence counts once, whatever its weight. "Real unseen" is the holdout. Without one, each source
#' sequence is held against the other people's, and the checks marked (h) are not made. Where people share
#' their days, as households do, name the household as `person`: else their likeness can hide a small leak.
#'
#' @section The whole set:
#' Distances here are Hamming distances, in steps.
#' * `copy_rate`: the share of synthetic sequences that equal a source sequence. Plain days, such as one
#'   spent at home, recur in real data too.
#' * `unique_copies`: how many equal a source sequence that only one person has.
#' * `median_distance` (h): of those to the closest source sequence, which are in `distances`.
#' * `dcr_share` (h): the share that is closer to the source than to the holdout, with ties counted half. 0.5
#'   is ideal. The larger of the two is cut into parts of the smaller's size, and the shares are averaged.
#' * `membership_auc` (h): how well the distance to the closest synthetic sequence tells people in the source
#'   from those in the holdout. A person with several days goes by their mean. 0.5 is ideal.
#' * `likelihood_auc` (h), with `model`: the same for the net's log-likelihood, adjusted for the number of
#'   episodes. It judges **sharing the net**, not its output.
#'
#' For `dcr_share` and `membership_auc`, "Real unseen" is one half of the holdout against the other.
#'
#' @section Near copies:
#' A sequence scores by how much nearer it is to one source person than to the next four. So a plain day,
#' which is near to many people, scores 0. Nearness is measured in seven views, and in their sum:
#' * `near_copies`: the Hamming distance at up to 480 points, leaving out those that the synthetic sequence
#'   lacks; and the sum of all views. These see through small changes, rounding, gaps and cuts.
#' * `shifted_copies`: that distance from the first change of state, from the end of the longest episode, and
#'   scaled between the first and last changes; and shared rare runs of episodes with similar durations. These
#'   see through shifts, cyclic shifts and stretches.
#' * `partial_copies`: shared rare times of change, and shared rare runs of exact durations. These see through
#'   splices, and swapped or merged states.
#'
#' Each measure is the share of the synthetic sequences that score above a cut. Cuts are tried that leave 0,
#' 1, 2, 4 and so on of the real unseen scores above them, up to a quarter. The table shows the view and the
#' cut that are worst against their limit, so even a good set is usually somewhat above "Real unseen". A cut
#' is passed over if the synthetic sequences come about as near to the holdout's people. A holdout of under
#' half the source's size is helped out by the source's own people. The same scores give:
#' * `lone_copies`: how many sequences score far above every real one. This can find a single copy.
#' * `singled_out` (h): the share of the source's people who have a near copy, against that of the holdout's.
#' * `holdout_copies` (h): of those that are nearest to the holdout, the share that are near copies, as when
#'   the model was fitted before the split. The other checks then miss copies, and `at_fault` is not complete.
#' * `linked_copies`, where people have several sequences: the share of the synthetic people whose sequences,
#'   put end to end, are near to one real person's.
#'
#' @section Covariates:
#' Those that the synthetic set shares with the source are checked, and survey weights count as one more. If
#' the holdout lacks any, they are checked without it. Values must match exactly, in some 10 rows or more, so
#' a few real rows, or real numbers that were all rounded or had noise added, can pass.
#' * `real_ids`: the share of rows whose `person`, or whose own id, is one of the source's. Numbers that could
#'   come from counting the synthetic rows or people are passed over.
#' * `key_matches`: the share of rows whose `keys` match just one source person. By default, each covariate is
#'   also tried alone and left out.
#' * `attribute_disclosure`: an intruder looks up a real person's keys among the synthetic rows, or as many of
#'   the keys as match, and takes those rows as a guess. The value is how much more of a source person's steps
#'   that gets right than random rows do. "Real unseen" is the gain for people who were not in the source.
#' * `time_disclosure`, `covariate_disclosure`: the same for the time in each state, and for the covariates
#'   that are not keys.
#'
#' @section Limits:
#' A limit allows for chance, and has a margin, since any model is a little nearer to what it learnt from.
#' Where a small holdout is helped out by the source, the first row takes p < 0.00002.
#'
#' | Measure | Flagged when it is |
#' |---|---|
#' | Near, shifted, partial, linked copies | Over twice the unseen share, and p < 0.0002 by Fisher's test |
#' | `singled_out` | Over three times the unseen share, with p < 0.0002 for that |
#' | `holdout_copies` | Over twice the unseen share, with p < 0.00002 for that |
#' | `lone_copies` | Any sequence of 8 or more episodes with 4 times the largest real score |
#' | `unique_copies` | Over twice the unseen share, and p < 0.001 |
#' | `key_matches` | Over 1.25 times the unseen share, and p < 0.001 |
#' | `real_ids` | Above 0 |
#' | `copy_rate` | Over the unseen share by 0.01 and 3 standard errors |
#' | `median_distance` | Under three quarters of the unseen one by 3 standard errors |
#' | `dcr_share`, the AUCs | Over 0.6 by 2 standard errors |
#' | The gains | Over the unseen gain by 0.02 and 3 standard errors |
#'
#' @param synthetic A [set of sequences][sequences], or whatever [as_sequences()] takes.
#' @param real The set that the model was fitted to.
#' @param holdout Real sequences of other people, which the model has not seen. See [split_sequences()].
#'   One that repeats rows of `real` is set aside, with a warning.
#' @param ... Must be empty.
#' @param person The name of a covariate of `real` and `holdout` that says whose each sequence is.
#' @param keys The names of the covariates that an intruder knows. By default, all that the sets share, except
#'   `person`. Others are not matched, so leave `keys` out once, to find a column of names or ids.
#' @param model The [paired_net()] that was fitted to `real`, if you mean to share it. It needs a `holdout`.
#' @param max_pairs A positive number, or `Inf`. The time follows the number of sequences times the size of
#'   the source. Where that is over `max_pairs`, a fixed random sample of the synthetic set and of the
#'   holdout, of 2,000 sequences or more, is held against the whole source. Exact copies and covariates are
#'   always checked in full.
#' @return A list of class `pairedmc_risk`, which prints, knits as a table, and plots. It has:
#'   * `table`, with a row for each check: its `measure`, its `synthetic` and `unseen` values, whether it is
#'     `flagged`, its `name` in plain words, its `limit`, and `advice` for when it is flagged. Of the checks
#'     that need a holdout, the first three are `NA` without one. Other checks that do not apply have no row.
#'   * `at_fault`, with a row for each synthetic sequence that a flagged check found: its `row` and `id`, the
#'     `real_row` that it points to, and the `measures`. Some of them are near only by chance. If any check
#'     for copies is flagged, all `unique_copies` are listed.
#'   * The first five measures by name, and the `distances` of the rows that were `searched`.
#' @examples
#' parts <- split_sequences(travel_days[1:800], seed = 1)
#' made <- synthesize(parts$train, seed = 1)
#' risk <- disclosure_risk(made, parts$train, parts$holdout)
#' risk
#' autoplot(risk)
#'
#' # A leak, and the set without it
#' leaky <- c(parts$train[1:40], made)
#' risk <- disclosure_risk(leaky, parts$train, parts$holdout)
#' head(risk$at_fault)
#' kept <- leaky[!seq_along(leaky) %in% risk$at_fault$row]
#' @export
disclosure_risk <- function(synthetic, real, holdout = NULL, ..., person = NULL, keys = NULL, model = NULL,
                            max_pairs = 5e8) {
  check_no_dots(...)
  sets <- gather_sets(real, list(synthetic = synthetic), holdout)
  if (!is.null(keys)) keys <- unique(check_columns(keys, sets$real$covariates))
  check_risk_model(model, holdout)
  if (!identical(max_pairs, Inf)) check_positive(max_pairs)
  sets <- with_sound_holdout(sets, person, model)
  caution_foreign_states(sets)
  people <- risk_people(sets, person)
  most <- max(fewest_searched, max_pairs / length(sets$real))
  covariates <- covariate_checks(sets, people, person, keys)
  likelihood <- if (!is.null(model)) likelihood_check(model, real, holdout, people)
  searched <- searched_checks(sets, people, most)
  checks <- c(copy_checks(sets, people), searched$checks, covariates, list(likelihood))
  checks <- Filter(Negate(is.null), checks)
  table <- vctrs::vec_rbind(!!!lapply(checks, `[[`, "row"))
  value <- as.list(stats::setNames(table$synthetic, table$measure))
  risk <- list(
    dcr_share = value$dcr_share, membership_auc = value$membership_auc, copy_rate = value$copy_rate,
    unique_copies = as.integer(value$unique_copies), median_distance = value$median_distance,
    distances = searched$distances, version = risk_format, table = table, sizes = vapply(sets, length, 0L),
    unseen_distances = searched$unseen, unit = step_unit(sets$real),
    at_fault = rows_at_fault(checks, sets), searched = searched$rows
  )
  structure(risk, class = "pairedmc_risk")
}

# Format 2 adds rows and columns to the table, `at_fault` and `searched`.
risk_format <- 2L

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
  if (!inherits(model, "pairedmc_net")) {
    fail(c(
      "{.arg model} must be a net from {.fn paired_net}, not {describe(model)}.",
      i = "A forest or a chain holds its source, so it needs no test: never share one."
    ))
  }
  if (is.null(holdout)) fail("The test of {.arg model} needs a {.arg holdout}: people whom it has not seen.")
}
