# Each row of an actogram as a letter for each step.
rows <- function(x, ...) {
  data <- autoplot(x, "actogram", ...)$data
  data <- data[order(data$position, data$from), ]
  as.vector(tapply(strrep(data$state, data$to - data$from), data$position, paste, collapse = ""))
}

row_labels <- function(plot) as.vector(stats::na.omit(ggplot2::layer_scales(plot)$y$labels(1:9)))

about <- data.frame(who = c(7, 8, 8, 7, 8), day = c("Mon", "Mon", "Tue", "Tue", "Wed"))
days <- as_sequences(spell("aaab", "abbb", "bbaa", "baab", "abab"), covariates = about, step = "6 h")
week <- as_sequences(spell("abbbbbaaab"), step = "6 h")

test_that("the rows are one person's sequences", {
  expect_equal(rows(days, person = "who", id = 7), c("aaab", "baab"))
  expect_equal(rows(days, person = "who"), c("abbb", "bbaa", "abab"))
  expect_equal(rows(days, id = 4:5), c("baab", "abab"))
  expect_equal(rows(days, person = "who", id = 7, sort = 5:1), c("baab", "aaab"))
  plot <- autoplot(days, "actogram", person = "who", id = 8:7, row_labels = "day")
  expect_equal(row_labels(plot), c("Mon", "Tue", "Wed", "Mon", "Tue"))
  expect_equal(panel_titles(plot), c("who: 8 (3 sequences)", "who: 7 (2 sequences)"))
  expect_equal(rows(days, person = "who", id = 7, by = "day"), c("aaab", "baab"))
})

test_that("a long sequence is cut into days, which can be double-plotted", {
  expect_equal(rows(week), c("abbb", "bbaa", "ab"))
  expect_equal(row_labels(autoplot(week, "actogram")), paste("Day", 1:3))
  expect_equal(rows(week, double = TRUE), c("abbbbbaa", "bbaaab", "ab"))
  expect_equal(rows(week, period = "30 h"), c("abbbb", "baaab"))
  expect_equal(rows(spell("abbbbbaaab"), period = 5), c("abbbb", "baaab"))
})

test_that("a comparison has one person of each set", {
  comparison <- compare_sequences(days, loose = set_fields(days, covariates = NULL), person = "who")
  expect_equal(rows(comparison), c("abbb", "bbaa", "abab", "aaab", "abbb", "bbaa"))
  expect_match(panel_titles(autoplot(comparison, "actogram"))[2], "not one person's")
  expect_null(comparison$one_person$real$sequences$covariates)
  expect_fails(rows(compare_sequences(days, days)), "`person`")
})

test_that("it asks for a person that the set has", {
  expect_fails(rows(travel_days), "`person`")
  expect_fails(rows(days, person = "who", id = 9), "No sequence has")
  expect_fails(rows(days, row_labels = "date"), "date")
  expect_fails(rows(days, period = "1 h"), "a step or more")
  expect_fails(rows(spell("ab"), period = "1 h"), "number of steps")
})
