skip_if_not_installed("haven")

# Four people of one day each. A record has 48 bytes, so 5 records fill 3 blocks of 80.
minutes <- data.frame(
  SEQN = rep(1:4, each = 1440), PAXSTAT = replace(rep(1, 5760), 2000, 2),
  PAXCAL = rep(c(1, 1, 9, 1), each = 1440), PAXDAY = 2, PAXN = 1:1440, PAXINTEN = 1:5760
)
xpt <- function(data, version = 5) {
  file <- withr::local_tempfile(fileext = ".xpt", .local_envir = parent.frame())
  haven::write_xpt(data, file, version = version, name = "PAXRAW")
  file
}

test_that("the CDC's flags are kept beside the same columns, and can leave people out", {
  file <- xpt(minutes)
  expect_message(counts <- read_nhanes(file, piece_size = 1000), "Kept 2 people")
  flags <- data.frame(seqn = 1:4, paxstat = c(1L, 2L, 1L, 1L), paxcal = c(1L, 1L, 9L, 1L))
  expect_identical(attr(counts, "flags"), flags)
  expect_silent(unflagged <- read_nhanes(xpt(minutes[-(2:3)])))
  expect_identical(`attr<-`(counts, "flags", NULL), unflagged)
  expect_identical(quiet(discretize_counts(counts)), quiet(discretize_counts(unflagged)))
  expect_silent(read_nhanes(file, flagged = "keep"))
  kept <- read_nhanes(file, piece_size = 1000, flagged = "drop")
  expect_equal(kept[c("seqn", "m1440")], data.frame(seqn = c(1, 4), m1440 = c(1440, 5760)))
  expect_identical(attr(kept, "flags"), flags)
  expect_fails(read_nhanes(file, people = 2:3, flagged = "drop"), "All of these", "data")
  expect_fails(read_nhanes(file, people = 9), "no rows of these", "data")
  expect_fails(read_nhanes(xpt(minutes[-3]), flagged = "drop"), "PAXCAL", "data")
  expect_fails(read_nhanes(file, flagged = TRUE), "flagged")
})

test_that("a file that is cut short is refused", {
  file <- xpt(minutes)
  whole <- read_bytes(file)
  for (lost in c(1, 48, 80, 160, 8000, length(whole) - 400)) {
    writeBin(utils::head(whole, -lost), file)
    expect_fails(read_nhanes(file, piece_size = 1000), "cut short", "data")
  }
})

test_that("a cut between records is refused if the rows are stated, and suspected if not", {
  cut_file(file <- xpt(minutes), 240)
  expect_message(read_nhanes(file, flagged = "keep", people = 1), "last person, 4, has only 1,435")
  # Blanks in the last block show that the file ends there.
  expect_silent(read_nhanes(xpt(minutes[1:5756, ]), flagged = "keep"))
  bytes <- read_bytes(file <- xpt(minutes, 8))
  bytes[grepRaw("HEADER RECORD*******OBS", bytes, fixed = TRUE) + 48:62] <- charToRaw(sprintf("%15d", 5760))
  writeBin(bytes, file)
  expect_equal(nrow(read_nhanes(file, flagged = "keep")), 4)
  cut_file(file, 240)
  expect_fails(read_nhanes(file), "cut short", "data")
})

test_that("a compressed file is read only if it is whole", {
  plain <- xpt(minutes)
  bytes <- read_bytes(plain)
  counts <- read_nhanes(plain, flagged = "keep")
  check <- function(file, cuts = c(2, 6, 30, 2000)) {
    expect_identical(read_nhanes(file, flagged = "keep"), counts)
    for (lost in cuts) {
      cut_file(file, lost)
      expect_fails(read_nhanes(file), "cut short", "data")
    }
  }
  packed <- withr::local_tempfile(fileext = ".xpt.gz")
  check(write_parts(list(bytes), packed))
  check(write_parts(list(bytes[1:1e5], bytes[-(1:1e5)]), packed))
  skip_if_not(nzchar(Sys.which("zip")))
  zipped <- withr::local_tempfile(fileext = ".ZIP")
  utils::zip(zipped, plain, "-jq", zip = "zip")
  check(zipped, c(30, 2000))
})

test_that("an NHANES file gives a row a day, whatever the size of the pieces", {
  minutes <- data.frame(
    SEQN = rep(c(21005, 21006), c(2880, 1500)), PAXSTAT = 1,
    PAXDAY = rep(c(7, 1, 3, 4), c(1440, 1440, 1440, 60)),
    PAXN = c(1:2880, 1:1500), PAXINTEN = 1:4380
  )
  file <- withr::local_tempfile(fileext = ".xpt")
  for (version in c(5, 8)) {
    haven::write_xpt(minutes, file, version = version, name = "PAXRAW")
    counts <- quiet(read_nhanes(file, piece_size = 1000))
    expect_equal(counts[1:2], data.frame(seqn = rep(c(21005, 21006), each = 2), weekday = c(7, 1, 3, 4)))
    expect_equal(unname(as.matrix(counts[-(1:2)])), matrix(c(1:4380, rep(NA, 1380)), 4, byrow = TRUE))
    expect_identical(quiet(read_nhanes(file)), counts)
  }
  expect_equal(quiet(read_nhanes(file, people = 21006, piece_size = 1000))$m1, c(2881, 4321))
  writeLines("SEQN,PAXN", file)
  expect_fails(read_nhanes(file), "not a SAS transport", "data")
})
