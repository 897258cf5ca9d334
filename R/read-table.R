# From a file to a data frame. Text and Excel files give columns of text, and the attribute `sep`.

read_table <- function(file, sep = NULL, encoding = NULL, header = NULL, na = "NA", sheet = NULL) {
  check_source(file)
  if (!is.character(na)) fail("{.arg na} must be strings, not {describe(na)}.")
  kind <- tolower(sub(".*[.]", "", basename(file)))
  if (kind %in% c("dta", "sav", "zsav", "por", "sas7bdat", "xpt")) return(read_statistical(file, kind))
  excel <- kind %in% c("xlsx", "xlsm", "xls")
  cells <- if (excel) read_excel_cells(file, sheet, na) else read_text_cells(file, sep, encoding, na)
  structure(name_cells(cells, header, file), sep = attr(cells, "sep") %||% ",")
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

read_statistical <- function(file, kind) {
  need_package("haven", "Stata, SPSS and SAS files")
  read <- switch(kind,
    dta = haven::read_dta, por = haven::read_por, sas7bdat = haven::read_sas, xpt = haven::read_xpt,
    haven::read_sav
  )
  data <- check_data_frame(reading(file, read(file)))
  if (nrow(data) == 0) fail("{.file {file}} has a header but no rows.", "data")
  data
}

read_excel_cells <- function(file, sheet, na) {
  need_package("readxl", "Excel files")
  sheets <- reading(file, readxl::excel_sheets(file))
  if (is.null(sheet) && length(sheets) > 1) {
    tell("Reading the first of {length(sheets)} sheets, {.val {sheets[1]}}. Use {.arg sheet} for another.")
  }
  cells <- reading(file, readxl::read_excel(
    file, sheet,
    col_names = FALSE, col_types = "list", na = c("", na), .name_repair = "minimal", progress = FALSE
  ))
  lapply(unname(cells), excel_text)
}

# Excel keeps a clock time as a date at the turn of 1900.
excel_text <- function(cells) {
  text <- rep(NA_character_, length(cells))
  plain <- !vapply(cells, is.object, NA)
  types <- vapply(cells, typeof, "")
  for (type in unique(types[plain])) {
    text[plain & types == type] <- as_labels(unlist(cells[plain & types == type]))
  }
  time <- round(as.numeric(unlist(cells[!plain])))
  clock <- time - as.numeric(as.Date("1899-12-31")) * day_seconds
  stamps <- .POSIXct(time, "UTC")
  text[!plain] <- ifelse(
    clock < 30 * day_seconds, sprintf("%.0f:%s", clock %/% 3600, format(stamps, "%M:%S")), format(stamps)
  )
  text
}

# Finds the header among `cells`, a list of columns of text, and returns the rows below it.
name_cells <- function(cells, header, file) {
  cells <- vctrs::new_data_frame(stats::setNames(cells, seq_along(cells)))
  filled <- Reduce(`+`, lapply(cells, Negate(is.na)), integer(nrow(cells)))
  if (!any(filled > 0)) fail("{.file {file}} is empty.", "data")
  rows <- which(filled > 0)
  if (!about_column %in% cells[[length(cells)]][rows[1]]) rows <- drop_footer(rows, cells[[1]], filled)
  top <- as.matrix(vctrs::vec_slice(cells, utils::head(rows, 200)))
  first <- first_table_row(top, filled[rows])
  names <- unname(top[first, ])
  header <- header %||% looks_like_header(names, top[-seq_len(first), , drop = FALSE])
  if (first > 1) tell("Passed over {count_of(first - 1, 'line')} above the table.")
  data <- vctrs::vec_slice(cells, rows[seq_along(rows) >= first + header])
  if (nrow(data) == 0) fail("{.file {file}} has a header but no rows.", "data")
  if (!header) return(stats::setNames(data, paste0("V", seq_along(data))))
  # Files that were joined end to end repeat their header.
  again <- which(data[[length(data)]] == names[length(data)])
  again <- again[vctrs::vec_equal(data[again, ], cells[rep(rows[first], length(again)), ], na_equal = TRUE)]
  apply_header(if (length(again) > 0) vctrs::vec_slice(data, -again) else data, names)
}

# A last row of totals, and notes below the table, are not data.
drop_footer <- function(rows, first_cells, filled) {
  last <- utils::tail(rows[-1], 10)
  is_note <- filled[last] == 1 & grepl("^(#|```|(notes?|source):)", tolower(first_cells[last]))
  footer <- last[rev(cumprod(rev(is_note | is_total(first_cells[last])))) == 1]
  if (length(footer) > 0) {
    tell("Passed over {count_of(length(footer), 'line')} of totals or notes at the end.")
  }
  setdiff(rows, footer)
}

is_total <- function(cells) grepl("^(grand )?(totals?|sum):?$", tolower(cells))

# Titles and notes above a table have fewer cells than it has, and none of its values.
first_table_row <- function(top, filled) {
  width <- max(utils::head(filled, nrow(top)))
  below <- function(row) top[-seq_len(row), ]
  is_title <- function(row) {
    filled[row] < min(width, max(2, 0.6 * width)) && !all(stats::na.omit(top[row, ]) %in% below(row)) &&
      is.null(find_column(usual_names$state, top[row, ]))
  }
  Position(Negate(is_title), seq_len(nrow(top)))
}

looks_like_header <- function(names, below) {
  below <- below[!apply(unname(below), 1, identical, names), ]
  names <- stats::na.omit(names)
  counted <- all(diff(suppressWarnings(as.numeric(names))) %in% 1) && length(names) > 2
  "id" %in% tolower(names[1]) || counted || (mean(names %in% below) <= 0.5 && mean(duplicated(names)) < 0.3)
}

apply_header <- function(data, names) {
  used <- vapply(data, function(column) !all(is.na(column)), NA)
  last <- max(which(used | !is.na(names)))
  # write.table() gives the row names no place in the header.
  numbered <- !anyNA(numbered_runs(names[seq_len(last - 1)]))
  shifted <- !anyNA(data[[last]]) || (numbered && !anyDuplicated(data[[1]]))
  if (is.na(names[last]) && !anyNA(names[seq_len(last - 1)]) && shifted) {
    names <- c(NA, utils::head(names, -1))
  }
  stray <- which(is.na(names) & used & cumsum(used) > 1)
  if (length(stray) > 0) {
    fail(c(
      "Row {which(!is.na(data[[stray[1]]]))[1]} has a value in column {stray[1]}, which has no name.",
      i = "A value with the separator in it must be in quotes. Or add the name to the header."
    ), "data")
  }
  stats::setNames(data[used | !is.na(names)], replace(names, is.na(names), "")[used | !is.na(names)])
}
