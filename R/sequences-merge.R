#' Merge or rename states
#'
#' Gives several states one name, or one state a new name. Neighbouring episodes that end up in the same state
#' become one episode. The ids, weights, covariates and clock stay.
#'
#' A new state takes the place in the alphabet, and the colour, of the first of its old states. If its name is
#' that of a state which stays, the old states join that one. A state that is only renamed keeps its long
#' label, and a merged one is labelled by its name.
#'
#' @inheritParams as_stslist
#' @param ... Pairs of `new = old`, where `old` is a vector of states. `NA` among them stands for the missing
#'   steps. A named list or vector of such pairs may be given instead, which allows any name, such as `x`.
#' @param .other A string: one new state for all the states that are not named. By default they stay as they
#'   are.
#' @param .missing A vector of states whose steps become missing.
#' @return A [set of sequences][sequences].
#' @seealso [coarsen_steps()], [split_days()] and [subset()][sequences-covariates] for other changes to a set.
#' @examples
#' merge_states(travel_days, transit = c("bus", "rail"), school = "education")
#' merge_states(travel_days, home = "home", .other = "away")
#' @export
merge_states <- function(x, ..., .other = NULL, .missing = NULL) {
  groups <- rlang::list2(...)
  if (any(vapply(groups, is_sequences, NA))) {
    fail(c(
      "A set was given where states were expected.",
      i = "To call a new state {.val x}, give the pairs as a list: {.code list(x = )}."
    ))
  }
  change_sets(x, merge_in_set, check_groups(groups), check_optional(.other, check_string), .missing)
}

merge_in_set <- function(x, groups, other, missing) {
  refuse_channels(x, "{.fn merge_states}", "{.fn combine_channels} puts them together again.")
  new <- new_state_names(x, groups, other, missing)
  states <- unique(stats::na.omit(c(new[-1], new[1])))
  check_alphabet_size(states <- as.character(states))
  codes <- match(new, states, nomatch = 0L)[x$state + 1L]
  merged <- with_episodes(x, from_rust(rs_encode(codes, x$duration, episode_counts(x), FALSE)))
  set_fields(merged, states = states, !!!merged_display(x, new[-1], states))
}

# The pairs, as a named list.
check_groups <- function(groups) {
  if (length(groups) == 1 && is.null(names(groups)) && rlang::is_named(groups[[1]])) {
    groups <- as.list(groups[[1]])
  }
  unnamed <- which(rlang::names2(groups) == "")
  if (length(unnamed) > 0) {
    fail(c(
      "Each group of states needs a new name, but group {unnamed[1]} has none.",
      i = "Write {.code new = old}, as in {.code transit = c(\"bus\", \"rail\")}."
    ))
  }
  bad <- Position(function(old) !is.atomic(old) || length(old) == 0, groups)
  if (!is.na(bad)) {
    fail("{.arg {names(groups)[bad]}} must be a vector of states, not {describe(groups[[bad]])}.")
  }
  groups
}

# What the missing state and then each state of `x` is to be called, with NA for missing.
new_state_names <- function(x, groups, other, missing) {
  groups <- c(groups, list(missing))
  targets <- c(as_labels(names(groups))[-length(groups)], NA)
  old <- unlist(lapply(groups, function(states) unique(as_labels(states))), use.names = FALSE)
  new <- rep(targets, vapply(groups, function(states) length(unique(as_labels(states))), 0L))
  hint <- if (any(new %in% x$states)) "The new name goes on the left: {.code new = old}."
  places <- replace(integer(length(old)), !is.na(old), locate_states(old[!is.na(old)], x, hint = hint)) + 1L
  again <- anyDuplicated(places)
  if (again > 0) fail("{.val {old[again]}} is in more than one group. Keep it in one.")
  replace(c(NA, if (is.null(other)) x$states else rep(other, length(x$states))), places, new)
}

# `new` has the new name of each state of `x`.
merged_display <- function(x, new, states) {
  # A state that keeps its name gives its colour and its code to those that join it.
  sorted <- order(new != x$states)
  alone <- !new %in% new[duplicated(new)]
  labels <- x$state_labels
  if (!is.null(labels)) labels <- ifelse(alone & labels != x$states, labels, new)
  old <- list(
    states = new[sorted], state_labels = labels[sorted], state_colours = x$state_colours[sorted],
    state_codes = x$state_codes[sorted]
  )
  state_display(list(old), states)
}
