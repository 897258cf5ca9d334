#' Cut accelerometer counts into states
#'
#' Smooths each row of counts with a rolling mean and cuts it into intensity classes. The defaults
#' are the paper's preparation of the NHANES days.
#'
#' @section Non-wear:
#' A device that is not worn records zeros. `nonwear` makes long runs of them missing, for
#' [impute_sequences()] to fill. Sleep can look the same. `vignette("method")` has the two rules and their
#' settings.
#'
#' @references
#' Troiano, R. P. and others (2008). Physical activity in the United States measured by accelerometer.
#' *Medicine and Science in Sports and Exercise*. \doi{10.1249/mss.0b013e31815a51b3}
#'
#' Choi, L., Liu, Z., Matthews, C. E. and Buchowski, M. S. (2011). Validation of accelerometer wear and
#' nonwear time classification algorithm. *Medicine and Science in Sports and Exercise*.
#' \doi{10.1249/MSS.0b013e3181ed61a3}
#'
#' The settings are those that the actigraph.sleepr package documents for the two rules.
#'
#' @param counts A numeric matrix or data frame with a row for each sequence and a column for each
#'   step, or a numeric vector for one sequence. The columns of a data frame are told apart as in
#'   [as_sequences()].
#' @param breaks Increasing numbers. A mean that equals a break belongs to the class above it. The default
#'   is for counts a minute, and is scaled to any other `step`, with a message. Your own are used as given.
#'   The step is never taken from the names of the columns.
#' @param smooth A whole number: the steps in the rolling mean. Only whole windows are used, so the
#'   sequences are `smooth - 1` steps shorter than the rows. A window with an `NA` is missing.
#' @param labels A name for each class, one more than there are breaks. By default `"1"`, `"2"`, ...
#' @param ... Must be empty.
#' @inheritParams as_sequences
#' @param trailing `"end"` or `"missing"`: what `NA`s at the end of a row mean.
#' @param day_start The clock time of the first count, a string such as `"00:00"`. A smoothed step
#'   is dated by the first count in its window.
#' @param nonwear `"none"`, or the rule by which non-wear becomes missing: `"troiano"` or `"choi"`.
#' @param nonwear_window,nonwear_allowance,nonwear_ceiling,nonwear_flank Numbers that replace the rule's own.
#' @return A [set of sequences][sequences] whose alphabet has every class, used or not.
#' @examples
#' counts <- rbind(c(0, 0, 0, 300, 900, 2500, 4000, 100), c(0, 20, 40, 0, 0, 0, 0, 0))
#' discretize_counts(counts, smooth = 2, labels = c("still", "light", "moderate", "vigorous"))
#'
#' # An hour and a half of zeros, with one small spike
#' counts <- c(rep(500, 10), rep(0, 45), 30, rep(0, 44), rep(900, 10))
#' discretize_counts(counts, nonwear = "troiano")
#' @export
discretize_counts <- function(counts, breaks = c(1, 760, 2020), smooth = 5, labels = NULL, ...,
                              id = NULL, weights = NULL, covariates = NULL, steps = NULL,
                              trailing = c("end", "missing"), step = NULL, day_start = NULL,
                              nonwear = c("none", "troiano", "choi"), nonwear_window = NULL,
                              nonwear_allowance = NULL, nonwear_ceiling = NULL, nonwear_flank = NULL) {
  check_no_dots(...)
  trim <- check_choice(trailing) == "end"
  rule <- nonwear_rule(check_choice(nonwear), step, list(
    window = nonwear_window, allowance = nonwear_allowance, ceiling = nonwear_ceiling, flank = nonwear_flank
  ))
  if (missing(breaks) && !is.null(step)) breaks <- breaks_per_step(breaks, check_step(step))
  labels <- class_labels(breaks, labels)
  if (is.data.frame(counts)) {
    parts <- split_wide(check_data_frame(counts), id, weights, covariates, steps)
  } else {
    parts <- list(
      id = id %||% distinct_ids(rownames(counts)), weights = weights, covariates = covariates,
      steps = counts
    )
  }
  counts <- check_counts(parts$steps, breaks)
  smooth <- check_whole(smooth, 1, ncol(counts))
  check_steps(ncol(counts) - smooth + 1)
  episodes <- with_watch("Smoothing", rs_discretize, counts, as.double(breaks), smooth, rule, trim)
  set <- new_sequences(episodes, labels)
  annotate(set, parts$id, parts$weights, parts$covariates, step, day_start)
}

breaks_per_step <- function(per_minute, seconds) {
  breaks <- per_minute * seconds / 60
  if (seconds != 60) {
    tell(c(
      "The default {.arg breaks} are counts a minute, so steps of {format_span(seconds)} are cut at
       {short_number(breaks)}.",
      i = "Give {.arg breaks} if the counts are already per minute, or to use cut points for such steps."
    ))
  }
  breaks
}

class_labels <- function(breaks, labels) {
  if (!is.numeric(breaks) || length(breaks) == 0 || !all(is.finite(breaks), diff(breaks) > 0)) {
    fail(c(
      "{.arg breaks} must be finite numbers in increasing order.",
      i = "Give only the bounds between classes, without 0 or {.code Inf} at the ends."
    ))
  }
  labels <- check_labels(labels %||% seq_len(length(breaks) + 1), "labels")
  if (length(labels) != length(breaks) + 1) {
    fail("{.arg labels} must name {length(breaks) + 1} classes, not {length(labels)}.")
  }
  labels
}

# The counts as a matrix of doubles.
check_counts <- function(counts, breaks) {
  if (is.data.frame(counts)) {
    bad <- Position(function(column) !is.numeric(column) && !all(is.na(column)), counts)
    if (!is.na(bad)) {
      fail(c(
        "Column {.val {names(counts)[bad]}} of {.arg counts} is not numeric.",
        i = "Name the columns of counts with {.arg steps}."
      ), "data")
    }
    counts <- do.call(cbind, lapply(counts, as.double))
  }
  sound <- is.numeric(counts) && length(dim(counts)) <= 2 && NCOL(counts) != 0
  check_that(sound, counts, "a numeric matrix or data frame")
  if (!is.matrix(counts)) counts <- matrix(counts, 1)
  storage.mode(counts) <- "double"
  # Negative values are real only on a scale whose breaks go below 0.
  is_bad <- function(counts) is.infinite(counts) | counts < 0 & breaks[1] > 0
  # The ends are looked at first, as Ctrl-C must wait for each pass over all the counts.
  if (any(is_bad(c(min(counts, 0, na.rm = TRUE), max(counts, 0, na.rm = TRUE))))) {
    bad <- which(is_bad(counts), arr.ind = TRUE)
    fail(c(
      "Row {bad[1, 1]} of {.arg counts} has {counts[bad][1]} at step {bad[1, 2]}.",
      i = "If that is a code for no reading, set it to {.code NA}."
    ), "data")
  }
  counts
}
