# The channels that a user gives to simulate().

# `given` as a set with the ids, covariates and weights of the result (`about`), the `sets` of its channels,
# and those as the `model` knows them (`known`).
check_given <- function(given, model, newdata, id) {
  given <- check_given_list(given, names(model[["nets"]]))
  first <- utils::head(names(model$nets), length(given))
  if (is_private(model) && !setequal(names(given), first)) {
    fail(c(
      "A private net can be {.arg given} only the channels that it draws first, here {.val {first}}.",
      i = "Fit it with {.code order = {deparse1(names(given))}}."
    ))
  }
  about <- if (length(given) > 1) combine_channels(given) else as_sequences(given[[1]])
  if (length(given) == 1) refuse_channels(about, "One of {.arg given}")
  if (!is.null(newdata)) about <- in_order_of_rows(about, check_data_frame(newdata), id)
  for (name in c("step", "day_start")) common_time(lapply(list(about, model$source), .subset2, name), name)
  if (max(0L, sequence_steps(about)) > model$layout$longest) {
    fail("The sequences of {.arg given} must have at most {big(model$layout$longest)} steps.", "data")
  }
  sets <- if (has_channels(about)) channel_sets(about) else stats::setNames(list(about), names(given))
  list(about = about, sets = sets, known = known_channels(sets, model))
}

# `names` are those of the model's channels.
check_given_list <- function(given, names) {
  if (is.null(names)) {
    fail(c(
      "{.arg given} is for a net that was fitted to a set with channels.",
      i = "Make one with {.fn combine_channels} and {.fn paired_net}."
    ))
  }
  if (is_sequences(given) && has_channels(given)) given <- channel_sets(given)
  sound <- rlang::is_bare_list(given) && length(given) > 0 && rlang::is_named(given)
  check_that(sound, given, "a list of sets that are named by channel")
  for (name in check_labels(names(given), "given")) check_choice(name, names, "given")
  if (length(given) == length(names)) fail("{.arg given} has every channel, so nothing is left to draw.")
  given
}

# The set `x` in the order of the rows of `newdata`, by its column `id` if that has any of the ids of `x`.
in_order_of_rows <- function(x, newdata, id) {
  ids <- newdata[[if (is.null(id)) "id" else check_column(id, newdata)]]
  rows <- match(as_labels(ids), as_labels(x$id))
  if (all(is.na(rows)) && (is.null(id) || !has_own_ids(x))) return(x)
  if (anyNA(rows) || anyDuplicated(rows)) {
    fail(c(
      "The ids in {.arg newdata} are not those of {.arg given}.",
      i = "Give both the same ids. To pair them by their order, leave the ids out of {.arg newdata}."
    ), "data")
  }
  if (length(rows) == length(x)) x[rows] else x
}

# The `sets` with only the combinations that the `model` has. In any other, the one before it goes on.
known_channels <- function(sets, model) {
  like <- model$source
  codes <- channel_codes(like)[, names(sets), drop = FALSE]
  runs <- joint_runs(sets)
  for (name in names(sets)) {
    own <- c(0L, match(sets[[name]]$states, like$channels[[name]]$states, -1L))
    runs$codes[, name] <- own[runs$codes[, name] + 1L]
  }
  state <- match_rows(runs$codes, codes[-1, , drop = FALSE], 0L)
  joint <- new_sequences(
    list(state = state, duration = runs$duration, offset = c(0L, cumsum(runs$count))), like$states
  )
  share <- sum(as.double(runs$duration[state == 0L])) / max(1, sum(as.double(runs$duration)))
  known <- absorb_states(joint, 0L)
  lost <- which(episode_counts(known) == 0 & runs$count > 0)
  if (length(lost) > 0 || share > most_withheld[["states"]]) {
    fail(c(
      "The net does not know the states of {.arg given}, as in sequence
       {c(lost, which(has_gaps(joint)))[1]}.",
      i = "For {.val {names(sets)[1]}} it knows {.val {some(like$channels[[names(sets)[1]]]$states, 10)}}."
    ), "data")
  }
  if (share > 0) {
    tell(c(
      "In {percent(max(share, 0.001))} of its steps, {.arg given} has gaps, or states that the net has not
       learnt.",
      i = "They stay as they are. The other channels are drawn as if the state before went on."
    ))
  }
  channel_sets(set_fields(known, channels = like$channels), names(sets))
}

# The covariates of the people whose channels are `given`, if the `model` needs any.
given_people <- function(given, model) {
  if (length(model_inputs(model)) == 0) return(NULL)
  lacking <- setdiff(names(given_coding(model)), names(given$about$covariates))
  if (length(lacking) > 0) {
    fail(
      "The net needs the covariate{?s} {.field {lacking}}. Put {?it/them} in {.arg given} or {.arg newdata}."
    )
  }
  given$about$covariates %||% vctrs::new_data_frame(n = length(given$about))
}

# The drawn set `x` with the `given` channels as they were given, and with their ids and weights.
with_given <- function(x, given, keep_id) {
  sets <- channel_sets(x)
  for (name in names(given$sets)) {
    own <- given$sets[[name]]
    own <- with_states(own, union(sets[[name]]$states, own$states))
    sets[[name]] <- set_fields(
      with_episodes(sets[[name]], own), states = own$states,
      !!!state_display(list(sets[[name]], own), own$states)
    )
  }
  about <- given$about
  set_fields(
    join_channels(sets), id = if (keep_id) x$id else about$id, weights = x$weights %||% about$weights,
    covariates = x$covariates %||% about$covariates
  )
}
