# What a query has of the people `who`, without their numbers.
part_of <- function(asked, who) {
  if (asked$kind != "net") {
    entries <- as.data.frame(asked[intersect(c("person", "cell", "value", "label"), names(asked))])
    entries <- entries[entries$person %in% who, ]
    return(list(replace(as.list(entries), "person", list(match(entries$person, who))), asked[["width"]]))
  }
  # The odd household may have no example, so people are counted from the last. A slot is a row's number.
  rows <- utils::tail(seq_along(asked$sequences), 391)
  slots <- nrow(asked$contexts) + 1 - seq_along(asked$companions)
  asked$contexts[slots, ] <- asked$contexts[slots, ] - (rows[1] - 1)
  episodes <- function(x) unclass(x[rows])[c("state", "duration", "weights")]
  sets <- lapply(c(list(asked$sequences), asked$companions), episodes)
  list(sets, asked$contexts[, rows], utils::tail(diff(asked$offsets), length(who)))
}

test_that("what a query makes of a person does not depend on anybody else", {
  recorded <- recorded_fit()
  others <- full_source()[-(1:9)]
  others$covariates$town <- droplevels(others$covariates$town)
  others <- change_channels(others, function(x) with_states(x, rev(x$states[unique(x$state)])))
  source <- full_steps(others)$source
  who <- unique(source$person)
  for (read in recorded$reads) {
    ask <- function(source) do.call(read$query, c(list(source), read$arguments))
    expect_identical(part_of(ask(recorded$steps$source), who + 1L), part_of(ask(source), who))
  }
})

test_that("no query speaks or stops, whatever the source holds", {
  x <- full_source()[1:6]
  odd_text <- `Encoding<-`(c(NA, NA, "\xc9vry", "\xc9vry", "\xc9vry", ""), c("UTF-8", "bytes", "latin1"))
  x$covariates[c("age", "date")] <- list(c(NA, NaN, Inf, -Inf, -1e300, 0), .Date(c(NA, Inf, 1:4)))
  x$covariates$town <- odd_text
  x$covariates$house <- c(NA, 1, 2, 1, 2, 3)
  x$weights <- c(1, 0, 1e308, 1e-308, 1e308, 1)
  for (odd in list(x, x[0], x[1], full_source()[1:11][, 34:36], full_source()[10])) {
    source <- full_steps(odd)$source
    for (read in recorded_fit()$reads) {
      asked <- expect_silent(do.call(read$query, c(list(source), read$arguments)))
      entry <- list(noise = 1, delta = 1e-9)
      if (asked$kind == "cells") expect_length(release_cells(asked, entry)$sums, asked$width)
      if (asked$kind == "labels") expect_length(release_labels(asked, entry)$labels, 0)
    }
  }
})

test_that("a person's rows are together, and rows of nobody are left out", {
  x <- as_sequences(list("a", "b", "c", character(), "e", "f"), weights = c(1, 2, 3, 4, 0, 6))
  x$covariates <- data.frame(who = c("p", "q", "p", "q", "q", NA))
  source <- private_steps(x, 1, person = "who")$source
  expect_equal(source$person, c(1, 1, 2))
  expect_equal(unlist(as.list(source$parts[[1]]), use.names = FALSE), c("a", "c", "b"))
  expect_equal(row_shares(source, 2), c(0.25, 0.5, 1))
})

test_that("odd text joins neither two people nor two states", {
  odd <- `Encoding<-`("\xff", "UTF-8")
  x <- set_fields(as_sequences(rep(list(c("a", "b")), 3)), states = c("<ff>", odd))
  x$covariates <- data.frame(who = c("<ff>", odd, "<ff>"))
  source <- private_steps(x, 1, person = "who")$source
  expect_equal(source$person, c(1, 1, 2))
  expect_equal(known_part(list(place = 1, states = "<ff>", longest = 2), source)$duration, rep(2, 3))
})

test_that("a duration is the same whatever unit R has picked for it", {
  column <- declared_quantity(.difftime(0, "days"), as.difftime(c(0, 640), units = "mins"), "wait")
  for (unit in c("secs", "hours", "days")) {
    expect_identical(plain_values(`units<-`(as.difftime(61:560, units = "mins"), unit), column), 61:560 + 0)
  }
})
