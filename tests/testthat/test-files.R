text <- charToRaw(paste0(1:300, ",home\n", collapse = ""))

test_that("a full disk gets an error, and the old file stays", {
  folder <- withr::local_tempdir()
  files <- file.path(folder, c("a.csv", "a.csv.gz", "a.csv.bz2"))
  for (file in files) writeLines("old", file)
  said <- with_little_room(50, bquote(write_sequences(travel_days, .(files[1]), "episodes")))
  expect_equal(said, "pairedmc_error_internal")
  # Bytes that do not compress, so that the disk fills at the file itself.
  for (i in 1:3) {
    said <- with_little_room(50, bquote(pairedmc:::write_atomically(
      .(files[i]), function(put) put(as.raw(sample(0:255, 51300, TRUE))), .(c("none", "gz", "bz2")[i])
    )))
    expect_equal(said, "pairedmc_error_internal")
  }
  expect_equal(vapply(files, readLines, "", USE.NAMES = FALSE), rep("old", 3))
  expect_setequal(all_files(folder), basename(files))
})

test_that("a file that is deleted while it is written is not put in place", {
  skip_on_os("windows")
  folder <- withr::local_tempdir()
  for (compression in c("none", "gz")) {
    expect_fails(write_atomically(file.path(folder, "a"), function(put) {
      put(text)
      unlink(file.path(folder, partial_files(folder)))
      put(text)
    }, compression), "Could not write", "internal")
  }
  expect_length(all_files(folder), 0)
})

test_that("of two writers that must not replace a file, the first to finish wins", {
  file <- file.path(withr::local_tempdir(), "a")
  write_atomically(file, replace = FALSE, function(put) {
    write_atomically(file, text_content("first"), replace = FALSE)
    put(text)
  })
  expect_equal(readLines(file), "first")
  expect_equal(all_files(dirname(file)), "a")
})

test_that("a compressed file is whole only with its last byte", {
  file <- withr::local_tempfile()
  content <- function(put) put(text)
  for (open in list(gzfile, bzfile, xzfile)) {
    for (parts in list(list(text), list(text[1:2590], text[-(1:2590)]))) {
      write_parts(parts, file, open)
      expect_equal(unpacked_size(file), length(text))
      expect_true(has_content(file, content))
      expect_false(has_content(file, function(put) put(text[-length(text)])))
      for (cut in 1:16) {
        cut_file(file, 1)
        expect_identical(unpacked_size(file), NA)
        expect_false(has_content(file, content))
      }
    }
  }
})

test_that("a partial file from another machine is deleted only when it is old", {
  folder <- withr::local_tempdir()
  names <- c(".shard-1.csv-0123456789-7-1a.partial", ".shard-2.csv-1b.partial", ".notes-1c.partial")
  own <- partial_path(file.path(folder, "shard-3.csv"))
  file.create(paths <- c(file.path(folder, names), own))
  remove_abandoned(folder, "shard-")
  expect_true(all(file.exists(paths)))
  for (path in paths) Sys.setFileTime(path, Sys.time() - 25 * 3600)
  remove_abandoned(folder, "shard-")
  expect_equal(file.exists(paths), c(FALSE, FALSE, TRUE, ps::ps_is_supported()))
})
