# Sequences in the form that a net learns from and scores.

# The inputs of `n` sequences that do not change within one: a column for each, with its coded `covariates`
# what is known of its person's `earlier` sequences, and the slots of its channels and `members`.
net_contexts <- function(model, covariates, n, earlier = unlinked_contexts(n), members = NULL) {
  slots <- beside_slots(model, covariates, n, members)
  rbind(covariate_contexts(model, covariates, n), earlier, slots, deparse.level = 0)
}

# Sequences as the core takes them for a net: in its alphabet, and with their contexts. If they were filled
# from `incomplete` ones, only what was observed in those counts.
net_observations <- function(model, x, owners = owners_in(x$covariates, model, length(x)), arg = "x",
                             incomplete = NULL) {
  x <- in_net_alphabet(x, model, arg)
  if (is.null(incomplete)) x <- across_blanks(x, model[["blank"]])
  owners <- person_numbers(owners)
  turns <- member_turns(model, x$covariates, owners)
  members <- if (sees_members(model)) earlier_members(owners, turns)
  earlier <- link_contexts(x, owners, turns, model[["links"]])
  contexts <- net_contexts(model, x$covariates, length(x), earlier, members)
  ending <- ending_of(model, x$covariates)
  list(
    sequences = with_end_state(x, ending), contexts = contexts, companions = with_members(model, x),
    incomplete = with_end_state(incomplete, ending)
  )
}

holdout_observations <- function(model, x, unknown, blank) {
  if (!unknown) x <- across_blanks(x, blank)
  x <- absorb_states(x, maybe_withheld(x, model))
  x <- x[usable_sequences(x, "holdout")]
  if (!unknown || all(x$state > 0L)) return(net_observations(model, x, arg = "holdout"))
  net_observations(model, rough_filling(check_learnable(x, "holdout")), arg = "holdout", incomplete = x)
}

in_net_alphabet <- function(x, model, arg) {
  states <- model$source$states
  unknown <- setdiff(x$states[tabulate(x$state, length(x$states)) > 0], states)
  if (length(unknown) > 0) {
    fail(c(
      "{.arg {arg}} has states that the model has not: {.val {some(unknown)}}.",
      i = "If it is the right set, give the source all the {.arg states} before fitting."
    ), "data")
  }
  for (name in c("step", "day_start")) common_time(lapply(list(x, model$source), .subset2, name), name)
  warn_bare_numbers(x$covariates, model)
  if (arg != "x") tell_if_unlinked(x$covariates, model, arg)
  with_states(x, states)
}
