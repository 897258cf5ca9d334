# From a workbook to cells of text, with a row for each of the sheet's.

read_excel_cells <- function(file, sheet, na) {
  need_package("readxl", "Excel files")
  zipped <- identical(reading(file, readxl::format_from_signature(file)), "xlsx")
  if (zipped) check_file_size(sum(reading(file, utils::unzip(file, list = TRUE))$Length), file)
  sheets <- reading(file, readxl::excel_sheets(file))
  if (is.null(sheet) && length(sheets) > 1) {
    tell("Reading the first of {length(sheets)} sheets, {.val {sheets[1]}}. Use {.arg sheet} for another.")
  }
  # The older format has at most 17 million cells.
  if (zipped) check_sheet_size(file, if (is.character(sheet)) match(sheet, sheets) else sheet %||% 1)
  cells <- reading(file, readxl::read_excel(
    file, sheet, readxl::cell_rows(c(1, NA)),
    col_names = FALSE, col_types = "list", na = c("", na), .name_repair = "minimal", progress = FALSE
  ))
  cells <- lapply(unname(cells), excel_text)
  exact <- any(vapply(cells, function(column) about_column %in% utils::head(column, 20), NA))
  structure(clean_cells(cells, character(), exact), sheet = TRUE)
}

# readxl makes every cell up to the furthest that has a value, whatever size the sheet states.
check_sheet_size <- function(file, place) {
  members <- utils::unzip(file, list = TRUE)
  matches <- function(name, pattern) {
    size <- members$Length[members$Name %in% name]
    if (length(size) != 1) return(character())
    from <- unz(file, name, "rb")
    on.exit(close(from))
    xml <- reading(file, rawToChar(readBin(from, "raw", size)))
    regmatches(xml, gregexpr(pattern, xml, perl = TRUE, useBytes = TRUE))[[1]]
  }
  id <- matches("xl/workbook.xml", "<(\\w+:)?sheet [^>]*:id=[\"']\\K[^\"']+")[place][1]
  target <- sprintf("<(?=[^>]* Id=[\"']\\Q%s\\E[\"'])[^>]* Target=[\"'](/?xl/)?\\K[^\"']+", id)
  sheet <- paste0("xl/", matches("xl/_rels/workbook.xml.rels", target)[1])
  cells <- matches(sheet, "<(\\w+:)?c [^>]*?(?<= )r=[\"']\\K[A-Z]+\\d+(?=[^>]*(?<!/)>(?!</))")
  if (length(cells) == 0) return(invisible())
  letters <- strsplit(unique(sub("\\d+", "", cells, perl = TRUE)), "")
  columns <- vapply(letters, function(own) sum(match(rev(own), LETTERS) * 26^(seq_along(own) - 1)), 0)
  rows <- max(as.numeric(sub("\\D+", "", cells, perl = TRUE)))
  check_cell_count(rows, max(columns) - min(columns) + 1, "sheet")
}

excel_text <- function(cells) {
  text <- rep(NA_character_, length(cells))
  plain <- !vapply(cells, is.object, NA)
  types <- vapply(cells, typeof, "")
  for (type in unique(types[plain])) {
    text[plain & types == type] <- as_labels(unlist(cells[plain & types == type]))
  }
  if (!all(plain)) text[!plain] <- excel_times(serial_seconds(as.numeric(unlist(cells[!plain]))))
  text
}

# A workbook keeps a clock time as one of the first days of its calendar, which begins in 1900 or in 1904.
excel_times <- function(seconds) {
  whole <- floor(seconds)
  since <- function(date) whole - as.numeric(as.Date(date)) * day_seconds
  days <- since("1904-01-01") / day_seconds
  from_1904 <- all(days >= 0 & days < 30) && any(days %% 1 > 0, max(days) <= 1)
  clock <- since(if (from_1904) "1904-01-01" else "1899-12-31")
  stamps <- .POSIXct(whole, "UTC")
  text <- ifelse(
    clock < 30 * day_seconds, sprintf("%.0f:%s", clock %/% 3600, format(stamps, "%M:%S")),
    format(stamps, if (all(seconds %% day_seconds == 0)) "%F" else "%F %T")
  )
  paste0(text, gsub("^0|[.]?0+$", "", sprintf("%.3f", seconds - whole)))
}
