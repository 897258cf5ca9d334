# Calibrating whole sequences. A net that is kept from memorising also leaves totals, such as the time at
# work, somewhat off. So its draws are thinned until a few hundred statistics are near the source's, each of
# which rests on many people. This is exponential tilting, and tilt.rs in the core has the summaries and the
# score.

# A summary gives an indicator of being above 0, and above each of these quantiles of its values that are.
tilt_quantiles <- c(0.08, 0.3, 0.5, 0.7, 0.92)
# The states that are summarised, those whose totals also go by the covariates, and the most inputs for that.
tilt_sizes <- c(states = 12, sloped = 10, inputs = 40)
# The size of an input in that, which divides its penalty by its square. A number is spread over several
# knots, and the net already keeps its trend. With 1 for both, effects on 2,000 ATUS days are 93% of the
# source's, and with these 95%, at the same membership AUC.
tilt_inputs <- c(level = 2, other = 0.7)
# The fewest people on each side of an indicator, and with an input.
tilt_people <- 20
# The ridge penalty on the effects, in sequences. A lower one follows more of the source's chance features.
tilt_penalty <- 12
# Draws above the ceiling are not told apart, which weakens the effects. This factor makes up for it.
tilt_gain <- 1.25
# The score that is certain to be kept, above that of an average draw. About half the draws are then kept.
# With a lower one the calibration is weaker, and with a higher one it is slower.
tilt_ceiling <- 0.9
# The most sequences and episodes in the trial run, which has two or more draws for each source sequence.
tilt_trial <- c(sequences = 8000, episodes = 2e5)
# The most episodes in several such trials, and their largest number.
tilt_repeats <- c(episodes = 1e5, most = 4)
# The draws whose statistics are in memory at once.
tilt_block <- 500

# `contexts` has a column for each sequence of `x`.
fit_tilt <- function(model, x, contexts, owners, least) {
  times <- max(2, floor(min(tilt_trial / c(length(x), length(x$state)))))
  who <- rep(seq_along(x), times)
  trial_contexts <- contexts[, who, drop = FALSE]
  trial <- function(seed) net_trial(model, trial_contexts, x[who]$covariates, seed)
  states <- utils::head(intersect(order(model$layout$groups) - 1L, x$state), tilt_sizes[["states"]])
  # The last summaries are for a private net, whose durations need them.
  summarise <- function(x) utils::head(net_summaries(model, x, states), c(length(x), -2 * length(states)))
  real <- summarise(x)
  made <- summarise(trial(1))
  enough <- function(has) colSums(rowsum(+has, owners) > 0) >= max(tilt_people, least)
  steps <- tilt_steps(made)
  above <- function(values) t(t(values[, steps$summary, drop = FALSE]) > steps$cut)
  sides <- above(real)
  steps <- steps[enough(sides) & enough(!sides), ]
  contexts <- t(contexts[seq_len(model$layout$context), , drop = FALSE])
  slopes <- tilt_slopes(model, contexts, made, length(states), enough)
  statistics <- function(values, rows) cbind(above(values), slopes$products(values, rows))
  if (ncol(statistics(real[1, , drop = FALSE], 1)) == 0) return(NULL)
  # The noise in a trial's means goes into the effects. Short sequences are cheap, and get more trials.
  seeds <- seq_len(min(tilt_repeats[["episodes"]] %/% (times * length(x$state)), tilt_repeats[["most"]]))
  trials <- c(list(made), lapply(seeds[-1], function(seed) summarise(trial(seed))))
  effects <- matching_effects(statistics, real, trials, sequence_weights(x))
  scores <- lapply(source_blocks(real, made), function(rows) {
    rowsum(statistics_of(rows, statistics, made, length(x)) %*% effects, rep(rows, times)) / times
  })
  stepped <- seq_along(effects) <= nrow(steps)
  by_context <- slopes$functions(effects[!stepped])
  by_context[, 1] <- by_context[, 1] - score_ceiling(contexts, do.call(rbind, scores))
  functions <- lapply(seq_len(ncol(by_context)), function(j) signif(by_context[, j], 4))
  of_episodes <- seq_along(functions) > (length(functions) + 1) / 2
  list(
    states = states, summary = steps$summary - 1L, cut = steps$cut, effect = effects[stepped],
    by_context = functions[!of_episodes], by_episodes = functions[of_episodes]
  )
}

net_summaries <- function(model, x, states) {
  matrix(from_rust(rs_net_summaries(model, x, states)), length(x), byrow = TRUE)
}

