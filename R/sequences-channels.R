#' Several channels of the same sequences
#'
#' A day has an activity, a place and company at each step, and a life has a family and a job.
#' `combine_channels()` makes one [set][sequences] of such *channels*. `channels()` names them, and
#' `channel()` gives one back as an ordinary set. Each keeps its own alphabet, labels, colours and gaps.
#'
#' [sequences_from_episodes()], [sequences_from_long()] and [read_sequences()] make such a set from several
#' `state` columns, or from a list of `steps`. [as_sequences()] takes a list of stslists, and [as_stslist()]
#' gives one back.
#'
#' @section Names of states:
#' * Statistics, rules and plots put the channel first: `time_place_home`, `never("place_car")`.
#' * The set's own `states` are the *combinations* that occur, such as `"sleep+home"`, with `*` for a gap.
#'   There can be 1,000. [as.matrix()] shows these, and the forest and the chains draw them.
#'
#' @section What works:
#' | To | Use |
#' |---|---|
#' | Change the set | `[`, `c()`, dplyr, [split_days()], and [coarsen_steps()], a channel at a time |
#' | Store it | [write_sequences()] and [as_episodes()], with a column for each channel |
#' | Look at it | [autoplot()][autoplot.pairedmc_sequences], with a panel for each channel |
#' | Cluster | [sequence_dist()], which adds up the channels' costs |
#' | Synthesize | [paired_net()], which draws each channel beside the earlier ones |
#' | Draw some channels for others | [simulate(given = )][simulate.pairedmc_model] |
#' | Fill gaps | [impute_sequences()], which uses the other channels |
#' | Check | [compare_sequences()], [disclosure_risk()] and [synthesis_verdict()] |
#'
#' A function that cannot take channels says so. Apply it to `channel(x, name)`, and combine the results.
#'
#' @param ... Two or more named sets, or one list of them. Each can be whatever [as_sequences()] takes. They
#'   must have the same ids, in any order. One that is only numbered, with none of the others' ids, is taken
#'   in order. Where one channel of a sequence ends early, the rest of it is missing. The covariates are
#'   merged.
#' @param x A set of sequences. `channel()` also takes the result of [impute_sequences()].
#' @param name A string: the name of a channel.
#' @return `combine_channels()` and `channel()` return a set. `channels()` returns a character vector, which
#'   is empty for an ordinary set.
#' @examples
#' days <- travel_days[1:50]
#' modes <- c("car", "bus", "rail", "bike", "walk", "other_mode")
#' both <- combine_channels(
#'   place = merge_states(days, home = "home", work = "work", .other = "elsewhere"),
#'   moving = merge_states(days, yes = modes, .other = "no")
#' )
#' both
#' channel(both, "moving")
#' head(sequence_stats(both)$time_place_home)
#' @export
combine_channels <- function(...) {
  sets <- rlang::list2(...)
  if (length(sets) == 1 && is.null(names(sets)) && rlang::is_bare_list(sets[[1]])) sets <- sets[[1]]
  if (length(sets) < 2 || !rlang::is_named(sets)) {
    fail("Give two or more named sets, as in {.code combine_channels(activity = a, place = b)}.")
  }
  sets <- lapply(sets, as_sequences)
  # A set that has channels brings them all.
  parts <- Map(
    function(x, name) if (has_channels(x)) channel_sets(x) else rlang::set_names(list(x), name), sets,
    names(sets)
  )
  sets <- do.call(c, unname(parts))
  names(sets) <- check_channel_names(names(sets))
  sets <- of_one_length(in_one_order(sets))
  same <- function(name) common_time(lapply(sets, .subset2, name), name)
  joined <- join_channels(sets)
  set_fields(
    joined, id = Find(has_own_ids, sets, nomatch = sets[[1]])$id, step = same("step"),
    day_start = same("day_start"), step_names = combine_field("step_names", sets),
    synthetic = combine_field("synthetic", sets), provenance = combine_field("provenance", sets),
    !!!shared_fields(sets)
  )
}

#' @rdname combine_channels
#' @export
channels <- function(x) as.character(names(as_sequences(x)[["channels"]]))

