# Splitting text into columns of cells. scan() does that, once the quotes are as it takes them.

# `width` is a first guess at the number of columns. Short rows are padded with empty cells.
split_text <- function(text, file, sep, width, na, trim) {
  if (!has_text(text, "\"") || !has_text(text, quote_patterns(sep)[["unusual"]])) {
    return(scan_cells(charToRaw(text), file, sep, width, na, trim))
  }
  text <- close_quotes(text, file, sep)
  # scan() would open a quote in the middle of a cell, and make a line feed of a carriage return in one.
  spare <- utils::head(Filter(function(mark) !has_text(text, mark), intToUtf8(c(1:8, 14:25), TRUE)), 2)
  text <- rewrite(text, paste0(quote_patterns(sep)[["closed"]], "(*SKIP)(*FAIL)|\""), spare[1])
  quoted <- gregexpr("\"[^\"\r]*+\"(*SKIP)(*FAIL)|\"[^\"]*+\"", text, perl = TRUE, useBytes = TRUE)
  regmatches(text, quoted) <- lapply(regmatches(text, quoted), rewrite, "\r", spare[2])
  restore <- function(cells) {
    changed <- which(has_text(cells, paste(spare, collapse = "|")))
    restored <- rewrite(rewrite(cells[changed], spare[1], "\""), spare[2], "\r")
    replace(cells, changed, `Encoding<-`(restored, "UTF-8"))
  }
  lapply(scan_cells(charToRaw(text), file, sep, NULL, na, trim), restore)
}

# Patterns for a cell whose quotes are `closed`, for the quote that starts any other, which is `open`, and for
# any quote that is `unusual`: not around a cell on one line. `ends` has what ends a cell.
quote_patterns <- function(sep) {
  ends <- sprintf("\\x%02x\r\n", as.integer(charToRaw(sep)))
  start <- sprintf("(?<![^%s]) *\"", ends)
  cell <- function(inside) sprintf("%s(?:%s++|\"\")*+\" *(?![^%s])", start, inside, ends)
  c(
    ends = ends, closed = cell("[^\"]"), open = paste0(cell("[^\"]"), "(*SKIP)(*FAIL)|", start),
    unusual = paste0(cell("[^\"\r\n]"), "(*SKIP)(*FAIL)|\"")
  )
}

# Quotes in a quoted cell are doubled in most files, and follow a backslash in others. Those that close on
# their own line, as in `"big" meal`, are part of the text. Any other would swallow the rows after it.
close_quotes <- function(text, file, sep) {
  patterns <- quote_patterns(sep)
  if (has_text(text, patterns[["open"]])) text <- rewrite(text, "\\\\\\\\(*SKIP)(*FAIL)|\\\\\"", "\"\"")
  within <- sprintf("(?<![^%1$s])\"([^\"%1$s]*)\"( *[^\"%1$s ][^\"%1$s]*)", patterns[["ends"]])
  if (has_text(text, patterns[["open"]])) text <- rewrite(text, within, "\"\"\"\\1\"\"\\2\"")
  at <- regexpr(patterns[["open"]], text, perl = TRUE, useBytes = TRUE)
  if (at < 0) return(text)
  line <- count_lines(utils::head(charToRaw(text), at)) + 1
  fail(c(
    paste("Line", line, "of {.file {file}} has a quote that is not closed where its cell ends."),
    i = "Close it, or write a quote inside a quoted cell twice."
  ), "data")
}

count_lines <- function(bytes) length(grepRaw("\n", bytes, fixed = TRUE, all = TRUE))

# The value of `read`, a function of a connection.
from_bytes <- function(bytes, read) {
  from <- rawConnection(bytes)
  on.exit(close(from))
  read(from)
}

# A `width` may be guessed only where each line is a row. scan() carries the rest of a longer row over to a
# new one, and so finds too many.
scan_cells <- function(bytes, file, sep, width, na, trim) {
  cells_of <- function(rows, width) {
    check_cell_count(rows, width, "text")
    reading(file, from_bytes(bytes, function(from) {
      scan(
        from, rep(list(""), width), nmax = rows + 1, sep = sep, quote = "\"", na.strings = na, fill = TRUE,
        strip.white = trim, blank.lines.skip = FALSE, multi.line = FALSE, encoding = "UTF-8", quiet = TRUE
      )
    }))
  }
  if (!is.null(width)) {
    rows <- count_lines(bytes)
    cells <- cells_of(rows, width)
    if (length(cells[[1]]) == rows) return(cells)
  }
  widths <- from_bytes(bytes, function(from) {
    utils::count.fields(from, sep, "\"", blank.lines.skip = FALSE, comment.char = "")
  })
  cells_of(length(widths), max(1, widths, na.rm = TRUE))
}
