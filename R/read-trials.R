# Trying the readings that an error offers, so that it shows calls that work and what each gives. None is ever
# taken for the user: that a layout gives sequences does not show that it is the right one.

# Each trial reads the table again, so a larger table gets fewer.
most_trials <- 40
most_tried_bytes <- 5e7

# The most doubts that one call is followed through, and the arguments that a later one may change.
deepest_trial <- 5
revisable <- c("format", "id", "overlaps")

# The value of `read(given)`, a list with the `set`. Its table has so many `bytes`, and `as_call` writes a
# reading as the user would give it.
with_tried_readings <- function(read, given, bytes, as_call = as_code) {
  tryCatch(read(given), pairedmc_error = function(error) {
    left <- min(most_trials, most_tried_bytes %/% bytes)
    try_once <- function(reading) {
      if ((left <<- left - 1) < 0) return(NULL)
      tryCatch(unsaid(with_losses(read(with_reading(given, reading))$set)), error = identity)
    }
    if (left > 0 && length(error$readings) > 0) {
      error$footer <- trial_lines(lapply(error$readings, follow_reading, try_once), as_call)
    }
    rlang::cnd_signal(error)
  })
}

# The `set`, with what the messages about its reading said was lost.
with_losses <- function(set) {
  losses <- NULL
  withCallingHandlers(set, pairedmc_message = function(message) losses <<- c(losses, message$loss))
  `attr<-`(set, "losses", losses)
}

# The arguments that were `given`, less those that the reading's form has no use for.
with_reading <- function(given, reading) {
  form <- reading[["format"]]
  unused <- if (!is.null(form)) setdiff(unlist(form_arguments), form_arguments[[form]])
  c(given[!names(given) %in% c(names(reading), unused)], reading)
}

# The `reading`, with the arguments that its own doubts need, and its `result`: a set, an error, or NULL if it
# was not tried. `open` has each such doubt that could have been settled otherwise.
follow_reading <- function(reading, try_once, depth = 1) {
  trial <- list(reading = reading, result = try_once(reading))
  error <- trial$result
  further <- if (inherits(error, "error") && depth < deepest_trial) error$readings
  further <- Filter(function(own) !any(names(own) %in% setdiff(names(reading), revisable)), further)
  for (i in seq_along(further)) {
    deeper <- follow_reading(with_reading(reading, further[[i]]), try_once, depth + 1)
    if (inherits(deeper$result, "pairedmc_sequences")) {
      open <- list(why = first_sentence(error), readings = further[c(i, seq_along(further)[-seq_len(i)])])
      deeper$open <- c(list(open), deeper$open)
      return(deeper)
    }
  }
  trial
}

first_sentence <- function(error) gsub("[ \n]+", " ", cli::ansi_strip(error$message[[1]]))

# The end of an error's message, from the `trials` of its readings.
trial_lines <- function(trials, as_call) {
  readings <- lapply(trials, `[[`, "reading")
  results <- lapply(trials, `[[`, "result")
  works <- vapply(results, inherits, NA, "pairedmc_sequences")
  untried <- vapply(results, is.null, NA)
  stopped <- !works & !untried
  c(
    i = if (any(works)) "Choose the call that says what the table means. Each was tried:",
    reading_lines(readings[works], vapply(results[works], outline_set, ""), as_call),
    open_lines(unlist(lapply(unname(trials[works]), `[[`, "open"), recursive = FALSE)),
    i = if (any(untried)) "These were not tried:", reading_lines(readings[untried], NULL, as_call),
    i = if (any(stopped)) "These stop with another error:",
    reading_lines(readings[stopped], vapply(results[stopped], first_sentence, ""), as_call)
  )
}

# Says why the calls have further arguments, once for each kind of doubt.
open_lines <- function(open) {
  open <- open[!duplicated(lapply(open, function(doubt) names(doubt$readings[[1]])))]
  line <- function(doubt) {
    choices <- c(reading_lines(doubt$readings[1]), reading_lines(unname(doubt$readings[-1])))
    paste0(doubt$why, " The calls have ", choices[1], if (length(choices) > 1) {
      paste(", but it could be", paste(choices[-1], collapse = " or "))
    }, ".")
  }
  stats::setNames(vapply(open, line, ""), rep("!", length(open)))
}

outline_set <- function(x) {
  steps <- unique(range(sum_by(x$duration, episode_owner(x), length(x))))
  missing <- sum(as.double(x$duration[x$state == 0L])) / max(1, sum(as.double(x$duration)))
  used <- sum(tabulate(x$state) > 0)
  paste0(
    count_of(length(x), "sequence"), " of ", paste(vapply(steps, big, ""), collapse = " to "),
    if (identical(max(steps), 1)) " step" else " steps", " in ", count_of(used, "state"),
    if (missing >= 0.01) sprintf(", %.0f%% missing", floor(100 * missing)),
    paste0(", ", attr(x, "losses"), collapse = "", recycle0 = TRUE)
  )
}
