# Calibrating a private net's whole sequences, as model-net-tilt.R does, by means with noise. Nothing here
# sees the source.

# The episodes of the draws that stand for the net, and the most sequences of a source that is calibrated. A
# larger one needs it less, and its indicators would fill the memory.
private_trial <- c(episodes = 1e5, source = 3e4)
# The least share of the draws on each side of an indicator, and the share whose indicators are not clipped.
indicator_share <- 0.005
unclipped_indicators <- 0.8
# The prior SD of an effect.
tilt_prior <- 0.3

# The indicators of the sequences of `x` less their `centre` and times their `scale`, with each row cut to a
# norm of 1 in units of `bound`.
tilt_indicators <- function(x, net, about) {
  if (length(x) == 0) return(matrix(0, 0, length(about$centre)))
  values <- t(net_summaries(net, x, about$states))
  centred <- ((values[about$steps$summary, , drop = FALSE] > about$steps$cut) - about$centre) * about$scale
  t(centred) / pmax(sqrt(colSums(centred^2)), about$bound)
}

# The `tilt` of a `net`, from two sets that it has `drawn` in the same contexts. `read(about)` asks the ledger
# for the sums of the source's indicators, whose `size` is in people.
private_tilt <- function(net, drawn, contexts, read, size) {
  x <- stack_episodes(drawn)
  states <- utils::head(intersect(order(net$layout$groups) - 1L, x$state), tilt_sizes[["states"]])
  made <- net_summaries(net, x, states)
  steps <- tilt_steps(made, c(tilt_quantiles, 0.98))
  above <- t(t(made[, steps$summary, drop = FALSE]) > steps$cut)
  kept <- abs(colMeans(above) - 0.5) < 0.5 - indicator_share
  if (!any(kept)) return(NULL)
  above <- above[, kept, drop = FALSE]
  about <- list(states = states, steps = steps[kept, ], centre = colMeans(above))
  # A rare indicator is made larger, or the noise would hide it.
  about$scale <- (4 * about$centre * (1 - about$centre))^-0.25
  norms <- sqrt(colSums(((t(above) - about$centre) * about$scale)^2))
  above <- t(t(above) * about$scale)
  about$bound <- stats::quantile(norms, unclipped_indicators, names = FALSE)
  found <- read(about)
  gaps <- about$bound * (found$sums / size - colMeans(tilt_indicators(x, net, about)))
  first <- seq_along(drawn[[1]])
  # A draw competes only with those of its own context.
  axes <- eigen(crossprod(above[first, , drop = FALSE] - above[-first, , drop = FALSE]) / length(x), TRUE)
  errors <- (about$bound * found$noise / size)^2 + pmax(axes$values, 0) * (1 / size + 1 / length(x))
  gains <- tilt_gain * axes$values / (axes$values^2 + errors / tilt_prior^2)
  effects <- as.vector(axes$vectors %*% (gains * crossprod(axes$vectors, gaps)))
  inputs <- t(contexts[seq_len(net$layout$context), c(first, first), drop = FALSE])
  list(
    states = states, summary = about$steps$summary - 1L, cut = about$steps$cut,
    effect = round(effects * about$scale, 3),
    by_context = list(signif(-score_ceiling(inputs, above %*% effects), 4))
  )
}
