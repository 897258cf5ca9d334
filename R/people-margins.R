# The `margins` of simulate(), as cells that rows are counted in.
#
# A margin has a `title`, its `columns`, and `values`. For a mean that is one number. Otherwise there is a
# share or a count for each row of its `labels`, a table of the levels or bands that make a cell.

# Published shares are rounded, so their sum, and the totals of counts, may be off by this share.
margin_rounding <- 0.0101

# `like` has the covariates that a margin can be of.
check_margins <- function(margins, like) {
  if (is.data.frame(margins) || is.array(margins)) margins <- list(margins)
  sound <- rlang::is_bare_list(margins) && length(margins) > 0
  check_that(sound, margins, "a list, such as {.code list(senior = c(yes = 0.35, no = 0.65))}")
  unname(Map(check_margin, margins, rlang::names2(margins), list(like)))
}

check_margin <- function(margin, name, like) {
  cells <- margin_cells(margin, name, like)
  title <- paste(names(cells$labels), collapse = " by ")
  unknown <- setdiff(names(cells$labels), names(like))
  if (length(unknown) > 0 || length(cells$labels) == 0) {
    fail(c(
      "Each of the {.arg margins} must be named by covariates of the model.",
      x = if (length(unknown) > 0) "It has no {.val {unknown}}, but {.field {some(names(like), 15)}}.",
      i = "A table needs names, as in {.code table(sex = , worker = )}. A data frame needs a column for each
           covariate, and just one of numbers."
    ))
  }
  column <- like[[names(cells$labels)[1]]]
  if (length(cells$labels) == 1 && identical(cells$labels[[1]], "mean") && is_quantity(column)) {
    return(mean_margin(cells$values, column, title))
  }
  share_margin(cells, title)
}

share_margin <- function(cells, title) {
  values <- cells$values
  if (!is.numeric(values) || !all(is.finite(values) & values >= 0) || length(values) == 0) {
    fail(c(
      "The margin of {.field {title}} must be shares or counts, and none missing or negative.",
      x = if (is.character(values)) "It is text, such as {.val {values[1]}}."
    ))
  }
  twice <- anyDuplicated(cells$labels)
  if (twice > 0) fail("The margin of {.field {title}} has {.val {cell_names(cells$labels)[twice]}} twice.")
  if (sum(values) > 1 + margin_rounding && all(values <= 1) && any(values != round(values))) {
    fail("The shares of {.field {title}} add up to {signif(sum(values), 3)}, which is over 1.", "data")
  }
  list(title = title, columns = names(cells$labels), labels = cells$labels, values = as.double(values))
}

# The `labels` and `values` of a vector, a table or a data frame. A lone number has the label "mean".
margin_cells <- function(margin, name, like) {
  if (is.data.frame(margin)) {
    numbers <- which(!names(margin) %in% names(like) & vapply(margin, is.numeric, NA))
    counted <- utils::tail(c(length(margin), numbers), 1)
    labels <- lapply(as.list(margin)[-counted], as_labels)
    values <- margin[[counted]]
  } else if (is.array(margin)) {
    labels <- as.list(expand.grid(dimnames(margin), stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE))
    names(labels) <- rlang::names2(dimnames(margin))
    values <- as.vector(margin)
  } else {
    labels <- stats::setNames(list(names(margin) %||% lone_label(margin, name, like)), "")
    values <- unname(margin)
  }
  # The name in the list goes before a table's own, such as "Var1", unless that is another covariate.
  if (length(labels) == 1 && nzchar(name) && !names(labels) %in% names(like)) names(labels) <- name
  list(labels = vctrs::new_data_frame(labels[all(nzchar(names(labels)))]), values = values)
}

lone_label <- function(margin, name, like) {
  if (length(margin) == 1 && is.logical(like[[name]])) return("TRUE")
  if (!name %in% names(like)) return(rep("mean", length(margin)))
  if (length(margin) == 1 && is_quantity(like[[name]])) return("mean")
  fail("The margin of {.field {name}} must be named by level, as in {.code c(yes = 0.35, no = 0.65)}.")
}

mean_margin <- function(value, column, title) {
  number <- bare_numbers(convert_quantity(value, column, title))
  if (!is.finite(number)) fail("The mean of {.field {title}} must be finite.")
  list(title = title, columns = title, values = number, shown = format(value))
}

