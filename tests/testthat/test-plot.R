test_that("an index plot has each sequence's states, in the order asked for", {
  x <- spell("ba.", "ab", "aab")
  shown <- function(...) as.character(autoplot(x, ...)$data$state)
  expect_equal(shown(sort = "none"), c("b", "a", "(missing)", "a", "b", NA, "a", "a", "b"))
  expect_equal(shown(sort = "start"), shown(sort = 3:1))
  expect_equal(nrow(autoplot(spell(rep("ab", 700)))$data), 600 * 2)
  expect_equal(nrow(autoplot(spell(strrep("ab", 720)))$data), 720)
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

test_that("a state has one colour, whichever others a set has", {
  fill <- function(x, type) unique(ggplot2::layer_data(autoplot(x, type))$fill)
  only_b <- spell("bb", states = c("a", "b"))
  expect_equal(c(fill(only_b, "index"), fill(only_b, "distribution")), rep(state_colours(2)[2], 2))
  expect_false(anyDuplicated(state_colours(201)) > 0)
})

test_that("a set's labels and colours are used, and a comparison takes the source's by state", {
  x <- spell("ab", "bb")
  x$state_labels <- c("Asleep", "Busy")
  x$state_colours <- c("#111111", "#222222")
  fill <- function(plot) ggplot2::ggplot_build(plot)$plot$scales$get_scales("fill")
  expect_equal(unname(fill(autoplot(x))$get_labels()), c("Asleep", "Busy"))
  other <- spell("cb", "ba", states = c("c", "b", "a"))
  other$state_labels <- c("Calm", "B", "A")
  scale <- fill(autoplot(compare_sequences(x, other), "distribution"))
  expect_equal(unname(scale$get_labels()), c("Asleep", "Busy", "Calm"))
  expect_equal(unname(scale$map(c("a", "b", "c"))), c("#111111", "#222222", state_colours(1)))
  expect_equal(panel_titles(autoplot(x, "start_times")), "State: Busy")
})

test_that("a legend says how many of the states it lists", {
  legend <- function(used) scale_states(state_counts(used, as.character(1:81)), list(states = 1:81))
  expect_equal(legend(1:12)[[2]]$fill, "State")
  expect_length(legend(1:12)[[1]]$breaks, 12)
  expect_equal(legend(1:30)[[2]]$fill, "20 largest of 81 states")
  expect_length(legend(1:30)[[1]]$breaks, 20)
})

test_that("panels name their variable and their size, and keep their order", {
  x <- as_sequences(spell("a", "b", "a"), covariates = data.frame(sex = c("m", "f", "m")))
  expect_equal(panel_titles(autoplot(x, by = "sex")), c("sex: f (n = 1)", "sex: m (n = 2)"))
  wave <- c(10, 9, 100)
  expect_equal(panel_titles(plot(x, by = wave)), paste0("wave: ", c(9, 10, 100), " (n = 1)"))
  expect_equal(levels(autoplot(x, by = wave)$data$set), c("9", "10", "100"))
  comparison <- compare_sequences(x, mine = x[1:2])
  expect_equal(panel_titles(autoplot(comparison, "index")), c("source (n = 3)", "mine (n = 2)"))
})

test_that("the plot of gaps shows where sequences end", {
  plot <- autoplot(spell("a.aa", "aa", "aaaa"), "gaps")
  expect_equal(unlist(plot$layers[[2]]$data[c("from", "to", "top")]), c(from = 2, to = 4, top = 2 / 3))
})

test_that("arguments of other types, and groups without weight, are not passed over in silence", {
  x <- spell("ab", "ba", weights = c(1, 0))
  expect_fails(autoplot(x, "pie"), "`type`")
  expect_warning(autoplot(x, "index", double = TRUE), "`double` is ignored", class = "pairedmc_warning")
  expect_warning(autoplot(x, "mean_time", by = 1:2), "left out", class = "pairedmc_warning")
})

# Drawing is slow, so the odd cases are all in one set: an unused state, gaps, unequal lengths and weights.
test_that("every plot draws", {
  x <- spell("aab.c", "abb", "c", "aab.c", weights = 1:4, states = c("a", "b", "c", "d"))
  x <- as_sequences(x, step = "12 h", day_start = "04:00")
  types <- c("index", "durations", "gaps", "frequent", "start_times")
  for (type in types) draws(plot(x, type, by = c(1, 2, 2, 1)))
  sensitivity <- window_sensitivity(x, 1:2, 1, seed = 1, holdout = x)
  for (type in c("windows", "ecdf")) draws(plot(sensitivity, type, states = "a"))
  comparison <- compare_sequences(x, x)
  types <- c("entropy", "distribution", "mean_time", "transitions", "entropy_over_time", "actogram")
  for (type in types) draws(plot(comparison, type))
  clusters <- cluster_sequences(x, k = 2)
  for (type in c("distribution", "index", "sequences")) builds(plot(clusters, type))
})

test_that("the smallest and the widest sets can be plotted", {
  many <- as_sequences(lapply(0:2, function(i) (1:201 + 20 * i) %% 201))
  for (type in c("index", "mean_time", "transitions")) builds(autoplot(many, type))
  types <- c("index", "distribution", "durations", "entropy_over_time", "start_times", "actogram")
  for (type in types) builds(autoplot(spell("a"), type))
  builds(autoplot(compare_sequences(spell("a"), spell("a"))))
  expect_fails(autoplot(spell("a"), "transitions"), "no transitions")
})
