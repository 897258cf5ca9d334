# Reading a file that the package wrote. Its columns are found by name, since a spreadsheet or write.csv() may
# have moved, added or dropped some, and respelt their values.

# The table under a header that has the column of the description, or NULL if there is none.
written_table <- function(cells) {
  top <- cell_matrix(cells, seq_len(min(20, nrow(cells))))
  row <- row(top)[which(tolower(trimws(top)) == about_column)][1]
  if (is.na(row)) return(NULL)
  names <- top[row, ]
  names[names %in% ""] <- NA
  empty <- seq_len(nrow(cells))
  for (column in cells) if (length(empty) > 0) empty <- empty[is_blank(column[empty])]
  rows <- drop_repeats(cells, which(tabulate(c(seq_len(row), empty), nrow(cells)) == 0L), names)
  # A last row of totals or notes has no state, not even a missing one.
  last <- utils::tail(rows[-1], 1)
  state <- cells[[c(which(tolower(names) %in% c("state", "t1")), 1)[1]]][last]
  remark <- any(is_total(cells[[1]][last]) & state %in% "" | grepl("^```", cells[[1]][last]) & is_blank(state))
  if (remark) tell("Passed over 1 line of totals or notes at the end.")
  data <- vctrs::vec_slice(cells, if (remark) utils::head(rows, -1) else rows)
  used <- !is.na(names) | vapply(seq_along(data), function(i) is.na(names[i]) && !all(is_blank(data[[i]])), NA)
  # write.table() gives the row names no place in the header.
  described <- which(vapply(data, function(column) grepl("^[{]\"version\"", column[1]), NA))
  if (identical(unname(described) - 1L, which(tolower(trimws(names)) == about_column))) {
    names <- c(NA, utils::head(names, -1))
    used <- !is.na(names)
  }
  names[tolower(trimws(names)) %in% about_column] <- about_column
  stray <- which(used & is.na(names) & seq_along(names) > 1)
  if (length(stray) > 0) fail("Column {stray[1]} has values but no name. Add it to the header.", "data")
  stats::setNames(data[!is.na(names)], names[!is.na(names)])
}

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
  check_format(about, file_format, "file")
  for (name in c("states", "synthetic", "covariates")) about[name] <- list(unlist(about[[name]]))
  own <- 1 + isTRUE(about$weighted) + isTRUE(about$clustered)
  if (length(about$columns) != own + length(about$covariates) || !rlang::is_string(about$format, c("wide", "episodes"))) {
    fail_damaged("the description of the file does not fit together")
  }
  if (length(setdiff(text, "")) > 1) fail("The file joins sets that were written apart and differ.", "data")
  about
}

