# The source as a balanced set is compared with it.

# The imputations of a source with gaps, which are stacked. Their mean then adds little to its own error.
balance_imputations <- 3

# The source `x` in the states of the `plan`'s model, the same with its covariates `typed` as the model reads
# them, its `owners`, their column `person`, and the `least` people behind a statistic. `copies` tells the
# imputations of an owner apart. A set that gets weights is balanced with them and without: the `weightings`.
balance_source <- function(x, plan, person, least, seed) {
  model <- plan$model
  common_time(list(x$step, model$source$step), "step")
  if (!is.null(plan$run[["weighted_by"]])) x <- annotate(x, weights = plan$run[["weighted_by"]])
  usable <- sequence_weights(x) > 0
  people <- each_person(x[usable], person_numbers(owners_of(x, person)[usable]), max(least, balanced_people))
  x <- people$x
  common_channels(list(model$source, x))
  # A combination with a gap is not foreign yet.
  if (is.null(model[["nets"]])) x <- in_model_states(x, model)
  copies <- owners <- people$owners
  if (fills_gaps(model, x)) {
    filled <- unsaid(impute_sequences(x, model, balance_imputations, seed))
    x <- with_blanks(combine_sets(unclass(filled)[seq_len(balance_imputations)]), model[["blank"]])
    copies <- as.vector(outer(owners, max(owners) * (seq_len(balance_imputations) - 1L), "+"))
    owners <- rep(owners, balance_imputations)
  }
  x <- in_model_states(x, model)
  unweighted <- if (!is.null(plan$run[["weighted_by"]])) list(rep(1, length(x)))
  list(
    x = x, typed = with_typed_covariates(x, model), owners = owners, copies = copies, person = person,
    weightings = c(list(sequence_weights(x)), unweighted), least = least
  )
}

in_model_states <- function(x, model) {
  foreign <- which(!x$states %in% model$source$states)
  if (length(x$state) == 0 || mean(x$state %in% foreign) > 0.5) {
    fail("{.arg source} must be the set that the model was fitted to, but its states are not the model's.")
  }
  x <- with_blanks(with_states(absorb_states(x, foreign), model$source$states), model[["blank"]])
  set_fields(x, channels = model$source[["channels"]])
}

# Whether a model makes no gaps where `x` has them.
fills_gaps <- function(model, x) {
  gappy <- function(x) any(vapply(as_learnt(x, nets_of(model)), function(part) any(part$state == 0L), NA))
  !engine_of(model)$holds_source && gappy(x) && !gappy(plain_trial(model, length(x), x$covariates, seed = 1))
}
