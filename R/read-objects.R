# as_sequences() for the objects that R users have: vectors, lists, matrices, data frames and sets.
# nolint start: object_name_linter, object_length_linter.

#' @rdname as_sequences
#' @export
as_sequences.default <- function(x, states = NULL, weights = NULL, covariates = NULL, ...,
                                 id = NULL, trailing = NULL, step = NULL, day_start = NULL, split = NULL) {
  check_no_dots(...)
  if (is_channel_list(x)) {
    set <- combine_channels(stats::setNames(x, names(x) %||% paste0("channel", seq_along(x))))
    return(as_sequences(set, states, weights, covariates, id = id, step = step, day_start = day_start))
  }
  split <- check_split(split, x, states)
  if (!is.null(split)) {
    id <- id %||% distinct_ids(rownames(x) %||% names(x))
    set <- convert_strings(
      as.vector(x), new_layout(list(split = split, states = states, trailing = trailing))
    )
  } else if (is.matrix(x) && is.atomic(x)) {
    id <- id %||% distinct_ids(rownames(x))
    cells <- x
    dim(cells) <- NULL
    set <- encode_table(list(cells), dim(x), states, trailing %||% "end")
  } else {
    days <- check_days(x)
    id <- id %||% if (rlang::is_named(days)) distinct_ids(names(days))
    set <- encode_list(days, states, trailing %||% "missing")
  }
  as_sequences(set, NULL, weights, covariates, id = id, step = step, day_start = day_start)
}

# Whether `x` has several stslists, as TraMineR and seqHMM hold channels.
is_channel_list <- function(x) {
  rlang::is_bare_list(x) && length(x) > 1 && all(vapply(x, inherits, NA, "stslist"))
}

# The mark that parts the steps if `x` has a string for each sequence, or NULL.
check_split <- function(split, x, states) {
  strings <- any(is.character(x), is.factor(x)) & NCOL(x) == 1
  if (isFALSE(split)) return(NULL)
  if (!is.null(split)) {
    if (!strings) fail("With {.arg split}, {.arg x} must be a vector of strings, not {describe(x)}.")
    return(check_string(split))
  }
  split <- if (strings && !all(x %in% c(states, NA))) guess_split(x)
  if (!is.null(split)) {
    tell("Each string is taken for a sequence, parted by {.val {split}}. Use {.code split = FALSE} if not.")
  }
  split
}

#' @rdname as_sequences
#' @export
as_sequences.data.frame <- function(x, states = NULL, weights = NULL, covariates = NULL, ...,
                                    id = NULL, steps = NULL, trailing = "end",
                                    step = NULL, day_start = NULL, split = NULL) {
  check_no_dots(...)
  given <- mget(c("states", "weights", "covariates", "id", "steps", "step", "day_start", "split"))
  given <- c(given, if (!missing(trailing)) list(trailing = trailing))
  read_frame(check_data_frame(x), given)
}

#' @rdname as_sequences
#' @export
as_sequences.pairedmc_sequences <- function(x, states = NULL, weights = NULL, covariates = NULL,
                                            ..., id = NULL, step = NULL, day_start = NULL) {
  check_no_dots(...)
  validate_sequences(x)
  if (!is.null(states)) {
    refuse_channels(x, "{.arg states}")
    states <- check_states(states, x$states[tabulate(x$state, length(x$states)) > 0])
    x <- with_states(x, states)
  }
  ids <- if (is.null(id)) x$id else check_ids(id, length(x))
  column <- table_weights(weights, covariates, x$covariates)
  matched <- match_covariates(covariates, ids, !is.null(id) || !identical(ids, seq_along(ids)))
  set <- annotate(x, id, if (is.null(column)) weights, matched, step, day_start)
  caution_relabelled(x, set)
  with_table_weights(set, column, covariates)
}

# A new clock for a set that has one looks like a request to resample it or to turn its day.
caution_relabelled <- function(old, new) {
  if (isTRUE(old$step != new$step)) {
    caution(c(
      "{.arg step} only relabels the steps: each of {format_span(old$step)} now counts as
       {format_span(new$step)}.",
      i = "To resample, use {.fn coarsen_steps}. To correct the label, assign to {.code x$step}."
    ))
  }
  if (isTRUE(old$day_start != new$day_start)) {
    caution(c(
      "{.arg day_start} only relabels the clock: the step at {format_clock(old$day_start)} is now said to be
       at {format_clock(new$day_start)}.",
      i = "No step is moved. To correct the label, assign to {.code x$day_start}."
    ))
  }
}

check_days <- function(x) {
  if (rlang::is_string(x) && grepl("[.](csv|tsv|txt|gz|xlsx?|dta|sav|sas7bdat)$", tolower(x))) {
    fail(c("{.arg x} looks like the name of a file.", i = "Read it with {.fn read_sequences}."))
  }
  if (!is.null(x) && is_day(x)) return(list(x))
  check_that(is.list(x) && inherits(x, c("list", "AsIs")), x, "a matrix, a data frame or a list of vectors")
  bad <- Position(Negate(is_day), x)
  if (!is.na(bad)) {
    fail("Element {bad} of {.arg x} must be a vector of states, not {describe(x[[bad]])}.")
  }
  lapply(x, function(day) day %||% logical())
}

encode_list <- function(days, states, trailing) {
  check_steps(lengths(days))
  alike <- length(unique(lapply(days, class))) == 1 && !is.object(days[[1]])
  coded <- encode_states(if (alike) list(unlist(days, use.names = FALSE)) else days, states)
  encode_steps(coded, lengths(days), trailing, guessed = is.null(states))
}

# nolint end