# The score that is certain to be kept, as a linear function of the `contexts`. It follows the mean of the
# `scores`, since a draw competes only with those of its own context.
score_ceiling <- function(contexts, scores) {
  usual <- unname(stats::lm.fit(cbind(1, contexts), scores[, 1])$coefficients)
  replace(usual, is.na(usual), 0) + c(tilt_ceiling, numeric(ncol(contexts)))
}

# The cuts are those of the trial, so none is a real person's value.
tilt_steps <- function(made, quantiles = tilt_quantiles) {
  cuts_of <- function(values) setdiff(c(0, stats::quantile(values[values > 0], quantiles, type = 1)), NA)
  cuts <- lapply(seq_len(ncol(made)), function(j) cuts_of(made[, j]))
  data.frame(summary = rep(seq_along(cuts), lengths(cuts)), cut = unlist(cuts, use.names = FALSE))
}

# The `products()` of centred inputs and the standardised times and episodes of some states, and the
# `functions()` of the context that their effects amount to: a column for the score, and one for each slope.
tilt_slopes <- function(model, contexts, made, n_states, enough) {
  own <- seq_len(context_width(model$coding, model$interactions))
  spreads <- colMeans(contexts^2) - colMeans(contexts)^2
  usable <- own[spreads[own] > 1e-9 & enough(contexts[, own, drop = FALSE] != 0)]
  inputs <- utils::head(usable[order(-round(spreads[usable], 6))], tilt_sizes[["inputs"]])
  centres <- colMeans(contexts)[inputs]
  columns <- 5 * seq_len(min(n_states, tilt_sizes[["sloped"]])) - 4
  columns <- c(columns, columns + 1)
  means <- colMeans(made)[columns]
  scales <- 1 / (2 * context_scale * pmax(apply(made[, columns, drop = FALSE], 2, stats::sd), 0.1))
  of_level <- rep(!vapply(model$coding, `[[`, NA, "ordered"), coding_widths(model$coding))
  sizes <- ifelse(inputs %in% which(of_level), tilt_inputs[["level"]], tilt_inputs[["other"]])
  products <- function(values, rows) {
    centred <- sweep(contexts[rows, inputs, drop = FALSE], 2, centres) * rep(sizes, each = length(rows))
    product <- function(column, mean, scale) centred * (values[, column] - mean) * scale
    do.call(cbind, Map(product, columns, means, scales))
  }
  functions <- function(effects) {
    effects <- matrix(effects * outer(sizes, scales), length(inputs), length(columns))
    slopes <- matrix(0, 1 + ncol(contexts), length(columns))
    slopes[c(1, 1 + inputs), ] <- rbind(-colSums(centres * effects), effects)
    cbind(-slopes %*% means, slopes)
  }
  list(products = products, functions = functions)
}

# The rows of the `real` summaries, in blocks. The `made` ones have those rows several times over.
source_blocks <- function(real, made) {
  rows <- seq_len(nrow(real))
  split(rows, (rows - 1) %/% ceiling(tilt_block * nrow(real) / nrow(made)))
}

# The `statistics()` of those `summaries` that are for some `rows` of a source of `n` sequences.
statistics_of <- function(rows, statistics, summaries, n) {
  places <- outer(rows, seq(0, nrow(summaries) - 1, n), `+`)
  statistics(summaries[places, , drop = FALSE], rep(rows, ncol(places)))
}

# One Newton step towards the effects that close the gaps between the `statistics()` of the `real` summaries
# and those of the `trials`. Rounding hides the last digits, which differ between BLAS libraries.
matching_effects <- function(statistics, real, trials, weights) {
  times <- nrow(trials[[1]]) / nrow(real)
  shares <- prop.table(weights)
  gaps <- covariance <- 0
  for (rows in source_blocks(real, trials[[1]])) {
    of <- function(summaries) statistics_of(rows, statistics, summaries, nrow(real))
    who <- rep(seq_along(rows), times)
    drawn <- lapply(trials, of)
    expected <- lapply(drawn, function(values) rowsum(values, who) / times)
    gaps <- gaps + colSums(shares[rows] * (of(real) - Reduce(`+`, expected) / length(trials)))
    spread <- (drawn[[1]] - expected[[1]][who, , drop = FALSE]) * sqrt(shares[rows][who] / (times - 1))
    covariance <- covariance + tcrossprod(t(spread))
  }
  penalty <- diag(tilt_penalty * sum(shares^2), length(gaps))
  round(tilt_gain * as.vector(solve(covariance + penalty, gaps)), 3)
}