# `cells` is as in a layout, with the `date_order` too.
restore_sequences <- function(data, about, cells) {
  data[[about_column]] <- NULL
  wide <- about$format == "wide"
  roles <- c("id", if (isTRUE(about$weighted)) "weight", if (isTRUE(about$clustered)) "cluster")
  steps <- if (wide) written_steps(names(data), about$covariates) else c("state", "start", "duration")
  wanted <- make.unique(c(steps, ".length", about_column, roles, about$covariates))[-seq_len(length(steps) + 2)]
  found <- find_written(c(wanted, steps, ".length"), names(data))
  own <- found[seq_along(wanted)]
  steps <- stats::setNames(found[length(wanted) + seq_along(steps)], steps)
  needed <- c(if (!wide) c(id = own[[1]]), steps[names(steps) != "start"])
  if (anyNA(needed)) fail_damaged(paste("the file has lost its column", names(needed)[is.na(needed)][1]))
  if (anyNA(own)) caution("The file has lost its column{?s} {.val {wanted[is.na(own)]}}, and the set has none.")
  states <- as.character(about$states)
  added <- setdiff(seq_along(data), found)
  added <- added[!names(data)[added] %in% c("X", "Unnamed: 0", "...1")]
  if (wide) {
    x <- restore_wide(data[steps], data[stats::na.omit(found[length(found)])], states, cells)
    first <- seq_len(nrow(data))
  } else {
    owner <- as.vector(vctrs::vec_group_id(data[[own[1]]]))
    x <- restore_episodes(lapply(steps, function(i) if (!is.na(i)) data[[i]]), owner, states, cells)
    first <- which(!duplicated(owner))
    check_written_constant(data[stats::na.omit(own[-1])], first[owner])
    constant <- vapply(data[added], is_constant_within, NA, first[owner])
    if (!all(constant)) tell("Left out: {.val {names(data)[added][!constant]}}.")
    added <- added[constant]
  }
  restore <- function(i, about) restore_column(data[[i]][first], about, names(data)[i], cells, first)
  kept <- !is.na(own)
  columns <- stats::setNames(Map(restore, own[kept], about$columns[kept]), c(roles, about$covariates)[kept])
  is_role <- (seq_along(own) <= length(roles))[kept]
  fields <- columns[is_role]
  if (length(added) > 0) tell("Kept as covariates: {.val {names(data)[added]}}, which the file has gained.")
  gained <- lapply(data[added], function(column) replace(column, column %in% "", NA)[first])
  covariates <- c(columns[!is_role], typed_covariates(gained, cells))
  x <- annotate(x, fields[["id"]], fields[["weight"]], vctrs::new_data_frame(covariates, n = length(first)))
  times <- lapply(about[intersect(c("step", "day_start"), names(about))], as.double)
  # Format 1 kept 15 digits, which are too few for a 30th of a second.
  if (isTRUE(times$step < 1 && abs(1 / times$step - round(1 / times$step)) < 1e-11) && about$version == 1) {
    times$step <- 1 / round(1 / times$step)
  }
  validate_sequences(rlang::inject(set_fields(x, synthetic = about$synthetic, cluster = fields[["cluster"]], !!!times)))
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

restore_states <- function(columns, states) {
  seen <- setdiff(unlist(lapply(columns, unique), use.names = FALSE), c(NA, ""))
  if ("NA" %in% setdiff(states, seen) && any(vapply(columns, anyNA, NA))) {
    tell("{.val NA} is a state of this set, but the file has it only without quotes, where it is a missing step.")
  }
  if (all(seen %in% states)) return(columns)
  # The error for a state that fits none names it.
  labels <- restore_labels(seen, states)
  labels[is.na(labels)] <- seen[is.na(labels)]
  lapply(columns, function(column) labels[match(column, seen)])
}

restore_wide <- function(steps, lengths, states, cells) {
  size <- dim(steps)
  steps <- restore_states(as.list(steps), states)
  x <- encode_table(steps, size, states, if (length(lengths) == 0) "end" else "missing", markers = FALSE)
  if (length(lengths) == 0) return(x)
  lengths <- restore_column(lengths[[1]], list(type = "integer"), ".length", cells)
  check_parsed(replace(lengths, lengths < 0, NA), lengths, ".length", "each sequence's number of steps")
  if (any(lengths > size[2])) fail_damaged("the file has lost some of its steps")
  start <- episode_starts(x)
  laid <- from_rust(rs_lay_out(episode_owner(x), x$state, start, start + x$duration, lengths))
  new_sequences(laid$episodes, states)
}

restore_episodes <- function(columns, owner, states, cells) {
  columns$state <- restore_states(columns["state"], states)[[1]]
  data <- vctrs::new_data_frame(c(list(row = owner), Filter(length, columns)))
  given <- list(
    format = "episodes", id = "row", state = "state", start = intersect("start", names(data)), duration = "duration",
    states = states, origin = 0, inclusive = FALSE, unit = "step"
  )
  data[-(1:2)] <- Map(as_numbers, data[-(1:2)], names(data)[-(1:2)], list(cells), TRUE)
  quiet(convert_rows(data, propose_layout(data, Filter(length, given))))
}
