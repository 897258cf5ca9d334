test_that("where no tree splits, a donor is drawn as in the chain", {
  # Three sequences give their first episode, so after it the other two give the donors.
  model <- paired_forest(spell("abbb", "aacc", "aaad", weights = c(1, 1, 2)), window = 3)
  expect_frequencies(spelled(free(model)), c(
    accc = 1 / 12, addd = 1 / 6, aabb = 1 / 12, aadd = 1 / 6, aaab = 1 / 4, aaac = 1 / 4
  ))
})

test_that("it remembers what a chain forgets", {
  day <- function(first, last) paste0(first, first, "abababab", last, last)
  source <- spell(rep(c(day("X", "P"), day("Y", "Q"), day("Z", "R")), 60))
  kept <- function(made) mean(spelled(made) %in% spelled(source))
  expect_lt(kept(simulate(paired_mc(source, 2, 0), 1000, seed = 1)), 0.4)
  expect_gt(kept(simulate(paired_forest(source, window = 0), 1000, seed = 1)), 0.99)
})

test_that("small and odd sources give the right result", {
  for (days in list("aabbbc", c("aaa", "aaa"), c("a", "b"), c("a.b", "ccc"), c("ab", "cddd"))) {
    expect_setequal(spelled(free(paired_forest(spell(days), window = 0))), days)
  }
  expect_length(synthesize(travel_days, 0), 0)
  model <- paired_forest(spell("ab", "cd"), clusters = c("x", "y"))
  expect_frequencies(spelled(free(model, cluster_weights = c(x = 1, y = 4))), c(ab = 0.2, cd = 0.8))
})

test_that("covariates steer the days, row by row", {
  about <- data.frame(
    job = rep(c("day", "night", NA), 40), age = c(1:119, NA), size = rep(c(1, 9), each = 60)
  )
  days <- paste0(c("wh", "hw", "hh"), ifelse(about$size > 5, "x", "y"))
  model <- paired_forest(spell(days), about, window = 0)
  people <- data.frame(
    name = 1:4, job = c("night", NA, "day", "day"), age = c(20, 500, 3, 90), size = c(0, 8, 2, 7)
  )
  made <- simulate(model, newdata = people, seed = 1)
  expect_equal(spelled(made), c("hwy", "hhx", "why", "whx"))
  expect_equal(made$covariates, people)
  expect_identical(simulate(model, newdata = people[3:4, ], seed = 1, first = 3), made[3:4])
  drawn <- simulate(model, 500, seed = 1)
  expect_equal(startsWith(spelled(drawn), "w"), drawn$covariates$job %in% "day")
  expect_length(simulate(model, newdata = people[0, ]), 0)
  expect_snapshot(error = TRUE, {
    simulate(model, newdata = transform(people, job = "retired"))
    simulate(model, newdata = transform(people, age = "old"))
    simulate(model, 9, newdata = people)
    paired_forest(spell(days), "job")
  })
})

test_that("it comes close to real days without copying them", {
  for (days in list(real_nhanes(), real_nhts())) {
    train <- real_split(days, "train")
    made <- synthesize(train, 20000, seed = 1)
    overall <- compare_sequences(train, made)$overall
    expect_lte(overall$worst_ks, 0.04)
    expect_lte(overall$time_of_day, 0.015)
    expect_gte(summary(made)$episodes[["sd"]] / summary(train)$episodes[["sd"]], 0.93)
    expect_lte(share_closer(made, train, real_split(days, "holdout")), 0.6)
  }
})

test_that("Ctrl-C stops a long fit", {
  expect_interruptible(
    function() pairedmc::accel_days, function(x) paired_forest(x, trees = 3000, min_donors = 20)
  )
})
