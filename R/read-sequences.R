#' Read sequences from a file
#'
#' Reads a table, tells whether it is wide, has a row for each episode or has a row for each step, and
#' says what it took it to be. The table then goes to [as_sequences()], [sequences_from_episodes()] or
#' [sequences_from_long()].
#'
#' @section Files:
#' Text files may be separated by commas, semicolons, tabs or bars, and compressed with gzip. They may be
#' in UTF-8, UTF-16 or Windows-1252. A title above the header, blank rows and spaces around cells are
#' passed over, and column names match in any case. A first column without a name, as [write.csv()]
#' makes, holds the ids. Excel files need the readxl package, and Stata, SPSS and SAS files need haven.
#'
#' A table with a run of numbered columns is wide. Otherwise, one with a `start`, `end` or `duration` has
#' episodes, and one with a `state` (or `activity`, `status`, `stage`) and a `time` is long.
#'
#' @param file The path of a file, a string.
#' @param ... Arguments for the function that the table goes to, such as `id`, `state` or `step`.
#' @param format `"wide"`, `"episodes"` or `"long"`, to say which it is.
#' @param sep,decimal,encoding Strings: the separator, the decimal mark (`"."` or `","`) and the encoding
#'   of a text file.
#' @param header `FALSE` if a wide table has no row of names.
#' @param na The strings that mean a missing value, beside an empty cell. In quotes, `"NA"` is a label.
#' @param case What to do with states that differ only in case, as `"Home"` and `"home"` do: `"keep"`
#'   them apart, or `"merge"` them under the commonest spelling. By default they get an error.
#' @param sheet The name or number of an Excel sheet. By default, the first.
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
  set <- if (layout$format %in% c("wide", "strings")) convert_wide(data, layout) else convert_rows(data, layout)
  check_believable(set, layout)
  tell_layout(layout, names(data), read_heading(set, file, layout$format))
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
    basename(file), form_titles[[format]], count_of(length(x), "sequence"), count_of(length(x$states), "state")
  ))
}

read_written <- function(data, file, given, format, cells) {
  about <- read_about(data)
  caution_unused(
    list(format = if (!identical(format, about$format)) format, case = if (identical(cells$case, "merge")) "merge"),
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

# The number of the one table that has the columns that the user named, or that has a layout.
choose_table <- function(tables, given, cells) {
  if (length(tables) == 1) return(1)
  roles <- c("id", "state", "time", "start", "end", "duration", "steps", "mark", "date", "before", "after")
  named <- as.character(unlist(Filter(is.character, given[intersect(roles, names(given))])))
  fitting <- which(vapply(tables, function(data) nrow(data) > 0 && !anyNA(match_names(named, names(data))), NA))
  has_form <- function(data) {
    top <- with_distinct_names(utils::head(data, sample_rows))
    attempt <- function() {
      layout <- new_layout(given, cells)
      layout$format <- layout$format %||% propose_form(top, layout)
      if (layout$format %in% c("wide", "strings")) return(step_run_size(top) > 0 || layout$format == "strings")
      layout <- propose_state(top, propose_time_columns(top, layout))
      !is.null(c(layout$time, layout$start, layout$end, layout$duration))
    }
    tryCatch(quiet(attempt()), pairedmc_error = function(error) FALSE)
  }
  found <- if (length(fitting) == 1) fitting else fitting[vapply(tables[fitting], has_form, NA)]
  if (length(found) == 1) {
    tell("Reading table {found} of the {length(tables)} in the file. Use {.arg table} for another.")
    return(found)
  }
  outline <- function(data) paste0(count_of(nrow(data), "row"), " of ", toString(utils::head(names(data), 5)))
  outlines <- gsub("([{}])", "\\1\\1", paste0("`table = ", seq_along(tables), "`: ", vapply(tables, outline, "")))
  fail(c(
    "The file has {length(tables)} tables, and it is not clear which has the sequences.",
    i = "Name its columns, or say which with one of:", stats::setNames(outlines, rep("*", length(tables)))
  ), "data")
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
