# The `lengths` of simulate(). One for all sequences is the run's `common_length`. Several are a column of its
# `newdata`, and so stay with their rows through any selection. resize.rs in the core has the method.

length_column <- ".pairedmc_length"

# Numbers of steps for `times`: numbers, which are steps already, durations, or strings such as "-5 min".
as_steps <- function(times, like, arg) {
  if (rlang::is_bare_list(times)) return(vapply(times, function(one) as_steps(one, like, arg)[1], 0))
  if (is.numeric(times) && !inherits(times, c("Duration", "Period"))) return(bare_numbers(times))
  seconds <- if (is.character(times)) {
    ifelse(grepl("^\\s*-", times), -1, 1) * parse_span(sub("^\\s*[-+]", "", times))
  } else if (is_duration(times)) {
    as.double(times, units = "secs")
  } else if (isS4(times)) {
    as.numeric(times)
  }
  sound <- !is.null(seconds) && !anyNA(seconds)
  if (anyNA(seconds)) times <- unname(times[is.na(seconds)][1])
  check_that(sound, times, "numbers of steps, or durations such as {.val 10 min}", arg)
  check_clock(like, "a duration", "step")
  seconds / like$step
}

# Whole numbers of steps, one for all or one for each sequence.
check_lengths <- function(lengths, model, newdata) {
  if (rlang::is_string(lengths) && (lengths %in% names(newdata) || !grepl("[0-9]", lengths))) {
    if (is.null(newdata)) fail("{.arg lengths} names a column, {.field {lengths}}, but no {.arg newdata}.")
    lengths <- newdata[[check_column(lengths, newdata)]]
  }
  derived <- nets_of(model)[[1]][["derived_length"]]
  if (!is.null(derived)) {
    fail("This net's lengths follow from {.field {all.vars(derived)}}. Give that in {.arg newdata} instead.")
  }
  steps <- round(as_steps(lengths, model$source, "lengths"), 6)
  longest <- longest_draw(model) - isTRUE(nets_of(model)[[1]][["layout"]][["must_end"]])
  wrong <- which(is.na(steps) | steps < 1 | steps > longest | steps != round(steps))
  if (length(wrong) > 0) {
    fail(c(
      "{.arg lengths} must be whole numbers of steps, from 1 to the model's longest, {big(longest)}.",
      x = "Number {wrong[1]} is {steps[wrong[1]]}."
    ))
  }
  as.integer(steps)
}

longest_draw <- function(model) model[["layout"]]$longest %||% max(sequence_steps(model$source))

# `newdata`, or else people of whom nothing is known, with the checked `lengths` unless that is one for all.
with_lengths <- function(newdata, lengths, nsim, model) {
  if (is.null(lengths) || length(lengths) == 1) return(newdata)
  if (is.null(newdata) && !is.null(linked_by(model))) {
    fail("Several {.arg lengths} need a {.arg newdata} with the {.field {linked_by(model)}} of each row.")
  }
  rows <- nrow(newdata) %||% nsim %||% length(lengths)
  if (!isTRUE(length(lengths) == rows)) {
    fail("{.arg lengths} must be one number or one a sequence ({big(rows)}), not {length(lengths)}.")
  }
  vctrs::new_data_frame(c(newdata, stats::setNames(list(lengths), length_column)), length(lengths))
}

without_lengths <- function(covariates) {
  if (!length_column %in% names(covariates)) return(covariates)
  if (length(covariates) > 1) covariates[names(covariates) != length_column]
}

# Whether all that a model draws has one length. It then knows nothing of how a shorter sequence ends.
has_one_length <- function(model) {
  if (engine_of(model)$holds_source) return(vctrs::vec_unique_count(sequence_steps(model$source)) == 1)
  net <- nets_of(model)[[1]]
  is.null(net$layout[["end"]]) && length(setdiff(c(net$lengths$from, net$lengths$to), 0)) == 1
}

# The lengths that a `net` plans for in a `run`, if it is one that draws a length before the episodes.
planned_lengths <- function(net, run) {
  if (!isTRUE(run[["cut"]]) && is.null(net$layout[["end"]])) run[["wanted"]]
}
