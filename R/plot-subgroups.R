# The plots of a comparison that has subgroups.

# As stack_subgroups(), with the subgroups as a factor of their titles.
stack_panels <- function(comparison, rows) {
  data <- stack_subgroups(comparison, rows)
  if (!is.null(comparison[["within"]]) && nrow(data) > 0) {
    data$subgroup <- factor(data$subgroup, names(comparison$within), subgroup_titles(comparison))
  }
  data
}

subgroup_titles <- function(comparison) paste0(toString(comparison$by), ": ", names(comparison$within))

# A row of panels for each subgroup, in place of the plot's own panels. `rows` and `columns` name variables.
facet_subgroups <- function(comparison, columns = NULL, rows = NULL, ...) {
  if (is.null(comparison[["within"]])) return(NULL)
  variables <- function(names) ggplot2::vars(!!!rlang::syms(names))
  ggplot2::facet_grid(
    variables(c("subgroup", rows)), variables(columns), ..., labeller = ggplot2::label_wrap_gen(18)
  )
}

# The index or distribution plot, with a row of sets for each subgroup.
sets_plot <- function(comparison, type) {
  field <- if (type == "index") "examples" else "shares"
  parts <- comparison[["within"]] %||% list(comparison)
  sets <- do.call(c, unname(lapply(parts, `[[`, field)))
  columns <- set_columns(sets)
  if (!is.null(comparison[["within"]])) {
    counts <- vapply(parts, function(part) length(part$sizes), 0L)
    shown <- source_named(names(comparison$sizes))[match(names(sets), names(comparison$sizes))]
    names(sets) <- paste0(shown, " (", rep(subgroup_titles(comparison), counts), ")")
    if (all(counts == counts[1])) columns <- counts[[1]]
  }
  clock <- comparison$examples[[1]]
  plot <- switch(type,
    index = index_plot(sets, "similarity", columns = columns, labels = source_named),
    distribution = distribution_plot(sets, comparison$grid, clock, columns, source_named)
  )
  if (!is.null(clock$step)) return(plot)
  plot + ggplot2::labs(x = paste0("Time elapsed (", time_unit(comparison), ")"))
}

# A comparison's fields call the source "real", and all that is shown calls it "source".
source_named <- function(names) {
  if (names[1] != "real") return(names)
  make.unique(c("source", names[-1]), sep = " ")
}

subgroups_plot <- function(comparison) {
  table <- comparison[["subgroups"]] %||% fail("This plot needs a comparison that was made with {.arg by}.")
  titles <- score_titles(comparison$overall)
  panel <- function(score) {
    data.frame(table["method"], title = gsub("\n", " ", table$subgroup), value = table[[score]])
  }
  data <- vctrs::vec_rbind(!!!stats::setNames(lapply(names(titles), panel), titles), .names_to = "score")
  data$score <- in_order(data$score)
  dot_plot(by_method(data, comparison)) +
    wrap_panels("score", scales = "free_x") +
    scale_few() +
    ggplot2::labs(x = paste("Distance from the source, by", toString(comparison$by)))
}
