# How far each sequence moves the coefficients of a model that was fitted to the source.

# The `terms` of an `analysis`, whether at least `least` people are behind each (`shared`), and a function
# `of(x)`. That gives a row for each sequence of a set and a column for each shared term. A set has the
# source's estimates if their weighted means are 0, and is otherwise off by about those means.
analysis_influence <- function(analysis, source, owners, least, person) {
  frames <- function(...) model_frames(analysis$formula, list(real = source, ...), person)
  frame <- frames()[[1]]
  rows <- attr(frame, "rows")
  design <- frame_design(frame)
  design <- design[, independent_columns(design), drop = FALSE]
  if (ncol(design) == 0) fail("{.code {deparse1(analysis$formula)}} has no coefficients.")
  weights <- sequence_weights(source)
  caution_lumped(frame, analysis$family)
  fit_with <- function(weights) fit_glm(design, frame, weights, analysis$family, "the source")
  fit <- fit_with(weights[rows] / mean(weights))
  # People are counted without their weights, as everywhere.
  even <- if (is.null(source$weights)) fit else fit_with(rep(1, length(rows)))
  errors <- sandwich_errors(even, design, owners[rows])
  people <- pmin(errors$effective_n, errors$informative_n, people_in(design != 0, owners[rows]))
  shared <- (is.na(errors$problem) & errors$std_error > 0 & people >= least) %in% TRUE
  coefficients <- replace(fit$coefficients, is.na(fit$coefficients), 0)
  of <- function(x) {
    frame <- frames(synthetic = x)[[2]]
    own <- frame_design(frame)[, colnames(design), drop = FALSE]
    scores <- glm_scores(frame, own %*% coefficients, analysis$family)
    influence <- matrix(0, length(x), sum(shared))
    influence[attr(frame, "rows"), ] <- (own * scores) %*% glm_bread(fit)[, shared, drop = FALSE]
    influence * length(source)
  }
  list(terms = colnames(design), shared = shared, of = of)
}

# For each row of a model `frame`, the slope of its log-likelihood in the linear predictor `eta`.
glm_scores <- function(frame, eta, family) {
  y <- stats::model.response(frame)
  if (is.factor(y)) y <- as.integer(y) > 1
  trials <- if (NCOL(y) > 1) rowSums(y) else 1
  eta <- as.vector(eta) + (stats::model.offset(frame) %||% 0)
  mu <- suppressWarnings(family$linkinv(eta))
  scores <- (cbind(unclass(y))[, 1] - trials * mu) * family$mu.eta(eta) / family$variance(mu)
  replace(scores, !is.finite(scores), 0)
}
