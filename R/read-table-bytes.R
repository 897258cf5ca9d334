# From a file to plain text in an encoding whose separators and quotes are those of ASCII.

# The text of `file` as one string, which ends its last line. It is UTF-8 if its encoding was given or marked.
unpack_text <- function(file, encoding) {
  bytes <- reading(file, decompress(file))
  encoding <- wide_encoding(utils::head(bytes, 65536)) %||% encoding
  if (!is.null(encoding)) {
    text <- tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(error) NA)
    if (is.na(text) || !validUTF8(text)) {
      check_is_text(bytes, file)
      fail_encoding(encoding)
    }
    bytes <- charToRaw(text)
  }
  check_is_text(bytes, file)
  text <- rawToChar(if (isTRUE(bytes[length(bytes)] == 10)) bytes else c(bytes, as.raw(10)))
  if (identical(bytes[1:3], charToRaw("\ufeff"))) rewrite(text, "^\\xef\\xbb\\xbf", "") else text
}

rewrite <- function(text, pattern, replacement) gsub(pattern, replacement, text, perl = TRUE, useBytes = TRUE)

has_text <- function(text, pattern) grepl(pattern, text, perl = TRUE, useBytes = TRUE)

# gzfile() reads plain files too, and those compressed in other ways.
decompress <- function(file) {
  check_file_size(file.size(file), file)
  from <- gzfile(file, "rb")
  on.exit(close(from))
  pieces <- list()
  # readBin() sets aside all that it is asked for, and a plain file then needs no copy.
  size <- max(1, file.size(file))
  while (length(bytes <- read_unpacked(from, size) %||% fail_cut_short(file)) > 0) {
    pieces <- c(pieces, list(bytes))
    check_file_size(sum(as.double(lengths(pieces))), file)
    size <- min(2^22, 2 * size)
  }
  bytes <- if (length(pieces) == 1) pieces[[1]] else as.raw(unlist(pieces))
  if (!ends_whole(file, length(bytes))) fail_cut_short(file)
  bytes
}

# UTF-16 or UTF-32, by the byte-order mark or by the zero bytes of plain letters.
wide_encoding <- function(bytes) {
  if (length(bytes) < 2) return(NULL)
  marks <- c("UTF-32LE" = "fffe0000", "UTF-32BE" = "0000feff", "UTF-16LE" = "fffe", "UTF-16BE" = "feff")
  marked <- startsWith(paste(utils::head(bytes, 4), collapse = ""), marks)
  if (any(marked)) return(names(marks)[marked][1])
  zeros <- mean(bytes[c(FALSE, TRUE)] == 0) - mean(bytes[c(TRUE, FALSE)] == 0)
  if (zeros > 0.7) "UTF-16LE" else if (zeros < -0.7) "UTF-16BE"
}

check_is_text <- function(bytes, file) {
  start <- utils::head(bytes, 65536)
  control <- start < 32 & !start %in% as.raw(c(9:13, 26:27))
  if (sum(control) > max(1, 0.01 * length(start)) || length(grepRaw(as.raw(0), bytes, fixed = TRUE)) > 0) {
    fail(c(
      "{.file {file}} is a binary file, not text.",
      i = "An Excel, Stata, SPSS or SAS file needs its usual ending, and an R object {.fn readRDS}.",
      i = "Unpack a zip file first, and save another kind of spreadsheet as CSV or Excel."
    ), "data")
  }
}

fail_encoding <- function(encoding) {
  fail(c(
    "The file cannot be read as {encoding}.",
    i = "Give its {.arg encoding}, one of {.fn iconvlist}."
  ), "data")
}
