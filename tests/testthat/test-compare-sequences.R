real <- spell("aaab", "abbb", "abab")
other <- spell("aaaa", "aabb")
row_of <- function(comparison, metric, state = NA) {
  table <- tidy(comparison, "all")
  unlist(table[table$metric == metric & table$state %in% state, -(1:3)])
}

test_that("each sequence's statistics are those worked out by hand", {
  stats <- sequence_stats(spell("aaab", "abbc", "ccaa"))
  expect_equal(stats$entropy, c(0.5118595, 0.9463946, 0.6309298), tolerance = 1e-6)
  expect_equal(stats$episodes, c(2, 3, 2))
  expect_equal(stats$time_b, c(1, 2, 0))
  expect_equal(stats$episodes_c, c(0, 1, 1))
  expect_equal(sequence_stats(spell("aa", ""))$entropy, c(0, 0))
  expect_equal(unlist(sequence_stats(spell("a..b"))[c("entropy", "time_(missing)")], use.names = FALSE), 1:2)
})

test_that("entropies of real days agree with TraMineR", {
  for (name in c("nhanes", "nhts")) {
    days <- as.matrix((if (name == "nhts") real_nhts() else real_nhanes())[1:30])
    expected <- utils::read.csv(real_path("reference", paste0(name, "-entropy.csv")))$entropy
    expect_equal(sequence_stats(days)$entropy, expected)
  }
})

test_that("the measures are those worked out by hand", {
  comparison <- compare_sequences(real, mine = other)
  scores <- c("real_mean", "real_sd", "mean", "sd", "statistic", "wasserstein")
  measure <- function(...) unname(row_of(comparison, ...)[scores])
  expect_equal(measure("episodes"), c(8 / 3, sqrt(4 / 3), 1.5, sqrt(0.5), 0.5, 7 / 6))
  expect_equal(measure("duration", "a"), c(1.5, 1, 3, sqrt(2), 0.75, 1.5))
  expect_equal(measure("total_time", "b"), c(2, 1, 1, sqrt(2), 0.5, 1))
  expect_equal(measure("total_time_nonzero", "b"), c(2, 1, 2, NA, 1 / 3, 2 / 3))
  expect_equal(measure("start_time", "b")[c(1, 3, 5)], c(2, 2, 0.5))
  # Up to 2 episodes and up to 4, the counts are (2, 1) against (2, 0).
  expect_equal(
    row_of(comparison, "episodes")[["kl"]],
    5 / 8 * log(5 / 8 / (5 / 6)) + 3 / 8 * log(3 / 8 / (1 / 6))
  )
  expect_equal(comparison$shares$real[, "a"], c(1, 1 / 3, 2 / 3, 0))
  expect_equal(comparison$overall$time_of_day, (0 + 2 / 3 + 1 / 6 + 1 / 2) / 4)
  expect_equal(comparison$runs$run, c("a > b", "b > a", "a > b > a", "b > a > b"))
  expect_equal(comparison$runs$real_share, c(0.8, 0.2, 0.5, 0.5))
  expect_equal(comparison$overall$runs_2, 0.2)
})

test_that("the tests agree with ks.test(), small and large, without a warning", {
  for (n in c(12, 500)) {
    sets <- list(accel_days[1:n], synthesize(accel_days, n + 7, "paired_mc", seed = 1))
    expect_silent(comparison <- compare_sequences(sets[[1]], sets[[2]]))
    values <- lapply(sets, function(x) {
      stats <- sequence_stats(x)
      list(stats$episodes, stats$entropy, stats$time_3, with(as_episodes(x), duration[state == "2"]))
    })
    keys <- list("episodes", "entropy", c("total_time", "3"), c("duration", "2"))
    for (i in 1:4) {
      test <- suppressWarnings(stats::ks.test(values[[1]][[i]], values[[2]][[i]]))
      ours <- row_of(comparison, keys[[i]][1], keys[[i]][2])
      expect_equal(unname(ours[c("statistic", "p_value")]), unname(c(test$statistic, test$p.value)))
    }
  }
})

test_that("a weight counts as a repeated sequence does", {
  weighted <- compare_sequences(as_sequences(real, weights = c(30, 10, 0)), mine = other)
  repeated <- compare_sequences(real[c(1, 1, 1, 2)], mine = other)
  same <- c("real_mean", "statistic", "wasserstein")
  expect_equal(tidy(weighted, "all")[same], tidy(repeated, "all")[same])
  expect_equal(weighted$overall, repeated$overall)
})

test_that("sets are named, matched by label, and may lack a state", {
  comparison <- compare_sequences(real, other, odd = spell("zz.z"), holdout = real)
  expect_equal(comparison$overall$method, c("other", "odd", "holdout"))
  expect_equal(comparison$overall$worst_ks[2:3], c(1, 0))
  expect_named(tidy(comparison)[1:9], c(
    "method", "metric", "state", "real_mean", "real_sd", "mean", "sd", "statistic", "p_value"
  ))
  expect_identical(as.data.frame(comparison), tidy(comparison))
  expect_snapshot(comparison)
  expect_fails(compare_sequences(real), "synthetic set")
  expect_fails(compare_sequences(real, other[0]), "no sequences")
})

test_that("tables have the paper's layouts", {
  sensitivity <- window_sensitivity(travel_days[1:100], c(120, 30), 1:2, seed = 1)
  expect_equal(sensitivity$overall$window, c(30, 30, 120, 120))
  direct <- synthesize(travel_days[1:100], method = "paired_mc", seed = 1, order = 2, window = 30)
  expect_equal(
    sensitivity$overall$worst_ks[2], compare_sequences(travel_days[1:100], direct)$overall$worst_ks
  )
  expect_snapshot({
    comparison_table(compare_sequences(real, mine = other), "episodes")
    comparison_table(compare_sequences(real, "A / x" = other, "A / y" = real, "B / x" = real), "total_time",
      show = "statistic"
    )
  })
})
