#' @export
print.pairedmc_imputations <- function(x, ...) {
  observed <- observed_set(x)
  gaps <- function(set) unlist(lapply(channel_parts(set), function(part) part$duration[part$state == 0L]))
  missing <- function(set) sum(as.double(gaps(set)))
  left <- if (length(x) > 0) missing(x[[1]]) else 0
  steps <- count_of(missing(observed) - left, "step")
  show_lines(
    paste(count_of(length(x), "imputation"), "of", sequences_heading(observed)),
    if (left == 0) paste("Filled", count_of(length(gaps(observed)), "gap"), "of", steps, "in all"),
    if (left > 0) paste("Filled", steps, "and left", big(left), "missing")
  )
  method <- attr(x, "method")
  if (!is.null(method)) writeLines(strwrap(method_lines(method), cli::console_width(), exdent = 2))
  invisible(x)
}

#' @export
`[.pairedmc_imputations` <- function(x, i) {
  sets <- unclass(x)[i]
  if (any(vapply(sets, is.null, NA))) return(sets)
  with_sets(x, sets, attr(x, "observed"))
}

#' @export
c.pairedmc_imputations <- function(...) {
  parts <- list(...)
  sets <- NextMethod()
  origins <- lapply(parts, function(part) attributes(part)[c("observed", "method")])
  if (!all(vapply(origins, identical, NA, origins[[1]]))) return(sets)
  with_sets(..1, sets, attr(..1, "observed"))
}

# Sentences that say how the gaps were filled.
method_lines <- function(method) {
  if (method$engine == "given") {
    return(c(
      paste0("Drawn from the model that was given: ", method$name, "."),
      "Its uncertainty is not in the draws, so pooled intervals are too narrow. To include it, give no model."
    ))
  }
  people <- sprintf("the other sequences of each %s", method[["person"]])
  scores <- sprintf("%s %.3f", names(method[["scores"]]), method[["scores"]])
  c(
    paste0("Drawn from a ", engine_name(method), ", refitted for each imputation."),
    listing("Covariates", c(method[["covariates"]], people, method[["channels"]])),
    listing("Left out as ids, constants or too many levels", method[["left_out"]]),
    if (length(scores) > 0) {
      paste0("Brier scores on hidden steps (lower is better): ", paste(scores, collapse = "; "), ".")
    },
    if (length(scores) > 0 && names(which.min(method$scores)) != engine_name(method)) {
      "The best score's lead is within sampling noise, so the default stays. See ?impute_sequences."
    }
  )
}

#' @rdname impute_sequences
#' @param row.names,optional Not used.
#' @param format `"wide"` for a row for each sequence, or `"episodes"` for a row for each episode.
#' @param include `TRUE` to put the incomplete data first, with an `.imp` of 0, as `mice::as.mids()` needs.
#' @export
as.data.frame.pairedmc_imputations <- function(x, row.names = NULL, # nolint: object_name_linter.
                                               optional = FALSE, ..., format = c("wide", "episodes"),
                                               include = FALSE) {
  convert <- if (check_choice(format) == "wide") as.data.frame else as_episodes
  stack_imputations(x, convert, check_flag(include))
}

# The tables that `convert` makes of each set, one below the other in the long form of the mice package.
stack_imputations <- function(x, convert, include = FALSE) {
  sets <- share_alphabet(c(if (include) list(observed_set(x)), unclass(x)))
  stack <- function(set, number) {
    table <- convert(set)
    vctrs::vec_cbind(.imp = number, .id = table[[1]], table[-1])
  }
  vctrs::vec_rbind(!!!Map(stack, sets, seq_along(sets) - include))
}
