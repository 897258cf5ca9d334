# Taking out of a verdict all that describes fewer than `min_people` people of the source.

# All that a shareable verdict may have. A field that is not listed here is left out.
shareable_fields <- list(
  verdict = c(
    "version", "methods", "sizes", "people", "source_is_synthetic", "unit", "step", "comparison", "fits",
    "own_analyses", "risks", "min_people", "checks", "rules", "lacking", "made_by"
  ),
  comparison = c(
    "version", "sizes", "table", "shares", "runs", "grid", "examples", "overall", "covariates", "people",
    "unit"
  ),
  covariates = c("margins", "pairs", "times"),
  fit = c(
    "version", "formula", "family", "link", "columns", "level", "person", "weighted", "table", "overall",
    "sizes"
  ),
  risk = c(
    "dcr_share", "membership_auc", "copy_rate", "unique_copies", "median_distance", "distances", "version",
    "table", "sizes", "unseen_distances", "unit", "searched", "membership"
  )
)

allowed_of <- function(x, kind) {
  structure(unclass(x)[names(x) %in% shareable_fields[[kind]]], class = oldClass(x))
}

# The shares of the states are kept at this many times. At every step, they would show when one person moves.
shared_times <- 48

# `owners` numbers the person of each sequence of `source`. `enough()` says whether some of those sequences
# belong to `min_people`. The `verdict` has only its comparison and its fits.
conceal_people <- function(verdict, source, owners, states, enough, min_people) {
  common <- common_states(source, states, enough)
  comparison <- allowed_of(verdict$comparison, "comparison")
  has_state <- state_totals(source, states)$episodes > 0
  shown <- function(table) table[table$state %in% c(NA, names(common)) & table$method != "holdout", ]
  comparison$table <- shown(comparison$table)
  comparison[c("grid", "shares")] <- conceal_shares(comparison, source, common, enough)
  comparison$runs <- conceal_runs(comparison$runs, source, owners, states, min_people)
  if (!is.null(comparison[["covariates"]])) {
    comparison$covariates <- allowed_of(comparison$covariates, "covariates")
    times <- shown(comparison$covariates$times)
    comparison$covariates$times <- conceal_levels(times, source, has_state, names(states), enough)
  }
  if (!is.null(comparison[["people"]])) {
    linked <- enough(owners %in% owners[duplicated(owners)])
    comparison$people <- if (linked) comparison$people[comparison$people$state %in% c(NA, names(common)), ]
  }
  clock <- empty_set(source, states = names(common)[common > 0])
  names <- utils::head(source$step_names, comparison$grid$points * comparison$grid$stride)
  display <- c(state_display(list(source), clock$states), list(step_names = names))
  comparison$examples <- list(real = set_fields(clock, !!!display))
  verdict$comparison <- comparison
  verdict$fits <- conceal_fits(verdict$fits, rare_labels(source, enough), min_people)
  verdict$fits <- lapply(verdict$fits, conceal_intervals, sequence_stats(source), enough)
  verdict
}

# The states of few people, as the columns of their statistics name them.
rare_labels <- function(source, enough) {
  of_part <- function(part, prefix) {
    states <- all_states(part)
    paste0(prefix, setdiff(names(states), names(common_states(part, states, enough))), recycle0 = TRUE)
  }
  if (!has_channels(source)) return(of_part(source, ""))
  unlist(Map(of_part, channel_sets(source), paste0(names(source$channels), "_")), use.names = FALSE)
}

# A state at a time is left out of every set if few people of the source have it. The others fill its place,
# since a gap would show its share. The time axis ends where all are left out, and not with the longest
# sequence.
conceal_shares <- function(comparison, source, common, enough) {
  every <- ceiling(comparison$grid$points / shared_times)
  points <- seq(1, comparison$grid$points, every)
  grid <- list(stride = comparison$grid$stride * every, points = length(points))
  codes <- states_at(source, grid)
  kept <- vapply(common, function(code) apply(codes == code, 1, enough), logical(grid$points))
  dim(kept) <- c(grid$points, length(common))
  grid$points <- max(1, which(rowSums(kept) > 0))
  thin <- function(shares) {
    shown <- shares[points, names(common), drop = FALSE] * kept
    utils::head(shown * rowSums(shares)[points] / pmax(rowSums(shown), .Machine$double.eps), grid$points)
  }
  list(grid, lapply(comparison$shares[names(comparison$shares) != "holdout"], thin))
}

