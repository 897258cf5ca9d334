# The checks of the near tail: whether more synthetic sequences come very near one real person than real
# unseen ones do.

# A holdout with under this share of the source's size is too small to show a small leak, so the source's own
# people serve too.
small_holdout <- 0.5
# In choosing the rows at fault, one that is near by chance costs as much as this many copies gain.
false_row_cost <- 4
# A source sequence is held against one person fewer, which makes its runs a shade less rare. Without this
# factor, every synthetic sequence that should tie with it would count as above it.
left_out_allowance <- 1.01
# The design effect of scores within the source, where two sequences are often each other's nearest.
mutual_pairs <- 2

is_small_holdout <- function(people) length(people$holdout) < small_holdout * length(people$real)

# The checks for near copies, from the `found` of search_views().
tail_checks <- function(found, views, people, synthetic) {
  found$all <- sum_of_views(found)
  measures <- c(vapply(views, `[[`, "", "measure"), all = "near_copies")
  tails <- lapply(found, row_tails, people)
  of_measure <- function(measure) worst_tail(measure, tails[measures == measure], found[measures == measure])
  c(
    lapply(unique(measures), of_measure), list(lone_copy_check(found, episode_counts(synthetic))),
    if (!is.null(people$holdout)) list(singled_out_check(found, people), holdout_check(found, people))
  )
}

# The share of `own` scores above each of a few cuts, which leave 0, 1, 2, 4 and so on of the `unseen` scores
# above them, up to a quarter. The share may be `odds` times theirs. The `design_effect` is the number of
# unseen scores that are worth one independent one.
tail_table <- function(own, unseen, design_effect = 1, odds = 1, chance = risk_limits$tail_chance) {
  sorted <- sort(unseen, decreasing = TRUE)
  cut <- unique(sorted[1 + c(0, 2^seq(0, length.out = max(0, floor(log2(length(unseen))) - 1)))])
  above <- function(scores) length(scores) - findInterval(cut, sort(scores))
  usual <- above(unseen)
  allowed <- odds * usual / design_effect + odds - 1
  limit <- count_limit(allowed, length(unseen) / design_effect, length(own), chance)
  table <- list2DF(list(cut = cut, synthetic = above(own) / length(own), unseen = usual / length(unseen)))
  table$limit <- pmax(limit / length(own), risk_limits$tail_ratio * table$unseen)
  table
}

# The cuts of one view for the synthetic rows.
row_tails <- function(view, people) {
  own <- view$synthetic$score
  against_source <- function(...) tail_table(own, left_out_allowance * view$source$score, mutual_pairs, ...)
  if (is.null(view$holdout)) return(against_source())
  chance <- if (is_small_holdout(people)) risk_limits$two_tests_chance else risk_limits$tail_chance
  table <- tail_table(own, view$holdout$score, chance = chance)
  if (is_small_holdout(people)) table <- rbind(table, against_source(chance = chance))
  # Sequences of an odd form, such as noisy ones, can stand out by that alone. They then come as near to the
  # holdout's people, who cannot have been copied, and the cut says nothing.
  unseen <- view$pooled$person > vctrs::vec_unique_count(people$real)
  hits <- function(side) vapply(table$cut, function(cut) sum(side & view$pooled$score > cut), 0)
  expected <- as.double(hits(unseen)) * length(people$real) / length(people$holdout)
  table$limit[table$synthetic > table$limit & hits(!unseen) < risk_limits$source_ratio * expected] <- 1
  table
}

# The check that the `tables` of some views give: their cut that is furthest over its limit, or least under
# it.
worst_tail <- function(measure, tables, found, set = "synthetic", eligible = function(rows) TRUE) {
  all <- vctrs::vec_rbind(!!!unname(tables))
  worst <- all[which.max(all$synthetic / all$limit), ]
  rows_of_view <- function(table, view) {
    table <- table[table$synthetic > table$limit, ]
    # The cut that takes in most of the excess, and few rows that are near by chance.
    cut <- c(table$cut[which.max(table$synthetic - false_row_cost * table$unseen)], Inf)[1]
    rows_above(view[[set]], cut, eligible(view[[set]]))
  }
  faults <- vctrs::vec_rbind(!!!unname(Map(rows_of_view, tables, found)))
  new_check(measure, worst$synthetic, worst$unseen, worst$limit, faults)
}

rows_above <- function(rows, cut, eligible = TRUE) {
  above <- which(rows$score > cut & eligible)
  list2DF(list(row = above, real_row = rows$row[above]))
}

# The other way round: whether source people have a near copy more often than holdout people, in one search
# of both. Whatever the synthetic sequences look like, only a leak can tell the two apart.
singled_out_check <- function(found, people) {
  counts <- lengths(lapply(people[c("real", "holdout")], unique))
  tails <- function(view) {
    hits <- vctrs::vec_slice(view$pooled, order(view$pooled$score))
    hits <- vctrs::vec_slice(hits, hits$person > 0)
    best <- replace(numeric(sum(counts)), hits$person, hits$score)
    tail_table(best[seq_len(counts[1])], best[-seq_len(counts[1])], odds = risk_limits$singled_odds)
  }
  worst_tail("singled_out", lapply(found, tails), found, "pooled", function(rows) rows$person <= counts[1])
}

# Counts cannot show a leak of a few rows, but a score far beyond every real one does. The largest score grows
# as a root of the number of rows, so a synthetic set that outnumbers the real rows is allowed more.
lone_copy_check <- function(found, episodes) {
  rows_of_view <- function(view) {
    real <- c(view$holdout$score, view$source$score)
    ratio <- risk_limits$lone_ratio * max(1, nrow(view$synthetic) / length(real))^(1 / 4)
    cut <- if (sum(real > 0) >= risk_limits$lone_reference) ratio * max(real) else Inf
    rows_above(view$synthetic, cut, episodes >= risk_limits$lone_episodes)
  }
  faults <- do.call(rbind, unname(lapply(found, rows_of_view)))
  new_check("lone_copies", vctrs::vec_unique_count(faults$row), 0, 0, faults)
}

# Each of a person's sequences can be plain while they are unique together. NULL unless people have several.
linked_check <- function(sets, people, most) {
  several <- function(x, owners) {
    anyDuplicated(owners) > 0 && max(rowsum(as.double(sequence_steps(x)), owners)) <= max_steps
  }
  if (is.null(people$synthetic) || !all(unlist(Map(several, sets, people[names(sets)])))) return(NULL)
  joined <- Map(joined_by_person, sets, people[names(sets)])
  numbers <- lapply(joined, seq_along)
  views <- risk_views(joined$real)[c("clock", "durations")]
  found <- search_views(views, joined, numbers, sample_rows(numbers$real, most))
  check <- worst_tail("linked_copies", lapply(found, row_tails, numbers), found)
  copied <- check$faults$real_row[match(person_numbers(people$synthetic), check$faults$row)]
  rows <- which(!is.na(copied))
  check$faults <- data.frame(row = rows, real_row = match(copied[rows], person_numbers(people$real)))
  check
}
