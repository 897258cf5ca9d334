# From spells in steps to a set of sequences.

# The `rows` of the set: a data frame of each one's `sequence`, `start`, `end`, the `code` of its state and
# its `row` in the table. `first` is each sequence's first row in the table, and `data` the table with its
# blanks filled in.
place_rows <- function(data, layout, times, owners) {
  spells <- place_spells(times, owners$row, layout)
  labels <- as.list(data[c(layout$state, layout$after, layout$before)])
  labels[-1] <- share_value_labels(labels[-1])
  if (layout$format == "marks") labels[[1]][mark_kinds(data[[layout$mark]]) == "point"] <- NA
  labels <- tidy_states(labels, layout$cells, layout$states)
  if (layout$format == "trips") labels <- trip_labels(labels, attr(data, "stays"), layout)
  coded <- encode_states(labels, layout$states)
  rows <- round_spells(spells, owners)
  check_kept(rows, times, layout)
  check_extent(rows, spells, times, layout)
  order <- attr(rows, "owners")
  rows$code <- coded$codes[rows$row]
  check_overlaps(rows, spells, owners, data, layout)
  if (layout$format == "trips") rows <- add_stays(rows, matrix(coded$codes, nrow(data)), spells)
  if (isTRUE(spells$days)) rows <- cut_into_days(rows, spells$day_length)
  first <- if (isTRUE(spells$days)) rows$row[!duplicated(rows$sequence)] else owners$first[order]
  list(
    rows = rows, first = first, spells = spells, owners = owners, states = coded$states, kind = times$kind,
    state_codes = coded$state_codes, data = data, earliest = min(times$start)
  )
}

convert_rows <- function(data, layout) {
  placed <- attr(layout, "placed")
  local_row_names(attr(placed$data, "rows"))
  rows <- placed$rows
  lengths <- spell_lengths(rows, length(placed$first), placed$spells$length)
  check_origin_believable(rows, lengths, placed, layout)
  clip <- function(steps) as.integer(pmin(steps, max_steps))
  laid <- from_rust(rs_lay_out(rows$sequence, rows$code, clip(rows$start), clip(rows$end), lengths))
  if (laid$gaps > 0) {
    tell("{count_of(laid$gaps, 'gap')} became {count_of(laid$steps, 'missing step')}.")
  }
  if (any(layout$overlaps %in% c("later", "last"))) tell_overwritten(rows, lengths, laid$steps)
  set <- new_sequences(laid$episodes, placed$states, step = layout$step, day_start = placed$spells$day_start)
  set <- set_fields(set, state_codes = placed$state_codes)
  if (is.null(layout$states)) check_not_counts(set)
  id <- placed$owners$id[placed$owners$row[placed$first]]
  about <- row_covariates(placed$data, layout, placed)
  if (isTRUE(placed$spells$days)) {
    days <- list(person = id, date = .Date(rows$day[!duplicated(rows$sequence)]))
    id <- paste(as_labels(id), parse_distinct(days$date, format), sep = "_")
    about$covariates[setdiff(names(days), names(about$covariates))] <-
      days[setdiff(names(days), names(about$covariates))]
  }
  annotate(set, id, about$weights, about$covariates)
}

# A data frame of the spells that keep a step when rounded, in order of `sequence` and then so that
# a later row wins an overlap. Its attribute `owners` has the owner of each sequence.
round_spells <- function(spells, owners) {
  # The small term keeps a half from falling short by a rounding error.
  nearest <- function(steps) floor(steps * (1 + 1e-15) + (0.5 + 1e-7))
  rows <- vctrs::new_data_frame(list(
    row = seq_along(spells$start), start = nearest(spells$start), end = nearest(spells$end)
  ))
  # Adding so much for each owner makes the rows of all of them one rising run, if they are in order.
  span <- max(rows$start) - min(rows$start) + 1
  key <- if (!is.unsorted(owners$row)) owners$row * span + rows$start
  in_order <- !is.null(key) && !is.unsorted(key)
  sorted <- seq_along(owners$first)
  if (!in_order && length(owners$keys) > 0) {
    sorted <- do.call(order, c(unname(owners$keys), method = "radix"))
  }
  rows$sequence <- order(sorted)[owners$row]
  if (in_order && !is.unsorted(key, strictly = TRUE) && all(rows$end > rows$start)) {
    return(structure(rows, owners = sorted))
  }
  keep <- order(rows$sequence, rows$start, -rows$end, spells$start, -spells$end, method = "radix")
  keep <- keep[(rows$end > rows$start)[keep]]
  structure(vctrs::vec_slice(rows, keep), owners = sorted)
}

