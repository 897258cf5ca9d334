#' Choose the population that is simulated
#'
#' A net or a forest with covariates makes people like those of its source. Three arguments of
#' [simulate()][simulate.pairedmc_model] and [simulate_to_files()] give you another population.
#'
#' @section Margins:
#' `margins` is a list. Each element is named by a covariate, or is a table that names its own:
#'
#' | For | Write |
#' |---|---|
#' | Shares, percentages or counts | `worker = c(yes = 0.45, no = 0.55)` |
#' | One share, with the rest as in the model | `worker = c(yes = 0.45)` |
#' | A mean | `age = 44` |
#' | Bands of a number | `age = c("<18" = 20, "18-64" = 55, "65+" = 25)`, or labels from [cut()] |
#' | Two or more covariates together | A [table()], or a data frame with a column of shares or counts |
#' | The sizes of households | `house = c("1" = 0.4, "2" = 0.35, "3+" = 0.25)`, if `person = "house"` |
#'
#' Whole people or households are drawn at random, so a set meets the margins within sampling error. A
#' covariate that all members of a household share counts households, and any other counts rows. Counts also
#' give the default `nsim`, unless they add up to 100. Where shares add up to 1, other levels get none.
#'
#' Associations stay as near to the model's as the margins allow. A message and `$provenance` give the
#' *effective sample size*: how many of the source's people the population is worth. Margins that contradict
#' each other, or need people whom the model never makes, are an error.
#'
#' @section Some of the covariates:
#' Covariates that `newdata` lacks are drawn from the model, given those that it has. A message names them.
#' For households, give a row for each member, in any order, and the `person` column.
#'
#' @section Lengths:
#' `lengths` has one length for all sequences or one for each, up to the model's longest. If all of the
#' source's sequences have one length, draws are cut short. Otherwise they end as the source's do, and their
#' durations may be scaled a little to fit.
#'
#' @seealso `vignette("trips")` for a future year's households, and `vignette("method")` for the method.
#' @examples
#' model <- paired_forest(travel_days, c("worker", "day_type"))
#' days <- simulate(model, 2000, seed = 1, margins = list(worker = c(yes = 0.3, no = 0.7)))
#' table(days$covariates)
#'
#' people <- data.frame(worker = c("yes", "no"), minutes = c(720, 600))
#' simulate(model, newdata = people, lengths = "minutes", seed = 1)
#' @name populations
NULL

# The people of a run who are not simply the model's own: those of a population with other margins, and those
# of whom some covariates are known. Both start from a pool of the model's people, which has a seed of its
# own. So person `i` still depends only on the model, the arguments, the seed and `i`.

# The rows of a pool. Its associations then have the noise of a far larger sample than most sources.
pool_rows <- c(margins = 150000, completion = 40000)
# However many rows each has.
least_pool <- 2000
pool_seed <- 0

# The `covariates` of the people in a pool of about so many `rows`, and the `owner` of each.
draw_pool <- function(model, run, rows) {
  draw <- function(n) {
    people <- engine_of(model)$people(model, c(run, seed = pool_seed, first = 1, n = n))
    list(covariates = people$covariates, owner = people[["owner"]] %||% seq_len(n))
  }
  few <- draw(least_pool)
  people <- round(least_pool * rows / length(few$owner))
  if (people > least_pool) unsaid(draw(people)) else few
}

# An effective sample under this many people gets a warning, if it is also under half the source.
least_effective <- 50

# `run` with the `mix` of a population that has these `margins`: the `bounds` of each of the pool's people on
# the line from 0 to 1, and any `count` of people that the margins imply.
with_margins <- function(run, margins, model) {
  if (length(model_inputs(model)) == 0) {
    fail(c(
      "This model has no covariates, so it takes no {.arg margins}.",
      i = "Fit a net or a forest with {.arg covariates}. For clusters, use {.arg cluster_weights}."
    ))
  }
  found <- recalled(model, list(margins, lasting_settings(run)[c("rules", "cluster_weights")]), {
    pool <- draw_pool(model, run, pool_rows[["margins"]])
    covariates <- read_dates(pool$covariates, model[["dates"]])
    covariates[linked_by(model)] <- list(tabulate(pool$owner)[pool$owner])
    checked <- check_margins(margins, covariates)
    fit <- fit_margins(checked, covariates, pool$owner)
    phrases <- vapply(checked, margin_phrase, "")
    list(share = fit$share, count = fit$count, margins = phrases, bounds = cumsum(fit$weights))
  })
  effective <- round(found$share * model$n)
  tell("The margins leave an effective sample size of {big(effective)}, out of the source's {big(model$n)}.")
  if (effective < min(least_effective, model$n / 2)) {
    caution(c(
      "This population is far from the source's. It rests on {count_of(effective, 'person', 'people')}.",
      i = "Merge small cells, or use margins that are nearer to the source's."
    ))
  }
  run$mix <- found[c("margins", "bounds", "count")]
  run$record$margins <- c(run$record$margins, found$margins)
  run$record$effective_size <- effective
  run
}

# The `seed` and the `numbers` from which the people of a run are drawn.
whose_people <- function(run) {
  numbers <- run_numbers(run)
  bounds <- run[["mix"]]$bounds
  if (is.null(bounds)) return(list(seed = run$seed, numbers = numbers))
  lots <- person_draws(run$seed, "cluster", 1, numbers, 1, redraw = 1) * bounds[length(bounds)]
  list(seed = pool_seed, numbers = findInterval(lots, bounds) + 1)
}

# The completion of the covariates that `newdata` lacks, or NULL.
plan_completion <- function(model, newdata) {
  names <- names(given_coding(model))
  lacking <- if (!is.null(newdata)) setdiff(names, names(newdata))
  if (length(lacking) == 0) return(NULL)
  near <- match_names(lacking, setdiff(names(newdata), names))
  if (!all(is.na(near))) {
    fail(c(
      "The model needs {.field {lacking[!is.na(near)]}}, and {.arg newdata} has
       {.field {stats::na.omit(near)}}.",
      i = "Spell the names of the covariates as in the source."
    ))
  }
  known <- setdiff(names, lacking)
  if (!identical(names(newdata), length_column)) {
    tell(paste0(
      "{.arg newdata} lacks {.field {lacking}}, which {?is/are} drawn from the model",
      if (length(known) > 0) ", given {.field {known}}", "."
    ))
  }
  linked <- any(linked_by(model) %in% names(newdata))
  recalled(model, list(known, linked), {
    pool <- draw_pool(model, plan_run(model), pool_rows[["completion"]])
    owners <- if (linked) pool$owner else seq_along(pool$owner)
    covariates <- read_dates(pool$covariates[names], model[["dates"]])
    members <- !is.null(model[["turns"]]) || !has_calendar(covariates, link_rows(owners))
    fit_completion(covariates, owners, known, if (members) known)
  })
}

# `newdata` with the covariates that it lacks, for the people of a `run`.
completed <- function(newdata, model, run) {
  completion <- run[["completion"]]
  if (is.null(completion) || is.null(newdata) || all(completion$names %in% names(newdata))) return(newdata)
  dates <- model[["dates"]]
  drawn <- draw_completion(
    completion, in_source_types(newdata, model), owners_in(newdata, model), run$seed, run_numbers(run),
    people_checks(run[["rules"]], dates)
  )
  vctrs::new_data_frame(c(newdata, write_dates(drawn, dates)), nrow(newdata))
}
