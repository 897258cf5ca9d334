# The guard against copies. It works on fingerprints: a number for each sequence, which is the same for
# equal sequences. ?simulate.pairedmc_model has the rule.

# For each sequence, whether just one of the `owners` has it. `keys` are equal where sequences are.
has_one_owner <- function(keys, owners = seq_along(keys)) {
  twin <- vctrs::vec_duplicate_id(keys)
  !twin %in% twin[owners != owners[twin]]
}

unique_fingerprints <- function(x, person = NULL) {
  keys <- sequence_fingerprints(x)
  unique(keys[has_one_owner(keys, owners_of(x, person))])
}

# Hashes of coarse and shift-free forms of the sequences that stand alone. They are negative, which tells them
# from the exact ones.
near_fingerprints <- function(x, person = NULL) {
  with_watch("Taking fingerprints", rs_near_fingerprints, x, person_numbers(owners_of(x, person)))
}

# What a net keeps in place of its source. Both kinds are in one vector, so that dropping it drops all.
net_fingerprints <- function(x, person) sort(c(unique_fingerprints(x, person), near_fingerprints(x, person)))

# The fingerprints that a run may not make: those that the model's source shows to be unique, and those that
# it cannot show, which are stored. `guard` is as check_guard() returns it.
forbidden_fingerprints <- function(model, guard = TRUE) {
  stored <- model[["guard"]]
  c(
    unique_fingerprints(model$source), if (identical(guard, "exact")) stored[stored >= 0] else stored,
    if (identical(guard, "near")) near_fingerprints(model$source)
  )
}

# TRUE, FALSE, "exact" or "near".
check_guard <- function(guard, model) {
  engine <- engine_of(model)
  able <- engine$holds_source || !is.null(model[["guard"]])
  if (is.null(guard)) return(able && (engine$guarded || isTRUE(model[["guarded"]])))
  check_guard_kind(guard, if (!engine$holds_source) model[["guard"]])
  if (!isFALSE(guard) && !able) {
    fail(c("This net has no fingerprints for a {.arg guard}.", i = "Fit it again, and keep {.code $guard}."))
  }
  guard
}

# `stored` has a net's fingerprints, and is NULL for other models.
check_guard_kind <- function(guard, stored) {
  sound <- rlang::is_bool(guard) || rlang::is_string(guard, c("exact", "near"))
  check_that(sound, guard, "{.code TRUE} or {.code FALSE}, or else {.val exact} or {.val near}")
  if (identical(guard, "near") && !is.null(stored) && !any(stored < 0)) {
    caution(c(
      "This net has no fingerprints of near copies, so the guard refuses only exact ones.",
      i = "Fit it again. Sequences of under 64 steps seldom have any."
    ))
  }
}
