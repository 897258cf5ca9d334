#' Read NHANES accelerometer counts
#'
#' Reads the CDC's physical activity monitor file, such as `PAXRAW_C` of the 2003-2004 survey. It has a
#' row for each minute, some 70 million in all, and is read in pieces. It needs the haven package.
#'
#' @section Flagged people:
#' The CDC flags each record. `PAXSTAT` is 1 if its data are reliable and 2 if they are questionable. `PAXCAL`
#' is 1 if the monitor was in calibration when it came back, 2 if it was not, and 9 if that is not known. A
#' person counts as flagged if any of their records has a value other than 1.
#'
#' @section Files that are cut short:
#' A file gets an error if it stops inside a record or a block of 80 bytes, if it has fewer rows than its
#' header states, or if its compressed form is incomplete. The CDC's version of the format does not state the
#' number of rows, so a cut exactly at the end of both a record and a block cannot be proved. There is then a
#' message if the last person has fewer minutes than most others.
#'
#' @param file The path of the SAS transport file (`.xpt`), or of the `.zip` that holds it.
#' @param ... Must be empty.
#' @param people Values of `SEQN` to keep. By default, everyone.
#' @param piece_size A whole number: about how many rows to read at a time.
#' @param flagged `"keep"` or `"drop"`: what to do with flagged people. By default they are kept, with a
#'   message.
#' @return A data frame for [discretize_counts()], with a row for each day: `seqn`, `weekday` (1 is
#'   Sunday) and the counts `m1` to `m1440`, which are `NA` where the file has none. If the file has
#'   flags, the attribute `flags` is a data frame with a row for each person, dropped or not: `seqn`, and the
#'   person's highest `paxstat` and `paxcal`.
#' @examplesIf requireNamespace("haven", quietly = TRUE)
#' file <- tempfile(fileext = ".xpt")
#' minutes <- data.frame(
#'   SEQN = rep(1:2, each = 1440), PAXSTAT = 1, PAXCAL = rep(1:2, each = 1440), PAXDAY = 1,
#'   PAXN = 1:1440, PAXINTEN = 0:2879
#' )
#' haven::write_xpt(minutes, file, version = 5, name = "PAXRAW")
#' counts <- read_nhanes(file, flagged = "drop")
#' attr(counts, "flags")
#' discretize_counts(counts)
#' @export
read_nhanes <- function(file, ..., people = NULL, piece_size = 1e6, flagged = NULL) {
  check_no_dots(...)
  check_source(file)
  need_package("haven", "NHANES files")
  check_that(is.null(people) || is.numeric(people), people, "numbers")
  flagged <- check_optional(flagged, check_choice, c("keep", "drop"))
  rows <- 80 * ceiling(check_whole(piece_size, 1) / 80)
  pieces <- map_transport(file, rows, function(piece) nhanes_piece(piece, people, flagged))
  gather <- function(part) vctrs::vec_rbind(!!!lapply(pieces, `[[`, part))
  if (!attr(pieces, "complete")) check_last_person(gather("minutes"), file)
  keys <- gather("keys")
  days <- vctrs::vec_sort(vctrs::vec_unique(keys))
  if (nrow(days) == 0) fail("{.file {file}} has no rows of these people.", "data")
  absent <- setdiff(people, days$seqn)
  if (length(absent) > 0) tell("{.file {file}} has no rows of {.val {some(absent)}}.")
  flags <- highest_flags(gather("flags"))
  days <- days[!days$seqn %in% people_to_drop(flags, flagged), ]
  row.names(days) <- NULL
  day <- vctrs::vec_match(keys, days)
  # A day can lie across two pieces.
  column <- function(minute) {
    counts <- unlist(lapply(pieces, function(piece) piece$counts[, minute]))
    known <- !is.na(counts) & !is.na(day)
    replace(counts[rep(NA_integer_, nrow(days))], day[known], counts[known])
  }
  counts <- stats::setNames(lapply(1:1440, column), paste0("m", 1:1440))
  counts <- data.frame(days[c("seqn", "weekday")], counts)
  if (ncol(flags) > 1) attr(counts, "flags") <- flags
  counts
}

# The days and the flags of the `people` in a piece, and everyone's number of `minutes`.
nhanes_piece <- function(piece, people, flagged) {
  columns <- check_columns(c("SEQN", "PAXDAY", "PAXN", "PAXINTEN"), piece, "file")
  flags <- match_names(c("PAXSTAT", "PAXCAL"), names(piece))
  flags <- flags[!is.na(flags)]
  if (identical(flagged, "drop") && length(flags) < 2) {
    fail(c(
      "{.code flagged = \"drop\"} needs the columns {.field PAXSTAT} and {.field PAXCAL}.",
      i = "Use the file as the CDC publishes it."
    ), "data")
  }
  minutes <- vctrs::vec_count(piece[[columns[1]]], sort = "location")
  if (!is.null(people)) piece <- piece[piece[[columns[1]]] %in% people, ]
  flags <- stats::setNames(lapply(piece[c(columns[1], flags)], as.integer), c("seqn", tolower(flags)))
  c(nhanes_days(piece[columns]), list(flags = vctrs::vec_unique(data.frame(flags)), minutes = minutes))
}

highest_flags <- function(flags) {
  highest <- function(values) as.vector(tapply(values, flags$seqn, max))
  data.frame(lapply(flags, highest))
}

people_to_drop <- function(flags, flagged) {
  marked <- flags$seqn[rowSums(is.na(flags[-1]) | flags[-1] != 1) > 0]
  if (is.null(flagged) && length(marked) > 0) {
    tell(c(
      "Kept {count_of(length(marked), 'person', 'people')} whose data or monitor the CDC flags.",
      i = "Use {.code flagged = \"drop\"} to leave them out, or see the attribute {.field flags}."
    ))
  }
  if (!identical(flagged, "drop")) return(NULL)
  if (length(marked) == nrow(flags)) {
    fail(c("All of these people are flagged.", i = "Use {.code flagged = \"keep\"} to read them."), "data")
  }
  marked
}

# Some people's records do stop early, so this is no proof of a cut.
check_last_person <- function(minutes, file) {
  totals <- rowsum(minutes$count, minutes$key, reorder = FALSE)[, 1]
  last <- totals[length(totals)]
  if (last < stats::median(totals)) {
    tell(c(
      "{.file {file}} may be cut short: its last person, {names(last)}, has only {count_of(last, 'minute')}.",
      i = "Compare its size with that of the published file."
    ))
  }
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
