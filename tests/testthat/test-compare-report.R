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
  made <- list("<script>" = synthesize(x, method = "tvmc", seed = 1))
  file <- synthesis_report(
    x, made, file.path(folder, "my report.html"), title = labels[1], classifier = FALSE
  )
  expect_equal(list.files(folder, all.files = TRUE, no.. = TRUE), "my report.html")
  page <- paste(readLines(file), collapse = " ")
  expect_match(page, "&lt;script&gt;alert(1)", fixed = TRUE)
  expect_match(page, "a|b_c", fixed = TRUE)
  expect_false(grepl("<script>alert", page, fixed = TRUE))
  expect_false(grepl("<(img|script|link)[^>]* (src|href)=\"(?!data:)", page, perl = TRUE))
  expect_true("synthesis-report" %in% rmarkdown::available_templates("pairedmc"))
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
