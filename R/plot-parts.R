# What the plots share: axes, the theme, and the two pictures of sets side by side.

#' @importFrom ggplot2 autoplot
#' @importFrom rlang .data
#' @export
ggplot2::autoplot

plot_theme <- function() {
  ggplot2::theme_bw() + ggplot2::theme(
    panel.grid.minor = ggplot2::element_blank(),
    strip.background = ggplot2::element_rect(fill = "grey95"),
    panel.spacing.x = ggplot2::unit(1.6, "lines"), panel.spacing.y = ggplot2::unit(0.8, "lines"),
    legend.key.size = ggplot2::unit(0.9, "lines"), plot.margin = ggplot2::margin(8, 14, 6, 6)
  )
}

# What a number of steps of `x` measures.
step_unit <- function(x) {
  if (is.null(x$step)) return("steps")
  units <- c(
    "1" = "s", "60" = "min", "3600" = "h", "86400" = "days", "2629746" = "months", "31556952" = "years"
  )
  if (x$step %in% names(units)) units[[as.character(x$step)]] else paste("steps of", format_span(x$step))
}

# The unit in which people give times of `x`, such as minutes for steps of 10 minutes, and how many of it make
# a step.
own_unit <- function(x) {
  if (is.null(x$step)) return(list(name = "steps", size = 1))
  units <- c(
    years = 12 * month_seconds, months = month_seconds, weeks = 7 * day_seconds, days = day_seconds, h = 3600,
    min = 60, s = 1
  )
  unit <- units[c(which(x$step %% units == 0), length(units))[1]]
  list(name = names(unit), size = x$step / unit[[1]])
}

# What the times in a comparison measure.
time_unit <- function(comparison) comparison[["unit"]] %||% step_unit(comparison$examples[[1]])

# An axis of `steps` steps, in clock time where that is known.
scale_time <- function(x, steps, panels = 1) {
  seconds <- steps * (x$step %||% Inf)
  if (is.null(x$day_start) || seconds > day_seconds) {
    unit <- own_unit(x)
    scale <- ggplot2::scale_x_continuous(
      breaks = function(limits) pretty(limits * unit$size, 6 - min(panels, 3)) / unit$size,
      labels = function(steps) big(steps * unit$size), expand = c(0, 0)
    )
    return(list(scale, ggplot2::labs(x = paste0("Time elapsed (", unit$name, ")"))))
  }
  spacings <- c(1, 10, 60 * c(1, 5, 15, 30, 60, 120, 240, 360, 480))
  spacing <- spacings[match(TRUE, seconds / spacings <= c(6, 4, 3)[min(panels, 3)])]
  times <- seq(0, seconds, spacing) + (-x$day_start) %% min(spacing, 3600)
  # A label at the very end of one panel would run into the next one's first.
  times <- times[times <= seconds * if (panels > 1) 0.95 else 1.01]
  ggplot2::scale_x_continuous(
    "Time of day",
    breaks = times / x$step, labels = format_clock(x$day_start + times), expand = c(0, 0)
  )
}

# Small panels have room for few labels.
scale_few <- function() {
  ggplot2::scale_x_continuous(n.breaks = 4, guide = ggplot2::guide_axis(check.overlap = TRUE))
}

percent <- function(shares) paste0(round(100 * shares, 1), "%")

in_order <- function(labels, levels = unique(labels)) factor(labels, levels)

wrap_panels <- function(variable, ..., width = 24) {
  ggplot2::facet_wrap(variable, ..., labeller = ggplot2::label_wrap_gen(width))
}

# A panel for each of the named `sets`, or none where there is one without a name.
facet_sets <- function(sets, columns, labels, ...) {
  if (is.null(names(sets))) return(NULL)
  titles <- vapply(lapply(labels(names(sets)), strwrap, 28), paste, "", collapse = "\n")
  labeller <- ggplot2::as_labeller(function(shown) titles[match(shown, names(sets))])
  ggplot2::facet_wrap("set", ..., ncol = columns, labeller = labeller)
}

set_columns <- function(sets) if (length(sets) == 4) 2 else min(length(sets), 3)

