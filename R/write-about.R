# The column in which a written file says what its cells cannot. vignette("method") has the format.

about_column <- ".pairedmc"

# The columns that hold the steps, in the forms that have several rows for a sequence.
row_columns <- function(format, channels) {
  state <- state_column_names(channels)
  switch(format, episodes = c(state, "start", "duration"), long = c("step", state))
}

# Format 2 has more to say of a column's type, and format 3 adds the long form. `set_field_table` has the
# format of each field, such as 4 for channels. A file is written in the lowest format that holds it.
first_types <- c("integer", "numeric", "logical", "character", "factor")

# JSON, or NULL if reading the plain cells gives the same set. `table` is from sequence_table().
describe_file <- function(x, table, format) {
  if (is_plain(x)) return(NULL)
  columns <- lapply(unname(as.list(table)), function(column) Filter(length, describe_column(column)))
  is_first <- function(column) column$type %in% first_types && all(names(column) %in% c("type", "levels"))
  exact <- function(value) if (is.double(value)) structure(csv_cells(value), class = "json") else value
  values <- Filter(Negate(is.null), field_values(x, fields_with("per", "set")))
  values <- Map(\(value, field) (field$encode %||% exact)(value), values, set_field_table[names(values)])
  tabled <- names(tabled_fields(x))
  flagged <- Filter(function(name) name %in% c(names(first_fields), tabled), names(fields_with("flag")))
  flags <- stats::setNames(as.list(flagged %in% tabled), lapply(set_field_table[flagged], `[[`, "flag"))
  formats <- c(2 * !all(vapply(columns, is_first, NA)), 3 * (format == "long"))
  first <- names(values) %in% names(first_fields)
  about <- c(
    list(version = max(formats, format_for("file", set_field_table[c(names(values), tabled)]))),
    list(format = format, states = x$states), values[first], flags,
    list(columns = columns, covariates = names(x$covariates)), values[!first]
  )
  as.character(jsonlite::toJSON(Filter(length, about), auto_unbox = TRUE, digits = NA, json_verbatim = TRUE))
}

# Beside the type: what a spreadsheet would lose, or leave open, by respelling the values.
describe_column <- function(column) {
  label <- list(label = if (rlang::is_string(variable_label(column))) as_labels(variable_label(column)))
  if (is_labelled(column)) {
    labels <- attr(column, "labels")
    codes <- as_labels(unname(labels))
    # Stata's missing values .a to .z have labels of their own.
    if (anyNA(codes) && rlang::is_installed("haven")) {
      codes[is.na(codes)] <- paste0(".", haven::na_tag(as.double(labels[is.na(codes)])))
    }
    codes <- list(codes = codes, labels = names(labels), labelled = TRUE)
    return(c(describe_column(bare_codes(column)), codes, label))
  }
  timed <- c("hms", "difftime", "Date", "POSIXct")
  type <- c(intersect(class(column), c("ordered", timed, first_types)), "character")[1]
  known <- if (is.atomic(column)) column[!is.na(column)]
  more <- if (type %in% timed) describe_times(known, type) else if (!is.numeric(known)) describe_text(known)
  c(list(type = type, levels = levels(column)), more, label)
}

describe_times <- function(known, type) {
  dated <- all(type %in% c("Date", "POSIXct"), length(known) > 0, is.finite(known))
  list(
    tz = attr(known, "tzone"), units = if (type == "difftime") units(known),
    whole = if (is.integer(unclass(known))) TRUE,
    range = if (dated) range(floor(as.numeric(known))) * if (type == "Date") day_seconds else 1
  )
}

describe_text <- function(known) {
  text <- as_labels(unique(known))
  padded <- all(
    is.character(known), grepl("^\\d+$", text), any(startsWith(text, "0")), nchar(text) == nchar(text[1])
  )
  list(blank = if ("" %in% text) TRUE, digits = if (padded) nchar(text[1]))
}

# Whether nothing in `x` could be lost, or be taken for something else, by the rules for other files.
is_plain <- function(x) {
  is_word <- function(text) all(grepl("^[[:alpha:]][[:alnum:]_-]*$", text) & text != "NA")
  all(
    vapply(field_values(x, fields_with("per", "set")), is.null, NA), is.null(x$covariates), x$version == 1,
    is.integer(x$id) || (is_word(x$id) && !any(is_total(x$id))),
    is_word(x$states), !anyDuplicated(tolower(x$states)),
    identical(x$states, sort_labels(x$states)), tabulate(x$state, length(x$states)) > 0,
    episode_counts(x) > 0, !ends_missing(x), length(x$states) <= 5,
    !any(grepl("^(nan|null)$", tolower(x$states)))
  )
}

# A last row that begins with one of these is not read as data.
is_total <- function(cells) grepl("^(grand )?(totals?|sum):?$", tolower(cells))
