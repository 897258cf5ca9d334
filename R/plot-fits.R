#' @rdname compare_fits
#' @param type `"differences"` shows each estimate and its interval in the source's standard errors, over the
#'   source's interval. `"estimates"` has a panel for each coefficient, in its own units.
#' @export
autoplot.pairedmc_fits <- function(object, type = c("differences", "estimates"), ...) {
  check_no_dots(...)
  type <- check_choice(type)
  data <- by_method(check_fits(object)$table, object)
  data$term <- in_order(make.unique(data$term[data$method == data$method[1]]))
  intervals <- paste("Lines are", percent(object$level), "intervals. The grey band is the source's.")
  plot <- if (type == "estimates") estimates_plot(data) else differences_plot(data)
  plot + method_points(levels(data$method)) + ggplot2::labs(y = NULL, caption = intervals) +
    ggplot2::theme(panel.grid.major.y = ggplot2::element_blank())
}

#' @rdname compare_fits
#' @export
plot.pairedmc_fits <- function(x, ...) autoplot(x, ...)

differences_plot <- function(data) {
  data <- data[is.finite(data$std_difference) & data$real_std_error > 0, ]
  if (nrow(data) == 0) fail(c("No difference can be drawn.", i = "Try {.code type = \"estimates\"}."))
  ends <- c("estimate", "conf_low", "conf_high", "real_conf_low", "real_conf_high")
  data[ends] <- (data[ends] - data$real_estimate) / data$real_std_error
  data$term <- in_order(data$term, rev(levels(data$term)))
  band <- range(data$real_conf_low, data$real_conf_high)
  ggplot2::ggplot(data, ggplot2::aes(y = .data$term)) +
    ggplot2::scale_y_discrete(labels = shorten) +
    ggplot2::annotate("rect", xmin = band[1], xmax = band[2], ymin = -Inf, ymax = Inf, alpha = 0.15) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey30") +
    interval_points(ggplot2::position_dodge(0.6)) +
    ggplot2::labs(x = "Difference from the source's coefficient, in its standard errors")
}

estimates_plot <- function(data) {
  source <- data[!duplicated(data$term) & !is.na(data$real_estimate), ]
  band <- ggplot2::aes(xmin = .data$real_conf_low, xmax = .data$real_conf_high, ymin = -Inf, ymax = Inf)
  ggplot2::ggplot(data[!is.na(data$estimate), ], ggplot2::aes(y = .data$method)) +
    ggplot2::scale_y_discrete(limits = rev(levels(data$method)), labels = shorten) +
    ggplot2::geom_rect(band, source, alpha = 0.15, inherit.aes = FALSE) +
    ggplot2::geom_vline(ggplot2::aes(xintercept = .data$real_estimate), source, colour = "grey30") +
    interval_points("identity") +
    scale_few() +
    wrap_panels("term", scales = "free_x") +
    ggplot2::labs(x = "Coefficient")
}

interval_points <- function(position) {
  mapping <- ggplot2::aes(
    .data$estimate,
    xmin = .data$conf_low, xmax = .data$conf_high, colour = .data$method, shape = .data$method,
    group = -as.integer(.data$method)
  )
  ggplot2::geom_pointrange(mapping, position = position, size = 0.4, orientation = "y")
}
