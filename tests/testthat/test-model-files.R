model <- paired_mc(travel_days, order = 2, clusters = "day_type")
read_run <- function(paths) do.call(c, lapply(paths, function(path) quiet(read_sequences(path))))
expect_run <- function(paths, ...) {
  expect_identical(read_run(paths), set_fields(simulate(...), backoffs = NULL, extensions = NULL))
}
long_ago <- as.POSIXct("2020-01-01", "UTC")
is_untouched <- function(paths) file.mtime(paths) == long_ago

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
  Sys.setFileTime(paths[1], long_ago)
  run(unserialize(serialize(model, NULL)))
  expect_equal(readLines(paths[2]), second)
  expect_equal(is_untouched(paths[1:2]), c(TRUE, FALSE))
  expect_fails(run(seed = 2), "seed", "data")
  expect_fails(run(tvmc(travel_days)), "model", "data")
  expect_fails(run(nsim = 31), "shards", "data")
  expect_fails(run(guard = TRUE), "settings", "data")
  expect_fails(run(sead = 2), "Unknown")
  cut_file(file.path(dir, "manifest.json"), 20)
  expect_fails(run(), "damaged", "data")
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

test_that("damaged shards are made again and whole ones are kept, with or without checksums", {
  for (gzip in c(FALSE, TRUE)) {
    for (checksums in c(TRUE, FALSE)) {
      dir <- withr::local_tempdir()
      run <- function() simulate_to_files(model, 60, dir, 1, shard_size = 10, gzip = gzip)
      paths <- run()
      lines <- lapply(paths, readLines)
      rewrite <- function(i, lines) {
        write_parts(lapply(paste0(lines, "\n"), charToRaw), paths[i], if (gzip) gzfile else file)
      }
      rewrite(1, lines[[1]])
      rewrite(2, utils::head(lines[[2]], -1))
      rewrite(3, sub(",home,", ",work,", lines[[3]]))
      cut_file(paths[4], 1)
      file.create(paths[5])
      if (!checksums) unlink(checksum_folder(dir), recursive = TRUE)
      for (path in paths) Sys.setFileTime(path, long_ago)
      expect_message(run(), "Replaced 4 damaged shards")
      expect_equal(lapply(paths, readLines), lines)
      expect_equal(which(is_untouched(paths)), c(1, 6))
    }
  }
})

test_that("shards with their checksums are not simulated again", {
  dir <- withr::local_tempdir()
  paths <- simulate_to_files(model, 20, dir, 1, shard_size = 10)
  # No shard can be made with this number of threads.
  with_threads(0, expect_equal(simulate_to_files(model, 20, dir, 1, shard_size = 10), paths))
  unlink(checksum_path(paths[1]))
  with_threads(0, expect_fails(simulate_to_files(model, 20, dir, 1, shard_size = 10), "threads"))
})

test_that("the checksums of an earlier run in the folder prove nothing", {
  dir <- withr::local_tempdir()
  earlier <- read_bytes(simulate_to_files(model, 10, dir, 1))
  unlink(list.files(dir, full.names = TRUE))
  recorded <- read_bytes(checksum_path(file.path(dir, "shard-000001.csv")))
  path <- simulate_to_files(model, 10, dir, 2)
  writeBin(earlier, path)
  writeBin(recorded, checksum_path(path))
  expect_run(quiet(simulate_to_files(model, 10, dir, 2)), model, 10, 2)
})

test_that("a full disk leaves no shard, and a later call finishes the run", {
  dir <- withr::local_tempdir()
  run <- bquote(simulate_to_files(tvmc(travel_days[1:20]), 5000, .(dir), 1))
  expect_equal(with_little_room(200, run), "pairedmc_error_internal")
  expect_equal(all_files(dir), "manifest.json")
  expect_length(read_run(eval(run)), 5000)
})

test_that("a call spares the partial file of a live worker, and deletes that of a dead one", {
  skip_on_cran()
  skip_unless_installed()
  skip_if_not(ps::ps_is_supported())
  dir <- withr::local_tempdir()
  run <- function() simulate_to_files(model, 20, dir, 1, shard_size = 10)
  paths <- run()
  whole <- read_bytes(paths[2])
  unlink(paths[2])
  go <- withr::local_tempfile()
  # Each worker stops halfway through the shard until `go` exists.
  workers <- replicate(2, callr::r_bg(function(path, bytes, go) {
    pairedmc:::write_atomically(path, function(put) {
      put(bytes[1:100])
      while (!file.exists(go)) Sys.sleep(0.02)
      put(bytes[-(1:100)])
    })
  }, list(paths[2], whole, go)))
  withr::defer(for (worker in workers) worker$kill())
  while (length(partial_files(dir)) < 2 && workers[[1]]$is_alive() && workers[[2]]$is_alive()) Sys.sleep(0.02)
  workers[[1]]$kill()
  run()
  expect_length(partial_files(dir), 1)
  file.create(go)
  workers[[2]]$wait()
  expect_equal(workers[[2]]$get_result(), paths[2])
  expect_identical(read_bytes(paths[2]), whole)
  expect_length(partial_files(dir), 0)
})

test_that("two calls at once both give the whole run", {
  skip_on_cran()
  skip_unless_installed()
  dir <- withr::local_tempdir()
  ready <- withr::local_tempdir()
  calls <- replicate(2, callr::r_bg(function(model, dir, ready) {
    loadNamespace("pairedmc")
    file.create(file.path(ready, Sys.getpid()))
    while (length(list.files(ready)) < 2) Sys.sleep(0.01)
    pairedmc::simulate_to_files(model, 2000, dir, 1, shard_size = 100, gzip = TRUE)
  }, list(model, dir, ready)))
  withr::defer(for (call in calls) call$kill())
  for (call in calls) call$wait(120000)
  expect_equal(calls[[1]]$get_result(), calls[[2]]$get_result())
  expect_run(calls[[1]]$get_result(), model, 2000, 1)
  expect_length(partial_files(dir), 0)
})

test_that("a folder of format 1 keeps its whole shard, and its cut one is made again", {
  folder <- test_path("fixtures", "format-1")
  stored <- list.files(file.path(folder, "run"), full.names = TRUE)
  dir <- withr::local_tempdir()
  file.copy(stored, dir, copy.mode = FALSE)
  paths <- file.path(dir, basename(stored[-1]))
  writeLines(utils::head(readLines(paths[2]), -1), paths[2])
  for (path in paths) Sys.setFileTime(path, long_ago)
  model <- readRDS(file.path(folder, "objects.rds"))$models[[2]]
  expect_message(simulate_to_files(model, 4, dir, seed = 1, shard_size = 2), "shard-000002")
  expect_equal(lapply(paths, readLines), lapply(stored[-1], readLines))
  expect_equal(is_untouched(paths), c(TRUE, FALSE))
})
