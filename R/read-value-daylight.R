# Following the wall clock through daylight-saving changes. Offsets come from R's own database of zones, so
# that a day here is the day that R prints for the same instant. The clock package has a copy of its own,
# which may be years older: that of 2022 is an hour off in the summer of 2024 in Mexico and Egypt.

# Clocks change on the quarter hour, so offsets are looked up once for each.
quarter_hour <- 900

utc_offset <- function(instant, tz) {
  if (grepl("^[+-]", tz)) return(rep(parse_offset(tz), length(instant)))
  parse_distinct(instant %/% quarter_hour * quarter_hour, function(instant) {
    local <- as.POSIXlt(.POSIXct(instant, tz))
    as.numeric(as.Date(local)) * day_seconds + 3600 * local$hour + 60 * local$min + local$sec - instant
  })
}

# The wall clock at each instant. It stands still while an hour is repeated.
wall_clock <- function(instant, tz) {
  reached <- parse_distinct(instant %/% quarter_hour * quarter_hour, function(quarter) {
    edges <- lapply(0:8, function(back) quarter - back * quarter_hour)
    do.call(pmax, lapply(edges, function(edge) edge + utc_offset(edge - 1, tz)))
  })
  pmax(instant + utc_offset(instant, tz), reached)
}

# The first instant at which the wall clock shows each time.
first_instant <- function(wall, tz) {
  before <- wall - utc_offset(wall - day_seconds, tz)
  after <- wall - utc_offset(wall + day_seconds, tz)
  ifelse(before + utc_offset(before, tz) == wall, before, after)
}

# Completes `start` and `end` on the wall clock, from two of them and the duration.
complete_calendar <- function(times, owner) {
  have <- if (is.null(times$start)) "end" else "start"
  lack <- setdiff(c("start", "end"), have)
  if (is.null(times[[lack]])) {
    seconds <- if (have == "start") times$duration else -times$duration
    times[[lack]] <- times[[have]] + seconds
    instant <- times$instant[[have]]
    if (!is.null(times$tz)) {
      times[[lack]] <- wall_clock((instant %||% first_instant(times[[have]], times$tz)) + seconds, times$tz)
    } else if (!is.null(instant)) {
      times$instant[[lack]] <- instant + seconds
      # Where the offset changes, the row that joins this one shows the clock.
      if (has_several_offsets(times)) {
        joins <- vctrs::vec_match(data.frame(owner, at = instant + seconds), data.frame(owner, at = instant))
        times[[lack]][!is.na(joins)] <- times[[have]][joins[!is.na(joins)]]
      }
    }
  }
  if (is.null(times$tz) && !has_several_offsets(times)) return(times)
  if (is.null(times$instant) != is.null(times$tz)) times <- drop_repeated_hour(times, owner)
  times
}

has_several_offsets <- function(times) {
  offsets <- unlist(lapply(names(times$instant), function(name) range(times[[name]] - times$instant[[name]])))
  length(offsets) > 0 && diff(range(offsets)) > 1
}

# For wall-clock text: once a recording has gone back within an hour that comes twice, its later
# times in that hour move to the hour's end, as wall_clock() has them.
drop_repeated_hour <- function(times, owner) {
  wall <- c(rbind(times$start, times$end))
  hour <- wall %/% 3600
  if (is.null(times$tz)) {
    offset <- round(c(rbind(times$start, times$end) - rbind(times$instant$start, times$instant$end)))
    place <- vctrs::vec_group_id(data.frame(rep(owner, each = 2), hour))
    twice <- place %in% place[offset != offset[match(place, place)]]
  } else {
    twice <- parse_distinct(hour * 3600, function(wall) {
      instant <- first_instant(wall, times$tz)
      instant + 3600 + utc_offset(instant + 3600, times$tz) == wall
    })
  }
  for (at in split(which(twice), paste(rep(owner, each = 2)[twice], hour[twice]))) {
    second <- if (is.null(times$tz)) offset[at] < max(offset[at]) else cummax(wall[at]) > wall[at]
    if (!is.null(times$tz)) second <- cumsum(second) > 0
    wall[at[second]] <- (hour[at[second]] + 1) * 3600
  }
  times$start <- wall[c(TRUE, FALSE)]
  times$end <- wall[c(FALSE, TRUE)]
  times
}

# Says on which of the `days`, given by their first second on the wall clock, the clocks change.
tell_clock_changes <- function(days, times) {
  if (is.null(times$tz)) {
    if (!has_several_offsets(times)) return(invisible())
    when <- "The offset from UTC changes, as for daylight-saving time."
  } else {
    days <- unique(days)
    hours <- (first_instant(days + day_seconds, times$tz) - first_instant(days, times$tz)) / 3600
    if (all(hours == 24)) return(invisible())
    changed <- paste0(.Date(days %/% day_seconds), " (", hours, " hours)")[hours != 24]
    when <- paste0("Daylight-saving time changes on ", toString(utils::head(changed, 4)), ".")
  }
  tell(c(when, i = "Steps follow the wall clock: a skipped hour is filled, a repeated one dropped."))
}
