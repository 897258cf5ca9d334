# Naming the sets that are compared, and giving them one alphabet and clock.

# A set without a name goes by its variable's, or else is "synthetic".
name_sets <- function(sets, call) {
  names <- rlang::names2(sets)
  written <- as.list(call)[-1]
  for (i in which(names == "")) {
    known <- length(written) == length(sets) && is.symbol(written[[i]])
    names[i] <- if (known) as.character(written[[i]]) else "synthetic"
  }
  stats::setNames(sets, names)
}

# One set or a list of them, as a named list. A list of vectors is one set.
listed_sets <- function(synthetic) {
  is_set <- function(x) is.list(x) || is.matrix(x)
  several <- rlang::is_bare_list(synthetic) && all(vapply(synthetic, is_set, NA))
  name_sets(if (several) synthetic else list(synthetic), NULL)
}

# How a message calls each of the sets.
set_titles <- function(sets) c("the source", paste("the set", encodeString(names(sets)[-1], quote = "\"")))

# The real set, the synthetic ones and the holdout, by name. They get one alphabet, and the source's labels,
# colours and step names.
gather_sets <- function(real, synthetic, holdout) {
  if (length(synthetic) == 0 && is.null(holdout)) {
    fail("Give a synthetic set to compare, as in {.code compare_sequences(real, mine = synthetic)}.")
  }
  sets <- c(list(real = real), synthetic, if (!is.null(holdout)) list(holdout = holdout))
  names(sets) <- make.unique(as_labels(names(sets)), sep = " ")
  sets <- share_alphabet(lapply(sets, as_sequences))
  sets <- lapply(sets, set_fields, step_names = sets[[1]]$step_names)
  empty <- vapply(sets, function(x) sum(sequence_weights(x) * episode_counts(x)) == 0, NA)
  if (any(empty)) fail("The set {.val {names(sets)[empty][1]}} has no sequences with steps.")
  for (name in names(sets)[-1]) tell_if_unweighted(sets[[name]], name, sets[[1]])
  times <- function(name) common_time(lapply(sets, .subset2, name), name)
  lapply(sets, set_fields, step = times("step"), day_start = times("day_start"))
}

# The share of the synthetic steps that may be in states that the source lacks. A model makes none, so this
# only allows for a rare state that one part of a split has.
most_foreign <- 0.1

# States that are spelt in another way, or given as codes, look like a poor synthesis and hide copies. The two
# sets share an alphabet.
caution_foreign_states <- function(made, real, consequence) {
  foreign <- !made$state %in% c(0L, real$state)
  share <- sum(as.double(made$duration[foreign])) / sum(as.double(made$duration))
  if (length(real) < fewest_to_judge || share <= most_foreign) return(invisible())
  caution(c(
    "The source lacks the synthetic set's state{?s} {.val {some(made$states[unique(made$state[foreign])])}}.",
    i = "{consequence} Give both sets the same labels, and check again."
  ))
}

# It takes some 13 copies to flag a share, so a set of under this many sequences can hide a large leak.
fewest_to_judge <- 50

# Survey weights that were synthesized as a covariate would be ignored. One that the source has too, beside
# other weights, is something else, such as the weight of the body.
tell_if_unweighted <- function(x, title, source) {
  if (is.null(source$weights) || !is.null(x$weights)) return(invisible())
  is_weight <- function(name) {
    own <- source$covariates[[name]]
    if (is.null(own)) grepl("weight|wgt|^wt|wt$", name, ignore.case = TRUE) else holds_weights(own, source)
  }
  name <- Find(is_weight, names(Filter(is.numeric, x$covariates)))
  if (is.null(name) || length(unique(source$weights)) < 2) return(invisible())
  tell(c(
    "The set {.val {title}} is compared without weights, but its {.field {name}} seems to hold some.",
    i = "{.code as_sequences(x, weights = \"{name}\")} makes them its weights."
  ))
}

# Whether a `column` of `x` is in proportion to its weights.
holds_weights <- function(column, x) {
  is.numeric(column) && !is.null(x$weights) &&
    isTRUE(all.equal(prop.table(bare_numbers(column)), prop.table(x$weights)))
}
