#' Measure what a synthetic set gives away
#'
#' Empirical checks of how close synthetic sequences come to their source. They are **not** differential
#' privacy, and passing them does not show that no attack can work. They look at the sequences only, not
#' at covariates. A forest or a chain holds the source's episodes, so it is as sensitive as the data.
#'
#' @section Measures:
#' Distances are Hamming distances, in steps, and every sequence counts once whatever its weight.
#' * `copy_rate`: the share of synthetic sequences that equal a source sequence. Plain days, such as one
#'   spent at home, recur in real data too.
#' * `unique_copies`: how many equal a source sequence that only one person has.
#' * `median_distance`: of those to the closest source sequence, which are in `distances`.
#' * `dcr_share`: the share that is closer to the source than to the holdout, with ties counted half. 0.5
#'   is ideal. The larger of the two is cut into parts of the smaller's size, and the shares are averaged.
#' * `membership_auc`: how well the distance to the closest synthetic sequence tells people in the source
#'   from those in the holdout. A person with several days goes by their mean. 0.5 is ideal.
#'
#' Beside each stands what real unseen data score. For the first three that is the holdout, and for the last
#' two it is one half of the holdout against the other. The last two need a holdout.
#'
#' A measure is flagged if it is worse than expected by two standard errors and a margin: 0.01 on the copy
#' rate, twice the rate of unique copies, a quarter of the median distance, and 0.1 on the last two.
#'
#' @param synthetic A [set of sequences][sequences], or whatever [as_sequences()] takes.
#' @param real The set that the model was fitted to.
#' @param holdout Real sequences of other people, which the model has not seen. See [split_sequences()].
#' @param ... Must be empty.
#' @param person The name of a covariate of `real` and `holdout` that says whose each sequence is.
#' @return A list of class `pairedmc_risk` with the measures, `NA` where they need a holdout. `table` has each
#'   `measure`, its `synthetic` and `unseen` values, and whether it is `flagged`.
#' @examples
#' parts <- split_sequences(travel_days, seed = 1)
#' risk <- disclosure_risk(synthesize(parts$train, seed = 1), parts$train, parts$holdout)
#' risk
#' autoplot(risk)
#' @export
disclosure_risk <- function(synthetic, real, holdout = NULL, ..., person = NULL) {
  check_no_dots(...)
  sets <- gather_sets(real, list(synthetic = synthetic), holdout)
  people <- lapply(sets[names(sets) != "synthetic"], owners_of, person)
  if (!is.null(person) && any(people$holdout %in% people$real)) {
    fail(
      c("Some people are in both {.arg real} and {.arg holdout}.", i = "Split with {.fn split_sequences}."),
      "data"
    )
  }
  own <- risk_measures(sets$synthetic, sets$real, sets$holdout, people)
  unseen <- if (!is.null(holdout)) unseen_measures(sets, people)
  measures <- names(risk_titles)
  table <- data.frame(
    measure = measures, synthetic = unlist(own[measures], use.names = FALSE),
    unseen = if (is.null(unseen)) NA_real_ else unlist(unseen[measures], use.names = FALSE)
  )
  sizes <- vapply(sets, length, 0L)
  table$flagged <- flag_risks(table, sizes, lengths(lapply(people, unique)))
  about <- list(
    version = 1L, table = table, sizes = sizes, unseen_distances = unseen$distances,
    unit = step_unit(sets$real)
  )
  structure(c(own, about), class = "pairedmc_risk")
}

risk_titles <- c(
  copy_rate = "Share of exact copies", unique_copies = "Copies of a unique sequence",
  median_distance = "Median distance to the source", dcr_share = "Share closer to the source",
  membership_auc = "Membership AUC"
)

closest_distances <- function(x, reference) with_watch("Finding the closest", rs_closest, x, reference)

risk_measures <- function(made, real, holdout, people, copies = TRUE) {
  measures <- list(dcr_share = NA_real_, membership_auc = NA_real_)
  if (copies) {
    keys <- sequence_keys(real)
    copied <- vctrs::vec_match(sequence_keys(made), keys)
    distances <- closest_distances(made, real)
    measures <- c(measures, list(
      copy_rate = mean(!is.na(copied)),
      unique_copies = sum(has_one_owner(keys, people$real)[copied], na.rm = TRUE),
      median_distance = as.double(stats::median(distances)), distances = distances
    ))
  }
  if (is.null(holdout)) return(measures)
  by_person <- function(x, owners) tally(as.vector(tapply(closest_distances(x, made), owners, mean)))
  measures$dcr_share <- closer_share(made, real, holdout, measures[["distances"]])
  measures$membership_auc <- tally_auc(by_person(holdout, people$holdout), by_person(real, people$real))
  measures
}

# Parts are runs of neighbours, since a person's or a household's days lie together and are alike.
closer_share <- function(made, real, holdout, to_real = NULL) {
  size <- min(length(real), length(holdout))
  to_parts <- function(x) {
    starts <- round(seq(0, length(x) - size, length.out = min(5, ceiling(length(x) / size))))
    vapply(starts, function(start) closest_distances(made, x[start + seq_len(size)]), integer(length(made)))
  }
  ours <- as.vector(if (length(real) == size && !is.null(to_real)) to_real else to_parts(real))
  theirs <- as.vector(to_parts(holdout))
  mean((ours < theirs) + (ours == theirs) / 2)
}

unseen_measures <- function(sets, people) {
  measures <- risk_measures(sets$holdout, sets$real, NULL, people)
  number <- match(people$holdout, unique(people$holdout))
  first <- number <= max(number) / 2
  if (!any(first)) return(measures)
  people$holdout <- people$holdout[!first]
  halves <- risk_measures(sets$holdout[first], sets$real, sets$holdout[!first], people, copies = FALSE)
  replace(measures, names(halves), halves)
}

# Without a holdout there is nothing to judge by, except that no unique copy is no fault.
flag_risks <- function(table, sizes, people) {
  own <- table$synthetic
  n <- sizes[["synthetic"]]
  if (is.na(table$unseen[1])) return(c(NA, if (own[2] > 0) NA else FALSE, NA, NA, NA))
  both <- 1 / n + 1 / sizes[["holdout"]]
  exceeds <- function(rate, usual) rate > usual + 2 * sqrt(max(rate, usual) * (1 - min(usual, 1)) * both)
  c(
    exceeds(own[1], table$unseen[1] + 0.01),
    exceeds(own[2] / n, 2 * table$unseen[2] / sizes[["holdout"]]),
    own[3] < table$unseen[3] * (0.75 - 2 * sqrt(both)),
    own[4] > 0.6 + 1 / sqrt(min(n, people)),
    own[5] > 0.6 + 2 * sqrt(sum(1 / people) / 12)
  )
}
