# Tables of text, which print in the console and knit to any format.

# `columns` is a list of text, whose first `labels` are aligned left.
new_table <- function(columns, labels, caption = NULL) {
  vctrs::new_data_frame(columns, labels = labels, caption = caption, class = "pairedmc_table")
}

# Follows a figure that is at fault.
flag_mark <- " !"

# Programs know the source's column as `Original`.
table_headings <- function(x) {
  replace(names(x), if (isTRUE(attr(x, "has_source"))) which(names(x) == "Original")[1], "Source")
}

#' @export
print.pairedmc_table <- function(x, ...) {
  # print() escapes the text.
  cells <- vapply(x, \(column) replace(as.character(column), is.na(column), "<NA>"), character(nrow(x)))
  headings <- list(rep("", nrow(x)), table_headings(x))
  print(matrix(cells, nrow(x), ncol(x), dimnames = headings), quote = FALSE)
  invisible(x)
}

# R Markdown's default theme aligns all headings left, so that a number would stand under the next column's.
heading_style <- '<style>th[align="right"] { text-align: right; }</style>'

#' @exportS3Method knitr::knit_print
knit_print.pairedmc_table <- function(x, ...) knit_or_print(x, table_markdown(x)) # nolint: object_name.

# `markdown` is not worked out for a document of another kind, such as LaTeX, which gets print().
knit_or_print <- function(x, markdown) {
  known <- (knitr::opts_knit$get("out.format") %||% "markdown") %in% c("markdown", "jekyll")
  if (known) knitr::asis_output(markdown) else knitr::normal_print(x)
}

table_markdown <- function(x) {
  cells <- rbind(table_headings(x), do.call(cbind, lapply(x, as.character)))
  # Where a table must wrap, pandoc shares the width by the rules under its heading.
  words <- vapply(strsplit(names(x), " "), function(words) max(0L, nchar(words)), 0L)
  rules <- strrep("-", 2 + pmax(words, apply(nchar(rbind("", cells[-1, , drop = FALSE])), 2, max)))
  rules <- ifelse(seq_along(x) <= (attr(x, "labels") %||% 1), paste0(":", rules), paste0(rules, ":"))
  flagged <- endsWith(cells, flag_mark) & row(cells) > 1 & col(cells) > (attr(x, "labels") %||% 1)
  cells[] <- escape_markdown(cells)
  cells[which(flagged)] <- paste0("[**", trimws(cells[which(flagged)]), "**]{.flagged}")
  lines <- apply(rbind(cells[1, ], rules, cells[-1, , drop = FALSE]), 1, paste, collapse = " | ")
  caption <- if (!is.null(attr(x, "caption"))) paste("Table:", escape_markdown(attr(x, "caption")))
  style <- if (knitr::pandoc_to(c("html", "html4", "html5"))) c(heading_style, "")
  paste(c("", "", style, paste("|", lines, "|"), "", caption, ""), collapse = "\n")
}

# Punctuation becomes character references, which pandoc reads as plain text for every output format.
# Backslashes would not do: R Markdown takes \( and \[ for mathematics.
escape_markdown <- function(text) {
  text <- gsub("[[:cntrl:]]+", " ", text)
  risky <- gregexpr("[!-$&'*+:-@[-`{-~]|-(?=-)|[.](?=[.])", text, perl = TRUE)
  regmatches(text, risky) <- lapply(regmatches(text, risky), function(marks) {
    sprintf("&#%d;", vapply(marks, utf8ToInt, 0L))
  })
  text
}

# Several tables, and paragraphs of plain text, as one piece of Markdown.
parts_markdown <- function(parts) {
  markdown <- function(part) if (is.character(part)) markdown_paragraph(part) else table_markdown(part)
  paste(c("", vapply(Filter(length, parts), markdown, ""), ""), collapse = "\n\n")
}

markdown_paragraph <- function(sentences) escape_markdown(paste(sentences, collapse = " "))

fixed_decimals <- function(values, decimals) replace(sprintf("%.*f", decimals, values), is.na(values), "")

# As data.frame(), but a column can be a list, and one of no rows recycles the others to none.
rows_of <- function(...) vctrs::data_frame(!!!rlang::dots_list(..., .named = TRUE))