conceal_runs <- function(runs, source, owners, states, min_people) {
  owner <- episode_owner(source)
  labels <- names(states)[match(source$state, states)]
  common <- function(size) {
    first <- seq_len(max(0, length(owner) - size + 1))
    first <- first[owner[first] == owner[first + size - 1]]
    run <- do.call(paste, c(lapply(seq_len(size) - 1, function(ahead) labels[first + ahead]), sep = " > "))
    counts <- vctrs::vec_count(vctrs::vec_unique(data.frame(run, person = owners[owner[first]]))$run)
    counts$key[counts$count >= min_people]
  }
  runs[runs$method != "holdout" & runs$run %in% c(common(2), common(3)), ]
}

# A mean time needs enough people who have both the level and the state. Cut points are values of the source,
# so unless each is common the groups go by their ranks.
conceal_levels <- function(times, source, has_state, states, enough) {
  conceal <- function(rows) {
    column <- source$covariates[[rows$covariate[1]]]
    groups <- covariate_grouper(column, sequence_weights(source))(column)
    cell <- function(level, state) enough(groups == level & has_state[, match(state, states)])
    rows <- rows[as.logical(Map(cell, rows$level, rows$state)), ]
    if (!is_quantity(column) || vctrs::vec_unique_count(column) <= compared_levels) return(rows)
    numbers <- bare_numbers(column)
    labels <- utils::head(levels(groups), -1)
    common <- function(label) enough(numbers %in% max(numbers[groups == label]))
    if (all(vapply(utils::head(labels, -1), common, NA))) return(rows)
    rank <- match(rows$level, labels)
    rows$level[!is.na(rank)] <- sprintf("group %d of %d", rank[!is.na(rank)], length(labels))
    rows
  }
  vctrs::vec_rbind(times[0, ], !!!unname(lapply(split(times, in_order(times$covariate)), conceal)))
}

conceal_fits <- function(fits, rare_states, min_people) {
  conceal <- function(fit) {
    table <- fit$table
    few <- function(n) is.na(n) | n < min_people
    shown <- !few(table$real_effective_n) & !few(fit$support) & table$method != "holdout"
    fit$table <- table[shown, ]
    # An analysis of a rare state rests on its few people, however many others have a time of 0.
    rare <- outer(c("time_", "episodes_"), rare_states, paste0)
    if (any(rare %in% fit$columns)) fit$table <- table[0, ]
    fit$table <- round_coefficients(fit$table)
    allowed_of(fit, "fit")
  }
  lapply(fits, conceal)
}

# With all their digits, the estimates of two analyses that differ by one person would give that person's
# value. So they keep the digits that the page shows.
round_coefficients <- function(table) {
  error <- ifelse(table$real_std_error > 0, table$real_std_error, abs(table$real_estimate))
  digits <- pmin(1 - floor(log10(error)), 12, na.rm = TRUE)
  figures <- setdiff(names(Filter(is.double, table)), c("real_effective_n", "effective_n"))
  scaled <- grepl("estimate$|std_error$|conf_|^difference$", figures)
  table[figures[scaled]] <- lapply(table[figures[scaled]], function(values) round(values, digits))
  table[figures[!scaled]] <- lapply(table[figures[!scaled]], round, 2)
  table
}

# cut() writes values of the source into the labels of its intervals, and the outer two are its extremes. A
# number stays only if the formula has it or enough people do.
conceal_intervals <- function(fit, stats, enough) {
  columns <- stats[intersect(fit$columns, names(stats))]
  number <- "-?[0-9]*[.]?[0-9]+(?:e[-+]?[0-9]+)?"
  find <- function(pattern, text) regmatches(text, gregexpr(pattern, text, perl = TRUE))
  written <- as.double(find(number, fit$formula)[[1]])
  is_safe <- function(value) {
    has <- function(column) is_quantity(column) && enough(bare_numbers(column) %in% value)
    value %in% written || any(vapply(columns, has, NA))
  }
  own_levels <- unlist(lapply(Filter(Negate(is_quantity), columns), as_labels), use.names = FALSE)
  conceal <- function(interval) {
    if (interval %in% own_levels) return(interval)
    ends <- gregexpr(number, interval, perl = TRUE)
    shown <- regmatches(interval, ends)[[1]]
    `regmatches<-`(interval, ends, value = list(replace(shown, !vapply(as.double(shown), is_safe, NA), "*")))
  }
  terms <- labels <- unique(fit$table$term)
  intervals <- gregexpr(sprintf("[[(] *(?:%1$s|-Inf), *(?:%1$s|Inf)[])]", number), terms, perl = TRUE)
  regmatches(labels, intervals) <- lapply(regmatches(terms, intervals), vapply, conceal, "")
  fit$table$term <- make.unique(labels, " ")[match(fit$table$term, terms)]
  fit
}

# The distances would say which synthetic rows are copies.
conceal_risk <- function(risk) {
  for (field in c("distances", "unseen_distances")) if (!is.null(risk[[field]])) risk[[field]][] <- NA
  allowed_of(risk, "risk")
}
