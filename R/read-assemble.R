# From spells in steps to a set of sequences.

assemble_spells <- function(spells, data, columns, owners, rules, states, weights, covariates) {
  coded <- encode_states(data[columns$state], states)
  rows <- round_spells(spells, owners, quiet = rules$overlaps == "long")
  check_overlaps(rows, coded$codes, spells, owners, rules$overlaps)
  if (isTRUE(spells$days)) {
    rows <- cut_into_days(rows, spells$length)
    first <- rows$row[!duplicated(rows$sequence)]
  } else {
    first <- owners$first[attr(rows, "owners")]
  }
  lengths <- spell_lengths(rows, length(first), rules$length %||% spells$length)
  clip <- function(steps) as.integer(pmin(steps, max_steps))
  laid <- from_rust(rs_lay_out(
    rows$sequence, coded$codes[rows$row], clip(rows$start), clip(rows$end), lengths
  ))
  if (laid$gaps > 0) {
    tell("{count_of(laid$gaps, 'gap')} became {count_of(laid$steps, 'missing step')}.")
  }
  set <- new_sequences(laid$episodes, coded$states, step = spells$step, day_start = spells$day_start)
  if (is.null(states)) check_not_counts(set)
  id <- owners$id[owners$row[first]]
  about <- constant_columns(data, columns, rows, first, weights, covariates)
  if (isTRUE(spells$days)) {
    days <- list(person = id, date = .Date(rows$day[!duplicated(rows$sequence)]))
    id <- paste(as_labels(id), parse_distinct(days$date, format), sep = "_")
    about$covariates[setdiff(names(days), names(about$covariates))] <-
      days[setdiff(names(days), names(about$covariates))]
  }
  annotate(set, id, about$weights, about$covariates)
}

# A data frame of the spells that keep a step when rounded, in order of `sequence` and then so that
# a later row wins an overlap. Its attribute `owners` has the owner of each sequence.
round_spells <- function(spells, owners, quiet) {
  # The small term keeps a half from falling short by a rounding error.
  nearest <- function(steps) floor(steps + 0.5 + 1e-7)
  rows <- data.frame(row = seq_along(spells$start), start = nearest(spells$start))
  rows$end <- nearest(spells$end)
  in_order <- !is.unsorted(owners$row) && all(diff(rows$start)[diff(owners$row) == 0] >= 0)
  sorted <- seq_along(owners$first)
  if (!in_order && length(owners$keys) > 0) {
    sorted <- do.call(order, c(unname(owners$keys), method = "radix"))
  }
  rows$sequence <- order(sorted)[owners$row]
  empty <- which(rows$end == rows$start)
  if (length(empty) > 0 && !quiet) {
    tell("Dropped {count_of(length(empty), 'row')} of zero length in steps, first row {empty[1]}.")
  }
  keep <- order(rows$sequence, rows$start, -rows$end, method = "radix")
  if (length(empty) > 0) keep <- keep[(rows$end > rows$start)[keep]]
  structure(vctrs::vec_slice(rows, keep), owners = sorted)
}

# In order of start, some neighbours overlap if any two rows do.
check_overlaps <- function(rows, codes, spells, owners, overlaps) {
  at <- which(rows$start[-1] < rows$end[-nrow(rows)] & diff(rows$sequence) == 0)
  if (overlaps == "later") {
    same_span <- rows$start[at] == rows$start[at + 1] & rows$end[at] == rows$end[at + 1]
    at <- at[same_span & codes[rows$row[at]] != codes[rows$row[at + 1]]]
  }
  if (length(at) == 0) return(invisible())
  pair <- rows[at[1] + 0:1, ]
  facts <- list(
    id = as_labels(owners$id[owners$row[pair$row[1]]]), row = pair$row,
    end = spells$show(pair$end[1]), start = spells$show(pair$start[2])
  )
  message <- switch(overlaps,
    error = c(
      "Episodes overlap in sequence {.val {id}}.",
      x = "Row {row[1]} ends at {end}, but row {row[2]} starts at {start}.",
      i = "Use {.code overlaps = \"later\"} to let the later episode win."
    ),
    later = c(
      "Rows {row[1]} and {row[2]} of sequence {.val {id}} have the same times in different states.",
      i = "Neither is later, so drop one of them."
    ),
    long = c(
      "Rows {row[1]} and {row[2]} of sequence {.val {id}} are both for the step at {start}.",
      i = "If they belong to different sequences, name more columns in {.arg id}.",
      i = if (isTRUE(spells$days)) "If the clocks went back, give the time zone as {.arg tz}."
    )
  )
  fail(message, "data", .envir = list2env(facts))
}

# Splits rows at the ends of days of `steps`, and numbers the sequences by owner and `day`.
cut_into_days <- function(rows, steps) {
  first <- rows$start %/% steps
  count <- (rows$end - 1) %/% steps - first + 1
  if (any(count > 3660)) {
    fail("Row {rows$row[which.max(count)]} lasts over ten years. Check its dates.", "data")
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

# The `weights` and `covariates` of the sequences, taken from their `first` rows.
constant_columns <- function(data, columns, rows, first, weights, covariates) {
  others <- setdiff(names(data), unlist(columns[names(columns) != "id" | length(columns$id) < 2]))
  weights <- weights %||% find_column(c("weight", "weights"), setdiff(others, covariates))
  if (!is.null(weights)) weights <- check_column(weights, data)
  if (!is.null(covariates)) covariates <- check_columns(covariates, data)
  if (!is.null(weights) && is.null(dim(data[[weights]]))) {
    check_each_weight(data[[weights]][rows$row], nrow(rows), arg = weights, rows = rows$row)
  }
  wanted <- union(weights, covariates %||% others)
  constant <- vapply(data[wanted], is_constant_within, NA, first[rows$sequence], rows$row)
  varying <- intersect(wanted[!constant], c(weights, covariates))
  if (length(varying) > 0) fail_varying(data[[varying[1]]], varying[1], first[rows$sequence], rows$row)
  kept <- vctrs::vec_slice(data[wanted[constant]], first)
  list(weights = if (!is.null(weights)) kept[[weights]], covariates = kept[setdiff(names(kept), weights)])
}

# Whether `values` at `rows` are those at the `first` row of each one's group.
is_constant_within <- function(values, first, rows = seq_along(first)) all(same_rows(values, first, rows))

same_rows <- function(values, first, rows) {
  vctrs::vec_equal(vctrs::vec_slice(values, rows), vctrs::vec_slice(values, first), TRUE)
}

fail_varying <- function(values, column, first, rows) {
  at <- match(FALSE, same_rows(values, first, rows))
  has <- function(row) paste(row, "has", toString(show_labels(as_labels(vctrs::vec_slice(values, row)))))
  facts <- list(column = column, one = has(first[at]), other = has(rows[at]))
  fail(c(
    "Column {.field {column}} varies within a sequence.",
    x = "Row {one}, but row {other}.",
    i = "Weights and covariates need one value for each sequence. Correct the row, or drop the column."
  ), "data", .envir = list2env(facts))
}