#' @rdname combine_channels
#' @export
channel <- function(x, name) {
  if (missing(name)) fail("{.arg name} is needed. {.fn channels} lists them.")
  change_sets(x, function(x) {
    name <- check_channel(name, x)
    channel_sets(x, name)[[1]]
  })
}

check_channel <- function(name, x, arg = caller_arg(name)) {
  if (!has_channels(x)) fail("The set has no channels. {.fn combine_channels} makes one that has.")
  check_choice(check_string(name, arg), names(x$channels), arg)
}

check_channel_names <- function(names) {
  names <- check_labels(names, "...")
  if (!all(nzchar(names))) fail("Each channel needs a name.")
  names
}

# `what` is in cli's markup.
refuse_channels <- function(x, what, advice = NULL) {
  if (!has_channels(x)) return(invisible(x))
  fail(c(
    paste(what, "cannot take a set with channels."),
    i = "Take one with {.code channel(x, \"{names(x$channels)[1]}\")}.", i = advice
  ))
}

has_own_ids <- function(x) !identical(as_labels(x$id), as_labels(seq_along(x)))

# The `sets` with their sequences in one order, by their ids.
in_one_order <- function(sets) {
  sizes <- vapply(sets, length, 0L)
  if (any(sizes != sizes[1])) {
    fail("The channels must have as many sequences each, not {big(sizes)}.", "data")
  }
  own <- Find(has_own_ids, sets, nomatch = sets[[1]])
  # Numbers from 1 are ids too, if another channel has some of them.
  identified <- vapply(sets, function(x) has_own_ids(x) || any(as_labels(x$id) %in% as_labels(own$id)), NA)
  ids <- as_labels(c(sets[identified], sets)[[1]]$id)
  reorder <- function(x, name) {
    rows <- match(ids, as_labels(x$id))
    if (!anyNA(rows)) return(x[rows])
    fail(c(
      "The channel {.val {name}} has no sequence {.val {some(ids[is.na(rows)])}}, as another has.",
      i = "To pair them by their order, clear the ids of all with {.code x$id <- NULL}."
    ), "data")
  }
  replace(sets, identified, Map(reorder, sets[identified], names(sets)[identified]))
}

of_one_length <- function(sets) {
  steps <- lapply(sets, sequence_steps)
  longest <- do.call(pmax, unname(steps))
  short <- do.call(pmin, unname(steps)) < longest
  if (!any(short)) return(sets)
  tell("In {count_of(sum(short), 'sequence')}, a channel ends before another. The rest of it is missing.")
  lapply(sets, padded_to, longest)
}

# `x` with missing steps up to these `lengths`.
padded_to <- function(x, lengths) {
  order <- order(c(episode_owner(x), seq_along(x)))
  duration <- c(x$duration, lengths - sequence_steps(x))[order]
  with_episodes(
    x, from_rust(rs_encode(c(x$state, 0L * lengths)[order], duration, episode_counts(x) + 1L, FALSE))
  )
}

# The fields of the sequences, each from the first channel that has it. Weights and covariates must agree.
shared_fields <- function(sets) {
  first <- function(parts, what = NULL) {
    parts <- Filter(Negate(is.null), parts)
    if (length(parts) == 0) return(NULL)
    agrees <- function(part) isTRUE(all.equal(part, parts[[1]], check.attributes = FALSE))
    if (!is.null(what) && !all(vapply(parts, agrees, NA))) {
      fail("The channels differ in their {what}. Keep that in one of them only.", "data")
    }
    parts[[1]]
  }
  of_field <- function(name) first(lapply(sets, .subset2, name), if (name == "weights") name)
  of_covariate <- function(name) {
    first(lapply(sets, \(x) x$covariates[[name]]), paste("covariate", quoted(name)))
  }
  names <- unique(unlist(lapply(sets, function(x) names(x$covariates))))
  covariates <- if (length(names) > 0) vctrs::new_data_frame(
    sapply(names, of_covariate, simplify = FALSE), length(sets[[1]])
  )
  replace(
    sapply(names(fields_with("per", "sequence")), of_field, simplify = FALSE), "covariates", list(covariates)
  )
}
