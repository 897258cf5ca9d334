# Sequences whose Hamming distances are those of points on a line.
on_line <- function(at) as_sequences(lapply(at, function(n) rep(c("a", "b"), c(n, 100 - n))))
clustered <- function(at, ...) cluster_sequences(on_line(at), ..., method = "hamming")
numbers <- function(...) as.integer(clustered(...)$cluster)

test_that("the indices are those worked out by hand", {
  scores <- clustered(c(0, 2, 10, 14, 40), min_share = 0)$scores
  expect_equal(scores$k, 2:4)
  expect_equal(scores$dunn, c(26 / 14, 8 / 4, 4 / 2))
  expect_equal(scores$hausdorff, c(40 / 14, 12 / 4, 4 / 2))
  expect_equal(scores$silhouette[2], (10 / 12 + 8 / 10 + 5 / 9 + 9 / 13 + 0) / 5)
})

test_that("the cut is that of hclust, numbered by size, with the small clusters pooled", {
  at <- c(90, 0, 1, 30, 31, 32, 33, 60, 61, 62, 75)
  expect_equal(numbers(at, k = 5), c(4, 3, 3, 1, 1, 1, 1, 2, 2, 2, 5))
  expect_equal(numbers(at, k = 5, min_size = 2), c(4, 3, 3, 1, 1, 1, 1, 2, 2, 2, 4))
  pooled <- clustered(at, k = 5, keep = 1)
  expect_equal(as.integer(pooled$cluster), c(1, 1, 1, 2, 2, 2, 2, 1, 1, 1, 1))
  expect_equal(pooled$pooled, 1)
  expect_equal(numbers(at, k = 5, min_size = 0.3), as.integer(pooled$cluster))
  expect_equal(numbers(at, k = 1), rep(1, 11))
  expect_equal(clustered(at, k = 3)$medoids, c(10, 5, 2))
  given <- cluster_sequences(on_line(at), 5, dist = as.matrix(stats::dist(at)))
  expect_equal(as.integer(given$cluster), numbers(at, k = 5))
})

test_that("a cut that only splits off outliers is passed over", {
  at <- c(rep(0:1, 15), rep(10:11, 10), 99)
  expect_equal(tabulate(numbers(at, max_k = 3)), c(30, 20, 1))
  expect_equal(tabulate(numbers(c(0:30, 99), min_share = 0)), c(31, 1))
  for (at in list(c(rep(0, 30), 99), rep(5, 8), 5, 1:2)) {
    expect_message(expect_equal(numbers(at), rep(1, length(at))), "one cluster")
  }
})

test_that("rules for choosing the cut get a warning when k is given", {
  at <- c(0:2, 50:51)
  expect_warning(
    both <- numbers(at, k = 2, index = "silhouette", max_k = 3), "`index` and `max_k` have no effect",
    class = "pairedmc_warning"
  )
  expect_warning(numbers(at, k = 2, min_share = 0.5), "`min_share` has no effect")
  expect_silent(expect_equal(numbers(at, k = 2), both))
  expect_silent(numbers(at, index = "silhouette", max_k = 3))
})

test_that("predict() gives the nearest sequence's cluster", {
  clusters <- cluster_sequences(on_line(c(0:2, 50:51)), k = 2)
  expect_equal(predict(clusters, on_line(c(60, 10, 27))), factor(c(2, 1, 2)))
  expect_equal(predict(clusters, list(rep(c("a", "new"), c(50, 50)))), factor(2, 1:2))
  expect_length(predict(clusters, on_line(1)[0]), 0)
  clusters <- cluster_sequences(travel_days[1:200])
  expect_equal(predict(clusters, travel_days[1:200]), clusters$cluster)
})

test_that("a large set is clustered by a sample, under the seed rules", {
  at <- rep(c(0:9, 60:64), 400)
  withr::local_seed(1)
  before <- .Random.seed
  clusters <- clustered(at, k = 2, seed = 1)
  expect_identical(.Random.seed, before)
  expect_length(clusters$sample, 2000)
  expect_equal(as.integer(clusters$cluster), 1 + (at > 50))
  expect_false(identical(clustered(at, k = 2, seed = 2)$sample, clusters$sample))
  many <- simulate(tvmc(spell("ab", "ba")), 70000)
  expect_fails(cluster_sequences(many, sample_size = Inf), "65,536", "limit")
  withr::local_options(pairedmc.memory = 1e6)
  expect_fails(clustered(at), "sample_size", "limit")
})

test_that("every model takes a clustering, or \"auto\"", {
  x <- travel_days[1:100]
  clusters <- cluster_sequences(x)
  for (fit in Filter(function(fit) is_able(fit, "clusters"), all_engines)) {
    expect_equal(fit(x, clusters = clusters)$cluster, clusters$cluster)
    expect_equal(fit(x, clusters = "auto")$cluster, clusters$cluster)
  }
})

test_that("a clustering prints its sizes, medoids and shares of time", {
  clusters <- clustered(c(10, 20, 30, 90), k = 2)
  expect_equal(summary(clusters)$a, c(0.2, 0.9))
  expect_snapshot({
    clusters
    summary(clusters)
  })
})

test_that("the default gives useful clusters of real days", {
  sizes <- table(cluster_sequences(real_split(real_nhts(), "train"))$cluster)
  expect_gt(sizes[2], 0.1 * 2000)
  sizes <- table(cluster_sequences(real_split(real_nhanes(), "train"))$cluster)
  expect_gt(sizes[2], 0.1 * 763)
})

test_that("bad arguments get a clear error", {
  x <- on_line(1:4)
  expect_snapshot(error = TRUE, {
    cluster_sequences(x, k = 5)
    cluster_sequences(x, keep = 0)
    cluster_sequences(x, linkage = "ward")
    cluster_sequences(x, dist = stats::dist(1:3))
    cluster_sequences(x, dist = stats::dist(c(1:3, NA)))
    cluster_sequences(x[0])
  })
})

test_that("distances in another order follow their sequences or their labels", {
  days <- travel_days[1:40]
  cluster <- function(dist) cluster_sequences(days, k = 4, dist = dist)$cluster
  expected <- cluster(sequence_dist(days))
  expect_equal(cluster(sequence_dist(days[40:1])), expected)
  expect_warning(cluster(sequence_dist(travel_days[41:80])), "other sequences", class = "pairedmc_warning")
  days <- as_sequences(days, id = paste0("p", 1:40))
  expect_equal(cluster(as.matrix(sequence_dist(days[40:1]))), expected)
})
