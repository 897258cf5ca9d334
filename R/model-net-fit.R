# The steps of paired_net(), from the set that it is given to a calibrated net.

# The usable sequences `x`, their `owners`, and the `least` people behind anything that a net learns.
net_people <- function(x, owners, min_people) {
  min_people <- check_whole(min_people, 1)
  empty <- episode_counts(x) == 0 & sequence_weights(x) > 0
  empty <- empty & vctrs::vec_unique_count(owners[empty]) >= min_people
  usable <- replace(empty, !empty, usable_sequences(x[!empty]))
  people <- each_person(x[usable], person_numbers(owners[usable]), max(2, min_people))
  c(people, least = bearable_least(min_people, max(people$owners)))
}

# What a net learns from those `people`: the sequences `x` without rare states, their `rows`, `owners` and
# `least`, the labels of the states that are `withheld`, and the `blank` steps. Other channels have all rows
# as they are `seen`. If missing steps are `unknown`, it has the fields of first_filling().
learnable_source <- function(people, unknown) {
  least <- people$least
  blank <- find_blanks(people$x, least)
  x <- if (unknown) with_blanks(people$x, blank) else across_blanks(people$x, blank)
  rare <- withheld_states(x, people$owners, least, modelled = !unknown)
  common <- without_states(x, rare)
  kept <- episode_counts(common) > 0 | episode_counts(people$x) == 0
  incomplete <- if (unknown) unknown_steps(common[kept], blank)
  c(if (is.null(incomplete)) list(x = common[kept]) else first_filling(incomplete), list(
    owners = person_numbers(people$owners[kept]), least = least, rows = which(kept), seen = common,
    withheld = c("(missing)", x$states)[rare + 1L], blank = blank
  ))
}

# `people` is from describe_people(), and the net makes `n` of them by default. A source with `channels` is
# drawn beside those, and takes their length, up to its `longest`.
untrained_net <- function(source, people = NULL, n = max(source$owners)) {
  x <- source$x
  owners <- source$owners
  coding <- c(learn_net_coding(x$covariates, owners, source$least), calendar_coding(x, owners, source$least))
  end <- describe_ending(source)
  if (!is.null(source[["channels"]])) end <- list(constraints = end[["constraints"]])
  source$x <- set_fields(x, covariates = with_calendar(x$covariates, coding))
  description <- describe_source(source$x, coding, owners, source$least, end[["ending"]], source[["longest"]])
  description$layout$beside <- describe_beside(x, owners, !is.null(people[["ids"]]), source[["channels"]])
  description$turns <- people[["turns"]]
  description$derived_length <- end[["call"]]
  description$constraints <- end[["constraints"]]
  build_net(c(description, describe_restraint(description, source), people), n)
}

# A net's draws are calibrated for a source of so many sequences. A smaller one tells too little, and a larger
# one needs little restraint.
tilted_sizes <- c(300, 8000)

# `tune(model)` comes before the calibration of whole sequences, which is made only if it is to be `tilted`.
fit_net <- function(model, source, holdout, fidelity, tune = identity, tilted = TRUE) {
  x <- source$x
  owners <- source$owners
  passes <- choose_passes(model, x, owners, source$incomplete)
  x <- better_filling(model, source, passes)
  observed <- net_observations(model, x, owners, incomplete = source$incomplete)
  model <- train_net(model, observed, holdout, passes, fidelity)
  model$training <- model$options$exact_terms <- NULL
  model$lengths <- fit_length_effects(model, x, observed$contexts, owners)
  model <- tune(model)
  tilted <- tilted && is.null(source$incomplete) && findInterval(length(x), tilted_sizes + 0:1) == 1 &&
    length(x$state) <= tilt_trial[["episodes"]]
  # Its trials are drawn beside the real companions.
  accompanied <- replace(model, "companions", list(observed$companions))
  if (tilted) model$tilt <- fit_tilt(accompanied, x, observed$contexts, owners, source$least)
  if (!is.null(model[["links"]])) {
    sorted <- order(owners, member_turns(model, x$covariates, owners))
    model <- calibrate_links(model, x[sorted], owners[sorted])
  }
  if (length(source$blank) > 0) model$blank <- source$blank
  model$companions <- NULL
  model
}
