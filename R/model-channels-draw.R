# Drawing from a net with channels: one channel after another, and all again if the whole is refused.

# The draws of a sequence that the guard may refuse, and those that may have a strange combination. That comes
# of a dead end, where no state that can follow in one channel goes with the others.
channel_attempts <- c(copied = 200, strange = 20)
# Each of those has streams beyond the redraws for rules.
attempt_stride <- 4096L

# The nets that draw in a run, in order. An ordinary net is its only one.
drawing_nets <- function(model, run) {
  nets <- nets_of(model)
  last <- max(0L, match(names(run[["given"]]), names(nets)))
  for (name in names(nets)[seq_along(nets) < last]) nets[[name]] <- model$reverse[[name]] %||% nets[[name]]
  nets
}

# A drawn set `x` as each of the `nets` would have learnt it.
as_learnt <- function(x, nets) {
  parts <- if (has_channels(x)) channel_sets(x, names(nets)) else list(x)
  Map(function(x, net) across_blanks(x, net[["blank"]]), parts, nets)
}

# As draw_from_nets().
draw_channels <- function(model, run, inputs, covariates) {
  run$rules <- with_own_constraints(run[["rules"]], model)
  lengths <- given_lengths(inputs[[1]]$net, covariates)
  given <- run[["given"]]
  guards <- c(list(run[c("forbidden", "allowed")]), run[["channel_guards"]])
  run[c("given", "forbidden", "allowed", "channel_guards")] <- NULL
  draw_ruled(model, run, covariates, function(run, rows) {
    rows <- rows %||% seq_len(run$n)
    attempt <- function(places, again) {
      own <- part_of_run(run, places, again * attempt_stride)
      drawn <- draw_in_turns(
        own, inputs, rows[places], lapply(given, `[`, rows[places]), lengths, model$source
      )
      refused <- guards_refuse(guards, drawn, own, names(given))
      replace(drawn, "unmet", list(replace(drawn$unmet, refused & drawn$unmet == 0, always_copied)))
    }
    made <- first_kept(attempt, run, channel_attempts[[if (is.null(given)) "copied" else "strange"]])
    copied <- made$unmet == always_copied
    if (!any(copied) || isTRUE(run[["replaceable"]])) return(made)
    if (is.null(given)) fail_nothing_new()
    caution(c(
      "The {.arg given} channels of {count_of(sum(copied), 'sequence')} leave so little choice that what is
       drawn is a copy of one source person's.",
      i = "{.fn disclosure_risk} lists such rows."
    ))
    replace(made, "unmet", list(made$unmet * !copied))
  })
}

# The run for some `places` of another, with streams that are so many redraws `later`.
part_of_run <- function(run, places, later = 0L) {
  run$numbers <- run_numbers(run)[places]
  run$redraws <- as.integer((run[["redraws"]] %||% integer(run$n))[places] + later)
  if (!is.null(run[["rules"]])) run$rules$group <- run$rules$group[places]
  run$clusters <- NULL
  replace(own_settings_at(run, places), "n", length(places))
}

# For each sequence of the `run`, the first `attempt(places, again)` that is not refused, or else the last.
first_kept <- function(attempt, run, attempts) {
  parts <- list()
  order <- places <- seq_len(run$n)
  for (again in seq_len(attempts) - 1L) {
    drawn <- attempt(places, again)
    order[places] <- sum(lengths(lapply(parts, `[[`, "episodes"))) + seq_along(places)
    parts <- c(
      parts, list(drawn[c("state", "duration", "episodes", "cluster", "backoffs", "extensions", "unmet")])
    )
    stuck <- drawn$unmet > 0 | seq_along(places) %in% drawn$strange
    places <- places[drawn$unmet == always_copied | (stuck & again + 1 < channel_attempts[["strange"]])]
    if (length(places) == 0) break
  }
  if (length(parts) == 1) parts[[1]] else in_row_order(parts, order)
}

