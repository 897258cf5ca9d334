# Would-be rules on when a state occurs and how long it lasts.

# A limit that is not a value of many people lies this many tail scales beyond them. A new person passes it in
# about 1 of 80 sources.
limit_scales <- 6
# The most stretches without a state that a rule names, and the least share of the steps in each.
most_absences <- 8
least_absence <- 0.05

limit_candidates <- function(spells, least) {
  episodes <- split(spells$episodes, factor(spells$episodes$state, spells$states))
  steps <- sequence_steps(spells$x)
  of_state <- function(own, state) {
    rbind(
      timing_candidate(own, state, spells, steps, least),
      duration_candidates(own, state, spells, steps, least)
    )
  }
  vctrs::vec_rbind(!!!unname(Map(of_state, episodes, spells$states)))
}

# A `limit` on whole `values`, and its `breaker`. It is the highest value, if a `wall` of enough `owners` have
# that, and not many more the next. Otherwise it is far beyond.
upper_limit <- function(values, owners, least) {
  order <- order(-values)
  order <- order[!duplicated(owners[order])]
  tops <- values[order]
  wall <- max(least, least_evidence)
  if (length(tops) < wall) return(list(limit = Inf, breaker = NA_integer_))
  # With the highest person left out, the next would be the limit.
  top <- tops[2]
  is_wall <- sum(tops == top) >= max(wall, sum(tops == top - 1) / 2)
  limit <- if (is_wall) as.double(top) else ceiling(tail_bound(tops, wall, limit_scales) + 1)
  beyond <- owners[order][tops > limit]
  list(
    limit = limit, breaker = sole_breaker(beyond),
    wall = if (is_wall) sum(tops == top)
  )
}

timing_candidate <- function(own, state, spells, steps, least) {
  ends <- own$start + own$duration
  longest <- max(steps)
  present <- spans_at_steps(own$start, ends, longest)
  # One person within a stretch is its breaker, and the limits around it are those of the others.
  runs <- rle(present <= 1)
  to <- cumsum(runs$lengths)[runs$values]
  from <- to - runs$lengths[runs$values]
  widest <- utils::head(order(from - to), most_absences)
  widest <- sort(widest[(to - from)[widest] >= least_absence * longest])
  absence <- function(from, to) {
    early <- own$start < (from + to) / 2
    before <- if (from > 0) upper_limit(ends[early], own$owner[early], least)$limit else 0
    after <- if (to < longest) -upper_limit(-own$start[!early], own$owner[!early], least)$limit else Inf
    if (min(after, longest) - before >= least_absence * longest) data.frame(from = before, to = after)
  }
  spans <- vctrs::vec_rbind(!!!Map(absence, from[widest], to[widest]))
  if (nrow(spans) == 0) return(NULL)
  edges <- as.vector(t(spans))
  if (is.unsorted(edges, strictly = TRUE)) return(NULL)
  passed <- findInterval(own$start, edges)
  odd <- own$owner[passed %% 2 == 1 | findInterval(ends - 1, edges) != passed]
  seen <- spells$episodes[spells$episodes$state > 0L, ]
  inside <- observed_within(seen, spans)
  all <- sum(as.double(seen$duration))
  allowed <- matrix(c(0, edges, Inf), 2)
  allowed <- allowed[, allowed[1, ] < allowed[2, ], drop = FALSE]
  label <- spells$x$states[state]
  new_candidates(
    "during", spells$people[state], spells$people[state] * min(1, inside / max(1, all - inside)),
    sole_breaker(odd), state,
    call = list(call("during", label, allowed[1, ] + 1, allowed[2, ])),
    sentence = sprintf("%s occurs only %s.", quoted(label), either(span_words(allowed, spells$x, longest)))
  )
}

# The steps of the `episodes` that lie in the `spans`.
observed_within <- function(episodes, spans) {
  overlap <- function(from, to) {
    sum(pmax(pmin(episodes$start + episodes$duration, to) - pmax(episodes$start, from), 0))
  }
  sum(mapply(overlap, spans$from, spans$to))
}

# `spans` has a column with the elapsed steps at the start and the end of each.
span_words <- function(spans, x, longest) {
  on_clock <- !is.null(x$step) && !is.null(x$day_start) && longest * x$step <= day_seconds
  step <- function(number) {
    if (on_clock) return(format_clock(x$day_start + number * x$step))
    name <- c(x$step_names, character())[number]
    paste0("step ", big(number), if (!is.na(name)) paste0(" (", name, ")"))
  }
  words <- function(from, to) {
    if (is.infinite(to)) return(paste("from", step(from + !on_clock), "on"))
    if (from == 0) paste("up to", step(to)) else paste("from", step(from + !on_clock), "to", step(to))
  }
  mapply(words, spans[1, ], spans[2, ])
}

# Durations have long tails, so only a wall is a limit on them.
duration_candidates <- function(own, state, spells, steps, least) {
  label <- spells$x$states[state]
  candidate <- function(found, expected, call, words) {
    if (is.null(found$wall)) return(NULL)
    limit <- abs(found$limit)
    amount <- if (is.null(spells$x$step)) count_of(limit, "step") else format_span(limit * spells$x$step)
    sentence <- paste0(quoted(label), " lasts ", sprintf(words, amount), ".")
    new_candidates(
      "lasts", spells$people[state], expected, found$breaker, state, call = list(call), sentence = sentence
    )
  }
  whole <- (own$before > 0L & own$after > 0L) %in% TRUE
  fewest <- upper_limit(-own$duration[whole], own$owner[whole], least)
  cut <- all(own$duration[!whole] >= -fewest$limit) && sum(!whole) >= least_evidence
  shortest <- if (-fewest$limit > 1) {
    call <- call("lasts", label, least = -fewest$limit, cut = cut)
    candidate(fewest, fewest$wall, call, paste0("at least %s", if (!cut) ", unless an end or a gap cuts it"))
  }
  most <- upper_limit(own$duration, own$owner, least)
  # An episode that reaches the end could have lasted no longer.
  at_limit <- own$duration == most$limit
  open <- at_limit & (!is.na(own$after) | vctrs::vec_unique_count(steps) > 1)
  if (all(rowsum(own$duration, own$row) <= most$limit) && most$limit == 1) {
    share <- nrow(own) / sum(as.double(steps))
    expected <- max(
      sum(1 - (1 - share)^(steps[own$row] - own$start - 1)), sum(open) * repeat_chance(own, most, spells)
    )
    time <- rlang::sym(paste0("time_", names(all_states(spells$x))[state]))
    return(rbind(candidate(most, expected, call("<=", time, 1), "at most %s in all"), shortest))
  }
  expected <- min(most$wall, sum(open) * repeat_chance(own, most, spells))
  rbind(candidate(most, expected, call("lasts", label, most = most$limit), "at most %s"), shortest)
}

# The chance that an episode which has reached the limit would last a step longer. It is that of the step
# before. At one step it is the state's share of the time, unless no state ever lasts, as with events. One
# that ends its sequence could last as the others do.
repeat_chance <- function(own, most, spells) {
  if (most$limit > 1) return(sum(own$duration == most$limit) / max(1, sum(own$duration >= most$limit - 1)))
  seen <- spells$episodes$duration[spells$episodes$state > 0L]
  closes <- mean(is.na(own$after)) >= 0.5
  if (all(seen == 1L)) 1 else if (closes) 1 - 1 / mean(seen) else nrow(own) / sum(as.double(seen))
}
