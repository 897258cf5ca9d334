read_text <- function(lines, ..., written_in = "UTF-8", eol = "\n", ending = ".csv") {
  file <- withr::local_tempfile(fileext = ending)
  to <- if (endsWith(ending, ".gz")) gzfile(file, "wb") else file(file, "wb")
  writeBin(iconv(paste0(lines, eol, collapse = ""), "UTF-8", written_in, toRaw = TRUE)[[1]], to)
  close(to)
  quiet(read_sequences(file, ...))
}

files <- list(
  wide = c("id,weight,t1,t2,t3", "007,1.5,home,home,caf\u00e9", "p2,2,home,,home"),
  episodes = c(
    "id,weight,state,start,end", "007,1.5,home,0,2", "007,1.5,caf\u00e9,2,3", "p2,2,home,0,1", "p2,2,home,2,3"
  ),
  long = c(
    "id,weight,time,state", "007,1.5,1,home", "007,1.5,2,home", "007,1.5,3,caf\u00e9", "p2,2,1,home",
    "p2,2,3,home"
  )
)
expected <- as_sequences(
  list("007" = c("home", "home", "caf\u00e9"), p2 = c("home", NA, "home")),
  weights = c(1.5, 2)
)

test_that("a file gives the same set however it was saved", {
  for (lines in files) {
    marked <- c(paste0("\ufeff", lines[1]), lines[-1])
    forms <- list(
      read_text(lines), read_text(marked), read_text(lines, eol = "\r\n"), read_text(lines, eol = "\r"),
      read_text(marked, written_in = "UTF-16LE"), read_text(lines, written_in = "UTF-16BE"),
      read_text(lines, written_in = "CP1252"), read_text(lines, ending = ".csv.gz"),
      read_text(chartr(",.", ";,", lines)), read_text(chartr(",", "\t", lines), ending = ".tsv"),
      read_text(c("Diaries, wave 2", "", lines)), read_text(c("Diaries,,,", lines)),
      read_text(c(lines[1:2], "", ",,,", lines[-(1:2)], "")), read_text(gsub(",", " , ", lines)),
      read_text(c(toupper(lines[1]), lines[-1])), read_text(paste0("\"", gsub(",", " \",\"", lines), "\"")),
      read_text(c(lines[1:2], lines[-2])), read_text(paste0(lines, ",")),
      read_text(c("# Source: us", "# Wave: 2", lines)), read_text(c("```", lines, "```")),
      read_text(c(lines, "Total,3.5,,"))
    )
    for (form in forms) expect_identical(form, expected)
  }
})

test_that("it says what it took the file to be", {
  file <- withr::local_tempfile(fileext = ".csv")
  for (format in names(files)) {
    writeLines(files[[format]], file)
    expect_match(capture_messages(read_sequences(file)), format, all = FALSE)
  }
})

test_that("write.csv() and write.table() of a wide table are read, with or without a header", {
  table <- rbind(c(1, 1, 2, 3), c(2, NA, 1, 1), c(3, 1, NA, NA))
  file <- withr::local_tempfile(fileext = ".csv")
  writers <- list(
    utils::write.csv, function(...) utils::write.table(..., sep = "\t"),
    function(...) utils::write.table(..., sep = ",", row.names = FALSE, col.names = FALSE)
  )
  for (write in writers) {
    write(table, file)
    expect_identical(quiet(read_sequences(file)), as_sequences(table))
  }
})

test_that("Excel, Stata, SPSS and SAS files are read", {
  for (package in c("haven", "readxl", "openxlsx")) skip_if_not_installed(package)
  table <- utils::read.csv(text = files$episodes, colClasses = c(id = "character"))
  writers <- list(
    xlsx = function(table, file) openxlsx::write.xlsx(table, file, startRow = 3),
    dta = haven::write_dta, sav = haven::write_sav, sas7bdat = haven::write_sas
  )
  for (kind in names(writers)) {
    file <- withr::local_tempfile(fileext = paste0(".", kind))
    suppressWarnings(writers[[kind]](table, file))
    expect_identical(quiet(read_sequences(file)), expected)
  }
  book <- openxlsx::buildWorkbook(data.frame(id = 1, state = "sleep", start = 23 / 24, end = 25 / 24))
  openxlsx::addStyle(book, 1, openxlsx::createStyle(numFmt = "[h]:mm"), rows = 2, cols = 3:4)
  openxlsx::saveWorkbook(book, file <- withr::local_tempfile(fileext = ".xlsx"))
  expect_equal(told(quiet(read_sequences(file))), "sleep 120")
})

test_that("what is ambiguous names the argument that settles it", {
  twins <- c("t1,t2,t3", "Home,home,home")
  expect_fails(read_text(twins), "case = \"merge\"", "data")
  expect_equal(told(read_text(twins, case = "merge")), "home 3")
  expect_equal(told(read_text(twins, case = "keep")), "Home 1, home 2")
  grouped <- c("id;state;duration", "1;a;1.440")
  expect_fails(read_text(grouped), "decimal", "data")
  expect_equal(told(read_text(grouped, decimal = ",")), "a 1440")
  expect_fails(read_text(c("id,what,start,end", "1,a,0,2")), "`state`")
  expect_equal(told(read_text(c("id,what,start,end", "1,a,0,2"), state = "what")), "a 2")
})

test_that("a file without a table gets a clear error", {
  expect_fails(read_text("", eol = ""), "empty", "data")
  expect_fails(read_text(c("", " ")), "empty", "data")
  expect_fails(read_text("id,state,start,end"), "no rows", "data")
  expect_fails(read_text(c(files$episodes, "p3,1,eat, drink,0,3")), "Row 5", "data")
  expect_fails(read_sequences("no such file.csv"), "no file")
  file <- withr::local_tempfile(fileext = ".csv")
  saveRDS(travel_days, file)
  expect_fails(read_sequences(file), "binary", "data")
  whole <- write_sequences(travel_days, withr::local_tempfile(fileext = ".csv.gz"))
  writeBin(readBin(whole, "raw", file.size(whole) %/% 2), file)
  expect_fails(read_sequences(file), "Could not read|cut short", "data")
})

test_that("a compressed file is refused wherever it is cut", {
  for (ending in c(".csv.gz", ".csv.bz2")) {
    file <- write_sequences(travel_days[1:12], withr::local_tempfile(fileext = ending), "episodes")
    bytes <- readBin(file, "raw", file.size(file))
    for (kept in seq(length(bytes) - 1, 20, by = -13)) {
      writeBin(bytes[seq_len(kept)], file)
      expect_fails(read_sequences(file), "cut short", "data")
    }
  }
})
