# How a set holds channels. Its states are their combinations, whose labels join those of the channels. Its
# field `channels` has each one's `states` and how they are shown. So whatever works by the labels of states
# keeps the channels too. A step at which all are missing is a missing step.

has_channels <- function(x) !is.null(.subset2(x, "channels"))

channel_fields <- c("states", "state_labels", "state_colours", "state_codes", "traminer")

# A channel's part of a label, for the missing state and then its `states`.
label_parts <- function(states) c("*", gsub("([\\\\+*])", "\\\\\\1", states))

# The label for each row of `codes`, which has a column for each of the `channels`.
joint_labels <- function(codes, channels) {
  parts <- lapply(seq_along(channels), function(i) label_parts(channels[[i]]$states)[codes[, i] + 1L])
  do.call(paste, c(parts, sep = "+"))
}

# The reverse, with a row for the missing state of `x` and then for each of its states.
channel_codes <- function(x) {
  parts <- regmatches(x$states, gregexpr("(?s)(?:\\\\.|[^+\\\\])+", x$states, perl = TRUE))
  count <- length(x$channels)
  if (any(lengths(parts) != count)) fail_damaged("its states are not those of its channels")
  parts <- matrix(as.character(unlist(parts)), ncol = count, byrow = TRUE)
  of_channel <- function(i) c(0L, match(parts[, i], label_parts(x$channels[[i]]$states)) - 1L)
  codes <- matrix(
    unlist(lapply(seq_len(count), of_channel)), ncol = count, dimnames = list(NULL, names(x$channels))
  )
  if (anyNA(codes)) fail_damaged("its states are not those of its channels")
  codes
}

# The channels of `x` with these `names`, as ordinary sets.
channel_sets <- function(x, names = base::names(x$channels)) {
  codes <- channel_codes(x)
  of_channel <- function(name) {
    episodes <- from_rust(rs_encode(codes[, name][x$state + 1L], x$duration, episode_counts(x), FALSE))
    own <- field_values(x$channels[[name]], stats::setNames(nm = channel_fields))
    own$states <- as.character(own$states)
    set_fields(with_episodes(x, episodes), channels = NULL, !!!own)
  }
  sapply(names, of_channel, simplify = FALSE)
}

# The same with states such as "place_home", which tell the channels apart. An ordinary set is its only part.
channel_parts <- function(x, ...) {
  if (!has_channels(x)) return(list(x))
  sets <- channel_sets(x, ...)
  Map(with_prefix, sets, names(sets))
}

with_prefix <- function(x, name) set_fields(x, states = paste(name, x$states, sep = "_", recycle0 = TRUE))

# The states of `x`, or those of all its channels, as statistics and rules name them.
named_states <- function(x) unlist(lapply(channel_parts(empty_set(x)), `[[`, "states"), use.names = FALSE)

without_prefixes <- function(parts) {
  Map(function(x, name) set_fields(x, states = substring(x$states, nchar(name) + 2)), parts, names(parts))
}

# The runs in which none of the `sets` changes: their `codes`, with a column for each set, their `duration`,
# and each sequence's `count` of them. The sets have the same lengths.
joint_runs <- function(sets) {
  edges <- sort(
    unique(c(0, unlist(lapply(sets, function(x) cumsum(as.double(x$duration))), use.names = FALSE)))
  )
  starts <- edges[-length(edges)]
  list(
    codes = do.call(cbind, lapply(sets, states_at_positions, starts)), duration = as.integer(diff(edges)),
    count = tabulate(findInterval(starts, sequence_origins(sets[[1]])), length(sets[[1]]))
  )
}

channels_field <- function(sets) {
  lapply(sets, function(x) Filter(Negate(is.null), unclass(x)[intersect(channel_fields, attr(x, "names"))]))
}

# The distinct rows of `codes` that are states, in the order of the channels' alphabets.
in_joint_order <- function(codes) {
  codes <- vctrs::vec_unique(codes)
  codes <- codes[rowSums(codes) > 0, , drop = FALSE]
  codes[vctrs::vec_order(as.data.frame(replace(codes, codes == 0L, NA))), , drop = FALSE]
}

# One set of the named `sets`, with the other fields of the first.
join_channels <- function(sets) {
  runs <- joint_runs(sets)
  alphabet <- in_joint_order(runs$codes)
  if (nrow(alphabet) > max_states) {
    fail(c(
      "The channels have {big(nrow(alphabet))} combinations of states, and the limit is {big(max_states)}.",
      i = "Use {.fn merge_states} on a channel first, or combine fewer."
    ), "limit")
  }
  state <- vctrs::vec_match(runs$codes, rbind(0L, alphabet)) - 1L
  channels <- channels_field(sets)
  set_fields(
    with_episodes(sets[[1]], from_rust(rs_encode(state, runs$duration, runs$count, FALSE))),
    states = joint_labels(alphabet, channels), channels = channels, state_labels = NULL, state_colours = NULL,
    state_codes = NULL, traminer = NULL
  )
}

# `x` after a `change` to each of its channels, or to itself if it has none.
change_channels <- function(x, change, ...) {
  if (has_channels(x)) join_channels(lapply(channel_sets(x), change, ...)) else change(x, ...)
}

is_channels <- function(channels, ...) {
  is_channel <- function(own) {
    is.list(own) && is_text(own[["states"]] %||% character()) &&
      all(lengths(own[intersect(names(own), channel_fields[2:4])]) == length(own[["states"]]))
  }
  is.list(channels) && length(channels) > 1 && rlang::is_named(channels) && all(
    vapply(channels, is_channel, NA)
  )
}

# Only the names can be set.
renamed_channels <- function(names, x) {
  if (!has_channels(x) || !is.character(names) || length(names) != length(x$channels)) {
    fail("{.field channels} takes a new name for each channel. {.fn combine_channels} makes channels.")
  }
  stats::setNames(x$channels, check_channel_names(names))
}

# The field for the union of the alphabets of the `sets`, which must have the same channels.
common_channels <- function(sets) {
  fields <- lapply(unname(sets), .subset2, "channels")
  names <- unique(lapply(fields, names))
  if (length(names) > 1) {
    fail(c(
      "The sets differ in their channels: {list_channels(names[[1]])} against
       {list_channels(names[[2]])}.",
      i = "Take one with {.fn channel}, or give each set the same, in order, with {.fn combine_channels}."
    ), "data")
  }
  of_channel <- function(name) {
    own <- lapply(fields, `[[`, name)
    states <- unique(unlist(lapply(own, `[[`, "states")))
    Filter(Negate(is.null), c(list(states = states), state_display(own, states), own[[1]]["traminer"]))
  }
  if (!is.null(names[[1]])) sapply(names[[1]], of_channel, simplify = FALSE)
}

# The channel with this `name` in each of the `sets`.
channel_of_each <- function(sets, name) lapply(sets, function(x) channel_sets(x, name)[[1]])

list_channels <- function(names) if (is.null(names)) "none" else toString(quoted(names))

# Whether each sequence has a gap in any channel.
has_any_gaps <- function(x) Reduce(`|`, lapply(channel_parts(x), has_gaps))
