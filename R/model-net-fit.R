# The steps of paired_net(), from the set that it is given to a calibrated net.

# What a net learns from: the usable sequences `x` without rare states, their `owners`, the `least` people
# behind anything that it learns, and the labels of the states that are `withheld`. If missing steps are
# `unknown`, `x` is a rough filling of the `incomplete` sequences.
net_source <- function(x, owners, min_people, unknown) {
  min_people <- check_whole(min_people, 1)
  usable <- usable_sequences(x)
  people <- each_person(x[usable], person_numbers(owners[usable]), max(2, min_people))
  least <- bearable_least(min_people, max(people$owners))
  rare <- withheld_states(people$x, people$owners, least, modelled = !unknown)
  common <- without_states(people$x, rare)
  kept <- episode_counts(common) > 0
  incomplete <- if (unknown) unknown_steps(common[kept])
  list(
    x = if (is.null(incomplete)) common[kept] else rough_filling(incomplete), incomplete = incomplete,
    owners = person_numbers(people$owners[kept]), least = least,
    withheld = c("(missing)", x$states)[rare + 1L]
  )
}

# `people` is from describe_people(), and the net makes `n` of them by default.
untrained_net <- function(source, people = NULL, n = max(source$owners)) {
  x <- source$x
  coding <- learn_net_coding(x$covariates, source$owners, source$least)
  description <- describe_source(x, coding, source$owners, source$least)
  build_net(c(description, describe_restraint(description, source), people), n)
}

# A net's draws are calibrated for a source of so many sequences. A smaller one tells too little, and a larger
# one needs little restraint.
tilted_sizes <- c(300, 8000)

fit_net <- function(model, source, holdout, fidelity) {
  x <- source$x
  owners <- source$owners
  passes <- choose_passes(model, x, owners, source$incomplete)
  if (!is.null(source$incomplete)) x <- better_filling(model, x, owners, source$incomplete, passes)
  observed <- net_observations(model, x, owners, incomplete = source$incomplete)
  model <- train_net(model, observed, holdout, passes, fidelity)
  model$training <- model$options$exact_terms <- NULL
  tilted <- is.null(source$incomplete) && findInterval(length(x), tilted_sizes + 0:1) == 1 &&
    length(x$state) <= tilt_trial[["episodes"]]
  if (tilted) model$tilt <- fit_tilt(model, observed, owners, source$least)
  if (is.null(model[["links"]])) return(model)
  calibrate_links(model, likeness(x, owners, model$links), trial_people(x, owners))
}
