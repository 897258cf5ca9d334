model <- paired_mc(travel_days, order = 2, clusters = "day_type")
read_run <- function(paths) do.call(c, lapply(paths, function(path) quiet(read_sequences(path))))
expect_run <- function(paths, ...) {
  expect_identical(read_run(paths), set_fields(simulate(...), backoffs = NULL, extensions = NULL))
}

test_that("the shards together equal simulate()", {
  paths <- simulate_to_files(model, 250, withr::local_tempdir(), 7, cluster_weights = 1:2, shard_size = 100)
  expect_length(paths, 3)
  expect_run(paths, model, 250, 7, cluster_weights = 1:2)
  forest <- paired_forest(travel_days, "worker", clusters = "day_type")
  people <- data.frame(worker = rep(c("yes", "no"), 15))
  paths <- simulate_to_files(
    forest,
    dir = withr::local_tempdir(), seed = 7, newdata = people, shard_size = 20, format = "wide", gzip = TRUE
  )
  expect_run(paths, forest, seed = 7, newdata = people)
})

test_that("a second call makes only the missing shards, and another run is refused", {
  dir <- withr::local_tempdir()
  run <- function(object = model, nsim = 30, seed = 1, ...) {
    simulate_to_files(object, nsim, dir, seed, ..., shard_size = 10)
  }
  paths <- run()
  second <- readLines(paths[2])
  unlink(paths[2])
  writeLines("untouched", paths[1])
  run(unserialize(serialize(model, NULL)))
  expect_equal(lapply(paths[1:2], readLines), list("untouched", second))
  expect_fails(run(seed = 2), "seed", "data")
  expect_fails(run(tvmc(travel_days)), "model", "data")
  expect_fails(run(nsim = 31), "shards", "data")
  expect_fails(run(guard = TRUE), "settings", "data")
  expect_fails(run(sead = 2), "Unknown")
  unlink(file.path(dir, "manifest.json"))
  expect_fails(run(), "another run", "data")
})

test_that("a cluster gives the same run, also after one of its workers is killed", {
  skip_on_cran()
  skip_unless_installed()
  dir <- withr::local_tempdir()
  run <- function() simulate_to_files(model, 2e5, dir, 1, shard_size = 10000)
  start <- function(envir = parent.frame()) {
    workers <- parallel::makePSOCKcluster(2)
    pids <- unlist(parallel::clusterCall(workers, Sys.getpid))
    future::plan(future::cluster, workers = workers)
    withr::defer(for (worker in workers) try(close(worker$con), silent = TRUE), envir)
    withr::defer(tools::pskill(pids), envir)
    pids
  }
  withr::defer(future::plan(future::sequential))
  killer <- callr::r_bg(function(dir, pid) {
    while (length(list.files(dir, "^shard")) < 2) Sys.sleep(0.01)
    tools::pskill(pid, tools::SIGKILL)
  }, list(dir, start()[1]))
  withr::defer(killer$kill())
  expect_fails(suppressWarnings(run()), "call again", "internal")
  start()
  paths <- run()
  future::plan(future::sequential)
  alone <- simulate_to_files(model, 2e5, withr::local_tempdir(), 1, shard_size = 10000)
  expect_equal(unname(tools::md5sum(paths)), unname(tools::md5sum(alone)))
})
