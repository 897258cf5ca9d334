# The steps of private_net(). They have the `public` facts and the `ledger`, and never the source.

# The ids of synthetic people, where the source's are numbers, start here.
private_id_base <- 1e9
# The episodes of the draws on which a frame is measured.
frame_episodes <- 15000

# `privacy` is what the model says of its budget.
fit_private <- function(ledger, public, privacy) {
  size <- private_size(ledger, public)
  caution_if_too_few(size, privacy)
  lengths <- private_lengths(ledger, public, size$cap)
  channels <- Map(
    private_channel, list(ledger), public$states, names(public$states), seq_along(public$states),
    max(lengths$to)
  )
  channels <- stats::setNames(channels, names(public$states))[public$order]
  people <- private_people(ledger, public, size$cap)
  description <- c(describe_made_up(people, public), list(
    heading = paste("about", count_of(signif(size$people, 2), "person", "people")), lengths = lengths,
    people = 1, episodes = size$episodes,
    combinations = if (length(channels) > 1) private_combinations(ledger, channels)
  ))
  nets <- private_nets(ledger, description, channels, people, public, size)
  model <- if (length(nets) == 1) nets[[1]] else
    channel_model(nets, NULL, description$combinations[, names(public$states), drop = FALSE], public$like, 1)
  model[c("version", "privacy")] <- list(4L, privacy)
  # For a small source, the count of episodes is mostly noise. Validation wants room for the largest
  # household.
  trial <- draw_net(model, trial_run(model, 100), NULL)
  model$episodes <- max(1, length(trial$state) / 100, tabulate(people$owners) / size$people)
  model
}

# About how many `people` there are, the usual `episodes` of one, and what private_weights() gives.
private_size <- function(ledger, public) {
  sums <- ledger("people", query_people)$sums
  people <- max(1, round(sums[1] / person_entry))
  episodes <- exp(clamp(episodes_scale * sums[2] / people, c(1, episodes_scale / 2)))
  c(list(people = people, episodes = episodes), private_weights(ledger, public))
}

# Under the first signal a classifier finds out most travel days, and under the second nearly all.
weak_signals <- c(1000, 250)

caution_if_too_few <- function(size, privacy) {
  signal <- training_signal(size, privacy$ledger[privacy$ledger$count > 1, ][1, ])
  if (signal < weak_signals[1]) {
    caution(c(
      "About {big(signif(size$people, 2))} people are too few for an {.arg epsilon} of {privacy$epsilon}.",
      i = if (signal < weak_signals[2]) "Expect little but noise, with at best the commonest patterns." else
        "Expect rough shares of time, no rare states, weak effects, and unrealistic details.",
      i = "The guarantee holds all the same. A better fit needs about
           {big(signif(size$people * weak_signals[1] / signal, 1))} people, or a larger {.arg epsilon}."
    ), class = "pairedmc_weak_signal")
  }
  if (size$people * privacy$delta > 1) {
    caution(c(
      "A {.arg delta} of {privacy$delta} is large for about {big(signif(size$people, 2))} people.",
      i = "It is usually well under 1 over their number."
    ))
  }
}

# What describe_source() and describe_people() give of the covariates, for the made-up `people`.
describe_made_up <- function(people, public) {
  covariates <- people[["covariates"]]
  owners <- people$owners
  # A level that the net does not know may well be one of the source's.
  open <- function(coding) if (coding$ordered) coding else replace(coding, "withheld", TRUE)
  weekdays <- Filter(function(input) input$part == "weekday", calendar_inputs(covariates))
  days <- list(ordered = FALSE, values = calendar_part(.Date(4:10), "weekday"), missing = FALSE)
  linked <- !is.null(public[["person"]])
  list(
    coding = lapply(c(learn_net_coding(covariates, owners, 1), lapply(weekdays, \(own) c(days, own))), open),
    interactions = list(), types = if (!is.null(covariates)) vctrs::vec_ptype(covariates),
    rows = length(owners) / max(owners),
    ids = if (linked) list(person = public$person, id_base = if (public$numbered) private_id_base),
    population = if (linked || !is.null(covariates)) {
      fit_population(covariates, rep(1, length(owners)), owners, 1, linked, related = TRUE)
    }
  )
}

