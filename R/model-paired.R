#' Fit a paired Markov chain
#'
#' The method of Huang and others (2023). A synthetic sequence is built one episode at a time. Each next state
#' and its duration are copied from a *donor*: a source episode that follows the same states and starts at
#' about the same time.
#'
#' `vignette("method")` has the method.
#'
#' @section Weights, missing steps and unequal lengths:
#' Every draw is in proportion to the [weights][as_sequences] of the source sequences. A missing step is
#' treated as one more state, and appears as `NA` in the output.
#'
#' If the sequences of a cluster differ in length, an absorbing end state is added after each. Synthetic
#' lengths then vary too, up to the longest, and no buffer is needed.
#'
#' @param x A [set of sequences][sequences], or whatever [as_sequences()] takes.
#' @param order A whole number from 1 to 10: how many of the last states a donor must have in common with the
#'   sequence so far.
#' @param window A whole number of steps, 0 or more: how much earlier or later a donor may start. `Inf`
#'   ignores the time. The default is the length of the longest sequence divided by 24, rounded and at least
#'   1, which is 60 for a day of minutes. For sequences of several days whose `step` is known, it is one hour.
#' @param clusters A vector with the cluster of each sequence, the name of a covariate, the result of
#'   [cluster_sequences()], or `"auto"` to call that function with its defaults. Each synthetic sequence takes
#'   all its donors from one cluster. A clustering is matched to `x` by id or by the sequences themselves, so
#'   `x` may be a subset of what was clustered, in any order. For other sequences, give
#'   `predict(clusters, x)`.
#' @param durations `"direct"` for the donor's own, or `"kde"` or `"logspline"` to draw from a density that is
#'   fitted to the candidates.
#' @param buffer How a source sequence goes on after its end: `"tvmc"` as the start of the next day, `"hold"`
#'   in its last state, for data such as careers, or `"none"`.
#' @param person The name of a covariate that identifies the person of each sequence. The
#'   [guard against copies][simulate.pairedmc_model] is then on by default. It also protects a sequence that
#'   occurs several times, but for one person only.
#' @return A model for [simulate()][simulate.pairedmc_model]. It contains the source sequences, so it is as
#'   confidential as they are.
#' @references Huang Z, Wolfson J, Fulkerson JA, Demmer R and Chen HN (2023). A flexible framework
#'   for synthesizing human activity patterns with application to sequential categorical data.
#'   \doi{10.48550/arXiv.2311.05819}
#' @examples
#' model <- paired_mc(travel_days, order = 2, window = 60, clusters = "day_type")
#' model
#' simulate(model, 3, seed = 1)
#' @export
paired_mc <- function(x, order = 1, window = NULL, clusters = NULL,
                      durations = c("direct", "kde", "logspline"),
                      buffer = c("tvmc", "hold", "none"), person = NULL) {
  x <- as_sequences(x)
  options <- list(
    order = check_order(order), window = check_window(window, x),
    durations = check_choice(durations), buffer = check_choice(buffer)
  )
  model <- new_model(x, clusters, person, "pairedmc_paired", options = options)
  check_index_memory(model)
  if (options$durations == "logspline") model$densities <- fit_logsplines(model)
  model
}

check_order <- function(order) {
  if (is_number(order) && order > max_order) {
    fail("{.arg order} is {big(order)}, and the limit is {max_order}.", "limit")
  }
  check_whole(order, 1, max_order)
}

# By default a window is a 24th of a day, which is the hour that the paper uses.
check_window <- function(window, x, parts = 24) {
  if (identical(window, Inf)) return(max(0L, sequence_steps(x)))
  check_whole(window %||% max(1, round(cycle_steps(x) / parts)), 0, max_steps, "window")
}

# The index has each episode once for each order, and more often to smooth durations. An episode takes
# about 100 bytes, and each of those copies 50.
check_index_memory <- function(model) {
  options <- model$options
  copies <- options$order * if (options$durations == "direct") 1 else 4
  check_memory(
    length(model$source$state) * (100 + 50 * copies), "The model's index",
    "Use a lower {.arg order}, or a sample of the sequences."
  )
}

paired_heading <- function(model) {
  options <- model$options
  c(
    paste("Paired Markov chain of order", options$order),
    sprintf(
      "Window %s, %s durations, buffer \"%s\"", options$window, options$durations, options$buffer
    ),
    if (!is.null(model$densities)) describe_logsplines(model$densities)
  )
}
