# Small functions for text: numbers and labels as they read in a sentence, and matching patterns.

# Numbers as they read in a message: 1,000,000 and never 1e+06.
big <- function(n) format(n, big.mark = ",", scientific = FALSE, trim = TRUE)

# "1 sequence" or "1,526 sequences".
count_of <- function(n, noun, plural = paste0(noun, "s")) {
  paste(big(n), if (n == 1) noun else plural)
}

# In curly quotes, which mark off a label in a sentence.
quoted <- function(labels) sprintf("\u201c%s\u201d", labels)

short_number <- function(values) vapply(values, function(value) big(signif(value, 3)), "")

format_bytes <- function(bytes) {
  format(structure(bytes, class = "object_size"), units = "auto", standard = "SI")
}

# A matrix of the groups that `pattern` captures in each text, with NA rows where it does not match.
capture <- function(text, pattern) {
  found <- regexpr(pattern, text, perl = TRUE)
  from <- attr(found, "capture.start")
  parts <- matrix(substring(text, from, from + attr(found, "capture.length") - 1), ncol = ncol(from))
  parts[is.na(found) | found < 0, ] <- NA
  parts
}

# An accent can be part of its letter or follow it, as macOS has it. This gives the first form (NFC).
compose_accents <- function(text) {
  other <- not_ascii(text)
  if (length(other) > 0) text[other] <- utf8::utf8_normalize(text[other])
  text
}

not_ascii <- function(text) which(grepl("[^\001-\177]", text, useBytes = TRUE, perl = TRUE) & validUTF8(text))

percent <- function(shares) paste0(round(100 * shares, 1), "%")

in_order <- function(labels, levels = unique(labels)) factor(labels, levels)

show_labels <- function(labels) ifelse(is.na(labels), "<NA>", encodeString(labels))

listing <- function(title, items, label = show_labels) {
  if (length(items) == 0) return(NULL)
  paste0(title, " (", length(items), "): ", paste(label(items), collapse = ", "))
}

# Writes each string as one line, cut to the console's width.
show_lines <- function(...) {
  lines <- c(...)
  width <- cli::console_width()
  long <- nchar(lines, "width") > width
  lines[long] <- paste(strtrim(lines[long], max(width - 4, 1)), "...")
  writeLines(lines)
}
