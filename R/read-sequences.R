#' Read sequences from a file
#'
#' Reads a table, works out its layout from the columns' names and values, and prints that layout as
#' arguments. Paste them into the call to keep them, or change the ones that are wrong. Where a table could be
#' read in two ways, it stops and gives the arguments for each.
#'
#' @section Forms:
#' | `format` | A row is | Arguments are those of |
#' |---|---|---|
#' | `"wide"` | a sequence, with a column for each step | [as_sequences()] |
#' | `"strings"` | a sequence, written as in `a-a-b` | [as_sequences()] |
#' | `"episodes"` | an episode, with a `start`, an `end` or a `duration` | [sequences_from_episodes()] |
#' | `"trips"` | a trip, with its mode as `state` and the stay `after` it | [sequences_from_episodes()] |
#' | `"long"` | a step, with its `time`. One state a line is one sequence | [sequences_from_long()] |
#' | `"marks"` | the start or the stop of a state, at its `time` | [sequences_from_episodes()] |
#'
#' For `"marks"`, `time` names the column of times, and `mark` the one that says `START` or `STOP` (or `begin`
#' and `end`, or `on` and `off`). Point events are left out.
#'
#' Columns are found by their usual names in any case, such as `Subject`, `Behavior`, `Sleep stage`, `onset`
#' or `Start time`. A unit in a name, as in `Start (s)` or `duration_min`, or in a row below it, is the
#' `unit`. A file from [write_sequences()] describes itself.
#'
#' @section Files:
#' Text files may be separated by commas, semicolons, tabs, bars or spaces, and compressed with gzip. They may
#' be in UTF-8, UTF-16 or Windows-1252. Rows may differ in length. Titles, notes, totals, blank rows and
#' spaces around cells are passed over. A first column without a name, as [write.csv()] makes, holds the ids.
#' Excel files need the readxl package, and Stata, SPSS and SAS files need haven.
#'
#' Of several tables in one file, the one that has the columns you name is read, or else the only one that
#' has sequences. Among a covariate's numbers, marks such as `n/a`, `.` and `#DIV/0!` are missing values.
#'
#' @param file The path of a file, a string.
#' @param ... Parts of the layout, such as `id`, `state` or `step`. The other parts are still worked out.
#' @param format A string: one of the forms below.
#' @param sep,decimal,encoding Strings: the separator, the decimal mark (`"."` or `","`) and the encoding
#'   of a text file.
#' @param header `TRUE` or `FALSE`: whether the table has a row of names.
#' @param na The strings that mean a missing value, beside an empty cell. In quotes, `"NA"` is a label.
#' @param case What to do with states that differ only in case, as `"Home"` and `"home"` do: `"keep"`
#'   them apart, or `"merge"` them under the commonest spelling. By default they get an error.
#' @param sheet The name or number of an Excel sheet. By default, the first.
#' @param table A whole number: which table to read, in a file that has several.
#' @return A [set of sequences][sequences].
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(c("Id;Activity;Start;End", "p1;home;0:00;8:00", "p1;work;8:00;24:00"), file)
#' read_sequences(file, step = "10 min")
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
  if (about_column %in% names(tables[[1]])) return(read_written(tables[[1]], file, given, format, cells))
  given$format <- format
  data <- tell_passed_over(tables[[table %||% choose_table(tables, given, cells)]])
  names(data)[names(data) == ""] <- "...1"
  layout <- propose_layout(data <- keep_distinct_names(data, given), given, cells)
  set <- convert_table(data, layout)
  tell_layout(layout, names(data), read_heading(set, file, layout$format))
  set
}

# The third stage of reading: the sequences that a layout gives, if they are believable.
convert_table <- function(data, layout) {
  convert <- if (layout$format %in% c("wide", "strings")) convert_wide else convert_rows
  set <- convert(data, layout)
  check_believable(set, layout)
  set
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
    basename(file), form_titles[[format]], count_of(length(x), "sequence"), count_of(
      length(x$states), "state"
    )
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
    caution_unused(options, "this kind of file stores its own names, types and missing values")
  } else if (grepl("[.]xls[xm]?$", tolower(file))) {
    caution_unused(options[c("sep", "encoding")], "this is an Excel file")
  } else {
    caution_unused(options["sheet"], "this is a text file")
  }
}
