test_that("each dial moves its target by about the amount asked, in every engine", {
  for (fit in all_engines[c("direct", "tvmc", "forest")]) {
    model <- fit(travel_days)
    car <- function(...) unlist(summary(free(model, ...))$states[9, c("episodes", "mean_duration")])
    plain <- car()
    expect_equal((car(duration_scale = c(car = 1.2)) / plain)[[2]], 1.2, tolerance = 0.04)
    expect_equal((car(frequency_scale = c(car = 0.5)) / plain)[[1]], 0.5, tolerance = 0.05)
    expect_equal(summary(free(model, frequency_scale = c(shop = 0)))$states$episodes[5], 0)
    expect_identical(free(model, duration_scale = c(car = 1)), free(model))
  }
  model <- paired_mc(travel_days)
  expect_warning(simulate(model, 1, frequency_scale = c(car = 3)), "not 3", class = "pairedmc_warning")
  expect_fails(simulate(model, duration_scale = c(boat = 2)), "boat")
  expect_fails(simulate(model, duration_scale = c(car = 0)), "positive")
  expect_fails(simulate(model, frequency_scale = 2), "named by state")
})

test_that("dials are tuned for the people in newdata", {
  model <- paired_forest(travel_days, c("worker", "day_type"))
  people <- data.frame(worker = rep("no", 20000), day_type = "weekend")
  work <- function(made) sum(as_episodes(made)$state == "work")
  half <- simulate(model, newdata = people, seed = 1, frequency_scale = c(work = 0.5))
  expect_equal(work(half) / work(simulate(model, newdata = people, seed = 1)), 0.5, tolerance = 0.15)
  paths <- simulate_to_files(
    model, dir = withr::local_tempdir(), seed = 1, newdata = people, frequency_scale = c(work = 0.5),
    shard_size = 15000
  )
  expect_equal(told(quiet(read_sequences(paths[2]))), told(half[15001:20000]))
  expect_length(simulate(model, newdata = people[0, ], frequency_scale = c(work = 0.5)), 0)
})

test_that("a trial run takes people as often as their weights say", {
  model <- paired_forest(spell("ab", "ba"), data.frame(who = 1:2), min_people = 1)
  taken <- function(...) tabulate(resample_people(data.frame(who = 1:3), model, 60, ...)$who)
  expect_equal(taken(), c(20, 20, 20))
  expect_equal(taken(c(1, 4, 1)), c(10, 40, 10))
})
