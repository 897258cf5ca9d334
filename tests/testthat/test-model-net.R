travel_net <- remembered(function() paired_net(travel_days[1:800]))
own_values <- function(model, x) unname(attr(logLik(model, x), "sequences"))

test_that("the probabilities of all sequences sum to 1, and are the sampler's frequencies", {
  every <- unlist(lapply(2:4, function(n) do.call(paste0, expand.grid(rep(list(c("a", "b", ".")), n)))))
  source <- spell(rep(every, 1 + seq_along(every) %% 3))
  model <- paired_net(source, guard = FALSE)
  law <- stats::setNames(exp(own_values(model, spell(every, states = c("a", "b")))), every)
  expect_equal(sum(law), 1, tolerance = 1e-5)
  expect_law(model, prop.table(law))
})

test_that("it learns strict rules from a small source, and weights count", {
  day <- function(first, last) paste0(first, first, "abababab", last, last)
  days <- c(day("X", "P"), day("Y", "Q"), day("Z", "R"))
  model <- paired_net(spell(rep(days, 30), weights = rep(c(1, 3, 0), 30)))
  shares <- prop.table(table(factor(spelled(simulate(model, 4000, seed = 1)), days), useNA = "always"))
  expect_lt(max(abs(shares - c(0.25, 0.75, 0, 0))), 0.03)
})

test_that("it finds round times, by the steps or by the clock", {
  periods <- function(x) vapply(describe_layout(x, max(lengths(x)), seq_along(x), 1)$grids, toString, "")
  diaries <- function(ends, last, ...) {
    episodes <- data.frame(id = seq_along(ends), state = rep(1:2, each = length(ends)))
    as_sequences(sequences_from_episodes(cbind(episodes, duration = c(ends, last - ends))), ...)
  }
  withr::local_seed(1)
  expect_equal(periods(diaries(sample(1439, 900, TRUE), 1440)), character())
  late <- diaries(7 + 15 * sample(90, 900, TRUE), 1440)
  expect_equal(periods(late), "15, 7")
  expect_gt(mean(simulate(paired_net(late), 1000, 1, guard = FALSE)$duration %% 15 %in% 7:8), 0.95)
  seconds <- diaries(480 + 900 * sample(90, 900, TRUE), 86400, step = "1 s", day_start = "04:07")
  expect_equal(periods(seconds)[1], "900, 480")
  starts <- as_episodes(simulate(paired_net(seconds), 1000, 1, guard = FALSE))$start
  expect_gt(mean(starts[starts > 0] %% 900 == 480), 0.9)
})

test_that("a week keeps its nights", {
  days <- as.matrix(travel_days[1:700])[, seq(5, 1440, 10)]
  weeks <- as_sequences(matrix(t(days), ncol = 7 * 144, byrow = TRUE), step = "10 min", day_start = "04:00")
  at_home <- function(x) rowMeans(matrix(colMeans(as.matrix(x) == "home"), 144))
  expect_lt(max(abs(at_home(synthesize(weeks, 500, "net", 1)) - at_home(weeks))), 0.1)
})

test_that("lengths are drawn as they are if common, and smoothed if not", {
  steps <- c(rep(20, 60), withr::with_seed(1, sample(100:200, 60)))
  model <- paired_net(lapply(steps, function(n) rep(1:2, c(10, n - 10))), guard = FALSE)
  made <- sequence_steps(simulate(model, 4000, seed = 1))
  expect_equal(mean(made == 20), 0.5, tolerance = 0.05)
  expect_equal(summary(made[made > 20])[2:5], summary(steps[steps > 20])[2:5], tolerance = 0.04)
  expect_gt(mean(!made %in% steps), 0.15)
  expect_equal(
    sum(exp(length_log_chances(model$lengths, 1:400, unlinked_contexts(400)))), 1, tolerance = 1e-3
  )
})

test_that("nights of unequal length end as real ones do", {
  night <- function(cycles) {
    durations <- c(stats::rpois(1, 25), ceiling(stats::rgamma(4 * cycles, 4, 0.1)), sample(3:12, 1))
    rep(c("W", rep(c("N2", "N3", "N2", "R"), cycles), "W"), durations)
  }
  nights <- withr::with_seed(1, lapply(sample(4:6, 80, TRUE), night))
  made <- synthesize(nights, 1000, "net", seed = 1)
  last <- made$offset[-1]
  expect_gt(mean(made$states[made$state[last]] == "W" & made$duration[last] <= 15), 0.85)
  expect_lt(mean(made$duration > 300), 1e-4)
})

