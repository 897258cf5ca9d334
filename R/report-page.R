#' Write a report on synthetic sequences
#'
#' Writes one self-contained HTML page. It starts with a [verdict][synthesis_verdict] for the owner of the
#' data: whether each set is like its source, whether analyses give the same results, whether it discloses
#' anything about real people, and what to do about the largest problems. The supporting tables and plots
#' follow.
#'
#' By default the page shows sequences from the source, so it is as confidential as they are. With
#' `shareable = TRUE` it can be published with the synthetic data.
#'
#' To change the page, start from the template "Synthesis report" in RStudio's "From Template", or from
#' `rmarkdown::draft("report.Rmd", "synthesis-report", "pairedmc")`.
#'
#' @inheritSection synthesis_verdict Sharing the result
#' @inheritParams synthesis_verdict
#' @param real The set that the models were fitted to, or a result of [synthesis_verdict()]. A verdict is
#'   shown as it is, and only `file` and `title` go with it: `synthesis_report(verdict, "report.html")`.
#' @param file The path of the page, a string. An existing file is replaced only once the new one is
#'   complete. The extension of another format, such as `.pdf` or `.docx`, gives an error.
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
                             title = "Synthesis report", classifier = NULL, seed = NULL, person = NULL,
                             analyses = NULL, keys = NULL, shareable = FALSE, min_people = 5, unit = NULL,
                             max_pairs = 5e8, membership = TRUE, rules = NULL) {
  check_no_dots(...)
  judged <- inherits(real, "pairedmc_verdict")
  if (judged) {
    if (!missing(synthetic) && missing(file) && is.character(synthetic)) file <- synthetic
    used <- c("", "real", "file", "title", if (!missing(synthetic) && identical(file, synthetic)) "synthetic")
    fixed <- setdiff(names(match.call()), used)
    if (length(fixed) > 0) fail("A verdict is shown as it is: give {.arg {fixed}} when you make it.")
  }
  check_ending(check_destination(file), c("html", "htm"), "The report is a web page. End it in {.val .html}.")
  need_package("rmarkdown", "the report")
  if (!rmarkdown::pandoc_available()) {
    fail(c("The report needs pandoc.", i = "Install it, or run this in RStudio, which has it."), "internal")
  }
  title <- escape_markdown(check_string(title))
  verdict <- if (judged) check_verdict(real) else synthesis_verdict(
    real, synthetic,
    holdout = holdout, analyses = analyses, person = person, keys = keys, shareable = shareable,
    min_people = min_people, unit = unit, classifier = classifier %||% TRUE, seed = seed,
    max_pairs = max_pairs, membership = membership, rules = rules
  )
  params <- list(title = title, verdict = verdict)
  folder <- tempfile("report")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  template <- system.file("rmarkdown/templates/synthesis-report/skeleton/skeleton.Rmd", package = "pairedmc")
  source <- file.path(folder, basename(template))
  write_scratch(source, file_bytes(template))
  # The report may itself be written from a document that has chunks of the same names.
  old <- options(knitr.duplicate.label = "allow")
  on.exit(options(old), add = TRUE)
  # ggplot2 makes many functions that run once, and compiling those takes a tenth of the time.
  level <- compiler::enableJIT(0)
  on.exit(compiler::enableJIT(level), add = TRUE)
  page <- rmarkdown::render(source, params = params, envir = new.env(parent = globalenv()), quiet = TRUE)
  write_atomically(file, function(put) put(page_bytes(page)))
}

# rmarkdown rewrites the page after pandoc, and only warns if the disk is full by then.
page_bytes <- function(page) {
  bytes <- file_bytes(page)
  if (length(grepRaw("</html>", utils::tail(bytes, 20), fixed = TRUE)) == 0) {
    fail(c("The page was cut short.", i = "Check that the disk of {.file {tempdir()}} has room."), "internal")
  }
  bytes
}
