# The summary of clusters in R Markdown.

# It is a data frame, so users may have picked its columns or added some.
#' @exportS3Method knitr::knit_print
knit_print.pairedmc_shares <- function(x, ...) { # nolint: object_name_linter.
  cells <- function(column, name) {
    if (is.logical(column)) return(c("no", "yes", "")[match(column, c(FALSE, TRUE, NA))])
    if (is.double(column) && name != "medoid") return(fixed_decimals(column, 3))
    if (name == "size") big(column) else replace(as_labels(column), is.na(column), "")
  }
  titles <- c(cluster = "Cluster", size = "Size", pooled = "Pooled", medoid = "Medoid", "<NA>" = "(missing)")
  known <- names(x) %in% names(titles)
  columns <- stats::setNames(Map(cells, x, names(x)), replace(names(x), known, titles[names(x)[known]]))
  table <- new_table(columns, 1, "The clusters, and the share of their time in each state")
  knit_or_print(x, table_markdown(table))
}
