#' Simulate a large run into files
#'
#' Writes a large simulation as a series of CSV files, called *shards*. The work goes through the future
#' package, so your [future::plan()] decides where it runs: in this process, in several, on a cluster or under
#' Slurm. Every worker needs pairedmc, and must see `dir` at the same path.
#'
#' With any plan, the shards together hold the sequences that [simulate()][simulate.pairedmc_model] gives with
#' the same seed. A person is never split between shards. So if a net links the rows of one person, and those
#' are not adjacent in `newdata`, the order of the rows changes.
#'
#' @section Finishing a run that stopped:
#' A shard appears only when it is complete. If a run stops, call the function again with the same arguments,
#' and only the shards that are missing or damaged are made. `vignette("method")` has the details.
#'
#' @inheritParams simulate.pairedmc_model
#' @inheritParams write_sequences
#' @param nsim A whole number: how many sequences to make. Leave it out with `newdata`.
#' @param dir The path of a folder, which is made if need be.
#' @param seed A whole number.
#' @param ... `margins`, `lengths`, `cluster_weights`, `duration_scale`, `frequency_scale`, `guard` or
#'   `weights`, as for `simulate()`.
#' @param shard_size A whole number: the sequences in a shard, or the people if a net links their sequences.
#'   By default a shard has about a million episodes.
#' @param gzip `TRUE` to compress the shards.
#' @return The paths of the shards, in order, invisibly. [read_sequences()] reads each.
#' @examples
#' model <- paired_mc(travel_days, order = 2)
#' shards <- simulate_to_files(model, 250, tempfile(), seed = 1, shard_size = 100)
#' basename(shards)
#' read_sequences(shards[3])
#' @export
simulate_to_files <- function(object, nsim, dir, seed, ..., newdata = NULL, shard_size = NULL,
                              format = c("episodes", "wide", "long"), gzip = FALSE, id = NULL,
                              metadata = TRUE, rules = NULL) {
  model <- check_model(object)
  if (missing(seed) || is.null(seed)) fail("{.arg seed} is needed, so that a second call can finish the run.")
  settings <- list(...)
  known <- setdiff(simulation_arguments(), c("first", "given", "..."))
  rlang::inject(check_no_dots(!!!settings[!rlang::names2(settings) %in% known]))
  plan <- plan_people(model, if (!missing(nsim)) nsim, NULL, ..., newdata = newdata, id = id, rules = rules)
  newdata <- plan$newdata
  run <- plan$run
  job <- list(model = model, run = run, seed = resolve_seed(seed), format = check_choice(format))
  # It is empty by default, so that the manifest of a run without these options is as it always was.
  job$output <- c(list(), id = plan$id, bare = if (!check_flag(metadata)) TRUE)
  people <- if (!is.null(newdata)) person_rows(newdata, model)
  shards <- plan_shards(check_whole(plan$nsim, 0, 2^52, "nsim"), shard_size, model, check_flag(gzip))
  job$version <- run_format(check_string(dir))
  bare <- without_provenance(without_display(model$source))
  job$id <- claim_folder(dir, list(
    version = job$version, model = object_hash(replace(model, "source", list(bare))),
    settings = object_hash(c(list(lasting_settings(run), newdata), job$output)),
    seed = sprintf("%.0f", job$seed), format = job$format, shards = shards
  ))
  paths <- file.path(normalizePath(dir), shards$file)
  clear_partials(dir)
  on.exit(clear_partials(dir))
  to_do <- which(!vapply(paths, is_known_whole, NA, job$id, USE.NAMES = FALSE))
  if (length(to_do) > 0) job$run <- with_guard(run, model)
  progress <- new_progress("Writing shards", length(to_do) + 1)
  start <- function(i) {
    progress(match(i, to_do) - 1)
    rows <- seq(shards$first[i], shards$last[i])
    task <- list(
      job, rows, if (!is.null(newdata)) vctrs::vec_slice(newdata, sort(unlist(people[rows]))), paths[i],
      getOption("pairedmc.threads")
    )
    future::future(
      quote(do.call(write_shard, task)),
      substitute = FALSE, globals = list(write_shard = write_shard, task = task),
      packages = "pairedmc", seed = NULL
    )
  }
  outcome <- tryCatch(lapply(lapply(to_do, start), future::value), error = identity)
  check_arrival(paths, to_do, outcome, job$id)
  invisible(paths)
}

# In format 2 of a manifest, the shards have their provenance. A run of format 1 is finished as it was begun.
manifest_format <- 2L

run_format <- function(dir) {
  path <- file.path(dir, "manifest.json")
  found <- if (file.exists(path)) tryCatch(jsonlite::read_json(path)[["version"]], error = \(error) NULL)
  if (identical(found, 1L)) 1L else manifest_format
}

