# All the text that a plot draws.
drawn_text <- function(plot) {
  withr::local_pdf(NULL)
  text <- function(grob) {
    c(if (inherits(grob, "text")) as.character(grob$label), lapply(c(grob$grobs, grob$children), text))
  }
  unlist(text(ggplot2::ggplotGrob(plot)), use.names = FALSE)
}

test_that("labs() replaces the titles of axes and legends", {
  x <- spell("aab", "abb")
  mine <- ggplot2::labs(x = "My x", y = "My y", fill = "My key")
  for (type in c("index", "distribution", "transitions")) {
    expect_equal(setdiff(c("My x", "My y", "My key"), drawn_text(autoplot(x, type) + mine)), character())
  }
  lines <- autoplot(x, "entropy_over_time", by = 1:2) + ggplot2::labs(colour = "My key", linetype = "My key")
  expect_equal(sum(drawn_text(lines) == "My key"), 1)
})

test_that("shortened labels stay distinct, and wide characters count twice", {
  jobs <- paste("Employed full time or part time", c("(permanent)", "(temporary)"))
  expect_equal(shorten(jobs, 25), c("Employed fu...(permanent)", "Employed fu...(temporary)"))
  expect_equal(shorten(jobs[c(1, 1)], 11), rep("Employed...", 2))
  middles <- paste0(strrep("a", 20), 1:2, strrep("a", 20))
  expect_equal(shorten(middles, 11), middles)
  expect_equal(shorten(c(NA, "a", "abcdefg"), 5), c(NA, "a", "ab..."))
  skip_if_not(l10n_info()[["UTF-8"]])
  expect_equal(shorten(strrep("\u5b66", 8), 9), paste0(strrep("\u5b66", 3), "..."))
})

test_that("a legend goes below panels that it would squeeze", {
  x <- spell("ab", "ba")
  expect_equal(autoplot(x, by = 1:2)$theme$legend.position, "right")
  x$state_labels <- strrep(c("a", "b"), 30)
  expect_equal(autoplot(x, by = 1:2)$theme$legend.position, "bottom")
})

test_that("a plot says what its picture cannot show", {
  x <- spell("ab", "ab", "ba", weights = c(1, 1, 9))
  expect_match(autoplot(x, "frequent")$labels$caption, "Of the 2 rows, 1 stands for a sequence that occurs")
  expect_null(autoplot(x[1:2], "frequent")$labels$caption)
  expect_equal(autoplot(x, "gaps")$labels$caption, "No step is missing.")
  hours <- as_sequences(spell(strrep("a", 40)), step = "1 h", day_start = "09:00")
  expect_equal(autoplot(hours)$labels$x, "Time of day (days begin at 09:00)")
})

test_that("rows have no seams, and end where their sequences do", {
  rows <- ggplot2::layer_data(autoplot(spell("abc", "ab"), "actogram"))
  expect_equal(rows[c("xmin", "xmax")], data.frame(xmin = c(0, 1, 2, 0, 1), xmax = c(3, 3, 3, 2, 2)))
})

test_that("with subgroups, the shares are the last rows of the plot of people, and a blank level is named", {
  covariates <- data.frame(who = rep(1:4, each = 2), sex = rep(1:2, each = 4), job = c("", "yes"))
  x <- spell("aab", "abb", "aaa", "bab", "ccd", "cdd", "ccc", "dcd")
  x$covariates <- covariates
  comparison <- compare_sequences(x, other = x, person = "who", by = "sex")
  rows <- levels(autoplot(comparison, "people")$data$title)
  shares <- c("Same state at a time", "Begins as the last ended", unname(shared_titles))
  expect_equal(rows[5:1], shares)
  expect_true("(blank)" %in% drawn_text(autoplot(comparison, "covariates")))
})
