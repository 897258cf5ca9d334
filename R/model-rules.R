# Keeping rules in a run. The core forbids what it can while it draws. A sequence that breaks any other rule
# is drawn again, for the same person and from the same cluster.

# The draws of one sequence before a rule counts as one that cannot be met. Where 1 draw in 100 keeps it, that
# happens to 1 sequence in 500 million.
rule_attempts <- 2000
# The draws in a round. Sequences are taken in groups, from a `first` few on, each so many times the size of
# the last, so that a rule that is hopeless for some people fails soon.
redraw_sizes <- c(round = 4000, first = 4)

# The `unmet` of a sequence of which the guard refused every draw. For some covariates a model knows only one
# sequence, and that can be a real person's.
always_copied <- .Machine$integer.max

# What `draw(run, rows)` makes within the rules of the `run`, for sequences with these `covariates`. It gets a
# run for some `rows` of the whole one, or NULL for all. If the people are `replaceable`, a few sequences may
# have a found rule as `unmet`.
draw_ruled <- function(model, run, covariates, draw) {
  draw <- with_own_settings(draw, model, run, covariates)
  bound <- run[["rules"]]
  if (is.null(bound)) return(draw(run, NULL))
  core <- core_rules(bound, rule_covariates(covariates, model$source), run$n)
  # No engine keeps all that concerns several channels, or the episodes of one within the combinations.
  checked <- c("other", if (has_channels(model$source)) "order")
  if (has_channels(model$source) && is.null(model[["nets"]])) core <- for_combinations(core, model$source)
  numbers <- run_numbers(run)
  give_up <- function(rules, rows, many = FALSE) {
    fatal <- which(many | rules %in% bound$stated | !isTRUE(run[["replaceable"]]))
    if (length(fatal) > 0) fail_never_drawn(bound$names[rules[fatal[1]]], numbers[rows[fatal[1]]])
  }
  attempt <- function(rows, redraws = NULL, clusters = run[["clusters"]]) {
    run$rules <- replace(core, "group", list(core$group[rows]))
    run[c("n", "numbers")] <- list(length(rows), numbers[rows])
    run$redraws <- redraws
    run$clusters <- clusters
    made <- tryCatch(draw(run, if (!is.null(redraws)) rows), pairedmc_unmet = function(unmet) {
      give_up(core$rule[unmet$places[2]], rows[unmet$places[1]], TRUE)
    })
    stuck <- which(!made$unmet %in% c(0, always_copied))
    made$unmet[stuck] <- core$rule[made$unmet[stuck]]
    give_up(made$unmet[stuck], rows[stuck])
    made
  }
  breaks <- function(made, rows) {
    own <- if (!is.null(covariates)) vctrs::vec_slice(covariates, rows)
    found <- rule_breaks(as_drawn_set(made, model, covariates = own), without_soft(bound), checked)
    found[made$unmet[found$row] == 0, ]
  }
  made <- attempt(seq_len(run$n))
  if (!any(vapply(bound$parts, `[[`, "", "kind") %in% checked)) return(made)
  again <- function(rows, redraws) {
    drawn <- attempt(rows, redraws, made$cluster[rows] - 1L)
    list(made = drawn, breaks = breaks(drawn, rows))
  }
  redraw_until_kept(made, sort(unique(breaks(made, seq_len(run$n))$row)), again, give_up)
}

# The parts of a run that only R reads.
outside_core <- c("record", "mix", "completion")

# `draw`, whose runs also have each sequence's group in a scenario and any length that is wanted of it.
with_own_settings <- function(draw, model, run, covariates) {
  force(draw)
  own <- list(
    groups = scenario_groups(model, run, covariates),
    wanted = covariates[[length_column]] %||% rep(run[["common_length"]], run$n)
  )
  function(run, rows) {
    settings <- if (is.null(rows)) own else own_settings_at(own, rows)
    draw(c(run[setdiff(names(run), outside_core)], Filter(length, settings)), rows)
  }
}

own_settings_at <- function(run, rows) {
  of_rows <- function(members) if (length(members) > 1) members[rows] else members
  if (!is.null(run[["groups"]])) run$groups$members <- lapply(run$groups$members, of_rows)
  run$wanted <- run[["wanted"]][rows]
  run
}

without_soft <- function(bound) {
  replace(
    bound, "parts", list(Filter(function(part) !isTRUE(part[["constraints"]][1][[1]][["soft"]]), bound$parts))
  )
}

fail_never_drawn <- function(name, number) {
  fail_unmet(name, sprintf("The model keeps it too seldom, or never, for number %.0f of the run.", number))
}

# `made` with each of the `broken` rows replaced by its first redraw that has no breaks. So the result does
# not depend on how the redraws are put into rounds.
redraw_until_kept <- function(made, broken, again, give_up) {
  parts <- list(made)
  place <- seq_along(made$episodes)
  drawn <- length(place)
  progress <- new_progress("Keeping the rules", length(broken) + 1)
  hide_inner_progress()
  for (rows in split(broken, pmax(ceiling(log(seq_along(broken), redraw_sizes[["first"]])), 1))) {
    tried <- 0
    while (length(rows) > 0 && tried < rule_attempts) {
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
      progress(drawn - length(place))
    }
    if (length(rows) == 0) next
    rule <- which.max(tabulate(round$breaks$rule))
    parts[[1]]$unmet[rows] <- rule
    give_up(rule, rows, sum(parts[[1]]$unmet > 0) > max(few_replaced, most_replaced * max(rows)))
  }
  in_row_order(parts, place)
}

# Synthetic covariates can be such that no sequence keeps the found rules, as with an operation in a stay of
# one day. Such a person could not exist, and another takes their place. Over this share would change the
# margins.
most_replaced <- 0.05
few_replaced <- 10
replacement_rounds <- 10

# As the engine's `draw`, with another person in place of each one who has an `unmet` rule. That is
# done only for the model's `own_people`.
draw_possible <- function(model, run, newdata, round = 1, own_people = is.null(newdata)) {
  run$replaceable <- own_people && length(model[["coding"]]) > 0 && round < replacement_rounds
  made <- engine_of(model)$draw(model, run, completed(newdata, model, run))
  stuck <- which(made$unmet > 0)
  if (length(stuck) == 0) return(made)
  numbers <- run_numbers(run)
  made$owner <- made[["owner"]] %||% seq_along(numbers)
  who <- unique(made$owner[stuck])
  name <- c(run$rules$names, NA)[min(made$unmet[stuck])]
  if (length(who) > max(few_replaced, most_replaced * run$n) && round == 1) {
    if (is.na(name)) fail_nothing_new()
    fail_never_drawn(name, numbers[who[1]])
  }
  if (round == 1) {
    tell(paste(
      "Replaced {length(who)} synthetic {?person/people} for whom",
      if (is.na(name)) "every draw was a copy." else "no draw kept the rule {.val {name}}"
    ))
  }
  run[c("seed", "n", "numbers")] <- list(derive_seeds(1, run$seed), length(who), numbers[who])
  others <- draw_possible(model, run, NULL, round + 1)
  others$owner <- who[others[["owner"]] %||% seq_along(who)]
  rows <- c(which(!made$owner %in% who), length(made$owner) + seq_along(others$owner))
  rows <- rows[order(c(made$owner, others$owner)[rows])]
  in_row_order(list(made, others), rows)
}
