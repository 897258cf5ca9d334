# Reading a file that the package wrote. Its columns are found by name, since a spreadsheet or write.csv() may
# have moved, added or dropped some, and respelt their values.

read_about <- function(data) {
  text <- unique(data[[about_column]])
  text <- unique(trimws(text[!is_blank(text)]))
  about <- tryCatch(jsonlite::parse_json(text[1]), error = function(error) NULL)
  if (!is.list(about)) {
    fail(c(
      "The column {.field {about_column}} has lost its description of the file.",
      i = "Delete the column to read the file as any other."
    ), "damaged")
  }
  check_format(about, format_for("file"), "file")
  for (name in c("states", "covariates")) about[name] <- list(unlist(about[[name]]))
  about$tabled <- Filter(function(field) isTRUE(about[[field$flag]]), fields_with("flag"))
  if (length(about$columns) != 1 + length(about$tabled) + length(about$covariates) ||
        !rlang::is_string(about$format, c("wide", "episodes", "long"))) {
    fail_damaged("the description of the file does not fit together")
  }
  if (length(setdiff(text, "")) > 1) fail("The file joins sets that were written apart and differ.", "data")
  about
}

# `cells` is as in a layout, with the `date_order` too.
restore_sequences <- function(data, about, cells) {
  data[[about_column]] <- NULL
  at <- written_positions(names(data), about)
  states <- as.character(about$states)
  if (about$format == "wide") {
    x <- restore_wide(data[at$steps], data[at$length], states, cells)
    owner <- seq_len(nrow(data))
  } else {
    owner <- as.vector(vctrs::vec_group_id(data[[at$own[1]]]))
    columns <- stats::setNames(as.list(data[at$steps]), names(at$steps))
    x <- if (is.null(about[["channels"]])) {
      restore_episodes(columns, owner, states, cells)
    } else {
      restore_channels(columns, owner, states, written_value(about$channels), cells)
    }
  }
  caution_if_cut_short(x)
  first <- vctrs::vec_unique_loc(owner)
  kept <- !is.na(at$own)
  check_written_constant(data[at$own[kept]], first[owner])
  restore <- function(i, about) restore_column(data[[i]][first], about, names(data)[i], cells, first)
  columns <- stats::setNames(Map(restore, at$own[kept], about$columns[kept]), names(at$own)[kept])
  is_field <- which(kept) <= length(at$own) - length(about$covariates)
  fields <- columns[is_field]
  covariates <- c(columns[!is_field], gained_covariates(data[at$added], first, owner, cells))
  x <- annotate(x, fields[["id"]], fields[["weight"]], vctrs::new_data_frame(covariates, n = length(first)))
  others <- lapply(column_names(about$tabled[names(about$tabled) != "weights"]), \(name) fields[[name]])
  of_set <- fields_with("per", "set")
  values <- Map(\(json, field) (field$decode %||% written_value)(json), field_values(about, of_set), of_set)
  validate_sequences(set_fields(x, !!!others, !!!replace(values, "step", list(written_step(about)))))
}

# Among `names`, the positions of the set's `own` columns (NA for one that is lost), of its `steps` and their
# `length`, and of the columns that were `added`.
written_positions <- function(names, about) {
  wide <- about$format == "wide"
  own <- c("id", unname(column_names(about$tabled)), about$covariates)
  steps <- if (wide) written_steps(names, about$covariates) else row_columns(
    about$format, about[["channels"]]
  )
  wanted <- utils::tail(make.unique(c(steps, ".length", about_column, own)), length(own))
  found <- find_written(c(wanted, steps, ".length"), names)
  own <- stats::setNames(found[seq_along(own)], own)
  steps <- stats::setNames(found[length(own) + seq_along(steps)], steps)
  needed <- c(if (!wide) own[1], steps[names(steps) != "start"])
  if (anyNA(needed)) fail_damaged(paste("the file has lost its column", names(needed)[is.na(needed)][1]))
  if (anyNA(own)) caution("The file has lost its column{?s} {.val {wanted[is.na(own)]}}.")
  added <- setdiff(which(!grepl("^(X([.]\\d+)?|Unnamed: 0|[.]{3}1)$", names)), found)
  list(own = own, steps = steps[!is.na(steps)], length = setdiff(found[length(found)], NA), added = added)
}

gained_covariates <- function(columns, first, owner, cells) {
  constant <- vapply(columns, is_constant_within, NA, first[owner])
  if (!all(constant)) tell("Left out: {.val {names(columns)[!constant]}}.")
  if (any(constant)) tell("Kept as covariates: {.val {names(columns)[constant]}}, which the file has gained.")
  typed_covariates(
    lapply(columns[constant], function(column) replace(column, column %in% "", NA)[first]), cells
  )
}

# A field from its JSON, which does not tell whole numbers from others.
written_value <- function(value) {
  if (rlang::is_named(value)) return(lapply(Filter(length, value), written_value))
  if (is.integer(unlist(value))) as.double(value) else unlist(value)
}

# Files were once written with 15 digits, which are too few for a 30th of a second.
written_step <- function(about) {
  if (is.null(about[["step"]])) return(NULL)
  step <- as.double(about[["step"]])
  if (step < 1 && identical(signif(1 / round(1 / step), 15), step)) 1 / round(1 / step) else step
}

# t1 up to the highest that the file has. A covariate may be called so too, if the steps stop short of it.
written_steps <- function(names, covariates) {
  names <- tolower(trimws(names))
  own <- covariates[!paste0(tolower(covariates), ".1") %in% names]
  numbers <- as.numeric(capture(setdiff(names, tolower(own)), "^t([1-9]\\d{0,7})$"))
  sprintf("t%d", seq_len(min(max(1, numbers, na.rm = TRUE), length(names))))
}

# The position of each of the `wanted` names, as they are or as read.csv() or a person has respelt them.
find_written <- function(wanted, names) {
  found <- match(wanted, names)
  simple <- function(names) gsub("[ ._]", "", tolower(compose_accents(names)))
  spellings <- list(make.names, function(names) make.names(paste0("'", names)), simple)
  for (i in seq_along(spellings)) {
    open <- replace(if (i == 3) simple(names) else names, stats::na.omit(found), NA)
    again <- match(spellings[[i]](wanted[is.na(found)]), open)
    found[is.na(found)] <- replace(again, duplicated(again), NA)
  }
  twice <- intersect(names[found], names[duplicated(names)])
  if (length(twice) > 0) fail("More than one column is called {.val {twice[1]}}. Rename one of them.", "data")
  found
}

check_written_constant <- function(columns, first) {
  for (name in names(columns)) {
    values <- columns[[name]]
    rows <- which(values != values[first])
    rows <- rows[nzchar(values[rows])]
    if (length(rows) > 0) fail_varying(values, name, first[rows], rows)
  }
}
