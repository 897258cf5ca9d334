# The stages of reading in their order, for one file or several.

# The arguments of read_sequences() that are not in its dots.
file_options <- c("format", "sep", "decimal", "encoding", "header", "na", "case", "sheet", "table")

# The `set`, the `arguments` that read it again, and the table's `columns`. The rows of an id are `joined`
# across files only if the user says so. `known` has the columns that a layout was made for.
read_files <- function(files, arguments, joined = FALSE, known = NULL) {
  if (!all(nzchar(rlang::names2(arguments)))) fail("The arguments after {.arg file} must have names.")
  check_that(is.character(files) && length(files) > 0, files, "the path of a file, or several", "file")
  read <- function(own) read_with(files, own, joined || !identical(own["id"], arguments["id"]), known)
  # A packed file takes about as long to read as text of ten times its size.
  packed <- grepl("[.](gz|bz2|xz|xls[xm]|zsav)$", tolower(files))
  with_tried_readings(read, arguments, sum(file.size(files) * ifelse(packed, 10, 1), na.rm = TRUE))
}

read_with <- function(files, arguments, joined, known) {
  options <- check_file_options(arguments)
  given <- c(arguments[!names(arguments) %in% file_options], format = options$format)
  tables <- lapply(unname(files), chosen_table, options, given)
  cells <- list(sep = attr(tables[[1]], "sep"), decimal = options$decimal, case = options$case)
  if (any(vapply(tables, is_written, NA))) return(list(set = read_apart(files, tables, given, cells)))
  data <- tables[[1]]
  if (length(files) > 1) {
    data <- bind_files(tables, files)
    first <- first_layout(tables[[1]], given, cells)
    given$format <- first$format
    if (!joined) given <- with_id_across_files(given, data, first)
  }
  caution_new_steps(setdiff(names(data), known %||% names(data)), given[["steps"]])
  read_one_table(data, given, cells, files)
}

check_file_options <- function(arguments) {
  options <- sapply(file_options, function(name) arguments[[name]], simplify = FALSE)
  choices <- list(format = names(form_titles), case = c("keep", "merge"), decimal = c(".", ","))
  for (name in intersect(names(choices), names(Filter(length, options)))) {
    options[[name]] <- check_choice(options[[name]], choices[[name]], arg = name)
  }
  if (!is.null(options$header)) check_flag(options$header, arg = "header")
  replace(options, "na", list(options$na %||% "NA"))
}

is_written <- function(data) about_column %in% names(data) || !is.null(own_description(data))

# The one table of a file that is to be read.
chosen_table <- function(file, options, given) {
  tables_with <- \(na) read_tables(file, options$sep, options$encoding, options$header, na, options$sheet)
  tables <- tables_with(options$na)
  caution_unused_options(file, tables[[1]], options[c("sep", "decimal", "encoding", "header", "sheet", "na")])
  place <- if (!is.null(options$table)) check_whole(options$table, 1, length(tables), arg = "table")
  if (is_written(tables[[1]])) return(tables[[1]])
  cells <- list(sep = attr(tables[[1]], "sep"), decimal = options$decimal, case = options$case)
  place <- place %||% choose_table(tables, for_first_channel(given), cells)
  data <- tell_passed_over(tables[[place]])
  if ("NA" %in% options$na && !is.null(cells$sep)) {
    data <- with_literal_na(data, given, quiet(tables_with(setdiff(options$na, "NA")))[place][[1]])
  }
  names(data)[names(data) == ""] <- "...1"
  data
}

for_first_channel <- function(given) if (is.null(channel_columns(given))) given else for_one_channel(given, 1)

# `data`, with the cells of the `literal` table where NA is a state that was listed, or an id such as Namibia.
# That table is read only if it is needed.
with_literal_na <- function(data, given, literal) {
  ids <- has_role(names(data), "id") | names(data) %in% unlist(Filter(is.character, given["id"]))
  states <- as_labels(unlist(given[["states"]]))
  takes_na <- function(column, is_id) {
    seen <- if (anyNA(column)) setdiff(column, NA)
    coded <- is_id && all(grepl("^[A-Z]{2}$", seen))
    length(seen) > 0 && !"NA" %in% seen && (coded || all(c("NA", seen) %in% states))
  }
  # If the file has the state in quotes somewhere, it tells it from a missing value itself.
  if ("NA" %in% states && any(vapply(data, function(column) "NA" %in% column, NA))) states <- NULL
  open <- which(ids | "NA" %in% states)
  open <- open[unlist(Map(takes_na, data[open], ids[open]))]
  if (length(open) > 0 && identical(dim(literal), dim(data))) data[open] <- literal[open]
  data
}

