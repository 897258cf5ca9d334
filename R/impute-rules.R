# Keeping rules in imputations. A filling that breaks one is drawn again, which gives the model's distribution
# given the rules as well as the observed steps.

# The fillings of a sequence before plain ones are tried.
filling_attempts <- 60

# A function `keep(set, fill, seed)` that mends a completed `set` of `x`. `fill(rows, seed)` gives one in
# which those rows are filled anew.
rule_keeper <- function(x, rules, model) {
  rules <- as_rules(rules)
  if (length(rules) == 0) return(function(set, fill, seed) set)
  x <- with_states(x, union(x$states, model$source$states))
  bound <- bind_rules(rules, x)
  hopeless <- caution_if_broken(x, bound, "The observed steps break", "Those stay as they are.")
  breaks <- function(set, rows) {
    found <- rule_breaks(with_episodes(x, with_states(set, x$states))[rows], bound, c("order", "other"))
    found$row <- rows[found$row]
    found[!vctrs::vec_in(found, hopeless), ]
  }
  function(set, fill, seed) {
    left <- breaks(set, which(has_gaps(x)))
    redraws <- lapply(
      derive_seeds(filling_attempts + 3, seed)[-(1:3)], function(seed) \(...) fill(unique(left$row), seed)
    )
    for (again in c(redraws, plain_fills(x, bound))) {
      if (nrow(left) == 0) return(set)
      drawn <- again(set, left)
      mended <- setdiff(left$row, breaks(drawn, unique(left$row))$row)
      set <- replace_rows(set, mended, with_states(drawn, set$states)[mended])
      left <- left[!left$row %in% mended, ]
    }
    if (nrow(left) > 0) caution_unfilled(as_labels(x$id)[unique(left$row)], bound$names[unique(left$rule)])
    hopeless <<- rbind(hopeless, left)
    set
  }
}

caution_unfilled <- function(ids, rules) {
  caution(c(
    "No filling of {.val {some(ids)}} was found that keeps {.val {some(rules)}}.",
    i = "The observed steps may leave no way to keep it. Those gaps are filled without that rule."
  ))
}

# The states that a plain filling tries: those with the most time.
plain_states <- 5

# Functions `fill(set, left)` that fill the gaps of `x` without a model, where `left` has the rules that the
# rows of a completed `set` break. The states of those rules give way to a common one. Or each gap takes the
# state on one side, or a common one.
plain_fills <- function(x, bound) {
  common <- utils::head(
    order(-sum_by(x$duration * (x$state > 0L), pmax(x$state, 1L), length(x$states))), plain_states
  )
  gaps <- gap_table(x)
  recoded <- function(set, state) {
    with_episodes(set, from_rust(rs_encode(state, set$duration, episode_counts(set), FALSE)))
  }
  giving_way <- function(code) {
    function(set, left) {
      set <- with_states(set, x$states)
      states <- lapply(parts_of(bound, "order"), function(part) {
        expand.grid(
          row = left$row[left$rule == part$rule], state = unlist(lapply(part$constraints, `[[`, "states"))
        )
      })
      states <- vctrs::vec_rbind(data.frame(row = 0L, state = 0L), !!!states)
      at_fault <- vctrs::vec_in(data.frame(row = episode_owner(set), state = set$state), states)
      replace_spans(x, gaps, recoded(set, replace(set$state, at_fault, code)))
    }
  }
  whole <- function(codes) {
    \(...) recoded(x, replace(x$state, x$state == 0L, ifelse(is.na(codes), common[1], codes)))
  }
  c(lapply(common, giving_way), lapply(c(gaps[c("left", "right")], common), whole))
}