# A trained net for each of the `channels`, beside the earlier ones.
private_nets <- function(ledger, description, channels, people, public, size) {
  made <- lapply(c(frame_episodes, private_trial[["episodes"]] / 2) / size$episodes, function(count) {
    rows <- which(people$owners <= max(50, count))
    list(
      parts = vector("list", length(channels)), person = people$owners[rows], weight = rep(1, length(rows)),
      columns = slice_columns(as.list(people[["covariates"]]), rows)
    )
  })
  fit <- function(k) {
    own <- channels[seq_len(k)]
    read <- function(kind, ...) ledger(read_name(kind, own[[k]][["name"]]), ...)
    net <- untrained_private_net(ledger, description, own, public, size)
    durations <- read("durations", query_durations, own[[k]], net$layout$duration_knots)
    draw <- function(net, seed, which = 1) {
      made[[which]] <<- with_draws(made[[which]], net, own, people$columns, seed)
      query_net(made[[which]], net, own, people$columns, 0)
    }
    training <- read("training", query_net, net, own, people$columns, size$cap)
    start <- private_start(net, own[[k]]$transitions, durations)
    net$weights <- train_privately(net, start, training, draw, size)
    if (size$people * description$rows <= private_trial[["source"]]) {
      # Linked sequences first need some earlier ones to follow.
      for (seed in seq_len(1 + 2 * !is.null(net[["links"]]))) first <- draw(net, seed, 2)
      indicators <- function(about) read("calibration", query_indicators, own[[k]], net, about, size$cap)
      drawn <- list(first$sequences, draw(net, 0, 2)$sequences)
      net$tilt <- private_tilt(net, drawn, first$contexts, indicators, size$people * size$influence)
    }
    # Any later channel is drawn beside these.
    for (which in seq_len(2 * (k < length(channels)))) draw(net, 4, which)
    net
  }
  stats::setNames(lapply(seq_along(channels), fit), names(channels))
}

# The net for the last of the `channels`, beside the others.
untrained_private_net <- function(ledger, description, channels, public, size) {
  k <- length(channels)
  channel <- channels[[k]]
  source <- empty_set(public$like, states = channel$states, covariates = description[["types"]])
  description$source <- if (is.null(channel[["name"]])) source else with_prefix(source, channel$name)
  description$layout <- private_layout(ledger, channel, public$like)
  if (!is.null(public[["person"]])) {
    description$links <- private_links(channel, description$layout, max(2, size$episodes / description$rows))
  }
  if (k > 1) {
    together <- vctrs::vec_unique(description$combinations[, c(k, seq_len(k - 1)), drop = FALSE])
    description$layout$beside <- list(
      channels = unname(lapply(channels[-k], private_groups)), combinations = as.vector(t(together)),
      members = 0L, pulls = c(0, 0)
    )
    description$population <- NULL
  }
  net <- build_net(description, size$people)
  net$layout$hidden <- private_hidden
  net$others <- if (k > 1) names(channels)[-k]
  replace(net, c("options", "withheld"), list(list(), "states"))
}

# The `made` source with new draws of the `net` for the last of the `channels`. Each follows its person's
# earlier sequences as they were in the draw before.
with_draws <- function(made, net, channels, columns, seed) {
  channel <- channels[[length(channels)]]
  n <- length(made$person)
  still <- list(state = rep(1L, n), duration = rep(1L, n), offset = 0:n)
  made$parts[[channel$place]] <- made$parts[[channel$place]] %||% new_sequences(still, channel$states)
  before <- query_net(made, net, channels, columns, 0)
  net$companions <- before$companions
  slots <- if (length(channels) > 1) with_slot_column(NULL, own_slots(n, length(channels) - 1))
  made$parts[[channel$place]] <- new_sequences(net_trial(net, before$contexts, slots, seed), channel$states)
  made
}
