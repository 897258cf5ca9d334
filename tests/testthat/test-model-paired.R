# The probabilities are worked out by hand. "b@2" is an episode of b that starts after 2 steps.

test_that("a state comes with its donor's duration, and the sequence is cut to length", {
  # After a, at 1 or 2, the donors are bbbb@1 and c@2. After c, at 2 or 3, it is dd@3, and at 4
  # nothing follows d, which is extended.
  model <- paired_mc(spell("abbbb", "aacdd"), window = 1, buffer = "none")
  expect_law(model, c(abbbb = 1 / 4, acddd = 1 / 4, aabbb = 1 / 4, aacdd = 1 / 4))
})

test_that("the window includes both of its edges and nothing beyond", {
  # The donors after a start at 1, 3 and 5, and a window of 2 reaches only the neighbours.
  source <- spell("abbbbbbb", "aaaccccc", "aaaaaddd")
  expect_law(paired_mc(source, window = 2, buffer = "hold"), c(
    abbbbbbb = 1 / 6, accccccc = 1 / 6,
    aaabbbbb = 1 / 9, aaaccccc = 1 / 9, aaaddddd = 1 / 9,
    aaaaaccc = 1 / 6, aaaaaddd = 1 / 6
  ))
  own <- stats::setNames(rep(1 / 3, 3), spelled(source))
  expect_law(paired_mc(source, window = 1, buffer = "hold"), own)
  expect_law(paired_mc(source, window = 0), own)
})

test_that("order k remembers exactly k states", {
  for (order in 1:10) {
    shared <- function(n) paste(letters[seq_len(n)], collapse = "")
    days <- function(n, from, to) paste0(from, shared(n), to)
    near <- days(order - 1, c("X", "Y"), c("P", "Q"))
    expect_law(paired_mc(spell(near), order, 0), stats::setNames(c(1, 1) / 2, near))
    mixed <- days(order, c("X", "X", "Y", "Y"), c("P", "Q", "P", "Q"))
    far <- spell(mixed[c(1, 4)])
    expect_law(paired_mc(far, order, 0), stats::setNames(rep(1 / 4, 4), mixed))
  }
})

test_that("the start of a sequence counts as a state", {
  source <- spell("aab", "cad")
  expect_law(paired_mc(source, 1, 0), c(aab = 1 / 4, aad = 1 / 4, cab = 1 / 4, cad = 1 / 4))
  for (order in c(2, 10)) {
    model <- paired_mc(source, order, 0)
    expect_law(model, c(aab = 1 / 2, cad = 1 / 2))
    expect_equal(sum(simulate(model, 100, seed = 1)$backoffs), 0)
  }
})

test_that("with no candidate the order drops by one, and that is counted", {
  # "xa" can take b@3, and then ends at 5. Nothing follows (x, a, b), f@5 follows (a, b), and g@5
  # follows b alone.
  source <- spell("xaabbb", "xadddd", "yyyabf", "eeeebg")
  common <- c(xaabbb = 1 / 8, xaaddd = 1 / 8, xadddd = 1 / 8, yyyabf = 1 / 4, eeeebg = 1 / 4)
  model <- paired_mc(source, order = 3, window = 1, buffer = "none")
  expect_law(model, c(common, xabbbf = 1 / 8))
  days <- simulate(model, 200, seed = 1)
  expect_equal(days$backoffs, as.integer(spelled(days) == "xabbbf"))
  expect_equal(sum(days$extensions), 0)

  # Without the third sequence, it drops twice.
  expect_law(paired_mc(source[-3], order = 3, window = 1, buffer = "none"), c(
    xaabbb = 1 / 6, xaaddd = 1 / 6, xadddd = 1 / 6, xabbbg = 1 / 6, eeeebg = 1 / 3
  ))
  # A buffer makes that b a step longer, so that it reaches the end.
  expect_law(paired_mc(source, order = 3, window = 1, buffer = "hold"), c(common, xabbbb = 1 / 8))
})

test_that("with no candidate at order 1 the episode is extended, and that is counted", {
  model <- paired_mc(spell("aaaaabb", "aaacccc"), window = 2, buffer = "none")
  expect_law(model, c(aaaaabb = 1 / 4, aaaaacc = 1 / 4, aaabbbb = 1 / 4, aaacccc = 1 / 4))
  days <- simulate(model, 200, seed = 1)
  expect_equal(days$extensions, as.integer(spelled(days) == "aaabbbb"))
  expect_equal(sum(days$backoffs), 0)
})

test_that("the TVMC buffer goes on as the day began", {
  # The first sequence goes on with "ab", which offers b@6 to an a that ends at 4. The second
  # stays in d, which the start of the day does not have.
  source <- spell("abbca", "abbad")
  expect_law(paired_mc(source, window = 2), c(abbca = 1 / 2, abbad = 1 / 4, abbab = 1 / 4))
  expect_law(paired_mc(source, window = 2, buffer = "hold"), c(abbca = 1 / 2, abbad = 1 / 2))
})