test_that("odd sources give sequences of their own kind", {
  net <- function(x) simulate(quiet(paired_net(x, guard = FALSE, min_people = 1)), 50, seed = 1)
  for (days in list("aaa", c("a", "b"), "ab", "a.b")) {
    expect_gt(mean(spelled(net(spell(rep(days, 30)))) %in% days), 0.9)
  }
  expect_equal(sequence_steps(net(spell("abc"))), rep(3, 50))
  many <- as_sequences(lapply(0:19, function(i) 50 * i + 1:50))
  made <- matrix(as.integer(as.matrix(net(many))), 50)
  expect_true(all(diff(t(made)) %in% 0:1))
  expect_message(paired_net(travel_days[1:20]), "paired_mc", class = "pairedmc_message")
  expect_length(simulate(travel_net(), 0), 0)
})

test_that("covariates steer the sequences, row by row", {
  about <- data.frame(job = rep(c("day", "night", NA), 80), size = c(1:239, NA), on = .Date(0:1))
  model <- paired_net(spell(paste0(c("wh", "hw", "hh"), ifelse(about$size %in% 1:120, "y", "x"))), about)
  people <- data.frame(name = 1:3, job = c("night", NA, "day"), size = c(-5, 200, 900), on = NA)
  made <- simulate(model, newdata = people[rep(1:3, 200), ], seed = 1)
  expect_gt(mean(spelled(made) == c("hwy", "hhx", "whx")), 0.95)
  expect_equal(made$covariates[1:3, ], people)
  expect_fails(simulate(model, newdata = transform(people, job = "retired")), "unseen level", "data")
  expect_fails(logLik(model, spell("why")), "needs the covariates")
  # No value near the source's extremes is stored.
  expect_equal(range(model$coding$size$values), c(6, 234), tolerance = 0.01)
})

test_that("covariates that act together are found, and others are not", {
  about <- expand.grid(job = c("yes", "no"), noise = 1:3, day = c("week", "end"), copy = 1:50)[1:3]
  pairs <- function(works) {
    x <- as_sequences(spell(ifelse(works, "hww", "hhh")), covariates = about)
    find_interactions(x, learn_net_coding(about, 1:600, 5))
  }
  chance <- withr::with_seed(1, stats::runif(600))
  expect_equal(pairs(about$job == "yes" & about$day == "week" & chance < 0.8), list(c("job", "day")))
  expect_length(pairs(chance < 0.1 + 0.4 * (about$job == "yes") + 0.4 * (about$day == "week")), 0)
})

test_that("the model holds no sequences, and its size does not follow theirs", {
  larger <- paired_net(travel_days[rep(1:800, 5)], fidelity = 0.1, guard = FALSE)
  expect_length(larger$source, 0)
  size <- function(model) length(serialize(replace(model, "guard", NULL), NULL))
  expect_equal(size(larger), size(travel_net()), tolerance = 0.1)
})

test_that("the guard refuses unique copies until it is dropped", {
  model <- travel_net()
  days <- told(travel_days[1:800])
  ordinary <- is_ordinary(outsider_log_chances(travel_days[1:800], 1:800))
  unique_days <- setdiff(days[!ordinary], days[duplicated(days)])
  copies <- function(model) sum(told(simulate(model, 20000, 1)) %in% unique_days)
  expect_equal(copies(model), 0)
  expect_output(print(model), "Do not share")
  model$guard <- NULL
  expect_output(print(model), "Before you share")
  expect_gt(copies(model), 0)
  expect_fails(simulate(model, guard = TRUE), "no fingerprints")
})

test_that("more fidelity comes closer to the source", {
  source <- travel_days[1:800]
  gap <- function(model) mean(own_values(model, source)) - mean(own_values(model, travel_days[801:1000]))
  expect_gt(gap(travel_net()), gap(paired_net(source, fidelity = 0.2)) + 0.4)
  expect_fails(paired_net(source, fidelity = 0), "positive")
})

test_that("logLik sums by weight, and finds the odd day", {
  model <- travel_net()
  days <- as.matrix(travel_days[801:900])
  days[7, ] <- rev(days[7, c(721:1440, 1:720)])
  days[7, 100:140] <- c("bus", "bike", "rail")[1:41 %% 3 + 1]
  values <- own_values(model, days)
  expect_equal(which.min(values), 7)
  expect_true(all(is.finite(values)))
  weighted <- logLik(model, as_sequences(days, weights = rep(c(10, 30), 50)))
  expect_equal(as.numeric(weighted), sum(values * c(0.5, 1.5)))
  expect_equal(stats::nobs(weighted), 100)
  expect_fails(logLik(model), "newdata")
  expect_fails(logLik(model, spell("ab")), "states that the model has not", "data")
  expect_fails(logLik(model, as_sequences(days, step = "10 min")), "step", "data")
})

