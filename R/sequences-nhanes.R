#' Read NHANES accelerometer counts
#'
#' Reads the CDC's physical activity monitor file, such as `PAXRAW_C` of the 2003-2004 survey. It has a
#' row for each minute, some 70 million in all, and is read in pieces. It needs the haven package.
#'
#' @param file The path of the SAS transport file (`.xpt`), or of the `.zip` that holds it.
#' @param ... Must be empty.
#' @param people Values of `SEQN` to keep. By default, everyone.
#' @param piece_size A whole number: about how many rows to read at a time.
#' @return A data frame for [discretize_counts()], with a row for each day: `seqn`, `weekday` (1 is
#'   Sunday) and the counts `m1` to `m1440`, which are `NA` where the file has none. The survey's flags
#'   for unreliable or uncalibrated monitors are not applied.
#' @examplesIf requireNamespace("haven", quietly = TRUE)
#' file <- tempfile(fileext = ".xpt")
#' minutes <- data.frame(SEQN = 1, PAXDAY = rep(1:2, each = 1440), PAXN = 1:2880, PAXINTEN = 0:2879)
#' haven::write_xpt(minutes, file, version = 5, name = "PAXRAW")
#' discretize_counts(read_nhanes(file))
#' @export
read_nhanes <- function(file, ..., people = NULL, piece_size = 1e6) {
  check_no_dots(...)
  check_source(file)
  need_package("haven", "NHANES files")
  if (!is.null(people) && !is.numeric(people)) fail("{.arg people} must be numbers, not {describe(people)}.")
  rows <- 80 * ceiling(check_whole(piece_size, 1) / 80)
  pieces <- map_transport(file, rows, function(piece) {
    piece <- piece[check_columns(c("SEQN", "PAXDAY", "PAXN", "PAXINTEN"), piece, "file")]
    nhanes_days(if (is.null(people)) piece else piece[piece[[1]] %in% people, ])
  })
  keys <- vctrs::vec_rbind(!!!lapply(pieces, `[[`, "keys"))
  days <- vctrs::vec_sort(vctrs::vec_unique(keys))
  if (nrow(days) == 0) fail("{.file {file}} has no rows of these people.", "data")
  day <- vctrs::vec_match(keys, days)
  # A day can lie across two pieces.
  column <- function(minute) {
    counts <- unlist(lapply(pieces, function(piece) piece$counts[, minute]))
    replace(counts[rep(NA_integer_, nrow(days))], day[!is.na(counts)], counts[!is.na(counts)])
  }
  data.frame(days[c("seqn", "weekday")], stats::setNames(lapply(1:1440, column), paste0("m", 1:1440)))
}

# PAXN counts the minutes from the first midnight.
nhanes_days <- function(piece) {
  minute <- piece[[3]] - 1
  if (anyNA(piece[1:3]) || any(minute < 0)) fail("A row has no SEQN, PAXDAY or PAXN.", "data")
  keys <- data.frame(seqn = as.integer(piece[[1]]), day = minute %/% 1440, weekday = as.integer(piece[[2]]))
  day <- vctrs::vec_group_id(keys)
  counts <- matrix(NA_integer_, attr(day, "n"), 1440)
  counts[cbind(day, minute %% 1440 + 1)] <- as.integer(round(piece[[4]]))
  list(keys = vctrs::vec_unique(keys), counts = counts)
}

# Calls `use` on each piece of `rows` rows of a SAS transport file.
#
# haven can skip rows only by parsing them, so each piece goes to it as a small file of its own: the
# header, then the piece's records. The header is in cards of 80 bytes.
map_transport <- function(file, rows, use) {
  zipped <- endsWith(tolower(file), ".zip")
  inside <- if (zipped) grep(
    "[.]xpt$", reading(file, utils::unzip(file, list = TRUE))$Name, TRUE, value = TRUE
  )
  from <- if (length(inside) > 0) unz(file, inside[1], "rb") else gzfile(file, "rb")
  on.exit(close(from))
  header <- transport_header(from, file)
  piece <- tempfile(fileext = ".xpt")
  on.exit(unlink(piece), add = TRUE)
  progress <- new_progress("Reading", NA)
  results <- list()
  while (length(records <- reading(file, readBin(from, "raw", rows * header$width))) > 0) {
    if (length(records) %% 80 != 0) fail("{.file {file}} is cut short. Download it again.", "data")
    writeBin(c(header$bytes, records), piece)
    results <- c(results, list(use(check_data_frame(reading(file, haven::read_xpt(piece))))))
    progress(length(results))
  }
  if (length(results) == 0) fail("{.file {file}} has a header but no rows.", "data")
  results
}

# The `bytes` before the first record, and a record's `width`.
transport_header <- function(from, file) {
  bytes <- raw()
  for (card in 1:2000) {
    bytes <- c(bytes, last <- readBin(from, "raw", 80))
    if (length(grepRaw("HEADER RECORD*******OBS", last, fixed = TRUE)) > 0) {
      # Each variable is described in 140 bytes, whose fifth and sixth give its width.
      names_at <- grepRaw("HEADER RECORD\\*+NAM", bytes)
      count <- as.integer(rawToChar(bytes[names_at + 54:57]))
      at <- names_at + 84 + 140 * (seq_len(count) - 1)
      return(list(bytes = bytes, width = sum(256 * as.integer(bytes[at]) + as.integer(bytes[at + 1]))))
    }
  }
  fail("{.file {file}} is not a SAS transport file.", "data")
}
