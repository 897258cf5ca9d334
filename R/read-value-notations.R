# The notations of time that `unit` can name, besides spans such as "min".

# * `written`: the kind of column that has it, and `gives`: the kind of time that it is.
# * `parse` gives seconds on the clock, or what read_calendar() takes.
# * `test` takes the evidence of seen_times(). It says "sure", "open" if a rival fits as well, "faint" if the
#   first rival fits better, or nothing.
# * `means` is for messages, and `span` is the seconds that a duration of 1 lasts.
notation <- function(written, gives, means, parse, test = function(seen) NULL, rivals = NULL, span = NA) {
  as.list(environment())
}

notations <- function() {
  list(
    yyyymm = notation(
      "number", "calendar", "months", function(n) sprintf("%04.0f-%02.0f", n %/% 100, n %% 100),
      function(seen) sure_within(seen, 190001, 210012, seen$values %% 100 %in% 1:12)
    ),
    yyyymmdd = notation(
      "number", "calendar", "dates", parse_yyyymmdd,
      function(seen) sure_within(seen, 19000101, 21001231, has_month_and_day(seen$values))
    ),
    # From 1990 to 2100.
    unix = notation(
      "number", "calendar", "seconds since 1970", function(n) .POSIXct(n, "UTC"),
      function(seen) sure_within(seen, 6e8, 4.1e9, seen$dated), span = 1
    ),
    unix_ms = notation(
      "number", "calendar", "milliseconds since 1970", function(n) .POSIXct(n / 1000, "UTC"),
      function(seen) sure_within(seen, 6e11, 4.1e12, seen$dated), span = 0.001
    ),
    excel = notation(
      "number", "calendar", "a spreadsheet's times, which count days", parse_serial, test_serial, "step",
      span = day_seconds
    ),
    hhmm = notation("number", "clock", "clock times without the colon", parse_hhmm, test_hhmm, "step", 60),
    hh.mm = notation(
      "number", "clock", "clock times with a point for the colon", function(n) parse_hhmm(round(100 * n, 6)),
      test_pointed, c("hour", "step")
    ),
    "mm:ss" = notation("clock", "clock", "minutes and seconds", parse_minutes, test_minutes, "hh:mm", 1),
    "hh:mm" = notation("clock", "clock", "hours and minutes", parse_clock)
  )
}

# The notation of a `unit`, or NULL for a span.
notation_of <- function(unit) if (!is.null(unit)) notations()[[unit[1]]]

# Whether the layout's unit is a notation for columns of the kind `written` that `gives` such times.
has_notation <- function(layout, written, gives) {
  own <- notation_of(layout$unit)
  identical(c(own$written, own$gives), c(written, gives))
}

# The evidence about some columns of times, each part worked out if a test asks for it:
# * their distinct `text`, and its `values` as numbers or as seconds on the clock;
# * whether an episode `wraps`, that is ends before it starts;
# * whether the rest of the table says that they are `minutes` or `hours`, or could be from a `stopwatch`;
# * whether they may be `dated`. The rows of a long table count from the first, whatever their numbers are.
seen_times <- function(layout, text, values, wraps, minutes, hours, stopwatch,
                       dated = layout$format != "long" && is.null(layout$origin)) {
  environment()
}

# The unit of the times that were `seen` in columns of the kind `written`, or NULL for the usual one. A unit
# that was `named` otherwise goes before all but sure evidence.
settle_notation <- function(seen, written, named = NULL) {
  table <- Filter(function(own) own$written == written, notations())
  evidence <- if (length(seen$values) > 0) unlist(lapply(table, function(own) own$test(seen)))
  unit <- first_or_null(names(evidence)[evidence == "sure"]) %||% named
  if (!is.null(unit) || length(evidence) == 0) return(unit)
  means <- c(vapply(table, `[[`, "", "means"), hour = "hours with decimals", step = "counts of steps")
  fits <- names(evidence)[evidence == if ("open" %in% evidence) "open" else "faint"]
  units <- unique(c(fits, unlist(lapply(table[fits], `[[`, "rivals"))))
  facts <- list2env(list(example = seen$text[which.max(seen$values)], means = means[units], unit = units[1]))
  if ("open" %in% evidence) {
    readings <- readings_of("unit", stats::setNames(units, means[units]))
    fail_readings("Times such as {.val {example}} look like {means[1]}.", readings, .envir = facts)
  }
  tell(c(
    "Times such as {.val {example}} are taken for {means[2]}.",
    i = "If they are {means[1]}, use {.code unit = \"{unit}\"}."
  ), facts)
  NULL
}

sure_within <- function(seen, low, high, holds) {
  if (all(seen$values >= low & seen$values <= high) && all(holds)) "sure"
}

are_years <- function(values) min(values) >= 1850 && max(values) <= 2099 && all(values %% 1 == 0)