test_that("the course of a fit is plotted, and a holdout changes nothing else", {
  model <- paired_net(travel_days[1:800], holdout = travel_days[801:1000])
  expect_identical(model$weights, travel_net()$weights)
  data <- autoplot(model)$data
  held <- data$value[data$set == "Holdout"]
  episodes <- length(travel_days[801:1000]$state)
  expect_equal(held[20], as.numeric(logLik(model, travel_days[801:1000])) / episodes, tolerance = 0.02)
  expect_equal(unique(as.character(autoplot(travel_net())$data$set)), "Source")
  expect_snapshot(model)
})

test_that("the fit and the draws are the same on any threads, in pieces and in files", {
  model <- with_threads(3, paired_net(travel_days[1:800]))
  expect_identical(model, travel_net())
  whole <- with_threads(1, simulate(model, 900, seed = 9))
  expect_identical(c(simulate(model, 333, seed = 9), simulate(model, 567, seed = 9, first = 334)), whole)
  paths <- simulate_to_files(model, 900, withr::local_tempdir(), seed = 9, shard_size = 500)
  expect_equal(told(quiet(read_sequences(paths[2]))), told(whole[501:900]))
  withr::local_seed(1)
  before <- .Random.seed
  few <- travel_days[1:60]
  expect_identical(synthesize(few, 90, "net", seed = 9), simulate(paired_net(few), 90, seed = 9))
  expect_identical(.Random.seed, before)
  expect_identical(in_fresh_r(function(model) simulate(model, 900, seed = 9), model), whole)
})

test_that("each dial moves its target by about the amount asked", {
  car <- function(made) unlist(summary(made)$states[9, c("episodes", "mean_duration")])
  both <- free(travel_net(), duration_scale = c(car = 1.2), frequency_scale = c(car = 0.5))
  ratios <- car(both) / car(free(travel_net()))
  expect_equal(ratios[["mean_duration"]], 1.2, tolerance = 0.04)
  expect_equal(ratios[["episodes"]], 0.5, tolerance = 0.05)
  expect_equal(car(simulate(travel_net(), 2000, 1, frequency_scale = c(car = 0)))[["episodes"]], 0)
})

test_that("a damaged net gives an error", {
  model <- travel_net()
  damage <- list(
    list("weights", NULL), list("weights", model$weights[-1]), list("weights", NA * model$weights),
    list("layout", NULL), list(c("layout", "hidden"), 16L), list(c("layout", "successors"), list()),
    list(c("layout", "longest"), 5L), list(c("layout", "groups"), 0L), list(c("lengths", "to"), 1e9),
    list(c("lengths", "share"), NA_real_), list("lengths", NULL), list("episodes", NULL),
    list("source", NULL), list(c("source", "states"), "home"), list("coding", list(age = 1))
  )
  for (case in damage) {
    damaged <- change(model, case[[1]], case[[2]])
    expect_fails(simulate(damaged, 5), "damaged", "damaged")
    expect_fails(logLik(damaged, travel_days[1:5]), "damaged", "damaged")
  }
})

test_that("it comes close to real travel days without copying them", {
  train <- real_split(real_nhts(), "train")
  holdout <- real_split(real_nhts(), "holdout")
  model <- paired_net(train)
  made <- simulate(model, 20000, seed = 1)
  overall <- compare_sequences(
    train, made, holdout = holdout, classifier = TRUE, seed = 1, person = "houseid"
  )$overall
  expect_lte(overall$auc[1], 0.61)
  expect_lte(overall$worst_ks[1], 0.08)
  expect_lte(share_closer(made, train, holdout), 0.6)
  expect_equal(summary(made)$episodes, summary(train)$episodes, tolerance = 0.05)
  expect_lte(back_another_way(made, "car"), 0.02)
  expect_lte(back_another_way(made, "walk"), 0.25)
  expect_lte(abs(on_quarter_hour(made) - on_quarter_hour(train)), 0.02)
  expect_lte(back_another_way(simulate(model, 20000, seed = 1, frequency_scale = c(car = 0.5)), "car"), 0.04)
})

test_that("Ctrl-C stops a long fit", {
  expect_interruptible(function() pairedmc::accel_days, function(x) paired_net(x, fidelity = 100))
})
