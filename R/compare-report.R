#' Write a report on synthetic sequences
#'
#' Writes one self-contained HTML page with the tables and plots of [compare_sequences()] and
#' [disclosure_risk()]. The page draws some real sequences, so it is as sensitive as they are. To change
#' it, start from the template "Synthesis report" in RStudio's "From Template", or from
#' `rmarkdown::draft("report.Rmd", "synthesis-report", "pairedmc")`.
#'
#' @inheritParams compare_sequences
#' @param synthetic A synthetic set, or a named list of sets.
#' @param file The path of the page, a string. An existing file is replaced only once the new one is
#'   complete. The ending of another format, such as `.pdf` or `.docx`, gets an error.
#' @param ... Must be empty.
#' @param title A string.
#' @param classifier `TRUE` to add the classifier's AUC. It is the default.
#' @return `file`, invisibly.
#' @examplesIf requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available()
#' \donttest{
#' real <- accel_days[1:100]
#' synthesis_report(real, synthesize(real, seed = 1), tempfile(fileext = ".html"), classifier = FALSE)
#' }
#' @export
synthesis_report <- function(real, synthetic, file = "synthesis-report.html", ..., holdout = NULL,
                             title = "Synthesis report", classifier = NULL, seed = NULL, person = NULL) {
  check_no_dots(...)
  check_ending(check_destination(file), c("html", "htm"), "The report is a web page. End it in {.val .html}.")
  need_package("rmarkdown", "the report")
  if (!rmarkdown::pandoc_available()) {
    fail(c("The report needs pandoc.", i = "Install it, or run this in RStudio, which has it."), "internal")
  }
  synthetic <- listed_sets(synthetic)
  sets <- gather_sets(real, synthetic, holdout)
  params <- list(
    real = sets[[1]], synthetic = sets[1 + seq_along(synthetic)],
    holdout = if (!is.null(holdout)) sets[[length(sets)]], title = escape_markdown(check_string(title)),
    classifier = check_flag(classifier %||% TRUE), seed = resolve_seed(seed), person = person
  )
  folder <- tempfile("report")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  template <- system.file("rmarkdown/templates/synthesis-report/skeleton/skeleton.Rmd", package = "pairedmc")
  source <- file.path(folder, basename(template))
  write_scratch(source, file_bytes(template))
  # The report may itself be written from a document that has chunks of the same names.
  old <- options(knitr.duplicate.label = "allow")
  on.exit(options(old), add = TRUE)
  page <- rmarkdown::render(source, params = params, envir = new.env(parent = globalenv()), quiet = TRUE)
  write_atomically(file, function(put) put(page_bytes(page)))
}

file_bytes <- function(file) readBin(file, "raw", file.size(file))

# rmarkdown rewrites the page after pandoc, and only warns if the disk is full by then.
page_bytes <- function(page) {
  bytes <- file_bytes(page)
  if (length(grepRaw("</html>", utils::tail(bytes, 20), fixed = TRUE)) == 0) {
    fail(c("The page was cut short.", i = "Check that the disk of {.file {tempdir()}} has room."), "internal")
  }
  bytes
}
