#' @export
print.pairedmc_risk <- function(x, ...) {
  check_format(x, 1L, "result")
  show_lines(paste(
    "Disclosure risk of", count_of(x$sizes[["synthetic"]], "synthetic sequence"), "from",
    big(x$sizes[["real"]])
  ), "")
  print(risk_layout(x))
  writeLines(c("", strwrap(risk_reading(x), cli::console_width())))
  invisible(x)
}

#' @exportS3Method knitr::knit_print
knit_print.pairedmc_risk <- function(x, ..., caption = NULL) { # nolint: object_name_linter.
  knitr::asis_output(paste0(knitr::knit_print(risk_layout(x, caption)), "\n", risk_reading(x), "\n\n"))
}

risk_layout <- function(risk, caption = NULL) {
  show <- function(values) ifelse(is.na(values), "", sprintf("%.*f", c(3L, 0L, 0L, 3L, 3L), values))
  new_table(list(
    Measure = unname(risk_titles), Synthetic = show(risk$table$synthetic),
    "Real unseen" = show(risk$table$unseen),
    Flagged = c("no", "yes", "")[match(risk$table$flagged, c(FALSE, TRUE, NA))]
  ), 1, caption)
}

risk_reading <- function(risk) {
  faults <- c(
    "It copies source sequences more often than real unseen data do.",
    "It copies sequences that only one person has more often than real unseen data do.",
    "Its sequences lie much nearer the source than real unseen ones do.",
    "Its sequences are closer to the source than to other real data.",
    "Someone who holds a person's sequence could often tell whether it was in the source."
  )
  reading <- if (is.null(risk$unseen_distances)) {
    "Without a holdout there is nothing to judge these by: real data have some copies too."
  } else if (any(risk$table$flagged)) {
    c("The synthetic set gives too much away.", faults[risk$table$flagged])
  } else {
    "By these measures the synthetic set is not much closer to its source than real unseen data are."
  }
  paste(c(reading, "These are empirical checks, not a guarantee of privacy."), collapse = " ")
}

#' @rdname disclosure_risk
#' @param object,x The result of `disclosure_risk()`.
#' @export
autoplot.pairedmc_risk <- function(object, ...) {
  check_no_dots(...)
  distances <- Filter(length, list(Synthetic = object$distances, "Real unseen" = object$unseen_distances))
  curve <- function(values) {
    distance <- sort(unique(c(0, values)))
    data.frame(distance, share = tally_cdf(tally(values), distance))
  }
  data <- bind_sets(lapply(distances, curve))
  ggplot2::ggplot(data, ggplot2::aes(.data$distance, .data$share, colour = .data$set)) +
    ggplot2::geom_step(ggplot2::aes(linetype = .data$set), linewidth = 0.7) +
    scale_methods(names(distances), NULL) +
    ggplot2::scale_y_continuous("Share at or below", labels = percent, limits = c(0, 1)) +
    ggplot2::labs(x = paste0("Distance to the closest source sequence (", object$unit, ")")) +
    plot_theme()
}

#' @rdname disclosure_risk
#' @export
plot.pairedmc_risk <- function(x, ...) autoplot(x, ...)