bind_sets <- function(tables) {
  names <- names(tables) %||% ""
  cbind(set = in_order(rep(names, vapply(tables, nrow, 0L)), names), vctrs::vec_rbind(!!!unname(tables)))
}

# `shares` is a list of matrices from state_shares(), and `x` a set with their alphabet and clock.
# `labels` makes the panels' titles from the names of the list.
distribution_plot <- function(shares, grid, x, columns = set_columns(shares), labels = identity) {
  edges <- rep(grid_steps(grid), each = 2) + c(0, grid$stride)
  long <- function(shares) {
    top <- shares %*% upper.tri(diag(ncol(shares)), diag = TRUE)
    both_edges <- function(cells) rep(as.vector(cells), each = 2)
    table <- data.frame(
      step = edges, state = in_order(rep(colnames(shares), each = length(edges))),
      share = both_edges(shares), top = both_edges(top)
    )
    table[table$state %in% colnames(shares)[colSums(shares) > 0], ]
  }
  # Each state is drawn from the axis up, over the later ones, so that no seams show between them.
  ggplot2::ggplot(bind_sets(lapply(shares, long))) +
    ggplot2::geom_ribbon(ggplot2::aes(
      .data$step,
      ymin = 0, ymax = .data$top, fill = .data$state, group = -as.integer(.data$state)
    ), show.legend = TRUE) +
    scale_states(Reduce(`+`, shares), length(x$states)) +
    scale_time(x, max(edges), columns) +
    ggplot2::scale_y_continuous("Share of sequences", labels = percent, expand = c(0, 0)) +
    facet_sets(shares, columns, labels) +
    plot_theme()
}

# Each set is sorted, then thinned to what a page can show.
index_plot <- function(sets, sort, states = shown_states(sets), columns = set_columns(sets),
                       labels = identity) {
  grid <- step_grid(sets, 720 %/% columns)
  cells <- function(x) {
    n <- length(x)
    x <- thin_sequences(x[sequence_order(x, sort)], 600 %/% ceiling(length(sets) / columns))
    rows <- (seq_along(x) - 0.5) * n / length(x) + 0.5
    data.frame(
      step = grid_steps(grid) + grid$stride / 2, sequence = rep(rows, each = grid$points),
      state = state_factor(match(states_at(x, grid), states), names(states))
    )
  }
  shares <- Reduce(`+`, lapply(sets, state_shares, states, grid))
  tables <- lapply(sets, cells)
  # A raster has one row height, so each set gets a layer of its own.
  layer <- function(data) ggplot2::geom_raster(data = data, show.legend = TRUE)
  data <- bind_sets(tables)
  ggplot2::ggplot(data, ggplot2::aes(.data$step, .data$sequence, fill = .data$state)) +
    lapply(split(data, data$set), layer) +
    scale_states(shares, length(sets[[1]]$states)) +
    scale_time(sets[[1]], grid$points * grid$stride, columns) +
    ggplot2::scale_y_reverse("Sequence", breaks = whole_breaks, expand = c(0, 0)) +
    facet_sets(sets, columns, labels, scales = "free_y") +
    plot_theme() +
    ggplot2::theme(panel.grid.major = ggplot2::element_blank())
}

whole_breaks <- function(limits) unique(round(pretty(limits)))

sequence_order <- function(x, sort) {
  sort <- check_choice(sort, c("similarity", "start", "end", "none", names(x$covariates)))
  if (sort == "none") return(seq_along(x))
  if (sort %in% c("start", "end")) {
    codes <- states_at(x, step_grid(list(x), 288))
    times <- seq_len(nrow(codes))
    return(do.call(order, lapply(if (sort == "end") rev(times) else times, function(t) codes[t, ])))
  }
  if (sort != "similarity") return(order(x$covariates[[sort]]))
  # By the state that a sequence has most of beyond the usual one, then by how much of it.
  time <- state_totals(x, shown_states(list(x)))$time
  usual <- which.max(colSums(time))
  order(max.col(replace(time, col(time) == usual, 0), "first"), -time[, usual])
}
