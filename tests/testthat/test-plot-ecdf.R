real <- spell("aaab", "abbb")

test_that("the bold line is the true difference, and reaches the KS statistic", {
  comparison <- compare_sequences(real, mine = spell("aaaa"))
  plot <- autoplot(comparison, states = "a")
  expect_equal(plot$data[c("value", "difference")], data.frame(value = c(0, 1, 3), difference = -0:-2 / 2))
  expect_s3_class(plot$layers[[length(plot$layers)]]$geom, "GeomStep")
  expect_equal(unique(plot$data$noise), 1.358 * sqrt(1 / 2 + 1 / 1))
  skip_if_not_installed("mgcv")
  data <- autoplot(comparison, states = "a", smooth = TRUE)$data
  expect_equal(data$difference, -0.5 * (data$value >= 1) - 0.5 * (data$value >= 3))
  expect_gt(length(unique(data$smooth)), 100)
})

test_that("colour stands for the method, and the dash for the variant", {
  sets <- rlang::set_names(rep(list(real), 4), c("A / x", "A / y", "B / x", "B / y"))
  plot <- autoplot(compare_sequences(real, !!!sets), states = "a")
  lines <- ggplot2::layer_data(plot, length(plot$layers))
  lines <- lines[!duplicated(lines$group), ]
  expect_equal(match(lines$colour, lines$colour), c(1, 1, 3, 3))
  expect_equal(match(lines$linetype, lines$linetype), c(1, 2, 1, 2))
})

test_that("the band is no narrower for copies of a person's sequence", {
  people <- spell("aaab", "abbb", "aabb", "bbbb", "aaaa", "abbb")
  noise <- function(copies) {
    x <- set_fields(people[rep(1:6, copies)], covariates = data.frame(who = rep(1:6, copies)))
    autoplot(compare_sequences(x, x, person = "who"), states = "a")$data$noise[1]
  }
  expect_equal(c(noise(1), noise(7)), rep(1.358 * sqrt(2 / 6), 2))
})

test_that("samples of one population stay in the band, though a person's values are alike", {
  withr::local_seed(1)
  people <- rep(1:60, each = 7)
  inside <- replicate(300, {
    samples <- replicate(2, stats::rnorm(60)[people] + stats::rnorm(420), simplify = FALSE)
    effects <- vapply(samples, design_effect, 0, rep(1, 420), people)
    gap <- max(abs(cumsum(rep(c(1, -1), each = 420)[order(unlist(samples))]))) / 420
    gap <= kolmogorov_95 * sqrt(c(sum(effects), 2) / 420)
  })
  expect_gt(mean(inside[1, ]), 0.93)
  expect_lt(mean(inside[2, ]), 0.85)
})
