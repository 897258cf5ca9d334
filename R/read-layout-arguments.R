# A layout as arguments: checking those that the user gave, and showing a layout as those that give it.

spell_arguments <- c(
  "id", "state", "date", "step", "day_start", "tz", "states", "weights", "covariates", "length", "origin",
  "unit", "date_order", "overlaps", "bad_rows"
)
wide_arguments <- c(
  "id", "steps", "states", "weights", "covariates", "trailing", "step", "day_start", "split"
)
episode_arguments <- c(spell_arguments, "start", "end", "duration", "end_date", "inclusive")
form_arguments <- list(
  wide = wide_arguments, strings = c(wide_arguments, "duration"), episodes = episode_arguments,
  long = c(spell_arguments, "time"), marks = c(spell_arguments, "time", "mark"),
  trips = c(episode_arguments, "before", "after")
)

new_layout <- function(given, cells = NULL) {
  given <- given[!vapply(given, is.null, NA) | names(given) %in% c("id", "time")]
  layout <- structure(c(given, list(given = names(given), cells = cells)), class = "pairedmc_layout")
  if (isFALSE(layout$weights)) layout$weights <- NULL
  optional <- function(name, check, ...) if (!is.null(given[[name]])) check(given[[name]], ..., arg = name)
  if (!is.null(layout$step)) layout$step <- check_step(layout$step)
  if (!is.null(layout$day_start)) layout$day_start <- check_day_start(layout$day_start)
  if (!is.null(layout$tz)) layout$tz <- check_zone(layout$tz)
  layout$length <- optional("length", check_whole, 1, max_steps)
  layout$overlaps <- optional("overlaps", check_choice, c("error", "later", "last"))
  optional("bad_rows", check_choice, c("error", "drop"))
  optional("format", check_choice, names(form_titles))
  optional("inclusive", check_flag)
  optional("date_order", check_choice, c("dmy", "mdy"))
  optional("unit", check_time_unit)
  optional("origin", check_origin)
  if (!isFALSE(layout$split)) optional("split", check_string)
  layout
}

# `$` on a list would take `step` for `steps`, and `date` for `date_order`.
#' @export
`$.pairedmc_layout` <- function(x, name) .subset2(x, name)

check_time_unit <- function(unit, arg) {
  known <- function(unit) unit %in% c("step", names(notations())) | !is.na(parse_span(unit))
  sound <- is.character(unit) && length(unit) %in% 1:2 && all(known(unit))
  check_that(sound, unit, "a span such as {.val min}, or {.val hhmm}", arg)
}

check_origin <- function(origin, arg) {
  written <- rlang::is_string(origin) && (origin == "first" || cell_kind(origin) %in% c("clock", "calendar"))
  sound <- is_number(origin) || written || (inherits(origin, "Date") && is_number(unclass(origin)))
  check_that(sound, origin, "a number, a clock time, a date or {.val first}", arg)
}

check_form_arguments <- function(layout) {
  unknown <- setdiff(layout$given, c("format", form_arguments[[layout$format]]))
  if (length(unknown) == 0) return(invisible())
  known <- all(unknown %in% unlist(form_arguments))
  fail(c(
    "Unknown argument{?s} {.arg {unknown}}.",
    i = if (known) "The table was taken for {form_titles[[layout$format]]}. Use {.arg format} if it is not.",
    i = if (!known) "Check the spelling against the help page."
  ))
}

# The arguments that give this layout. Values that the user passed, such as a vector of weights, are not
# shown.
layout_arguments <- function(layout, names) {
  shown <- setdiff(c("format", form_arguments[[layout$format]]), c("states", "covariates"))
  arguments <- unclass(layout)[intersect(shown, names(layout))]
  is_column <- function(name) is.null(arguments[[name]]) || all(arguments[[name]] %in% names)
  arguments[Filter(Negate(is_column), intersect(c("id", "weights"), names(arguments)))] <- NULL
  if (layout$format %in% c("episodes", "long", "marks", "trips")) arguments["id"] <- list(layout$id)
  if (layout$format == "long") arguments["time"] <- list(layout$time)
  if (length(layout$steps) > 3) arguments$steps <- match(layout$steps, names)
  if (!is.null(layout$step)) {
    span <- gsub(",", "", format_span(layout$step), fixed = TRUE)
    arguments$step <- if (isTRUE(parse_span(span) == layout$step)) span else layout$step
  }
  if (!is.null(layout$day_start)) arguments$day_start <- format_clock(layout$day_start)
  if (isFALSE(layout$inclusive) && !"inclusive" %in% layout$given) arguments$inclusive <- NULL
  if (identical(layout$origin, 0) && !"origin" %in% layout$given) arguments$origin <- NULL
  arguments[order(match(names(arguments), c("format", "id", "state", "time", "start", "end", "duration")))]
}

# A data frame's layout is told only where it has something that the user might not expect.
tell_layout <- function(layout, names, heading = NULL) {
  weighted <- !is.null(layout$weights) && !"weights" %in% layout$given
  kept <- if (is.character(layout$covariates) && !"covariates" %in% layout$given) layout$covariates
  chosen <- layout$format == "strings" ||
    layout$format == "wide" && !"steps" %in% layout$given && length(kept) > 0
  if (!any(!is.null(heading), weighted, chosen, length(layout$left_out) > 0)) return(invisible())
  arguments <- layout_arguments(layout, names)
  if (is.null(heading)) arguments$format <- NULL
  tell(c(
    # cli takes a form feed for a line break, and formats one item much faster than two.
    paste(c(heading, paste0("Layout: ", without_markup(as_code(arguments)))), collapse = "\f"),
    i = if (weighted) {
      "Column {.val {layout$weights}} became the survey weights. If it is not, use
       {.code weights = FALSE}."
    },
    i = if (length(kept) > 0) "Kept as covariates: {.val {some(kept, 8)}}.",
    i = if (length(layout$left_out) > 0) "Left out: {.val {some(layout$left_out, 12)}}."
  ))
}
