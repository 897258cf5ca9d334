# The plots of a comparison's covariates, and of how alike one person's sequences are.

# A plot has the covariates that differ most, up to this many.
plotted_covariates <- c(margins = 25, times = 4)

comparison_part <- function(comparison, name) {
  comparison[[name]] %||% fail(switch(name,
    covariates = "The sets have no covariates in common.",
    people = "This plot needs a comparison with a {.arg person} who has several sequences."
  ))
}

# One of the tables of `$covariates`, for the whole sets or for each subgroup.
covariate_rows <- function(comparison, name) {
  comparison_part(comparison, "covariates")
  data <- stack_panels(comparison, function(part) part[["covariates"]][[name]])
  by <- comparison[["by"]]
  if (nrow(data) > 0) data <- data[!data$covariate %in% by & !(data[["other"]] %||% "") %in% by, ]
  if (nrow(data) == 0 && !is.null(by)) fail("The sets share too few covariates besides {.field {by}}.")
  by_method(data, comparison)
}

# Points tell methods apart by both colour and shape. The source is a black bar.
method_points <- function(methods) {
  shapes <- rep_len(c(16, 2, 15, 4, 5, 3), length(methods))
  list(
    scale_methods(methods)[[1]],
    ggplot2::scale_shape_manual("Method", values = shapes, labels = shorten),
    plot_theme(), ggplot2::theme(legend.position = "bottom")
  )
}

by_method <- function(data, comparison) {
  replace(data, "method", list(droplevels(in_order(data$method, comparison$overall$method))))
}

# A row of points for each `title`, beside a bar at the `real` value if the data have that.
dot_plot <- function(data) {
  data$title <- in_order(data$title, rev(unique(data$title)))
  bars <- if (!is.null(data[["real"]])) {
    list(
      ggplot2::geom_point(ggplot2::aes(.data$real), shape = 124, size = 4, colour = "black"),
      ggplot2::labs(caption = "The black bars are the source.")
    )
  }
  ggplot2::ggplot(data, ggplot2::aes(.data$value, .data$title)) +
    bars +
    ggplot2::geom_point(ggplot2::aes(colour = .data$method, shape = .data$method), size = 2, na.rm = TRUE) +
    ggplot2::scale_y_discrete(NULL, labels = function(titles) shorten(sub(".*\n", "", titles))) +
    ggplot2::expand_limits(x = 0) +
    method_points(levels(data$method))
}

margins_plot <- function(comparison) {
  data <- covariate_rows(comparison, "margins")
  data <- data[order(-data$distance), ]
  data <- data[data$covariate %in% utils::head(unique(data$covariate), plotted_covariates[["margins"]]), ]
  dot_plot(cbind(data, title = data$covariate, value = data$distance)) +
    ggplot2::expand_limits(x = 0.05) +
    facet_subgroups(comparison) +
    ggplot2::labs(x = "Distance from the source's distribution (KS statistic or total variation)")
}

associations_plot <- function(comparison) {
  data <- covariate_rows(comparison, "pairs")
  if (nrow(data) == 0) fail("The sets have only one covariate in common.")
  worst <- utils::head(data[order(-abs(data$association - data$real_association)), ], 3)
  worst$pair <- shorten(paste(worst$covariate, "by", worst$other))
  ggplot2::ggplot(data, ggplot2::aes(.data$real_association, .data$association)) +
    ggplot2::geom_text(
      ggplot2::aes(label = .data$pair), worst, size = 3, hjust = "inward", vjust = -0.9, check_overlap = TRUE
    ) +
    ggplot2::geom_abline(colour = "grey50") +
    ggplot2::geom_point(ggplot2::aes(colour = .data$method, shape = .data$method), size = 2) +
    ggplot2::expand_limits(x = 0, y = 0) +
    ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0.05, 0.12))) +
    facet_subgroups(comparison) +
    ggplot2::labs(x = "Cramer's V of a pair of covariates in the source", y = "In the compared set") +
    method_points(levels(data$method))
}

covariate_times_plot <- function(comparison, states, covariates) {
  data <- covariate_rows(comparison, "times")
  data <- data[data$state %in% states, ]
  misses <- tapply(data$real_n * abs(data$mean - data$real_mean), data$covariate, sum, na.rm = TRUE)
  covariates <- covariates %||% names(utils::head(sort(-misses), plotted_covariates[["times"]]))
  for (name in covariates) check_choice(name, unique(data$covariate), "covariates")
  data <- data[data$covariate %in% covariates, ]
  data[c("state", "covariate")] <- lapply(data[c("state", "covariate")], in_order)
  # Covariates can have levels of the same name.
  titles <- paste(data$covariate, gsub("\n", " ", data$level), sep = "\n")
  dot_plot(cbind(data, title = titles, value = data$mean, real = data$real_mean)) +
    ggplot2::facet_grid(
      covariate ~ state, scales = "free", space = "free_y", labeller = ggplot2::label_wrap_gen(14)
    ) +
    facet_subgroups(comparison, "state", "covariate", scales = "free", space = "free_y") +
    scale_few() +
    ggplot2::labs(x = paste0("Mean time in the state (", time_unit(comparison), ")"))
}

people_plot <- function(comparison) {
  comparison_part(comparison, "people")
  data <- stack_panels(comparison, function(part) if (!is.null(part[["people"]])) main_people_rows(part))
  if (nrow(data) == 0) fail("No person has several sequences to compare.")
  data <- by_method(data, comparison)
  panels <- c(icc = "Any two sequences of a person", adjacent = "One sequence and the next")
  data$panel <- in_order(panels[match(data$measure, names(panels), 2)], panels)
  dot_plot(cbind(data, real = data$real_value)) +
    wrap_panels("panel", width = 40) +
    facet_subgroups(comparison, "panel") +
    ggplot2::labs(x = "Correlation, or share in the last two rows")
}
