# Reading a text file into a list of columns of UTF-8 text, header and all.

read_text_cells <- function(file, sep, encoding, na) {
  check_optional(encoding, check_string)
  plain <- tempfile()
  on.exit(unlink(plain))
  reading(file, decompress(file, plain))
  start <- readBin(plain, "raw", 65536)
  wide <- utf16_kind(start) %||% if (grepl("^utf-?16", tolower(encoding %||% ""))) encoding
  if (!is.null(wide)) {
    bytes <- iconv(list(readBin(plain, "raw", file.size(plain))), wide, "UTF-8", toRaw = TRUE)[[1]]
    write_scratch(plain, bytes %||% as.raw(0))
    start <- readBin(plain, "raw", 65536)
    encoding <- "UTF-8"
  }
  check_is_text(start, file)
  lines <- readLines(plain, 200, warn = FALSE)
  if (!any(grepl("[[:alnum:]]", lines, useBytes = TRUE))) fail("{.file {file}} is empty.", "data")
  sep <- check_optional(sep, check_string) %||% guess_separator(lines)
  # fread() takes a file whose first lines lack the separator for one of a single column.
  above <- match(TRUE, grepl(sep, lines, fixed = TRUE, useBytes = TRUE), nomatch = 1) - 1
  # R acts on Ctrl-C after any garbage collection, and a jump out of fread()'s threads leaves them locked.
  cells <- reading(file, suspendInterrupts(data.table::fread(
    file = plain, sep = sep, header = FALSE, fill = TRUE, skip = above, colClasses = "character",
    na.strings = intersect(na, "NA"), encoding = "UTF-8", data.table = FALSE, showProgress = FALSE,
    nThread = thread_count()
  )))
  exact <- about_column %in% unlist(cells[1, ])
  structure(clean_cells(unname(as.list(cells)), encoding, na, exact), sep = sep)
}

# gzfile() reads plain files too, and those compressed in other ways.
decompress <- function(file, plain) {
  from <- gzfile(file, "rb")
  on.exit(close(from))
  size <- 0
  writing(plain, write_whole(plain, function(put) {
    while (length(bytes <- read_unpacked(from, 2^22) %||% fail_cut_short(file)) > 0) {
      put(bytes)
      size <<- size + length(bytes)
    }
  }))
  if (!ends_whole(file, size)) fail_cut_short(file)
}

# By the byte-order mark, or by the zero bytes of plain letters.
utf16_kind <- function(bytes) {
  if (length(bytes) < 2) return(NULL)
  mark <- paste(bytes[1:2], collapse = "")
  zeros <- c(mean(bytes[c(TRUE, FALSE)] == 0), mean(bytes[c(FALSE, TRUE)] == 0))
  if (mark == "fffe" || diff(zeros) > 0.7) return("UTF-16LE")
  if (mark == "feff" || diff(zeros) < -0.7) "UTF-16BE"
}

check_is_text <- function(bytes, file) {
  control <- bytes < 32 & !bytes %in% as.raw(c(9:13, 26))
  if (any(bytes == 0) || sum(control) > 0.01 * length(bytes)) {
    fail(c(
      "{.file {file}} is a binary file, not text.",
      i = "An Excel, Stata, SPSS or SAS file needs its usual ending, and an R object {.fn readRDS}."
    ), "data")
  }
}

# The separator that splits the most lines into one number of cells, and among those the most cells.
guess_separator <- function(lines) {
  lines <- gsub("\"[^\"]*\"", "", lines, useBytes = TRUE)
  marks <- c("\t", ";", ",", "|")
  score <- function(mark) {
    counts <- nchar(gsub(paste0("[^", mark, "]"), "", lines, useBytes = TRUE), "bytes")
    sum(counts > 0) + max(0, tabulate(counts)) + max(counts) / 1e8
  }
  scores <- vapply(marks, score, 0)
  if (max(scores) > 0) marks[which.max(scores)] else ","
}

# Decodes, trims and unquotes each distinct value once. An `exact` file is one that the package wrote.
clean_cells <- function(cells, encoding, na, exact) {
  values <- unique(unlist(lapply(cells, unique)))
  text <- decode_text(values, encoding)
  # fread() leaves the doubled quotes of a quoted cell as they are.
  if (data.table::fread(text = "\"\"\"\",b\n", header = FALSE)[[1]] != "\"") {
    text <- gsub("\"\"", "\"", text, fixed = TRUE)
  }
  if (!exact) {
    text <- trimws(text, whitespace = "[\\h\\v\ufeff\u200b\u001a]")
    text[text %in% c(setdiff(na, "NA"), if ("\"NA\"" %in% na) "NA")] <- NA
  }
  text <- sub(paste0("^'(?=", formula_start, ")"), "", replace(text, text %in% "", NA), perl = TRUE)
  if (identical(text, values)) return(cells)
  lapply(cells, function(column) text[match(column, values)])
}

decode_text <- function(values, encoding) {
  if (is.null(encoding)) {
    valid <- validUTF8(values)
    if (all(valid)) return(values)
    tell("The file is not UTF-8, so it is read as Windows-1252. Use {.arg encoding} for another.")
    # Files that were pasted together can have both.
    return(replace(values, !valid, decode_text(values[!valid], "CP1252")))
  }
  Encoding(values) <- "unknown"
  text <- tryCatch(iconv(values, encoding, "UTF-8"), error = function(error) NULL)
  if (is.null(text) || !identical(is.na(text), is.na(values))) {
    fail(c(
      "The file cannot be read as {encoding}.",
      i = "Give its {.arg encoding}, one of {.fn iconvlist}."
    ), "data")
  }
  text
}
