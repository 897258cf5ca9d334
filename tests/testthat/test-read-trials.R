# The arguments of each call that an error shows as working.
working_calls <- function(error) {
  lines <- error$footer[names(error$footer) == "*" & grepl(": [0-9,]+ sequences? of ", error$footer)]
  code <- gsub("\u00a0", " ", sub("^`([^`]*)`.*", "\\1", unname(lines)))
  lapply(code, function(code) eval(str2lang(paste0("list(", code, ")"))))
}

refusal <- function(code) tryCatch(quiet(code), pairedmc_error = identity)

test_that("an error follows each reading through its further doubts, to a call that works", {
  file <- lines_file(c(
    "id,mood,place,start,end", "1,glad,home,03/04/2024 08:00,03/04/2024 09:30",
    "1,sad,work,03/04/2024 09:00,03/04/2024 10:00", "1,glad,shop,03/04/2024 10:00,03/04/2024 11:00"
  ))
  error <- refusal(read_sequences(file))
  calls <- working_calls(error)
  expect_identical(calls[[1]], list(state = "mood", date_order = "dmy", overlaps = "later"))
  sets <- lapply(calls, function(arguments) quiet(do.call(read_sequences, c(file, arguments))))
  expect_identical(lapply(sets, `[[`, "states"), list(c("glad", "sad"), c("home", "shop", "work")))
  text <- gsub("[[:space:]\u00a0]+", " ", conditionMessage(error))
  expect_match(text, "1 sequence of 1,440 steps in 3 states, 88% missing", fixed = TRUE)
  expect_match(text, "could have its day or its month first[^!]*date_order = \"mdy\"")
})

test_that("a reading that fails is shown with its error, and is not taken for the user", {
  error <- refusal(read_lines(c("id,state,start,end", "1,a,7.30,8.30", "1,b,8.30,9.15", "1,a,9.15,9.20")))
  expect_s3_class(error, "pairedmc_error_data")
  expect_identical(working_calls(error)[[1]], list(unit = "hh.mm"))
  fails <- function(given) if (length(given) == 0) fail_readings("Which?", readings_of("a", 1:2)) else fail("No.")
  error <- refusal(with_tried_readings(fails, list(), 1))
  expect_length(working_calls(error), 0)
  expect_match(conditionMessage(error), "stop with another error.*No[.]")
})

test_that("a large table is not read again and again", {
  reads <- 0
  read <- function(given) {
    reads <<- reads + 1
    if (length(given) == 0) fail_readings("Which?", readings_of("a", 1:4)) else list(set = travel_days[1])
  }
  expect_error(with_tried_readings(read, list(), 2e7), "were not tried")
  expect_identical(reads, 3)
  expect_error(with_tried_readings(read, list(), 1e9), "Say which")
  expect_identical(reads, 4)
})

test_that("a data frame's reading in another form names that form's function", {
  visits <- data.frame(id = 1, time = as.Date("2024-01-01") + c(0, 3, 40, 47, 190), state = letters[1:5])
  text <- gsub("[[:space:]\u00a0]+", " ", conditionMessage(refusal(sequences_from_long(visits))))
  expect_match(text, "`sequences_from_episodes(data, start = \"time\")`", fixed = TRUE)
})

test_that("braces in a table's text stay text", {
  file <- lines_file(c("id,{a},{b},duration", "1,x,u,2", "1,y,v,3", "1,x,u,1"))
  expect_identical(working_calls(refusal(read_sequences(file))), readings_of("state", c("{a}", "{b}")))
})

test_that("rows with the same times go to the last of them on request", {
  rows <- data.frame(id = 1, time = c(1, 2, 2, 3), state = c("a", "b", "c", "a"))
  expect_identical(working_calls(refusal(sequences_from_long(rows)))[[1]], list(overlaps = "last"))
  expect_identical(as.list(quiet(sequences_from_long(rows, overlaps = "last")))[[1]], c("a", "c", "a"))
  expect_error(sequences_from_long(rows, overlaps = "later"), "same times")
})
