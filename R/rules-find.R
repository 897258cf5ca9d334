#' Find the rules that everyone keeps
#'
#' Finds what holds for every sequence of a set, and is too regular to be an accident of its size. Give the
#' result to [simulate()][simulate.pairedmc_model], [synthesize()], [simulate_to_files()] or
#' [impute_sequences()] as their `rules`. It looks for:
#' * states that are final, occur once at most, need another before them, or never follow another, also across
#'   missing steps;
#' * the steps in which a state occurs, its shortest and longest episodes, and the first and last states;
#' * states and levels that a level or a range of a covariate excludes, and states that a level always has;
#' * covariates that follow from others or are in order, and dates that never fall on some weekdays;
#' * a length that follows from the covariates, and a covariate that is a state's total, with up to 30 values.
#'
#' Read the rules before you use them. They describe this sample, and a rule can be true of it but not of
#' everybody. Drop some with `rules[-2]`, add [your own][rules] with `c(rules, ~ time_work <= 720)`, and store
#' them with [saveRDS()].
#'
#' `vignette("method")` has how sure a found rule is.
#'
#' @param x For `find_rules()`, a [set of sequences][sequences] or whatever [as_sequences()] takes. For
#'   `tidy()`, a list of rules.
#' @param ... Must be empty.
#' @param person The name of a covariate that identifies the person of each sequence, so that people are
#'   counted and not sequences.
#' @param min_people A whole number: the fewest people behind a rule.
#' @return A list of one-sided formulas, of class `pairedmc_rules`, which prints as sentences.
#' * `tidy()` gives a row for each: the sentence (`rule`), the number of `people` that it is about, and its
#'   `formula`.
#' * `predict(rules, newdata)` gives a logical matrix with a row for each sequence and a column for each rule,
#'   which is `TRUE` where it is kept. It is `NA` for a found rule whose covariates `newdata` lacks.
#' @seealso [rules], for writing your own.
#' @examples
#' visit <- function(i) c("open", rep("view", i %% 5), if (i %% 2 == 0) c("register", "buy"))
#' visits <- lapply(1:200, visit)
#' rules <- find_rules(visits)
#' rules
#' made <- synthesize(visits, 100, "paired_mc", seed = 1, rules = rules)
#' all(predict(rules, made))
#' @order 1
#' @export
find_rules <- function(x, ..., person = NULL, min_people = 5) {
  check_no_dots(...)
  x <- as_sequences(x)
  least <- check_whole(min_people, 1)
  if (!is.null(person)) person <- check_column(person, x$covariates)
  owners <- owners_of(x, person)
  used <- sequence_weights(x) > 0
  people <- each_person(x[used], person_numbers(owners[used]), max(2, least))
  if (!any(people$x$state > 0L)) return(new_rules(list()))
  columns <- rule_candidates(people$x, person, people$owners)
  parts <- Filter(function(part) any(part$state > 0L), channel_parts(people$x))
  of_part <- function(part, place) {
    spells <- spell_table(part, people$owners, least)
    found <- vctrs::vec_rbind(
      new_candidates(), order_candidates(spells), limit_candidates(spells, least),
      covariate_candidates(columns, spells, least)
    )
    cbind(found, part = rep(place, nrow(found)))
  }
  found <- vctrs::vec_rbind(
    !!!unname(Map(of_part, parts, seq_along(parts))),
    if (length(parts) > 1) vctrs::vec_cbind(apart_candidates(parts, people$owners), part = 0L)
  )
  found <- surest_candidates(found[found$people >= least, ], max(people$owners))
  as_rules <- function(part, place) {
    own <- found[found$part == place, ]
    lapply(as_found_rules(own[!implied_candidates(own), ], part), with_channel_totals, names(parts)[place])
  }
  rules <- c(
    unlist(unname(Map(as_rules, parts, seq_along(parts))), FALSE), as_apart_rules(found[found$part == 0L, ])
  )
  # Each channel finds again what holds among the covariates.
  new_rules(as.list(rules[!duplicated(lapply(rules, `[[`, 2))]))
}

