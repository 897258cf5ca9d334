write_plain <- function(...) utils::write.csv(..., row.names = FALSE)

resave <- function(x, format, edit = identity, write = write_plain, ...) {
  file <- write_sequences(x, withr::local_tempfile(fileext = ".csv"), format)
  write(edit(utils::read.csv(file, encoding = "UTF-8")), file)
  quiet(read_sequences(file, ...))
}

test_that("every type comes back, also from the stored files of format 2", {
  for (format in c("wide", "episodes")) {
    file <- write_sequences(typed_set(), withr::local_tempfile(fileext = ".csv"), format)
    expect_identical(quiet(read_sequences(file)), typed_set())
    stored <- test_path("fixtures-files", paste0("files-2-", format, ".csv"))
    expect_identical(quiet(read_sequences(stored)), readRDS(test_path("fixtures-files", "files-2.rds")))
  }
  fast <- as_sequences(list("a", "b"), id = c("", "p"), step = 1 / 30)
  expect_identical(quiet(read_sequences(write_sequences(fast, file))), fast)
  skip_if_not_installed("haven")
  fast$covariates <- data.frame(age = haven::labelled(c(30, -7), c(refused = -7)))
  expect_identical(quiet(read_sequences(write_sequences(fast, file))), fast)
})

test_that("columns are read by name, however they were moved or respelt", {
  skip_if_not(l10n_info()[["UTF-8"]])
  x <- typed_set()
  dates <- function(form) function(table) transform(table, born = format(as.Date(born), form))
  for (format in c("wide", "episodes")) {
    write_tabs <- function(...) utils::write.table(..., sep = "\t")
    for (write in list(utils::write.csv, utils::write.csv2, write_tabs)) {
      expect_equal(resave(x, format, write = write), x)
    }
    for (edit in list(rev, dates("%d/%m/%Y"), dates("%m/%d/%y"), dates("%d.%m.%Y"), dates("%d-%b-%y"))) {
      expect_equal(resave(x, format, edit), x)
    }
    expect_equal(
      resave(x, format, function(table) cbind(table, site = "north"))$covariates$site, rep("north", 3)
    )
  }
})

test_that("what was lost or spoilt is named", {
  x <- typed_set()
  without <- function(name) function(table) table[names(table) != name]
  expect_warning(y <- resave(x, "wide", without("income")), "income", class = "pairedmc_warning")
  expect_equal(y$covariates$born, x$covariates$born)
  expect_fails(resave(x, "wide", without("t2")), "t2", "damaged")
  expect_fails(resave(x, "episodes", without("duration")), "duration", "damaged")
  expect_fails(resave(x, "wide", function(table) transform(table, level = "mid")), "Row 1 of level", "data")
  expect_fails(resave(x, "wide", function(table) transform(table, t1 = 7)), "lacks", "data")
  moved <- function(table) transform(table, born = "01/02/2000")
  expect_fails(resave(x, "wide", moved), "date_order", "data")
  expect_equal(resave(x, "wide", moved, date_order = "dmy")$covariates$born[1], as.Date("2000-02-01"))
})

test_that("a file that is cut inside a sequence, or has lost the quotes of a state, gets a warning", {
  lines <- function(x) readLines(write_sequences(x, withr::local_tempfile(fileext = ".csv"), "episodes"))
  expect_warning(read_lines(utils::head(lines(travel_days[1:41]), 100)), "may be cut short")
  unquoted <- sub("^1,\"NA\"", "1,NA", lines(as_sequences(list(c("NA", "b")))))
  expect_warning(read_lines(unquoted), "without quotes")
})
