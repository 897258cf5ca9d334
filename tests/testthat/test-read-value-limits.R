test_that("a file is refused before more of it is unpacked than fits", {
  file <- withr::local_tempfile(fileext = ".csv.gz")
  to <- gzfile(file, "wb")
  writeLines(c("id,state,duration", rep("1,a,1", 1e6)), to)
  close(to)
  # The cut would be an error of another kind, if it were reached.
  writeBin(utils::head(read_bytes(file), -20), file)
  withr::with_options(list(pairedmc.memory = 1e6), expect_fails(read_sequences(file), "The text", "limit"))
  expect_fails(read_sequences(file), "cut short", "data")
  expect_fails(check_file_size(2e9 + 1, file), "limit of 2 GB", "limit")
})

test_that("one long row or one far cell does not make a table of billions", {
  expect_fails(read_lines(c(rep("a,b", 1e5), strrep("a,", 1e5))), "100,001 columns", "limit")
  for (package in c("readxl", "openxlsx")) skip_if_not_installed(package)
  book <- openxlsx::buildWorkbook(list(near = data.frame(state = "a", duration = 2), far = "a"))
  openxlsx::writeData(book, "far", "x", 16000, 1e6)
  openxlsx::addStyle(book, "near", openxlsx::createStyle(fgFill = "red"), 1e6, 16000)
  openxlsx::saveWorkbook(book, file <- withr::local_tempfile(fileext = ".xlsx"))
  for (sheet in list("far", 2)) {
    expect_fails(read_sequences(file, sheet = sheet), "1,000,000 rows and 16,000 columns", "limit")
  }
  expect_equal(told(quiet(read_sequences(file))), "a 2")
})

test_that("a long note is read, but not a long state, id or name", {
  table <- function(id = 1, state = "a", name = "note", note = "x") {
    c(paste0("id,state,duration,", name), paste(c(id, 2), c(state, "b"), 1, note, sep = ","))
  }
  long <- strrep("a1", 1e5)
  expect_equal(read_lines(table(note = long))$covariates$note, c(long, long))
  for (lines in list(table(id = long), table(state = long), table(name = long))) {
    expect_fails(read_lines(lines), "limit of 10,000 bytes", "limit")
  }
  expect_fails(as_sequences(list(long)), "limit of 10,000 bytes", "limit")
  expect_fails(check_cell_size(strrep("a", 2e7 + 1)), "limit is 20 MB", "limit")
})