# A `rule` that was found in one `channel`, in which the episodes are that channel's.
with_channel_totals <- function(rule, channel) {
  if (is.null(channel) || !"episodes" %in% all.vars(rule)) return(rule)
  own <- paste0("episodes_", channel)
  call <- do.call(substitute, list(rule[[2]], list(episodes = rlang::sym(own))))
  new_found_rule(call, sub("^episodes\\b", own, attr(rule, "sentence")), attr(rule, "people"))
}

# A would-be rule needs this many people who would be expected to break it. Chance keeps such a rule once in
# 22,000 times.
least_evidence <- 10
# The share of new people who may be expected to break some rule.
breaking_share <- 0.003
# A rule with this much evidence is kept however many others are broken by single people, as errors in the
# data break strict rules.
sure_evidence <- 60

# Would-be rules. `word` and `state`, with an `other` state, say what each is about. A rule that no word
# makes has its own `call` and `sentence`. `expected` people would break it by chance, and one
# `breaker` does, or nobody if that is 0.
new_candidates <- function(word = character(), people = 0, expected = 0, breaker = 0L, state = NA_integer_,
                           other = NA_integer_, call = list(NULL), sentence = NA_character_) {
  rows_of(word, people = as.double(people), expected, breaker, state, other, call, sentence)
}

# For each of `n` candidates, 0 if nobody breaks it, the one who does, or else NA. Each of the `owners` breaks
# the candidate at the same place in `places`.
sole_breakers <- function(places, owners, n) {
  first <- vctrs::vec_unique_loc(data.frame(places, owners))
  counts <- tabulate(places[first], n)
  ifelse(counts > 1, NA_integer_, replace(integer(n), places, owners))
}

# The same for one candidate.
sole_breaker <- function(owners) if (all(owners == owners[1])) c(owners, 0L)[1] else NA_integer_

# Left out, a person would break each candidate that only they break. So the people who do are the share of
# new people to expect, as in the estimate of Good (1953).
surest_candidates <- function(found, people) {
  found <- found[found$expected >= least_evidence & !is.na(found$breaker), ]
  misses <- found[found$breaker > 0, ]
  misses <- misses[order(-misses$expected), ]
  bars <- misses$expected[!duplicated(misses$breaker)]
  bar <- c(bars[seq_along(bars) > breaking_share * people], 0)[1]
  found[found$breaker == 0 & found$expected > min(bar, sure_evidence), ]
}

# Those that say no more than another does.
implied_candidates <- function(found) {
  has <- function(word, state = found$state, other = found$other) {
    own <- found[found$word == word, ]
    vctrs::vec_in(data.frame(state, other), own[c("state", "other")])
  }
  none <- rep(NA_integer_, nrow(found))
  after_final <- has("final", found$other, none)
  (found$word %in% c("not_after", "not_right_after") & after_final) | (found$word == "once" & has("final")) |
    (found$word == "not_right_after" & has("not_after"))
}

# Candidates that differ only in their `other` state become one rule.
as_found_rules <- function(found, x) {
  joinable <- found$word %in% c("not_after", "not_right_after")
  groups <- vctrs::vec_group_loc(data.frame(
    found[c("word", "state")], apart = seq_len(nrow(found)) * !joinable
  ))
  as_rule <- function(rows) {
    own <- found[rows, ]
    if (!is.null(own$call[[1]])) return(new_found_rule(own$call[[1]], own$sentence, own$people))
    state <- x$states[own$state[1]]
    others <- x$states[stats::na.omit(own$other)]
    call <- as.call(c(as.name(own$word[1]), state, if (length(others) > 0) list(others)))
    labels <- c(quoted(state), if (length(others) > 0) either(quoted(others)))
    sentence <- rlang::inject(sprintf(order_sentences[[own$word[1]]], !!!labels))
    new_found_rule(call, sentence, min(own$people))
  }
  lapply(groups$loc, as_rule)
}

order_sentences <- c(
  final = "%s is final: no other state comes after it.", once = "%s occurs at most once.",
  needs = "%s occurs only after %s has.", not_after = "%s never occurs after %s has.",
  not_right_after = "%s never comes right after %s."
)

either <- function(items) {
  if (length(items) < 2) {
    toString(items)
  } else {
    paste(toString(utils::head(items, -1)), "or", items[length(items)])
  }
}
