# How soon Ctrl-C stops each long operation. Run it with: tools/bench.sh interrupt
# For some of them alone: Rscript tools/bench-interrupt.R PATTERN
#
# Each operation gets an R process of its own. It runs once to be timed, and then again for each of several
# moments in that time, at which the process gets a real SIGINT.
# The operations are in tools/long-operations.R.
source("tools/benchmarking.R")
source("tools/long-operations.R")
describe_machine()

moments <- c(0.1, 0.4, 0.75) # As shares of the run.
longest_run <- 5 # Seconds. A longer run is interrupted then, and the moments lie before that.
patience <- 30 # Seconds to wait for an answer to Ctrl-C.

# In the child: leaves word when the run starts, and returns the time at which it stopped. After a run that
# finishes, it waits for the signal. So a late one is not taken for the next run's, and a lost one is noticed.
run_in_child <- function(code, flag, patience) {
  gc()
  finished <- NULL
  tryCatch(
    {
      file.create(flag)
      suppressMessages(eval(code, globalenv()))
      finished <- Sys.time()
      unlink(flag)
      Sys.sleep(2 * patience)
    },
    interrupt = function(condition) if (is.null(finished)) Sys.time() else finished
  )
}

since <- function(then, now = Sys.time()) as.numeric(now - then, units = "secs")

# The time at which the child says that its run stopped.
stop_time <- function(session, flag) {
  if (session$poll_process(1000 * patience) != "ready") {
    stop(if (file.exists(flag)) "it hung" else "it ran to its end", " after Ctrl-C", call. = FALSE)
  }
  answer <- session$read()
  if (!is.null(answer$error)) stop(conditionMessage(answer$error$parent), call. = FALSE)
  answer$result
}

# The `seconds` that a run took, and its `delay` after a Ctrl-C at `moment`, which is NA if it ended before.
interrupt_at <- function(session, code, moment) {
  flag <- withr::local_tempfile()
  session$call(run_in_child, list(code, flag, patience))
  running <- function() session$poll_process(10) == "timeout"
  while (!file.exists(flag) && running()) NULL
  start <- Sys.time()
  while (file.exists(flag) && since(start) < moment && running()) NULL
  sent <- Sys.time()
  session$interrupt()
  end <- stop_time(session, flag)
  c(seconds = since(start, end), delay = if (end > sent) since(sent, end) else NA)
}

measure <- function(operation) {
  session <- callr::r_session$new(wait_timeout = 1000 * patience)
  on.exit(session$close())
  session$run(function(setup) {
    source("tools/benchmarking.R")
    source("tools/long-operations.R")
    options(pairedmc.threads = 2)
    eval(setup, globalenv())
    NULL
  }, list(operation$setup))
  whole <- interrupt_at(session, operation$run, longest_run)
  span <- min(whole[["seconds"]], longest_run)
  delay_at <- function(moment) interrupt_at(session, operation$run, moment)[["delay"]]
  list(whole = whole, delays = vapply(span * moments, delay_at, 0))
}

row <- function(name, run, delays, worst, note = "") {
  cat(sprintf("%-50s", name), sprintf("%5s", c(run, delays, worst)), note, "\n")
}
shown <- function(seconds) ifelse(is.na(seconds), "-", sprintf("%.2f", seconds))

cat("Seconds from Ctrl-C to the stop, by the share of the run at which it came. The target is under 1.\n")
row("", "Run", paste0(100 * moments, "%"), "Worst")
pattern <- c(commandArgs(trailingOnly = TRUE), "")[1]
for (name in grep(pattern, names(long_operations), value = TRUE)) {
  found <- tryCatch(measure(long_operations[[name]]), error = identity)
  if (inherits(found, "error")) {
    cat(sprintf("%-50s failed: %s\n", name, conditionMessage(found)))
    next
  }
  cut_short <- !is.na(found$whole[["delay"]])
  worst <- max(found$whole[["delay"]], found$delays, 0, na.rm = TRUE)
  run <- if (cut_short) paste0(longest_run, "+") else sprintf("%.1f", found$whole[["seconds"]])
  row(name, run, shown(found$delays), shown(worst), if (worst >= 1) "too slow" else "")
}
