# Fitting a net to a set with channels. The model has `nets`, one for each channel in the order in which they
# are drawn, and each is beside its `others`: the earlier ones. Each channel but the last has a `reverse` net
# too, which also looks at later ones, for when those are given. The nets' states have their channel as a
# prefix.

# A reverse net is seldom used, and gets this share of the training.
reverse_fidelity <- 0.4

# `people` is from net_people(), and `describe(source)` gives what describe_people() does.
fit_channels <- function(people, describe, order, holdout, fidelity, unknown, n, dates) {
  parts <- channel_parts(people$x)
  sources <- lapply(parts, function(x) learnable_source(replace(people, "x", list(x)), unknown))
  # The first channel decides the length, so one with a closing event is best there.
  closing <- names(Filter(function(source) !is.null(describe_ending(source)[["ending"]]), sources))
  sources <- sources[unique(c(order, closing, names(parts)[channel_order(parts)]))]
  seen <- lapply(sources, `[[`, "seen")
  combinations <- common_combinations(seen, people$owners, people$least, unknown)
  about <- describe(sources[[1]])
  nets <- list()
  fit <- function(name, earlier, later = character()) {
    others <- c(earlier, later)
    source <- with_other_channels(
      sources[[name]], seen[others], combinations[, c(name, others), drop = FALSE], nets
    )
    net <- untrained_net(source, about[names(about) != "population" | length(nets) == 0], n)
    net$dates <- dates
    net$others <- if (length(others) > 0) others
    own <- if (!is.null(holdout) && length(later) == 0) holdout_beside(net, name, holdout, sources, unknown)
    if (length(others) == 0) return(fit_net(net, source, own, fidelity))
    net$companions <- unname(seen[others])
    shown <- cbind(
      matrix(TRUE, length(source$x), length(earlier)), some_channels(length(source$x), length(later))
    )
    source$x <- with_channel_slots(source$x, shown, source$rows)
    if (length(later) > 0) return(fit_net(net, source, own, fidelity * reverse_fidelity, tilted = FALSE))
    # Without a context, settling has only biases to learn, which hold nothing of single people.
    if (net$layout$context == 0) net$training$settling <- NULL
    fit_net(net, source, own, fidelity, function(net) tune_pull(net, nets, source))
  }
  names <- names(sources)
  for (k in seq_along(names)) nets[[names[k]]] <- fit(names[k], names[seq_len(k - 1)])
  reverse <- function(k) quiet(fit(names[k], names[seq_len(k - 1)], names[-seq_len(k)]))
  reverse <- lapply(stats::setNames(seq_along(names), names)[-length(names)], reverse)
  episodes <- nets[[1]]$episodes * length(people$x$state) / length(parts[[names[1]]]$state)
  channel_model(nets, reverse, combinations[, names(parts), drop = FALSE], people$x, episodes)
}

# The `source` of a net that is beside some `others`, with which it has these `combinations`. The first of the
# `nets` so far decides the lengths.
with_other_channels <- function(source, others, combinations, nets) {
  if (length(others) == 0) return(source)
  channels <- list(
    channels = unname(lapply(others, channel_groups)),
    combinations = as.vector(t(vctrs::vec_unique(combinations)))
  )
  c(source, list(longest = nets[[1]]$layout$longest, channels = channels))
}

# A channel that changes only when another does, as a place does with an activity, is the frame that the other
# fills in. Drawn second, it would have to follow a course that knows nothing of tours. So the channel that is
# most like that comes first, and then those that change most.
channel_order <- function(sets) {
  changes <- lapply(sets, change_keys)
  nested <- function(i) {
    max(0, vapply(changes[-i], function(other) mean(changes[[i]] %in% other), 0), na.rm = TRUE)
  }
  unique(c(which.max(vapply(seq_along(sets), nested, 0)), order(-lengths(changes))))
}

channel_groups <- function(x) {
  time <- sum_by(x$duration, x$state + 1L, length(x$states) + 1L)
  state_groups(prop.table(time) + prop.table(tabulate(x$state + 1L, length(time))))
}

# For each of `n` sequences, which of so many later channels it is learnt beside. It has one at least.
some_channels <- function(n, count) {
  shown <- matrix(from_rust(rs_uniform(n * count, 1)) < 0.5, n, count)
  shown | rowSums(shown) == 0
}

holdout_beside <- function(net, name, holdout, sources, unknown) {
  parts <- channel_parts(holdout)
  x <- parts[[name]]
  for (other in net[["others"]]) {
    net$companions[[other]] <- as_companion(parts[[other]], sources[[other]]$x$states, sources[[other]]$blank)
  }
  if (!is.null(net[["others"]])) x <- with_channel_slots(x, rep(TRUE, length(net$others)))
  holdout_observations(net, x, unknown, sources[[name]]$blank)
}

# A channel `x` in the `states` that a net knows, as other channels see it.
as_companion <- function(x, states, blank) {
  across_blanks(with_states(absorb_states(x, which(!x$states %in% states)), states), blank)
}

# The model of all the `nets`. It has the first one's people, and the `combinations` as its states. `x` has
# the clock, and a person has so many `episodes`.
channel_model <- function(nets, reverse, combinations, x, episodes) {
  lead <- nets[[1]]
  own <- nets[colnames(combinations)]
  channels <- channels_field(without_prefixes(lapply(own, `[[`, "source")))
  states <- joint_labels(in_joint_order(with_blank_channels(combinations, own)), channels)
  shared <- c(
    "n", "heading", "cluster", "coding", "population", "person", "id_base", "dates", "turns", "min_people",
    "options"
  )
  nets[[1]]$population <- NULL
  model <- c(list(version = 4L), unclass(lead)[intersect(shared, names(lead))], list(
    source = empty_set(
      x, states = states, channels = channels, covariates = lead$source$covariates, step_names = x$step_names
    ),
    episodes = episodes, layout = lead$layout["longest"],
    withheld = unique(unlist(lapply(nets, `[[`, "withheld"))), nets = nets, reverse = reverse, guard = NULL
  ))
  tagged <- function(net, name) lapply(net[["constraints"]], c, channel = name)
  model$constraints <- unlist(unname(Map(tagged, nets, names(nets))), recursive = FALSE)
  if (length(model$constraints) == 0) model$constraints <- NULL
  structure(model, class = class(lead))
}

# The guard of the whole sequences `x`, with that of each channel as an attribute.
channels_guard <- function(model, x, owners) {
  delayedAssign("trial", guard_trial_run(model, x$covariates, x$weights))
  nets <- model$nets[names(x$channels)]
  parts <- Map(
    function(x, net) with_blanks(as_companion(x, net$source$states, NULL), net[["blank"]]), channel_parts(x),
    nets
  )
  of_channel <- function(x, name) guard_for(model, x, owners, TRUE, channel_sets(trial, name)[[1]])
  whole <- Reduce(`&`, lapply(parts, function(x) episode_counts(x) > 0))
  joint <- with_episodes(x[whole], in_combinations(lapply(parts, `[`, whole), model$source))
  guard <- net_guard(model, set_fields(joint, states = model$source$states), owners[whole], trial)
  structure(guard, channels = Map(of_channel, parts, names(parts)))
}
