#' Simulate a large run into files
#'
#' Writes a run in shards through the future package, so your [future::plan()] decides where it runs: in this
#' process, in several, on a cluster or under Slurm. Every worker needs pairedmc and must see `dir` at the
#' same path. Whatever the plan, the shards together are what [simulate()][simulate.pairedmc_model]
#' gives with the
#' same seed.
#'
#' A shard appears only once it is complete. If a run stops, call again with the same arguments, and only the
#' missing shards are made. `manifest.json` records a format version, hashes of the model and of the other
#' arguments, the seed and each shard's range, and a folder that holds another run is refused. Do not run two
#' calls on one folder at a time.
#'
#' @inheritParams simulate.pairedmc_model
#' @inheritParams write_sequences
#' @param nsim A whole number: how many sequences to make. With `newdata`, its number of rows.
#' @param dir The path of a folder, which is made if need be.
#' @param seed A whole number.
#' @param ... `cluster_weights`, `duration_scale`, `frequency_scale` or `guard`, as for `simulate()`.
#' @param shard_size A whole number: the sequences in a shard. By default, about a million episodes' worth.
#' @param gzip `TRUE` to compress the shards.
#' @return The paths of the shards, in order, invisibly. [read_sequences()] reads each.
#' @examples
#' model <- paired_mc(travel_days, order = 2)
#' shards <- simulate_to_files(model, 250, tempfile(), seed = 1, shard_size = 100)
#' basename(shards)
#' read_sequences(shards[3])
#' @export
simulate_to_files <- function(object, nsim, dir, seed, ..., newdata = NULL, shard_size = NULL,
                              format = c("episodes", "wide"), gzip = FALSE) {
  model <- check_model(object)
  if (missing(seed) || is.null(seed)) fail("{.arg seed} is needed, so that a second call can finish the run.")
  settings <- list(...)
  rlang::inject(check_no_dots(!!!settings[!rlang::names2(settings) %in% names(formals(plan_run))[-1]]))
  newdata <- check_newdata(newdata, model, if (!missing(nsim)) nsim, settings$cluster_weights)
  run <- tune_dials(model, plan_run(model, ...), newdata)
  job <- list(model = model, run = run, seed = resolve_seed(seed), format = check_choice(format))
  shards <- plan_shards(nrow(newdata) %||% check_whole(nsim, 0, 2^52), shard_size, model, check_flag(gzip))
  claim_folder(check_string(dir), list(
    version = 1L, model = fingerprint(model), settings = fingerprint(list(run, newdata)),
    seed = sprintf("%.0f", job$seed), format = job$format, shards = shards
  ))
  paths <- file.path(normalizePath(dir), shards$file)
  to_do <- which(!file.exists(paths))
  progress <- new_progress("Writing shards", length(to_do) + 1)
  start <- function(i) {
    progress(match(i, to_do) - 1)
    rows <- seq(shards$first[i], shards$last[i])
    task <- list(
      job, rows, if (!is.null(newdata)) vctrs::vec_slice(newdata, rows), paths[i],
      getOption("pairedmc.threads")
    )
    future::future(
      quote(do.call(write_shard, task)),
      substitute = FALSE, globals = list(write_shard = write_shard, task = task),
      packages = "pairedmc", seed = NULL
    )
  }
  failure <- tryCatch(lapply(lapply(to_do, start), future::value), error = identity)
  if (inherits(failure, "pairedmc_error")) stop(failure)
  if (!all(file.exists(paths))) {
    fail(c(
      "{count_of(sum(!file.exists(paths)), 'shard')} of {length(paths)} did not arrive in {.file {dir}}.",
      i = "Check that the workers are alive and see that folder. Then call again to make the rest."
    ), "internal", parent = if (inherits(failure, "error")) failure)
  }
  invisible(paths)
}

plan_shards <- function(nsim, shard_size, model, gzip) {
  usual <- signif(max(1, 1e6 / mean(episode_counts(model$source))), 1)
  size <- check_run_size(
    check_whole(shard_size %||% usual, 1, arg = "shard_size"), model, cluster_shares(model)
  )
  if (nsim / size > 1e6) fail("That is over a million shards. Give a larger {.arg shard_size}.", "limit")
  first <- (seq_len(ceiling(nsim / size)) - 1) * size + 1
  file <- sprintf("shard-%06d.csv%s", seq_along(first), if (gzip) ".gz" else "")
  data.frame(file, first, last = pmin(first + size - 1, nsim))
}

# A worker takes the threads that its plan leaves it, unless the user chose a number.
write_shard <- function(job, rows, newdata, path, threads) {
  old <- options(pairedmc.threads = threads %||% thread_count(future::availableCores()[[1]]))
  on.exit(options(old))
  write_sequences(run_model(job$model, job$run, job$seed, rows[1], length(rows), newdata), path, job$format)
}

# Format 2 of R's serialization writes equal values alike. Its header, which names the R version, is left out.
fingerprint <- function(x) {
  file <- tempfile()
  on.exit(unlink(file))
  writeBin(serialize(x, NULL, version = 2)[-(1:14)], file)
  unname(tools::md5sum(file))
}

claim_folder <- function(dir, manifest) {
  dir.create(dir, showWarnings = FALSE, recursive = TRUE)
  if (!dir.exists(dir)) fail("The folder {.file {dir}} could not be made.")
  path <- file.path(dir, "manifest.json")
  text <- jsonlite::toJSON(manifest, auto_unbox = TRUE, pretty = TRUE, digits = NA)
  differing <- if (length(list.files(dir, "^shard-")) > 0) "shards"
  if (file.exists(path)) {
    found <- tryCatch(jsonlite::read_json(path), error = function(error) NULL)
    if (is.list(found) && !is.null(found$version)) check_format(found, manifest$version, "manifest")
    wanted <- jsonlite::parse_json(text)
    differing <- names(wanted)[!mapply(identical, wanted, as.list(found)[names(wanted)])]
  }
  if (length(differing) > 0) {
    fail(c(
      "{.file {dir}} holds another run, which differs in its {differing}.",
      i = "Use another {.arg dir}, or the arguments of that run."
    ), "data")
  }
  unlink(list.files(dir, "^[.]shard-.*[.]partial$", all.files = TRUE, full.names = TRUE))
  if (!file.exists(path)) write_atomically(path, function(partial) writeLines(text, partial))
}
