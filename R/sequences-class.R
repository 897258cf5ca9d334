#' Sets of sequences
#'
#' A `pairedmc_sequences` object holds categorical sequences as episodes, so its size follows the
#' number of episodes and not the number of steps. It behaves as a
#' [vector of sequences][sequences-vector], and can be a column of a table. Make one with
#' [as_sequences()], [sequences_from_episodes()] or [discretize_counts()], and turn it into a table
#' with [as_episodes()].
#'
#' @section Choosing sequences and steps:
#' `x[i]` chooses sequences, and `x[i, j]` also keeps only a range of their steps. The weights, covariates and
#' alphabet stay, and `day_start` moves to the first step that is kept. A sequence that ends within the range
#' is shorter than the others, and one that ends before it has no steps.
#'
#' See also [subset()][sequences-covariates], [merge_states()], [coarsen_steps()] and [split_days()].
#'
#' @section Fields:
#' Read these with `$`:
#' * `states`: the alphabet, a character vector.
#' * `id`: a distinct value for each sequence. Ids that `[` or `c()` would repeat get a suffix,
#'   except that `c()` numbers afresh sets that were just numbered.
#' * `weights` and `covariates`: a numeric vector and a data frame, or `NULL`.
#' * `step` and `day_start`: the seconds in a step and from midnight to the first step, or `NULL`.
#'   A calendar month counts as its mean length, 2,629,746 seconds, and a year as 12 of those.
#' * `state_labels` and `state_colours`: a long label and a colour for each state, or `NULL`. Plots use them.
#' * `state_codes`: the code that each state had in a labelled Stata or SPSS column, as text, or `NULL` if
#'   those are 1, 2, 3 and so on. Synthetic sets and written files keep them.
#' * `step_names`: a name for each step, such as an age or a month, or `NULL`. Plots show them.
#' * `traminer`: the other settings of an `stslist`, which are kept for [as_stslist()], or `NULL`.
#' * `channels`: the alphabet of each of the set's [channels], or `NULL`.
#' * `synthetic`: the method that made the sequences, or `NULL` for real ones.
#' * `provenance`: a data frame with a row for each run that made them. It has the `engine`, the `seed`, and
#'   any `scenario`, `margins` with their `effective_size`, and `rules`. Files keep it, and [all.equal()]
#'   ignores it. Whoever has the seed and the model can repeat the run, so clear it if that matters.
#' * `cluster`, `backoffs` and `extensions`: for synthetic sequences, see
#'   [simulate()][simulate.pairedmc_model].
#'
#' The episodes are in `state` (an index into `states`, or 0 for missing steps) and `duration`.
#' Those of sequence `i` come after the first `offset[i]`.
#'
#' @section Changing a field:
#' `x$weights <- value` checks the value and converts it to the field's type, and `NULL` clears the
#' field. `x$id <- NULL` numbers the sequences afresh. `step` and `day_start` take seconds or strings,
#' as in [as_sequences()]. They and `states` are only labels: `x$states <- c("in", "out")` renames
#' the states in order, and no step changes. `state_labels` and `state_colours` take a value for each state,
#' or values that are named by state, as in `x$state_colours <- c(home = "grey90")`.
#'
#' `state`, `duration` and `offset` depend on each other, so they are checked together when the set is
#' next used. A name that is not a field is stored with a warning.
#'
#' @param x,object A set of sequences.
#' @param i Positions, a logical vector, or ids as strings.
#' @param j Steps that follow each other: their positions from 1, as in `61:120`, or a logical vector. Or the
#'   `step_names` of the first and the last, as in `c("20", "25")` if those are ages. Or two clock times, as
#'   in `c("08:00", "18:00")`, for the steps that the set has from the first up to the second.
#' @param drop Not used: the result is always a set.
#' @param name The name of a field.
#' @param value For `x[i]`, a set or whatever [as_sequences()] takes, with one sequence or one for each
#'   place. It brings its weights and covariates, and the ids stay. For `x[[i]]`, a vector of states,
#'   which replaces only the steps. For a field, its new value.
#' @param n The number of sequences to show.
#' @param ... For `c()`, more sets. Alphabets and covariates are merged. If two draws from a net with a
#'   `person` have different people under one id, the later people get new ids.
#' @param recursive,use.names Not used.
#' @return `[` and `c()` return a set. `x[[i]]` returns one sequence as a character vector with an
#'   element for each step, and `as.list()` a list of those. `summary()` returns a list with the
#'   weighted mean and SD of the episodes in a sequence (`episodes`) and a data frame with a row for
#'   each state, used or not (`states`).
#' @examples
#' travel_days
#' length(travel_days)
#' c(travel_days[1:2], travel_days[10])
#' travel_days[1:3, c("08:00", "18:00")]
#' summary(travel_days)
#' @name sequences
#' @aliases pairedmc_sequences
NULL

