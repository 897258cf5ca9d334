# Fitting one generalised linear model to several sets, with design-based standard errors.

# A column is aliased if the others explain it to within this share of its length, as in lm().
alias_tolerance <- 1e-7
# A fit that has converged moves by far less than this many standard errors in one more Newton step. Where the
# likelihood has no maximum, each step moves it by about 1 on the scale of the link.
diverging_step <- 0.05

# For each set, a `table` with a row for each coefficient, and its `size`. The source's `support` counts the
# people who have each term, and `lacked` the source's rows that are of a kind that a set lacks.
estimate_sets <- function(frames, sets, family, person) {
  designs <- lapply(frames, frame_design)
  caution_lumped(frames[[1]], family)
  if (ncol(designs[[1]]) == 0) fail("{.arg formula} has no coefficients.")
  # What is aliased in the source is dropped from every set, so that the rest means the same. A column that
  # the source lacks stays, or the rows that have it would count with the first level.
  kept <- seq_len(ncol(designs[[1]])) %in% independent_columns(designs[[1]]) | colSums(designs[[1]] != 0) == 0
  estimate <- function(frame, design, x, title, is_source) {
    rows <- attr(frame, "rows")
    owners <- (owners_if_known(x, person) %||% seq_along(x))[rows]
    weights <- sequence_weights(x)[rows]
    used <- design[, kept, drop = FALSE]
    table <- data.frame(
      term = colnames(design), estimate = NA_real_, std_error = NA_real_, df = NA_real_,
      effective_n = NA_real_, informative_n = NA_real_,
      problem = unname(ifelse(colSums(design != 0) == 0, "absent", "aliased"))
    )
    columns <- independent_columns(used)
    if (length(columns) > 0) {
      fit <- fit_glm(used[, columns, drop = FALSE], frame, weights / mean(weights), family, title)
      table[which(kept)[columns], -1] <- sandwich_errors(fit, used[, columns, drop = FALSE], owners)
      lost <- if (!is_source) which(kept)[intersect(columns, confounded_columns(used, columns))]
      table$problem[lost] <- "aliased"
    }
    table[!is.na(table$problem), c("estimate", "std_error", "df", "effective_n")] <- NA
    size <- data.frame(
      n = length(rows), people = length(unique(owners)), left_out = length(x) - length(rows),
      kish = sum(weights)^2 / sum(weights^2)
    )
    support <- if (is_source) colSums(rowsum(abs(design), owners) > 0)
    list(table = table, size = size, support = support, lacked = rows_outside(designs[[1]], design))
  }
  Map(estimate, frames, designs, sets, set_titles(sets), seq_along(sets) == 1)
}

frame_design <- function(frame) stats::model.matrix(attr(frame, "terms"), frame)

# glm() fits the first level against all the others, which is seldom what is meant.
caution_lumped <- function(frame, family) {
  levels <- levels(stats::model.response(frame))
  if (!grepl("binomial$", family$family) || length(levels) <= 2) return(invisible())
  caution(c(
    "The outcome has {length(levels)} levels, and the model compares {.val {levels[1]}} with all the others.",
    i = "Say which two groups you mean, as in {.code y == \"a\" ~ x}, with a model for each comparison."
  ))
}

independent_columns <- function(design) {
  if (nrow(design) == 0) return(integer())
  decomposition <- qr(design, alias_tolerance)
  sort(decomposition$pivot[seq_len(decomposition$rank)])
}

# How many rows of `source` are no combination of those of `design`, as with a level that `design` lacks.
rows_outside <- function(source, design) {
  columns <- independent_columns(design)
  if (length(columns) == 0) return(nrow(source))
  if (length(columns) == ncol(design)) return(0)
  parts <- qr.coef(qr(design[, columns, drop = FALSE]), design[, -columns, drop = FALSE])
  gaps <- source[, -columns, drop = FALSE] - source[, columns, drop = FALSE] %*% parts
  scale <- sqrt(colMeans(source[, -columns, drop = FALSE]^2))
  sum(colSums(abs(t(gaps)) > sqrt(alias_tolerance) * scale & scale > 0, na.rm = TRUE) > 0)
}

