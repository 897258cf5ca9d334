# From a text file to cells: a list of columns of UTF-8 text, with a row for each line, blank ones too.

# The lines from which the separator and the width are first judged.
sample_lines <- 300

# Control characters, which text does not have: the separator of a file of one column, a missing state in it,
# and the mark that carries a quoted "NA" through the parser.
no_separator <- "\037"
missing_cell <- "\035"
quoted_mark <- "\036"

read_text_cells <- function(file, sep, encoding, na) {
  text <- unpack_text(file, encoding)
  lines <- first_lines(text)
  if (!any(grepl("[[:alnum:]]", lines))) fail("{.file {file}} is empty.", "data")
  if (!is.null(sep) && nchar(check_string(sep), "bytes") > 1) fail("{.arg sep} must be one character.")
  sep <- sep %||% guess_separator(lines)
  if (sep %in% c("", " ") || sep == "\t" && is_aligned(lines)) {
    text <- without_padding(text, sep == "\t")
    sep <- "\t"
    lines <- first_lines(text)
  }
  if (has_text(text, "\"NA\"")) text <- rewrite(text, "\"NA\"", paste0("\"", quoted_mark, "NA\""))
  # In a file that the package wrote, spaces count, and an empty cell need not be a missing value.
  # Spaces that someone has put around its header's cells are around all the others too.
  exact <- has_text(toString(utils::head(lines, 20)), paste0("(?i)(?<! )\\Q", about_column, "\\E(?! )"))
  width <- max(count_marks(lines, sep)) + 1
  cells <- split_text(text, file, sep, width, c(if (!exact) "", if (width > 1) intersect(na, "NA")), !exact)
  # In one column, a missing state must stay apart from a blank line until the table is found.
  if (width == 1) cells[[1]][cells[[1]] %in% na] <- missing_cell
  structure(clean_cells(cells, na, exact), sep = sep)
}

# Columns that are lined up with spaces, or with `tabs`, parted by one tab each.
without_padding <- function(text, tabs) {
  unquoted <- function(pattern) paste0("\"[^\"]*\"(*SKIP)(*FAIL)|", pattern)
  text <- rewrite(text, unquoted(sprintf("(?m)^%1$s+|%1$s+(?=\r?$)", if (tabs) "\t" else "[ \t]")), "")
  # Among lines with tabs, spaces may line up one that has none.
  if (tabs) text <- rewrite(text, "(?m)^.*\t.*(*SKIP)(*FAIL)|(?<=\\S) {2,}(?=\\S)", "\t")
  rewrite(text, unquoted(if (tabs) "\t[ \t]*" else "[ \t]+"), "\t")
}

# The first lines, with an "x" for each byte that is not ASCII.
first_lines <- function(text) {
  lines <- from_bytes(charToRaw(text), function(from) {
    scan(from, "", sample_lines, sep = "\n", na.strings = NULL, blank.lines.skip = FALSE, quiet = TRUE)
  })
  rewrite(lines, "[\\x80-\\xff]", "x")
}

# Whether runs of tabs line up the columns: the lines agree in their cells only if each run is one tab.
is_aligned <- function(lines) {
  lines <- grep("\t", lines, fixed = TRUE, value = TRUE)
  runs <- sub("\t+$", "", lines)
  varies <- function(lines) length(unique(count_marks(lines, "\t"))) > 1
  all(!varies(gsub("\t[ \t]*", "\t", runs)), varies(runs), varies(lines), !startsWith(lines, "\t"))
}

# How often each line has `mark` outside quotes.
count_marks <- function(lines, mark) {
  lines <- gsub("\"[^\"]*\"", "", lines, perl = TRUE)
  nchar(lines) - nchar(gsub(mark, "", lines, fixed = TRUE))
}

# The separator that splits the most lines into one number of cells, and among those the most cells.
guess_separator <- function(lines) {
  declared <- capture(lines[1], "^\"?sep=(.)\"?$")
  if (!is.na(declared)) return(declared[1])
  lines <- lines[grepl("\\S", lines)]
  if (!all(startsWith(lines, "#"))) lines <- lines[!startsWith(lines, "#")]
  # Long lines tell no more than their starts do.
  lines <- substr(lines, 1, 2000)
  # The comma in "23:59:00,000" comes before parts of a second, if another mark parts the cells.
  lines <- gsub("(:\\d\\d),(\\d+ *[;\t|])", "\\1.\\2", lines, perl = TRUE)
  marks <- c("\t", ";", ",", "|")
  score <- function(mark) {
    counts <- count_marks(lines, mark)
    only_in_title <- length(lines) > 5 && all(counts[-(1:2)] == 0)
    if (only_in_title) 0 else sum(counts > 0) + max(0, tabulate(counts)) + max(counts) / 1e8
  }
  scores <- vapply(marks, score, 0)
  if (max(scores) > 0) marks[which.max(scores)] else if (is_spaced(lines)) " " else no_separator
}

# Whether spaces part cells, and not the words of one label such as "Sleep stage W".
is_spaced <- function(lines) {
  words <- strsplit(trimws(gsub("\"[^\"]*\"", "q", utils::tail(lines, -1))), " +")
  if (length(words) == 0 || stats::median(lengths(words)) < 2) return(FALSE)
  even <- mean(lengths(words) == stats::median(lengths(words))) > 0.9
  varied <- length(unique(lines)) > 0.8 * length(lines) && length(unique(sub(" .*", "", lines[-1]))) > 1
  stats::median(lengths(words)) >= 6 || even && (varied || grepl("\" +\"", lines[1]))
}

# Decodes and trims each distinct value once.
clean_cells <- function(cells, na, exact) {
  distinct <- lapply(cells, unique)
  values <- unique(unlist(distinct))
  check_cell_size(values)
  text <- decode_text(values)
  odd <- which(!grepl("^[[:alnum:]][ -~]*[[:alnum:]]$|^[[:alnum:]]$", text, perl = TRUE, useBytes = TRUE))
  quoted <- text %in% paste0(quoted_mark, "NA")
  text[odd] <- gsub(quoted_mark, "", text[odd], fixed = TRUE)
  if (!exact) {
    text[odd] <- plain_digits(compose_accents(trimws(text[odd], whitespace = "[\\h\\v\ufeff\u200b\u001a]")))
    text[text %in% c("", setdiff(na, "NA")) | quoted & "\"NA\"" %in% na] <- NA
  }
  text[odd] <- sub(paste0("^'(?=", formula_start, ")"), "", text[odd], perl = TRUE)
  changed <- which(is.na(text) != is.na(values) | text != values)
  if (length(changed) == 0) return(cells)
  redo <- vapply(distinct, function(seen) any(seen %in% values[changed]), NA)
  replace(cells, redo, lapply(cells[redo], function(column) text[match(column, values)]))
}
