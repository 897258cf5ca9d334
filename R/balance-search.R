# The two stages of a balanced draw: first the people, and then their sequences. Each draws candidates, and
# the core chooses among them.

# The candidates' rows that are held at a time. A larger set is chosen in blocks, each of which also makes up
# for what the earlier ones left.
block_rows <- 32000

# The `made` run of a `plan` that is balanced against a `source` from balance_source(), and its `nearness`.
# `analyses` are from learn_analyses().
balanced_run <- function(plan, source, analyses, candidates, seed) {
  model <- plan$model
  design <- learn_design(source$typed, source$owners, source$least)
  if (length(design$left_out) > 0) {
    tell("There are too many covariates for the source's size: {.field {some(design$left_out)}} {?is/are} not
          balanced.")
  }
  outcomes <- lapply(balanced_views(source$x), learn_outcomes, source$owners, source$least)
  linked <- !is.null(linked_by(model))
  of_people <- function(x, owners) {
    c(people_regressions(design, with_typed_covariates(x, model)), if (linked) size_regressions(owners))
  }
  of_sequences <- function(x, owners) {
    views <- balanced_views(with_typed_covariates(x, model))
    own <- Map(view_regressions, views, outcomes, list(design), list(if (linked) owners))
    c(unlist(unname(own), recursive = FALSE), lapply(analyses, \(own) own$regression(x)))
  }
  # A stage's `measure(x, owners)` gives the regressions of a set.
  stage <- function(measure) list(measure = measure, source = source, plan = plan)
  stages <- list(stage(of_people), stage(of_sequences))
  rows <- if (is.null(plan$newdata)) NULL else person_rows(plan$newdata, model)
  size <- if (is.null(rows)) length(source$x) / max(source$owners) else mean(lengths(rows))
  count <- ceiling(plan$nsim * candidates * (if (linked) size else 1) / block_rows)
  blocks <- split(seq_len(plan$nsim), ceiling(seq_len(plan$nsim) * count / plan$nsim))
  progress <- new_progress("Balancing", length(blocks) * candidates + 1)
  hide_inner_progress()
  seeds <- matrix(derive_seeds(2 * candidates + 2, seed), ncol = 2)
  parts <- list()
  for (who in blocks) {
    run <- c(plan$run, first = plan$first + who[1] - 1, n = length(who))
    people <- if (!is.null(rows)) list(covariates = vctrs::vec_slice(plan$newdata, unlist(rows[who])))
    if (is.null(rows) && length(model_inputs(model)) > 0) {
      draw <- function(seed) as_drawn_people(engine_of(model)$people(model, c(run, seed = seed)), model)
      stages[[1]] <- choose_block(stages[[1]], draw, seeds[, 1], length(who))
      people <- stages[[1]]$chosen
      run$clusters <- if (engine_of(model)$clusters) people$cluster - 1L
    }
    draw <- function(seed) {
      progress(length(parts) * candidates + match(seed, seeds[, 2]) - 1)
      draw_possible(model, c(run, seed = seed), people$covariates, own_people = is.null(rows))
    }
    stages[[2]] <- choose_block(stages[[2]], draw, seeds[, 2], length(who))
    parts <- c(parts, list(stages[[2]]$chosen))
  }
  order <- if (is.null(rows)) seq_len(sum(lengths(lapply(parts, `[[`, "episodes")))) else order(unlist(rows))
  list(made = in_row_order(parts, order), nearness = nearness_table(stages))
}

with_typed_covariates <- function(x, model) {
  typed <- if (length(given_coding(model)) > 0) as_in_source(x$covariates, model)
  set_fields(x, covariates = if (!is.null(typed)) vctrs::new_data_frame(typed, length(x)))
}

# Synthetic `people` as a run of empty sequences.
as_drawn_people <- function(people, model) {
  none <- integer(nrow(people$covariates))
  c(
    list(state = integer(), duration = integer(), episodes = none, cluster = people$cluster %||% (none + 1L)),
    people[intersect(c("covariates", "owner"), names(people))]
  )
}

# The `stage` after a block of so many `people`, with the rows that are `chosen` for them. `draw(seed)` gives
# a candidate for each. The last of the `seeds` is that of the search.
choose_block <- function(stage, draw, seeds, people) {
  parts <- c(list(draw(seeds[1])), lapply(seeds[-c(1, length(seeds))], function(seed) unsaid(draw(seed))))
  owners <- lapply(parts, function(part) part[["owner"]] %||% seq_len(people))
  owner <- unlist(owners)
  candidate <- rep(seq_along(parts), lengths(owners))
  made <- in_row_order(parts, seq_along(owner))
  pool <- as_drawn_set(made, stage$plan$model, covariates = made[["covariates"]])
  slots <- (owner - 1L) * length(parts) + candidate - 1L
  regressions <- stage$measure(pool, slots + 1L)
  stage$targets <- stage[["targets"]] %||% stage_targets(stage, regressions)
  weights <- with_drawn_weights(pool, stage$plan$run[["weighted_by"]])$weights
  weightings <- list(if (is.null(weights)) 1 else weights / mean(stage$source$weightings[[1]]), 1)
  term <- function(target) {
    target_term(target, regressions[[target$place]], weightings[[target$weighting]], target[["sums"]])
  }
  terms <- lapply(stage$targets, term)
  shape <- list(slots = slots, people = people, candidates = length(parts))
  chosen <- if (length(terms) > 0) with_watch("Balancing", rs_balance, terms, shape, seeds[length(seeds)])
  rows <- which(candidate == 1L + (chosen[owner] %||% 0L))
  added <- function(target, term) {
    plain <- sums_with(term, which(candidate == 1L), target[["plain"]] %||% term$sums)
    replace(target, c("sums", "plain"), list(sums_with(term, rows), plain))
  }
  stage$targets <- Map(added, stage$targets, terms)
  stage$chosen <- in_row_order(list(made), rows[order(owner[rows])])
  stage
}

# Each target has the `place` of its regression, and that of its `weighting`.
stage_targets <- function(stage, made) {
  source <- stage$source
  real <- stage$measure(source$x, source$copies)
  wanted <- expand.grid(place = seq_along(real), weighting = seq_along(source$weightings))
  own <- vapply(real, function(regression) regression[["weighting"]] %||% NA_real_, 0)[wanted$place]
  wanted <- wanted[is.na(own) | own == wanted$weighting, ]
  target <- function(place, weighting) {
    own <- new_target(
      real[[place]], made[[place]], source$weightings[[weighting]], source$owners, source$least,
      own_people = is.null(stage$plan$newdata)
    )
    if (!is.null(own)) c(own, place = place, weighting = weighting)
  }
  Filter(length, Map(target, wanted$place, wanted$weighting))
}

nearness_table <- function(stages) {
  targets <- unlist(lapply(stages, `[[`, "targets"), recursive = FALSE)
  of_kind <- function(targets) {
    gaps <- function(name) unlist(lapply(targets, function(target) target_gaps(target, target[[name]])))
    balanced <- gaps("sums")
    if (length(balanced) == 0) return(NULL)
    data.frame(
      kind = targets[[1]]$kind, statistics = length(balanced), plain = mean(gaps("plain")),
      balanced = mean(balanced), largest = max(balanced)
    )
  }
  vctrs::vec_rbind(!!!unname(lapply(split(targets, in_order(vapply(targets, `[[`, "", "kind"))), of_kind)))
}
