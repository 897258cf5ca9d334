# The result without the package's messages and warnings.
unwarned <- function(code) suppressWarnings(quiet(code), classes = "pairedmc_warning")

# `x` with `steps` missing in some `rows`.
hide <- function(x, steps, rows = seq_along(x)) {
  days <- as.matrix(x)
  days[rows, steps] <- NA
  pairedmc::as_sequences(days, x$states, trailing = "missing", covariates = x$covariates, step = x$step)
}

# The mean of `measure` over the completed sets.
imputed_mean <- function(imputed, measure) Reduce(`+`, lapply(imputed, measure)) / length(imputed)
