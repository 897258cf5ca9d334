written <- function(release = small_release(), ...) write_release(release, tempfile(), ..., insist = TRUE)

text_of <- function(folder, file) {
  paste(readLines(file.path(folder, file), encoding = "UTF-8", warn = FALSE), collapse = " ")
}

failing <- function(release = small_release()) {
  release$checks[1, c("flagged", "finding", "remedy")] <- list(TRUE, "It {leaks}.", "Mend it.")
  release
}

passing <- function(release = small_release()) {
  release$checks$flagged <- FALSE
  release
}

test_that("every file is described with its checksum, and says that it is synthetic", {
  folder <- written()
  about <- jsonlite::read_json(file.path(folder, "datapackage.json"), TRUE)
  files <- about$resources$path
  expect_setequal(list.files(folder, all.files = TRUE, no.. = TRUE), c(files, "datapackage.json"))
  expect_identical(about$resources$hash, unname(tools::md5sum(file.path(folder, files))))
  for (file in list.files(folder)) expect_match(text_of(folder, file), "synthetic")
  summary <- utils::read.csv(file.path(folder, files[1]))
  expect_identical(about$resources$schema$fields[[1]]$name, names(summary))
  expect_identical(summary$time_work, sequence_stats(small_release()$data)$time_work)
})

test_that("no file has anything of a real person, or the seed", {
  folder <- written()
  for (file in list.files(folder)) {
    expect_no_match(text_of(folder, file), "prison|astronaut|secret|real\\d{3}|31415926|\"\"seed\"\":\"\"\\d")
  }
})

test_that("users' text stays text", {
  folder <- written(title = "<script>x</script>", source = "A & B")
  for (file in c("codebook.html", "statement.html")) {
    expect_no_match(text_of(folder, file), "<script>|<b>|<i>")
    expect_match(text_of(folder, file), "&#60;script&#62;x.*A &#38; B")
  }
  expect_match(text_of(folder, "codebook.html"), "&#60;b&#62;paid", fixed = TRUE)
  expect_no_match(text_of(folder, "synthetic-summary.csv"), ",=none", fixed = TRUE)
})

test_that("each format and layout holds the set", {
  skip_if_not_installed("haven")
  made <- small_release()$data
  for (own in list(c("dta", "wide"), c("sav", "long"), c("csv", "episodes"))) {
    folder <- written(format = own[1], layout = own[2])
    back <- quiet(read_sequences(file.path(folder, paste0("synthetic-sequences.", own[1]))))
    expect_identical(unname(as.matrix(back)), unname(as.matrix(made)))
    expect_identical(back$synthetic, made$synthetic)
  }
  expect_identical(readRDS(file.path(written(format = "rds"), "synthetic-sequences.rds")), made)
})

test_that("a set without a clock, or with a step alone, is written in every format", {
  skip_if_not_installed("haven")
  steps <- unname(as.matrix(coarsen_steps(travel_days[1:60], 240)))
  for (step in list(NULL, "1 year")) {
    x <- as_sequences(steps, step = step, covariates = data.frame(who = rep(1:30, 2)))
    release <- suppressWarnings(synthetic_release(x, person = "who", max_auc = 1, seed = 1))
    for (format in c("csv", "dta", "sav")) {
      folder <- written(release, format = format)
      back <- quiet(read_sequences(file.path(folder, paste0("synthetic-sequences.", format))))
      expect_identical(list(back$step, back$day_start), list(x$step, NULL))
    }
    expect_match(text_of(folder, "codebook.html"), "person or household</td><td>30 values")
  }
})

test_that("an analysis that is far from the source's is not said to be kept", {
  release <- passing()
  result <- function(gap) {
    release$verdict$fits[[1]]$table$std_difference[] <- gap
    paste(kept_analyses(replace(release, "unbalanced", list(NULL))), collapse = "")
  }
  expect_match(result(0.2), "<td>Kept")
  expect_match(result(1.3), "<td>Not promised")
  release$verdict$fits[[1]]$table$std_difference[] <- 0.2
  release$unbalanced <- character()
  expect_no_match(toString(outcome_box(release, FALSE)), "not promised")
  release$verdict$fits[[1]]$table$std_difference[] <- 1.3
  expect_match(toString(outcome_box(release, FALSE)), "not promised")
})

test_that("the statement has what a board needs", {
  statement <- text_of(written(passing()), "statement.html")
  needed <- c(
    "Paired net, balanced", format(Sys.Date()), as.character(utils::packageVersion("pairedmc")), "intruder",
    "110 of the 160 people", risk_meanings[["singled_out"]], "\u201cnote\u201d", "time_work ~ day_type",
    "Signature"
  )
  for (text in needed) expect_match(statement, text, fixed = TRUE)
  expect_no_match(statement, "FAILED")
})

test_that("a release that failed, or was changed, is written only on insisting, and then says so", {
  folder <- tempfile()
  expect_fails(write_release(failing(), folder), "It \\{leaks\\}", "data")
  expect_false(file.exists(folder))
  expect_match(text_of(written(failing()), "statement.html"), "FAILED some of its checks.*It \\{leaks\\}")
  expect_false(jsonlite::read_json(file.path(written(failing()), "datapackage.json"))$pairedmc$passed)
  release <- passing()
  release$data$covariates$job <- NULL
  attr(release$data$covariates$day_type, "label") <- "Kind of day"
  write_release(release, folder)
  expect_match(text_of(folder, "codebook.html"), "Kind of day")
  release$data$covariates$note <- release_source()$covariates$note
  expect_fails(write_release(release, tempfile()), "were changed", "data")
  release$data <- passing()$data[-1]
  expect_fails(write_release(release, tempfile()), "were changed", "data")
})

test_that("a folder is replaced only on request, and never with a user's file in it", {
  folder <- written(format = "rds")
  expect_fails(write_release(passing(), folder), "overwrite = TRUE")
  write_release(passing(), paste0(folder, "/"), overwrite = TRUE)
  expect_identical(list.files(folder, "^synthetic"), paste0("synthetic-", c("sequences", "summary"), ".csv"))
  writeLines("signed", file.path(folder, "signed.txt"))
  expect_fails(write_release(passing(), folder, overwrite = TRUE), "signed.txt")
  expect_fails(write_release(passing(), file.path(folder, "signed.txt")), "is a file")
  expect_fails(write_release(passing(), file.path(folder, "out.sav")), "must name a folder")
})

test_that("a failure on the way leaves the old folder, and no part of the new one", {
  place <- withr::local_tempdir()
  folder <- write_release(passing(), file.path(place, "release"))
  before <- tools::md5sum(list.files(folder, full.names = TRUE))
  damaged <- passing()
  damaged$sizes <- "none"
  expect_error(write_release(damaged, folder, "rds", overwrite = TRUE))
  expect_identical(list.files(place, all.files = TRUE, no.. = TRUE), "release")
  expect_identical(tools::md5sum(list.files(folder, full.names = TRUE)), before)
})

test_that("a private release tells nothing that its net does not", {
  skip_on_cran()
  x <- release_source()[rep(1:160, length.out = 1237)]
  x$covariates$job <- NULL
  release <- suppressWarnings(synthetic_release(x, covariates = "day_type", epsilon = 5, n = 50, seed = 1))
  expect_identical(nrow(tidy(release)), 0L)
  folder <- write_release(release, tempfile())
  expect_match(text_of(folder, "statement.html"), "about [0-9,]+00 people.*at most 148 times")
  for (file in list.files(folder)) expect_no_match(text_of(folder, file), "\\b1,?237\\b|prison")
})
