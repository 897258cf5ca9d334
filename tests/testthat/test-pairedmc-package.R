expect_same_imputation <- function(stored, i, format) {
  imputed <- unwarned(impute_sequences(stored$gappy, stored$models[[i]], 1, seed = 1))
  # The sampler of the logspline model was biased, and its correction changed these draws.
  if (i == 4 && format %in% c("format-1", "format-2")) return(expect_true(all(imputed[[1]]$state > 0)))
  expect_identical(as_episodes(imputed[[1]]), stored$imputed[[i]])
}

for (folder in list.dirs(test_path("fixtures"), recursive = FALSE)) {
  stored <- readRDS(file.path(folder, "objects.rds"))

  test_that(paste("objects stored in", basename(folder), "open, and give the same seeded results"), {
    expect_identical(as_episodes(stored$days), stored$episodes)
    expect_equal(predict(stored$clusters, stored$days), stored$clusters$cluster)
    for (i in seq_along(stored$models)) {
      model <- stored$models[[i]]
      # In format 1, a forest's result without `newdata` had real people's covariates, and was corrected.
      if (basename(folder) == "format-1" && inherits(model, "pairedmc_forest")) {
        made <- simulate(model, newdata = stored$days$covariates[1:20, ], seed = 1)
        expect_identical(as_episodes(made), readRDS(file.path(folder, "forest-newdata.rds")))
        expect_named(simulate(model, 20, seed = 1)$covariates, c("worker", "day_type"))
      } else {
        expect_identical(as_episodes(simulate(model, 20, seed = 1)), stored$simulated[[i]])
      }
      expect_same_imputation(stored, i, basename(folder))
    }
    for (net in stored$nets) {
      # The guard of format 2 left holes, and was corrected.
      guard <- if (basename(folder) == "format-2") "legacy"
      made <- unwarned(simulate(net$model, 20, seed = 1, guard = guard))
      expect_identical(without_provenance(made), net$made)
      expect_true(all.equal(made, net$made))
      expect_equal(logLik(net$model, net$made), net$likelihood)
      expect_output(print(net$model))
      expect_s3_class(autoplot(net$model), "ggplot")
    }
    for (object in stored[c("days", "clusters", "comparison", "risk")]) {
      expect_output(print(object))
      expect_s3_class(autoplot(object), "ggplot")
    }
  })

  test_that(paste("files written in", basename(folder), "are read, and its run can be finished"), {
    for (file in file.path(folder, c("wide.csv.gz", "episodes.csv.gz"))) {
      expect_equal(quiet(read_sequences(file)), stored$days)
    }
    dir <- withr::local_tempdir()
    file.copy(file.path(folder, "run", c("manifest.json", "shard-000001.csv")), dir)
    paths <- simulate_to_files(stored$models[[2]], 4, dir, seed = 1, shard_size = 2)
    expect_equal(readLines(paths[2]), readLines(file.path(folder, "run", "shard-000002.csv")))
  })
}

test_that("the check of the structure finds each planted fault", {
  script <- test_path("..", "..", "tools", "structure.R")
  skip_if_not(file.exists(script), "there is no checkout")
  skip_if_not_installed("codetools")
  source(script, local = TRUE)
  root <- withr::local_tempdir()
  plant <- function(path, ...) {
    dir.create(dirname(file.path(root, path)), showWarnings = FALSE, recursive = TRUE)
    writeLines(as.character(c(...)), file.path(root, path))
  }
  plant("R/text.R", "low <- function(high) high")
  plant("R/plot-rows.R", "high <- function() low(1)")
  plant("tests/testthat/test-plot.R")
  expect_length(structure_faults(root), 0)
  plant("R/model.R", "a <- function() high()", "b <- function() fail('{high()}')", "low <- 1")
  plant("tests/testthat/test-plots.R")
  found <- structure_faults(root, c("c -> d" = "gone"))
  expect_equal(sub(".*: ", "", found), c("low", "a -> high", "b -> high", "c -> d", "test-plots.R"))
})
