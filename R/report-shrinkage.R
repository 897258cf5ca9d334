# The verdict's check of all effects together. Each can be within chance while all are halved.

shrinkage_title <- "Size of all effects, as a share of the source's"
# Effects that are smaller or larger by this share are a fault that matters.
shrinkage_margin <- 0.2
# A fault is flagged at this many standard errors, which real unseen data reach once in 80 times, and if the
# effects are off by this share or more.
shrinkage_evidence <- 2.5
least_shrinkage <- 0.1

# The `effects` of the `analyses` that enough people are behind, as the `title` of each one's analysis and its
# `term`, and their `correlation` in the `source`. NULL if there are none.
effect_correlations <- function(analyses, source, person, least) {
  owners <- person_numbers(owners_of(source, person))
  of_analysis <- function(analysis, title) {
    influence <- suppressWarnings(analysis_influence(analysis, source, owners, least, person))
    terms <- influence$terms[influence$shared]
    effect <- terms != "(Intercept)"
    list(
      effects = rows_of(title, term = terms[effect]),
      influence = rowsum(influence$of(source)[, effect, drop = FALSE] * sequence_weights(source), owners)
    )
  }
  found <- unname(Map(of_analysis, analyses, names(analyses)))
  effects <- vctrs::vec_rbind(!!!lapply(found, `[[`, "effects"))
  if (nrow(effects) == 0) return(NULL)
  list(effects = effects, correlation = stats::cor(do.call(cbind, lapply(found, `[[`, "influence"))))
}

# The size of one method's effects beside the source's, as a `share` with its `error`. The source's own noise
# makes other real data seem shrunk, and that is allowed for as far as the set does not have the same noise.
# `shrunk` and `inflated` are the evidence for each, in standard errors.
effect_sizes <- function(fits, known, method) {
  tables <- lapply(fits, function(fit) fit$table[fit$table$method == method, ])
  table <- vctrs::vec_rbind(!!!tables, .names_to = "title")
  table <- table[vctrs::vec_match(known$effects, table[c("title", "term")]), ]
  used <- is.finite(table$std_difference)
  if (!any(used)) return(NULL)
  correlation <- known$correlation[used, used, drop = FALSE]
  source <- (table$real_estimate / table$real_std_error)[used]
  gaps <- table$std_difference[used]
  # The variance of a gap between two real samples of these sizes, in the source's.
  noise <- 1 + stats::median((table$std_error / table$real_std_error)[used]^2)
  along <- sum(source * correlation %*% source)
  spread <- sqrt(noise * along + sum(correlation^2))
  # This is 1 for other real data, and near 0 for a balanced set.
  scatter <- mean(gaps^2) / noise
  own_noise <- min(scatter, 1) * sum(used)
  signal <- max(sum(source^2) - own_noise, 1e-9)
  list(
    share = 1 + (sum(source * gaps) + own_noise) / signal, error = sqrt(scatter) * spread / signal,
    shrunk = -(sum(source * gaps) + sum(used)) / spread, inflated = sum(source * gaps) / spread
  )
}

# `known` is from effect_correlations().
shrinkage_checks <- function(fits, known, methods) {
  if (is.null(known)) return(NULL)
  # Where the source has hardly any effects, the share can be anything.
  shown <- function(sizes) round(clamp(sizes$share %||% NA, c(0, 2)), 2)
  unseen <- shown(effect_sizes(fits, known, "holdout"))
  of_method <- function(method) {
    sizes <- effect_sizes(fits, known, method)
    if (is.null(sizes)) return(NULL)
    off <- abs(sizes$share - 1)
    flagged <- max(sizes$shrunk, sizes$inflated) > shrinkage_evidence && off >= least_shrinkage
    finding <- sprintf("Its effects are about %s of the source's.", percent(shown(sizes)))
    new_checks(
      method, "Analyses", shrinkage_title, shown(sizes), unseen, NA, flagged,
      if (flagged) finding else NA_character_,
      could_miss = min(off + equivalence_errors * sizes$error, 1), margin = shrinkage_margin
    )
  }
  vctrs::vec_rbind(!!!lapply(methods, of_method))
}
