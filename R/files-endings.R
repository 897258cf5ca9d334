# What the ending of a file's name says about its format.

separators <- c(csv = ",", tsv = "\t", tab = "\t", psv = "|")

# Endings that other programs take for a format. Any other, such as .txt or .dat, promises nothing.
format_endings <- c(
  names(separators), "htm", "html",
  "parquet", "pq", "feather", "arrow", "arrows", "ipc", "orc", "avro", "fst", "qs", "qs2", "rds", "rda",
  "rdata", "h5", "hdf", "hdf5", "nc", "mat", "npy", "npz", "pkl", "pickle", "db", "dbf", "duckdb", "sqlite",
  "sqlite3", "sql", "mdb", "accdb", "dta", "sav", "zsav", "por", "sas7bdat", "xpt", "arff",
  "xls", "xlsx", "xlsm", "xlsb", "ods", "numbers", "json", "jsonl", "ndjson", "geojson", "xml", "yaml", "yml",
  "toml", "pdf", "doc", "docx", "odt", "rtf", "ppt", "pptx", "tex", "md", "rmd", "qmd", "png", "jpg", "jpeg",
  "svg", "gz", "bz2", "xz", "zip", "7z", "rar", "tar", "tgz", "tbz", "tbz2", "txz", "gzip", "bgz", "bz",
  "bzip2", "lz", "lz4", "lzma", "lzo", "zst", "zstd", "br", "sz", "snappy", "z"
)

file_ending <- function(file) tolower(tools::file_ext(file))

# Stops if `file` ends as a format other than the `allowed` ones does.
check_ending <- function(file, allowed, remedy) {
  ending <- file_ending(file)
  if (ending %in% setdiff(format_endings, allowed)) {
    fail(c("{.arg file} names the format {.val {paste0('.', ending)}}, which is not written.", i = remedy))
  }
}

# The separator and the compression that the name of a table's file asks for.
table_kind <- function(file) {
  packed <- file_ending(file) %in% c("gz", "bz2")
  inner <- if (packed) tools::file_path_sans_ext(file) else file
  check_ending(
    inner, names(separators),
    "End it in {.val .csv} or {.val .tsv}, with {.val .gz} to compress it, or in {.val .dta} or {.val .sav}.
     For another format, pass {.code as_episodes(x)} or {.code as.data.frame(x)} to that format's writer."
  )
  list(
    sep = if (file_ending(inner) %in% names(separators)) separators[[file_ending(inner)]] else ",",
    compression = if (packed) file_ending(file) else "none"
  )
}
