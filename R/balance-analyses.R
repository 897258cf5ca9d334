# The user's own models, as statistics to balance. A set has the source's estimates if the model's scores at
# those estimates sum to 0 in it. So each coefficient's outcome is a row's influence on it.

# These count for more than the default statistics, as they are few and were asked for.
analysis_importance <- 3

# Each of the `analyses` with each of the `source`'s weightings: its `title`, a function that gives its
# `regression` in a set, and one that gives the `gaps` of the finished set.
learn_analyses <- function(analyses, source) {
  weighted <- Map(learn_analysis, analyses, names(analyses), list(source), 1)
  if (length(source$weightings) == 1) return(unname(weighted))
  titles <- sprintf("%s, unweighted", names(analyses))
  unname(c(weighted, unsaid(Map(learn_analysis, analyses, titles, list(source), 2))))
}

learn_analysis <- function(analysis, title, source, weighting) {
  weighed <- function(x) if (weighting == 1) x else set_fields(x, weights = NULL)
  influence <- analysis_influence(analysis, weighed(source$x), source$owners, source$least, source$person)
  if (!all(influence$shared)) {
    tell(c(
      "Too few people decide {.val {some(influence$terms[!influence$shared])}}, so
       {?that coefficient/those coefficients} of {.val {title}} cannot be balanced.",
      i = "A rare level, a rare outcome or an outlier does that."
    ))
  }
  regression <- function(x) {
    own <- new_regression(title, mean_design(length(x)), influence$of(x), analysis_importance, vetted = TRUE)
    c(own, weighting = weighting)
  }
  # The influences are only nearly linear, and not at all where an outlier decides another coefficient.
  gaps <- function(x) {
    table <- unsaid(compare_fits(
      analysis$formula, weighed(source$x), weighed(x), family = analysis$family, person = source$person
    ))$table
    abs(table$std_difference[table$term %in% influence$terms[influence$shared]])
  }
  list(title = title, regression = regression, gaps = gaps)
}

# The `table` of how near the set `x` came, with the analyses fitted to it.
with_refits <- function(table, analyses, x) {
  for (analysis in Filter(function(analysis) analysis$title %in% table$kind, analyses)) {
    gaps <- stats::na.omit(analysis$gaps(x))
    if (length(gaps) == 0) next
    table[table$kind == analysis$title, c("balanced", "largest")] <- list(mean(gaps), max(gaps))
  }
  table
}
