test_that("sequences of one length are cut to the lengths given, in every engine", {
  for (fit in all_engines[c("direct", "tvmc", "forest", "net")]) {
    model <- quiet(fit(travel_days[1:200]))
    made <- simulate(model, seed = 1, lengths = c(1, 700, 1440))
    whole <- as.matrix(simulate(model, 3, seed = 1))
    expect_equal(sequence_steps(made), c(1, 700, 1440))
    expect_equal(as.matrix(made)[2, 1:700], whole[2, 1:700])
    expect_null(made$covariates)
    expect_equal(sequence_steps(simulate(model, 2, lengths = "12 hours")), c(720, 720))
  }
})

# Each life ends in a step of "z".
lives <- function() {
  life <- function(steps) c(rep("a", steps %/% 2), rep("b", steps - steps %/% 2 - 1), "z")
  as_sequences(lapply(rep(10:39, 10), life), covariates = data.frame(group = rep(c("u", "v"), 150)))
}

test_that("sequences of many lengths still end as the source's do", {
  for (fit in all_engines[c("forest", "net")]) {
    model <- quiet(fit(lives(), "group"))
    people <- data.frame(group = "u", years = rep(c(12, 25, 38), 20))
    made <- simulate(model, newdata = people, lengths = "years", seed = 1, guard = FALSE)
    expect_equal(sequence_steps(made), people$years)
    expect_equal(made$covariates, people)
    expect_gt(mean(endsWith(told(made), "z 1")), 0.95)
    alone <- quiet(simulate(model, lengths = people$years, seed = 1, guard = FALSE))
    expect_equal(sequence_steps(alone), people$years)
    expect_named(alone$covariates, "group")
  }
})

test_that("lengths hold with channels, rules and files", {
  model <- quiet(paired_net(channel_days(100), fidelity = 0.1))
  expect_equal(sequence_steps(simulate(model, seed = 1, lengths = c(10, 36, 20))), c(10, 36, 20))
  model <- paired_mc(travel_days)
  steps <- rep(c(600, 900), 20)
  made <- unsaid(simulate(model, seed = 1, lengths = steps, rules = ~ time_car <= 30))
  expect_equal(sequence_steps(made), steps)
  expect_lte(max(sequence_stats(made)$time_car), 30)
  paths <- simulate_to_files(model, dir = withr::local_tempdir(), seed = 1, lengths = steps, shard_size = 25)
  expect_equal(told(quiet(read_sequences(paths[2]))), told(simulate(model, seed = 1, lengths = steps)[26:40]))
})

test_that("wrong lengths are refused", {
  model <- paired_mc(travel_days)
  for (wrong in list(0, 1441, 2.5, NA_real_, "90 sec")) {
    expect_fails(simulate(model, 1, lengths = wrong), "from 1 to the model's longest, 1,440")
  }
  expect_fails(simulate(model, 3, lengths = c(5, 6)), "one a sequence")
  expect_fails(simulate(model, 3, lengths = "minutes"), "minutes")
  expect_fails(simulate(model, 3, lengths = TRUE), "numbers of steps")
})
