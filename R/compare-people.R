# Comparing how alike one person's sequences are.

shared_titles <- c(
  shared_episodes = "Episodes that another has too", shared_changes = "Changes at the same time",
  shared_time = "Time in another's state"
)

# NULL unless the real set, the first, has people with several sequences.
compare_people <- function(sets, states, person) {
  if (is.null(person) || !anyDuplicated(owners_of(sets[[1]], person))) return(NULL)
  grid <- step_grid(sets, compared_times)
  keys <- data.frame(
    measure = c(
      rep(c("icc", "adjacent"), each = length(states) + 1), "same_state", "continuing", names(shared_titles)
    ),
    state = c(rep(c(names(states), NA), 2), rep(NA, 2 + length(shared_titles)))
  )
  measure <- function(x) {
    owners <- person_numbers(owners_if_known(x, person) %||% seq_along(x))
    if (!anyDuplicated(owners)) return(rep(NA_real_, nrow(keys)))
    summaries <- cbind(state_totals(x, states)$time, episode_counts(x))
    correlations <- person_correlations(summaries, owners, sequence_weights(x))
    c(
      unlist(correlations, use.names = FALSE), same_state_share(x, owners, grid), continuing_share(x, owners),
      unname(togetherness(x, owners, grid))
    )
  }
  values <- lapply(lapply(sets, measure), function(values) replace(values, is.nan(values), NA))
  rows <- function(value) data.frame(keys, real_value = values[[1]], value)
  vctrs::vec_rbind(!!!lapply(values[-1], rows), .names_to = "method")
}

# Of the times that a sequence and its owner's previous one both reach, the share with the same state.
same_state_share <- function(x, owners, grid) {
  previous <- link_rows(owners)$previous
  later <- which(!is.na(previous))
  codes <- states_at(x, grid)
  now <- codes[, later, drop = FALSE]
  before <- codes[, previous[later], drop = FALSE]
  weights <- sequence_weights(x)[later]
  sum(weights * colSums(now == before & now >= 0)) / sum(weights * colSums(now >= 0 & before >= 0))
}

# The rows for the episodes and the main states, with a `title` for each.
main_people_rows <- function(comparison) {
  table <- comparison[["people"]]
  table <- table[table$state %in% c(NA, main_states(comparison$shares[[1]])) & !is.na(table$real_value), ]
  table$title <- ifelse(is.na(table$state), "Episodes", paste("Time in", table$state))
  titles <- c(same_state = "Same state at a time", continuing = "Begins as the last ended", shared_titles)
  table$title <- ifelse(table$measure %in% names(titles), titles[table$measure], table$title)
  table
}

# Each method's intraclass correlation that is furthest from the real one.
people_note <- function(comparison, methods) {
  if (is.null(comparison[["people"]])) return(NULL)
  table <- main_people_rows(comparison)
  furthest <- function(method) {
    rows <- table[table$method == method & table$measure == "icc", ]
    row <- rows[which.max(abs(rows$value - rows$real_value)), ]
    found <- sprintf("%s, %.2f against %.2f", tolower_first(row$title), row$value, row$real_value)
    c(found, "no person has several sequences")[1]
  }
  new_note("Intraclass correlations furthest from the source's", methods, furthest)
}

# The measures of what members do together, with each one's `distance` from the source's. Those who are not
# linked share nothing.
together_gaps <- function(comparison) {
  if (is.null(comparison[["people"]])) return(NULL)
  table <- main_people_rows(comparison)
  table <- table[table$measure %in% names(shared_titles), ]
  cbind(table, distance = abs(replace(table$value, is.na(table$value), 0) - table$real_value))
}

together_note <- function(comparison, methods) {
  table <- together_gaps(comparison)
  shares <- function(method) {
    rows <- table[table$method == method & !is.na(table$value), ]
    found <- sprintf(
      "%s %s (%s)", sub("shared_", "", rows$measure), percent(rows$value), percent(rows$real_value)
    )
    if (nrow(rows) > 0) toString(found) else "nothing is linked"
  }
  if (NROW(table) > 0) new_note("Shared with a linked sequence (the source's in brackets)", methods, shares)
}
