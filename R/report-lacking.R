# The verdict's checks of what a set lacks: states, and groups of people. Each is too small a part of the
# whole to show in a distance.

# The chance that real unseen data seem to lack a state, or a group.
lacking_false_alarms <- 0.005
# A set lacks something if it has under this share of the people that it should.
lacking_share <- 0.25
# The covariates whose levels are crossed, which bounds the time.
crossed_covariates <- 12

lacking_checks <- function(sets, methods, person, least) {
  real <- sets[[1]]
  states <- shown_states(sets)
  has_states <- function(x) {
    `colnames<-`(state_totals(x, states)$episodes > 0, paste("the state", quoted(names(states))))
  }
  columns <- comparable_covariates(real, person)
  check <- function(method, title, has, remedy) {
    count <- function(x) lacking_rows(has(real), has(x), real, x, person, least)
    lacked <- count(sets[[method]])
    if (is.null(lacked)) return(NULL)
    row <- utils::head(lacked, 1)
    finding <- sprintf(
      "%s of its people have %s, where the source suggests about %s.",
      ifelse(row$found == 0, "None", paste("Only", row$found)), row$what, big(round(row$expected))
    )
    unseen <- if (!is.null(sets[["holdout"]])) NROW(count(sets$holdout)) else NA
    new_checks(
      method, "Fidelity", title, nrow(lacked), unseen, 0, nrow(lacked) > 0, finding[1],
      if (nrow(lacked) > 0) remedy else NA_character_, TRUE
    )
  }
  of_method <- function(method) {
    own <- comparable_covariates(sets[[method]], person)
    alike <- function(name) is_quantity(own[[name]]) == is_quantity(columns[[name]])
    shared <- columns[Filter(alike, intersect(names(columns), names(own)))]
    groupers <- lapply(shared, covariate_grouper, sequence_weights(real))
    vctrs::vec_rbind(
      check(method, "States that the set lacks", has_states, lacking_remedies[["states"]]),
      if (length(shared) > 0) {
        has_groups <- function(x) group_members(x, groupers, shared)
        check(method, "Groups that the set lacks", has_groups, lacking_remedies[["groups"]])
      }
    )
  }
  vctrs::vec_rbind(!!!lapply(methods, of_method))
}

lacking_remedies <- c(
  states = "Fit the model to the whole source, and leave out any dial or rule that removes the state.",
  groups = "Fit the model to the whole source, draw without `newdata`, and drop no rows afterwards."
)

# For each sequence of `x`, whether it is in each level of a covariate, and in each pair of levels. The cut
# points of a number are values of the source's `columns`, so its levels go by their ranks.
group_members <- function(x, groupers, columns) {
  of_covariate <- function(grouper, name) {
    column <- x$covariates[[name]]
    groups <- grouper(if (is.null(column)) vctrs::vec_init(columns[[name]], length(x)) else column)
    labels <- quoted(levels(groups))
    if (is_quantity(columns[[name]]) && vctrs::vec_unique_count(columns[[name]]) > compared_levels) {
      ranked <- seq_len(nlevels(groups) - 1)
      labels[ranked] <- sprintf("in group %d of %d", ranked, length(ranked))
    }
    `colnames<-`(outer(as.integer(groups), seq_along(labels), "=="), paste(name, labels))
  }
  levels <- unname(Map(of_covariate, groupers, names(groupers)))
  cross <- function(first, second) {
    cells <- expand.grid(lapply(levels[c(first, second)], function(members) seq_len(ncol(members))))
    sides <- Map(function(members, cell) members[, cell, drop = FALSE], levels[c(first, second)], cells)
    `colnames<-`(sides[[1]] & sides[[2]], paste(colnames(sides[[1]]), "and", colnames(sides[[2]])))
  }
  pairs <- which(upper.tri(diag(min(length(levels), crossed_covariates))), arr.ind = TRUE)
  do.call(cbind, c(levels, Map(cross, pairs[, 1], pairs[, 2])))
}

# What the set `x` lacks, from the surest: the people who are `found` to have it, and those `expected`. The
# matrices say which sequences of the `source` and of the set have what. NULL if the sets are too small for
# anything to be found lacking.
lacking_rows <- function(real_has, has, source, x, person, least) {
  # Two weighted samples are taken to have one design, so their people can simply be counted.
  counted <- !is.null(source$weights) && !is.null(x$weights)
  # Each person's weight in what they have, as a share of all.
  by_person <- function(has, x) {
    weights <- if (counted) x$weights > 0 else sequence_weights(x)
    rowsum(has * prop.table(weights + 0), owners_if_known(x, person) %||% seq_along(x))
  }
  share <- function(has, x) colSums(has * prop.table(sequence_weights(x)))
  real <- by_person(real_has, source)
  made <- by_person(has, x)
  # The people that the source's share is as sure as, and those of the set who would make up that share.
  evidence <- colSums(real)^2 / colSums(real^2)
  size <- 1 / sum(by_person(cbind(rep(1, length(x))), x)^2)
  expected <- colSums(real) * size
  tested <- which(colSums(real > 0) >= least)
  # Given the source, a count in other real data is negative binomial.
  chance <- function(count) stats::pnbinom(count, evidence[tested], mu = expected[tested]) * length(tested)
  if (!any(chance(0) < lacking_false_alarms)) return(NULL)
  found <- colSums(made > 0)[tested]
  chances <- chance(found)
  few <- (share(has, x) < lacking_share * share(real_has, source))[tested]
  rows <- data.frame(what = colnames(real_has)[tested], found, expected = expected[tested], row.names = NULL)
  rows[intersect(order(chances), which(chances < lacking_false_alarms & few)), ]
}

# For each method, the source's covariates that its set has not.
lacking_covariates <- function(sets, methods, person) {
  real <- Filter(function(column) !holds_weights(column, sets[[1]]), comparable_covariates(sets[[1]], person))
  lapply(sets[methods], function(x) as.character(setdiff(names(real), names(x$covariates))))
}
