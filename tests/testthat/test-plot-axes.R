# The labels of the time axis for `n` steps, named by their positions.
ticks <- function(n, ..., step_names = NULL) {
  scale <- scale_time(set_fields(as_sequences(spell("a"), ...), step_names = step_names), n)[[1]]
  stats::setNames(scale$labels, scale$breaks)
}

test_that("a day has clock times, and a week has days", {
  expect_equal(ticks(1440, step = "1 min", day_start = "04:00")[1:2], c("0" = "04:00", "240" = "08:00"))
  week <- stats::setNames(paste("Day", 1:7), 0:6 * 1440)
  expect_equal(ticks(10080, step = "1 min", day_start = "04:00"), week)
  expect_equal(ticks(10076, step = "1 min"), week)
  expect_equal(ticks(168, step = "1 h")[2], c("24" = "Day 2"))
  expect_equal(ticks(24 * 28, step = "1 h")[2], c("168" = "Day 8"))
  expect_equal(ticks(48, step = "1 h", day_start = "00:00")[["24"]], "00:00\nDay 2")
})

test_that("other times go by their usual intervals", {
  expect_equal(unname(ticks(72, step = "1 month")), as.character(0:6 * 12))
  expect_equal(ticks(144, step = "10 min")[2], c("18" = "180"))
  expect_equal(unname(ticks(3)), as.character(0:3))
  expect_equal(ticks(500, step = "1 ms")[2], c("100" = "0.1"))
})

test_that("steps go by their names, unless the clock is known", {
  ages <- paste0("a", 15:30)
  expect_equal(ticks(16, step_names = ages)[1:2], c("0.5" = "a15", "2.5" = "a17"))
  months <- paste0(month.abb, ".", rep(93:98, each = 12))
  expect_equal(unname(ticks(72, step_names = months)), paste0("Jan.", 93:98))
  expect_equal(ticks(16, step = "1 h", day_start = "08:00", step_names = ages)[[1]], "08:00")
})

test_that("lengths of time are labelled in the usual unit", {
  x <- as_sequences(spell(strrep("a", 24)), step = "10 min")
  plot <- autoplot(x, "mean_time")
  expect_equal(plot$labels$x, "Mean time in the state (min)")
  expect_equal(plot$data[c("mean", "label")], data.frame(mean = 24, label = " 240"))
  units <- function(step) step_unit(as_sequences(spell("a"), step = step))
  expect_equal(c(units("10 min"), units("1 h"), units("1 week")), c("steps of 10 min", "h", "weeks"))
})

test_that("no rate is rounded to nothing or to all", {
  shares <- c(1e-6, 0.00123, 0.00999, 0.123, 0.995, 0.99999, 1)
  expect_equal(percent_digits(shares), c("<0.01", "0.12", "1.0", "12", "99.5", ">99.9", "100"))
})

test_that("a night in epochs of 30 seconds has an axis in minutes", {
  night <- as_sequences(matrix(rep(c("W", "N2", "R"), each = 360), 1), step = 30)
  for (type in c("index", "distribution")) {
    built <- ggplot2::ggplot_build(autoplot(night, type = type))
    expect_equal(built$plot$labels$x, "Time elapsed (min)")
    expect_equal(built$layout$panel_params[[1]]$x$get_labels(), as.character(seq(0, 480, 120)))
  }
})

test_that("a scale has either a number of breaks or a function for them, as ggplot2 4 asks", {
  expect_null(scale_few(whole_breaks)$n.breaks)
  expect_equal(scale_few()$n.breaks, 4)
})
