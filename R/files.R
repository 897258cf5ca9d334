# Writing files so that a failure leaves the old one whole.
#
# What is to be written is a `content`: a function that calls its argument, `put`, with each piece as raw
# bytes. R's connections and data.table can both lose bytes without an error, so the bytes are counted.

check_destination <- function(file, arg = caller_arg(file)) {
  check_string(file, arg)
  if (dir.exists(file) || !nzchar(file)) fail("{.arg {arg}} must name a file, not the folder {.file {file}}.")
  if (!dir.exists(dirname(file))) fail("The folder of {.arg {arg}}, {.file {dirname(file)}}, does not exist.")
  file
}

# Writes `content` beside `file`, and moves it into place once it is known to be whole. Without `replace`, a
# file that is there by then stays as it is.
write_atomically <- function(file, content, compression = "none", replace = TRUE) {
  target <- normalizePath(file, mustWork = FALSE)
  partial <- partial_path(target)
  on.exit(unlink(partial))
  writing(file, {
    write_whole(partial, content, compression)
    if (file.exists(target)) Sys.chmod(partial, file.mode(target), use_umask = FALSE)
    # A link, unlike a move, fails where the name is taken. Some file systems have no links.
    placed <- !replace && (suppressWarnings(file.link(partial, target)) || file.exists(target))
    if (!placed) file.rename(partial, target)
  })
  invisible(file)
}

# Has `fill` write into a new folder beside `folder`, which then takes its place.
write_folder <- function(folder, fill) {
  target <- normalizePath(sub("(.)[/\\\\]+$", "\\1", folder), mustWork = FALSE)
  partial <- partial_path(target)
  old <- partial_path(target)
  on.exit(unlink(partial, recursive = TRUE, expand = FALSE))
  writing(folder, dir.create(partial))
  fill(partial)
  suspendInterrupts(writing(folder, {
    if (dir.exists(target)) file.rename(target, old)
    withCallingHandlers(file.rename(partial, target), warning = \(warning) file.rename(old, target))
    unlink(old, recursive = TRUE, expand = FALSE)
  }))
  invisible(folder)
}

# Writes a temporary file that the package itself reads.
write_scratch <- function(path, bytes) writing(path, write_whole(path, function(put) put(bytes)))

text_content <- function(text) function(put) put(charToRaw(paste0(text, "\n")))

# Runs `code`, which writes `file`. A warning counts as a failure, as that is how a full disk shows.
writing <- function(file, code) {
  outcome <- tryCatch(list(code), error = identity, warning = identity)
  if (inherits(outcome, "pairedmc_error")) stop(outcome)
  if (inherits(outcome, "condition")) {
    fail(c(
      "Could not write {.file {file}}.",
      i = "Check that its disk has room, and that you may write there."
    ), "internal", parent = outcome)
  }
}

# The file is opened once, so if it is deleted on the way, no file is made of the later pieces alone.
write_whole <- function(path, content, compression = "none") {
  to <- open_to_write(path, compression)
  on.exit(suppressWarnings(close(to)))
  size <- 0
  content(function(bytes) {
    writeBin(bytes, to)
    size <<- size + length(bytes)
  })
  on.exit()
  close_checked(to)
  check_written(if (compression == "none") file.size(path) else unpacked_size(path), size)
}

# Leaving close() at its warning would keep the connection in R's table, so the warning is raised afterwards.
close_checked <- function(connection) {
  warned <- NULL
  withCallingHandlers(close(connection), warning = function(warning) {
    warned <<- warning
    invokeRestart("muffleWarning")
  })
  if (!is.null(warned)) warning(warned)
}

check_written <- function(found, size) {
  if (!isTRUE(found == size)) stop("Only a part of the data reached the disk.", call. = FALSE)
}

# Whether `file`, compressed or not, is whole and has exactly this `content`.
has_content <- function(file, content) {
  from <- tryCatch(suppressWarnings(gzfile(file, "rb")), error = function(error) NULL)
  if (is.null(from)) return(FALSE)
  on.exit(close(from))
  size <- 0
  same <- TRUE
  content(function(bytes) {
    same <<- same && identical(read_unpacked(from, length(bytes)), bytes)
    size <<- size + length(bytes)
  })
  same && identical(read_unpacked(from, 1), raw()) && ends_whole(file, size)
}

file_bytes <- function(file) readBin(file, "raw", file.size(file))
