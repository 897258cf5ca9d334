# Small web pages that need no pandoc. Functions that take `text` escape it.

escape_html <- function(text) {
  text <- gsub("[[:cntrl:]]+ *", " ", as_labels(text))
  for (mark in c("&", "<", ">", "\"")) text <- gsub(mark, sprintf("&#%d;", utf8ToInt(mark)), text)
  text
}

html_tag <- function(name, html, class = "") {
  sprintf("<%1$s%2$s>%3$s</%1$s>", name, ifelse(class == "", "", sprintf(" class=\"%s\"", class)), html)
}

html_box <- function(html, failed) {
  html_tag("div", paste(html, collapse = "\n"), if (failed) "failed" else "passed")
}

html_heading <- function(text, level = 2) html_tag(paste0("h", level), escape_html(text))

html_paragraph <- function(...) html_tag("p", escape_html(paste(c(...), collapse = " ")))

html_list <- function(items) {
  if (length(items) > 0) html_tag("ul", paste(html_tag("li", escape_html(items)), collapse = "\n"))
}

# `columns` is a named list of text. Those at the `numbers` are set to the right.
html_table <- function(columns, numbers = NULL, classes = "") {
  align <- ifelse(seq_along(columns) %in% numbers, "number", "")
  cells <- Map(function(text, class) html_tag("td", escape_html(text), class), columns, align)
  head <- html_tag("tr", paste(html_tag("th", escape_html(rlang::names2(columns)), align), collapse = ""))
  rows <- html_tag("tr", do.call(paste0, unname(cells)), classes)
  c("<table>", if (any(names(columns) != "")) html_tag("thead", head), rows, "</table>")
}

html_page <- function(title, ...) {
  paste(c(
    "<!DOCTYPE html>", "<html lang=\"en\">", "<head>", "<meta charset=\"utf-8\">",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    html_tag("title", escape_html(title)), "<style>", page_style, "</style>", "</head>", "<body>",
    html_heading(title, 1), ..., "</body>", "</html>"
  ), collapse = "\n")
}

page_style <- c(
  "body { font: 15px/1.45 system-ui, sans-serif; margin: 2em auto; max-width: 54em; padding: 0 1em; }",
  "h1 { font-size: 1.6em; }",
  "h2 { border-bottom: 1px solid #ccc; font-size: 1.25em; margin-top: 1.8em; break-after: avoid; }",
  "h3 { font-size: 1.05em; break-after: avoid; }",
  "table { border-collapse: collapse; font-size: 0.92em; margin: 0.8em 0; width: 100%; }",
  "th, td { border-bottom: 1px solid #e2e2e2; padding: 0.3em 0.6em; text-align: left; vertical-align: top; }",
  "td, li, p { overflow-wrap: break-word; }",
  "tr { break-inside: avoid; }",
  ".number { font-variant-numeric: tabular-nums; text-align: right; }",
  "td.number { white-space: nowrap; }",
  ".passed, .failed { border-left: 6px solid #1b7a4b; background: #eaf6ef; padding: 0.2em 1em; }",
  ".failed { border-color: #b3261e; background: #fdecea; }",
  ".signature td { border-color: #555; height: 2.6em; vertical-align: bottom; }"
)
