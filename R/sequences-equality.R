# Which sequences are missing, which are equal, and how they sort.

#' @export
is.na.pairedmc_sequences <- function(x) stats::setNames(is_unknown(validate_sequences(x)), names(x))

#' @export
anyNA.pairedmc_sequences <- function(x, recursive = FALSE) {
  any(is.na(x)) || (recursive && any(x$state == 0L))
}

#' @importFrom stats na.omit
#' @export
na.omit.pairedmc_sequences <- function(object, ...) object[!is.na(object)]

#' @export
duplicated.pairedmc_sequences <- function(x, incomparables = FALSE, ...) {
  if (!isFALSE(incomparables)) fail("{.arg incomparables} must be {.code FALSE} for a set of sequences.")
  duplicated(as.vector(vctrs::vec_group_id(sequence_keys(validate_sequences(x)))), ...)
}

#' @export
anyDuplicated.pairedmc_sequences <- function(x, incomparables = FALSE, # nolint: object_length_linter.
                                             fromLast = FALSE, ...) { # nolint: object_name_linter.
  again <- which(duplicated(x, incomparables, fromLast = fromLast, ...))
  if (length(again) == 0) 0L else if (fromLast) max(again) else min(again)
}

#' @export
unique.pairedmc_sequences <- function(x, incomparables = FALSE, ...) x[!duplicated(x, incomparables, ...)]

# match() sees one set at a time, so the keys hold labels and not codes. Quotes keep them apart.
#' @export
mtfrm.pairedmc_sequences <- function(x) { # nolint: object_name_linter.
  labels <- encodeString(c(NA, validate_sequences(x)$states), quote = "\"")
  replace(episode_text(x, " ", labels), is_unknown(x), NA)
}

#' @export
Ops.pairedmc_sequences <- function(e1, e2) {
  operator <- .Generic # nolint: object_usage_linter.
  if (!operator %in% c("==", "!=")) fail_not_numbers(operator)
  sets <- share_alphabet(lapply(list(e1, e2), as_sequences))
  for (name in c("step", "day_start")) common_time(lapply(sets, .subset2, name), name)
  sizes <- vapply(sets, length, 0L)
  if (sizes[1] != sizes[2] && !1 %in% sizes) {
    fail("{.code {operator}} needs sets of one length, or one sequence, not {big(sizes)} sequences.")
  }
  equal <- vctrs::vec_equal(sequence_keys(sets[[1]]), sequence_keys(sets[[2]]))
  if (operator == "==") equal else !equal
}

#' @export
Summary.pairedmc_sequences <- function(..., na.rm = FALSE) { # nolint: object_name_linter.
  fail_not_numbers(paste0(.Generic, "()")) # nolint: object_usage_linter.
}

fail_not_numbers <- function(operation) {
  fail(c(
    "{.code {operation}} does not apply to sequences.",
    i = "Compare them with {.code ==}, order them with {.fn sort}, or measure them with {.fn sequence_stats}."
  ))
}

#' @rdname sequences-vector
#' @method all.equal pairedmc_sequences
#' @export
all.equal.pairedmc_sequences <- function(target, current, ...,
                                         check.attributes = TRUE) { # nolint: object_name_linter.
  if (!is_sequences(current)) return(paste("current is not a set of sequences, but", describe(current)))
  if (length(target) != length(current)) {
    return(sprintf("Numbers of sequences (%s, %s) differ", big(length(target)), big(length(current))))
  }
  keys <- lapply(share_alphabet(lapply(list(target, current), validate_sequences)), episode_lists)
  unequal <- which(!vctrs::vec_equal(keys[[1]], keys[[2]]))
  compare <- function(name) {
    found <- all.equal(.subset2(target, name), .subset2(current, name), ...)
    if (!isTRUE(found)) paste0("Field ", name, ": ", found)
  }
  fields <- setdiff(union(attr(target, "names"), attr(current, "names")), c("state", "duration", "offset"))
  shown <- intersect(names(display_of(target)), names(display_of(current)))
  fields <- setdiff(fields, c("version", "provenance", setdiff(names(fields_with("display")), shown)))
  found <- c(
    if (length(unequal) > 0) {
      paste0("The steps differ in ", count_of(length(unequal), "sequence"), ", first in number ", unequal[1])
    },
    if (check_flag(check.attributes)) unlist(lapply(fields, compare))
  )
  found %||% TRUE
}

#' @export
xtfrm.pairedmc_sequences <- function(x) {
  counts <- episode_counts(validate_sequences(x))
  ranks <- episode_ranks(x)
  # Each pass ranks neighbouring pairs and so halves every sequence, until one rank is left for each.
  while (any(counts > 1)) {
    place <- sequence(counts)
    first <- which(place %% 2L == 1L)
    paired <- (place < rep.int(counts, counts))[first]
    ranks <- dense_ranks(ranks[first], ifelse(paired, ranks[first + 1L], 0L))
    counts <- (counts + 1L) %/% 2L
  }
  replace(replace(counts, counts > 0, ranks), is_unknown(x), NA)
}

# Ranks that sort episodes as their steps would sort. Of two episodes in one state, the shorter comes
# first if a lower state or the end follows it, and last if a higher state does.
episode_ranks <- function(x) {
  state <- replace(x$state, x$state == 0L, length(x$states) + 1L)
  rises <- replace(c(state[-1], 0L)[seq_along(state)] > state, x$offset[-1], FALSE)
  dense_ranks(state, rises, ifelse(rises, -x$duration, x$duration))
}

dense_ranks <- function(...) {
  vctrs::vec_rank(vctrs::data_frame(..., .name_repair = "minimal"), ties = "dense")
}

# Whether each sequence has no known step. Neighbouring episodes differ, so it has one episode at most.
is_unknown <- function(x) {
  counts <- episode_counts(x)
  counts == 0L | counts == 1L & x$state[x$offset[-length(x$offset)] + 1L] == 0L
}

# For each sequence, the state and the duration of each episode in turn.
episode_lists <- function(x) by_sequence(c(rbind(x$state, x$duration)), 2 * episode_counts(x))

# Equal for equal sequences with one alphabet, and NULL for a missing one.
sequence_keys <- function(x) replace(episode_lists(x), is_unknown(x), list(NULL))
