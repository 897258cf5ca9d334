draws <- function(plot) {
  expect_s3_class(plot, "ggplot")
  withr::local_pdf(NULL)
  expect_silent(print(plot))
}

test_that("an index plot has each sequence's states, in the order asked for", {
  x <- spell("ba.", "ab", "aab")
  shown <- function(...) as.character(autoplot(x, ...)$data$state)
  expect_equal(shown(sort = "none"), c("b", "a", "(missing)", "a", "b", NA, "a", "a", "b"))
  expect_equal(shown(sort = "start"), shown(sort = 3:1))
  expect_lte(nrow(autoplot(synthesize(travel_days, 10000, "tvmc"))$data), 600 * 720)
  weighted <- autoplot(spell("a", "b", weights = c(3, 1)))$data
  expect_equal(mean(weighted$state == "a"), 0.75)
})

test_that("the distribution is weighted, and durations meet their exponential", {
  data <- autoplot(spell("ab", "aa", weights = c(3, 1)), "distribution")$data
  expect_equal(data$share[data$state == "b"], c(0, 0, 0.75, 0.75))
  data <- autoplot(spell("abbb", "aaab"), "durations", states = "a")$data
  expect_equal(data$density, c(0.5, 0, 0.5))
  expect_equal(data$exponential, diff(stats::pexp(0:3, 1 / 2)))
})

test_that("axes show clock time, and facets keep their order", {
  labels <- function(plot) ggplot2::layer_scales(plot)$x$get_labels()
  expect_equal(labels(autoplot(travel_days[1:5]))[1:2], c("04:00", "08:00"))
  expect_equal(levels(autoplot(spell("a", "b", "a"), by = c(10, 9, 100))$data$set), c("9", "10", "100"))
})

test_that("a state has one colour, whichever others a set has", {
  fill <- function(x, type) unique(ggplot2::layer_data(autoplot(x, type))$fill)
  only_b <- spell("bb", states = c("a", "b"))
  expect_equal(c(fill(only_b, "index"), fill(only_b, "distribution")), rep(state_colours(2)[2], 2))
  expect_false(anyDuplicated(state_colours(201)) > 0)
})

test_that("the ECDF plot shows the difference from the real one", {
  data <- autoplot(compare_sequences(spell("aaab", "abbb"), mine = spell("aaaa")), states = "a")$data
  expect_equal(data$difference, -0.5 * (data$value >= 1) - 0.5 * (data$value >= 3))
})

test_that("every plot draws, for ordinary and for odd sets", {
  many <- as_sequences(lapply(0:9, function(i) (1:201 + 20 * i) %% 201))
  for (x in list(travel_days[1:40], many, spell("a"), spell("a.b", "c"))) {
    sensitivity <- window_sensitivity(x, 1:2, 1, seed = 1, holdout = x)
    for (type in c("index", "distribution", "durations")) draws(plot(x, type))
    for (type in c("windows", "ecdf", "entropy", "distribution", "index")) draws(plot(sensitivity, type))
  }
  clusters <- cluster_sequences(travel_days[1:40])
  for (type in c("distribution", "index", "sequences")) draws(plot(clusters, type))
  expect_fails(autoplot(many, "pie"), "`type`")
})
