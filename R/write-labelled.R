# Stata and SPSS files. Their variable labels say what each column is, to people and to read_sequences().

labelled_formats <- c(dta = "Stata", sav = "SPSS")

# How the labels of a file's own columns begin.
own_labels <- c(
  id = "Sequence from pairedmc", synthetic = "Synthetic sequence from pairedmc: ",
  weights = "Weight of the sequence", state = "State of the sequence", start = "Start of the episode",
  duration = "Duration of the episode", time = "Step of the sequence"
)

# Stata's limits on the characters of a name and of a variable label, and SPSS's on the bytes of a value's.
longest_texts <- c(name = 32, label = 80, value = 120)

reserved_names <- paste0(
  "^(byte|double|float|if|in|int|long|str\\d+|strl|using|with|",
  "all|and|by|eq|[gl][et]|ne|not|or|to)$"
)

with_label <- function(column, label) `attr<-`(column, "label", label)

# As in ", in steps of 1 min from 04:00".
clock_label <- function(x) {
  if (is.null(x$step)) return("")
  start <- if (!is.null(x$day_start)) paste(" from", format_clock(x$day_start))
  paste0(", in steps of ", format_span(x$step), start)
}

# The source's codes if they are whole numbers, or else the states if those are, or else their places.
state_numbers <- function(states, codes = NULL) {
  whole <- \(text) length(text) > 0 && all(grepl("^(0|-?[1-9]\\d{0,8})$", text)) && !anyDuplicated(text)
  as.integer(if (whole(codes)) codes else if (whole(states)) states else seq_along(states))
}

# The state of each episode as labelled numbers: a column, or one for each channel.
coded_states <- function(x) {
  codes <- if (has_channels(x)) lapply(x$channels, `[[`, "state_codes") else list(x$state_codes)
  coded <- function(own, codes, label) {
    numbers <- state_numbers(own$states, codes)
    with_label(with_value_labels(c(NA, numbers)[own$codes + 1L], stats::setNames(numbers, own$states)), label)
  }
  columns <- state_columns(x, function(codes, states) list(codes = codes, states = states))
  Map(coded, columns, codes, paste0(own_labels[["state"]], if (has_channels(x)) ": ", names(x$channels)))
}

# The table of a file in one of the forms of write_sequences().
labelled_table <- function(x, format) {
  width <- max(1, sequence_steps(x))
  own <- if (format == "wide") step_headers(x, width, TRUE) else row_columns(format, x[["channels"]])
  table <- sequence_table(x, own)
  rows <- switch(format, wide = length(x), episodes = length(x$state), long = sum(as.double(x$duration)))
  check_memory(16 * rows * (length(own) + ncol(table)), "The table", "Write episodes, or a CSV file.")
  kind <- if (is.null(x$synthetic)) own_labels[["id"]] else paste0(own_labels[["synthetic"]], x$synthetic[1])
  table$id <- with_label(table$id, kind)
  if (!is.null(x$weights)) table[[2]] <- with_label(table[[2]], own_labels[["weights"]])
  if (format == "wide") return(vctrs::new_data_frame(c(table, stats::setNames(step_columns(x, width), own))))
  rows <- episode_rows(x, format)
  timed <- function(column, role) {
    clock <- clock_label(list(step = x$step, day_start = if (role != "duration") x$day_start))
    with_label(column, paste0(own_labels[[role]], clock))
  }
  times <- rows$columns[names(rows$columns) != "state"]
  states <- coded_states(set_fields(x, state = rows$columns$state))
  columns <- c(Map(timed, times, sub("step", "time", names(times))), states)
  sliced <- function(column) with_label(vctrs::vec_slice(column, rows$owner), variable_label(column))
  vctrs::new_data_frame(append(lapply(table, sliced), columns[own], 1))
}

step_columns <- function(x, width) {
  numbers <- state_numbers(x$states, x$state_codes)
  codes <- pmax(states_at(x, list(stride = 1, points = width)), 0L)
  lapply(seq_len(width), function(step) {
    column <- with_value_labels(c(NA, numbers)[codes[step, ] + 1L], stats::setNames(numbers, x$states))
    with_label(column, paste0(own_labels[["state"]], " at step ", step, clock_label(x)))
  })
}

