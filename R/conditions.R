# Errors, messages and warnings.

# Raises an error of one of the kinds listed in ?pairedmc, on behalf of the user's call. `...` are its fields.
fail <- function(message, kind = "argument", parent = NULL, .envir = parent.frame(), ...) {
  cli::cli_abort(
    message, ..., class = error_classes(kind), call = entry_frame(), parent = parent, .envir = .envir
  )
}

error_classes <- function(kind) c(paste0("pairedmc_error_", kind), "pairedmc_error")

# Runs a `check` of rlang's, and gives its error the classes that fail() would.
from_rlang <- function(check, kind = "argument") {
  tryCatch(check, rlang_error = function(error) {
    class(error) <- c(error_classes(kind), class(error))
    rlang::cnd_signal(error)
  })
}

tell <- function(message, .envir = parent.frame(), ...) {
  cli::cli_inform(message, class = "pairedmc_message", ..., .envir = .envir)
}

# Runs `code` without the messages of tell().
quiet <- function(code) suppressMessages(code, classes = "pairedmc_message")

# Runs `code` without the package's messages and warnings.
unsaid <- function(code) suppressWarnings(quiet(code), "pairedmc_warning")

# Runs `code`, in which a message or a warning of the package is given only the first time.
said_once <- function(code) {
  said <- character()
  muffling <- function(restart) {
    function(condition) {
      if (conditionMessage(condition) %in% said) invokeRestart(restart)
      said <<- c(said, conditionMessage(condition))
    }
  }
  withCallingHandlers(
    code, pairedmc_message = muffling("muffleMessage"), pairedmc_warning = muffling("muffleWarning")
  )
}

caution <- function(message, .envir = parent.frame(), class = NULL) {
  cli::cli_warn(message, class = c(class, "pairedmc_warning"), .envir = .envir)
}

# The frame of the package function that the user called. It follows callers and not the stack, so
# an error in `f(g(x))` is attributed to `g()` even though `f()` forced it.
entry_frame <- function() {
  namespace <- topenv(environment(entry_frame))
  parents <- sys.parents()
  frame <- entry <- sys.nframe()
  while (frame > 0) {
    if (identical(environment(sys.function(frame)), namespace)) entry <- frame
    frame <- if (parents[frame] < frame) parents[frame] else 0
  }
  sys.frame(entry)
}

# Messages count the rows of a table from 1. Until the caller returns, they call them by these `names`
# instead, such as their rows in a sheet.
local_row_names <- function(names, frame = parent.frame()) {
  rlang::local_options(pairedmc.row_names = names, .frame = frame)
}

row_name <- function(rows) getOption("pairedmc.row_names")[rows] %||% rows

# What the user gave, in a few words.
describe <- function(x) {
  if (is.null(x)) return("NULL")
  if (rlang::is_bare_atomic(x, n = 1) && !is.matrix(x)) {
    return(if (is.character(x)) encodeString(x, quote = "\"") else format(x, digits = 15))
  }
  kind <- if (is.matrix(x)) paste(mode(x), "matrix") else class(x)[1]
  paste0("<", kind, ">", if (is.vector(x)) paste(" of length", big(length(x))))
}

# The first few of `x`, for a message.
some <- function(x, n = 5) cli::cli_vec(x, list("vec-trunc" = n))
