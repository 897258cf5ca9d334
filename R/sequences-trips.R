#' A table of trips
#'
#' Gives a row for each trip, with its mode, its times and the states on either side. A trip is an unbroken
#' run of travel. So walking to the bus, riding it and walking on is one trip with three legs.
#'
#' @inheritParams as_episodes
#' @param x A [set of sequences][sequences], or whatever [as_sequences()] takes.
#' @param modes A vector: the states that are travel.
#' @param legs `TRUE` for a row for each leg. `from` and `to` may then be modes too.
#' @return A data frame. A sequence without travel has no row in it.
#' * `id`: the sequence's id. For synthetic people under your own ids, see `id` in
#'   [simulate()][simulate.pairedmc_model].
#' * `trip`: the trip's number in its sequence, from 1.
#' * `legs`: its number of legs. With `legs = TRUE` this is `leg`, the leg's number in its trip.
#' * `mode`: the mode with the most time in the trip, a factor. In a tie, the one that is used first.
#' * `from` and `to`: the states before and after, as factors. They are `NA` where the sequence begins or ends
#'   during the trip, or the step is missing. The trip may then have lasted longer.
#' * `start` and `duration`: in steps, as in [as_episodes()].
#' * `start_day`, `start_time` and `end_time`: as in [as_episodes()], or `NA` if the set has no clock.
#' * The weight, cluster and covariates that `covariates` asks for.
#' @examples
#' modes <- c("car", "bus", "rail", "bike", "walk", "other_mode")
#' trips <- as_trips(travel_days, modes)
#' head(trips)
#' table(trips$mode, trips$to == "work")
#' @export
as_trips <- function(x, modes, legs = FALSE, covariates = TRUE) {
  x <- refuse_channels(as_sequences(x), "{.fn as_trips}")
  if (missing(modes) || !is.atomic(modes) || length(modes) == 0) {
    fail(c(
      "{.arg modes} must name the states that are travel.", i = "The states are {.val {some(x$states, 20)}}."
    ))
  }
  modes <- sort(unique(locate_states(modes, x, "modes")))
  owner <- episode_owner(x)
  episode <- which(c(FALSE, seq_along(x$states) %in% modes)[x$state + 1L])
  begins <- diff(c(-1L, episode)) > 1L | diff(c(0L, owner[episode])) > 0L
  sizes <- tabulate(cumsum(begins), sum(begins))
  number <- sequence(tabulate(owner[episode[begins]], length(x)))
  if (check_flag(legs)) {
    first <- last <- main <- episode
    counts <- list(trip = rep.int(number, sizes), leg = sequence(sizes))
  } else {
    first <- episode[begins]
    last <- first + sizes - 1L
    main <- main_legs(x, first, sizes)
    counts <- list(trip = number, legs = sizes)
  }
  starts <- episode_starts(x, owner)
  start <- starts[first]
  duration <- starts[last] + x$duration[last] - start
  owner <- owner[first]
  beside <- function(place, inside) state_factor(x$state[replace(place, !inside, NA)], x$states)
  trips <- list(
    mode = state_factor(match(x$state[main], modes), x$states[modes]),
    from = beside(first - 1L, first > x$offset[owner] + 1L),
    to = beside(last + 1L, last < x$offset[owner + 1L]),
    start = start, duration = duration
  )
  rows_with_covariates(x, owner, c(counts, trips, clock_columns(x, start, duration)), covariates)
}

# For trips of `sizes` episodes from the `first`: an episode in the mode that has the most time.
main_legs <- function(x, first, sizes) {
  several <- which(sizes > 1L)
  trip <- rep.int(several, sizes[several])
  episode <- sequence(sizes[several], first[several])
  mode <- vctrs::vec_group_id(data.frame(trip, state = x$state[episode]))
  time <- sum_by(x$duration[episode], mode, attr(mode, "n"))[mode]
  ranked <- order(trip, -time)
  replace(first, several, episode[ranked][!duplicated(trip[ranked])])
}