read_one_table <- function(data, given, cells, files) {
  local_row_names(attr(data, "rows"))
  arguments <- NULL
  set <- read_channels(data, given, function(data, given) {
    data <- split_clock_ranges(keep_distinct_names(data, given), given)
    layout <- propose_layout(data, given, cells)
    set <- convert_table(data, layout)
    tell_layout(layout, placed_names(data), read_heading(set, files, layout$format))
    arguments <<- arguments %||% lasting_arguments(layout, names(data))
    set
  })
  if (has_channels(set)) {
    tell("Its other channels were read in the same way: {.val {names(set$channels)[-1]}}.")
  }
  list(set = set, arguments = arguments, columns = names(data))
}

# Those of layout_arguments(), in a form that holds for a file with other rows or more columns.
lasting_arguments <- function(layout, names) {
  arguments <- layout_arguments(layout, names)
  arguments$steps <- layout$steps
  if (length(c(layout$start, layout$end)) > 1) arguments$inclusive <- layout$inclusive
  arguments
}

caution_new_steps <- function(new, steps) {
  if (length(new) == 0 || !is.character(steps)) return(invisible())
  family <- name_families(c(steps[length(steps)], new))
  more <- new[which(family[-1] == family[1])]
  if (length(more) > 0) {
    caution(c(
      "The layout's {.arg steps} do not have {.val {some(more)}}, so the sequences are cut short.",
      i = "Set {.code layout$steps <- NULL} to find them in each file."
    ))
  }
}

# A name that two columns have is an error only if it is needed.
keep_distinct_names <- function(data, given) {
  twice <- unique(names(data)[duplicated(names(data))])
  needed <- twice[has_usual_name(twice) | twice %in% unlist(Filter(is.character, given))]
  if (length(needed) > 0 && step_run_size(data) == 0 && is.null(given[["steps"]])) check_columns(needed, data)
  with_distinct_names(data)
}

read_heading <- function(x, files, format) {
  what <- if (length(files) > 1) count_of(length(files), "file") else paste0("'", basename(files), "'")
  without_markup(sprintf(
    "Read %s as %s: %s in %s.",
    what, form_titles[[format]], count_of(length(x), "sequence"),
    if (has_channels(x)) count_of(length(x$channels), "channel") else count_of(length(x$states), "state")
  ))
}

# Files that the package wrote have their own alphabets and types, and so are joined as sets.
read_apart <- function(files, tables, given, cells) {
  of_file <- function(file, data) {
    cells["sep"] <- list(attr(data, "sep"))
    if (about_column %in% names(data)) return(read_written(data, file, given, cells))
    own <- own_description(data)
    if (!is.null(own)) return(read_own_table(data, own, given, cells, file))
    read_one_table(data, given, cells, file)$set
  }
  sets <- unname(Map(of_file, files, tables))
  if (length(sets) == 1) sets[[1]] else do.call(c, sets)
}

read_written <- function(data, file, given, cells) {
  local_row_names(attr(data, "rows"))
  format <- given[["format"]]
  given$format <- NULL
  about <- read_about(data)
  caution_unused(
    list(
      format = if (!identical(format, about$format)) format,
      case = if (identical(cells$case, "merge")) "merge"
    ),
    "the file describes its own layout and states"
  )
  cells$date_order <- check_optional(given[["date_order"]], check_choice, c("dmy", "mdy"), arg = "date_order")
  given[["date_order"]] <- NULL
  if (is.null(cells$sep)) {
    data[] <- lapply(data, as_labels)
    cells$sep <- ","
  }
  set <- rlang::inject(as_sequences(restore_sequences(data, about, cells), !!!given))
  tell(read_heading(set, file, about$format))
  set
}

# Warns of the `options` that this kind of file has no use for. Statistical files have no `sep`.
caution_unused_options <- function(file, data, options) {
  if (is.null(attr(data, "sep"))) {
    if (identical(options$na, "NA")) options$na <- NULL
    if (!file_ending(file) %in% c("por", "xpt")) options$encoding <- NULL
    caution_unused(options, "this kind of file stores its own names, types and missing values")
  } else if (grepl("[.]xls[xm]?$", tolower(file))) {
    caution_unused(options[c("sep", "encoding")], "this is an Excel file")
  } else {
    caution_unused(options["sheet"], "this is a text file")
  }
}
