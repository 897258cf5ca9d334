#' Fit a paired forest
#'
#' The default engine of [synthesize()]. It is faster to fit than [paired_net()], but its sequences are less
#' like real ones.
#'
#' Like [paired_mc()], it builds a sequence one episode at a time. It copies each next state and its duration
#' from a *donor*: a source episode that starts at about the same time. A chain chooses the donor by the last
#' few states only. The forest uses random forests to choose it by the whole sequence so far, and by the
#' covariates.
#'
#' `vignette("method")` has the method.
#'
#' @section Covariates:
#' Covariates can be numbers, dates, factors, text or logicals, and `NA` is a value of its own.
#' `simulate(model, newdata = people)` makes a sequence for each row. Without `newdata`, the covariates are
#' [synthesized too][synthetic_people].
#'
#' @inheritParams paired_mc
#' @param covariates A data frame with a row for each sequence, or the names of covariates that `x` has.
#' @param window A whole number of steps, 0 or more: how much earlier or later a donor may start. The default
#'   is the length of the longest sequence divided by 12, which is 2 hours for a day. It is also 2 hours for
#'   sequences of several days whose `step` is known.
#' @param min_donors A whole number: the minimum number of donors in a leaf. A larger number gives sequences
#'   that are further from any one source sequence, but also less realistic.
#' @param ... Must be empty.
#' @param trees A whole number: the number of trees in each forest.
#' @param kinds A whole number: the maximum number of kinds of day. There is at most one for every 25
#'   sequences.
#' @param min_people A whole number that protects rare values in [synthetic covariates][synthetic_people]. A
#'   level is drawn only if this many people have it, and extreme numbers are top- and bottom-coded at values
#'   that this many people reach. 1 allows all values.
#' @inheritSection paired_mc Weights, missing steps and unequal lengths
#' @inherit paired_mc return
#' @examples
#' model <- paired_forest(travel_days, covariates = c("worker", "day_type"))
#' model
#' people <- data.frame(worker = c("yes", "yes", "no"), day_type = c("weekday", "weekend", "weekday"))
#' simulate(model, newdata = people, seed = 1)
#' @export
paired_forest <- function(x, covariates = NULL, window = NULL, clusters = NULL, min_donors = 5, ...,
                          trees = 20, kinds = 20, person = NULL, min_people = 5) {
  check_no_dots(...)
  x <- as_sequences(x)
  options <- list(
    window = check_window(window, x, forest_window_parts), min_donors = check_whole(min_donors, 1),
    trees = check_whole(trees, 1, 10000), kinds = check_whole(kinds, 1, 1000), seed = 1L,
    share = subsample_share(length(x$state) / max(1, length(x)))
  )
  covariates <- if (!is.null(covariates)) plain_covariates(check_covariates(covariates, x))
  tell_if_written_dates(covariates)
  model <- new_model(x, clusters, person, "pairedmc_forest", options = options)
  kept <- if (!is.null(covariates)) vctrs::vec_slice(covariates, match(model$source$id, x$id))
  model$source <- set_fields(model$source, covariates = kept)
  # These are stored only where they differ from the defaults, so that other models stay in format 1.
  about <- list(
    owners = if (!is.null(person)) person_numbers(owners_of(x, person))[match(model$source$id, x$id)],
    min_people = if (check_whole(min_people, 1) != 5) as.integer(min_people)
  )
  about <- Filter(length, about)
  if (!is.null(kept) && length(about) > 0) model[c("version", names(about))] <- c(2L, about)
  model$coding <- learn_coding(model$source$covariates)
  model$design <- design_matrix(model$source$covariates, model$coding, length(model$source))
  # An episode has some 100 features and its covariates, of 4 bytes each, and takes about 30 bytes in a tree.
  check_memory(
    length(x$state) * (4 * (100 + ncol(model$design)) + 30 * options$trees), "The forest",
    "Use fewer {.arg trees}, or a sample of the sequences."
  )
  model$fitted <- with_watch("Growing trees", rs_fit_forest, model)
  model
}

# The default window is a 12th of a day, which is twice the chain's: the trees themselves favour donors from
# about the right time, and a narrow window would leave few of a leaf's donors to choose from.
forest_window_parts <- 12

# The share of the donors on which a tree chooses its splits. `min_donors` counts only those, so leaves have
# about min_donors / share donors or more. Where a sequence has few episodes, each donor is much of a
# synthetic one, and leaves must be larger to keep it away from the source. Travel days have 6.7 episodes, and
# so get a share of 0.37. That brings their `dcr_share` to 0.58, from 0.63 with all donors, where 0.6 is the
# margin of disclosure_risk() (2,000 NHTS days, 20,000 synthetic ones). A share of 0.25 gives 0.57, so less
# gains little.
full_sample_episodes <- 18
least_subsample <- 0.25

subsample_share <- function(mean_episodes) min(1, max(least_subsample, mean_episodes / full_sample_episodes))

forest_heading <- function(model) {
  options <- model$options
  c(
    "Paired forest",
    sprintf(
      "Window %s, %s trees, at least %s donors in a leaf", options$window, options$trees,
      options$min_donors
    ),
    listing("Covariates", names(model$coding))
  )
}

draw_forest <- function(model, run, newdata) {
  if (is.null(newdata) && length(model$coding) > 0) {
    people <- forest_people(model, run)
    newdata <- people$covariates
    run$clusters <- people$cluster - 1L
  }
  design <- if (run$n > 0 && length(model$coding) > 0) {
    design_matrix(as_in_source(newdata, model), model$coding, run$n)
  }
  made <- draw_ruled(model, run, newdata, function(run, rows) {
    own <- if (is.null(rows)) design else design[rows, , drop = FALSE]
    with_watch("Simulating", rs_simulate_forest, model, run, own)
  })
  c(made, list(covariates = newdata))
}

# A `cluster` for each sequence of a run, and synthetic `covariates` given that. The forest holds its source,
# so their model is fitted here and is not stored.
forest_people <- function(model, run) {
  x <- model$source
  owners <- source_owners(model)
  given <- function(cluster) list(list(classes = as.integer(cluster), ordered = FALSE))
  least <- model[["min_people"]] %||% 5L
  # Relations between covariates change the seeded draws, so only a run with rules has them.
  related <- !is.null(run[["rules"]])
  dates <- if (related) suppressWarnings(date_formats(Filter(is.numeric, x$covariates)))
  population <- fit_population(
    read_dates(x$covariates, dates), sequence_weights(x), owners, least,
    given = given(model$cluster), related = related
  )
  people <- tapply(owners, model$cluster, vctrs::vec_unique_count)
  if (nlevels(model$cluster) > 1 && any(people < least & run$cluster_weights > 0)) {
    caution(c(
      "The cluster {.val {names(which.min(people))}} has fewer than {least} people,
       whom its sequences can give away.",
      i = "Merge it with another, or give it no weight in {.arg cluster_weights}."
    ))
  }
  whose <- whose_people(run)
  bounds <- cumsum(run$cluster_weights) / sum(run$cluster_weights)
  lots <- person_draws(whose$seed, "cluster", 1, whose$numbers, 1)
  cluster <- findInterval(lots, utils::head(bounds, -1)) + 1L
  people <- draw_population(
    population, whose$seed, whose$numbers, list(predictors = given(cluster)),
    people_checks(run[["rules"]], dates)
  )
  list(covariates = write_dates(people$covariates, dates), cluster = cluster)
}
