# The guard against copies. It works on fingerprints: a number for each sequence, which is the same for
# equal sequences. ?simulate.pairedmc_model has the rule.

sequence_fingerprints <- function(x) from_rust(rs_fingerprints(x))

# For each sequence, whether just one of the `owners` has it. `keys` are equal where sequences are.
has_one_owner <- function(keys, owners = seq_along(keys)) {
  twin <- vctrs::vec_duplicate_id(keys)
  !twin %in% twin[owners != owners[twin]]
}

unique_fingerprints <- function(x, person = NULL) {
  keys <- sequence_fingerprints(x)
  unique(keys[has_one_owner(keys, owners_of(x, person))])
}

# The fingerprints that a guarded run may not make: those that the model's source shows to be unique, and
# those that it cannot show, which are stored.
forbidden_fingerprints <- function(model) c(unique_fingerprints(model$source), model[["guard"]])

check_guard <- function(guard, model) {
  is_net <- inherits(model, "pairedmc_net")
  able <- !is_net || !is.null(model[["guard"]])
  usual <- if (is_net) able else inherits(model, "pairedmc_forest") || isTRUE(model[["guarded"]])
  if (is.null(guard)) return(usual)
  if (check_flag(guard) && !able) {
    fail(c("This net has no fingerprints for a {.arg guard}.", i = "Fit it again, and keep {.code $guard}."))
  }
  guard
}
