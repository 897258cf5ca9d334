# The weights and the covariates of a table's sequences.

# For each sequence, the row that has its value, or NULL if it has several. Blank cells are passed over if
# they are few, or if the value stands on the first row of a sequence or of a person.
value_rows <- function(values, placed, layout) {
  rows <- placed$rows
  first <- placed$first[rows$sequence]
  written <- first_rows_of(values, placed, layout)
  if (!is.null(written)) return(written[placed$first])
  constant <- function(at) is_constant_within(values, first[at], rows$row[at])
  if (constant(utils::head(seq_along(first), 1000)) && constant(TRUE)) return(placed$first)
  if (!is_plain_column(values)) return(NULL)
  blank <- is_blank(values)
  if (all(!is.null(layout$cells), is.character(values), column_kind(values) == "number")) {
    blank <- blank | parse_distinct(values, is_missing_mark)
  }
  if (!any(blank)) return(NULL)
  owner <- placed$owners$row
  named <- "covariates" %in% layout$given
  filled_rows(values, blank, owner, seq_along(owner), placed$owners$first, named)[owner[placed$first]] %||%
    filled_rows(values, blank, rows$sequence, rows$row, placed$first, named)
}

# For each `group` of `rows`, the first that is not blank, if the others agree. `heads` are the groups' first
# rows.
filled_rows <- function(values, blank, group, rows, heads, named) {
  known <- !blank[rows]
  source <- rows[known][match(seq_along(heads), group[known])]
  meant <- any(named, mean(known) >= 0.5, mean(source == heads, na.rm = TRUE) >= 0.5, na.rm = TRUE)
  if (meant && is_constant_within(values, source[group[known]], rows[known])) {
    ifelse(is.na(source), heads, source)
  }
}

row_covariates <- function(data, layout, placed) {
  rows <- placed$rows
  first <- placed$first[rows$sequence]
  weights <- NULL
  if (!is.null(layout$weights)) {
    weights <- as_weights(filled_weights(data, layout, placed), layout$weights, layout$cells)
    if (is.null(dim(weights))) {
      check_each_weight(weights[rows$row], nrow(rows), arg = layout$weights, rows = rows$row)
    }
    if (!is_constant_within(weights, first, rows$row)) fail_varying(weights, layout$weights, first, rows$row)
    weights <- vctrs::vec_slice(weights, placed$first)
  }
  if (is.data.frame(layout$covariates)) {
    return(list(weights = weights, covariates = join_covariates(layout$covariates, placed)))
  }
  column <- function(name) {
    at <- value_rows(data[[name]], placed, layout) %||% fail_varying(data[[name]], name, first, rows$row)
    vctrs::vec_slice(data[[name]], at)
  }
  covariates <- vctrs::new_data_frame(
    sapply(layout$covariates, column, simplify = FALSE), n = length(placed$first)
  )
  list(weights = weights, covariates = typed_covariates(covariates, layout$cells))
}

# If `values` stand on first rows alone, the row that has each row's value. Otherwise NULL. Where the id has
# several columns, such as a person and a day, they may stand on the first row of the person.
first_rows_of <- function(values, placed, layout) {
  if (!is_plain_column(values) || !has_blanks(values)) return(NULL)
  first <- placed$owners$first
  if (length(first) == length(values) || !all(is_blank(values[-first]))) return(NULL)
  person <- id_groups(placed$data, layout$id[1])
  if (all(is_blank(values[duplicated(person)]))) match(person, person) else first[placed$owners$row]
}

# Weights too may stand on first rows alone. One blank is more likely a slip.
filled_weights <- function(data, layout, placed) {
  values <- data[[layout$weights]]
  rows <- first_rows_of(values, placed, layout)
  if (is.null(rows) || sum(is_blank(values)) < 2) values else values[rows]
}

typed_covariates <- function(data, cells) {
  if (!is.null(cells)) data[] <- Map(as_covariate, data, names(data), list(cells))
  data
}

# What is no number stays as it is written, for the error that names its row.
as_weights <- function(column, name, cells) {
  numbers <- as_numbers(column, name, cells, known = TRUE)
  if (!is.character(numbers) || is.null(cells$sep)) return(numbers)
  values <- parse_numbers(column, name, cells)
  ifelse(is.na(values), column, as.character(values))
}

fail_varying <- function(values, column, first, rows) {
  at <- match(FALSE, same_rows(values, first, rows))
  has <- \(row) paste(row_name(row), "has", toString(show_labels(as_labels(vctrs::vec_slice(values, row)))))
  facts <- list(column = column, one = has(first[at]), other = has(rows[at]))
  readings <- if (has_role(column, "weights")) list("they are no survey weights" = list(weights = FALSE))
  fail_readings(c(
    "Column {.field {column}} varies within a sequence.",
    x = "Row {one}, but row {other}.",
    i = "Weights and covariates need one value for each sequence. Correct the row, or drop the column."
  ), readings, .envir = list2env(facts))
}
