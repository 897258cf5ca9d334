#' Read sequences from a file
#'
#' Reads a CSV, text, Excel, Stata, SPSS or SAS file. The function finds the columns of ids, states and times,
#' and prints what it found as arguments. **Check that line.** If a part is wrong, give that argument
#' yourself. If the file can be read in two ways, the error shows the arguments for each, and what they give.
#'
#' `vignette("method")` has how columns are found, and the separators, encodings and notes that a file can
#' have.
#'
#' @section Forms of table:
#' | `format` | One row is | Its arguments are explained in |
#' |---|---|---|
#' | `"wide"` | a sequence, with a column for each step | [as_sequences()] |
#' | `"strings"` | a sequence in one cell, such as `a-a-b` | [as_sequences()] |
#' | `"episodes"` | an episode, with a `start`, an `end` or a `duration` | [sequences_from_episodes()] |
#' | `"trips"` | a trip, with its mode and the activity `after` it | [sequences_from_episodes()] |
#' | `"long"` | a step, with its `time` | [sequences_from_long()] |
#' | `"marks"` | the start or the stop of a state, with its `time` | [sequences_from_episodes()] |
#'
#' A string can be a list such as `[1, 1, 2]`, and `duration` can name a column with a list of their lengths.
#' For a log of one thing that has no column of states, name that state, as in `states = "asleep"`.
#' If a row has several episodes, in repeated groups of columns, [reshape()] it to a row for each first.
#' A file with one state on each line is one sequence. A file from [write_sequences()] needs no arguments.
#' Several `state` columns, or a named list of `steps`, give a set with [channels].
#'
#' For `"marks"`, `mark` names the column that says `START` or `STOP` (or `begin` and `end`, or `on` and
#' `off`). Point events have no duration, so they are left out.
#'
#' @param file The path of a file, or those of several: strings.
#' @param ... Arguments that describe the table, such as `id`, `state` or `step`. Those that you leave out are
#'   found from the file.
#' @param format A string: one of the forms of table below.
#' @param sep,decimal,encoding Strings: the separator, the decimal mark (`"."` or `","`) and the encoding
#'   of a text file.
#' @param header `TRUE` or `FALSE`: whether the table has a row of names.
#' @param na Strings that mean a missing value. An empty cell is always missing. If the file has `"NA"` in
#'   quotes, or `states` lists it, that is a state. Among ids of two capitals, such as countries, it is an id.
#' @param case What to do with states such as `"Home"` and `"home"`. `"keep"` keeps both, and `"merge"` uses
#'   the most common spelling for both. By default you get an error.
#' @param sheet The name or number of an Excel sheet. By default, the first.
#' @param table A whole number: which table to read, in a file that has several.
#' @param layout A result of [read_layout()], or a list of arguments. Those that you give here go first.
#' @return A [set of sequences][sequences].
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(c("Id;Activity;Start;End", "p1;home;0:00;8:00", "p1;work;8:00;24:00"), file)
#' read_sequences(file, step = "10 min")
#'
#' # Name the columns yourself if their names are unusual.
#' writeLines(c("bird,doing,t0,t1", "b1,sing,00:00,00:45", "b1,rest,00:45,02:10"), file)
#' read_sequences(file, id = "bird", state = "doing", start = "t0", end = "t1", unit = "mm:ss")
#' @export
read_sequences <- function(file, ..., format = NULL, sep = NULL, decimal = NULL, encoding = NULL,
                           header = NULL, na = "NA", case = NULL, sheet = NULL, table = NULL, layout = NULL) {
  own <- c(list(...), Filter(Negate(is.null), mget(setdiff(file_options, if (missing(na)) "na"))))
  if (!missing(na)) check_that(is.character(na), na, "strings")
  sound <- is.null(layout) || is.list(layout) && !is.data.frame(layout) && rlang::is_named2(layout)
  check_that(sound, layout, "a result of {.fn read_layout}, or a list of arguments")
  arguments <- c(own, unclass(layout)[setdiff(names(layout), names(own))])
  read_files(file, arguments, joined = "id" %in% names(own), attr(layout, "columns"))$set
}

#' Find how a file would be read
#'
#' Gives the arguments that [read_sequences()] finds for a file. Look at them, change any that is wrong, and
#' give them as its `layout` to read a study's other files in the same way.
#'
#' The layout has the arguments that you give, and those that were found. Covariates, and the clock time from
#' which sequences count, are still found in each file unless you give them. A file from [write_sequences()]
#' describes itself, so nothing is found for it.
#'
#' @param file The path of one file, a string.
#' @param ... Arguments of [read_sequences()].
#' @return A named list of arguments, of class `pairedmc_layout`.
#' @examples
#' files <- c(tempfile("ann", fileext = ".csv"), tempfile("ben", fileext = ".csv"))
#' writeLines(c("Activity,From,To", "home,0:00,8:00", "work,8:00,24:00"), files[1])
#' writeLines(c("Activity,From,To", "home,0:00,17:30", "shop,17:30,24:00"), files[2])
#' layout <- read_layout(files[1])
#' layout$step <- "30 min"
#' layout
#' read_sequences(files, layout = layout)
#' @export
read_layout <- function(file, ...) {
  given <- list(...)
  given <- given[!vapply(given, is.null, NA) | rlang::names2(given) %in% c("id", "time")]
  found <- quiet(read_files(check_string(file), given))
  arguments <- found$arguments
  # An earlier row of another file would be put on the next day.
  if (is.character(arguments[["origin"]])) arguments$origin <- NULL
  arguments[names(given)] <- given
  structure(as.list(arguments), columns = found$columns, class = "pairedmc_layout")
}

#' @export
print.pairedmc_layout <- function(x, ...) {
  shown <- vapply(x, function(value) if (is.data.frame(value)) describe(value) else deparse1(value), "")
  show_lines("Layout for read_sequences()", paste0("  ", format(names(x)), " = ", shown, recycle0 = TRUE))
  invisible(x)
}
