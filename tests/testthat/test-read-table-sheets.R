for (package in c("readxl", "openxlsx")) skip_if_not_installed(package)

# Reads a sheet that has a `table` from its third row, with the columns `start` and `end` in a `format`.
read_sheet <- function(table, ..., format = "hh:mm:ss.0", edit = identity) {
  book <- openxlsx::buildWorkbook(table, startRow = 3)
  timed <- which(names(table) %in% c("start", "end"))
  style <- openxlsx::createStyle(numFmt = format)
  openxlsx::addStyle(book, 1, style, 3 + seq_len(nrow(table)), timed, gridExpand = TRUE)
  edit(book)
  openxlsx::saveWorkbook(book, file <- withr::local_tempfile(fileext = ".xlsx"))
  quiet(read_sequences(file, ...))
}

bouts <- function(seconds) {
  data.frame(id = 1, state = c("a", "b", "a"), start = seconds[1:3] / 86400, end = seconds[2:4] / 86400)
}

test_that("clock times are the same in the calendar of 1904", {
  from_1904 <- function(book) book$workbook$workbookPr <- "<workbookPr date1904=\"1\"/>"
  diary <- bouts(c(4, 8, 23, 4) * 3600)
  expect_equal(told(read_sheet(diary, edit = from_1904)), "a 240, b 900, a 300")
  expect_equal(read_sheet(diary, edit = from_1904), read_sheet(diary))
  expect_equal(excel_times(as.numeric(as.POSIXct("1904-01-09", "UTC"))), "1904-01-09")
})

test_that("tenths of a second are kept, and drift and lost decimals are not", {
  expect_equal(told(read_sheet(bouts(c(0, 1.4, 3.6, 6)), step = 0.1)), "a 14, b 22, a 24")
  expect_equal(read_sheet(bouts(28800 + c(0, 60, 120, 180) - 0.004))$day_start, 28800)
  serial <- function(seconds, digits) {
    table <- bouts(seconds)
    from_episodes(replace(table, 3:4, round(table[3:4], digits)), unit = "excel", step = 0.1)
  }
  expect_equal(told(serial(28800 + c(0, 1.4, 3.6, 6), 10)), "a 14, b 22, a 24")
  expect_equal(told(serial(28800 + c(0, 60, 120, 180), 5)), "a 600, b 600, a 600")
})

test_that("an error gives the sheet's own row", {
  expect_fails(read_sheet(bouts(c(0, 60, 120, 180))[c(1, 2, 2), ]), "Row 5 ends.*row 6 starts", "data")
  expect_fails(read_sheet(replace(bouts(0:3 * 60), "id", list(c(1, NA, 1)))), "Row 5 has no id", "data")
  stray <- function(book) openxlsx::writeData(book, 1, "x", 26, 500)
  expect_fails(read_sheet(bouts(0:3 * 60), edit = stray), "Row 500 has a value in column 26", "data")
  expect_fails(from_episodes(bouts(0:3 * 86400)[c(1, 2, 2), ]), "Row 2 ends", "data")
})
