# Each of 60 people goes from a to b to c. `odd` ones follow them.
crowd <- function(...) spell(rep(c("aabbcc", "abbbcc", "aaabcc"), 20), ...)

test_that("a state that few people have is in neither the model nor its output", {
  x <- crowd("aazzcc", "zzabcc", "zzzzzz")
  expect_message(model <- paired_net(x), 'state "z".*lower `min_people`')
  expect_equal(simulate(model, 200, seed = 1)$states, c("a", "b", "c"))
  expect_output(print(model), "Withheld, for under 5 people: some states")
  expect_true("z" %in% quiet(paired_net(x, min_people = 3))$source$states)
  # One person's five days are one person's.
  x <- crowd(rep("aazzcc", 5))
  x$covariates <- data.frame(who = pmin(seq_along(x), 61))
  expect_false("z" %in% quiet(paired_net(x, person = "who", fidelity = 0.1))$source$states)
})

test_that("a withheld state gives its time to the one before, or at the start to the one after", {
  x <- spell("azzb", "zzab", "azza", "zzzz", "", "bzyz")
  absorbed <- absorb_states(x, match(c("y", "z"), x$states))
  expect_equal(spelled(absorbed), c("aaab", "aaab", "aaaa", "", "", "bbbb"))
})

test_that("a net still scores and fills sequences that have a state which it withheld", {
  x <- crowd("aazzcc")
  model <- quiet(paired_net(x, holdout = x))
  values <- attr(logLik(model, x), "sequences")
  expect_lt(values[61], min(values[-61]) - 10)
  filled <- quiet(impute_sequences(spell("azz.cc", "a..bcc"), model, 1, seed = 1))[[1]]
  expect_match(spelled(filled), "^a(zz[abc]|[abc]{2}b)cc$")
})

test_that("a source with nothing to spare keeps working, with a warning", {
  expect_warning(model <- quiet(paired_net(spell("aab", "abb"), guard = FALSE)), "fewer than 5 people")
  expect_equal(model$source$states, c("a", "b"))
  expect_warning(model <- quiet(paired_net(as_sequences(as.list(letters)), guard = FALSE)), "they are kept")
  expect_length(model$source$states, 26)
})

test_that("a transition that few people make is never drawn, unless a state needs it", {
  model <- quiet(paired_net(crowd("aabbca", "aacccc"), guard = FALSE))
  expect_match(spelled(simulate(model, 3000, seed = 1)), "^a+b*(bc+)?$")
  # Five people enter d and leave it, each in another way.
  before <- c(rep(1, 200), 1:5, rep(9, 5))
  after <- c(rep(2, 200), rep(9, 5), 1:5)
  expect_true(all(common_changes(before, after, seq_along(before), 5)))
  expect_equal(which(!common_changes(c(before, 2), c(after, 1), 1:211, 5)), 211)
})

test_that("an exact time gets a term only if enough people have it, and it stands out", {
  x <- as_sequences(lapply(c(rep(20:80, 2), rep(47, 20), rep(93, 4)), function(d) rep(1:2, c(d, 100 - d))))
  layout <- describe_source(x, list(), seq_along(x))$layout
  durations <- function(owners) intersect(exact_terms(x, layout, owners, 5) + 1, 1:100)
  expect_equal(durations(seq_along(x)), 47)
  expect_length(durations(pmin(seq_along(x), 123)), 0)
  learnt <- function(least) sum(utils::tail(quiet(paired_net(x, min_people = least))$weights, 500) != 0)
  expect_gt(learnt(5), 0)
  expect_equal(learnt(30), 0)
})

test_that("a level that few people have has no effect, and its name is not in the model", {
  x <- spell(rep(c("aaaabb", "aaabbb"), 30), rep("bbbbbb", 6))
  towns <- c("North", "South", paste0("Hamlet", 1:3))
  x$covariates <- data.frame(town = factor(rep(towns, c(30, 30, 2, 2, 2))))
  expect_message(model <- paired_net(x, "town", guard = FALSE), "Hamlet1.* of town")
  expect_length(grepRaw("Hamlet", serialize(model, NULL), fixed = TRUE), 0)
  draw <- function(town) spelled(simulate(model, newdata = data.frame(town = rep(town, 200)), seed = 1))
  expect_message(rare <- draw("Hamlet1"), "has not learnt")
  expect_equal(quiet(draw("Elsewhere")), rare)
})

test_that("covariates get the size that their evidence earns", {
  x <- coarsen_steps(travel_days, 60)
  noise <- withr::with_seed(1, as.data.frame(matrix(stats::rnorm(20000), 1000)))
  x$covariates <- cbind(x$covariates["worker"], noise)
  expect_equal(
    unique(quiet(untrained_net(learnable_source(net_people(x, seq_along(x), 5), FALSE)))$scales), c(1, 0.1)
  )
  # A night shift changes the timing alone.
  shifts <- spell(rep(c("aabb", "bbaa"), 30))
  shifts$covariates <- data.frame(night = rep(0:1, 30), other = rep(0:1, each = 30))
  p <- sequence_p_values(shifts, learn_net_coding(shifts$covariates, 1:60, 5), 1:60)
  expect_equal(p < evidence_level, c(TRUE, FALSE))
})
