test_that("the summaries of a sequence are those worked out by hand", {
  model <- quiet(paired_net(spell(rep(c("aabbbaac", "abbbbbbb"), 5)), fidelity = 0.1))
  model$layout$grids <- list(list(period = 2L, phase = 1L))
  expect_equal(
    rs_net_summaries(model, with_states(spell("aabbbaac"), model$source$states), 1:2),
    c(4, 2, 2, 1, 7, 3, 1, 3, 3, 5, 4, 2, 2, 1, 2 / 4, 2 / 4, 2, 2, 3, 3)
  )
})

test_that("a draw is kept with the probability that its score gives", {
  model <- quiet(paired_net(spell(rep(c("aa", "bb"), 30)), guard = FALSE))
  share <- function(model) mean(spelled(simulate(model, 20000, seed = 1)) == "aa")
  odds <- share(model) / (1 - share(model)) / 3
  model$tilt <- list(states = 1L, summary = 0L, cut = 1, effect = -log(3), by_context = list(0))
  expect_equal(share(model), odds / (1 + odds), tolerance = 0.04)
  expect_equal(spelled(simulate(model, 9, seed = 1))[6:9], spelled(simulate(model, 4, seed = 1, first = 6)))
  model$tilt$summary <- 99L
  expect_fails(simulate(model), "calibration", "damaged")
})

test_that("the calibration brings back an effect that a short fit has shrunk", {
  x <- coarsen_steps(travel_days, 60)
  model <- quiet(paired_net(x, "worker", fidelity = 0.03, guard = FALSE))
  effect <- function(x) stats::coef(stats::lm(time_work ~ worker, sequence_stats(x)))[[2]]
  miss <- function(model) abs(effect(simulate(model, 10000, seed = 1)) - effect(x))
  expect_lt(miss(model), 0.7 * miss(change(model, "tilt", NULL)))
})
