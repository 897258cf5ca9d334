imputed <- function(day, model, ...) {
  spelled(unwarned(impute_sequences(spell(rep(day, 10000)), model, m = 1, seed = 1, ...))[[1]])
}

test_that("TVMC's draws have the conditional probabilities worked out by hand", {
  # Whole sequences: aaa and aab 1/4 each; aba, abc, bba and bbc 1/8 each.
  model <- tvmc(spell("aaa", "aab", "aba", "bbc"))
  expect_frequencies(imputed("a.a", model), c(aaa = 2 / 3, aba = 1 / 3))
  expect_frequencies(imputed("..a", model), c(aaa = 1 / 2, aba = 1 / 4, bba = 1 / 4))
  expect_frequencies(imputed(".b.", model), c(aba = 1 / 4, abc = 1 / 4, bba = 1 / 4, bbc = 1 / 4))
})

test_that("the paired chain's draws do, by the backward pass and by particles", {
  # "a" and "aa" have 1/4 and 3/4, and so have b lasting 1 and 2 steps. After either, c lasts to the end.
  source <- spell("abcccc", "aabbcc", weights = c(1, 3))
  whole <- c(abcccc = 1, abbccc = 3, aabccc = 3, aabbcc = 9)
  for (order in 1:2) {
    model <- paired_mc(source, order, window = 1, buffer = "hold")
    for (day in c("......", "a..ccc", "..b..c", "aa....", "...b..", ".b.c.c")) {
      expect_frequencies(imputed(day, model), prop.table(whole[grepl(day, names(whole))]))
    }
  }
})

test_that("how long the episodes on both sides last counts", {
  model <- paired_mc(spell("aaabbccd", "aaaaeccd", "abfffccd", "aaaggcdd"), window = 0)
  # An a of one step is ruled out. The c@5 that lasts one step or two follows only its own b, e or g.
  expect_frequencies(imputed("aa...ccd", model), c(aaabbccd = 1 / 2, aaaaeccd = 1 / 2))
  expect_frequencies(imputed("aa...cdd", model), c(aaaggcdd = 1))
})

test_that("a higher order and the forest look at what comes after a gap", {
  source <- spell(rep(c("xxaabb", "yyaacc"), 50))
  expect_frequencies(imputed("..aabb", paired_mc(source, 1, 0)), c(xxaabb = 1 / 2, yyaabb = 1 / 2))
  expect_frequencies(imputed("..aabb", paired_mc(source, 2, 0)), c(xxaabb = 1))
  expect_gt(mean(imputed("..aabb", paired_forest(source, window = 0)) == "xxaabb"), 0.95)
})

test_that("without a model, nothing is learnt across a gap or from an episode that one cuts", {
  x <- spell(rep(c("aaabbb", "aa.ccc", "a....."), c(10, 1, 200)))
  filled <- spelled(unwarned(impute_sequences(x, m = 1, seed = 1, window = 2))[[1]])
  expect_setequal(filled[-11], "aaabbb")
})

test_that("a gap is filled in the sequence's own cluster, or with its covariates", {
  about <- data.frame(job = rep(c("day", "night"), 30))
  source <- as_sequences(spell(rep(c("hwh", "hnh"), 30)), covariates = about)
  x <- as_sequences(spell("h.h", "..."), covariates = data.frame(job = c("night", "day")))
  for (model in list(
    tvmc(source, "job"), paired_mc(source, clusters = "job"), paired_forest(source, "job")
  )) {
    filled <- unwarned(impute_sequences(x, model, 20, seed = 1))
    expect_equal(unique(lapply(filled, spelled)), list(c("hnh", "hwh")))
  }
  expect_frequencies(imputed("h.h", tvmc(source, about$job), clusters = rep("day", 10000)), c(hwh = 1))
})

test_that("what the model cannot bridge falls back, and is counted", {
  model <- paired_mc(spell("aabbcc"), window = 0)
  x <- spell("aaaa.c", "z..yyy", "aabb......")
  expect_message(filled <- impute_sequences(x, model, 3, seed = 1), "6 of 9 drawn gaps")
  expect_equal(spelled(filled[[3]]), c("aaaabc", "zzyyyy", "aabbcccccc"))
})

test_that("observed steps never change, none stays missing, and the seed rules hold", {
  days <- as.matrix(travel_days[1:60])
  hidden <- withr::with_seed(1, matrix(rep(stats::runif(60 * 24) < 0.2, each = 60), 60, byrow = TRUE))
  x <- as_sequences(replace(days, hidden, NA), trailing = "missing")
  for (fit in c(all_engines, none = function(x) NULL)) {
    model <- fit(travel_days[61:200])
    run <- function(threads) with_threads(threads, unwarned(impute_sequences(x, model, 2, seed = 1)))
    filled <- run(2)
    expect_identical(run(1), filled)
    expect_false(anyNA(as.matrix(filled[[2]])) || identical(filled[[1]], filled[[2]]))
    expect_equal(as.matrix(filled[[2]])[!hidden], days[!hidden])
  }
})

test_that("the result has a long form and a plot", {
  filled <- impute_sequences(spell("aab", "a.b"), tvmc(spell("aab")), m = 2)
  long <- as.data.frame(filled, include = TRUE)
  expect_equal(long[1:2], data.frame(.imp = rep(0:2, each = 2), .id = 1:2))
  expect_equal(as.character(long$t2), c("a", NA, "a", "a", "a", "a"))
  expect_equal(
    as.character(autoplot(filled)$data$state), c("a", "(missing)", "b", "a", "a", "b", "a", "a", "b")
  )
  expect_output(print(filled), "Filled 1 gap of 1 step")
  expect_fails(impute_sequences(spell("..")), "no observed")
  expect_fails(impute_sequences(spell("a."), "forest"), "`model`")
})

