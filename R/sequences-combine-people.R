# Keeping the people of linked draws apart when the draws are joined. Each run numbers its people from the
# same start, and calls a sequence by its person and its position, as in "101_2".

# `sets`, in which a draw's people have new numbers if an earlier draw has other people under theirs.
with_own_people <- function(sets) {
  people <- lapply(sets, drawn_person)
  for (i in which(lengths(people) > 0)[-1]) {
    person <- people[[i]]
    alike <- which(vapply(people, identical, NA, person))
    if (!any(vapply(sets[alike[alike < i]], has_other_people, NA, sets[[i]], person))) next
    last <- max(unlist(lapply(sets[alike], function(x) drawn_numbers(x$covariates[[person]]))))
    sets[[i]] <- renumber_people(sets[[i]], person, last)
    tell(c(
      "Set {i} has other synthetic people under the same {.field {person}}, so they were given new ids.",
      i = "To draw more people with ids of their own, use {.code simulate(first = )}."
    ))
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

# Sequences of one name are one person's if they are equal, or if they were drawn for the same covariates.
# That shows only in covariates that differ between people.
has_other_people <- function(x, y, person) {
  shared <- intersect(x$id, y$id)
  both <- lapply(share_alphabet(list(x, y)), function(set) set[shared])
  if (identical(episode_lists(both[[1]]), episode_lists(both[[2]]))) return(FALSE)
  names <- setdiff(intersect(names(x$covariates), names(y$covariates)), person)
  position <- sub(".*_", "", shared)
  shows_same <- function(name) {
    column <- both[[1]]$covariates[[name]]
    identical(column, both[[2]]$covariates[[name]]) &&
      nrow(unique(data.frame(position, vctrs::vec_group_id(column)))) > length(unique(position))
  }
  !any(vapply(names, shows_same, NA))
}

renumber_people <- function(x, person, last) {
  old <- x$covariates[[person]]
  numbers <- drawn_numbers(old)
  numbers <- numbers - min(numbers) + last + 1
  new <- if (is.numeric(old)) numbers else paste0(sub("\\d+$", "", old), as_labels(numbers))
  id <- paste0(as_labels(new), sub(".*_", "_", x$id))
  set_fields(x, id = id, covariates = replace(x$covariates, person, list(new)))
}
