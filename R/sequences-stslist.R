#' Sequences as a TraMineR object
#'
#' Makes the `stslist` that TraMineR's functions take, without needing TraMineR. [as_sequences()]
#' turns one into a set. An `stslist` that goes in and out again keeps its long labels, its colours, the names
#' of its columns and its settings for plots. So do synthetic sequences that are made from it.
#'
#' @param x A [set of sequences][sequences], or whatever [as_sequences()] takes.
#' @return An `stslist` with the alphabet and the weights of `x`. Missing steps are `"*"`, and steps
#'   after a sequence's end are void, `"%"`. Where a state has one of those names, the marker is
#'   doubled until it is distinct. The columns are named by the `step_names`, or else by the clock times at
#'   which the steps begin, or else `T1`, `T2` and so on. An `stslist` has no clock, so on the way back give
#'   `as_sequences()` the `step` and the `day_start`. A set with [channels] gives a named list of them.
#' @examples
#' days <- as_stslist(travel_days[1:3])
#' attr(days, "alphabet")
#' as_sequences(days)
#' @export
as_stslist <- function(x) {
  x <- as_sequences(x)
  if (has_channels(x)) return(lapply(channel_sets(x), as_stslist))
  names <- all_step_names(x) %||% clock_names(x) %||% sprintf("T%d", seq_len(max(0L, sequence_steps(x))))
  settings <- traminer_settings(x$states, length(names), x$traminer)
  k <- length(x$states)
  codes <- code_matrix(x, length(names))
  codes[which(codes == 0L)] <- k + 1L
  codes[is.na(codes)] <- k + 2L
  levels <- c(x$states, settings$nr, settings$void)
  steps <- lapply(seq_along(names), function(t) state_factor(codes[, t], levels))
  ids <- as_labels(x$id)
  rlang::inject(structure(
    steps,
    names = names, row.names = ids, class = c("stslist", "data.frame"), !!!settings,
    alphabet = x$states, labels = x$state_labels %||% x$states, cpal = x$state_colours %||% state_colours(k),
    weights = if (!is.null(x$weights)) stats::setNames(x$weights, ids),
    Version = "2.2-12"
  ))
}

# The time at which each step begins, such as "04:00" or "Day 2 04:00". NULL if the clock is not known.
clock_names <- function(x) {
  if (is.null(x$day_start) || !isTRUE(x$step < day_seconds & x$step %% 1 == 0)) return(NULL)
  elapsed <- (seq_len(max(0L, sequence_steps(x))) - 1) * x$step
  clock <- format_clock(x$day_start + elapsed)
  if (anyDuplicated(clock)) sprintf("Day %d %s", elapsed %/% day_seconds + 1, clock) else clock
}

# The attributes of an stslist that only TraMineR uses: those `given`, and else the defaults.
traminer_settings <- function(states, width, given = NULL) {
  settings <- list(
    start = 1, missing = NA, void = "%", nr = "*", missing.color = "darkgrey",
    xtstep = max(1, width %/% 12), tick.last = FALSE
  )
  known <- intersect(names(given), names(settings))
  settings[known] <- given[known]
  unused <- function(marker) {
    if (nzchar(marker) && marker %in% states) unused(strrep(marker, 2)) else marker
  }
  settings[c("void", "nr")] <- lapply(settings[c("void", "nr")], unused)
  settings
}

# Those of the settings of `x` that still hold on another time axis.
timeless_settings <- function(x) {
  kept <- x$traminer[!names(x$traminer) %in% c("start", "xtstep")]
  if (length(kept) > 0) kept
}

#' @rdname as_sequences
#' @export
as_sequences.stslist <- function(x, states = NULL, weights = NULL, # nolint: object_name_linter.
                                 covariates = NULL, ...) {
  cells <- as.character(unlist(lapply(x, as.character), use.names = FALSE))
  cells <- t(matrix(cells, nrow(x), ncol(x)))
  real <- is.na(cells) | cells != attr(x, "void")
  cells[which(cells == attr(x, "nr"))] <- NA
  coded <- encode_states(list(cells[real]), states %||% unname(attr(x, "alphabet")))
  set <- encode_steps(coded, colSums(real), "missing", guessed = FALSE)
  set <- set_fields(set, !!!stslist_display(x, set$states))
  ids <- row.names(x)
  if (!identical(ids, as.character(seq_along(ids)))) set <- set_fields(set, id = ids)
  as_sequences(set, weights = weights %||% attr(x, "weights"), covariates = covariates, ...)
}

# What the stslist `x` has that as_stslist() would not make up by itself.
stslist_display <- function(x, states) {
  alphabet <- as_labels(attr(x, "alphabet"))
  unusual <- function(name, default) {
    values <- as_labels(unname(attr(x, name, exact = TRUE)))
    if (length(values) == length(default) && !anyNA(values) && any(values != default)) values
  }
  theirs <- list(
    states = alphabet, state_labels = unusual("labels", alphabet),
    state_colours = unusual("cpal", state_colours(length(alphabet)))
  )
  defaults <- traminer_settings(alphabet, ncol(x))
  settings <- attributes(x)[intersect(names(defaults), names(attributes(x)))]
  settings <- settings[lengths(settings) == 1 & !mapply(identical, settings, defaults[names(settings)])]
  c(state_display(list(theirs), states), list(
    step_names = unusual("names", sprintf("T%d", seq_len(ncol(x)))),
    traminer = if (length(settings) > 0) settings
  ))
}