# Names that both programs take, and that differ in more than their case.
portable_names <- function(names) {
  names <- gsub("^_+|_+$", "", gsub("[^\\p{L}0-9_]+", "_", enc2utf8(names), perl = TRUE))
  unfit <- !grepl("^\\p{L}", names, perl = TRUE) | grepl(reserved_names, tolower(names))
  names <- cut_to_bytes(paste0(ifelse(unfit, "v_", ""), sub("^$", "0", names)), longest_texts[["name"]])
  for (place in which(duplicated(tolower(names)))) {
    others <- paste0(cut_to_bytes(names[place], longest_texts[["name"]] - 6), "_", seq_along(names) + 1)
    names[place] <- others[!tolower(others) %in% tolower(names)][1]
  }
  names
}

cut_to_bytes <- function(text, most) {
  for (place in which(nchar(text, "bytes") > most)) {
    ends <- cumsum(nchar(strsplit(text[place], "")[[1]], "bytes"))
    text[place] <- substr(text[place], 1, sum(ends <= most))
  }
  text
}

# `data` as a file with this `ending` can hold it. A column that is renamed keeps its name as its label.
portable_table <- function(data, ending) {
  names <- portable_names(names(data))
  renamed <- ifelse(names != names(data), names(data), NA)
  vctrs::new_data_frame(stats::setNames(Map(portable_column, data, renamed, names, ending), names))
}

portable_column <- function(column, old_name, name, ending) {
  if (!is.atomic(column) || !is.null(dim(column))) {
    fail("A covariate that is a list or a matrix cannot be written.")
  }
  label <- c(as_labels(variable_label(column)), stats::na.omit(old_name))[1]
  if (inherits(column, "difftime") && !inherits(column, "hms")) {
    label <- paste0(if (is.na(label)) name else label, " (", units(column), ")")
    column <- as.double(column)
  }
  column <- portable_codes(column)
  if (is_labelled(column) && ending == "sav") {
    labels <- attr(column, "labels")[!is.na(attr(column, "labels"))]
    if (any(nchar(names(labels), "bytes") > longest_texts[["value"]])) {
      fail("{.field {name}} has a label of over {longest_texts[['value']]} bytes, too long for SPSS.", "data")
    }
    attr(column, "labels") <- labels
  }
  with_label(column, if (!is.na(label)) cut_to_bytes(label, longest_texts[["label"]]))
}

# Categories as whole numbers with labels, which is all that Stata labels.
portable_codes <- function(column) {
  column <- without_user_missing(column)
  labels <- attr(column, "labels")
  if (is_labelled(column) && (is.character(labels) || any(labels %% 1 != 0, na.rm = TRUE))) {
    column <- factor(as_labels(column), unique(c(names(labels), stats::na.omit(as_labels(column)))))
  }
  if (is.logical(column)) return(with_value_labels(as.integer(column), c("FALSE" = 0L, "TRUE" = 1L)))
  if (is.character(column)) return(as_labels(column))
  if (!is.factor(column)) return(column)
  with_value_labels(as.integer(column), stats::setNames(seq_along(levels(column)), as_labels(levels(column))))
}

# haven does not say if the disk was full, so the rows are counted again.
write_labelled <- function(data, file, synthetic) {
  ending <- file_ending(file)
  need_package("haven", paste(labelled_formats[[ending]], "files"))
  portable <- portable_table(data, ending)
  renamed <- names(portable) != names(data)
  if (any(renamed)) {
    tell(c(
      "{labelled_formats[[ending]]} cannot take the {cli::qty(sum(renamed))}name{?s}
       {.val {some(names(data)[renamed])}}.",
      i = "The file has {.val {some(names(portable)[renamed])}}."
    ))
  }
  scratch <- tempfile(fileext = paste0(".", ending), tmpdir = tempdir(check = TRUE))
  on.exit(unlink(scratch))
  writing(file, {
    if (ending == "dta") haven::write_dta(portable, scratch, label = if (synthetic) "Synthetic data")
    if (ending == "sav") haven::write_sav(portable, scratch)
    read <- if (ending == "dta") haven::read_dta else haven::read_sav
    check_written(nrow(read(scratch, col_select = 1)), nrow(portable))
  })
  write_atomically(file, function(put) put(file_bytes(scratch)))
}
