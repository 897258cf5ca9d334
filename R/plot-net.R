#' Plot a net's learning curve
#'
#' Shows the mean log-likelihood of an episode during training, for the source and for any `holdout` that was
#' given to [paired_net()]. It is conditional on the lengths of the sequences. The source is scored during
#' training, with dropout, so its curve starts lower.
#'
#' It is normal for the holdout's curve to peak early and then fall slowly. Synthetic sequences still improve
#' after that peak. A steep fall means that the net is overfitting to individual people: lower the `fidelity`.
#'
#' @param object,x A model from [paired_net()].
#' @param ... Must be empty.
#' @return A ggplot.
#' @examples
#' autoplot(paired_net(travel_days[1:200], holdout = travel_days[201:400]))
#' @export
autoplot.pairedmc_net <- function(object, ...) {
  check_no_dots(...)
  courses <- lapply(nets_of(validate_model(object)), `[[`, "course")
  if (is_private(object)) fail("A private net keeps no course of its fit, which would tell of the source.")
  if (!all(vapply(courses, is.data.frame, NA))) fail_damaged("it has lost the course of its fit")
  course <- vctrs::vec_rbind(!!!courses, .names_to = if (length(courses) > 1) "channel" else rlang::zap())
  data <- data.frame(
    passes = course$passes, value = c(course$source, course$holdout),
    set = in_order(rep(c("Source", "Holdout"), each = nrow(course)))
  )
  if (length(courses) > 1) data$channel <- in_order(course$channel)
  ggplot2::ggplot(data[!is.na(data$value), ], ggplot2::aes(.data$passes, .data$value, colour = .data$set)) +
    ggplot2::geom_line() +
    ggplot2::geom_point(ggplot2::aes(shape = .data$set)) +
    ggplot2::scale_colour_manual(values = safe_colours[1:2]) +
    ggplot2::labs(x = "Passes through the source", y = "Log-likelihood per episode") +
    ggplot2::labs(colour = NULL, shape = NULL) +
    list(if (length(courses) > 1) ggplot2::facet_wrap("channel", scales = "free")) +
    plot_theme()
}

#' @rdname autoplot.pairedmc_net
#' @export
plot.pairedmc_net <- function(x, ...) autoplot(x, ...)
