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
    titled(ggplot2::scale_y_continuous(labels = percent, limits = c(0, 1)), y = "Share at or below") +
    ggplot2::labs(x = paste0("Distance to the closest source sequence (", object$unit, ")")) +
    plot_theme()
}

#' @rdname disclosure_risk
#' @export
plot.pairedmc_risk <- function(x, ...) autoplot(x, ...)
