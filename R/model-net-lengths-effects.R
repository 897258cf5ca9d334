# How a net's lengths depend on the context.

# Functions of the length, with a row for each range: linear splines of its rank, and an indicator of each
# length that is 0 or has a tenth of the sequences.
length_basis <- function(lengths) {
  shares <- prop.table(lengths$share)
  middles <- (lengths$from + lengths$to) / 2
  single <- lengths$from == lengths$to & (shares >= 0.1 | lengths$to == 0)
  rank <- vapply(middles, function(own) sum(shares[!single] * (1 + sign(own - middles[!single]))) / 2, 0)
  splines <- pmax(1 - abs(outer(3 * rank / max(1e-9, sum(shares[!single])), 0:3, "-")), 0) * !single
  basis <- cbind(splines, diag(length(shares))[, single, drop = FALSE])
  basis[, colSums(basis) > 0, drop = FALSE]
}

# The prior SD of an input's effect, if its covariate has shown one at the 1% level, and else of all the
# others together. A level is an input of 3, so the first lets one group's lengths be wholly unlike another's.
length_priors <- c(evident = 1.5, others = 0.15)

# The model's lengths with the effects of the `contexts` of `x`, by a multinomial logit with a ridge penalty.
fit_length_effects <- function(model, x, contexts, owners) {
  lengths <- model$lengths
  if (length(lengths$share) == 1 || model$layout$context == 0) return(lengths)
  some <- utils::head(shuffle(length(x), 1), interaction_sample)
  basis <- length_basis(lengths)
  range <- nearest_range(lengths, planned_steps(sequence_steps(x)[some], model))
  inputs <- t(contexts[seq_len(model$layout$context), some, drop = FALSE])
  priors <- length_prior_sds(
    model, x$covariates[some, , drop = FALSE], basis[range, , drop = FALSE], owners[some]
  )
  weights <- length(some) * prop.table(sequence_weights(x)[some])
  effects <- logit_effects(inputs * rep(priors, each = length(some)), range, basis, weights) * priors
  lengths$basis <- lapply(seq_len(ncol(basis)), function(k) basis[, k])
  # Rounding hides the last digits, which differ between BLAS libraries.
  lengths$effects <- lapply(seq_len(ncol(basis)), function(k) round(effects[, k], 3))
  wanted <- prop.table(lengths$share)
  for (round in 1:30) {
    found <- colSums(weights * range_chances(lengths, inputs)) / length(some)
    lengths$share <- prop.table(lengths$share * wanted / pmax(found, 1e-12))
  }
  replace(lengths, "share", list(signif(lengths$share, 4)))
}

# For each input of the model. `outcomes` has the functions of the length of each row of `covariates`.
length_prior_sds <- function(model, covariates, outcomes, owners) {
  coding <- model$coding
  columns <- if (length(coding) > 0) as_in_source(covariates, model)
  evident <- covariate_p_values(outcomes, columns, coding, owners) < 0.01
  weak <- length_priors[["others"]] / sqrt(max(1, sum(!evident)))
  own <- rep(ifelse(evident, length_priors[["evident"]], weak), coding_widths(coding))
  c(own, rep(length_priors[["others"]], model$layout$context - length(own)))
}

# A matrix with a row for each of the `inputs` and a column for each function of the `basis`, whose entries
# have a standard normal prior. `chosen` is a row of the basis for each row of the inputs.
logit_effects <- function(inputs, chosen, basis, weights) {
  inputs <- sweep(inputs, 2, colMeans(inputs))
  cells <- cbind(seq_along(chosen), chosen)
  start <- log(sum_by(weights, chosen, nrow(basis)) + 0.01)
  effects <- function(at) matrix(at[-seq_along(start)], ncol(inputs))
  chances <- function(at) {
    row_softmax(sweep(tcrossprod(inputs %*% effects(at), basis), 2, start + at[seq_along(start)], "+"))
  }
  loss <- function(at) sum(effects(at)^2) / 2 - sum(weights * log(chances(at)[cells] + 1e-300))
  gradient <- function(at) {
    errors <- chances(at)
    errors[cells] <- errors[cells] - 1
    c(colSums(weights * errors), crossprod(inputs, (weights * errors) %*% basis) + effects(at))
  }
  zeros <- numeric(length(start) + ncol(inputs) * ncol(basis))
  effects(stats::optim(zeros, loss, gradient, method = "L-BFGS-B", control = list(maxit = 300))$par)
}

# The first range that has each of the `steps`, or else the nearest.
nearest_range <- function(lengths, steps) {
  max.col(-pmax(outer(steps, lengths$to, "-"), -outer(steps, lengths$from, "-"), 0), "first")
}
