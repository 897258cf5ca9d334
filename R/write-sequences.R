#' Write sequences to a file
#'
#' Writes a CSV, Stata or SPSS file that [read_sequences()] reads back. A CSV file gives the very same set, as
#' a last column, `.pairedmc`, describes it. The others have the states' codes and the labels, and need haven.
#' The old file is replaced only once the new one is complete. `vignette("method")` has the formats.
#'
#' @inheritParams paired_mc
#' @param file The path, a string. An ending of `.dta` gives Stata, `.sav` SPSS, `.tsv` or `.tab` tabs, and
#'   `.psv` bars. A further `.gz` or `.bz2` compresses text. The ending of another format, such as `.xlsx`,
#'   gets an error. Any other name gives commas.
#' @param format `"wide"` for a row for each sequence, `"episodes"` for a row for each episode, which is far
#'   smaller, or `"long"` for a row for each step, which is the largest.
#' @param metadata For text, `FALSE` to leave out the columns `.pairedmc` and `.length`, for other programs.
#'   The file is then read like any other, without its clock and types. Nothing in it then says that it is
#'   synthetic, so say that in its name. A long file then leaves out sequences with no steps, with a warning.
#'   A wide one has the set's `step_names` as its headers.
#' @return `file`, invisibly.
#' @examples
#' file <- write_sequences(travel_days[1:3], tempfile(fileext = ".csv"), "episodes")
#' read_sequences(file)
#' @export
write_sequences <- function(x, file, format = c("wide", "episodes", "long"), metadata = TRUE) {
  x <- as_sequences(x)
  format <- check_choice(format)
  metadata <- check_flag(metadata)
  labelled <- file_ending(check_destination(file)) %in% names(labelled_formats)
  kind <- if (!labelled) table_kind(file)
  # Other programs would take a step 0 for a step.
  if (format == "long" && (labelled || !metadata) && any(episode_counts(x) == 0)) {
    caution("Left out {count_of(sum(episode_counts(x) == 0), 'sequence')} with no steps.")
    x <- x[episode_counts(x) > 0]
  }
  if (length(x) == 0) fail("{.arg x} has no sequences to write.")
  if (labelled) return(write_labelled(labelled_table(x, format), file, !is.null(x$synthetic)))
  write_atomically(file, sequence_content(x, format, kind$sep, metadata), kind$compression)
}

# The text of a file, as write_atomically() takes it.
sequence_content <- function(x, format, sep, metadata = TRUE) {
  steps <- sequence_steps(x)
  wide <- format == "wide"
  own <- if (wide) step_headers(x, max(1, steps), !metadata) else row_columns(format, x[["channels"]])
  table <- sequence_table(x, c(own, ".length", about_column))
  about <- if (metadata) describe_file(x, table, format)
  if (wide && metadata && ends_missing(x)) table$.length <- steps
  names <- append(names(table), own, if (wide) ncol(table) else 1)
  sizes <- switch(format,
    wide = rep(length(own), length(x)), episodes = 4 * episode_counts(x), long = 3 * steps
  )
  # Pieces have about a million cells.
  piece <- cumsum(as.double(sizes)) %/% 2^20
  ends <- c(which(diff(piece) > 0), length(x))
  function(put) {
    progress <- new_progress("Writing", length(x) + 1)
    put(cell_bytes(as.list(csv_cells(c(names, if (!is.null(about)) about_column))), sep))
    for (i in seq_along(ends)) {
      rows <- seq(c(0, ends)[i] + 1, ends[i])
      cells <- lapply(vctrs::vec_slice(table, rows), csv_cells)
      cells <- if (wide) wide_cells(x[rows], cells, length(own), sep) else row_cells(x[rows], cells, format)
      put(cell_bytes(add_about(cells, about, i == 1), sep))
      progress(ends[i])
    }
  }
}

step_headers <- function(x, width, named) {
  names <- if (named) utils::head(all_step_names(x), width)
  if (length(names) == width && !anyDuplicated(c("id", "weight", names))) names else sprintf("t%d", 1:width)
}

add_about <- function(cells, about, first) {
  if (is.null(about)) return(cells)
  last <- character(length(cells[[1]]))
  if (first) last[1] <- csv_cells(about)
  c(cells, list(last))
}

