# From a file to the tables that it holds.

# A list of data frames. Text and Excel files give columns of text, with the attribute `sep` and perhaps
# `units`, a string for each column.
read_tables <- function(file, sep = NULL, encoding = NULL, header = NULL, na = "NA", sheet = NULL) {
  check_source(file)
  check_that(is.character(na), na, "strings")
  kind <- file_ending(file)
  encoding <- check_optional(encoding, check_string)
  if (kind %in% c("dta", "sav", "zsav", "por", "sas7bdat", "xpt")) {
    return(list(read_statistical(file, kind, encoding)))
  }
  excel <- kind %in% c("xlsx", "xlsm", "xls")
  cells <- if (excel) read_excel_cells(file, sheet, na) else read_text_cells(file, sep, encoding, na)
  lapply(find_tables(cells, header, file), `attr<-`, "sep", attr(cells, "sep") %||% ",")
}

# The table of a file that should have only one.
read_table <- function(file) {
  tables <- read_tables(file)
  tell_passed_over(tables[[which.max(vapply(tables, nrow, 0))]])
}

check_source <- function(file) {
  if (!file.exists(check_string(file)) || dir.exists(file)) fail("There is no file {.file {file}}.")
  if (file.size(file) == 0) fail("{.file {file}} is empty.", "data")
}

# Runs a reader from another package, whose warnings mean that something was not read.
reading <- function(file, code) {
  warned <- NULL
  note <- function(warning) {
    warned <<- warning
    invokeRestart("muffleWarning")
  }
  value <- tryCatch(withCallingHandlers(code, warning = note), error = identity)
  problem <- if (inherits(value, "error")) value else warned
  if (inherits(problem, "pairedmc_error")) stop(problem)
  if (!is.null(problem)) fail("Could not read {.file {file}}.", "data", parent = problem)
  value
}

read_statistical <- function(file, kind, encoding) {
  need_package("haven", "Stata, SPSS and SAS files")
  stated <- if (kind == "xpt") check_transport(file) else 0
  data <- check_data_frame(reading(file, switch(kind,
    dta = haven::read_dta(file, encoding), por = haven::read_por(file, TRUE), xpt = haven::read_xpt(file),
    sas7bdat = haven::read_sas(file, encoding = encoding), haven::read_sav(file, encoding, TRUE)
  )))
  if (is.null(encoding)) caution_if_garbled(data)
  if (nrow(data) < stated) fail_cut_short(file)
  if (nrow(data) == 0) fail("{.file {file}} has a header but no rows.", "data")
  data
}
