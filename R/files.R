# Writing files so that a failure leaves the old one whole.

check_destination <- function(file, arg = caller_arg(file)) {
  check_string(file, arg)
  if (dir.exists(file) || !nzchar(file)) fail("{.arg {arg}} must name a file, not the folder {.file {file}}.")
  if (!dir.exists(dirname(file))) fail("The folder of {.arg {arg}}, {.file {dirname(file)}}, does not exist.")
  file
}

# Calls `write` with a temporary path beside `file`, then moves what it wrote into place.
write_atomically <- function(file, write) {
  target <- normalizePath(file, mustWork = FALSE)
  partial <- tempfile(paste0(".", basename(target), "-"), dirname(target), ".partial")
  on.exit(unlink(partial))
  # A full disk shows as a warning when a connection closes.
  give_up <- function(condition) fail("Could not write {.file {file}}.", "internal", parent = condition)
  outcome <- tryCatch(
    {
      write(partial)
      if (file.exists(target)) Sys.chmod(partial, file.mode(target), use_umask = FALSE)
      file.rename(partial, target)
    },
    error = identity, warning = identity
  )
  if (inherits(outcome, "pairedmc_error")) stop(outcome)
  if (inherits(outcome, "condition")) give_up(outcome)
  invisible(file)
}
