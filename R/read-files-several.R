# The tables of several files as one.

# Its attribute `file_column` names a last column, which has the file of each row.
bind_files <- function(tables, files) {
  labels <- tools::file_path_sans_ext(basename(files), TRUE)
  if (anyDuplicated(labels)) labels <- files
  if (anyDuplicated(labels)) fail("{.arg file} has {.file {files[anyDuplicated(files)]}} twice.")
  units <- attr(tables[[1]], "units")
  rows_in <- function(data, file) paste(attr(data, "rows") %||% seq_len(nrow(data)), "of", basename(file))
  rows <- unname(Map(rows_in, tables, files))
  tables <- lapply(tables, function(data) check_data_frame(with_distinct_names(data)))
  check_same_columns(tables, files)
  check_same_codes(tables, files)
  data <- tryCatch(vctrs::vec_rbind(!!!tables), vctrs_error = function(error) {
    fail("The files' columns differ in type. Read each, and join the sets with {.fn c}.", "data", error)
  })
  column <- utils::tail(make.unique(c(names(data), "file")), 1)
  data[[column]] <- rep(labels, lengths(rows))
  attributes(data)[c("units", "rows", "file_column")] <- list(units, unlist(rows), column)
  data
}

# Only wide tables may differ, in their number of steps.
check_same_columns <- function(tables, files) {
  names <- unique(unlist(lapply(tables, names)))
  family <- name_families(names)
  needed <- names[!family %in% which.max(tabulate(family)) | is.na(family)]
  lacking <- lapply(tables, function(data) setdiff(needed, names(data)))
  at <- which(lengths(lacking) > 0)[1]
  if (!is.na(at)) {
    fail(c(
      "{.file {files[at]}} has no column {.field {some(lacking[[at]])}}, which another file has.",
      i = "Give the files the same columns. Or read each, and join the sets with {.fn c}."
    ), "data")
  }
}

# Joined columns have one label for a code.
check_same_codes <- function(tables, files) {
  of_column <- function(column, name, file) {
    labels <- value_labels(column)
    if (!is.null(labels)) data.frame(name, code = as_labels(unname(labels)), label = names(labels), file)
  }
  of_file <- function(data, file) vctrs::vec_rbind(!!!unname(Map(of_column, data, names(data), file)))
  codes <- vctrs::vec_rbind(!!!Map(of_file, tables, files))
  if (nrow(codes) == 0) return(invisible())
  first <- vctrs::vec_duplicate_id(codes[c("name", "code")])
  at <- which(codes$label != codes$label[first])[1]
  if (is.na(at)) return(invisible())
  fail(c(
    "In {.field {codes$name[at]}}, the code {codes$code[at]} is {.val {codes$label[first[at]]}} in
     {.file {codes$file[first[at]]}}, but {.val {codes$label[at]}} in {.file {codes$file[at]}}.",
    i = "Read each file, and join the sets with {.fn c}, which goes by the states' labels."
  ), "data")
}

first_layout <- function(data, given, cells) {
  local_row_names(attr(data, "rows"))
  given <- for_first_channel(given)
  unsaid(propose_layout(split_clock_ranges(keep_distinct_names(data, given), given), given, cells))
}

# The arguments that were `given`, with an id that keeps the files' sequences apart. `first` is the layout of
# the first file.
with_id_across_files <- function(given, data, first) {
  file <- attr(data, "file_column")
  id <- first$id
  if (is.null(id)) return(if (first$format %in% c("wide", "strings")) given else replace(given, "id", file))
  if (!all(id %in% names(data))) return(given)
  # Date-times keep a person's days apart by themselves.
  dated <- isTRUE(attr(first, "placed")$spells$days)
  if (dated || vctrs::vec_unique_count(data[c(id, file)]) == vctrs::vec_unique_count(data[id])) return(given)
  tell(c(
    "Some ids are in several files, and get a sequence for each.",
    i = "Use {.code id = {deparse1(id)}} if they go on from one file to the next."
  ))
  replace(given, "id", list(c(file, id)))
}
