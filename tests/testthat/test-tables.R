skip_if_not_installed("rmarkdown")
skip_if_not(rmarkdown::pandoc_available())

# The HTML that a chunk which shows `object` gives.
knitted <- function(object) {
  files <- c(withr::local_tempfile(fileext = ".md"), withr::local_tempfile(fileext = ".html"))
  chunk <- c("```{r, echo = FALSE}", "object", "```")
  writeLines(knitr::knit(text = chunk, quiet = TRUE, envir = environment()), files[1])
  rmarkdown::pandoc_convert(files[1], "html", output = files[2], options = "--wrap=none")
  paste(readLines(files[2]), collapse = "\n")
}

expect_tables <- function(object, n, text = NULL) {
  html <- knitted(object)
  testthat::expect_equal(lengths(gregexpr("</table>", html, fixed = TRUE)) * grepl("</table>", html), n)
  testthat::expect_false(grepl("<pre|<code|<b>|<em>|<a ", html))
  for (one in text) testthat::expect_match(html, one, fixed = TRUE)
}

marked <- "<b>*x*|[y](z)"
shown <- "&lt;b&gt;*x*|[y](z)"
x <- spell("aab", "abb", "b.a", "bba")
x$states <- c(marked, "b")
x$covariates <- stats::setNames(data.frame(c(marked, marked, "v", "v")), marked)
x$id <- paste(marked, 1:4)

test_that("a comparison knits as tables, and users' text stays text", {
  comparison <- compare_sequences(x, !!marked := x[c(1, 1, 3, 4)], by = marked)
  expect_tables(comparison, 5, c(shown, "Worst KS D", paste("subgroups of", shown)))
})

test_that("summaries and risks knit as tables", {
  expect_tables(summary(x), 1, c(shown, "(missing)", "0.417", "4 sequences of 3 steps."))
  clusters <- summary(cluster_sequences(x, k = 2))
  expect_tables(clusters, 1, c(paste0(shown, "</th>"), paste0(shown, " "), "Medoid"))
  expect_tables(clusters[c("size", "b")], 1, "Size")
  expect_tables(unwarned(disclosure_risk(x, x)), 1, "Real unseen")
})

results <- function(label) {
  x <- as_sequences(matrix(c(label, "c", "c", label, "c"), 40, 4, byrow = TRUE))
  x$covariates <- stats::setNames(data.frame(rep(c(label, "z"), 20)), label)
  comparison <- rlang::inject(compare_sequences(x, !!!stats::setNames(list(x), label)))
  list(
    summary(x), comparison, comparison_table(comparison, "duration"), disclosure_risk(x, x),
    compare_fits(time_c ~ ., x, stats::setNames(list(x), label)),
    summary(cluster_sequences(x, k = 2)), synthesis_verdict(x, x, classifier = FALSE, seed = 1)
  )
}

test_that("a backslash is escaped once in the console, and not at all in a document", {
  all <- results("a\\b")
  printed <- lapply(all[1:3], function(one) capture.output(print(one)))
  for (lines in printed) expect_match(lines, "a\\\\b", fixed = TRUE, all = FALSE)
  expect_no_match(unlist(printed), strrep("\\", 3), fixed = TRUE)
  knitted <- unlist(lapply(all[1:3], knitr::knit_print))
  expect_match(knitted, "a&#92;b", fixed = TRUE)
  expect_no_match(knitted, "&#92;&#92;", fixed = TRUE)
})

test_that("a LaTeX document gets printed text, not Markdown", {
  for (result in results("a_b")) {
    knitted <- knitr::knit(text = c("<<echo = FALSE>>=", "result", "@"), quiet = TRUE)
    expect_match(knitted, capture.output(print(result))[1], fixed = TRUE)
    expect_no_match(knitted, "&#|\n[|] ")
  }
})
