rows <- function(state, start, end, id = 1, ...) data.frame(id, state, start, end, ...)
read <- function(...) told(quiet(sequences_from_episodes(...)))

test_that("any two of start, end and duration, or durations alone, give the same set", {
  x <- spell("aaab", "c.bbb")
  table <- transform(as_episodes(x), end = start + duration)
  expect_identical(sequences_from_episodes(table), x)
  expect_identical(sequences_from_episodes(table[c(4, 2, 5, 1, 3), ]), x)
  for (drop in list("start", "end", "duration", c("start", "end"))) {
    expect_identical(sequences_from_episodes(table[setdiff(names(table), drop)]), x)
  }
  expect_identical(sequences_from_episodes(table[c(1, 3, 2, 4, 5), c(1, 2, 4)]), x)
  names(table) <- c("who", "what", "from", "lasts", "to")
  expect_identical(sequences_from_episodes(table, "who", "what", "from", duration = "lasts")$state, x$state)
})

test_that("gaps become missing steps, and are counted", {
  table <- rows(c("a", "b"), c(2, 9), c(5, 10))
  expect_message(x <- sequences_from_episodes(table), "2 gaps became 6 missing steps")
  expect_equal(spelled(x), "..aaa....b")
  expect_equal(read(rows(c("a", "b"), c(0, 4), c(3, 6))), "a 3, NA 1, b 2")
})

test_that("what runs past the end of the day is cut", {
  table <- rows(c("home", "car", "work"), c(0, 600, 1500), c(600, 1500, 1600))
  expect_message(x <- sequences_from_episodes(table, day_start = "00:00"), "Cut 1 sequence")
  expect_equal(told(x), "home 600, car 840")
  expect_equal(read(table, length = 1440), "home 600, car 840")
  expect_equal(read(table), "home 600, car 900, work 100")
})

test_that("an overlap is an error, unless the later episode may win", {
  table <- rows(c("work", "eat"), c(0, 2), c(6, 4), "p07")
  expect_snapshot(sequences_from_episodes(table), error = TRUE)
  expect_equal(read(table, overlaps = "later"), "work 2, eat 2, work 2")
  expect_equal(read(table[2:1, ], overlaps = "later"), "work 2, eat 2, work 2")
  expect_equal(read(rows(c("a", "b"), 0, c(2, 5)), overlaps = "later"), "a 2, b 3")
  expect_fails(read(rows(c("a", "b"), 0, 5), overlaps = "later"), "same times", "data")
})

test_that("like neighbours join, and an empty row is dropped with a message", {
  table <- rows(c("a", "b", "a"), c(0, 3, 3), c(3, 3, 5))
  expect_message(x <- sequences_from_episodes(table), "Dropped 1 row")
  expect_equal(told(x), "a 5")
})

test_that("spells that count from 1 with inclusive ends have no gaps", {
  table <- rows(c("a", "b"), c(1, 4), c(3, 6))
  expect_snapshot(told(sequences_from_episodes(table)))
  expect_equal(read(table), "a 3, b 3")
  expect_equal(read(cbind(table, duration = 3)), "a 3, b 3")
  expect_equal(read(cbind(table[-4], duration = 3)), "a 3, b 3")
  expect_equal(read(table, inclusive = FALSE, origin = 0), "NA 1, a 2, NA 1, b 2")
  years <- rows(c("a", "b", "c"), c(1990, 1993, 1994), c(1992, 1993, 1999))
  expect_equal(read(years, origin = 1990), "a 3, b 1, c 6")
})

test_that("times off the grid are rounded, and the length is kept", {
  expect_equal(read(rows(c("a", "b", "c"), c(0, 2.5, 4.4), c(2.5, 4.4, 6))), "a 3, b 1, c 2")
  thirds <- data.frame(id = 1, state = c("a", "b", "c"), duration = 10 / 3)
  expect_equal(read(thirds), "a 3, b 4, c 3")
  expect_equal(read(rows(c("a", "b"), c(0, 35), c(35, 60)), step = "10 min", unit = "min"), "a 4, b 2")
})

test_that("columns that are constant within a sequence are kept", {
  table <- rows("a", c(0, 1, 0), c(1, 2, 2), c("q", "q", "p"))
  table <- cbind(table, weight = c(2, 2, 5), age = c(9, 9, NA), n = 1:3)
  x <- sequences_from_episodes(table)
  expect_equal(x$id, c("q", "p"))
  expect_equal(x$weights, c(2, 5))
  expect_equal(x$covariates, data.frame(age = c(9, NA)))
  expect_fails(sequences_from_episodes(table, covariates = "n"), "varies", "data")
})

test_that("bad rows and arguments get a clear error", {
  expect_snapshot(error = TRUE, {
    sequences_from_episodes(rows("a", c(0, 5), c(5, 3)))
    sequences_from_episodes(rows("a", c(0, NA), c(5, 7)))
    sequences_from_episodes(rows("a", c("0", "five"), c(5, 7)))
    sequences_from_episodes(rows("a", -1, 5))
    sequences_from_episodes(rows("a", 0, 5, NA))
    sequences_from_episodes(rows("a", 0, 5, duration = 9))
    sequences_from_episodes(data.frame(id = 1, state = "a", duration = -2))
    sequences_from_episodes(data.frame(id = 1, state = "a", start = 0))
    sequences_from_episodes(rows("a", 0, 5), state = "activity")
    sequences_from_episodes(rows("a", 0, 5)[0, ])
    sequences_from_episodes(matrix(1))
  })
})

test_that("a bad weight or a varying covariate is named by its row", {
  spells <- data.frame(id = c("q", "p", "p"), state = c("a", "a", "b"), duration = 1, age = c(5, 7, 8))
  read <- function(weight, ...) sequences_from_episodes(cbind(spells, weight), ...)
  expect_fails(read(c(1, 2, NA)), "Row 3 is NA")
  expect_fails(read(c("1", "2", "n/a")), "Row 3 is \"n/a\"")
  expect_fails(read(c(1, 2, 3)), "Row 2 has 2, but row 3 has 3", "data")
  expect_fails(read(1, covariates = "age"), "Row 2 has 7, but row 3 has 8", "data")
  wide <- data.frame(weight = c("1.5", "n/a"), t1 = "a", t2 = "b")
  expect_fails(as_sequences(wide), "Row 2 is \"n/a\"")
  expect_fails(as_sequences(wide[c(1, 1), ], id = 1:2), "must be numbers")
})
