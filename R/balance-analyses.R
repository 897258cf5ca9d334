# The user's own models, as statistics to balance. A set has the source's estimates if the model's scores at
# those estimates sum to 0 in it. So each coefficient's outcome is a row's influence on it.

# These count for more than the default statistics, as they are few and were asked for.
analysis_importance <- 3

# A function that gives the regression of a set for one `analysis`, called `title`. `source` is from
# balance_source().
learn_analysis <- function(analysis, title, source) {
  influence <- analysis_influence(analysis, source$x, source$owners, source$least, source$person)
  if (!all(influence$shared)) {
    tell(
      "Too few people are behind {.val {some(influence$terms[!influence$shared])}}, so
       {?that coefficient/those coefficients} of {.val {title}} cannot be balanced."
    )
  }
  function(x) {
    design <- joined_design(NULL, NULL, length(x))
    new_regression(title, design, influence$of(x), analysis_importance, vetted = TRUE)
  }
}