test_that("a model that is given is said to leave its uncertainty out, and a forest to be approximate", {
  source <- spell(rep("aab", 20))
  expect_output(print(impute_sequences(spell("a.b"), tvmc(source))), "uncertainty is not in the draws")
  expect_warning(impute_sequences(spell("a.b"), paired_forest(source)), "paired_net")
  expect_fails(impute_sequences(spell("a.b"), tvmc(source), engine = "net"), "no `model`")
  expect_warning(impute_sequences(spell("a.b"), tvmc(source), particles = 5), "not a net")
  expect_fails(impute_sequences(spell("a.b"), engine = "net", window = 1), "`window`")
})

test_that("only the part `between` is filled, on each day and over midnight", {
  x <- as_sequences(spell("a......a......a", "aaaaaaaaaaaaaaa", "..a."), step = "4 h", day_start = "04:00")
  filled <- function(between) {
    spelled(unwarned(impute_sequences(x, tvmc(x[2]), 1, between = between))[[1]])[-2]
  }
  expect_equal(filled(c("07:00", "16:00")), c("aaa....aa....aa", ".aa."))
  expect_equal(filled(c("20:00", "04:00")), c("a...aa.a..aa..a", "..a."))
  expect_equal(filled(c(2, 4)), c("aaaa...a......a", ".aaa"))
  expect_equal(filled(c("00:00", "24:00")), c(strrep("a", 15), "aaaa"))
  expect_message(some <- impute_sequences(x, tvmc(x[2]), between = 2:3), "from 08:00 to 16:00")
  expect_output(print(some), "Filled 3 steps and left 12 missing")
  expect_fails(filled(c("7", "late")), "two clock times")
  expect_fails(filled(c(4, 2)), "between")
  expect_fails(filled(c("05:00", "06:00")), "No step")
  expect_fails(impute_sequences(spell("a.a"), between = c("07:00", "22:00")), "no clock")
})

test_that("the analyses of the completed sets are pooled by Rubin's rules", {
  about <- data.frame(age = 1:40 %% 7)
  x <- as_sequences(spell(rep(c("aab", "abb", "a.b", "bbb"), 10)), covariates = about)
  filled <- quiet(impute_sequences(x, m = 4, seed = 1, engine = "chain"))
  stats <- sequence_stats(filled)
  expect_equal(stats[c(".imp", ".id")], data.frame(.imp = rep(1:4, each = 40), .id = 1:40))
  expect_equal(stats$time_a[stats$.imp == 3], sequence_stats(filled[[3]])$time_a)
  shift <- 10
  expect_equal(with(filled, length(.sequences) + shift)$analyses, rep(list(50), 4))
  fits <- with(filled, lm(time_a ~ age))
  expect_output(print(fits), "4 analyses")
  formula <- time_a ~ age
  expect_equal(with(filled, coef(lm(formula)))$analyses, lapply(fits$analyses, coef))
  expect_equal(sequence_stats(c(filled[1:3], filled[4])), stats)
  skip_if_not_installed("mice")
  slopes <- sapply(split(stats, stats$.imp), function(one) coef(summary(lm(time_a ~ age, one)))[2, 1:2])
  pooled <- summary(mice::pool(fits))
  expect_equal(pooled$estimate[2], mean(slopes[1, ]))
  expect_equal(pooled$std.error[2], sqrt(mean(slopes[2, ]^2) + 1.25 * stats::var(slopes[1, ])))
})

test_that("the plot of the gaps has each one, and the share that is missing", {
  x <- spell("aaaa", "a..a", "aa.a", ".aaa")
  plot <- autoplot(x, "gaps")
  expect_equal(plot$data$share, c(1, 1, 2, 0, 0) / 4)
  bars <- plot$layers[[1]]$data
  expect_equal(bars[c("from", "to", "top")], data.frame(from = c(1, 2, 0), to = c(3, 3, 1), top = 1:3 / 4))
  expect_equal(autoplot(impute_sequences(x, tvmc(x[1])), "gaps")$data, plot$data)
  expect_s3_class(ggplot2::ggplot_build(autoplot(x[1], "gaps")), "ggplot_built")
  panels <- ggplot2::ggplot_build(autoplot(x, "gaps", by = c("f", "f", "m", "m")))$layout$layout
  expect_equal(as.character(panels$set), c("f", "m"))
})

test_that("it says so where nothing is filled, or a sequence ends before the model's", {
  days <- coarsen_steps(travel_days[1:60], 60)
  model <- tvmc(days)
  expect_message(impute_sequences(days[1:3], m = 1, seed = 1), "no missing steps")
  expect_message(impute_sequences(days[1:3, 1:8], model, m = 1, seed = 1), "rest of 3 sequences")
  mornings <- as_sequences(cbind(as.matrix(days[1:3, 1:8]), matrix(NA, 3, 16)), trailing = "missing")
  expect_false(anyNA(as.matrix(expect_silent(impute_sequences(mornings, model, m = 1, seed = 1))[[1]])))
})

test_that("with() runs an expression that was made earlier", {
  sets <- quiet(impute_sequences(coarsen_steps(travel_days[1:60], 60), m = 2, seed = 1))
  formula <- time_work ~ worker
  analysis <- expression(stats::lm(formula))
  wanted <- coef(with(sets, lm(time_work ~ worker))$analyses[[2]])
  expect_equal(coef(with(sets, analysis)$analyses[[2]]), wanted)
})
