# Proper multiple imputation: the model is fitted to the incomplete set itself, and again for each draw with
# Bayesian-bootstrap weights over the people.

# `setting` has the user's `engine`, `covariates`, `person`, `clusters`, `window` and `particles`, and how to
# `keep` the rules. The result has the `sets`, the `fallbacks` and the `method`.
impute_properly <- function(x, gaps, m, seed, setting) {
  owners <- person_numbers(owners_of(x, setting$person))
  choice <- choose_engine(x, gaps, owners, setting)
  tell(describe_choice(choice))
  weights <- function(seed) sequence_weights(x) * -log1p(-from_rust(rs_uniform(max(owners), seed)))[owners]
  rows <- unique(gaps$sequence)
  result <- if (choice$engine == "net") {
    impute_by_refitted_net(choice$net, rows, derive_seeds(m, seed), weights, setting$particles, setting$keep)
  } else {
    prepare <- function(current, seed) {
      seeds <- derive_seeds(2, seed)
      chain <- imputation_chain(x, choice$options, setting$clusters, weights(seeds[2]))
      function(rows, again) {
        filled <- fill_rows_by_chain(x, chain, rows, 1, again %||% seeds[1])
        list(set = filled$sets[[1]], fallbacks = filled$fallbacks)
      }
    }
    draw_in_turn(derive_seeds(m, seed), NULL, rows, prepare, setting$keep)
  }
  result$sets <- lapply(result$sets, with_episodes, x = x)
  c(result, list(method = choice[names(choice) != "net"]))
}