# `episodes` is a list of `state`, `duration` and `offset`, and `...` are fields of `set_field_table`.
new_sequences <- function(episodes, states, ..., id = NULL) {
  fields <- list(
    version = 1L, state = episodes$state, duration = episodes$duration, offset = episodes$offset,
    states = states, id = id %||% seq_len(length(episodes$offset) - 1L)
  )
  set_fields(structure(c(fields, first_fields), class = "pairedmc_sequences"), ...)
}

# `x` with some fields replaced, in the lowest format that holds them. Unlike `$<-`, it checks nothing.
set_fields <- function(x, ...) {
  given <- rlang::list2(...)
  fields <- replace(unclass(x), names(given), given)
  later <- setdiff(names(set_field_table), names(first_fields))
  if (any(names(given) %in% later)) {
    kept <- Filter(Negate(is.null), fields[intersect(later, names(fields))])
    fields <- c(fields[!names(fields) %in% later], kept)
    # Without a `step`, `x$step` would find `step_names`.
    fields[c("version", "step")] <- list(format_for("set", set_field_table[names(kept)]), fields[["step"]])
  }
  # How near a balanced set came holds only for the whole of it.
  structure(fields, class = class(x), balance = if (!"state" %in% names(given)) attr(x, "balance"))
}

is_sequences <- function(x) inherits(x, "pairedmc_sequences")

validate_sequences <- function(x) {
  validate_fields(x)
  from_rust(rs_check_sequences(x))
  x
}

# The part of the validation that does not read every episode.
validate_fields <- function(x) {
  check_set_format(x)
  fields <- unclass(x)
  n <- length(fields[["offset"]]) - 1L
  is_sound <- function(name) {
    field <- set_field_table[[name]]
    value <- fields[[name]]
    is.null(value) || (field$sound(value, fields) && (field$per == "set" || NROW(value) == n))
  }
  sound <- c(
    episodes = all(vapply(fields[c("state", "duration", "offset")], is.integer, NA)) && n >= 0,
    states = is_text(fields[["states"]]) && !anyDuplicated(fields[["states"]]),
    ids = is.atomic(fields[["id"]]) && length(fields[["id"]]) == n,
    vapply(names(set_field_table), is_sound, NA)
  )
  if (!all(sound)) fail_damaged(paste("its", names(sound)[!sound][1], "field is malformed"))
}

# Whether `data` is a data frame whose columns have names, and as many rows as it claims.
is_whole_table <- function(data) {
  if (!is.data.frame(data) || !is.list(data)) return(FALSE)
  rows <- .row_names_info(data, 2L)
  fits <- function(column) NROW(column) == rows && (!is.data.frame(column) || is_whole_table(column))
  length(names(data)) == length(data) && all(vapply(data, fits, NA))
}

# Each sequence's length in steps.
sequence_steps <- function(x) from_rust(rs_steps(x))

# The number of episodes in each sequence.
episode_counts <- function(x) diff(x$offset)

# For each episode, the position of its sequence.
episode_owner <- function(x) rep.int(seq_along(x), episode_counts(x))

# For each episode, the steps elapsed when it starts.
episode_starts <- function(x, owner = episode_owner(x)) {
  elapsed <- c(0, cumsum(as.double(x$duration)))
  as.integer(elapsed[seq_along(owner)] - elapsed[x$offset[owner] + 1L])
}

# `values` cut into a list of pieces, with `counts` of them for each sequence.
by_sequence <- function(values, counts) {
  # factor() would turn every position into text to match it.
  owner <- state_factor(rep.int(seq_along(counts), counts), as.character(seq_along(counts)))
  unname(split.default(values, owner))
}

# The labels of state codes, with NA for missing.
state_labels <- function(codes, states) c(NA_character_, states)[codes + 1L]

sequence_weights <- function(x) x$weights %||% rep(1, length(x))
