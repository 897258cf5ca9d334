# The codebook of a release. All of its figures are of the synthetic set.

# The values of a column that are listed one by one.
most_listed_values <- 60

# `tables` is from release_tables(), and `coded` says whether categories are written as numbers.
release_codebook <- function(release, about, tables, coded) {
  x <- release$data
  parts <- if (has_channels(x)) channel_sets(x) else list(x)
  headings <- if (has_channels(x)) html_heading(paste("Channel", quoted(names(parts))), 3) else list(NULL)
  warning <- html_paragraph(
    "These data are synthetic, and all figures on this page describe them, without weights. statement.html
     says how they were made and checked, and which analyses can be trusted.", credit_sentence(about)
  )
  html_page(
    paste("Codebook:", about$title), html_box(warning, nrow(release_failures(release)) > 0),
    html_heading("Files"),
    html_table(list(File = tables$file, Rows = vapply(tables$rows, big, ""), "One row is" = tables$row), 2),
    html_paragraph(
      "An episode is an unbroken run of one state. Times and durations are in",
      paste0("steps", if (!is.null(x$step)) paste(" of", format_span(x$step)), "."),
      "A start of 0, or step 1, is the beginning of the sequence.",
      if (!is.null(x$day_start)) sprintf("That is at %s.", format_clock(x$day_start))
    ),
    html_heading(paste("The columns of", tables$file[1])),
    columns_table(tables$columns[[1]]),
    html_heading(paste("The columns of", tables$file[2])),
    steps_section(tables$columns[[2]], tables$columns[[1]], tables$file[2]),
    html_heading("States"), unlist(Map(c, headings, lapply(parts, states_table, coded))),
    if (nrow(release$rules) > 0) c(html_heading("Rules that every row keeps"), html_list(release$rules$rule))
  )
}

column_labels <- function(table) vapply(table, \(column) c(as_labels(variable_label(column)), "")[1], "")

columns_table <- function(table) {
  html_table(list(
    Column = names(table), Label = column_labels(table), Values = vapply(table, describe_values, ""),
    Missing = vapply(table, function(column) big(sum(is.na(column))), "")
  ), 4)
}

describe_values <- function(column) {
  if (all(is.na(column))) return("")
  if (isTRUE(startsWith(as_labels(variable_label(column)), id_label))) {
    return(count_of(vctrs::vec_unique_count(column), "value"))
  }
  items <- if (is_quantity(column)) describe_quantity(column) else describe_categories(column)
  more <- length(items) - most_listed_values
  items <- c(utils::head(items, most_listed_values), if (more > 0) paste("and", big(more), "more"))
  paste(items, collapse = "; ")
}

describe_categories <- function(column) {
  labels <- value_labels(column)
  values <- if (is_labelled(column)) sort(union(labels, bare_codes(column))) else levels(as.factor(column))
  counts <- vapply(tabulate(match(bare_codes(column), values), length(values)), big, "")
  shown <- function(text) sub("^$", "(blank)", as_labels(text))
  names <- as.character(names(labels))[match(values, labels)]
  paste0(shown(values), ifelse(is.na(names), "", paste(" =", shown(names))), " (", counts, ")")
}

describe_quantity <- function(column) {
  numbers <- bare_codes(column)
  ends <- range(numbers, na.rm = TRUE)
  if (is.object(numbers)) return(paste(format(ends), collapse = " to "))
  ends <- as_labels(ifelse(ends %% 1 %in% 0, ends, signif(ends, 6)))
  labels <- value_labels(column)
  mean <- as_labels(signif(mean(numbers, na.rm = TRUE), 5))
  c(
    if (ends[1] == ends[2]) paste("Always", ends[1]) else paste0(ends[1], " to ", ends[2], ", mean ", mean),
    sprintf("%s = %s", as_labels(unname(labels)), names(labels))
  )
}

# The columns of the sequences' file that the `first` table has not. A wide file's steps have one row.
steps_section <- function(table, first, file) {
  own <- setdiff(names(table), names(first))
  labels <- column_labels(table[own])
  steps <- startsWith(labels, paste(own_labels[["state"]], "at step"))
  if (any(steps)) {
    labels <- c(paste(own_labels[["state"]], "at each step"), labels[!steps])
    own <- c(paste(unique(own[steps][c(1, sum(steps))]), collapse = " to "), own[!steps])
  }
  c(
    html_table(list(Column = own, Label = labels)),
    html_paragraph(
      "It also has the id and any weight and covariates, as above. A state that is missing was not observed.",
      switch(file_ending(file),
        csv = paste("The column", about_column, "describes the file to the R package pairedmc."),
        rds = "It is a set of sequences for the R package pairedmc, whose as_episodes() gives these columns."
      )
    )
  )
}

states_table <- function(x, coded) {
  totals <- state_totals(x, seq_along(x$states))
  columns <- list(
    Code = if (coded) state_numbers(x$states, x$state_codes), State = x$states, Label = x$state_labels,
    "Share of the time" = percent(colSums(totals$time) / sum(as.double(x$duration))),
    "Sequences that have it" = vapply(colSums(totals$episodes > 0), big, "")
  )
  columns <- Filter(length, columns)
  html_table(columns, length(columns) - 0:1)
}
