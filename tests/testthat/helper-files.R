all_files <- function(dir) list.files(dir, all.files = TRUE, no.. = TRUE, recursive = TRUE)

partial_files <- function(dir) grep("[.]partial$", all_files(dir), value = TRUE)

read_bytes <- function(file) readBin(file, "raw", file.size(file))

# Takes the last `n` bytes off a file.
cut_file <- function(file, n) writeBin(utils::head(read_bytes(file), -n), file)

# Writes each element of `parts`, raw vectors, as a compressed part of its own.
write_parts <- function(parts, file, open = gzfile) {
  unlink(file)
  for (part in parts) {
    to <- open(file, "ab")
    writeBin(part, to)
    close(to)
  }
  file
}

# The last line that `code` prints in a fresh R process whose files cannot grow past `kilobytes`. Writes then
# fall short as they do on a full disk.
with_little_room <- function(kilobytes, code) {
  testthat::skip_on_cran()
  testthat::skip_on_os("windows")
  testthat::skip_if_not(nzchar(Sys.which("bash")))
  skip_unless_installed()
  script <- withr::local_tempfile(fileext = ".R")
  attempt <- bquote(tryCatch(.(code), pairedmc_error = function(error) cat(class(error)[1], "\n", sep = "")))
  writeLines(c("library(pairedmc)", deparse(call("invisible", attempt))), script)
  rscript <- shQuote(file.path(R.home("bin"), "Rscript"))
  command <- sprintf("trap '' XFSZ; ulimit -f %d; %s %s", kilobytes, rscript, shQuote(script))
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = "")
  utils::tail(system2("bash", c("-c", shQuote(command)), stdout = TRUE), 1)
}
