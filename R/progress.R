# Progress bars. A bar is only a courtesy, so nothing that goes wrong with one may fail the work.

# A function that moves a progress bar to a position. The bar closes when the caller returns.
new_progress <- function(label, total, .envir = parent.frame()) {
  hidden <- isTRUE(getOption("knitr.in.progress")) || isTRUE(getOption("pairedmc.inner_work"))
  if (hidden) return(function(done) NULL)
  force(.envir)
  bar <- NULL
  close <- function() if (!is.null(bar)) drawing(cli::cli_progress_done(bar, .envir = .envir))
  do.call(on.exit, list(as.call(list(close)), TRUE, FALSE), envir = .envir)
  drawing(bar <- cli::cli_progress_bar(
    label, total = total, current = FALSE, auto_terminate = FALSE, .auto_close = FALSE, .envir = .envir
  ))
  function(done) {
    done <- min(done, total, na.rm = TRUE)
    if (!is.null(bar)) drawing(cli::cli_progress_update(set = done, id = bar, .envir = .envir))
  }
}

# Hides the bars of the many short jobs within the caller's own.
hide_inner_progress <- function(.envir = parent.frame()) {
  rlang::local_options(pairedmc.inner_work = TRUE, .frame = .envir)
}

# cli is left in a broken state if it is stopped half way. So Ctrl-C and time limits wait until it has
# finished, which also means that an error here can only be the bar's own.
drawing <- function(code) {
  suspendInterrupts(tryCatch(code, error = function(error) NULL))
  invisible()
}
