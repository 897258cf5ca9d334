#' Read sequences from a file
#'
#' Reads a CSV, text, Excel, Stata, SPSS or SAS file. The function finds the columns of ids, states and times,
#' and prints what it found as arguments. **Check that line.** If a part is wrong, give that argument
#' yourself. If the file can be read in two ways, you get an error that shows the arguments for each.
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
#' A file with one state on each line is one sequence. A file from [write_sequences()] needs no arguments.
#' Several `state` columns, or a named list of `steps`, give a set with [channels].
#'
#' For `"marks"`, `mark` names the column that says `START` or `STOP` (or `begin` and `end`, or `on` and
#' `off`). Point events have no duration, so they are left out.
#'
#' @section How columns are found:
#' * Usual names work in upper or lower case, such as `Subject`, `Behavior`, `Sleep stage`, `onset` or
#'   `Start time`. Times are also found by their values.
#' * The `unit` can be in the name, as in `Start (s)` or `duration_min`, or in a row below the names.
#' * So can the time zone, as in `Start (UTC)`. It is used if you give `tz`.
#' * A diary's time can be a range, such as `04:00-04:10`.
#' * In a wide table, names such as `04:00`, `04:10`, ... set `step` and `day_start`.
#' * A first column without a name holds the ids. [write.csv()] makes such a column.
#' * In a covariate of numbers, `n/a`, `.`, `#DIV/0!` and the like are missing values.
#'
#' @section Files:
#' * The separator can be a comma, a semicolon, a tab, `|` or spaces. Rows can differ in length, and the file
#'   can be compressed with gzip.
#' * UTF-8, UTF-16 and Windows-1252 are recognised. For another encoding, such as Shift-JIS (`"CP932"`), give
#'   `encoding`.
#' * Titles, notes, a row of questions below the names, rows of totals or means, empty rows and spaces around
#'   cells are skipped.
#' * If a file has several tables, the one with the columns that you name is read, or else the only one with
#'   sequences. You can also choose with `table`.
#' * Excel files need the readxl package. Stata, SPSS and SAS files need haven.
#'
#' @param file The path of a file, a string.
#' @param ... Arguments that describe the table, such as `id`, `state` or `step`. Those that you leave out are
#'   found from the file.
#' @param format A string: one of the forms of table below.
#' @param sep,decimal,encoding Strings: the separator, the decimal mark (`"."` or `","`) and the encoding
#'   of a text file.
#' @param header `TRUE` or `FALSE`: whether the table has a row of names.
#' @param na Strings that mean a missing value. An empty cell is always missing. If the file has `"NA"` in
#'   quotes, that is a state.
#' @param case What to do with states such as `"Home"` and `"home"`. `"keep"` keeps both, and `"merge"` uses
#'   the most common spelling for both. By default you get an error.
#' @param sheet The name or number of an Excel sheet. By default, the first.
#' @param table A whole number: which table to read, in a file that has several.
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
                           header = NULL, na = "NA", case = NULL, sheet = NULL, table = NULL) {
  format <- check_optional(format, check_choice, names(form_titles))
  case <- check_optional(case, check_choice, c("keep", "merge"))
  decimal <- check_optional(decimal, check_choice, c(".", ","))
  given <- list(...)
  if (!all(nzchar(rlang::names2(given)))) fail("The arguments after {.arg file} must have names.")
  tables <- read_tables(file, sep, encoding, check_optional(header, check_flag), na, sheet)
  caution_unused_options(file, tables[[1]], mget(c("sep", "decimal", "encoding", "header", "sheet")), na)
  cells <- list(sep = attr(tables[[1]], "sep"), decimal = decimal, case = case)
  table <- check_optional(table, check_whole, 1, length(tables))
  local_row_names(attr(tables[[1]], "rows"))
  if (about_column %in% names(tables[[1]])) return(read_written(tables[[1]], file, given, format, cells))
  given$format <- format
  first <- if (is.null(channel_columns(given))) given else for_one_channel(given, 1)
  data <- tell_passed_over(tables[[table %||% choose_table(tables, first, cells)]])
  local_row_names(attr(data, "rows"))
  names(data)[names(data) == ""] <- "...1"
  set <- read_channels(data, given, function(data, given) {
    data <- split_clock_ranges(keep_distinct_names(data, given), given)
    layout <- propose_layout(data, given, cells)
    set <- convert_table(data, layout)
    tell_layout(layout, placed_names(data), read_heading(set, file, layout$format))
    set
  })
  if (has_channels(set)) {
    tell("Its other channels were read in the same way: {.val {names(set$channels)[-1]}}.")
  }
  set
}

# The third stage of reading: the sequences that a layout gives, if they are believable.
convert_table <- function(data, layout) {
  convert <- if (layout$format %in% c("wide", "strings")) convert_wide else convert_rows
  set <- convert(data, layout)
  check_believable(set, layout)
  with_table_weights(set, attr(layout, "table_weights"), layout$covariates)
}

# A name that two columns have is an error only if it is needed.
keep_distinct_names <- function(data, given) {
  twice <- unique(names(data)[duplicated(names(data))])
  needed <- twice[has_usual_name(twice) | twice %in% unlist(Filter(is.character, given))]
  if (length(needed) > 0 && step_run_size(data) == 0 && is.null(given[["steps"]])) check_columns(needed, data)
  with_distinct_names(data)
}

read_heading <- function(x, file, format) {
  gsub("([{}])", "\\1\\1", sprintf(
    "Read '%s' as %s: %s in %s.",
    basename(file), form_titles[[format]], count_of(length(x), "sequence"),
    if (has_channels(x)) count_of(length(x$channels), "channel") else count_of(length(x$states), "state")
  ))
}

read_written <- function(data, file, given, format, cells) {
  about <- read_about(data)
  caution_unused(
    list(
      format = if (!identical(format, about$format)) format,
      case = if (identical(cells$case, "merge")) "merge"
    ),
    "the file describes its own layout and states"
  )
  cells$date_order <- check_optional(given[["date_order"]], check_choice, c("dmy", "mdy"), arg = "date_order")
  given[["date_order"]] <- NULL
  if (is.null(cells$sep)) {
    data[] <- lapply(data, as_labels)
    cells$sep <- ","
  }
  set <- rlang::inject(as_sequences(restore_sequences(data, about, cells), !!!given))
  tell(read_heading(set, file, about$format))
  set
}

# Warns of the `options` that this kind of file has no use for. Statistical files have no `sep`.
caution_unused_options <- function(file, data, options, na) {
  if (is.null(attr(data, "sep"))) {
    options$na <- if (!identical(na, "NA")) na
    if (!file_ending(file) %in% c("por", "xpt")) options$encoding <- NULL
    caution_unused(options, "this kind of file stores its own names, types and missing values")
  } else if (grepl("[.]xls[xm]?$", tolower(file))) {
    caution_unused(options[c("sep", "encoding")], "this is an Excel file")
  } else {
    caution_unused(options["sheet"], "this is a text file")
  }
}
