# Reading a table that has several channels: each as if the others' columns were not there.

# For each channel, its `state` column or its `steps`. NULL if the arguments that were `given` name only one.
channel_columns <- function(given) {
  if (rlang::is_bare_list(given[["steps"]]) && length(given$steps) > 1) return(given$steps)
  state <- given[["state"]]
  if (!is.character(state) || length(state) < 2) return(NULL)
  stats::setNames(as.list(unname(state)), ifelse(rlang::names2(state) == "", state, rlang::names2(state)))
}

# The arguments for the channel at this `place`. Its alphabet is in a list of `states`.
for_one_channel <- function(given, place) {
  columns <- channel_columns(given)
  states <- given[["states"]]
  if (!is.null(states) && !(is.list(states) && rlang::is_named(states) && all(
    names(states) %in% names(columns)
  ))) {
    fail("With channels, {.arg states} must be a list that is named by them: {.val {names(columns)}}.")
  }
  given[[if (is.list(given[["steps"]])) "steps" else "state"]] <- columns[[place]]
  given$states <- states[[names(columns)[place]]]
  given
}

# What `read(data, given)` gives, for one channel or several.
read_channels <- function(data, given, read) {
  columns <- channel_columns(given)
  if (is.null(columns)) return(read(data, given))
  if (!rlang::is_named(columns)) {
    fail("Name each channel, as in {.code steps = list(family = 2:17, work = 18:33)}.")
  }
  check_channel_names(names(columns))
  arg <- if (is.list(given[["steps"]])) "steps" else "state"
  by_name <- function(own) if (is.numeric(own)) names(data)[own] else check_columns(own, data, arg)
  columns <- lapply(columns, by_name)
  if (anyNA(unlist(columns))) fail("{.arg steps} must be among the {count_of(ncol(data), 'column')}.")
  if (arg == "steps") given$steps <- columns
  of_channel <- function(place) {
    others <- names(data) %in% setdiff(unlist(columns), columns[[place]])
    own <- data
    own[others] <- NULL
    for (name in c("places", "units")) attr(own, name) <- attr(data, name)[!others]
    read(own, for_one_channel(given, place))
  }
  # The later channels would only repeat what was said of the other columns.
  sets <- said_once(c(list(of_channel(1)), quiet(lapply(seq_along(columns)[-1], of_channel))))
  combine_channels(stats::setNames(sets, names(columns)))
}