test_that("sequences of unequal lengths end, and the end state stays out of sight", {
  model <- paired_mc(spell("ab", "aabbb"), window = 1)
  expect_law(model, c(ab = 1 / 4, abbb = 1 / 4, aab = 1 / 4, aabbb = 1 / 4))
  expect_equal(simulate(model, seed = 1)$states, c("a", "b"))
})

test_that("a missing step is one more state, and comes out as NA", {
  model <- paired_mc(spell("a.b", "c.d"), window = 0)
  expect_law(model, c(a.b = 1 / 4, a.d = 1 / 4, c.b = 1 / 4, c.d = 1 / 4))
})

test_that("weights count in the first episode and in every donor", {
  source <- spell("abb", "aac", "ddd", "eee", weights = c(1, 3, 4, 0))
  expect_law(paired_mc(source, window = 1, buffer = "hold"), c(
    abb = 1 / 32, acc = 3 / 32, aab = 3 / 32, aac = 9 / 32, ddd = 1 / 2
  ))
})

test_that("the default window is a 24th of the length", {
  window <- function(steps, ...) paired_mc(list(rep("a", steps)), ...)$options$window
  expect_equal(c(window(1440), window(1436), window(5), window(5, window = Inf)), c(60, 60, 1, 5))
})

test_that("bad arguments get a clear error", {
  x <- spell("aab", "abb")
  expect_snapshot(error = TRUE, {
    paired_mc(x, order = 0)
    paired_mc(x, order = 1.5)
    paired_mc(x, order = 11)
    paired_mc(x, window = -1)
    paired_mc(x, window = "60")
    paired_mc(x, durations = "smooth")
    paired_mc(x, buffer = NA)
    paired_mc(x, clusters = 1:3)
    paired_mc(x, clusters = c("a", NA))
    paired_mc(x, clusters = "weekend")
    paired_mc(x[0])
    paired_mc(mean)
  })
})

test_that("the default window goes by the day where the clock is known", {
  window <- function(steps, step, fit = paired_mc) fit(as_sequences(list(rep(1:2, steps / 2)), step = step))
  window_of <- function(...) window(...)$options$window
  expect_equal(c(window_of(1008, "10 min"), window_of(1008, "10 min", paired_forest)), c(6, 12))
  expect_equal(c(window_of(1008, NULL), window_of(1008, "1 day"), window_of(1008, "1 min")), rep(42, 3))
  expect_equal(window_of(1500, "1 min"), 62)

  days <- as.matrix(accel_days)[1:490, c(1:1436, rep(1436, 4))]
  weeks <- as_sequences(matrix(t(days), ncol = 7 * 1440, byrow = TRUE), step = "1 min", day_start = "00:00")
  night <- function(x) mean(as.matrix(x)[, outer(121:300, 1440 * 1:6, "+")] != "1")
  expect_lt(abs(night(synthesize(weeks, 300, seed = 1)) - night(weeks)), 0.05)
})

# The targets are those of an independent implementation on the same 1,526 days.

test_that("the paper's preparation gives its episodes a day", {
  days <- real_nhanes()
  expect_equal(dim(as.matrix(days)), c(1526, 1436))
  expect_equal(round(summary(days)$episodes, 2), c(mean = 57.39, sd = 32.59))
})

ks <- function(x, y) unname(suppressWarnings(stats::ks.test(x, y))$statistic)

time_in_3 <- function(days) with(as_episodes(days), tapply(duration * (state == "3"), id, sum))

test_that("the paper's unclustered results come out", {
  real <- real_nhanes()
  chain <- simulate(tvmc(real), 20000, seed = 1)
  paired <- simulate(paired_mc(real, order = 1, window = 60), 20000, seed = 1)
  expect_equal(summary(chain)$episodes[["sd"]], 10.35, tolerance = 0.03)
  expect_equal(summary(paired)$episodes[["sd"]], 25.14, tolerance = 0.03)
  expect_equal(ks(time_in_3(real), time_in_3(chain)), 0.350, tolerance = 0.05)
  expect_equal(ks(time_in_3(real), time_in_3(paired)), 0.242, tolerance = 0.05)
  durations <- function(days) with(as_episodes(days), split(duration, state))
  expect_lt(max(mapply(ks, durations(real), durations(paired))), 0.02)
})

test_that("logspline durations survive the ties of real data", {
  made <- simulate(paired_mc(real_nhanes(), durations = "logspline"), 20000, seed = 1)
  expect_equal(summary(made)$episodes[["mean"]], 57.39, tolerance = 0.015)
})

test_that("the paper's clustered results come out", {
  real <- real_nhanes()
  clusters <- cluster_sequences(real, k = 30, keep = 3)
  chain <- simulate(tvmc(real, clusters), 20000, seed = 1)
  paired <- simulate(paired_mc(real, window = 60, clusters = clusters), 20000, seed = 1)
  # These targets are the paper's own, from other days of the same survey.
  expect_equal(summary(chain)$episodes[["sd"]], 25.29, tolerance = 0.07)
  expect_equal(summary(paired)$episodes[["sd"]], 29.42, tolerance = 0.07)
  expect_lt(abs(ks(time_in_3(real), time_in_3(chain)) - 0.195), 0.03)
  expect_lt(abs(ks(time_in_3(real), time_in_3(paired)) - 0.185), 0.03)
})
