# From a table and its layout to sequences. Each form has a file named read-convert-*.

# The sequences that a layout gives, if they are believable.
convert_table <- function(data, layout) {
  convert <- if (layout$format %in% c("wide", "strings")) convert_wide else convert_rows
  set <- convert(data, layout)
  check_believable(set, layout)
  with_table_weights(set, attr(layout, "table_weights"), layout$covariates)
}
