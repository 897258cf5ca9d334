# The steps of a file that the package wrote.

restore_wide <- function(steps, lengths, states, cells) {
  size <- dim(steps)
  steps <- restore_states(as.list(steps), states)
  x <- encode_table(steps, size, states, if (length(lengths) == 0) "end" else "missing", markers = FALSE)
  if (length(lengths) == 0) return(x)
  lengths <- restore_column(lengths[[1]], list(type = "integer"), ".length", cells)
  check_parsed(replace(lengths, lengths < 0, NA), lengths, ".length", "each sequence's number of steps")
  if (any(lengths > size[2])) fail_damaged("the file has lost some of its steps")
  start <- episode_starts(x)
  laid <- from_rust(rs_lay_out(episode_owner(x), x$state, start, start + x$duration, lengths))
  new_sequences(laid$episodes, states)
}

restore_episodes <- function(columns, owner, states, cells) {
  columns$state <- restore_states(columns["state"], states)[[1]]
  times <- setdiff(names(Filter(length, columns)), "state")
  columns[times] <- Map(as_numbers, columns[times], times, list(cells), TRUE)
  step <- columns[["step"]]
  if (!is.null(step)) {
    columns <- list(state = columns$state, start = pmax(step - 1, 0), duration = pmin(step, 1))
  }
  data <- vctrs::new_data_frame(c(list(row = owner), Filter(length, columns)))
  given <- list(
    format = "episodes", id = "row", state = "state", start = intersect("start", names(data)),
    duration = "duration", states = states, origin = 0, inclusive = FALSE, unit = "step"
  )
  quiet(convert_rows(data, propose_layout(data, Filter(length, given))))
}

# As restore_episodes(), with a column for each of the `channels`. An edited file may have new combinations.
restore_channels <- function(columns, owner, states, channels, cells) {
  names <- state_column_names(channels)
  of_channel <- function(own, name) {
    columns <- c(list(state = columns[[name]]), columns[!names(columns) %in% names])
    restore_episodes(columns, owner, as.character(own$states), cells)
  }
  x <- join_channels(Map(of_channel, channels, names))
  with_states(x, check_alphabet_size(union(states, x$states)))
}

# Nothing marks the end of a plain file, and people delete rows on purpose. So only this shows a cut.
caution_if_cut_short <- function(x) {
  steps <- sequence_steps(x)
  last <- length(steps)
  if (last > least_alike && all(steps[-last] == steps[1]) && steps[last] < steps[1]) {
    caution(c(
      "The last sequence has {count_of(steps[last], 'step')}, and all the others {big(steps[1])}.",
      i = "The file may be cut short."
    ))
  }
}

# With fewer sequences, equal lengths are no rule.
least_alike <- 5
