three <- spell("aaab", "abbc", "ccaa")
dists <- function(...) as.vector(sequence_dist(...))

test_that("a small case has the distances worked out by hand", {
  d <- sequence_dist(three)
  expect_s3_class(d, "dist")
  expect_equal(as.vector(stats::as.dist(attr(d, "costs"))), c(1.6, 1.5, 1.5))
  expect_equal(attr(d, "indel"), 0.8)
  expect_equal(as.vector(d), c(3.2, 3.1, 4.7))
  expect_equal(dists(three, indel = 1), c(3.6, 3.5, 5.5))
  expect_equal(dists(three, method = "lcs"), c(4, 4, 6))
  expect_equal(dists(three, method = "hamming"), c(3, 3, 4))
  expect_equal(dists(three, costs = 1, indel = 100), c(3, 3, 4))
  expect_equal(dists(three, costs = 9, indel = 1), c(4, 4, 6))
  expect_equal(dists(as_sequences(three, states = c("z", "c", "b", "a"))), as.vector(d))
})

test_that("two sets are matched by label, and share their costs", {
  expect_equal(sequence_dist(three[1], spell("abbc", "ccaa", states = c("c", "b", "a"))), cbind(3.2, 3.1))
  expect_equal(sequence_dist(three[2:3], list(strsplit("aaab", "")[[1]])), rbind(3.2, 3.1))
  expect_equal(dim(sequence_dist(three[0], three)), c(0, 3))
  expect_length(sequence_dist(three[1]), 0)
})

test_that("unequal lengths and missing steps count", {
  x <- spell("aab", "a.", "")
  expect_equal(dists(x, method = "hamming"), c(2, 3, 2))
  expect_equal(dists(x, method = "lcs"), c(3, 3, 2))
  expect_equal(dists(x, costs = matrix(c(0, 1.5, 1.5, 0), 2), indel = 1), c(2.5, 3, 2))
  expect_equal(dists(spell("a.b", "a.b")), 0)
})

test_that("a cost matrix is read by its names", {
  costs <- attr(sequence_dist(three), "costs")
  expect_equal(dists(three, costs = costs[3:1, c(2, 1, 3)]), c(3.2, 3.1, 4.7))
  expect_equal(dists(three, costs = unname(costs)), c(3.2, 3.1, 4.7))
})

test_that("the help's recipe gives TraMineR's distances where steps are missing", {
  x <- spell("aabbc", "a.bcc", "cc.aa", "bca.b")
  ours <- sequence_dist(x)
  costs <- attr(ours, "costs")
  gap <- is.na(rownames(costs))
  costs[gap, !gap] <- costs[!gap, gap] <- 2
  # From TraMineR 2.2-12: seqdist(method = "OM", sm = "TRATE", with.missing = TRUE).
  theirs <- c(3.05, 5.4, 5.35, 5.4, 3.6, 4.85)
  expect_equal(dists(x, costs = costs, indel = attr(ours, "indel")), theirs)
  expect_gt(max(abs(ours - theirs)), 0.5)
})

test_that("missing steps take the row that is named for them", {
  named <- function(...) matrix(c(0, 2, 0.5, 2, 0, 1, 0.5, 1, 0), 3, dimnames = list(c(...), c(...)))
  x <- spell("ab", ".b")
  for (code in c(NA, "NA", "*")) expect_equal(dists(x, costs = named("a", "b", code)), 0.5)
  starred <- as_stslist(spell("a*", ".*"))
  expect_equal(dists(starred, costs = named("a", "*", "**")), 0.5)
  expect_equal(dists(starred, costs = named("a->", "*->", "**->")), 0.5)
  expect_warning(far <- dists(x, costs = named("a", "b", "?")), "\"\\?\"", class = "pairedmc_warning")
  expect_equal(far, 2)
  expect_silent(dists(spell("ab", "bb"), costs = named("a", "b", "?")))
})

test_that("a tolerance that cannot apply gets a warning", {
  expect_warning(dists(three, method = "lcs", tolerance = 1), "`tolerance`", class = "pairedmc_warning")
})

test_that("a weight counts in the costs as a repeated sequence does", {
  costs <- function(x) attr(sequence_dist(x), "costs")
  expect_equal(costs(as_sequences(three, weights = c(3, 1, 1))), costs(three[c(1, 1, 1, 2, 3)]))
})

test_that("rounding stays within the tolerance, and threads change nothing", {
  x <- accel_days[1:60]
  coarse <- with_threads(2, dists(x))
  expect_identical(with_threads(1, dists(x)), coarse)
  expect_lt(max(abs(coarse - dists(x, tolerance = 0))), 0.01)
})

test_that("real days agree with TraMineR", {
  for (name in c("nhanes", "nhts")) {
    days <- (if (name == "nhts") real_nhts() else real_nhanes())[1:30]
    reference <- function(what, ...) utils::read.csv(real_path("reference", paste0(name, what)), ...)
    expected <- reference("-distances.csv")
    ours <- function(...) as.matrix(sequence_dist(days, ...))[cbind(expected$i, expected$j)]
    expect_lt(max(abs(ours() - expected$om)), 0.01)
    expect_lt(max(abs(ours(tolerance = 0) - expected$om)), 1e-5)
    expect_equal(ours(method = "lcs"), expected$lcs)
    expect_equal(ours(method = "hamming"), expected$hamming)
    costs <- as.matrix(reference("-costs.csv", row.names = 1, check.names = FALSE))
    expect_equal(attr(sequence_dist(days), "costs")[rownames(costs), colnames(costs)], costs)
  }
})

test_that("Ctrl-C stops a long matrix", {
  expect_interruptible(function() simulate(tvmc(pairedmc::accel_days), 10000), function(x) sequence_dist(x))
})

test_that("bad arguments get a clear error", {
  expect_snapshot(error = TRUE, {
    sequence_dist(three, method = "edit")
    sequence_dist(three, method = "lcs", indel = 1)
    sequence_dist(three, indel = 0)
    sequence_dist(three, costs = "TRATE")
    sequence_dist(three, costs = 1 - diag(2))
    sequence_dist(three, costs = matrix(1:9, 3))
    sequence_dist(three, costs = matrix(c(0, 1, 1, 0), 2, dimnames = list(c("a", "b"), NULL)))
  })
  expect_fails(sequence_dist(simulate(tvmc(three), 2e6)), "cluster a sample", "limit")
})

test_that("the distances are held once, as the check of memory assumes", {
  skip_if_not(capabilities("profmem"))
  x <- coarsen_steps(travel_days[1:800], 60)
  large_vectors <- function(code) {
    file <- withr::local_tempfile()
    utils::Rprofmem(file, threshold = 8 * choose(800, 2))
    withr::defer(utils::Rprofmem(NULL))
    force(code)
    utils::Rprofmem(NULL)
    sum(grepl("^[0-9]", readLines(file)))
  }
  expect_equal(large_vectors(sequence_dist(x, method = "hamming")), 1)
  expect_equal(large_vectors(sequence_dist(x, x, method = "hamming")), 1)
})
