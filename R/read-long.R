#' Make sequences from a row for each step
#'
#' Takes long data, such as a wearable's row for each minute. A row lasts for the commonest interval
#' between the rows of a sequence. Times and days are then read as by [sequences_from_episodes()],
#' and a time without a row is a missing step.
#'
#' @inheritParams sequences_from_episodes
#' @param time The name of the column of times: numbers, clock times, dates or date-times. Numbers
#'   count from the smallest in the data.
#' @param ... Must be empty.
#' @param step The length of a step, in seconds or as a string such as `"10 min"`. By default it is
#'   the interval between rows. A longer step takes the state at its middle.
#' @return A [set of sequences][sequences].
#' @examples
#' minutes <- data.frame(
#'   id = rep(c("p1", "p2"), each = 4), time = c("9:00", "9:01", "9:02", "9:03"),
#'   state = c("sit", "sit", "walk", "sit", "run", "run", "run", "walk")
#' )
#' sequences_from_long(minutes)
#' @export
sequences_from_long <- function(data, id = "id", time = "time", state = "state", ...,
                                step = NULL, day_start = NULL, tz = NULL, states = NULL,
                                weights = NULL, covariates = NULL, length = NULL, origin = NULL,
                                unit = NULL, date_order = NULL) {
  check_no_dots(...)
  data <- check_data_frame(data)
  rules <- spell_rules(step, day_start, tz, "long", length, origin, FALSE, unit, date_order)
  columns <- c(spell_columns(data, id, state), start = check_column(time, data))
  owners <- spell_owners(data, columns$id)
  times <- read_times(data, columns["start"], rules)
  caution_unused_rules(data, columns, times$kind, rules)
  interval <- row_interval(times$instant$start %||% times$start, owners$row)
  if (times$kind == "steps") {
    interval <- interval %||% 1
    rules$origin <- rules$origin %||% min(times$start)
    if (interval != 1) tell("The times go up by {interval}, which is taken for one step.")
    times$start <- rules$origin + (times$start - rules$origin) / interval
    times$duration <- 1
  } else {
    times$duration <- interval %||% rules$step %||% 60
    rules$step <- rules$step %||% times$duration
  }
  spells <- place_spells(times, owners, rules)
  assemble_spells(spells, data, columns, owners, rules, states, weights, covariates)
}

# The commonest positive difference between the times of a sequence, or NULL if there is none. Where
# a shorter one divides all the others, rows are absent and that one is the interval.
row_interval <- function(time, owner) {
  sorted <- order(owner, time, method = "radix")
  gaps <- round(diff(time[sorted])[diff(owner[sorted]) == 0], 6)
  counts <- vctrs::vec_count(gaps[gaps > 0], sort = "key")
  if (nrow(counts) == 0) return(NULL)
  common <- counts$key[counts$count >= max(counts$count) / 10]
  ratio <- common / common[1]
  if (all(abs(ratio - round(ratio)) < 1e-4)) common[1] else counts$key[which.max(counts$count)]
}
