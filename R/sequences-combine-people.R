# Keeping the people of linked draws apart when the draws are joined. Each run numbers its people from the
# same start, and calls a sequence by its person and its position, as in "101_2".

# `sets`, in which a draw's people have new numbers if an earlier draw has other people under theirs.
with_own_people <- function(sets) {
  people <- lapply(sets, drawn_person)
  for (i in which(lengths(people) > 0)[-1]) {
    person <- people[[i]]
    alike <- which(vapply(people, identical, NA, person))
    same <- vapply(sets[alike[alike < i]], has_same_people, NA, sets[[i]], person)
    if (anyNA(same) && all(same, na.rm = TRUE)) {
      tell(c(
        "Set {i} has values of {.field {person}} that an earlier set has. They are kept, as the same people.",
        i = "If they are other people, draw them with {.code simulate(first = )} for ids of their own."
      ))
    }
    if (all(same, na.rm = TRUE)) next
    last <- max(unlist(lapply(sets[alike], function(x) drawn_numbers(x$covariates[[person]]))))
    sets[[i]] <- renumber_people(sets[[i]], person, last)
    tell("Set {i} has other synthetic people under the same {.field {person}}, so they were given new ids.")
  }
  sets
}

drawn_numbers <- function(ids) as.double(capture(as_labels(ids), "^(?:synthetic)?(\\d{1,15})$")[, 1])

# The covariate that numbers the people of a linked draw, or NULL.
drawn_person <- function(x) {
  if (is.null(x$synthetic) || !is.character(x$id) || length(x) == 0) return(NULL)
  own <- capture(x$id, "^(.*)_\\d+$")[, 1]
  is_person <- function(ids) !is.object(ids) && is.atomic(ids) && identical(as_labels(ids), own)
  if (!anyNA(drawn_numbers(own))) names(x$covariates)[Position(is_person, x$covariates, nomatch = 0)]
}

# Whether the ids that two draws share are those of the same people, or NA if nothing shows it. They are if
# their sequences are equal, or if a covariate that differs between people is. Otherwise they are not if
# they are numbered as a run numbers them.
has_same_people <- function(x, y, person) {
  shared <- intersect(x$id, y$id)
  if (length(shared) == 0) return(TRUE)
  both <- lapply(share_alphabet(list(x, y)), function(set) set[shared])
  position <- sub(".*_", "", shared)
  shows_same <- function(name) {
    column <- both[[1]]$covariates[[name]]
    identical(column, both[[2]]$covariates[[name]]) &&
      nrow(unique(data.frame(position, vctrs::vec_group_id(column)))) > length(unique(position))
  }
  names <- setdiff(intersect(names(x$covariates), names(y$covariates)), person)
  equal <- identical(episode_lists(both[[1]]), episode_lists(both[[2]]))
  if (equal || any(vapply(names, shows_same, NA))) return(TRUE)
  # A run's numbers begin above a power of ten, unless the source's ids are very large.
  ids <- y$covariates[[person]]
  from_base <- log10(max(min(drawn_numbers(ids)) - 1, 1.5)) %% 1 == 0
  if (from_base || all(startsWith(as_labels(ids), "synthetic"))) FALSE else NA
}

renumber_people <- function(x, person, last) {
  old <- x$covariates[[person]]
  numbers <- drawn_numbers(old)
  numbers <- numbers - min(numbers) + last + 1
  new <- if (is.numeric(old)) numbers else paste0(sub("\\d+$", "", old), as_labels(numbers))
  id <- paste0(as_labels(new), sub(".*_", "_", x$id))
  set_fields(x, id = id, covariates = replace(x$covariates, person, list(new)))
}
