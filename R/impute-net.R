# Several imputations from a net.

# The particles in a gap, for `m` draws of each sequence of `x`. The time goes by their number times the
# `episodes` of a sequence, for each draw. A small job gets the most. A large one gets the fewest with which
# times and episodes are still calibrated: 24 for travel days, and 12 for accelerometer days, or 8 where only
# about a tenth of those is missing.
default_particles <- function(episodes, x, m) {
  missing <- stats::weighted.mean(x$state == 0L, as.double(x$duration))
  fewest <- min(max(160 / episodes, if (missing < 0.125) 8 else 12), 24)
  round(min(max(particle_budget / (episodes * length(x) * m), fewest), most_particles))
}

# A job is small while its particles times its episodes stay within the budget.
particle_budget <- 3e6
most_particles <- 48

# `m` completions from a net that is given.
fill_by_given_net <- function(x, model, m, seed, rows, particles, keep) {
  tell_if_unlinked(x$covariates, model, "x")
  unknown <- maybe_withheld(x, model)
  if (length(unknown) > 0) {
    hidden <- merge_states(x, .missing = x$states[unknown])
    states <- union(x$states, model$source$states)
    restore <- function(set) replace_spans(with_states(x, states), gap_table(x), with_states(set, states))
    keep_restored <- function(set, fill, seed) {
      kept <- keep(restore(set), function(...) restore(fill(...)), seed)
      replace_spans(set, gap_table(x), with_states(kept, union(set$states, states)))
    }
    result <- fill_by_given_net(hidden, model, m, seed, rows, particles, keep_restored)
    return(replace(result, "sets", list(lapply(result$sets, restore))))
  }
  coded <- in_net_alphabet(x, model, "x")
  owners <- owners_in(x$covariates, model, length(x))
  own <- covariate_contexts(model, x$covariates, length(x))
  if (length(rows) == 0) return(list(sets = rep(list(x), m), fallbacks = c(0, 0)))
  alone <- beside_slots(model, NULL, length(x))
  typical <- typical_sequences(model, rbind(own, other_contexts(coded, owners, model[["links"]]), alone))
  particles <- particles %||% default_particles(model$episodes, x[rows], m)
  draw <- function(current, seed, rows) {
    fill_by_net(model, coded, current, owners, seed, particles, rows, typical, own)
  }
  seeds <- derive_seeds(m + 1, seed)
  # A sequence tells of its owner's others only once it is whole.
  start <- if (is.null(model[["links"]])) coded else draw(coded, seeds[1], which(has_gaps(x)))$set
  prepare <- function(current, seed) function(rows, again) draw(current, again %||% seed, rows)
  result <- draw_in_turn(seeds[-1], start, rows, prepare, keep)
  result$sets <- lapply(result$sets, with_states, union(x$states, coded$states))
  result
}

# Sequences from the net for people like those with these `contexts`.
typical_sequences <- function(model, contexts) {
  n <- as.integer(min(1000, typical_episodes %/% model$episodes + 1))
  net_trial(model, contexts[, rep_len(shuffle(ncol(contexts), 1), n), drop = FALSE])
}

# A completion for each of the `seeds`, each from the one before it. `prepare(current, seed)` gives a function
# `fill(rows, again)` that fills those rows, or else fills them again from that seed. `keep` is from
# rule_keeper().
draw_in_turn <- function(seeds, current, rows, prepare, keep) {
  progress <- new_progress("Drawing imputations", length(seeds))
  hide_inner_progress()
  result <- list(sets = vector("list", length(seeds)), fallbacks = c(0, 0))
  for (i in seq_along(seeds)) {
    fill <- prepare(current, seeds[i])
    drawn <- fill(rows, NULL)
    result$sets[[i]] <- current <- keep(drawn$set, function(...) fill(...)$set, seeds[i])
    result$fallbacks <- result$fallbacks + drawn$fallbacks
    progress(i)
  }
  result
}
