#' Plant a known effect in a model
#'
#' Changes how much time, how many episodes or how long episodes some states have, for everyone or for one
#' group. The change is calibrated once, on trial runs. The result is a model that you can print, store and
#' [simulate()][simulate.pairedmc_model] from as fast as any other. `vignette("simulation")` has a power
#' study, and `vignette("method")` the method and its limits.
#'
#' Lengths stay the same, so what one state gains is lost by others. `time_shift` changes both the number and
#' the durations of a state's episodes, above all the first ones. To change only the durations, and of all
#' episodes, add `frequency_scale = c(walk = 1)`. A `time_shift` of 0 holds another state's time.
#'
#' Call it again on the result to add another change. Each is measured against the model that it was given.
#' If the model cannot reach an effect, a warning gives the effect that it reached. You also get one if the
#' model varies less than its source, as [paired_mc()] often does, since tests then seem too powerful.
#'
#' @param model A model from [paired_net()], [private_net()], [paired_forest()], [paired_mc()] or [tvmc()], or
#'   another scenario.
#' @param duration_scale,frequency_scale Numbers that are named by state: the factors on the mean duration and
#'   on the mean number of its episodes. With [channels], a state is named as in `"activity_sleep"`.
#' @param time_shift The change in the mean total time of a sequence in each named state. It is in steps, as
#'   in `c(walk = 5)`, or a duration, as in `c(sleep = "-30 min")`.
#' @param where A one-sided formula for the group, such as `~ worker == "yes"`. It can name the model's
#'   covariates, its `cluster`, and the columns of `newdata`. By default the change is for everyone.
#' @param ... Must be empty.
#' @param newdata,margins,cluster_weights,rules As in `simulate()`: the population and the rules for which the
#'   effect is to hold. They are not stored, so give them again when you simulate.
#' @param nsim A whole number: the people in a trial run. Four times as many halve the Monte Carlo error. The
#'   default aims at an error of 5% of the effect, as far as some seconds allow.
#' @param x A model.
#' @return `scenario()` returns a model. `tidy()` returns a row for each `scenario` in it, `state` and
#'   `measure`: the mean `"time"` in steps, its SD (`"time_sd"`), the mean number of `"episodes"` or their
#'   mean `"duration"`. The columns have its value in the group `before` and `after`, the `change` and its
#'   Monte Carlo `error`, and any change that was `asked` for.
#' @examples
#' model <- paired_mc(travel_days, clusters = "day_type")
#' longer <- scenario(
#'   model, time_shift = c(walk = "5 min"), where = ~ day_type == "weekend", nsim = 20000
#' )
#' longer
#' subset(tidy(longer), state == "walk")
#' simulate(longer, 3, seed = 1)$provenance
#' @export
scenario <- function(model, duration_scale = NULL, frequency_scale = NULL, time_shift = NULL, where = NULL,
                     ..., newdata = NULL, margins = NULL, cluster_weights = NULL, rules = NULL, nsim = NULL) {
  check_no_dots(...)
  model <- check_model(model)
  asked <- check_changes(duration_scale, frequency_scale, time_shift, model$source)
  sizes <- if (is.null(nsim)) usual_trial_sizes(model) else rep(check_whole(nsim, least_tried), 2)
  newdata <- check_optional(newdata, check_data_frame)
  layer <- c(list(where = NULL, cluster = character()), no_factors)
  where <- tryCatch(where, error = function(error) {
    fail("{.arg where} must be a one-sided formula. Did you leave out the {.code ~}?", parent = error)
  })
  if (!is.null(where)) layer[c("where", "cluster")] <- bind_where(where, model, newdata)
  model$scenario <- c(model[["scenario"]], list(layer))
  plan <- plan_people(
    model, NULL, NULL, newdata = newdata, margins = margins, cluster_weights = cluster_weights, rules = rules
  )
  if (identical(nrow(newdata), 0L)) fail("{.arg newdata} has no rows to calibrate on.")
  check_run_size(sizes[2], model, plan$run$cluster_weights)
  found <- calibrate_layer(new_trials(model, plan$run, plan$newdata, sizes[2]), asked, sizes)
  layer <- replace(layer, names(found), found)
  layer$effects <- with_asked(layer$effects, asked)
  layer$phrase <- layer_phrase(asked, layer$where)
  # The guarantee of a private net does not cover what the factors were calibrated on.
  layer$given <- !is.null(newdata %||% margins)
  model$scenario[[length(model$scenario)]] <- layer
  model$version <- model_format
  tell_effects(layer, model)
  caution_if_too_even(model, asked$state)
  model
}

no_factors <- list(durations = numeric(), odds = numeric(), until = numeric())

# The argument that asks for a change in each measure.
change_arguments <- c(duration = "duration_scale", episodes = "frequency_scale", time = "time_shift")

# A table of each `state`, `measure` and `value`: a factor, or steps.
check_changes <- function(duration_scale, frequency_scale, time_shift, like) {
  states <- named_states(like)
  check_dial(duration_scale, states, FALSE)
  check_dial(frequency_scale, states, TRUE)
  if (!is.null(time_shift)) {
    if (!rlang::is_named(time_shift)) fail("{.arg time_shift} must be named by state: {.code c(car = 5)}.")
    time_shift <- stats::setNames(as_steps(time_shift, like, "time_shift"), names(time_shift))
    check_state_numbers(time_shift, states, "time_shift")
    if (!all(is.finite(time_shift))) fail("{.arg time_shift} must be finite.")
  }
  given <- list(duration = duration_scale, episodes = frequency_scale, time = time_shift)
  asked <- vctrs::data_frame(
    state = as_labels(unlist(lapply(given, names), use.names = FALSE)),
    measure = rep(names(given), lengths(given)), value = as.double(unlist(given, use.names = FALSE))
  )
  if (nrow(asked) == 0) fail("Give a change: {.arg {change_arguments}}.")
  # A state with no episodes has no time and no duration.
  settled <- rowsum(ifelse(asked$measure == "episodes" & asked$value == 0, 2, 1), asked$state)[, 1]
  if (any(settled > 2)) {
    fail(c(
      "Too much is asked of {.val {names(which(settled > 2))}}.",
      i = "Its time is the number of its episodes times their mean duration."
    ))
  }
  asked
}

layer_phrase <- function(asked, where) {
  values <- split(stats::setNames(asked$value, asked$state), in_order(asked$measure))
  changes <- toString(Map(change_phrase, change_arguments[names(values)], values))
  paste0(changes, if (!is.null(where)) paste(" where", deparse1(where)))
}

with_asked <- function(effects, asked) {
  value <- asked$value[vctrs::vec_match(effects[c("state", "measure")], asked[c("state", "measure")])]
  effects$asked <- ifelse(effects$measure == "time", value, (value - 1) * effects$before)
  effects$factor <- replace(value, effects$measure == "time", NA)
  vctrs::new_data_frame(as.list(effects))
}

#' @rdname scenario
#' @export
tidy.pairedmc_model <- function(x, ...) {
  layers <- validate_model(x)[["scenario"]]
  if (is.null(layers)) fail("This model has no scenario to describe. Make one with {.fn scenario}.")
  of_layer <- function(layer, place) {
    where <- if (is.null(layer$where)) NA_character_ else deparse1(layer$where)
    vctrs::vec_cbind(scenario = place, where = where, layer$effects[c(names(no_effects), "asked")])
  }
  vctrs::vec_rbind(!!!unname(Map(of_layer, layers, seq_along(layers))))
}
