# Keeping the searches of large sets within `max_pairs`.

# However large the source, so many sequences of each set are searched for: enough to show a leak of 1%.
fewest_searched <- 2000

# All rows, or about `most` of them: those of whole people, at random but the same in every call.
sample_rows <- function(owners, most) {
  if (length(owners) <= most) return(seq_along(owners))
  number <- person_numbers(owners)
  which(shuffle(max(number), 0)[number] <= ceiling(max(number) * most / length(owners)))
}

# The checks that hold each sequence against all of the source, for at most `most` sequences of each set.
searched_checks <- function(sets, people, most) {
  rows <- lapply(stats::setNames(nm = names(sets)), function(name) {
    sample_rows(people[[name]] %||% seq_along(sets[[name]]), most)
  })
  for (name in setdiff(names(sets), "real")) {
    sets[[name]] <- sets[[name]][rows[[name]]]
    people[[name]] <- people[[name]][rows[[name]]]
  }
  views <- risk_views(sets$real)
  # Beside a holdout that is large enough, the source's own people only show how near real people can come.
  own_rows <- if (is_small_holdout(people)) rows$real else sample_rows(people$real, fewest_searched)
  near <- tail_checks(search_views(views, sets, people, own_rows), views, people, sets$synthetic)
  in_whole_set <- function(check) {
    if (!is.null(check$faults)) check$faults$row <- rows$synthetic[check$faults$row]
    check
  }
  result <- distance_checks(sets, people)
  result$checks <- c(result$checks, lapply(c(near, list(linked_check(sets, people, most))), in_whole_set))
  c(result, list(rows = rows$synthetic))
}
