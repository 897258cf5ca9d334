# Files that are still being written. Each is named after its writer, so that others can tell whether it
# is abandoned.

partial_path <- function(target) {
  # A file's name may have 255 bytes, and a character up to 4.
  start <- sprintf(".%s-%s-%d-", substr(basename(target), 1, 50), machine_id(), Sys.getpid())
  tempfile(start, dirname(target), ".partial")
}

# Processes with the same id see the same process numbers. Containers can share a host name but not those.
machine_id <- function() {
  substr(rlang::hash(c(Sys.info()[["nodename"]], Sys.readlink("/proc/self/ns/pid"))), 1, 10)
}

# A writer adds to its file every few seconds. A day allows for paused jobs and for clocks that differ.
abandoned_after_hours <- 24

# Deletes the partial files in `dir` whose targets match `targets` and whose writers are gone. A writer on
# another machine cannot be asked, so the age of its file decides.
remove_abandoned <- function(dir, targets) {
  paths <- list.files(dir, paste0("^[.](", targets, ").*[.]partial$"), all.files = TRUE, full.names = TRUE)
  ours <- paste0(".*-", machine_id(), "-([0-9]+)-[0-9a-f]+[.]partial$")
  here <- grepl(ours, paths) & ps::ps_is_supported()
  gone <- difftime(Sys.time(), file.mtime(paths), units = "hours") > abandoned_after_hours
  gone[here] <- !vapply(as.integer(sub(ours, "\\1", paths[here])), is_running, NA)
  unlink(paths[which(gone)], expand = FALSE)
}

is_running <- function(pid) {
  tryCatch(ps::ps_status(ps::ps_handle(pid)) != "zombie", error = function(error) pid %in% ps::ps_pids())
}
