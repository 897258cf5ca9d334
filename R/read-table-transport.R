# Reading a SAS transport file in pieces. It is a header and then records of one width, all in cards of 80
# bytes, with blanks to fill the last card.

# Calls `use` on each piece of `rows` rows, a multiple of 80, and returns a list of the results. Its attribute
# `complete` is FALSE if the file shows no fault, but might have been cut between two records.
#
# haven can skip rows only by parsing them, so each piece goes to it as a small file of its own: the
# header, then the piece's records.
map_transport <- function(file, rows, use) {
  member <- if (endsWith(tolower(file), ".zip")) zipped_transport(file)
  from <- if (is.null(member)) gzfile(file, "rb") else unz(file, member$Name, "rb")
  on.exit(close(from))
  read <- function(n) read_unpacked(from, n) %||% fail_cut_short(file)
  header <- transport_header(read, file)
  piece <- tempfile(fileext = ".xpt")
  on.exit(unlink(piece), add = TRUE)
  progress <- new_progress("Reading", NA)
  results <- list()
  size <- found <- 0
  while (length(records <- read(rows * header$width)) > 0) {
    if (!ends_with_record(records, header$width)) fail_cut_short(file)
    write_scratch(piece, c(header$bytes, records))
    data <- check_data_frame(reading(file, haven::read_xpt(piece)))
    results <- c(results, list(use(data)))
    size <- size + length(records)
    found <- found + nrow(data)
    progress(length(results))
  }
  total <- length(header$bytes) + size
  whole <- if (is.null(member)) ends_whole(file, total) else total >= member$Length
  if (!whole || found < header$rows) fail_cut_short(file)
  if (length(results) == 0) fail("{.file {file}} has a header but no rows.", "data")
  structure(results, complete = header$rows > 0 || size > found * header$width)
}

# Stops if a file ends inside a record. Returns the number of rows that it states, or 0.
check_transport <- function(file) {
  from <- file(file, "rb", raw = TRUE)
  on.exit(close(from))
  header <- transport_header(function(n) readBin(from, "raw", n), file)
  # Whole groups of 80 records end with a card, so only the rest need be seen.
  size <- file.size(file) - length(header$bytes)
  seek(from, file.size(file) - size %% (80 * header$width))
  if (!ends_with_record(readBin(from, "raw", 80 * header$width), header$width)) fail_cut_short(file)
  header$rows
}

# The `Name` and `Length` of the first transport file in a zip file, or NULL. The list of files comes last.
zipped_transport <- function(file) {
  members <- tryCatch(utils::unzip(file, list = TRUE), error = function(error) fail_cut_short(file))
  first <- grep("[.]xpt$", members$Name, ignore.case = TRUE)[1]
  if (!is.na(first)) members[first, ]
}

ends_with_record <- function(records, width) {
  rest <- utils::tail(records, length(records) %% width)
  length(records) %% 80 == 0 && length(rest) < 80 && all(rest %in% as.raw(c(0, 32)))
}

# The `bytes` before the first record, a record's `width`, and the number of `rows` if it is stated, or 0.
transport_header <- function(read, file) {
  bytes <- raw()
  for (card in 1:2000) {
    bytes <- c(bytes, last <- read(80))
    if (length(last) < 80) break
    if (length(grepRaw("HEADER RECORD*******OBS", last, fixed = TRUE)) > 0) {
      # Each variable is described in 140 bytes, whose fifth and sixth give its width.
      names_at <- grepRaw("HEADER RECORD\\*+NAM", bytes)
      count <- as.integer(rawToChar(bytes[names_at + 54:57]))
      at <- names_at + 84 + 140 * (seq_len(count) - 1)
      width <- sum(256 * as.integer(bytes[at]) + as.integer(bytes[at + 1]))
      # Version 8 can state the rows here. Version 5 has zeros.
      rows <- suppressWarnings(as.numeric(rawToChar(last[49:63])))
      return(list(bytes = bytes, width = width, rows = max(0, rows, na.rm = TRUE)))
    }
  }
  if (length(last) < 80 && identical(bytes[1:23], charToRaw("HEADER RECORD*******LIB"))) fail_cut_short(file)
  fail("{.file {file}} is not a SAS transport file.", "data")
}
