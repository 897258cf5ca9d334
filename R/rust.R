# Calling the Rust core: its failures, threads, progress and interrupts.

# Returns `value`, or raises it if it is a failure.
from_rust <- function(value) {
  if (!inherits(value, "rust_failure")) return(value)
  switch(value$kind,
    interrupted = rlang::interrupt(),
    damaged = fail_damaged(value$message),
    nothing_new = fail_nothing_new(),
    no_such_length = fail(c(
      "The model makes no sequence that can be given {count_of(as.double(value$message), 'step')}.",
      i = "Give {.arg lengths} within the range of the source's."
    ), "data"),
    unmet = rlang::abort("", "pairedmc_unmet", places = as.integer(strsplit(value$message, " ")[[1]])),
    limit = fail("The work is too large: {value$message}.", "limit")
  )
  fail("The computation failed: {value$message}.", "internal")
}

fail_nothing_new <- function() {
  fail(c(
    "The source is too small for anything new: every draw copied one of its unique sequences.",
    i = "Use more sequences, or fewer clusters or covariates. {.code guard = FALSE} allows copies."
  ), "data")
}

# Calls `routine(..., watch)`, which works on other threads while this one calls `watch$poll()`.
# The frame with the progress bar outlives the call. R would copy a value at its first change if that frame
# had named or returned it, so the value goes round it.
with_watch <- function(label, routine, ...) {
  result <- new.env(parent = emptyenv())
  on.exit(result$value <- NULL)
  run_watched(result, label, routine, ...)
  from_rust(result$value)
}

# No jump may cross Rust's frames, so an interrupt or an error (from setTimeLimit(), say) is caught
# in the poll, and raised again once the workers have stopped.
run_watched <- function(result, label, routine, ...) {
  progress <- new_progress(label, 100)
  caught <- NULL
  poll <- function(share) {
    tryCatch(
      {
        progress(floor(99 * share)) # The bar is full only when the work has returned.
        Sys.sleep(0) # Lets R see a pending interrupt.
        TRUE
      },
      interrupt = function(condition) FALSE,
      error = function(condition) {
        caught <<- condition
        FALSE
      }
    )
  }
  result$value <- routine(..., list(threads = thread_count(), poll = poll))
  if (!is.null(caught)) stop(caught)
}

# More threads than any one machine has cores are a mistake.
max_threads <- 1024

# CRAN allows 2 cores during a check.
thread_count <- function(cores = rs_available_cores()) {
  chosen <- getOption("pairedmc.threads")
  if (!is.null(chosen)) return(check_whole(chosen, 1, max_threads, "options(pairedmc.threads)"))
  limited <- !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
  checking <- limited || nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_"))
  min(cores, if (checking) 2L)
}
