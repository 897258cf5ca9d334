# Mistakes in the sets themselves, which would blind the other checks.

# The functions do not all take the two sets in one order.
tell_if_swapped <- function(sets) {
  if (is.null(sets$real$synthetic) || !is.null(sets$synthetic$synthetic)) return(invisible())
  tell(c(
    "{.arg real} is marked as synthetic, and {.arg synthetic} is not.",
    i = "If the two were swapped, a leak can pass. Give them by name."
  ))
}

# So small that real data never give it, since the holdout is then set aside.
overlap_chance <- 1e-6

# Whether more of the holdout's rows are one source person's, in sequence and covariates, than the source's
# people share among themselves. Copies would then pass as what real unseen data do.
overlaps_source <- function(sets, person) {
  sets <- sets[c("real", "holdout")]
  people <- risk_people(sets, person)
  keys <- record_keys(sets, shared_columns(sets, person, NULL))
  usual <- mean(copies_within(keys$real, people$real)$unique)
  found <- find_copies(keys$holdout, keys$real, people$real)$unique
  pairs <- length(sets$real) / 2
  limit <- count_limit(usual * pairs, pairs, length(found), overlap_chance)
  sum(found) > limit && mean(found) > risk_limits$tail_ratio * usual
}

# `sets` without a holdout that cannot serve as one.
with_sound_holdout <- function(sets, person, model = NULL) {
  if (is.null(sets$holdout) || !overlaps_source(sets, person)) return(sets)
  problem <- "{.arg holdout} repeats rows of {.arg real}, so it is not unseen."
  advice <- "Set people aside with {.fn split_sequences} before you fit the model."
  if (!is.null(model)) fail(c(problem, i = advice), "data")
  caution(c(problem, i = "The checks were made without it.", i = advice))
  sets[names(sets) != "holdout"]
}

# A model that has seen the holdout copies its people too, and the other checks take that for chance. Each of
# the holdout's sequences counts once, since synthetic ones of an odd form all come near the same few.
holdout_check <- function(found, people) {
  tails <- function(view) {
    hits <- view$pooled[order(-view$pooled$score), ]
    hits <- hits[hits$person > vctrs::vec_unique_count(people$real), ]
    # Equal plain sequences all fall to one side, so the holdout is given at least its share of the rows.
    share <- length(people$holdout) / length(c(people$real, people$holdout))
    due <- ceiling(round(nrow(view$pooled) * share, 6))
    own <- c(hits$score * !duplicated(hits$row), numeric(max(0, due - nrow(hits))))
    real <- c(view$holdout$score, left_out_allowance * view$source$score)
    tail_table(own, real, mutual_pairs, risk_limits$tail_ratio, risk_limits$two_tests_chance)
  }
  worst_tail("holdout_copies", lapply(found, tails), found, "pooled", function(rows) FALSE)
}
