# One filling of gaps from a net, by its particle filter.

# These are enough for a filling that is only learnt from, or scored step by step.
rough_particles <- 6

# The share of the particles that is kept through the later episodes after a gap. Those tell less about it
# than the first few do, and scoring them takes most of the time.
surviving_share <- 1 / 3

# A person's sequences are filled in this many blocks, each given the others as they then are, as in a Gibbs
# sampler. Neighbouring sequences are in different blocks.
gibbs_blocks <- 3

# The most episodes that the chain which steers the particles is fitted to. It only decides where
# particles are spent, so rough rates will do.
typical_episodes <- 2e4

# One completion of `x`, which is in the net's alphabet: the `set` and the `fallbacks`. Only the `rows` are
# drawn, and the rest stay as in the `current` completion.
fill_by_net <- function(model, x, current, owners, seed, particles, rows = which(has_gaps(x)),
                        typical = current, own = covariate_contexts(model, x$covariates, length(x))) {
  filling <- lapply(list(particles = particles, survivors = ceiling(surviving_share * particles)), as.integer)
  bare <- function(x) set_fields(x, covariates = NULL, weights = NULL)
  guide <- bare(typical)[episode_counts(typical) > 0]
  guide <- guide[utils::head(shuffle(length(guide), 1), typical_episodes %/% mean(episode_counts(guide)) + 1)]
  guide <- list(source = with_end_state(guide, ending_of(model)), cluster = factor(rep("all", length(guide))))
  turns <- if (is.null(model[["links"]])) 0 else link_rows(owners)$position[rows] %% gibbs_blocks
  fallbacks <- 0
  for (turn in unique(turns)) {
    chosen <- rows[turns == turn]
    contexts <- filling_contexts(model, own, x, current, owners)
    gapped <- bare(x)[chosen]
    ending <- ending_of(model, x[chosen]$covariates)
    observed <- list(
      sequences = with_end_state(gapped, ending), contexts = contexts[, chosen, drop = FALSE],
      companions = with_members(model, current)
    )
    filling$seed <- derive_seeds(turn + 1, seed)[turn + 1]
    result <- with_watch("Imputing", rs_impute_net, model, observed, guide, filling)
    current <- replace_rows(current, chosen, without_end_state(result$set, gapped, ending))
    fallbacks <- fallbacks + result$fallbacks
  }
  list(set = current, fallbacks = c(0, fallbacks))
}
