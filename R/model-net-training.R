# How large a net is and how it is trained, by the size of its source. The values were chosen by the
# classifier's AUC and the closeness to the source on travel days, accelerometer days, careers and life
# courses. The AUC is flat around them.

usual_passes <- 14
# The most examples in a fit, which bounds its time.
most_examples <- 6e6
# The most updates in the last stage of a fit, called settling: a fine-tuning of the biases and of the
# effects of the context, without dropout or weight decay.
most_settling <- 400
# The examples that one thread takes at a time, as in the core.
batch_rows <- 64

training_options <- function(episodes, passes, fidelity) {
  # Larger updates can use more threads, but a small source would get too few of them.
  batches <- 2^findInterval(episodes, c(2e3, 8e3, 1e5, 1e6))
  rate <- min(0.002 * max(batches, 2), 0.008)
  updates <- max(1, round(fidelity * min(passes * episodes, most_examples) / (batches * batch_rows)))
  # Weight decay takes the same share over a whole fit, however long that is.
  decay <- min(1.75 / (rate * updates), 1)
  # More passes need more dropout, and a large source needs little.
  relative_passes <- if (episodes < small_source_episodes) 1 else passes / usual_passes
  dropout <- 0.05 + 0.1 * (episodes < 1e5) * relative_passes
  list(
    fidelity = fidelity, updates = updates, batches = batches, rate = rate, decay = decay,
    state_decay = 1, duration_decay = 1, dropout = dropout,
    settling = min(max(round(updates / 3), 50), most_settling), shortcuts = TRUE, seed = 1L
  )
}

# Against memorising, the weight decay for 2,000 people with 7 episodes each is multiplied by these. Most of
# what a net knows of single people is in how durations depend on the history. These values, and the power
# below, keep the membership AUC of travel days and of time-use diaries under 0.68.
usual_restraint <- c(state_decay = 3.5, duration_decay = 14)
# The powers by which they rise with the episodes of a sequence, up to 19.
restraint_powers <- c(0.62, 1.08)
# Settling has no weight decay, so a restrained net gets few updates of it.
restrained_settling <- 40
# Where sequences have so many episodes, the last passes add more to what it knows of single people than to
# its realism. This many are left out.
spared_passes <- 2

# From 1, for sequences of up to 7 episodes, to `most_detail`.
most_detail <- 2.7
sequence_detail <- function(x) min(max(mean(episode_counts(x)) / 7, 1), most_detail)

# The options that keep a net from memorising its people. Each leaves more of a trace if they are few, or if
# their sequences have many episodes. A small source needs what is left to learn its strict rules.
restraint <- function(x, people) {
  small <- length(x$state) < small_source_episodes
  detail <- if (small) 1 else sequence_detail(x)^restraint_powers
  factors <- as.list(pmax(usual_restraint * min(2000 / people, 1) * detail, 1))
  c(factors, if (!small && length(x) <= tilted_sizes[2]) list(settling = restrained_settling))
}

# `source` and `holdout` are from net_observations(). A net that has weights goes on from them. The model's
# `training`, and then `...`, replace some of the options.
train_net <- function(model, source, holdout, passes, fidelity = 1, ...) {
  model$options <- training_options(length(source$sequences$state), passes, fidelity)
  model$options[c("noisy", "noise")] <- list(2 * length(model[["links"]]$gain), earlier_scale * summary_noise)
  # The effects of the context are settled too, which takes longer.
  if (model$layout$context > 0) model$options$settling <- most_settling
  model$options[names(model[["training"]])] <- model[["training"]]
  model$options[...names()] <- list(...)
  fitted <- with_watch("Fitting the net", rs_fit_net, model, source, holdout)
  model$weights <- fitted$weights
  model$course <- vctrs::new_data_frame(fitted$course)
  model
}

# A source of fewer episodes than this is quick to fit, and its size says little of how much there is to
# learn.
small_source_episodes <- 5000

# A small source with strict rules needs many passes to learn them, and a noisy one would be overfitted.
# So the passes are doubled until held-out people become no more likely. Synthetic sequences are at their best
# about one doubling after the likelihood is.
choose_passes <- function(model, x, person, incomplete = NULL) {
  # A sequence of many episodes is hard to memorise, so it can bear more passes: up to twice as many.
  if (length(x$state) >= small_source_episodes) {
    spared <- spared_passes * (length(x) <= tilted_sizes[2]) * (sequence_detail(x) - 1) / (most_detail - 1)
    return((usual_passes - spared) * min(max(mean(episode_counts(x)) / 30, 1), 2))
  }
  # A fifth of the people are held out, and it takes two or more to judge by.
  if (max(person) < 10) return(usual_passes)
  held <- shuffle(max(person), 1)[person] %% 5 == 0
  part <- function(rows) net_observations(model, x[rows], person[rows], incomplete = incomplete[rows])
  parts <- lapply(split(seq_along(x), held), part)
  weights <- sequence_weights(x)[held]
  score <- function(passes) {
    trial <- train_net(model, parts[[1]], NULL, passes)
    sum(weights * with_watch("Scoring", rs_net_likelihoods, trial, parts[[2]]))
  }
  passes <- usual_passes / 4
  best <- score(passes)
  while ((passes <- 2 * passes) < 8 * usual_passes && (now <- score(passes)) > best) best <- now
  # Fewer passes than usual would shrink the effects of the context.
  if (model$layout$context > 0) max(passes, usual_passes) else passes
}
