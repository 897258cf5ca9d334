# The limits in ?pairedmc. The core has the same three, and checks them again.
max_states <- 1000L
max_steps <- 10000000L
max_order <- 10L

# Sorting text takes R a kilobyte for each byte of the longest string.
max_label_bytes <- 10000

# `what` is "state", "id" or the like.
check_label_size <- function(labels, what) {
  long <- if (is.character(labels)) which(nchar(labels, "bytes", keepNA = FALSE) > max_label_bytes)
  if (length(long) > 0) {
    fail(c(
      "The {what} that begins {.val {substr(labels[long[1]], 1, 20)}} is over the limit of
       {big(max_label_bytes)} bytes.",
      i = "Check that this is the right column. If it is a whole sequence, give {.arg split}."
    ), "limit")
  }
  labels
}

check_steps <- function(steps) {
  over <- which(steps > max_steps)
  if (length(over) > 0) {
    fail(c(
      "Sequence {over[1]} has {big(steps[over[1]])} steps, and the limit is {big(max_steps)}.",
      i = "Use longer steps, or cut the recording into several sequences."
    ), "limit")
  }
}

check_episode_count <- function(episodes, remedy) {
  if (episodes > .Machine$integer.max) {
    fail(c(
      "That is about {big(signif(episodes, 3))} episodes, and a set holds 2,147,483,647 at most.",
      i = remedy
    ), "limit")
  }
}

# Asking the system for its free memory takes longer than making a result of under 16 MB.
unchecked_bytes <- 2^24

# Refuses `what` if it would take more than the memory there is.
check_memory <- function(bytes, what, remedy) {
  if (bytes < unchecked_bytes && is.null(getOption("pairedmc.memory"))) return(invisible())
  # Garbage counts as used until it is collected.
  if (bytes > free_memory()) gc(FALSE)
  if (bytes > free_memory()) {
    fail(c(
      "{what} would take about {format_bytes(bytes)}, and {format_bytes(free_memory())} is free.",
      i = remedy
    ), "limit")
  }
}

free_memory <- function() {
  chosen <- getOption("pairedmc.memory")
  if (!is.null(chosen)) return(check_positive(chosen, "options(pairedmc.memory)"))
  if (!ps::ps_is_supported()) return(Inf)
  used <- ps::ps_memory_info()
  # A container, a Slurm job or `ulimit -v` allows less than the machine has.
  group <- sub("^0::", "", grep("^0::", system_lines("/proc/self/cgroup"), value = TRUE))
  groups <- c(paste0(c("", group), "/memory.max"), "/memory/memory.limit_in_bytes")
  in_group <- unlist(lapply(paste0("/sys/fs/cgroup", groups), system_lines))
  in_process <- grep("^Max address space", system_lines("/proc/self/limits"), value = TRUE)
  first_number <- function(text) as.numeric(sub("^\\D*(\\d*).*", "\\1", text))
  free <- c(first_number(in_group) - used[["rss"]], first_number(in_process) - used[["vms"]])
  max(0, min(ps::ps_system_memory()$avail, free, na.rm = TRUE))
}

system_lines <- function(path) {
  if (file.access(path, 4) == 0) readLines(path, warn = FALSE) else character()
}
