# Sequences of one step of a, then b for each of `durations`, then `after` up to the length.
middle_b <- function(durations, length, after = "c", ...) {
  day <- function(d, after) rep(c("a", "b", after), c(1, d, length - 1 - d))
  as_sequences(Map(day, durations, after), ...)
}

b_durations <- function(model, n = 20000) {
  episodes <- as_episodes(simulate(model, n, seed = 1))
  episodes$duration[episodes$state == "b" & episodes$start == 1]
}

test_that("KDE draws from the Gaussian mixture on 1 to the length, rounded", {
  centres <- c(1, 2, 4, 9)
  weights <- c(3, 1, 1, 1)
  mixture <- function(q) sum(weights * stats::pnorm(q, centres, stats::bw.nrd0(centres)))
  cdf <- vapply(c(1, 1:11 + 0.5, 100), mixture, 0)
  law <- stats::setNames(diff(cdf) / (cdf[13] - cdf[1]), 1:12)
  model <- paired_mc(middle_b(centres, 100, weights = weights), window = 50, durations = "kde")
  expect_frequencies(as.character(pmin(b_durations(model), 12)), law)
})

test_that("an extended episode tries again", {
  # With a window of 0, b must last exactly 10 steps to meet c, or 12 to meet d.
  model <- paired_mc(middle_b(c(10, 12), 40, c("c", "d")), window = 0, durations = "kde")
  mixture <- function(q) mean(stats::pnorm(q, c(10, 12), stats::bw.nrd0(c(10, 12))))
  law <- diff(c(0, mixture(10.5), mixture(12.5), 1))
  expect_frequencies(as.character(b_durations(model)), stats::setNames(law, c(10, 12, 39)))
})

test_that("logspline draws from the fitted density", {
  durations <- unique(round(stats::qgamma(stats::ppoints(30), 4, 1 / 10)))
  model <- paired_mc(middle_b(durations, 150), window = 150, durations = "logspline", buffer = "hold")
  fit <- logspline::logspline(durations, lbound = 0.5, ubound = 150.5)
  cuts <- c(0, 15, 30, 45, 60, 90, 150) + 0.5
  drawn <- b_durations(model)
  law <- stats::setNames(diff(logspline::plogspline(cuts, fit)), 1:6)
  expect_frequencies(as.character(findInterval(drawn, cuts)), law)
  expect_gt(mean(!drawn %in% durations), 0.1)
})

test_that("logspline follows the weights and the time", {
  short <- round(stats::qgamma(stats::ppoints(40), 9, 1 / 2))
  source <- middle_b(c(short, short + 60), 150, weights = rep(c(1, 4), each = 40))
  drawn <- b_durations(paired_mc(source, window = 150, durations = "logspline"))
  expect_equal(mean(drawn > 50), 0.8, tolerance = 0.05)

  late <- lapply(short + 60, function(d) rep(c("a", "b", "c"), c(200, d, 200 - d)))
  source <- c(middle_b(short, 400), as_sequences(late))
  model <- paired_mc(source, window = 50, durations = "logspline")
  episodes <- subset(as_episodes(simulate(model, 4000, seed = 1)), state == "b")
  medians <- tapply(episodes$duration, episodes$start > 100, stats::median)
  expect_equal(as.vector(medians), stats::median(short) + c(0, 60), tolerance = 0.1)
})

test_that("too few values are sampled directly", {
  only <- function(durations, method) {
    sort(unique(b_durations(paired_mc(middle_b(durations, 1440), durations = method), 2000)))
  }
  for (method in c("direct", "kde", "logspline")) expect_equal(only(rep(480, 20), method), 480)
  expect_equal(only(seq(10, 50, 5), "logspline"), seq(10, 50, 5))
  expect_equal(only(rep(c(10, 30), 10), "logspline"), c(10, 30))
})

test_that("a failed fit is sampled directly, without a word", {
  source <- middle_b(c(rep(1, 50), 50, rep(98, 50)), 100)
  expect_silent(model <- paired_mc(source, window = 1, durations = "logspline"))
  expect_gt(model$densities[[1]]$failed, 0)
  expect_setequal(b_durations(model), c(1, 50, 98))
})