# One draw of all channels for these `rows` of the `inputs`, in the states of `like`. It also has the `sets`
# of the channels, and the `strange` sequences.
draw_in_turns <- function(run, inputs, rows, given, lengths, like) {
  sets <- given
  steps <- if (length(given) > 0) sequence_steps(given[[1]])
  totals <- list(
    cluster = rep(1L, run$n), backoffs = integer(run$n), extensions = integer(run$n), unmet = integer(run$n)
  )
  for (name in setdiff(names(inputs), names(given))) {
    net <- without_apart(inputs[[name]]$net, name, run[["rules"]], like)
    live <- which((steps %||% rep(1L, run$n)) > 0 & totals$unmet == 0)
    own <- part_of_run(run, live)
    own$purpose <- (run[["purpose"]] %||% 0) + 2^32 * (match(name, names(inputs)) - 1)
    own$rules <- for_channel(own[["rules"]], name)
    own$blank <- net[["blank"]]
    own$lengths <- steps[live] %||% planned_lengths(net, own) %||%
      if (!is.null(lengths)) replace(lengths, is.na(lengths), 0L)[rows]
    if (!is.null(steps)) own$wanted <- NULL
    if (!is.null(own[["groups"]])) own$groups$dials <- own$groups$by_channel[[name]]
    contexts <- inputs[[name]]$contexts[, rows[live], drop = FALSE]
    seen <- net[["others"]] %in% names(sets)
    contexts[net$layout$context + 1 + which(seen), ] <- rep(live, each = sum(seen))
    companion <- function(other) {
      across_blanks(sets[[other]] %||% empty_set(like, states = character()), inputs[[other]]$net[["blank"]])
    }
    net$companions <- c(
      lapply(net[["others"]], companion),
      if (sees_members(net) && !is.null(net[["members"]])) list(net$members)
    )
    made <- tryCatch(with_watch(
      "Simulating", rs_simulate_net, net, own, contexts
    ), pairedmc_unmet = function(unmet) {
      unmet$places[1] <- live[unmet$places[1]]
      rlang::cnd_signal(unmet)
    })
    totals$unmet[live] <- made$unmet
    totals$extensions[live] <- totals$extensions[live] + made$extensions
    made$offset <- c(0L, cumsum(replace(integer(run$n), live, made$episodes)))
    sets[[name]] <- new_sequences(made, net$source$states)
    steps <- steps %||% sequence_steps(sets[[name]])
  }
  sets <- sets[names(like$channels)]
  failed <- which(totals$unmet > 0)
  if (length(failed) > 0) {
    sets <- lapply(sets, replace_rows, failed, pad_sequences(empty_set(like), length(failed)))
  }
  joint <- in_combinations(sets, like)
  c(joint, totals, list(episodes = diff(joint$offset), sets = sets, states = like$states))
}

# The `net` of the channel `name`, without the combinations that `rules` forbid to everyone.
without_apart <- function(net, name, rules, like) {
  barred <- forbidden_combinations(rules[["constraints"]][Reduce(intersect, rules[["groups"]]) + 1L])
  if (length(barred) == 0 || is.null(net[["others"]])) return(net)
  left <- channel_codes(like)[-(barred + 1L), c(name, net$others), drop = FALSE]
  own <- matrix(net$layout$beside$combinations, ncol = ncol(left), byrow = TRUE)
  net$layout$beside$combinations <- as.vector(t(own[match_rows(own, left, 0L) > 0, , drop = FALSE]))
  net
}

# Whether one of the `guards` refuses each sequence that was `drawn`. The first is that of whole sequences,
# and the others are those of the channels. A `given` one is the user's own.
guards_refuse <- function(guards, drawn, run, given) {
  if (is.null(guards[[1]][["forbidden"]])) return(logical(run$n))
  sets <- c(list(new_sequences(drawn, drawn$states)), drawn$sets[names(guards)[-1]])
  lots <- matrix(0, length(sets), run$n)
  for (rows in split(seq_len(run$n), run$redraws)) {
    purpose <- (run[["purpose"]] %||% 0) + 2^31 + 2^40 * run$redraws[rows[1]]
    lots[, rows] <- from_rust(rs_draws(run$seed, purpose, as.double(run$numbers[rows]), length(sets)))
  }
  refuses <- function(i) from_rust(rs_guard_refuses(sets[[i]], guards[[i]], lots[i, ]))
  Reduce(`|`, lapply(which(!rlang::names2(guards) %in% given), refuses))
}
