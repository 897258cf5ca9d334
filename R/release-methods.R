# A release in a few lines, and its validation.

check_release <- function(x) {
  if (!inherits(x, "pairedmc_release")) {
    fail("{.arg release} must be a result of {.fn synthetic_release}, not {describe(x)}.")
  }
  check_format(x, release_format, "release")
  checks <- x[["checks"]]
  checked <- is_whole_table(checks) && nrow(checks) > 0 && all(checks$flagged %in% c(TRUE, FALSE))
  sound <- c(
    data = is_sequences(x[["data"]]) && is_sequences(x[["checked"]]), settings = is.list(x[["settings"]]),
    left_out = is_whole_table(x[["left_out"]]), rules = is_whole_table(x[["rules"]]),
    checks = checked || is.list(x[["privacy"]])
  )
  if (!all(sound)) fail_damaged(paste("its", names(sound)[!sound][1], "field is malformed"))
  validate_sequences(x$data)
  x
}

# Whether the set still has only the sequences and the values that were checked. Labels may change, and
# covariates may go.
is_as_checked <- function(release) {
  values <- function(x) {
    columns <- as.list(x$covariates)[names(release$data$covariates)]
    lapply(c(unclass(x)[c("state", "duration", "offset", "id", "weights")], columns), \(own) c(unclass(own)))
  }
  identical(values(release$data), values(release$checked))
}

# A row for each failure: `what` failed, and its `remedy`.
release_failures <- function(release) {
  failed <- release[["checks"]][release[["checks"]]$flagged, ]
  on <- ifelse(failed$on == "set", ". ", ", on held-out people. ")
  changed <- !is_as_checked(release)
  data.frame(
    what = c(
      paste0(failed$check, on, failed$finding, recycle0 = TRUE),
      if (changed) "The data were changed after they were made, so the statement may not hold for them."
    ),
    remedy = as.character(c(failed$remedy, if (changed) "Change the source, and make the release again."))
  )
}

# As in "2,000 synthetic sequences of 72 steps of 1 month, with 6 states and 3 covariates".
release_size <- function(release) {
  x <- release$data
  steps <- paste(vapply(unique(range(sequence_steps(x))), big, ""), collapse = " to ")
  person <- intersect(release$settings$person, names(x$covariates))
  parts <- c(
    if (has_channels(x)) count_of(length(x$channels), "channel") else count_of(length(x$states), "state"),
    if (!is.null(x$weights)) "survey weights"
  )
  groups <- vapply(x$covariates[person], function(ids) big(vctrs::vec_unique_count(ids)), "")
  paste0(
    count_of(length(x), "synthetic sequence"), " of ", steps, " steps",
    if (!is.null(x$step)) paste(" of", format_span(x$step)),
    sprintf(", linked by %s into %s groups", quoted(person), groups),
    ", with ", toString(parts), " and ", count_of(length(x$covariates) - length(person), "covariate")
  )
}

auc_sentence <- function(release) {
  last <- utils::tail(release[["trials"]], 1)
  if (is.null(last)) return("The source has too few people to test whether the set shows who was in it.")
  sprintf(
    "The membership AUC on held-out people was %.2f (%.2f to %.2f), against a limit of %s.",
    last$auc, last$auc_low, last$auc_high, release$settings$max_auc
  )
}

checks_sentence <- function(checks) {
  if (!any(checks$flagged)) return(sprintf("All %s checks passed.", big(nrow(checks))))
  sprintf("%s of %s checks failed.", big(sum(checks$flagged)), big(nrow(checks)))
}

unbalanced_sentence <- function(release) {
  kinds <- release[["unbalanced"]]
  if (length(kinds) > 0) {
    sprintf("Balancing fell short for these, so they are not promised: %s.", toString(quoted(kinds)))
  }
}

#' @export
print.pairedmc_release <- function(x, ...) {
  failures <- release_failures(check_release(x))
  privacy <- x[["privacy"]]
  left_out <- split(quoted(x$left_out$covariate), in_order(x$left_out$reason))
  lines <- c(
    paste0(
      "Made: ", release_size(x), ". It keeps ", count_of(nrow(x$rules), "rule"),
      if (is.null(privacy)) paste(", and is from a net with a fidelity of", x$fidelity), "."
    ),
    sprintf("Left out: %s (%s).", vapply(left_out, toString, ""), names(left_out)),
    if (length(x[["withheld"]]) > 0) paste0("Too rare to publish: ", toString(x$withheld), "."),
    if (is.null(privacy)) {
      paste(c("Found:", auc_sentence(x), checks_sentence(x$checks), unbalanced_sentence(x)), collapse = " ")
    } else {
      paste0(
        "Guarantee: differential privacy with epsilon = ", privacy$epsilon, " and delta = ", privacy$delta,
        ". Nothing was checked against the source, as that would tell more of it."
      )
    },
    utils::head(sprintf("Failed: %s What to do: %s", failures$what, failures$remedy), listed_faults),
    if (nrow(failures) > 0) {
      "Next: mend that, or give write_release() insist = TRUE. The statement then says what failed."
    } else {
      "Next: write_release(release, \"folder\"), and have its statement read and signed."
    }
  )
  writeLines(strwrap(gsub("[[:cntrl:]]", " ", lines), cli::console_width(), exdent = 2))
  invisible(x)
}

#' @rdname synthetic_release
#' @export
tidy.pairedmc_release <- function(x, ...) {
  checks <- check_release(x)[["checks"]] %||% release_checks(new_checks("", "", "", 0, 0, 0, NA), NULL, "set")
  checks[names(checks) != "is_count"]
}
