# Would-be rules that the states of two channels never occur at once.

# `expected` people would have both at some step if the
# two channels were those of strangers.
apart_candidates <- function(parts, owners) {
  of_pair <- function(names) {
    sets <- parts[names]
    strangers <- order(sequence_steps(sets[[1]]), shuffle(length(owners), 1))
    strangers[order(sequence_steps(sets[[1]]))] <- strangers
    held <- function(sets) {
      runs <- joint_runs(sets)
      cell <- ifelse(
        pmin(runs$codes[, 1], runs$codes[, 2]) > 0L,
        runs$codes[, 1] + length(sets[[1]]$states) * (runs$codes[, 2] - 1L), NA
      )
      stats::na.omit(vctrs::vec_unique(data.frame(cell, who = rep(owners, runs$count))))
    }
    cells <- expand.grid(lapply(sets, `[[`, "states"), stringsAsFactors = FALSE)
    people <- lapply(sets, function(x) people_in(state_totals(x, seq_along(x$states))$episodes > 0, owners))
    real <- held(sets)
    new_candidates(
      rep("apart", nrow(cells)), do.call(pmin, unname(expand.grid(people))),
      tabulate(held(list(sets[[1]], sets[[2]][strangers]))$cell, nrow(cells)),
      sole_breakers(real$cell, real$who, nrow(cells)),
      call = unname(Map(function(a, b) call("apart", a, b), cells[[1]], cells[[2]]))
    )
  }
  vctrs::vec_rbind(!!!utils::combn(names(parts), 2, of_pair, simplify = FALSE))
}

# One rule for each first state of the candidates that were `found`.
as_apart_rules <- function(found) {
  of_state <- function(rows) {
    state <- found$call[[rows[1]]][[2]]
    others <- vapply(found$call[rows], `[[`, "", 3)
    sentence <- sprintf("%s never occurs together with %s.", quoted(state), either(quoted(others)))
    new_found_rule(call("apart", state, others), sentence, min(found$people[rows]))
  }
  lapply(vctrs::vec_group_loc(vapply(found$call, `[[`, "", 2))$loc, of_state)
}
