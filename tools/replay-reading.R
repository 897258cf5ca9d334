# Shows which calls of the readers give another result than they did, so that none that was right changes.
# From the package's root:
#   Rscript tools/replay-reading.R record FOLDER [SCRIPT...]   keeps the calls of the tests, or of the scripts
#   Rscript tools/replay-reading.R compare FOLDER OLD NEW      runs them with the package in two libraries
readers <- c(
  "read_sequences", "as_sequences", "sequences_from_episodes", "sequences_from_long", "discretize_counts"
)
largest_call <- 5e5

# Keeps a call with a copy of its file.
keep <- function(folder, name, arguments) {
  first <- arguments[[1]]
  is_file <- name == "read_sequences" && rlang::is_string(first) && utils::file_test("-f", first)
  bytes <- if (is_file) readBin(first, "raw", largest_call + 1)
  if (is_file) arguments[[1]] <- paste0("file", sub("^[^.]*", "", basename(first)))
  call <- list(name = name, arguments = arguments, bytes = bytes)
  if (utils::object.size(call) < largest_call) saveRDS(call, file.path(folder, rlang::hash(call)))
}

# Keeps each distinct call of a reader that `code` makes.
record <- function(folder, code) {
  library(pairedmc)
  dir.create(folder, FALSE)
  inside <- FALSE
  watched <- function(name) {
    reader <- get(name, asNamespace("pairedmc"))
    function(...) {
      if (inside || inherits(..1, "pairedmc_sequences") && ...length() == 1) return(reader(...))
      keep(folder, name, list(...))
      inside <<- TRUE
      on.exit(inside <<- FALSE)
      reader(...)
    }
  }
  for (name in readers) {
    reader <- watched(name)
    for (place in list(asNamespace("pairedmc"), as.environment("package:pairedmc"))) {
      rlang::env_binding_unlock(place, name)
      assign(name, reader, place)
    }
  }
  code
}

# For each call, its set as plain data or its error. The results are kept until the library changes.
replay <- function(folder, library) {
  calls <- list.files(folder, "^[0-9a-f]+$", full.names = TRUE)
  code <- tools::md5sum(file.path(library, "pairedmc", "R", "pairedmc.rdb"))
  kept <- file.path(folder, paste0("results-", code))
  results <- if (file.exists(kept)) readRDS(kept)
  run <- function(path) {
    call <- readRDS(path)
    if (!is.null(call$bytes)) {
      writeBin(call$bytes, call$arguments[[1]] <- file.path(tempdir(), call$arguments[[1]]))
    }
    plain <- function(x) {
      fields <- c("state", "duration", "offset", "states", "id", "weights", "covariates", "step", "day_start")
      Filter(length, unclass(x)[fields])
    }
    reader <- getExportedValue("pairedmc", call$name)
    tryCatch(plain(suppressWarnings(suppressMessages(do.call(reader, call$arguments)))), error = \(error) {
      paste0(if (!inherits(error, "pairedmc_error")) "UNCLASSED ", conditionMessage(error))
    })
  }
  # A call can crash R, as one does with the first release.
  run_all <- function(paths) {
    tryCatch(callr::r(\(...) lapply(...), list(paths, run), c(library, .libPaths())), error = \(error) {
      if (length(paths) == 1) return(list("UNCLASSED crash"))
      do.call(c, lapply(unname(split(paths, cut(seq_along(paths), 8), drop = TRUE)), run_all))
    })
  }
  new <- setdiff(calls, names(results))
  results[new] <- run_all(new)
  saveRDS(results, kept)
  results[calls]
}

compare <- function(folder, libraries) {
  results <- lapply(libraries, replay, folder = folder)
  change <- function(old, new) {
    if (is.character(old)) return(if (is.character(new)) "refused by both" else "now read")
    if (is.character(new)) "now refused" else if (isTRUE(all.equal(old, new))) "the same" else "different"
  }
  changes <- mapply(change, results[[1]], results[[2]])
  changes[vapply(results[[2]], \(new) is.character(new) && startsWith(new, "UNCLASSED"), NA)] <- "a raw error"
  for (path in names(changes)[!changes %in% c("the same", "refused by both")]) {
    both <- lapply(results, `[[`, path)
    why <- c(unlist(rev(Filter(is.character, both))), all.equal(both[[1]], both[[2]]))[1]
    cat(sprintf("%s %s: %s\n", basename(path), changes[[path]], substr(gsub("\\s+", " ", why), 1, 120)))
  }
  print(table(changes))
}

arguments <- commandArgs(trailingOnly = TRUE)
folder <- file.path(normalizePath(dirname(arguments[2])), basename(arguments[2]))
scripts <- arguments[-(1:2)]
if (identical(arguments[1], "compare")) {
  compare(folder, scripts)
} else if (length(scripts) > 0) {
  record(folder, for (script in scripts) try(withr::with_options(options(), source(script, new.env()))))
} else {
  record(folder, testthat::test_dir(
    "tests/testthat", "^(read|write|sequences-as|sequences-channels)", "summary",
    package = "pairedmc", load_package = "installed", stop_on_failure = FALSE
  ))
}
