# Keeping what a few people have out of the statistics that are balanced.

# A value counts as at most this many times as far from the median as `least` people reach.
outlier_reach <- 3

outlier_limits <- function(values, owners, least) {
  centre <- stats::median(values)
  centre + outlier_reach * (range(without_extremes(values, owners, least)) - centre)
}

# For each column of `values`, whether `least` people are above its lowest value and as many below its
# highest.
is_shared <- function(values, owners, least) {
  if (nrow(values) == 0) return(logical(ncol(values)))
  ends <- apply(values, 2, range)
  beyond <- function(side) people_in(values != rep(ends[side, ], each = nrow(values)), owners)
  pmin(beyond(1), beyond(2)) >= least
}

# How much more firmly a suppressed total is held than one that rests on a single person would be.
suppression_weight <- 1e4

# What to add to the sums of the `design` times the `outcomes`, over rows with these `shares`, so that no
# group's total rests on a few people. This is cell suppression, with the cells filled in:
# * A total is suppressed if some people of the group differ from the rest, but under `least`. It becomes that
#   of the model's draws, `made`, in which at most half of `least` people may differ.
# * The other totals make up for that by least squares, each as far as many people differ in it. So no
#   subtraction gives the true total back.
suppressing_shifts <- function(design, outcomes, groups, made, shares, owners, least) {
  ends <- apply(outcomes, 2, range)
  by_column <- function(values, rows) matrix(values, rows, ncol(outcomes), byrow = TRUE)
  # For each group and outcome, what differs from the lowest value (`side` is 1) or from the highest.
  side_of <- function(side) {
    differs <- outcomes != by_column(ends[side, ], nrow(outcomes))
    count <- function(rows) people_in(differs[rows, , drop = FALSE], owners[rows])
    drawn <- made$outcomes - by_column(ends[side, ], nrow(made$outcomes))
    usual <- function(values) crossprod(made$groups, values) / pmax(colSums(made$groups), 1)
    expected <- usual(drawn != 0) * people_in(groups, owners)
    list(
      people = do.call(rbind, lapply(apply(groups, 2, which, simplify = FALSE), count)),
      mean = by_column(ends[side, ], ncol(groups)) + usual(drawn) * pmin(1, least / 2 / expected)
    )
  }
  sides <- lapply(1:2, side_of)
  people <- pmin(sides[[1]]$people, sides[[2]]$people)
  means <- ifelse(people == sides[[1]]$people, sides[[1]]$mean, sides[[2]]$mean)
  wanted <- means * colSums(groups * shares) - crossprod(groups * shares, outcomes)
  wanted[people == 0 | people >= least] <- 0
  # A group's total is about this combination of the sums.
  combinations <- t(solve(crossprod(design, design * shares), crossprod(design, groups * shares)))
  of_outcome <- function(people, wanted) {
    held <- combinations * ifelse(people < least, suppression_weight, 1 / people)
    solve(crossprod(held, combinations) + diag(1 / max(people), ncol(design)), crossprod(held, wanted))
  }
  shifts <- matrix(0, ncol(design), ncol(outcomes))
  for (i in which(colSums(wanted != 0) > 0)) shifts[, i] <- of_outcome(people[, i], wanted[, i])
  shifts
}