is_mean <- function(margin) is.null(margin[["labels"]])

cell_names <- function(labels) do.call(paste, c(unname(as.list(labels)), sep = " & "))

margin_phrase <- function(margin) {
  if (is_mean(margin)) return(paste0(margin$title, ": mean = ", margin$shown))
  cells <- paste(cell_names(margin$labels), "=", as_labels(signif(margin$values, 7)))
  paste0(margin$title, ": ", toString(cells))
}

# For each value of a `column`, the place of the one of the distinct `labels` that it falls under, or NA.
label_places <- function(column, labels, name) {
  values <- vctrs::vec_unique(column)
  own <- as_labels(values)
  labels[labels %in% "NA" & !"NA" %in% own] <- NA
  under <- outer(own, labels, function(a, b) vctrs::vec_equal(a, b, TRUE))
  if (is_labelled(column)) {
    under <- under | outer(as_labels(as.vector(unclass(values))), labels, "==") %in% TRUE
  }
  known <- colSums(under) > 0 | is.na(labels) | labels %in% declared_states(column)
  if (is_quantity(column) && quantity_type(column) != "a date") {
    numbers <- replace(bare_numbers(values), is_code(bare_numbers(values), column), NA)
    bands <- in_bands(numbers, labels)
    known <- known | !is.na(bands[1, ])
    under <- under | bands[-1, , drop = FALSE] %in% TRUE
  }
  if (!all(known)) fail_unknown_level(labels[!known], column, name)
  both <- which(rowSums(under) > 1)
  if (length(both) > 0) {
    fail("The bands {.val {labels[under[both[1], ]]}} of {.field {name}} overlap, at {own[both[1]]}.", "data")
  }
  places <- replace(max.col(under, "first"), rowSums(under) == 0, NA)
  places[vctrs::vec_match(column, values)]
}

fail_unknown_level <- function(labels, column, name) {
  fail(c(
    "The margin of {.field {name}} has {.val {some(labels)}}, which the model does not know.",
    i = if (is_quantity(column)) {
      "Give its mean, or bands such as {.val <18}, {.val 18-64}, {.val 65+} or {.val [18,65)}."
    } else {
      "It draws {.val {some(sort(unique(as_labels(column))), 15)}}, and no level that few people have."
    },
    i = if (any(grepl("^(total|sum|all)", tolower(labels)))) "Leave out the totals."
  ), "data")
}

# A matrix of whether each of the `numbers` is in the band that each of the `labels` names. It has one more
# row at the top, which is NA for a label that is no band.
in_bands <- function(numbers, labels) {
  number <- "\\s*(-?(?:inf|[0-9]*[.]?[0-9]+(?:e[-+]?[0-9]+)?))\\s*"
  forms <- c(
    "(<=|up to)N" = "[-inf,\\2]", "(<|under)N" = "[-inf,\\2)", "(>=)N" = "[\\2,inf]",
    "(>|over)N" = "(\\2,inf]", "N(\\+|(?:or|and) (?:more|over|older))" = "[\\1,inf]",
    "N(?:-|\u2013|to)N" = "[\\1,\\2~", N = "[\\1,\\1]"
  )
  # Censuses write "18 to 64 years" and "4 or more persons".
  counted <- "[ -]?\\b(years?( old)?|yrs|persons?|people|members?|households?)\\b"
  text <- trimws(gsub(counted, "", tolower(labels), perl = TRUE))
  for (form in names(forms)) {
    text <- sub(paste0("^", gsub("N", number, form, fixed = TRUE), "$"), forms[[form]], text, perl = TRUE)
  }
  parts <- capture(text, paste0("^([[(])", number, ",", number, "([])~])$"))
  from <- as.double(parts[, 2])
  to <- as.double(parts[, 3])
  # Beside "65+", both "18-64" and "18-65" end just under 65.
  ranged <- parts[, 4] %in% "~"
  starts <- from[parts[, 1] %in% "["]
  closed <- parts[, 4] != ")" & !(ranged & to > from & to %in% starts)
  joined <- ranged & closed & (to + 1) %in% starts & to == round(to)
  to <- to + joined
  of_band <- function(from, to, open, closed) {
    c(from <= to, (numbers > from | numbers == from & !open) & (numbers < to | numbers == to & closed))
  }
  matrix(mapply(of_band, from, to, parts[, 1] == "(", closed & !joined), ncol = length(labels))
}
