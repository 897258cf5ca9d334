# The expected values of `x` and `gappy` are those of TraMineR 2.2-12, for seqdef() with these weights.
weights <- c(1, 2, 3, 4, 0.5, 1.5)
x <- spell("aaab", "abbc", "ccaa", "aaab", "abbc", "bba", weights = weights)
gappy <- spell("aaab", "a.bc", "ccaa", "aaab", "abbc", "bba", weights = weights)
comparison <- compare_sequences(x, gappy)

# The data of a type for `x` and `gappy`, which must be the same alone, as groups, and in their comparison.
both <- function(type, column, ...) {
  values <- function(plot) {
    data <- plot$data
    if (type == "mean_time") data <- data[data$state != "(missing)", ]
    unname(split(data[[column]], data$set))
  }
  alone <- c(values(autoplot(x, type, ...)), values(autoplot(gappy, type, ...)))
  testthat::expect_equal(values(autoplot(c(x, gappy), type, by = rep(1:2, each = 6), ...)), alone)
  testthat::expect_equal(values(autoplot(comparison, type, ...)), alone)
  alone
}

test_that("mean times agree with seqmeant()", {
  expect_equal(both("mean_time", "mean"), list(c(25, 13, 8.5) / 12, c(25, 11, 8.5) / 12))
  expect_equal(autoplot(comparison, "mean_time", states = "b")$data$real_mean, rep(13 / 12, 2))
})

test_that("transition rates agree with seqtrate(), also of seqdss()", {
  expect_equal(both("transitions", "rate"), list(
    c(0.6341463415, 0.3658536585, 0, 0.1875, 0.5, 0.3125, 0.5, 0, 0.5),
    c(0.7027027027, 0.2972972973, 0, 0.25, 0.3333333333, 0.4166666667, 0.5, 0, 0.5)
  ))
  expect_equal(autoplot(x, "transitions", per = "episode")$data$rate, c(0, 1, 0, 0.375, 0, 0.625, 1, 0, 0))
  expect_equal(autoplot(x, "transitions", states = c("b", "a"))$data$rate[1:2], c(0.5, 0.1875))
  expect_equal(autoplot(spell("ab"), "transitions")$data$rate, c(0, 1, NA, NA))
})

test_that("the entropy over time and the distribution agree with seqstatd()", {
  expect_equal(both("entropy_over_time", "entropy"), list(
    c(0.8194483719, 0.9808340378, 0.4658058887, 0.9584114221),
    c(0.8194483719, 0.9372305632, 0.4658058887, 0.9584114221)
  ))
  data <- autoplot(x, "distribution")$data
  expect_equal(data$share[data$state == "a"][c(1, 3, 5)], c(0.625, 0.4166666667, 0.7916666667))
  expect_equal(autoplot(spell("a.a"), "entropy_over_time")$data$entropy, c(0, NA, 0))
})

test_that("the commonest sequences agree with seqtab()", {
  shares <- lapply(both("frequent", "share"), unique)
  expect_equal(100 * shares[[1]], c(41.66666667, 25, 20.83333333, 12.5))
  expect_equal(100 * shares[[2]], c(41.66666667, 25, 16.66666667, 12.5, 4.166666667))
  rows <- function(...) {
    data <- autoplot(..., type = "frequent")$data
    as.vector(tapply(strrep(data$state, data$to - data$from), data$position, paste, collapse = ""))
  }
  expect_equal(rows(x), c("aaab", "ccaa", "abbc", "bba"))
  expect_equal(rows(comparison, n = 1), c("aaab", "aaab"))
  expect_equal(rows(spell("ba", "aab", "abb"), per = "episode"), c("ab", "ba"))
  expect_message(rows(spell("ab", "ba")), "only once")
  expect_fails(rows(comparison, n = 21), "from 1 to 20")
})

test_that("a comparison counts the whole sets, and not its examples", {
  large <- spell(rep(c("ab", "bb"), c(999, 1)))
  whole <- compare_sequences(large, large)
  expect_equal(unique(autoplot(whole, "frequent")$data$share), c(0.999, 0.001))
  expect_equal(autoplot(whole, "transitions")$data$rate[1:4], c(0, 1, 0, 1))
})

test_that("start times are weighted, and leave out first episodes", {
  expect_equal(both("start_times", "rate", states = "b")[[1]], 100 * c(0, 2.5, 0, 5) / 12)
  day <- as_sequences(spell(paste0(strrep("a", 1430), strrep("b", 5))), step = "1 min")
  last <- utils::tail(autoplot(day, "start_times")$data, 1)
  expect_equal(unlist(last[c("from", "to", "rate")]), c(from = 1410, to = 1435, rate = 100 * 30 / 25))
})

test_that("with subgroups, each has the figures of its own sequences", {
  grouped <- as_sequences(x, covariates = data.frame(sex = rep(c("f", "m"), 3)))
  within <- compare_sequences(grouped, other = grouped, by = "sex")
  for (type in c("mean_time", "transitions", "entropy_over_time", "start_times")) {
    states <- if (type != "entropy_over_time") c("a", "b")
    data <- autoplot(within, type, states = states)$data
    men <- autoplot(grouped[c(2, 4, 6)], type, states = states)$data
    column <- intersect(c("mean", "rate", "entropy"), names(men))
    expect_equal(data[data$set == "other (sex: m)", column], men[[column]])
  }
})

test_that("a Markov chain's durations follow the curve, however short they are", {
  lengths <- rep(1:6, c(32, 16, 8, 4, 2, 2))
  data <- autoplot(as_sequences(lapply(lengths, rep, x = "a")), "durations")$data
  expect_equal(data$geometric, stats::dgeom(0:5, 1 / mean(lengths)))
  expect_equal(data$geometric[1:4], data$density[1:4], tolerance = 0.02)
  expect_equal(autoplot(spell("ab"), "durations")$data$geometric, c(1, 1))
})

test_that("durations have an area of 1 in the axis's unit, and groups share their panels and bins", {
  x <- as_sequences(list(rep("a", 2), rep("a", 50)), step = "30 s")
  plot <- autoplot(x, "durations")
  expect_equal(plot$labels$x, "Episode duration (min)")
  bars <- ggplot2::layer_data(plot)
  expect_equal(sum(bars$ymax * (bars$xmax - bars$xmin) / 2), 1)
  expect_equal(autoplot(x, "mean_time")$data$label, " 13.0")
  grouped <- autoplot(x, "durations", by = 1:2)
  expect_equal(panel_titles(grouped), "State: a (n = 2)")
  expect_equal(grouped$data$duration, rep(seq(3, 48, 5), 2))
})
