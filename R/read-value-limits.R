# The limits on a file in ?pairedmc. Each is checked before the memory for it is taken.

# The text is searched as one string, and R's strings hold less than 2 GiB.
max_file_bytes <- 2e9
max_cells <- 1e9
# A week of seconds in one string has a tenth of this.
max_cell_bytes <- 2e7

# The text is held as bytes, as a string and in a connection.
copies_of_text <- 3
# What a cell takes as text, and as one of readxl's values.
cell_memory <- c(text = 8, sheet = 64)

check_file_size <- function(bytes, file) {
  if (bytes > max_file_bytes) {
    fail(c(
      "{.file {file}} unpacks to more than the limit of {format_bytes(max_file_bytes)}.",
      i = "Split the file."
    ), "limit")
  }
  check_memory(copies_of_text * bytes, "The text of this file", "Split the file.")
}

check_cell_count <- function(rows, columns, kind) {
  cells <- as.double(rows) * columns
  table <- paste("A table of", count_of(rows, "row"), "and", count_of(columns, "column"))
  remedy <- "Delete any stray cell far from the table, or split the file."
  if (cells > max_cells) fail(c("{table} is over the limit of {big(max_cells)} cells.", i = remedy), "limit")
  check_memory(cell_memory[[kind]] * cells, table, remedy)
}

check_cell_size <- function(values) {
  longest <- max(0, nchar(values, "bytes", keepNA = FALSE))
  if (longest > max_cell_bytes) {
    fail(c(
      "A cell has {format_bytes(longest)}, and the limit is {format_bytes(max_cell_bytes)}.",
      i = "Check that the file is a table, and that {.arg sep} is its separator."
    ), "limit")
  }
}
