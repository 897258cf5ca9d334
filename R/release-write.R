#' Write a release to a folder
#'
#' Writes all that is needed to publish a [synthetic_release()]. Every file says that it is synthetic, and
#' none has the model or the seed. The folder appears only once it is complete.
#'
#' | File | Has |
#' |---|---|
#' | `synthetic-summary` | A row for each sequence, with the columns of [sequence_stats()] |
#' | `synthetic-sequences` | The sequences, as from [write_sequences()]. As RDS, it is the set itself |
#' | `codebook.html` | The columns, their labels and values, the states and the rules |
#' | `statement.html` | The method, the intruder, each check, what was withheld and what is promised |
#' | `datapackage.json` | A [Frictionless](https://datapackage.org) description, with MD5 checksums |
#'
#' @param release A result of [synthetic_release()].
#' @param folder The path of a new or an empty folder, a string.
#' @param format `"csv"`, `"dta"` for Stata, `"sav"` for SPSS, or `"rds"`. Stata and SPSS need haven.
#' @param ... Must be empty.
#' @param layout What a row of the sequences' file is: the `format` of [write_sequences()].
#' @param title,source Strings: the name of the data, and who collected their source.
#' @param insist `TRUE` to write a release that failed a check, or whose data you changed. The statement then
#'   says so.
#' @param overwrite `TRUE` to replace an earlier release. A folder with any other file is never replaced.
#' @return `folder`, invisibly.
#' @examples
#' \donttest{
#' release <- synthetic_release(travel_days[1:200], max_auc = 0.8, seed = 1)
#' list.files(write_release(release, tempfile(), insist = TRUE))
#' }
#' @export
write_release <- function(release, folder, format = "csv", ..., layout = c("episodes", "wide", "long"),
                          title = "Synthetic sequences", source = NULL, insist = FALSE, overwrite = FALSE) {
  check_no_dots(...)
  check_release(release)
  format <- check_choice(format, c("csv", names(labelled_formats), "rds"))
  layout <- check_choice(layout)
  about <- list(title = check_string(title), source = check_optional(source, check_string))
  failures <- release_failures(release)
  if (!check_flag(insist) && nrow(failures) > 0) {
    fail(c(
      "The release failed {count_of(nrow(failures), 'check')}, so it is not written.",
      x = without_markup(failures$what[1]), i = without_markup(failures$remedy[1]),
      i = "With {.code insist = TRUE} it is written, and its statement says what failed."
    ), "data")
  }
  check_release_folder(folder, check_flag(overwrite))
  release$data <- set_fields(without_seed(release$data), synthetic = release$checked$synthetic)
  write_folder(folder, function(partial) {
    tables <- write_release_data(release$data, release$settings$person, partial, format, layout)
    write_text <- function(text, name) {
      text <- enc2utf8(text)
      write_atomically(file.path(partial, name), text_content(text))
    }
    coded <- format %in% names(labelled_formats)
    write_text(release_codebook(release, about, tables, coded), "codebook.html")
    write_text(release_statement(release, about), "statement.html")
    write_text(data_package(release, about, tables, partial), package_file)
  })
}

package_file <- "datapackage.json"

check_release_folder <- function(folder, overwrite) {
  check_string(folder)
  if (!dir.exists(dirname(folder))) fail("{.arg folder} is in {.file {dirname(folder)}}, which is missing.")
  if (file_ending(folder) %in% format_endings) {
    fail("{.arg folder} must name a folder, and not a file. Choose the kind of file with {.arg format}.")
  }
  if (file.exists(folder) && !dir.exists(folder)) fail("{.file {folder}} is a file. Name a new folder.")
  present <- list.files(folder, all.files = TRUE, no.. = TRUE)
  if (length(present) == 0) return(invisible())
  listed <- if (package_file %in% present) {
    about <- tryCatch(jsonlite::read_json(file.path(folder, package_file), TRUE), error = \(error) NULL)
    if (is.list(about) && !is.null(about[["pairedmc"]])) c(package_file, about$resources$path)
  }
  others <- setdiff(present, listed)
  if (length(others) > 0) fail("{.file {folder}} has the file {.file {others[1]}}. Name a new folder.")
  if (!overwrite) fail("{.file {folder}} has a release. Name a new folder, or give {.code overwrite = TRUE}.")
}

# Writes the two files of data. The result has a row for each: its `file`, its `rows`, what one `row` is, and
# its labelled `columns`, of which the sequences' file has only a few rows.
write_release_data <- function(x, person, folder, format, layout) {
  files <- file.path(folder, paste0("synthetic-", c("summary", "sequences"), ".", format))
  if (format == "rds") layout <- "episodes"
  columns <- list(summary_table(x, person), labelled_table(x[which.max(sequence_steps(x))], layout))
  if (format == "rds") {
    for (i in 1:2) write_atomically(files[i], \(put) put(serialize(list(columns[[1]], x)[[i]], NULL)), "gz")
  } else {
    quiet(write_sequences(x, files[2], layout))
    if (format == "csv") write_atomically(files[1], table_content(columns[[1]]))
  }
  if (format %in% names(labelled_formats)) {
    write_labelled(columns[[1]], files[1], TRUE)
    columns <- lapply(columns, portable_table, format)
  }
  counts <- switch(layout, wide = rep(1, length(x)), episodes = episode_counts(x), long = sequence_steps(x))
  rows <- sum(as.double(pmax(counts, format == "csv" || layout == "episodes")))
  kinds <- c(wide = "A sequence", episodes = "An episode", long = "A step")
  vctrs::data_frame(
    file = basename(files), rows = c(length(x), rows), columns = columns,
    row = c("A sequence, with its totals", kinds[[layout]])
  )
}

# How the labels of identifiers begin.
id_label <- "Identifier of the synthetic"

summary_table <- function(x, person) {
  table <- sequence_stats(x)
  unit <- step_unit(x)
  labels <- c(
    id = paste(id_label, "sequence"), weight = "Synthetic survey weight", length = paste("Length, in", unit),
    episodes = "Number of episodes", time = paste("Time, in", unit),
    entropy = "Evenness of the time in the states, from 0 to 1"
  )
  covariates <- length(field_columns(x, tabled_fields(x))) + seq_along(x$covariates)
  for (name in names(table)[!seq_along(table) %in% covariates]) {
    parts <- capture(name, "^([a-z]+)_?(.*)$")
    label <- paste(c(labels[parts[1]], if (parts[2] != "") parts[2]), collapse = ": ")
    table[[name]] <- with_label(table[[name]], label)
  }
  for (place in covariates[names(x$covariates) %in% person]) {
    table[[place]] <- with_label(table[[place]], paste(id_label, "person or household"))
  }
  table[[utils::tail(make.unique(c(names(table), "synthetic")), 1)]] <-
    with_label(rep("yes", nrow(table)), "Says that the row is synthetic")
  table
}

table_content <- function(table) {
  function(put) {
    put(cell_bytes(as.list(csv_cells(names(table))), ","))
    put(cell_bytes(lapply(table, csv_cells), ","))
  }
}