# In order of start, some neighbours overlap if any two rows do.
check_overlaps <- function(rows, spells, owners, data, layout) {
  overlaps <- layout$overlaps %||% "error"
  at <- which(c(rows$start[-1], Inf) < rows$end)
  at <- at[rows$sequence[at] == rows$sequence[at + 1]]
  same <- function(times) abs(times[rows$row[at]] - times[rows$row[at + 1]]) < 1e-6
  ties <- at[same(spells$start) & same(spells$end) & rows$code[at] != rows$code[at + 1]]
  at <- switch(overlaps, error = at, later = ties)
  if (length(at) == 0) return(invisible())
  pair <- rows[at[1] + 0:1, ]
  facts <- list(
    id = as_labels(owners$id[owners$row[pair$row[1]]]), row = row_name(pair$row),
    end = spells$show(pair$end[1]), start = spells$show(pair$start[2])
  )
  message <- if (overlaps == "later") {
    "Rows {row[1]} and {row[2]} of sequence {.val {id}} have the same times in different states."
  } else if (layout$format == "long") {
    c(
      "Rows {row[1]} and {row[2]} of sequence {.val {id}} are both for the step at {start}.",
      i = "If they belong to different sequences, name more columns in {.arg id}.",
      i = if (isTRUE(spells$days)) "If the clocks went back, give the time zone as {.arg tz}."
    )
  } else {
    c(
      "Episodes overlap in sequence {.val {id}}.",
      x = "Row {row[1]} ends at {end}, but row {row[2]} starts at {start}."
    )
  }
  rule <- if (length(ties) == 0) c("the later row wins" = "later") else c("ties go to the last row" = "last")
  # If nearly all the rows overlap, their ends or durations are those of something else, such as a session.
  repeated <- length(at) > nearly_all * nrow(rows) && layout$format == "episodes"
  by_step <- if (repeated) step_by_row(layout, columns_for("time", free_columns(data, layout)))
  readings <- other_ids(data, layout, cbind(rows$row[at], rows$row[at + 1]), readings_of("overlaps", rule))
  fail_readings(message, c(by_step, readings), .envir = list2env(facts))
}

# Much overlap means that several recordings lie over each other. No row covers the `missing` steps.
tell_overwritten <- function(rows, lengths, missing) {
  written <- sum(pmax(pmin(rows$end, lengths[rows$sequence]) - rows$start, 0))
  lost <- written - (sum(as.double(lengths)) - missing)
  loss <- sprintf("%.0f%% of the rows' time overwritten", 100 * lost / written)
  if (lost > written / 100) tell("Overlaps left {loss}, {count_of(lost, 'step')} in all.", loss = loss)
}

# Splits rows at the ends of days of `steps`, and numbers the sequences by owner and `day`.
cut_into_days <- function(rows, steps) {
  first <- rows$start %/% steps
  count <- (rows$end - 1) %/% steps - first + 1
  if (any(count > 3660)) {
    fail("Row {row_name(rows$row[which.max(count)])} lasts over ten years. Check its dates.", "data")
  }
  rows <- vctrs::vec_rep_each(rows, count)
  rows$day <- rep(first, count) + sequence(count) - 1
  rows$start <- pmax(rows$start - rows$day * steps, 0)
  rows$end <- pmin(rows$end - rows$day * steps, steps)
  rows <- vctrs::vec_slice(rows, order(rows$sequence, rows$day, method = "radix"))
  rows$sequence <- as.vector(vctrs::vec_group_id(rows[c("sequence", "day")]))
  rows
}

spell_lengths <- function(rows, n, length) {
  lengths <- numeric(n)
  by_end <- order(rows$end, method = "radix")
  lengths[rows$sequence[by_end]] <- rows$end[by_end]
  if (is.null(length)) {
    check_steps(lengths)
    return(as.integer(lengths))
  }
  over <- sum(lengths > length)
  if (over > 0) tell("Cut {count_of(over, 'sequence')} to {count_of(length, 'step')}.")
  rep(as.integer(length), n)
}
