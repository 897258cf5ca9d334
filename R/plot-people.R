# How alike one person's sequences are.

people_plot <- function(comparison) {
  comparison_part(comparison, "people")
  data <- stack_panels(comparison, function(part) if (!is.null(part[["people"]])) main_people_rows(part))
  if (nrow(data) == 0) fail("No person has several sequences to compare.")
  data <- by_method(data, comparison)
  timed <- !is.na(data$state)
  data$title[timed] <- paste("Time in", state_labeller(comparison$examples[[1]])(data$state[timed]))
  panels <- c(icc = "Any two sequences of a person", adjacent = "One sequence and the next")
  data$panel <- in_order(
    panels[match(data$measure, names(panels), 2) - data$measure %in% names(shared_titles)], panels
  )
  # Subgroups have different main states, and the shares must stay in the last rows.
  data <- data[order(!timed, !data$measure %in% names(panels)), ]
  dot_plot(cbind(data, real = data$real_value)) +
    wrap_panels("panel", width = 40) +
    facet_subgroups(comparison, "panel") +
    ggplot2::labs(x = "Correlation, or share from \u201cSame state at a time\u201d down")
}
