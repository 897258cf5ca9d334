#' Plot a comparison
#'
#' @section Types:
#' * `"ecdf"`: each method's distribution function less the source's, up to the source's 99th percentile.
#'   The faint line is the difference itself, and the strong one is smoothed by a GAM if mgcv is
#'   installed. A perfect method would lie on 0.
#' * `"entropy"`: each method's histogram of entropies over the source's, with the KS statistic.
#' * `"distribution"` and `"index"`: the source beside the other sets, as in
#'   [autoplot()][autoplot.pairedmc_sequences] for sequences. The index plot has 300 of each set at most.
#' * `"margins"`: how far each covariate's distribution is from the source's.
#' * `"associations"`: the association of each pair of covariates, against the source's. The pairs that
#'   differ most are named.
#' * `"covariates"`: the mean time in each state, by the levels of covariates.
#' * `"people"`: how alike one person's sequences are, in a comparison with a `person`.
#' * `"windows"`, the default for [window_sensitivity()]: the KS statistics against the window.
#' * `"subgroups"`: the overall scores in each subgroup, in a comparison with `by`. The other types then have
#'   a row of panels for each subgroup.
#'
#' @param object,x The result of [compare_sequences()] or [window_sensitivity()].
#' @param type One of the types.
#' @param metric For `"ecdf"` and `"windows"`: one of the metrics of [compare_sequences()].
#' @param states For `"ecdf"`, `"windows"` and `"covariates"`: the states to show. By default, those with the
#'   most time.
#' @param covariates For `"covariates"`: their names. By default, the four whose means differ most.
#' @inheritParams autoplot.pairedmc_sequences
#' @inheritParams compare_sequences
#' @return A ggplot.
#' @examples
#' chain <- synthesize(accel_days, method = "tvmc", seed = 1)
#' comparison <- compare_sequences(accel_days, TVMC = chain)
#' autoplot(comparison, metric = "duration")
#' autoplot(comparison, "entropy")
#' @export
autoplot.pairedmc_comparison <- function(object, type = NULL, ..., metric = "total_time", states = NULL,
                                         covariates = NULL, subgroups = NULL) {
  check_no_dots(...)
  object <- choose_subgroups(check_comparison(object), subgroups)
  windows <- if (inherits(object, "pairedmc_sensitivity")) "windows"
  types <- c(
    windows, "ecdf", "entropy", "distribution", "index", "margins", "associations", "covariates", "people",
    "subgroups"
  )
  type <- check_choice(type %||% types, types, "type")
  if (is.null(object[["tallies"]]) && type %in% c("ecdf", "entropy", "index")) {
    fail("This plot shows single people, so a shareable comparison has not got it.")
  }
  metric <- check_choice(metric, names(metric_titles))
  shares <- object$shares[[1]]
  shown <- if (is.null(windows) && type != "covariates" && is.null(object[["within"]])) 6 else 4
  states <- check_shown_states(states, colnames(shares), main_states(shares, shown))
  switch(type,
    ecdf = ecdf_plot(object, metric, states),
    entropy = entropy_plot(object),
    distribution = ,
    index = sets_plot(object, type),
    subgroups = subgroups_plot(object),
    margins = margins_plot(object),
    associations = associations_plot(object),
    covariates = covariate_times_plot(object, states, covariates),
    people = people_plot(object),
    windows = windows_plot(object, metric, states)
  )
}

#' @rdname autoplot.pairedmc_comparison
#' @export
plot.pairedmc_comparison <- function(x, ...) autoplot(x, ...)

# Each set's tally of one measure.
tallies_of <- function(comparison, metric, state = NA) {
  lapply(comparison$tallies, `[[`, which(comparison$keys$metric == metric & comparison$keys$state %in% state))
}

