# Training a private net, by natural gradients with noise. Nothing here sees the source.
#
# Plain DP-SGD spends nearly all of a person's norm on a few steep directions. So gradients are clipped, and
# get their noise, in a frame in which the net's Fisher information is even. That is measured on the net's own
# draws, which costs no privacy. The settings were chosen by the likelihood of unseen travel days and time-use
# diaries, and by a classifier's AUC.

private_updates <- 120L
private_sampling <- 0.16
private_hidden <- 32L
# The most examples in one update, which bounds the time. Beyond it the noise matters little.
most_in_update <- 4e4

# The shares of the updates after which the frame is measured again. The net changes most at first.
frame_shares <- (0:9 / 10)^2
# The weights are averaged over the updates after this share, which takes out most of the noise.
averaged_from <- 0.4

# The most directions for the inputs and for the outputs of each layer.
frame_ranks <- c(64, 32, 32, 32, 32, 32, 96, 32, 48, 80)
# The sizes of each layer's inputs in the frame, and the factor on those of biases. A larger one learns
# sooner.
layer_sizes <- c(1, 0.7, 1.3, 0.8, 0.7)
bias_size <- 2.5

# The directions that are learnt in full, over the root of the signal, and the least damping of the others.
directions_per_signal <- 18
least_damping <- 0.015
# The clipping norm, as a share of a usual person's.
clipped_share <- 0.85

# How far a sum over all updates stands out from its noise. `size` has the `people` and their mean
# `influence`.
training_signal <- function(size, training, rate = training$rate) {
  rate * size$people * size$influence * sqrt(training$count) / training$noise
}

# The weights of a `net` that begins at `start`. `training` is from the ledger, and `draw(net, seed)` gives
# the net's own sequences as query_net() has them.
train_privately <- function(net, start, training, draw, size) {
  updates <- training$count
  rate <- min(training$rate, most_in_update / (size$people * size$episodes))
  progress <- new_progress("Fitting the net", updates)
  hide_inner_progress()
  net$weights <- start$weights
  averaged <- seq_len(updates) > averaged_from * updates
  average <- 0
  for (update in seq_len(updates)) {
    if (update %in% (1 + floor(updates * frame_shares))) {
      drawn <- draw(net, update)
      frame <- fisher_frame(net, drawn, start, training_signal(size, training, rate))
      bias <- if (update > updates / 5) clipping_bias(net, drawn, frame) else 0
    }
    gradient <- training$release(net, frame, rate) / (rate * size$people * size$influence) - bias
    step <- natural_step((1 - 0.4 * update / updates) * gradient, frame, start)
    # The frame holds only near the present weights.
    net$weights <- clamp(net$weights + step / max(1, abs(step)), c(-100, 100))
    average <- average + averaged[update] * net$weights / sum(averaged)
    progress(update)
  }
  average
}

# What rs_net_start() gives, with the shares of the `transitions`, and the number of `plain` rows of each
# layer that are no biases. Each state has the durations that were `found`, and a rare one those of all.
private_start <- function(net, transitions, found) {
  transitions <- t(transitions)[t(transitions) > 0]
  # The core adds a little to each count, which these do not need.
  start <- from_rust(rs_net_start(net, 10 * transitions / min(transitions)))
  knots <- seq_len(net$layout$duration_knots)
  sums <- matrix(found$sums, length(knots) + 1)
  counts <- apply(sums[knots, , drop = FALSE], 2, smooth_counts, found$noise)
  logs <- log(counts + found$noise * prop.table(rowSums(counts) + found$noise / 4))
  last <- sums[length(knots) + 1, ]
  last <- last * (last > noise_evidence[["usual"]] * found$noise) + found$noise / 10
  rows <- utils::tail(start$rows[[length(start$rows)]], ncol(sums))
  start$weights[outer(knots, rows, "+")] <- sweep(logs, 2, colMeans(logs))
  # The knots of the time that is left start at one common value, which this offsets.
  lasts <- rows + start$lasts + 1
  start$weights[lasts] <- log(last / (colSums(counts) + found$noise)) - start$weights[lasts + 1]
  hidden <- net$layout$hidden
  plain <- lengths(start$rows) - ncol(sums) - c(1, 0, 0, 0, 0)
  c(start, list(transitions = prop.table(transitions), plain = replace(plain, 2:3, hidden)))
}

