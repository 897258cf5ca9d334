# The guard against copies. It works on fingerprints: a number for each sequence, which is the same for
# equal sequences. vignette("method") has the rule.

# A person's ordinary sequence may be drawn this many times as often as an outsider's chance says. That chance
# is right on average, but it comes from a simple chain, and one that is too low would leave a hole.
chance_slack <- 1.5

# The run that shows how often a model copies has this many sequences for each of the source's, or more.
guard_trial <- c(times = 8, least = 3000)

unique_fingerprints <- function(x, owners = seq_along(x)) {
  keys <- sequence_fingerprints(x)
  unique(keys[has_one_owner(keys, owners)])
}

# Hashes of coarse and shift-free forms of the sequences that stand alone. They are negative, which tells them
# from the exact ones. `room` is from room_for_chance().
near_fingerprints <- function(x, owners = seq_along(x), room = Inf) {
  with_watch("Taking fingerprints", rs_near_fingerprints, x, person_numbers(owners), rep_len(room, length(x)))
}

# What a fitted net keeps in place of its source. All is in one vector, so that dropping it drops all.
net_guard <- function(model, x, owners, ...) {
  guard <- guard_for(model, x, owners, near = TRUE, ...)
  structure(sort(guard$forbidden), allowed = guard$allowed)
}

# `run` with the fingerprints that are `forbidden`, and those of them that are `allowed` all the same.
with_guard <- function(run, model) {
  if (isFALSE(run$guard)) return(run)
  kind <- sub("^legacy_?", "", run$guard)
  stored <- as.double(model[["guard"]])
  if (kind == "exact") stored <- stored[stored >= 0]
  source <- model$source
  if (is_legacy_guard(run$guard) && !has_channels(source)) {
    near <- if (kind == "near") near_fingerprints(source)
    return(c(run, list(forbidden = c(unique_fingerprints(source), stored, near))))
  }
  if (engine_of(model)$holds_source) {
    return(c(run, recalled(model, c("guard", kind == "near"), source_guard(model, stored, kind == "near"))))
  }
  of_kind <- function(guard) {
    replace(guard, "forbidden", list(guard$forbidden[guard$forbidden >= 0 | kind != "exact"]))
  }
  if (has_channels(source)) run$channel_guards <- lapply(attr(model$guard, "channels"), of_kind)
  allowed <- attr(model$guard, "allowed") %||% recalled(model, "allowed", allowed_without_source(model))
  c(run, list(forbidden = stored, allowed = allowed))
}

# The guard of a model that holds its source. `stored` has the sequences that one person has several times,
# and those of people without weight, whom the model has not seen.
source_guard <- function(model, stored, near) {
  x <- model$source
  keys <- sequence_fingerprints(x)
  people <- each_person(x, source_owners(model, ifelse(keys %in% stored, match(keys, keys), seq_along(x))))
  guard_for(model, people$x, people$owners, near)
}

# The person of each sequence of the source that a model holds.
source_owners <- function(model, otherwise = seq_along(model$source)) {
  owners <- model[["owners"]] %||% otherwise
  if (length(owners) != length(model$source)) fail_damaged("its people do not match its sequences")
  owners
}

guard_for <- function(model, x, owners, near, trial = guard_trial_run(model, x$covariates, x$weights)) {
  chances <- outsider_log_chances(x, owners)
  exact <- unique_fingerprints(x, owners)
  near <- if (near) near_fingerprints(x, owners, room_for_chance(chances, length(x)))
  allowed <- allowed_copies(x, chances, exact, trial)
  list(forbidden = c(exact, near), allowed = allowed)
}

# A net of release 0.2.0 has only the fingerprints, so its own draws stand in for the other people.
allowed_without_source <- function(model) {
  people <- if (length(model$population$ids) > 0) vctrs::vec_init(model$source$covariates)
  trial <- guard_trial_run(model, people)
  keys <- sequence_fingerprints(trial)
  allowed_copies(trial, outsider_log_chances(trial, keys), model$guard, trial, model$n)
}

# Sequences without the guard, for people with these `covariates`, or else for synthetic ones.
guard_trial_run <- function(model, covariates, weights = NULL) {
  size <- max(guard_trial[["least"]], guard_trial[["times"]] * model$n)
  plain_trial(model, size, covariates, weights, seed = 0)
}

# The `fingerprint` of each `guarded` sequence of `x` that chance could make too, and the `share` of its draws
# that leaves it as frequent as it would be for an outsider. The `trial` is run only if there is one, and the
# `log_chances` are worked out only if some sequence is guarded.
allowed_copies <- function(x, log_chances, guarded, trial, n = length(x)) {
  keys <- sequence_fingerprints(x)
  ordinary <- keys %in% guarded & !duplicated(keys)
  if (any(ordinary)) ordinary <- ordinary & is_ordinary(log_chances, n)
  if (!any(ordinary)) return(list(fingerprint = numeric(), share = numeric()))
  chances <- exp(log_chances[ordinary])
  counts <- tabulate(match(sequence_fingerprints(trial), keys[ordinary]), sum(ordinary))
  # A count is small, so it is drawn towards the chance plus the mean excess, which counts as one draw.
  expected <- chances + max(0, mean(counts / length(trial) - chances))
  drawn <- (counts + 1) / (length(trial) + 1 / expected)
  list(fingerprint = keys[ordinary], share = pmin(1, chance_slack * chances / drawn))
}

is_legacy_guard <- function(guard) startsWith(as.character(guard), "legacy")

# TRUE, FALSE, or the name of a kind.
check_guard <- function(guard, model) {
  engine <- engine_of(model)
  able <- engine$holds_source || !is.null(model[["guard"]])
  if (is.null(guard)) return(able && (engine$guarded || isTRUE(model[["guarded"]])))
  check_guard_kind(guard, if (!engine$holds_source) model[["guard"]])
  if (!isFALSE(guard) && is_private(model)) {
    fail(c("A private net cannot have a {.arg guard}.", i = "To refuse a person's sequence tells of them."))
  }
  if (!isFALSE(guard) && !able) {
    fail(c("This net has no fingerprints for a {.arg guard}.", i = "Fit it again, and keep {.code $guard}."))
  }
  guard
}

# `stored` has a net's fingerprints, and is NULL for other models.
check_guard_kind <- function(guard, stored) {
  kinds <- c("exact", "near", "legacy", "legacy_exact", "legacy_near")
  sound <- rlang::is_bool(guard) || rlang::is_string(guard, kinds)
  check_that(sound, guard, "{.code TRUE} or {.code FALSE}, or else {.val exact} or {.val near}")
  if (is_legacy_guard(guard)) {
    caution(c(
      "The legacy guard leaves a hole at each sequence that one person has, and the holes can name them.",
      i = "Use it only to repeat an earlier result, and do not publish what it makes."
    ))
  }
  if (identical(guard, "near") && !is.null(stored) && !any(stored < 0)) {
    caution(c(
      "This net has no fingerprints of near copies, so the guard refuses only exact ones.",
      i = "Fit it again. Sequences of under 64 steps seldom have any."
    ))
  }
}
