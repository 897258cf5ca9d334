#' @rdname sequences
#' @export
print.pairedmc_sequences <- function(x, n = 5, ...) {
  validate_sequences(x)
  shown <- x[seq_len(min(if (identical(n, Inf)) n else check_whole(n), length(x)))]
  more <- length(x) - length(shown)
  show_lines(
    sequences_heading(x),
    state_lines(x),
    listing("Covariates", names(x$covariates)),
    episode_lines(shown),
    if (more > 0) paste("and", big(more), "more")
  )
  invisible(x)
}

state_lines <- function(x) {
  if (!has_channels(x)) return(listing("States", x$states))
  of_channel <- function(own, name) listing(paste("Channel", show_labels(name)), own$states)
  unlist(Map(of_channel, x$channels, names(x$channels)), use.names = FALSE)
}

#' @rdname sequences-vector
#' @export
format.pairedmc_sequences <- function(x, width = 40, ...) {
  width <- check_whole(width %||% 40, 4)
  text <- episode_text(validate_sequences(x), " > ")
  text[episode_counts(x) == 0] <- "<NA>"
  long <- nchar(text, "width") > width
  text[long] <- paste(strtrim(text[long], width - 4), "...")
  stats::setNames(text, names(x))
}

# write.csv() does not quote this text, so commas cannot part the episodes.
#' @export
as.character.pairedmc_sequences <- function(x, ...) {
  replace(episode_text(validate_sequences(x), " > ", c("<NA>", x$states)), is.na(x), NA)
}

#' @export
str.pairedmc_sequences <- function(object, ...) utils::str(unclass(object), ...)

#' @rdname sequences
#' @export
summary.pairedmc_sequences <- function(object, ...) {
  x <- validate_sequences(object)
  result <- list(
    heading = sequences_heading(x), episodes = weighted_moments(episode_counts(x), sequence_weights(x)),
    states = state_summary(x), clusters = if (!is.null(x$cluster)) c(table(x$cluster)),
    backoffs = sum(as.double(x$backoffs), na.rm = TRUE),
    extensions = sum(as.double(x$extensions), na.rm = TRUE)
  )
  structure(result, class = "pairedmc_sequences_summary")
}

state_summary <- function(x) {
  if (has_channels(x)) {
    rows <- vctrs::vec_rbind(!!!lapply(channel_sets(x), state_summary), .names_to = "channel")
    rows$state <- paste(rows$channel, replace(rows$state, is.na(rows$state), "(missing)"), sep = "_")
    return(rows[-1])
  }
  weights <- sequence_weights(x)
  codes <- c(seq_along(x$states), if (any(x$state == 0L)) 0L)
  by_state <- function(values) sum_by(values, match(x$state, codes), length(codes))
  each <- weights[episode_owner(x)]
  episodes <- by_state(each)
  time <- by_state(each * x$duration)
  data.frame(
    state = state_labels(codes, x$states),
    time_share = time / sum(time),
    episodes = episodes / sum(weights),
    mean_duration = ifelse(episodes > 0, time / episodes, NA_real_)
  )
}

#' @export
print.pairedmc_sequences_summary <- function(x, ...) { # nolint: object_length_linter.
  show_lines(summary_lines(x), "")
  table <- x$states
  table[-1] <- Map(round, table[-1], c(3, 2, 1))
  print(table, row.names = FALSE)
  invisible(x)
}

# What a summary says above its table.
summary_lines <- function(x, label = show_labels) {
  c(
    x$heading,
    sprintf("Episodes in a sequence: mean %.2f, SD %.2f", x$episodes[["mean"]], x$episodes[["sd"]]),
    if (length(x$clusters) > 1) listing("Clusters", paste(names(x$clusters), big(x$clusters)), label),
    if (!is.null(x$clusters)) {
      paste0("Back-offs: ", big(x$backoffs), ". Extensions: ", big(x$extensions), ".")
    }
  )
}

# Such as "2,000 synthetic sequences of 1,440 steps (1 min each, from 04:00)". The least and the greatest
# length are single people's, and can be left out.
sequences_heading <- function(x, extremes = TRUE) {
  kind <- c(
    if (!is.null(x$weights)) "weighted",
    if (!is.null(x$synthetic)) if (anyNA(x$cluster)) "real and synthetic" else "synthetic"
  )
  heading <- count_of(length(x), paste(c(kind, "sequence"), collapse = " "))
  if (length(x) == 0) return(heading)
  steps <- range(sequence_steps(x))
  about <- c(
    if (!is.null(x$step)) paste(format_span(x$step), "each"),
    if (!is.null(x$day_start)) paste("from", format_clock(x$day_start))
  )
  span <- paste0(if (steps[1] < steps[2]) paste(big(steps[1]), "to "), count_of(steps[2], "step"))
  paste0(
    heading, " of ", if (extremes || steps[1] == steps[2]) span else "unequal lengths",
    if (length(about) > 0) paste0(" (", toString(about), ")")
  )
}

# Each sequence as its id and its episodes.
episode_lines <- function(x) {
  days <- episode_text(x, paste0(" ", cli::symbol$arrow_right, " "))
  paste0(format(show_labels(as_labels(x$id)), justify = "right"), ": ", days, recycle0 = TRUE)
}

# A string for each sequence. `labels` are those of the missing state and then the alphabet.
episode_text <- function(x, sep, labels = show_labels(c(NA, x$states))) {
  episodes <- paste(labels[x$state + 1L], x$duration)
  vapply(by_sequence(episodes, episode_counts(x)), paste, "", collapse = sep)
}