# Those of `columns` that make up one of the others. Their coefficients take in its effect, and so no longer
# estimate what they do in the source. That happens to a factor's other levels when a set lacks the first.
confounded_columns <- function(design, columns) {
  if (length(columns) == ncol(design)) return(integer())
  design <- sweep(design, 2, pmax(sqrt(colSums(design^2)), .Machine$double.xmin), "/")
  parts <- qr.coef(qr(design[, columns, drop = FALSE]), design[, -columns, drop = FALSE])
  columns[rowSums(abs(parts) > sqrt(alias_tolerance), na.rm = TRUE) > 0]
}

fit_glm <- function(design, frame, weights, family, title) {
  response <- stats::model.response(frame)
  if (!grepl("binomial$", family$family) && (is.factor(response) || NCOL(response) > 1)) {
    fail(c(
      "The outcome {.code {names(frame)[1]}} must be one number for each sequence.",
      i = if (inherits(response, "Surv")) {
        "Survival models are not fitted here. Fit one to the {.fn sequence_stats} of each set."
      } else {
        "For two categories or a pair of counts, use {.code family = binomial}."
      }
    ))
  }
  if (!is.factor(response)) response <- unclass(response) + 0
  family$aic <- function(...) NA_real_
  # The warnings are of weights that are not whole, or of estimates that diverge, which the result reports.
  fit <- tryCatch(
    suppressWarnings(stats::glm.fit(
      design, response, weights,
      offset = stats::model.offset(frame), family = family, control = list(epsilon = 1e-10, maxit = 50)
    )),
    error = identity
  )
  if (inherits(fit, "error")) fail("The model cannot be fitted to {title}.", "data", parent = fit)
  fit
}

# The linearised variance for a sample of people drawn with replacement: g / (g - 1) times the sum of the
# squares of the g people's influences on a coefficient.
sandwich_errors <- function(fit, design, owners) {
  sensitivity <- design %*% glm_bread(fit)
  influence <- rowsum(sensitivity * (fit$weights * replace(fit$residuals, fit$weights == 0, 0)), owners)
  people <- nrow(influence)
  step <- colSums(influence)
  std_error <- sqrt(colSums(sweep(influence, 2, step / people)^2) * people / (people - 1))
  # Satterthwaite's count of the people behind each coefficient, from their shares of its variance.
  shares <- rowsum((sensitivity * fit$weights)^2, owners)
  linear <- fit$family$family == "gaussian" && fit$family$link == "identity"
  # What is left of an exact fit's error is rounding.
  std_error[std_error < 1e-10 * sqrt(colSums(shares) * mean(fit$linear.predictors^2))] <- 0
  # Where everyone has the same outcome there is no error to go by, only the scale of the link.
  diverging <- abs(step) > diverging_step * ifelse(std_error > 0, std_error, 1)
  problem <- ifelse(!linear & diverging, "infinite", NA_character_)
  # An outcome that is always 0 or 1 says nothing of the slopes either.
  if (!all(is.na(problem)) && all(fit$y == fit$y[1])) problem[] <- "infinite"
  if (people <= fit$rank) problem[] <- "few"
  data.frame(
    estimate = unname(fit$coefficients), std_error, df = people - fit$rank,
    effective_n = colSums(shares)^2 / colSums(shares^2),
    # The same from their influences. Where an outcome is rare, it is about the number who have it.
    informative_n = colSums(influence^2)^2 / colSums(influence^4),
    problem = replace(problem, is.na(fit$coefficients), "aliased")
  )
}

# The inverse of a fit's information, with 0 for the coefficients that are aliased.
glm_bread <- function(fit) {
  solved <- fit$qr$pivot[seq_len(fit$rank)]
  bread <- diag(0, length(fit$coefficients))
  bread[solved, solved] <- chol2inv(fit$qr$qr, fit$rank)
  bread
}

check_family <- function(family, env) {
  if (rlang::is_string(family)) {
    family <- get0(family, env, mode = "function") %||% get0(family, asNamespace("stats")) %||% family
  }
  made <- if (is.function(family)) tryCatch(family(), error = function(error) NULL) else family
  check_that(inherits(made, "family"), family, "a family, such as {.code binomial}")
  made
}