# The `directions` and `scales` of private.rs in the core, and the `step` for each entry of a mean gradient.
fisher_frame <- function(net, drawn, start, signal) {
  examples <- max(1, length(drawn$sequences$state))
  main_axes <- function(sums, most, layer, of_inputs) {
    moments <- matrix(sums / examples, sqrt(length(sums)))
    # An input that is seldom there is made larger.
    biases <- seq_len(nrow(moments)) > start$plain[layer]
    sizes <- (layer_sizes[layer] * bias_size^biases * (diag(moments) + 0.01)^-0.1)^of_inputs
    all <- eigen(moments * outer(sizes, sizes), symmetric = TRUE)
    kept <- seq_len(min(most, nrow(moments)))
    list(values = pmax(all$values[kept], 0), vectors = t(sizes * all$vectors[, kept]))
  }
  moments <- with_watch("Fitting the net", rs_net_curvature, net, drawn)
  axes <- Map(main_axes, moments, frame_ranks, rep(seq_along(start$rows), each = 2), c(TRUE, FALSE))
  values <- matrix(lapply(axes, `[[`, "values"), 2)
  of_layers <- unlist(Map(outer, values[2, ], values[1, ]))
  sizes <- rep(c(1, bias_size), c(length(of_layers), length(start$transitions)))
  information <- sizes^2 * c(of_layers, start$transitions / 2)
  learnt <- function(damping) sum(information / (information + damping))
  dampings <- least_damping * 1.1^(0:120)
  wanted <- directions_per_signal * sqrt(signal)
  damping <- Find(function(own) learnt(own) <= wanted, dampings, nomatch = max(dampings))
  episodes <- examples / max(1, length(drawn$offsets) - 1)
  usual_norm <- sqrt(episodes * max(1, learnt(damping)))
  scales <- sizes / sqrt(information + damping)
  # With more damping, longer steps are safe.
  rate <- min(0.06 * (damping / least_damping)^0.35, 0.1)
  list(
    directions = lapply(axes, `[[`, "vectors"), scales = scales / (clipped_share * usual_norm),
    step = rate * scales * usual_norm / episodes
  )
}

# Clipping takes most from people with many episodes, so a net would learn too few. On its own draws the whole
# gradients have a mean of 0, so the mean of the clipped ones is that bias. The whole ones take out its noise.
clipping_bias <- function(net, drawn, frame) {
  total <- function(factor) {
    frame$scales <- frame$scales * factor
    with_watch("Fitting the net", rs_drawn_gradient, net, drawn, frame) / factor
  }
  clipped <- total(1)
  whole <- total(0.01)
  (clipped - whole * sum(clipped * whole) / max(sum(whole^2), 1e-9)) / max(1, length(drawn$offsets) - 1)
}

# The change in the weights for a `gradient` in the `frame`.
natural_step <- function(gradient, frame, start) {
  directions <- matrix(frame$directions, 2)
  ranks <- matrix(vapply(directions, nrow, 0L), 2)
  parts <- split_sums(gradient * frame$step, c(ranks[1, ] * ranks[2, ], length(start$transitions)))
  step <- 0 * start$weights
  for (layer in seq_along(start$rows)) {
    rows <- start$rows[[layer]]
    by_output <- crossprod(directions[[2, layer]], matrix(parts[[layer]], ranks[2, layer]))
    change <- by_output %*% directions[[1, layer]][, seq_along(rows)]
    step[outer(seq_len(nrow(change)), rows, "+")] <- change
  }
  replace(step, start$biases + seq_along(start$transitions), parts[[length(parts)]])
}
