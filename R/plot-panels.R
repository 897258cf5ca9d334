# Sets side by side. The groups of a set and the sets of a comparison are both described by `panels`, a list:
# * `x`: a set with their alphabet and clock, and `unit`, as from own_unit();
# * `sets`, `names` and `titles`: each set's level in the plot's data, its name as it is shown, and that name
#   with its size. All are NULL for one set without groups;
# * `sizes`: each set's number of sequences, and `columns`: the number of panels in a row;
# * `lines`, `labels` and `legend`: where the sets are lines in one panel, each set's line, the label of that
#   line, and the legend's title;
# * in a comparison, `source`: the position of each set's source, and `subgroups`: each set's subgroup.

# `variable` is the name of what made the groups.
group_panels <- function(sets, variable = NULL, groups = names(sets), sep = ": ") {
  sizes <- vapply(sets, length, 0L)
  panels <- list(x = sets[[1]], unit = own_unit(sets[[1]]), columns = set_columns(sets), sizes = sizes)
  if (is.null(names(sets))) return(panels)
  names <- paste(variable, groups, sep = sep)
  c(panels, list(
    sets = names(sets), names = names, titles = sized_titles(names, sizes, title_width(panels$columns)),
    lines = names(sets), legend = variable, labels = sized_titles(shorten(groups), sizes, Inf)
  ))
}

# With subgroups, there is a row of sets for each.
comparison_panels <- function(comparison) {
  x <- comparison$examples[[1]]
  sizes <- lapply(comparison_parts(comparison), function(part) part$sizes[names(part$shares)])
  counts <- lengths(sizes)
  sizes <- do.call(c, sizes)
  all <- source_named(names(comparison$shares))
  lines <- all[match(names(sizes), names(comparison$shares))]
  panels <- list(
    x = x, unit = replace(own_unit(x), "name", comparison_unit(comparison)$name),
    columns = set_columns(sizes), sizes = sizes, sets = names(sizes), names = lines, lines = lines,
    labels = sized_titles(shorten(lines), sizes, Inf), source = rep(cumsum(counts) - counts + 1, counts)
  )
  if (!is.null(comparison[["within"]])) {
    panels$subgroups <- rep(subgroup_titles(comparison), counts)
    panels$sets <- paste0(lines, " (", panels$subgroups, ")")
    panels$names <- paste0(panels$subgroups, "\n", lines)
    panels$labels <- shorten(lines)
    if (all(counts == counts[1])) panels$columns <- counts[[1]]
  }
  c(panels, list(titles = sized_titles(panels$names, sizes, title_width(panels$columns))))
}

comparison_parts <- function(comparison) unname(comparison[["within"]] %||% list(comparison))

# Something for each of the `panels` of a comparison. `each` gives a list of it for the sets of one subgroup.
panel_values <- function(comparison, panels, each) {
  stats::setNames(do.call(c, lapply(comparison_parts(comparison), each)), panels$sets)
}

# A comparison's fields call the source "real", and all that is shown calls it "source".
source_named <- function(names) make.unique(c("source", names[-1]), sep = " ")

set_columns <- function(sets) if (length(sets) == 4) 2 else min(length(sets), 3)

bind_sets <- function(tables) {
  names <- names(tables) %||% ""
  cbind(set = in_order(rep(names, vapply(tables, nrow, 0L)), names), vctrs::vec_rbind(!!!unname(tables)))
}

# A panel for each set, or none for one set without groups.
facet_sets <- function(panels, ...) {
  if (!is.null(panels$titles)) facet_titled("set", panels$sets, panels$titles, ncol = panels$columns, ...)
}

# The scales and the legend for sets that are lines in one panel. Add them after the theme.
scale_lines <- function(panels) {
  first <- which(!duplicated(panels$lines))
  source <- if (!is.null(panels$source)) panels$lines[1]
  others <- setdiff(panels$lines, source)
  labels <- panels$labels[first[match(c(others, source), panels$lines[first])]]
  list(scale_methods(others, panels$legend, source, labels), legend_below(others, labels))
}

# `data` from bind_sets(), with each row's `line`, and its `subgroup` where there are any. Lines are drawn in
# the order of `layer`, so that the first is on top.
with_lines <- function(data, panels) {
  set <- as.integer(data$set)
  data$line <- in_order((panels$lines %||% "")[set])
  data$layer <- -as.integer(data$line)
  if (!is.null(panels$subgroups)) data$subgroup <- in_order(panels$subgroups[set], unique(panels$subgroups))
  data
}
