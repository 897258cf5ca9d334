# Columns from Stata and SPSS, as haven holds them: codes with value `labels`, and a variable `label`.

is_labelled <- function(column) inherits(column, "haven_labelled")

bare_codes <- function(column) if (is_labelled(column)) as.vector(unclass(column)) else column

with_value_labels <- function(codes, labels) {
  structure(codes, labels = labels, class = c("haven_labelled", "vctrs_vctr", typeof(codes)))
}

variable_label <- function(column) attr(column, "label", exact = TRUE)

# Whether each of the `codes` is one that an SPSS `column` declares to be missing.
is_user_missing <- function(codes, column) {
  range <- attr(column, "na_range") %||% c(NA, NA)
  codes %in% attr(column, "na_values") | (codes >= range[1] & codes <= range[2]) %in% TRUE
}

# is.na() and lm() take such codes for missing, and so does the package. The class goes with them, since haven
# cannot compare an NA with a range of missing codes.
without_user_missing <- function(column) {
  if (!inherits(column, "haven_labelled_spss")) return(column)
  codes <- bare_codes(column)
  class(column) <- setdiff(class(column), "haven_labelled_spss")
  `attributes<-`(replace(codes, is_user_missing(codes, column), NA), attributes(column))
}

# `columns` of one coding, in which each takes from the others the labels that it lacks.
share_value_labels <- function(columns) {
  columns <- lapply(columns, without_user_missing)
  declaring <- Filter(is_labelled, columns)
  all <- unique(lapply(declaring, attr, "labels"))
  if (length(all) == 0 || length(all) == 1 && length(declaring) == length(columns)) return(columns)
  labels <- unlist(lapply(unname(declaring), value_labels))
  labels <- labels[!duplicated(labels)]
  lapply(columns, function(column) {
    codes <- bare_codes(column)
    if (is.object(codes) || is.numeric(codes) != is.numeric(labels)) return(column)
    own <- value_labels(column)
    with_value_labels(codes, c(own, labels[!labels %in% own & !names(labels) %in% names(own)]))
  })
}

# The labels of codes that are not missing, in the order of those.
value_labels <- function(column) {
  labels <- if (is_labelled(column)) attr(column, "labels")
  if (length(labels) > 0) sort(labels[!is_user_missing(labels, column)])
}

# Labelled keys go by their codes where two share a label, or where the `other` table has bare codes.
as_key <- function(column, other = NULL) {
  if (!is_labelled(column)) return(column)
  labels <- value_labels(column)
  shared <- anyDuplicated(names(labels)[labels %in% bare_codes(column)]) > 0
  if (shared || is.numeric(other) && !is_labelled(other)) bare_codes(column) else column
}
