# From the bytes of cells to UTF-8 text, with one way to write each accent and digit.

# Files that were pasted together can have values in both encodings.
decode_text <- function(values) {
  invalid <- !validUTF8(values)
  if (!any(invalid)) return(values)
  legacy <- values[invalid]
  Encoding(legacy) <- "unknown"
  text <- iconv(legacy, "CP1252", "UTF-8")
  if (anyNA(text) || is_garbled(text) || is_shift_jis(legacy)) fail_code_page(legacy)
  tell(c(
    "The file is not UTF-8, so it is read as Windows-1252, which gives {.val {text[1]}}.",
    i = "Use {.arg encoding} for another."
  ))
  replace(values, invalid, text)
}

# What Cyrillic, Greek, Chinese, Korean or damaged UTF-8 looks like as Windows-1252, and Western words do not:
# a long run of accented letters and signs, a rare sign that is joined to a letter, or no plain letter at all.
is_garbled <- function(text) {
  has <- function(pattern) grepl(pattern, text, perl = TRUE)
  joined <- "\u00c3[\u00a0-\u00bf]|[a-z]\u00a8|[\u00a4\u00a6\u00ac\u00af\u00b6\u00b8][A-Za-z]"
  any(has("[\u00a1-\u00ff]{4}"), has(joined)) ||
    !any(has("[A-Za-z]")) && any(has("([\u00a1-\u00ff])(?!\\1)[\u00a1-\u00ff]"))
}

# Most Japanese characters begin with a byte that is a quote or a dash in Windows-1252. Western text read as
# Japanese has single characters inside its words, or one for the apostrophe and s of "1990's".
is_shift_jis <- function(legacy) {
  text <- convert_from("CP932", legacy)
  sign <- "[\u3040-\u30ff\u4e00-\u9fff\uff01-\uff5e]"
  words <- sprintf("%1$s{2}|(?<![A-Za-z])(?!\u75f4)%1$s(?![A-Za-z])", sign)
  !anyNA(text) &&
    any(grepl(words, text, perl = TRUE) & grepl("[\\x81-\\x9f]", legacy, perl = TRUE, useBytes = TRUE))
}

# Not every system has every encoding.
convert_from <- function(encoding, legacy) {
  tryCatch(iconv(legacy, encoding, "UTF-8"), error = function(error) NA_character_)
}

code_pages <- c(
  Japanese = "CP932", Chinese = "GBK", "traditional Chinese" = "BIG5", Korean = "CP949", Cyrillic = "CP1251",
  Greek = "CP1253", "Central European" = "CP1250", Western = "CP1252"
)

# Shows one value in each encoding that can read them all.
fail_code_page <- function(legacy) {
  texts <- Filter(Negate(anyNA), lapply(code_pages, convert_from, legacy))
  examples <- vapply(texts, function(text) quoted(substr(text[1], 1, 20)), "")
  meanings <- paste0(names(texts), ", which gives ", examples, recycle0 = TRUE)
  fail_readings(
    c(
      "The file is not UTF-8, and does not look like Windows-1252.",
      i = "Give its {.arg encoding}, one of {.fn iconvlist}."
    ),
    readings_of("encoding", stats::setNames(code_pages[names(texts)], meanings))
  )
}

# Stata before version 14 does not store its encoding, and haven then takes it for Windows-1252.
caution_if_garbled <- function(data) {
  text <- lapply(data, \(column) c(if (is.character(column)) bare_codes(column), declared_states(column)))
  text <- unique(as.character(unlist(text, use.names = FALSE)))
  text <- text[not_ascii(text)]
  if (length(text) > 0 && is_garbled(text)) {
    caution(c(
      "Text such as {.val {text[1]}} seems to be in another encoding.",
      i = "Give the file's {.arg encoding}, such as {.val CP1251} or {.val UTF-8}."
    ))
  }
}
