# The covariates that an imputation model is given.

# A category with more levels than this, or with under this many people a level, names people or places. The
# net could learn nothing from it but noise.
most_levels <- 50
people_per_level <- 3

# The `covariates`, and the names of those that the user `named` and of those `left_out`. Clusters are one of
# them. So are survey weights, since gaps may go with them and weighted estimates would then be biased.
imputation_covariates <- function(x, setting, owners) {
  given <- setting$covariates
  automatic <- is.null(given) || isTRUE(given)
  all <- if (automatic) x$covariates else if (!isFALSE(given)) check_covariates(given, x)
  all <- all[!names(all) %in% setting$person]
  useful <- rep(TRUE, length(all))
  if (automatic) {
    useful <- !duplicated(names(all)) & as.logical(Map(is_predictor, all, names(all), list(owners)))
  }
  columns <- as.list(all[useful])
  columns$`(clusters)` <- setting$clusters
  if (vctrs::vec_unique_count(sequence_weights(x)) > 1) columns$`(weights)` <- x$weights
  covariates <- if (length(columns) > 0) plain_covariates(vctrs::new_data_frame(columns, length(x)))
  covariates <- read_dates(covariates, date_formats(covariates))
  parts <- calendar_inputs(covariates)
  covariates <- with_calendar(covariates, parts)
  list(
    covariates = covariates, named = if (!automatic) c(names(all), names(parts)),
    left_out = names(all)[!useful]
  )
}

is_predictor <- function(column, name, owners) {
  if (inherits(column, "POSIXlt")) column <- as.POSIXct(column)
  plain <- typeof(column) %in% c("logical", "integer", "double", "character")
  values <- if (plain && length(column) == length(owners)) vctrs::vec_unique_count(column) else 0
  if (values <= 2) return(values == 2)
  if (is_id_name(name)) return(FALSE)
  if (is_quantity(column)) return(!looks_like_id(column, name, owners))
  values <= min(most_levels, max(owners) / people_per_level)
}

# A net learns the noise in a covariate as fast as its effect, and a dozen weak ones cost more than a strong
# one gains. So each input is scaled by its covariate's correlation with the time in a state, which acts as
# the SD of a prior. From this correlation on it has its full size. However weak they seem, the covariates
# together get this many full sizes, since shrinking an effect biases its estimate.
full_strength <- 0.3
least_scales <- 1.5

# The steps at which that correlation is measured: every quarter of an hour of a day.
strength_points <- 96

# A factor for each row of covariate_contexts(). Pairs that act together were found by their own evidence,
# and the covariates that are `named` are wanted for an analysis, so those keep their full size.
context_scales <- function(x, model, named) {
  coding <- model$coding
  strengths <- replace(covariate_strengths(x, coding), names(coding) %in% named, Inf)
  scales <- rep(
    pmin(pmax(strengths / full_strength, least_scales / length(coding)), 1), coding_widths(coding)
  )
  c(scales, rep(1, context_width(coding, model$interactions) - length(scales)))
}

# For each covariate, its largest correlation ratio with one of the main states, less what chance would give.
# A state's time is taken against that of the average sequence at the steps where this one was observed.
covariate_strengths <- function(x, coding) {
  x <- x[utils::head(shuffle(length(x), 1), interaction_sample)]
  steps <- states_at(x, step_grid(list(x), strength_points))
  observed <- steps > 0L
  main <- utils::head(order(-tabulate(steps, length(x$states))), summary_states)
  excess <- function(state) {
    colSums((steps == state) - observed * rowSums(steps == state) / pmax(rowSums(observed), 1))
  }
  excesses <- matrix(vapply(main, excess, numeric(length(x))), length(x))
  # Only sequences that were observed where sequences differ can show an effect.
  informative <- rowSums(abs(excesses)) > 1e-9
  if (sum(informative) < 2) return(rep(0, length(coding)))
  excesses <- scale(excesses[informative, , drop = FALSE])
  strength <- function(column, coding, name) {
    cell <- vctrs::vec_group_id(round(covariate_places(column, coding, name))[informative])
    freedom <- max(cell) - 1
    # The mean and two SDs of what chance explains are taken off.
    sqrt(max(0, most_explained(excesses, cell) - freedom - 2 * sqrt(2 * freedom)) / sum(informative))
  }
  as.double(Map(strength, x$covariates, coding, names(coding)))
}
