# Replacing the sequences of a set, and changing their number.

#' @rdname sequences
#' @export
`[<-.pairedmc_sequences` <- function(x, i, j, value) {
  # Called as a function, it may be given its value in third place.
  if (missing(value)) {
    value <- j
  } else if (!missing(j)) {
    fail(c("Only whole sequences can be replaced.", i = "Use {.code x[[i]][j] <- value} for one's steps."))
  }
  i <- if (missing(i)) seq_along(x) else locate_sequences(x, i, grow = TRUE)
  value <- as_sequences(value)
  if (!length(value) %in% c(1, length(i))) {
    fail("{.arg value} must have {count_of(length(i), 'sequence')}, not {big(length(value))}.")
  }
  taken <- rep_len(seq_along(value), length(i))
  id <- grown_ids(x$id, i, value$id[taken])
  x <- pad_sequences(x, length(id))
  set_fields(combine_sets(list(x, value))[replace(seq_along(x), i, length(x) + taken)], id = id)
}

#' @rdname sequences
#' @export
`[[<-.pairedmc_sequences` <- function(x, i, value) {
  if (is_field_name(x, i)) return(assign_field(x, i, value))
  i <- locate_one(x, i, grow = TRUE)
  if (is.null(value) || !(is_sequences(value) || is_day(value))) {
    fail(c(
      "{.arg value} must be a vector of states, not {describe(value)}.",
      i = if (is.null(value)) "Use {.code x[-i]} to drop a sequence."
    ))
  }
  if (is_sequences(value)) return(replace(x, i, value))
  value <- one_like(x, value)
  if (i <= length(x)) value <- set_fields(value, !!!fields_at(validate_sequences(x), i))
  replace(x, i, value)
}

# A set of one sequence with these `steps`, whose alphabet begins with that of `x`.
one_like <- function(x, steps) {
  one <- as_sequences(list(steps), states = union(x$states, setdiff(as_labels(steps), c(NA, ""))))
  if (!identical(one$states, x$states)) refuse_channels(x, "Giving steps a new state")
  set_fields(one, channels = x[["channels"]])
}

#' @export
`length<-.pairedmc_sequences` <- function(x, value) {
  n <- check_whole(value)
  if (n <= length(x)) x[seq_len(n)] else pad_sequences(x, n)
}

#' @export
`is.na<-.pairedmc_sequences` <- function(x, value) replace(x, value, pad_sequences(x[0], 1))

# `x` followed by missing sequences, `n` in all.
pad_sequences <- function(x, n) {
  validate_fields(x)
  if (n == length(x)) return(x)
  check_memory(40 * n, count_of(n, "sequence"), "Ask for fewer.")
  i <- seq_along(x)[seq_len(n)]
  offset <- c(x$offset, rep(length(x$state), n - length(x)))
  fill_blanks(set_fields(x, offset = offset, id = x$id[i], !!!fields_at(x, i)))
}

# Ids and weights cannot be NA, even those of a missing sequence.
fill_blanks <- function(x) {
  weights <- if (!is.null(x$weights)) replace(x$weights, is.na(x$weights), 0)
  set_fields(x, id = fill_ids(x$id), weights = weights)
}

# Distinct ids, with new ones for the NAs. Numbers go on from the largest.
fill_ids <- function(id) {
  blank <- which(is.na(id))
  if (length(blank) == 0) return(distinct_ids(id))
  if (!is.numeric(id)) {
    id <- as_labels(id)
    # make.unique() leaves the first of each name as it is, so the known ids go first.
    sorted <- order(is.na(id))
    return(replace(id, sorted, make.unique(replace(id, blank, "NA")[sorted])))
  }
  new <- max(0, id, na.rm = TRUE) + seq_along(blank)
  distinct_ids(replace(id, blank, if (max(new) <= .Machine$integer.max) as.integer(new) else new))
}

# The ids after sequences with the ids `given` are put at `i`. Only new places take those.
grown_ids <- function(id, i, given) {
  new <- i > length(id)
  if (!any(new)) return(id)
  if (is.numeric(given)) given[given %in% id | duplicated(given)] <- NA
  if (is.numeric(id) && is.numeric(given)) return(fill_ids(replace(id, i[new], given[new])))
  fill_ids(replace(as_labels(id), i[new], as_labels(given[new])))
}