ecdf_plot <- function(comparison, metric, states) {
  methods <- comparison$overall$method
  curves <- function(state, part) {
    tallies <- Filter(function(tally) tally$n > 0, tallies_of(part, metric, state))
    if (is.null(tallies$real)) return(NULL)
    value <- seq(0, max(tally_quantile(tallies$real, 0.99), 1e-3), length.out = 200)
    curve <- function(method) {
      difference <- tally_cdf(tallies[[method]], value) - tally_cdf(tallies$real, value)
      data.frame(method, state, value, difference, smooth = smooth_curve(value, difference))
    }
    vctrs::vec_rbind(!!!lapply(names(tallies)[-1], curve))
  }
  shown <- if (metric == "entropy") NA else states
  data <- stack_panels(comparison, function(part) vctrs::vec_rbind(!!!lapply(shown, curves, part)))
  if (nrow(data) == 0) fail("The sets have no episodes of {.val {states}} to compare.")
  data$method <- in_order(data$method, methods)
  data$state <- in_order(data$state, intersect(shown, data$state))
  unit <- if (!metric %in% c("episodes", "entropy")) paste0(" (", time_unit(comparison), ")")
  ggplot2::ggplot(data, ggplot2::aes(.data$value, colour = .data$method)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey30") +
    ggplot2::geom_line(ggplot2::aes(y = .data$difference), alpha = 0.25, linewidth = 0.3) +
    ggplot2::geom_line(ggplot2::aes(y = .data$smooth, linetype = .data$method), linewidth = 0.7) +
    scale_methods(methods) +
    scale_few() +
    list(if (metric != "entropy") wrap_panels("state", scales = "free_x")) +
    facet_subgroups(comparison, if (metric != "entropy") "state", scales = "free_x") +
    ggplot2::labs(x = paste0(metric_titles[[metric]], unit), y = "Difference from the source's ECDF") +
    plot_theme() +
    legend_below(methods)
}

smooth_curve <- function(x, y) {
  if (stats::sd(y) < 1e-9 || !rlang::is_installed("mgcv")) return(y)
  as.vector(stats::fitted(mgcv::gam(y ~ s(x, bs = "cs", k = 20))))
}

legend_below <- function(methods) {
  guide <- ggplot2::guide_legend(ncol = if (sum(nchar(methods) + 8) > 75) 3 else length(methods))
  list(
    ggplot2::guides(colour = guide, linetype = guide),
    ggplot2::theme(legend.position = "bottom", legend.key.width = ggplot2::unit(1.8, "lines"))
  )
}

entropy_plot <- function(comparison) {
  width <- max(0.01, vapply(tallies_of(comparison, "entropy"), function(tally) max(tally$value), 0)) / 30
  heights <- function(tally) diff(c(0, tally_cdf(tally, 1:29 * width), 1))
  methods <- comparison$overall$method
  bars <- function(method, part) {
    tallies <- tallies_of(part, "entropy")
    data.frame(
      method = in_order(method, methods), entropy = (1:30 - 0.5) * width,
      share = heights(tallies[[method]]), real = heights(tallies[[1]])
    )
  }
  data <- stack_panels(comparison, function(part) do.call(rbind, lapply(part$overall$method, bars, part)))
  tests <- stack_panels(comparison, function(part) part$table[part$table$metric == "entropy", ])
  p <- format_column("p_value", tests)
  tests$method <- in_order(tests$method, methods)
  p <- ifelse(startsWith(p, "<"), "< 0.001", paste("=", p))
  tests$label <- sprintf("D = %.3f, p %s", tests$statistic, p)
  ggplot2::ggplot(data, ggplot2::aes(.data$entropy)) +
    ggplot2::geom_col(ggplot2::aes(y = .data$share, fill = "Compared set"), width = width) +
    ggplot2::geom_step(ggplot2::aes(y = .data$real, colour = "Source"), direction = "mid") +
    ggplot2::geom_text(
      ggplot2::aes(Inf, Inf, label = .data$label), tests, hjust = 1.05, vjust = 1.6, size = 3.2
    ) +
    ggplot2::scale_fill_manual(NULL, values = safe_colours[1]) +
    ggplot2::scale_colour_manual(NULL, values = "black") +
    ggplot2::scale_y_continuous(labels = percent, expand = ggplot2::expansion(c(0, 0.22))) +
    wrap_panels("method", ncol = set_columns(methods), width = 28) +
    facet_subgroups(comparison, "method") +
    ggplot2::labs(x = "Entropy (0 to 1)", y = "Share of sequences") +
    plot_theme() +
    ggplot2::theme(legend.position = "bottom")
}

windows_plot <- function(comparison, metric, states) {
  table <- comparison$table
  whole <- is.na(table$state) & table$metric %in% c("episodes", "entropy")
  data <- rbind(table[whole, ], table[table$metric == metric & table$state %in% states, ])
  data <- data[!is.na(data$statistic), ]
  data$measure <- in_order(measure_titles(data))
  holdout <- data[is.na(data$window), ]
  data <- data[!is.na(data$window), ]
  data$order <- factor(data$order)
  ggplot2::ggplot(data, ggplot2::aes(.data$window, .data$statistic, colour = .data$order)) +
    list(if (nrow(holdout) > 0) {
      list(
        ggplot2::geom_hline(ggplot2::aes(yintercept = .data$statistic), holdout, colour = "grey50"),
        ggplot2::labs(caption = "The grey line is the holdout.")
      )
    }) +
    list(if (length(unique(data$window)) > 1) ggplot2::geom_line(ggplot2::aes(linetype = .data$order))) +
    ggplot2::geom_point() +
    scale_methods(levels(data$order), "Order") +
    ggplot2::expand_limits(y = 0) +
    wrap_panels("measure") +
    ggplot2::labs(x = paste0("Window (", step_unit(comparison$examples[[1]]), ")"), y = "KS statistic D") +
    plot_theme() +
    legend_below(levels(data$order))
}