# `outcome` is an error, or what write_shard() returned for each of the shards `to_do`.
check_arrival <- function(paths, to_do, outcome, run_id) {
  failure <- if (inherits(outcome, "error")) outcome
  reports <- if (is.null(failure)) outcome else vector("list", length(to_do))
  arrived <- function(i) is_known_whole(paths[to_do[i]], run_id, reports[[i]]$checksum)
  lacking <- sum(!vapply(seq_along(to_do), arrived, NA))
  if (lacking > 0) {
    if (inherits(failure, "pairedmc_error")) stop(failure)
    fail(c(
      "{count_of(lacking, 'shard')} of {length(paths)} did not arrive in {.file {dirname(paths[1])}}.",
      i = "Check that the workers are alive and see that folder. Then call again to make the rest."
    ), "internal", parent = failure)
  }
  replaced <- basename(paths[to_do])[vapply(reports, function(report) isTRUE(report$replaced), NA)]
  if (length(replaced) > 0) {
    tell("Replaced {count_of(length(replaced), 'damaged shard')}: {.file {some(replaced)}}.")
  }
}

# A million episodes make a file of some 20 MB, which is soon made again. Names have room for 6 digits.
shard_episodes <- 1e6
most_shards <- 1e6

plan_shards <- function(nsim, shard_size, model, gzip) {
  usual <- signif(max(1, shard_episodes / mean(source_episodes(model))), 1)
  size <- check_run_size(
    check_whole(shard_size %||% usual, 1, arg = "shard_size"), model, cluster_shares(model)
  )
  if (nsim / size > most_shards) {
    fail("That is over a million shards. Give a larger {.arg shard_size}.", "limit")
  }
  first <- (seq_len(ceiling(nsim / size)) - 1) * size + 1
  file <- sprintf("shard-%06d.csv%s", seq_along(first), if (gzip) ".gz" else "")
  data.frame(file, first, last = pmin(first + size - 1, nsim))
}

# A worker takes the threads that its plan leaves it, unless the user chose a number.
write_shard <- function(job, rows, newdata, path, threads) {
  old <- options(pairedmc.threads = threads %||% thread_count(future::availableCores()[[1]]))
  on.exit(options(old))
  # Another call may have made it since this one began.
  if (is_known_whole(path, job$id)) return(NULL)
  made <- run_model(job$model, job$run, job$seed, rows[1], length(rows), newdata, job$output[["id"]])
  if (job$version == 1) made <- without_provenance(made)
  kind <- table_kind(path)
  content <- function(x) sequence_content(x, job$format, kind$sep, is.null(job$output[["bare"]]))
  found <- file.exists(path)
  # A shard from before sets had labels is whole too.
  kept <- found && (has_content(path, content(made)) ||
    (length(display_of(made)) > 0 && has_content(path, content(without_display(made)))))
  if (!kept) write_atomically(path, content(made), kind$compression)
  checksum <- shard_checksum(path, job$id)
  record_checksum(path, checksum)
  list(checksum = checksum, replaced = found && !kept)
}

# Format 2 of R's serialization writes equal values alike. Its header of 14 bytes, which names the R version,
# is left out.
object_hash <- function(x) {
  file <- tempfile()
  on.exit(unlink(file))
  write_scratch(file, serialize(x, NULL, version = 2)[-(1:14)])
  unname(tools::md5sum(file))
}

# Makes `dir` the folder of this run, unless it holds another. Returns an id of the run.
claim_folder <- function(dir, manifest) {
  dir.create(dir, showWarnings = FALSE, recursive = TRUE)
  if (!dir.exists(dir)) fail("The folder {.file {dir}} could not be made.")
  path <- file.path(dir, "manifest.json")
  text <- jsonlite::toJSON(manifest, auto_unbox = TRUE, pretty = TRUE, digits = NA)
  if (length(list.files(dir, "^shard-")) == 0 && !file.exists(path)) {
    # Of two calls that get here at once, one writes the manifest, and both are then held to it.
    write_atomically(path, text_content(text), replace = FALSE)
  }
  differing <- if (file.exists(path)) manifest_differences(path, jsonlite::parse_json(text)) else "shards"
  if (length(differing) > 0) {
    fail(c(
      "{.file {dir}} holds another run, which differs in its {differing}.",
      i = "Use another {.arg dir}, or the arguments of that run."
    ), "data")
  }
  object_hash(as.character(text))
}

manifest_differences <- function(path, wanted) {
  found <- tryCatch(jsonlite::read_json(path), error = function(error) NULL)
  if (!is.list(found)) {
    fail(c(
      "{.file {path}} is damaged, so it is not known which run the folder holds.",
      i = "Use another {.arg dir}, or empty this one."
    ), "data")
  }
  if (!is.null(found$version)) check_format(found, wanted$version, "manifest")
  names(wanted)[!mapply(identical, wanted, found[names(wanted)])]
}

clear_partials <- function(dir) remove_abandoned(c(dir, checksum_folder(dir)), "shard-|manifest[.]json")
