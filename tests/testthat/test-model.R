test_that("any model keeps its source's lengths and transitions, on any threads and in any chunks", {
  withr::local_seed(1)
  transitions <- function(x) {
    unique(unlist(lapply(as.list(x), function(day) paste(c("^", head(day, -1)), day))))
  }
  for (case in 1:40) {
    lengths <- if (case %% 2 == 0) rep(sample(40, 1), 12) else sample(40, 12, TRUE)
    day <- function(n) rep_len(rep(sample(c(letters[1:4], NA), 8, TRUE), sample(9, 8, TRUE)), n)
    x <- as_sequences(lapply(lengths, day), weights = if (case %% 3 == 0) stats::runif(12))
    clusters <- if (case %% 5 == 0) rep(1:2, 6)
    window <- sample(0:8, 1)
    models <- list(
      tvmc(x, clusters), paired_forest(x, window = window, clusters = clusters, min_donors = 2),
      paired_mc(
        x, sample(10, 1), window, clusters, sample(c("direct", "kde"), 1),
        sample(c("tvmc", "hold", "none"), 1)
      )
    )
    for (model in models) {
      run <- function(threads, ...) with_threads(threads, simulate(model, ..., seed = case, guard = FALSE))
      made <- run(1, 50)
      expect_identical(c(run(2, 17), run(2, 33, first = 18)), made)
      expect_true(all(sequence_steps(made) %in% if (case %% 2 == 0) lengths else seq_len(max(lengths))))
      changes <- grep("^(.+) \\1$", transitions(made), value = TRUE, invert = TRUE)
      expect_equal(setdiff(changes, transitions(x)), character())
    }
  }
})
