source <- travel_days[1:60]

test_that("set.seed() governs a run without a seed", {
  for (fit in all_engines) {
    run <- function(seed) withr::with_seed(seed, simulate(fit(source), 20))
    expect_identical(run(1), run(1))
    expect_false(identical(run(1), run(2)))
  }
  model <- tvmc(source)
  expect_false(identical(simulate(model), simulate(model)))
})

test_that("a seed leaves the user's stream as it was, or absent", {
  withr::local_seed(1)
  before <- .Random.seed
  for (fit in all_engines) simulate(fit(source), seed = 5)
  expect_identical(.Random.seed, before)
  rm(".Random.seed", envir = globalenv())
  synthesize(source, seed = 5)
  expect_false(exists(".Random.seed", globalenv()))
  set.seed(1)
})

test_that("sequence i depends on the model, the seed and i alone", {
  for (fit in all_engines) {
    model <- if (is_able(fit, "clusters")) fit(source, clusters = "day_type") else fit(source, "day_type")
    whole <- with_threads(1, simulate(model, 3000, seed = 9))
    expect_identical(with_threads(2, simulate(model, 3000, seed = 9)), whole)
    pieces <- c(simulate(model, 1234, seed = 9), simulate(model, 1766, seed = 9, first = 1235))
    expect_identical(pieces, whole)
    expect_false(identical(told(simulate(model, 50, seed = 10)), told(whole[1:50])))
  }
})

test_that("seeded output is the same on every platform", {
  tiny <- spell("aabbbcc", "abbccca", "aaaabcc")
  expect_snapshot(for (fit in engines) print(spelled(simulate(fit(tiny), 6, seed = 1))))
})
