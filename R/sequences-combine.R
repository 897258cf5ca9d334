# Joining sets end to end.

#' @rdname sequences
#' @export
c.pairedmc_sequences <- function(..., recursive = FALSE,
                                 use.names = TRUE) { # nolint: object_name_linter.
  combine_sets(with_own_people(lapply(unname(Filter(Negate(is.null), list(...))), as_sequences)))
}

combine_sets <- function(sets) {
  sets <- share_alphabet(unname(sets))
  check_episode_count(sum(vapply(sets, function(x) as.double(length(x$state)), 0)), "Keep the sets apart.")
  fields <- sapply(names(set_field_table), combine_field, sets = sets, simplify = FALSE)
  set_fields(stack_episodes(sets), id = combine_ids(sets), !!!fields)
}

combine_ids <- function(sets) {
  ids <- lapply(sets, .subset2, "id")
  if (!all(vapply(ids, is.numeric, NA))) return(make.unique(unlist(lapply(ids, as_labels))))
  id <- unlist(ids)
  # Integer ids are positions or draw numbers, which mean nothing in the joined set.
  if (is.integer(id) && anyDuplicated(id) && max(id) <= length(id)) return(seq_along(id))
  distinct_ids(id)
}

# By default a field of the whole set is that of the first set that has it.
combine_field <- function(name, sets) {
  parts <- lapply(sets, .subset2, name)
  absent <- vapply(parts, is.null, NA)
  field <- set_field_table[[name]]
  if (all(absent)) return(NULL)
  if (!is.null(field$combine)) return(field$combine(parts, name, sets))
  if (field$per == "set") return(parts[!absent][[1]])
  parts[absent] <- lapply(vapply(sets[absent], length, 0L), vctrs::vec_init, x = parts[!absent][[1]])
  joined <- tryCatch(vctrs::vec_c(!!!parts), error = identity)
  if (inherits(joined, "error")) fail("The sets' {name} do not fit together.", parent = joined)
  joined
}

combine_weights <- function(sets) {
  unweighted <- vapply(sets, function(x) is.null(x$weights) && length(x) > 0, NA)
  if (any(unweighted)) tell("Sequences without a weight were given a weight of 1.")
  unlist(lapply(sets, sequence_weights))
}

common_time <- function(values, name) {
  known <- unique(unlist(values))
  if (length(known) > 1) {
    shown <- if (name == "step") vapply(known, format_span, "") else format_clock(known)
    fail(c(
      paste0("The sets differ in their {.field {name}}: ", paste(shown, collapse = " and "), "."),
      i = if (name == "step") "Give them the same steps with {.fn coarsen_steps}.",
      i = "If they do go together, clear the field in one of them: {.code x${name} <- NULL}."
    ), "data")
  }
  known
}
