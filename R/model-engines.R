# What each engine can do. The rest of the package asks this table, and never a model's class.

# * `name` begins the `synthetic` field of its sets, and `heading(model)` gives the lines that print it.
# * `fit` is its exported function, and `draw(model, run, newdata)` calls the core with a run.
# * `people(model, run)` makes the synthetic covariates of a run, for an engine that takes any.
# * `fills` names the core's sampler of gaps, which `fills_roughly` if it is only nearly calibrated.
# * `holds_source`: whether its models have the real sequences. If not, they store their `guard`.
# * `guarded`: whether the guard against copies is on by default.
# * `clusters`, `covariates`, `links`: whether it takes those, and links the sequences of a `person`.
# * `likelihood`, `fidelity`: whether it has a logLik() method, and that argument.
# * `free_durations`: whether a scaled duration has no bearing on the next ones, and so needs no tuning.
# * `trial_episodes`: about how many episodes it draws in a second or two.
new_engine <- function(class, name, fit, heading, draw, fills, fills_roughly = FALSE, holds_source = TRUE,
                       guarded = FALSE, clusters = TRUE, covariates = FALSE, links = FALSE,
                       likelihood = FALSE, fidelity = FALSE, free_durations = FALSE, validate = identity,
                       people = NULL, trial_episodes = 1e6) {
  as.list(environment())
}

# By the `method` of synthesize().
engine_table <- function() {
  chain <- function(routine) {
    function(model, run, newdata) {
      draw <- function(run, rows) with_watch("Simulating", routine, model, run)
      c(draw_ruled(model, run, newdata, draw), list(covariates = newdata))
    }
  }
  list(
    forest = new_engine(
      "pairedmc_forest", "Paired forest", paired_forest, forest_heading, draw_forest, "forest",
      fills_roughly = TRUE, guarded = TRUE, covariates = TRUE, people = forest_people, trial_episodes = 2e5
    ),
    paired_mc = new_engine(
      "pairedmc_paired", "Paired Markov chain", paired_mc, paired_heading, chain(rs_simulate_paired),
      "paired", free_durations = TRUE
    ),
    tvmc = new_engine(
      "pairedmc_tvmc", "Time-varying Markov chain", tvmc, \(model) "Time-varying Markov chain",
      chain(rs_simulate_tvmc), "tvmc"
    ),
    net = new_engine(
      "pairedmc_net", "Paired net", paired_net, net_heading, draw_net, "particles",
      holds_source = FALSE, guarded = TRUE, clusters = FALSE, covariates = TRUE, links = TRUE,
      likelihood = TRUE, fidelity = TRUE, validate = validate_net, people = new_people, trial_episodes = 8e4
    )
  )
}

# NULL for what is no model.
engine_of <- function(model) Find(function(engine) inherits(model, engine$class), engine_table())

# Whether a synthetic set comes from an engine that has this `capability`.
made_with <- function(x, capability) {
  made_by <- function(engine) engine[[capability]] && any(startsWith(c("", x$synthetic), engine$name))
  any(vapply(engine_table(), made_by, NA))
}

# The covariate by which a model links sequences, or NULL.
linked_by <- function(model) if (engine_of(model)$links) model[["person"]]

# The columns that a model reads in new data.
model_inputs <- function(model) c(names(given_coding(model)), linked_by(model))
