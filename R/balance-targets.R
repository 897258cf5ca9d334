# What a balanced set aims at. Every statistic is a coefficient of a linear regression. A set has the source's
# coefficients if its residuals from them sum to 0 against each column of the design.

# Outcomes that the others nearly explain are not sought with full force: this is added to their correlations'
# diagonal before they are whitened.
outcome_ridge <- 0.1
# The source's sequences from which the whitening is taken.
whitening_sample <- 5000

# A matrix of `outcomes` on a `design` from joined_design(). Unless they are `crossed` with it, only the mean
# residual counts. An outcome that is `vetted` is known to rest on enough people.
new_regression <- function(kind, design, outcomes, importance = 1, crossed = TRUE, vetted = FALSE) {
  c(design, mget(c("kind", "outcomes", "importance", "crossed", "vetted")))
}

# Coefficients from the `sums` of the products of a design with itself and then with some outcomes. They are
# NA for a column that the others explain.
solve_sums <- function(sums) {
  own <- seq_len(nrow(sums))
  qr.coef(qr(sums[, own, drop = FALSE], 1e-10), sums[, -own, drop = FALSE])
}

# What the `real` regression, of rows with these `weights` and `owners`, asks of a set, or NULL if nothing.
# `made` is the same regression in some of the model's draws, which stand in for the outcomes of few people.
new_target <- function(real, made, weights, owners, least, own_people) {
  if (ncol(real$outcomes) == 0) return(NULL)
  many <- max(least, balanced_people)
  varies <- vapply(seq_len(ncol(made$outcomes)), function(j) diff(range(made$outcomes[, j])) > 0, NA)
  used <- which(varies & (real$vetted | is_shared(real$outcomes, owners, many)))
  if (length(used) == 0) return(NULL)
  # A mean over the model's own people needs no adjusting for their covariates, which are balanced too.
  columns <- if (real$crossed || !own_people) independent_columns(real$design) else 1L
  target <- c(real[c("kind", "crossed")], list(used = used, columns = columns))
  if (!real$vetted) {
    limits <- apply(real$outcomes[, used, drop = FALSE], 2, outlier_limits, owners, least)
    ends <- apply(real$outcomes[, used, drop = FALSE], 2, range)
    target$clamped <- which(ends[1, ] < limits[1, ] | ends[2, ] > limits[2, ])
    target$limits <- limits
  }
  own <- seq_along(columns)
  values <- target_values(target, real)
  shares <- prop.table(weights)
  design <- values[, own, drop = FALSE]
  outcomes <- values[, -own, drop = FALSE]
  inverse <- solve(crossprod(design, shares * design))
  bread <- design %*% inverse * shares
  coefficients <- crossprod(bread, outcomes)
  residuals <- outcomes - design %*% coefficients
  if (length(columns) > 1) {
    drawn <- list(outcomes = target_outcomes(target, made), groups = made$groups())
    shifts <- suppressing_shifts(design, outcomes, real$groups(), drawn, shares, owners, least)
    coefficients <- coefficients + inverse %*% shifts
  }
  # The residuals are the values times this.
  target$residual_map <- rbind(-coefficients, diag(length(used)))
  size <- sqrt(colSums(shares * outcomes^2) - colSums(shares * outcomes)^2 + 1e-12)
  if (!real$crossed) design <- matrix(1, nrow(design))
  target$errors <- sandwich_of(if (real$crossed) bread else cbind(shares), residuals, owners)
  target$left_map <- backsolve(chol(crossprod(design, shares * design)), diag(ncol(design)))
  some <- utils::head(shuffle(nrow(design), 1), whitening_sample)
  whitener <- residual_whitener(residuals[some, , drop = FALSE], shares[some], size)
  target$right_map <- real$importance * target$residual_map %*% whitener
  target
}

# The standard errors of coefficients whose rows have the weights in `bread`, clustered by their `owners`.
sandwich_of <- function(bread, residuals, owners) {
  if (!anyDuplicated(owners)) return(sqrt(crossprod(bread^2, residuals^2)))
  of_column <- function(column) sqrt(colSums(rowsum(bread[, column] * residuals, owners, reorder = FALSE)^2))
  do.call(rbind, lapply(seq_len(ncol(bread)), of_column))
}

# A matrix that makes the `residuals` about uncorrelated, with a variance of 1. An outcome that the covariates
# give exactly is taken to have a tenth of its `size` left.
residual_whitener <- function(residuals, weights, size) {
  covariance <- crossprod(residuals * sqrt(prop.table(weights)))
  spread <- pmax(sqrt(diag(covariance)), size / 10)
  correlation <- covariance / outer(spread, spread) + diag(outcome_ridge, length(spread))
  backsolve(chol(correlation), diag(length(spread))) / spread
}

# The design and then the outcomes of a `regression`, as far as the `target` uses them.
target_values <- function(target, regression) {
  cbind(regression$design[, target$columns, drop = FALSE], target_outcomes(target, regression))
}

target_outcomes <- function(target, regression) {
  outcomes <- regression$outcomes[, target$used, drop = FALSE]
  for (column in target$clamped) outcomes[, column] <- clamp(outcomes[, column], target$limits[, column])
  outcomes
}

# The term of the core's search for a `regression` in some candidates, after people with these `sums`.
target_term <- function(target, regression, weights, sums) {
  right <- target_values(target, regression)
  left <- right[, seq_len(nrow(target$left_map)), drop = FALSE] * weights
  sums <- sums %||% matrix(0, ncol(left), ncol(right))
  start <- crossprod(target$left_map, sums) %*% target$right_map
  c(target[c("left_map", "right_map")], list(left = left, right = right, start = start, sums = sums))
}

# The `sums` of a term with these `rows` added.
sums_with <- function(term, rows, sums = term$sums) {
  sums + crossprod(term$left[rows, , drop = FALSE], term$right[rows, , drop = FALSE])
}

# How far the coefficients of a set with these `sums` are from the `target`, in the source's standard errors.
target_gaps <- function(target, sums) {
  gaps <- solve_sums(cbind(sums[, seq_len(nrow(sums)), drop = FALSE], sums %*% target$residual_map))
  scale <- rep(apply(target$errors, 2, max), each = nrow(gaps))
  abs(gaps / target$errors)[which(!is.na(gaps) & target$errors > pmax(1e-6 * scale, 1e-9))]
}
