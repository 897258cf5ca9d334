# Keeping rules in a run. The core forbids what it can while it draws. A sequence that breaks any other rule
# is drawn again, for the same person and from the same cluster.

# The draws of one sequence before a rule counts as one that cannot be met. Where 1 draw in 100 keeps it, that
# happens to 1 sequence in 500 million.
rule_attempts <- 2000
# The sequences that are drawn again at a time, and the few that go first, so that a hopeless rule fails soon.
redraw_sizes <- c(round = 4000, first = 4)

# What `draw(run, rows)` makes within the rules of the `run`, for sequences with these `covariates`. It gets a
# run for some `rows` of the whole one, or NULL for all.
draw_ruled <- function(model, run, covariates, draw) {
  bound <- run[["rules"]]
  if (is.null(bound)) return(draw(run, NULL))
  core <- core_rules(bound, rule_covariates(covariates, model$source), run$n)
  numbers <- run[["numbers"]] %||% (run$first - 1 + seq_len(run$n))
  fail_at <- function(rule, row) {
    fail_unmet(
      bound$names[rule],
      sprintf("The model keeps it too seldom, or never, for sequence number %.0f.", numbers[row])
    )
  }
  attempt <- function(rows, redraws = NULL, clusters = run[["clusters"]]) {
    run$rules <- replace(core, "group", list(core$group[rows]))
    run[c("n", "numbers")] <- list(length(rows), numbers[rows])
    run$redraws <- redraws
    run$clusters <- clusters
    tryCatch(draw(run, if (!is.null(redraws)) rows), pairedmc_unmet = function(unmet) {
      fail_at(core$rule[unmet$places[2]], rows[unmet$places[1]])
    })
  }
  breaks <- function(made, rows) {
    own <- if (!is.null(covariates)) vctrs::vec_slice(covariates, rows)
    rule_breaks(as_drawn_set(made, model, covariates = own), bound, "other")
  }
  made <- attempt(seq_len(run$n))
  if (length(parts_of(bound, "other")) == 0) return(made)
  again <- function(rows, redraws) {
    drawn <- attempt(rows, redraws, made$cluster[rows] - 1L)
    list(made = drawn, breaks = breaks(drawn, rows))
  }
  redraw_until_kept(made, sort(unique(breaks(made, seq_len(run$n))$row)), again, fail_at)
}

# `made` with each of the `broken` rows replaced by its first redraw that has no breaks. So the result does
# not depend on how the redraws are put into rounds.
redraw_until_kept <- function(made, broken, again, fail_at) {
  parts <- list(made)
  place <- seq_along(made$episodes)
  drawn <- length(place)
  progress <- new_progress("Keeping the rules", length(broken) + 1)
  hide_inner_progress()
  for (rows in split(broken, seq_along(broken) > redraw_sizes[["first"]])) {
    tried <- 0
    while (length(rows) > 0) {
      each <- min(max(1, min(redraw_sizes[["round"]] %/% length(rows), 3 * tried)), rule_attempts - tried)
      round <- again(rep(rows, each = each), as.integer(rep(tried + seq_len(each), length(rows))))
      kept <- setdiff(seq_len(each * length(rows)), round$breaks$row)
      kept <- kept[!duplicated((kept - 1) %/% each)]
      done <- (kept - 1) %/% each + 1
      place[rows[done]] <- drawn + seq_along(kept)
      drawn <- drawn + length(kept)
      parts <- c(parts, list(in_row_order(list(round$made), kept)))
      rows <- rows[!seq_along(rows) %in% done]
      tried <- tried + each
      if (length(rows) > 0 && tried >= rule_attempts) fail_at(which.max(tabulate(round$breaks$rule)), rows[1])
      progress(drawn - length(place))
    }
  }
  in_row_order(parts, place)
}
