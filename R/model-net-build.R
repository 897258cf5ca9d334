# Building a net from a description of its source. Nothing here sees a sequence.

# Up to here every duration has a score of its own. That covers a day of minutes.
exact_durations <- 2048L

hidden_units <- function(episodes) if (episodes < 1000) 64L else 128L

# A net that has no weights yet, and makes `n` people by default.
build_net <- function(description, n) {
  layout <- description$layout
  layout <- c(layout, list(
    exact = min(layout$longest, exact_durations),
    # Knots stand a factor of about 1.5 apart in duration, and an hour apart in a day.
    duration_knots = as.integer(max(2, ceiling(2.7 * log(layout$longest)))),
    time_knots = as.integer(min(24, layout$cycle) + 1), hidden = hidden_units(description$episodes),
    context = context_width(description$coding, description$interactions) + link_width(description$links),
    carry = 0, totals = 2L
  ))
  newer <- c(layout[["beside"]], description[["turns"]], description[["population"]][["counted_by"]])
  model <- list(
    version = if (is.null(newer)) 3L else 4L,
    n = n, source = description$source, heading = description$heading, cluster = factor("all"),
    episodes = description$episodes / (description$people %||% description$sequences),
    coding = description$coding, lengths = description$lengths, guard = NULL,
    interactions = description$interactions, layout = layout
  )
  optional <- description[c("links", "population", "constraints", "derived_length", "turns")]
  optional <- Filter(Negate(is.null), optional)
  optional <- c(optional, Filter(length, description$restraint))
  structure(c(model, description$ids, optional), class = c("pairedmc_net", "pairedmc_model"))
}