# Columns of text, or of integers from 0 up, as the bytes of their lines. fwrite() joins them far faster than
# paste(), but only into a file. It is not asked to compress: version 1.17.0 corrupts what it appends.
cell_bytes <- function(cells, sep) {
  path <- tempfile(tmpdir = tempdir(check = TRUE))
  on.exit(unlink(path))
  widths <- function(column) {
    if (is.character(column)) nchar(column, "bytes") else findInterval(column, 10^(1:9)) + 1L
  }
  size <- sum(vapply(cells, function(column) sum(widths(column), length(column), 0), 0))
  threads <- thread_count()
  writing(path, {
    data.table::fwrite(
      unname(cells), path,
      quote = FALSE, sep = sep, eol = "\n", col.names = FALSE, showProgress = FALSE, compress = "none",
      nThread = threads
    )
    check_written(file.size(path), size)
  })
  readBin(path, "raw", size)
}

# The steps of a sequence are one string, built from its episodes.
wide_cells <- function(x, cells, width, sep) {
  labels <- paste0(sep, csv_cells(c(NA, x$states)))
  runs <- by_sequence(strrep(labels[x$state + 1L], x$duration), episode_counts(x))
  steps <- paste0(vapply(runs, paste, "", collapse = ""), strrep(sep, width - sequence_steps(x)))
  c(cells, list(substr(steps, 2, .Machine$integer.max)))
}

# The rows of episodes or of steps: their `columns`, and the `owner` of each. A sequence without steps gets
# one row of zeros.
episode_rows <- function(x, format) {
  owner <- episode_owner(x)
  start <- episode_starts(x, owner)
  columns <- list(state = x$state, start = start, duration = x$duration)
  if (format == "long") {
    owner <- rep.int(owner, x$duration)
    columns <- list(step = sequence(x$duration, start + 1L), state = rep.int(x$state, x$duration))
  }
  empty <- which(episode_counts(x) == 0)
  rows <- order(c(owner, empty), method = "radix")
  filled <- function(values) c(values, integer(length(empty)))[rows]
  list(columns = lapply(columns, filled), owner = c(owner, empty)[rows])
}

row_cells <- function(x, cells, format) {
  rows <- episode_rows(x, format)
  columns <- rows$columns
  states <- state_columns(
    set_fields(x, state = columns$state), \(codes, states) csv_cells(c(NA, states))[codes + 1L]
  )
  columns <- append(columns[names(columns) != "state"], states, match("state", names(columns)) - 1)
  append(lapply(cells, `[`, rows$owner), columns, 1)
}

# What a spreadsheet takes for a formula, after any apostrophes that already guard it.
formula_start <- "'*(?![-+][0-9.]+$)(\\s*[-=+@]|[\t\r])"

# Values as the text of cells. Numbers keep every digit.
csv_cells <- function(values) {
  if (is.numeric(values) && !is.object(values)) {
    text <- sprintf("%.15g", values)
    inexact <- which(suppressWarnings(as.numeric(text)) != values)
    return(replace(replace(text, inexact, sprintf("%.17g", values[inexact])), values %in% -Inf, "'-Inf"))
  }
  if (inherits(values, c("POSIXct", "hms"))) return(time_cells(values))
  if (inherits(values, c("difftime", "haven_labelled"))) return(csv_cells(as.vector(unclass(values))))
  if (!is.atomic(values) || !is.null(dim(values))) {
    fail("A covariate that is a list or a matrix cannot be written.")
  }
  text <- sub(paste0("^(?=", formula_start, ")"), "'", as_labels(values), perl = TRUE)
  quote <- grepl("[\",;|\t\r\n]|^\\s|\\s$|^NA$", text)
  text[quote] <- paste0("\"", gsub("\"", "\"\"", text[quote], fixed = TRUE), "\"")
  replace(text, is.na(text), "NA")
}

# Date-times in UTC, or times of day, with as many decimals as it takes to read them back unchanged.
time_cells <- function(values) {
  seconds <- as.vector(unclass(values))
  clock <- inherits(values, "hms")
  size <- if (clock) abs(seconds) else seconds
  whole <- floor(size)
  decimals <- character(length(size))
  for (digits in 15:1) {
    text <- sprintf("%.*f", digits, size - whole)
    fits <- which(size != whole & (digits == 15 | whole + suppressWarnings(as.numeric(text)) == size))
    decimals[fits] <- substring(text[fits], 2)
  }
  if (clock) {
    text <- sprintf("%02.0f:%02.0f:%02.0f", whole %/% 3600, whole %% 3600 %/% 60, whole %% 60)
    text <- paste0(ifelse(seconds < 0, "'-", ""), text, decimals)
  } else {
    text <- paste0(format(.POSIXct(whole, "UTC"), "%Y-%m-%dT%H:%M:%S"), decimals, "Z")
  }
  replace(text, is.na(seconds), "NA")
}

ends_missing <- function(x) any(x$state[x$offset[-1]] == 0L)
