labels <- c(
  "=1+1", "'=1", "-1", "@a", "NA", " a", "A", "a", "caf\u00e9", "say \"hi\", twice", "two\nlines",
  "01"
)
awkward <- as_sequences(
  list("=id" = labels, "007" = c("a", NA), empty = NULL, gap = c(NA, "a")),
  states = c("unused", labels), weights = c(1 / 3, 0, 1e-20, 2), step = "10 min", day_start = "04:00",
  covariates = data.frame(
    state = c("+x", NA, "NA", "b"), "=f" = factor(c("y", "x", NA, "y"), c("z", "y", "x")), n = 1:4,
    when = as.Date("2024-01-01") + 0:3, ok = c(TRUE, NA, FALSE, TRUE), check.names = FALSE
  )
)

test_that("a set comes back from a file as it was", {
  made <- synthesize(travel_days, 20, "tvmc", seed = 1, clusters = "day_type")
  for (x in list(awkward, spell("aab", "b.a", "a"), set_fields(made, backoffs = NULL, extensions = NULL))) {
    for (format in c("wide", "episodes")) {
      for (ending in c(".csv", ".tsv.gz")) {
        file <- write_sequences(x, withr::local_tempfile(fileext = ending), format)
        expect_identical(quiet(read_sequences(file)), x)
      }
    }
  }
})

test_that("a set is not taken for a header or a footer", {
  for (x in list(
    list(p = c("id", "t1"), total = c("t2", "id")), list("a"), list(c("t1", "t2"), c("t2", "id"))
  )) {
    file <- write_sequences(x, withr::local_tempfile(fileext = ".csv"))
    expect_identical(quiet(read_sequences(file)), as_sequences(x))
  }
})

test_that("a plain set makes a plain file", {
  file <- withr::local_tempfile(fileext = ".csv")
  expect_equal(readLines(write_sequences(spell("a.b", "a"), file)), c("id,t1,t2,t3", "1,a,NA,b", "2,a,,"))
  expect_equal(readLines(write_sequences(spell("aab"), file, "episodes"))[-1], c("1,a,0,2", "1,b,2,1"))
})

test_that("no cell is a formula", {
  for (format in c("wide", "episodes")) {
    file <- write_sequences(awkward, withr::local_tempfile(fileext = ".csv"), format)
    cells <- unlist(utils::read.csv(file, header = FALSE, colClasses = "character"))
    expect_true("'=1+1" %in% cells)
    expect_equal(unique(grep("^[-=+@]", cells, value = TRUE)), "-1")
  }
})

test_that("a large set is written in pieces, without its matrix", {
  x <- c(travel_days, travel_days)
  file <- withr::local_tempfile(fileext = ".csv.gz")
  withr::with_options(list(pairedmc.memory = 5e6), {
    expect_fails(as.matrix(x), "free", "limit")
    write_sequences(x, file)
  })
  expect_equal(told(quiet(read_sequences(file))), told(x))
})

test_that("a failure leaves the old file whole, and nothing else", {
  folder <- withr::local_tempdir()
  file <- write_sequences(spell("ab"), file.path(folder, "days.csv"))
  x <- as_sequences(spell("cd"), covariates = data.frame(odd = I(list(1:2))))
  expect_fails(write_sequences(x, file), "cannot be written")
  expect_equal(spelled(quiet(read_sequences(file))), "ab")
  expect_equal(list.files(folder, all.files = TRUE, no.. = TRUE), "days.csv")
  expect_fails(write_sequences(x, file.path(folder, "absent", "days.csv")), "does not exist")
})

test_that("a file is what its ending says", {
  folder <- withr::local_tempdir()
  write <- function(name) write_sequences(spell("ab"), file.path(folder, name))
  for (name in c("a.parquet", "a.FEATHER", "a.json.gz", "a.csv.zip", "a.rda", "a.tar.gz", "a.csv.xz")) {
    expect_fails(write(name), "names the format")
  }
  expect_length(all_files(folder), 0)
  rows <- c(a = "1,a,b", a.txt = "1,a,b", a.2024 = "1,a,b", a.tab = "1\ta\tb", a.psv.gz = "1|a|b")
  for (name in names(rows)) expect_equal(readLines(write(name))[2], rows[[name]])
  starts <- c(a.csv.GZ = "1f8b", a.csv.bz2 = "425a")
  for (name in names(starts)) {
    expect_equal(paste(read_bytes(write(name))[1:2], collapse = ""), starts[[name]])
    expect_identical(quiet(read_sequences(file.path(folder, name))), spell("ab"))
  }
})

test_that("the gzip program unpacks a file of several pieces to the plain file", {
  skip_if_not(nzchar(Sys.which("gzip")))
  folder <- withr::local_tempdir()
  plain <- write_sequences(travel_days, file.path(folder, "plain.csv"))
  packed <- write_sequences(travel_days, file.path(folder, "packed.csv.gz"))
  expect_gt(length(travel_days) * 1440, 2^20)
  expect_equal(system2("gzip", c("-d", shQuote(packed))), 0)
  expect_identical(read_bytes(file.path(folder, "packed.csv")), read_bytes(plain))
})

test_that("times of every width are written in full", {
  x <- sequences_from_episodes(data.frame(id = 1, state = letters[1:8], duration = c(1, 9 * 10^(0:6))))
  lines <- readLines(write_sequences(x, withr::local_tempfile(fileext = ".csv"), "episodes"))
  expect_equal(lines[8:9], c("1,g,100000,900000,", "1,h,1000000,9000000,"))
})
