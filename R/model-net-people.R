# How a net links the sequences of one person: summaries of the earlier ones are inputs. ?synthetic_people
# has the method. A model's `links` have the `states` that a summary goes by, and for each of its columns the
# `centre` and `scale` that standardise it and the `gain` by which it is multiplied.

# The largest states, whose time is in a summary. The rest have little time, and each would add two inputs.
summary_states <- 10
# The SD of the noise in a summary while the net learns, without which it could tell people by their
# summaries.
summary_noise <- 0.15
# The sizes as inputs of the mean of the earlier summaries, and of the latest one's difference from that.
earlier_scale <- 2
latest_scale <- 0.5

# The last row of a context has the state in which the person's previous sequence ended, or else this.
no_previous_state <- -1

unlinked_contexts <- function(n) matrix(no_previous_state, 1, n)

new_links <- function(x, layout) {
  states <- utils::head(intersect(order(layout$groups) - 1L, x$state), summary_states)
  roots <- sqrt(sequence_summaries(x, states))
  moments <- apply(roots, 2, weighted_moments, sequence_weights(x))
  scale <- ifelse(moments[2, ] > 1e-9 & !is.na(moments[2, ]), 1 / moments[2, ], 0)
  list(states = states, centre = moments[1, ], scale = scale, gain = rep(1, ncol(roots)))
}

is_links <- function(links, n_states) {
  fits <- function(values) is.numeric(values) && !anyNA(values) && length(values) == length(links$states) + 3
  is.list(links) && all(links$states %in% 0:n_states, vapply(links[c("centre", "scale", "gain")], fits, NA))
}

# A matrix of each sequence's time in these `states`, its episodes, and its first and last durations.
sequence_summaries <- function(x, states) {
  counts <- episode_counts(x)
  ends <- c(0L, x$duration)[(counts > 0) * cbind(utils::head(x$offset, -1) + 1L, x$offset[-1]) + 1L]
  unname(cbind(state_totals(x, states)$time, counts, matrix(ends, length(x), 2)))
}

# The running summaries of `n` people, with a column for each, before any has a sequence.
new_running_summaries <- function(links, n) {
  none <- matrix(0, length(links$gain), n)
  list(sum = none, latest = none, count = numeric(n), last_state = rep(NA_integer_, n))
}

# Adds one sequence of `x` to the summaries of each of the people `who`. The square root tames long tails.
add_to_summaries <- function(running, who, x, links) {
  if (!is.null(links)) {
    running$last_state[who] <- last_states(x)
    running$latest[, who] <- (sqrt(t(sequence_summaries(x, links$states))) - links$centre) * links$scale
    running$sum[, who] <- running$sum[, who] + running$latest[, who]
    running$count[who] <- running$count[who] + 1
  }
  running
}

# The rows that the people `who` add to a context. The mean counts as if there were one more, average,
# sequence.
summary_contexts <- function(running, who, links) {
  count <- running$count[who]
  over <- function(count) running$sum[, who, drop = FALSE] / rep(count, each = nrow(running$sum))
  rbind(
    if (!is.null(links)) {
      latest <- running$latest[, who, drop = FALSE] - over(pmax(count, 1))
      rbind(count / (count + 1), latest_scale * latest, earlier_scale * links$gain * over(count + 1))
    },
    matrix(replace(running$last_state[who], is.na(running$last_state[who]), no_previous_state), 1)
  )
}

link_width <- function(links) if (is.null(links)) 0L else 1L + 2L * length(links$gain)

# The rows of all people's first sequences, then those of their second ones, and so on.
link_stages <- function(turns) unname(split(seq_along(turns), factor(turns, seq_len(max(1, turns)))))

# The part of each sequence's context that comes from its owner's earlier ones.
link_contexts <- function(x, owners, turns, links) {
  running <- new_running_summaries(links, max(0, owners))
  contexts <- matrix(0, link_width(links) + 1, length(x))
  bare <- set_fields(x, covariates = NULL)
  for (rows in link_stages(turns)) {
    contexts[, rows] <- summary_contexts(running, owners[rows], links)
    running <- add_to_summaries(running, owners[rows], bare[rows], links)
  }
  contexts
}

# As link_contexts(), but from all of the owner's other sequences that have no gap. The net knows a person by
# the mean of their sequences, whatever their order, so this takes each one as if it were the last.
other_contexts <- function(x, owners, links) {
  if (is.null(links)) return(unlinked_contexts(length(x)))
  own <- add_to_summaries(new_running_summaries(links, length(x)), seq_along(x), x, links)
  whole <- episode_counts(x) > 0 & !has_gaps(x)
  own$sum[, !whole] <- 0
  previous <- link_rows(owners)$previous
  others <- list(
    sum = t(rowsum(t(own$sum), owners))[, owners, drop = FALSE] - own$sum,
    count = tabulate(owners[whole], max(owners))[owners] - whole,
    last_state = replace(own$last_state, own$last_state == 0L, NA)[previous]
  )
  others$latest <- others$sum / rep(pmax(others$count, 1), each = nrow(others$sum))
  follows <- which(whole[previous])
  others$latest[, follows] <- own$latest[, previous[follows]]
  summary_contexts(others, seq_along(x), links)
}

# The contexts of sequences that are filled: their `own` from their covariates, and all that their owners'
# others and their companions tell.
filling_contexts <- function(model, own, x, current, owners) {
  members <- if (sees_members(model)) other_members(owners, link_rows(owners)$position)
  rbind(
    own, other_contexts(current, owners, model[["links"]]),
    beside_slots(model, x$covariates, length(x), members)
  )
}

# Draws a sequence for each row, where `owners` has the numbers in the run, from 1, of their people.
draw_linked <- function(model, run, covariates, owners) {
  nets <- drawing_nets(model, run)
  running <- lapply(nets, function(net) new_running_summaries(net[["links"]], max(0, owners)))
  turns <- member_turns(model, covariates, owners)
  stages <- link_stages(turns)
  members <- if (any(vapply(nets, sees_members, NA))) earlier_members(owners, turns)
  progress <- new_progress("Linking sequences", length(stages))
  numbers <- run_numbers(replace(run, "n", max(0, owners)))
  given <- run[["given"]]
  parts <- drawn <- list()
  for (turn in seq_along(stages)) {
    rows <- stages[[turn]]
    own <- if (!is.null(covariates)) vctrs::vec_slice(covariates, rows)
    seen <- if (!is.null(members)) sort(unique(turns[members[, rows]]))
    slots <- if (length(seen) > 0) matrix(match(members[, rows], unlist(stages[seen]), 0L), nrow(members))
    inputs <- function(net, running, place) {
      if (length(seen) > 0) net$members <- stack_episodes(lapply(drawn[seen], `[[`, place))
      earlier <- summary_contexts(running, owners[rows], net[["links"]])
      list(net = net, contexts = net_contexts(net, own, length(rows), earlier, slots))
    }
    run[c("n", "numbers")] <- list(length(rows), numbers[owners[rows]])
    run$purpose <- stream_for("episodes", turn)
    run$given <- if (!is.null(given)) lapply(given, `[`, rows)
    parts[[turn]] <- made <- draw_from_nets(model, run, Map(inputs, nets, running, seq_along(nets)), own)
    drawn[[turn]] <- as_learnt(as_drawn_set(made, model), nets)
    note <- function(running, x, net) add_to_summaries(running, owners[rows], x, net[["links"]])
    running <- Map(note, running, drawn[[turn]], nets)
    run$max_episodes <- max(0, run$max_episodes - length(made$state))
    progress(turn)
  }
  in_row_order(parts, order(unlist(stages)))
}
