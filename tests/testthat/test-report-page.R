labels <- c("<script>alert(1)</script>", "a|b_c", "*x* $y$ \\(z\\) `r 1` -- &amp;")
x <- as_sequences(lapply(1:30, function(i) rep(labels, c(i, 20, 31 - i))))

skip_without_pandoc <- function() {
  skip_on_cran()
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
}

test_that("labels stay text in a knitted table", {
  skip_without_pandoc()
  comparison <- compare_sequences(x, "<b>mine</b>" = x)
  source <- withr::local_tempfile(fileext = ".md")
  writeLines(knitr::knit_print(comparison_table(comparison, caption = "_a_ | b")), source)
  plain <- withr::local_tempfile()
  rmarkdown::pandoc_convert(source, "plain", rmarkdown::from_rmarkdown(), plain, options = "--columns=900")
  for (text in c(labels, "<b>mine</b>", "_a_ | b")) {
    expect_match(readLines(plain), text, fixed = TRUE, all = FALSE)
  }
})

test_that("the report is one page, in which labels stay text", {
  skip_without_pandoc()
  folder <- withr::local_tempdir()
  # The set has faults of each kind, so that the verdict quotes the labels.
  x$covariates <- stats::setNames(data.frame(rep(c("<u>", "</details>"), each = 15)), "<i> [a](b)")
  made <- list("<script>" = change(x[30:1], "covariates", x$covariates), "<s>" = x)
  file <- synthesis_report(
    x, made, file.path(folder, "my report.html"), title = labels[1], classifier = FALSE, unit = "<em>"
  )
  expect_equal(list.files(folder, all.files = TRUE, no.. = TRUE), "my report.html")
  page <- paste(readLines(file, encoding = "UTF-8"), collapse = " ")
  expect_match(page, "&lt;script&gt;alert(1)", fixed = TRUE)
  expect_match(page, "a|b_c", fixed = TRUE)
  body <- gsub("<script>(?!alert).*?</script>", "", sub(".*<body>", "", page), perl = TRUE)
  body <- gsub("\"data:[^\"]*\"", "", body, perl = TRUE)
  for (tag in c("<script>alert", "<u>", "<i>", "<s>", "href=\"b\"", "(<em>)", ":::", "{.")) {
    expect_false(grepl(tag, body, fixed = TRUE), label = tag)
  }
  expect_match(body, "Where \u201c&lt;i&gt;\\s+\\[a\\]\\(b\\)\u201d")
  expect_equal(lengths(gregexpr("<details>", body)), lengths(gregexpr("</details>", body)))
  expect_match(body, "Do not share this set.*Every check of risk")
  expect_false(grepl("<(img|script|link)[^>]* (src|href)=\"(?!data:)", page, perl = TRUE))
  expect_true("synthesis-report" %in% rmarkdown::available_templates("pairedmc"))
})

test_that("a shareable report draws no sequence, and names no rare state", {
  skip_without_pandoc()
  source <- c(x, as_sequences(list(rep(c(labels[2], "dialysis"), c(40, 11)))))
  file <- withr::local_tempfile(fileext = ".html")
  synthesis_report(source, source, file, shareable = TRUE, classifier = FALSE)
  page <- paste(readLines(file, encoding = "UTF-8"), collapse = " ")
  page <- gsub("\"data:[^\"]*\"", "", sub(".*<body>", "", page), perl = TRUE)
  expect_match(page, "Do not share this set.*The states over time")
  for (text in c("dialysis", "Index plots", "Histograms", "rows at fault", "Distances to the closest")) {
    expect_false(grepl(text, page, fixed = TRUE), label = text)
  }
})

test_that("the report is not written under the name of another format", {
  for (ending in c(".pdf", ".docx", ".html.gz")) {
    expect_fails(synthesis_report(x, x, withr::local_tempfile(fileext = ending)), "web page")
  }
})

test_that("a page that was cut short does not replace the old report", {
  page <- withr::local_tempfile()
  writeLines("<html><body>Results</body></html>", page)
  expect_identical(page_bytes(page), read_bytes(page))
  cut_file(page, 8)
  expect_fails(page_bytes(page), "cut short", "internal")
})

test_that("a page is made from a verdict, which is not computed again", {
  skip_without_pandoc()
  verdict <- synthesis_verdict(x, x[30:1], classifier = FALSE, seed = 1)
  local_internals(synthesis_verdict = function(...) stop("computed twice"))
  file <- withr::local_tempfile(fileext = ".html")
  expect_identical(synthesis_report(verdict, file, title = "Ours"), file)
  expect_match(readLines(file), "Do not share this set", fixed = TRUE, all = FALSE)
  expect_error(synthesis_report(verdict, file, shareable = TRUE), "shareable", class = "pairedmc_error")
})
