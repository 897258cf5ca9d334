# Each verb agrees with the same operation on the steps, and keeps what else the set knows.

# A set with missing steps, unequal lengths and empty sequences. Its days have 8 steps.
random_set <- function(n = sample(6, 1), longest = 30) {
  day <- function(steps) rep(sample(c(NA, letters[1:4]), steps, TRUE), sample(4, steps, TRUE))[seq_len(steps)]
  days <- lapply(c(longest, sample(0:longest, n - 1, TRUE)), day)
  about <- data.frame(who = sample(c("p", "q", "r"), n, TRUE), age = sample(90, n))
  as_sequences(days, letters[1:5], stats::runif(n), about, step = "3 h", day_start = "06:00")
}

expect_steps <- function(x, days) {
  testthat::expect_identical(unname(as.list(x)), unname(lapply(days, as.character)))
}

known <- function(x, but = NULL) unclass(x)[setdiff(names(unclass(x)), c("state", "duration", "offset", but))]

for_random_sets <- function(check, ...) {
  withr::local_seed(17)
  for (i in 1:40) check(random_set(...))
}

blocks <- function(day, size) unname(split(day, (seq_along(day) - 1) %/% size))

test_that("the verbs keep the weights, covariates, alphabet and clock", {
  x <- as_sequences(
    rbind(c("a", "a", "b", "b", "b", "c"), c("c", "c", "c", "a", "b", "b")),
    weights = c(1, 3), covariates = data.frame(age = c(30, 60)), step = "10 min", day_start = "08:00"
  )
  expect_equal(spelled(x[, 3:6]), c("bbbc", "cabb"))
  expect_equal(x[, 3:6]$day_start, 8 * 3600 + 1200)
  expect_equal(told(merge_states(x, away = c("b", "c"))), c("a 2, away 4", "away 3, a 1, away 2"))
  expect_equal(spelled(coarsen_steps(x, "30 min")), c("ab", "cb"))
  expect_equal(coarsen_steps(x, "30 min")$step, 1800)
  expect_identical(subset(x, age > 40), x[2])
})

test_that("x[i, j] agrees with a matrix", {
  for_random_sets(function(x) {
    i <- sample(length(x), sample(length(x), 1))
    j <- do.call(seq, as.list(sort(sample(30, 2, TRUE))))
    cut <- x[i, j]
    expect_steps(cut, lapply(as.list(x)[i], function(day) day[j[j <= length(day)]]))
    expect_identical(known(cut, "day_start"), known(x[i], "day_start"))
    expect_equal(cut$day_start / 3600, (6 + 3 * (j[1] - 1)) %% 24)
  })
})

test_that("steps are chosen by position, name or clock time, and only as a range", {
  x <- as_sequences(spell("abcdefgh"), step = "3 h", day_start = "06:00")
  expect_identical(x[1, ], x)
  expect_identical(x[, -1, drop = FALSE], x[, 2:8])
  expect_identical(x[, 1:8 > 6], x[, c("t7", "t8")])
  expect_equal(spelled(x[, c("21:00", "3:00")]), "fg")
  expect_equal(spelled(x[, c("24:00", "06:00")]), "gh")
  expect_identical(x[, c("06:00", "06:00")], x)
  expect_equal(spelled(x[, 1:4][, c("03:00", "12:00")]), "ab")
  expect_fails(x[, 1:4][, c("21:00", "03:00")], "no range", "data")
  expect_equal(lengths(x[, 0]), 0)
  expect_fails(x[, c(1, 3)], "jumps from step 1 to step 3")
  expect_fails(x[, 8:9], "8 steps")
  expect_fails(x[, NA], "8 steps")
  expect_fails(x[, c("03:00", "09:00")], "run from 06:00", "data")
  expect_fails(x[, c("08:00", "12:00")], "No step begins at 08:00", "data")
  expect_fails(spell("ab")[, c("08:00", "12:00")], "no step and day_start", "data")
  expect_fails(as_sequences(x, step = 86400)[, c("06:00", "06:00")], "more than a day", "data") |>
    expect_warning("relabels")
  expect_fails(x[1, 2] <- "a", "whole sequences")
  # Without the length of a step, the old start of the day would be wrong.
  expect_null(as_sequences(spell("ab"), day_start = "06:00")[, 2]$day_start)
  expect_equal(as_sequences(spell("ab"), step = "1 month", day_start = "06:00")[, 2]$day_start, 6 * 3600)
})

test_that("merge_states() agrees with recoding each step", {
  for_random_sets(function(x) {
    old <- sample(letters[1:5], 3)
    new <- sample(c("z", letters[1:5]), 2)
    merged <- merge_states(x, stats::setNames(list(old[1:2], old[3]), new))
    recode <- function(day) ifelse(day %in% old, new[c(1, 1, 2)][match(day, old)], day)
    expect_steps(merged, lapply(x, recode))
    expect_identical(merged$states, unique(recode(x$states)))
    expect_identical(known(merged, "states"), known(x, "states"))
  })
})

test_that("merge_states() swaps, lumps, fills and blanks, and refuses what is unclear", {
  x <- spell("abc.", "cca")
  expect_equal(spelled(merge_states(x, a = "b", b = "a")), c("bac.", "ccb"))
  expect_equal(spelled(merge_states(x, a = "a", .other = "o")), c("aoo.", "ooa"))
  expect_equal(spelled(merge_states(x, u = NA, .missing = "a")), c(".bcu", "cc."))
  expect_equal(spelled(merge_states(x, c(x = "a", x = "b"))), c("xxc.", "ccx"))
  expect_equal(merge_states(list(1:3), low = 1:2)$states, c("low", "3"))
  expect_identical(merge_states(x), x)
  expect_fails(merge_states(x, a = "new"), "new name goes on the left")
  expect_fails(merge_states(x, p = "a", q = c("a", "b")), "more than one group")
  expect_fails(merge_states(x, c("a", "b")), "needs a new name")
  expect_fails(merge_states(x, p = list("a")), "vector of states")
  expect_fails(merge_states(x, x = "a"), "as a list")
})

test_that("coarsen_steps() agrees with counting each block", {
  for_random_sets(function(x) {
    size <- sample(2:9, 1)
    rule <- sample(c("most", "first", "last"), 1)
    limit <- sample(c(0, 0.5, 1), 1)
    pick <- function(block) {
      seen <- block[!is.na(block)]
      if (length(seen) == 0 || mean(is.na(block)) > limit) return(NA_character_)
      switch(rule, most = seen[which.max(table(seen)[seen])], first = seen[1], last = rev(seen)[1])
    }
    coarse <- coarsen_steps(x, paste(3 * size, "h"), rule, limit)
    expect_steps(coarse, lapply(x, function(day) vapply(blocks(day, size), pick, "")))
    expect_identical(known(coarse), replace(known(x), "step", 3 * 3600 * size))
  })
})

test_that("coarsen_steps() settles ties and gaps as its help says, and needs whole steps", {
  expect_equal(spelled(coarsen_steps(spell("baab", "..ab", "...a", "aaaab"), 4)), c("b", "a", ".", "ab"))
  months <- as_sequences(list(rep(1:2, c(17, 7))), step = "1 month")
  expect_equal(spelled(coarsen_steps(months, "1 year")), "12")
  expect_equal(lengths(coarsen_steps(travel_days[1], as.difftime(1, units = "hours"))), 24)
  expect_fails(coarsen_steps(travel_days, "90 s"), "whole number of steps of 1 min", "data")
  expect_fails(coarsen_steps(as_sequences(spell("ab"), step = 1), "1 month"), "Calendar months", "data")
  expect_fails(coarsen_steps(spell("ab"), "1 h"), "not known", "data")
  expect_fails(coarsen_steps(spell("ab"), 1.5), "`by`")
  expect_fails(coarsen_steps(spell("ab"), "long"), "`by`")
  expect_fails(coarsen_steps(spell("ab"), 2, max_missing = 2), "`max_missing`")
})

test_that("split_days() agrees with cutting the steps", {
  for_random_sets(function(x) {
    lead <- sample(0:7, 1)
    days <- lapply(x, function(day) blocks(c(rep(NA, lead), day), 8))
    days[lengths(days) == 0] <- list(list(character()))
    owner <- rep(seq_along(x), lengths(days))
    split <- split_days(x, sprintf("%02d:00", (6 - 3 * lead) %% 24))
    expect_steps(split, unlist(days, recursive = FALSE))
    expect_identical(split$weights, x$weights[owner])
    expect_equal(
      split$covariates, cbind(x[owner]$covariates, person = owner, day = sequence(lengths(days)))
    )
    expect_equal(split$day_start / 3600, (6 - 3 * lead) %% 24)
  })
})

test_that("join_days() agrees with padding and pasting the steps", {
  for_random_sets(longest = 8, function(x) {
    who <- factor(x$covariates$who, unique(x$covariates$who))
    paste_days <- function(days) unlist(c(lapply(days[-length(days)], `length<-`, 8), days[length(days)]))
    joined <- quiet(join_days(x, "who"))
    expect_steps(joined, lapply(split(as.list(x), who), function(days) unname(paste_days(days))))
    expect_identical(joined$id, levels(who))
    expect_equal(joined$weights, as.vector(tapply(x$weights, who, mean)))
  })
})

test_that("days that are joined and split come back with their covariates", {
  about <- data.frame(who = c(7, 9, 7), sex = c("f", "m", "f"), date = as.Date("2024-03-01") + c(2, 5, 0))
  x <- as_sequences(spell("ab", "cc", "ba"), weights = c(2, 1, 2), covariates = about, step = "12 h")
  expect_message(plain <- join_days(x, "who"), "day = \"date\"")
  expect_equal(spelled(plain), c("abba", "cc"))
  expect_message(weeks <- join_days(x, "who", "date"), "Filled 1 gap")
  expect_equal(spelled(weeks), c("ba..ab", "cc"))
  expect_named(weeks$covariates, c("who", "sex", "date_day1", "date_day3"))
  days <- split_days(weeks)
  expect_equal(days$id, c("7_1", "7_2", "7_3", "9_1"))
  expect_equal(days[c(3, 4, 1)]$covariates[1:3], about)
  expect_true(all(days[c(3, 4, 1)] == x))
  again <- join_days(subset(days, select = c(person, day)), "person")
  expect_identical(again$covariates, data.frame(person = c(7, 9)))
  expect_fails(join_days(x[c(1, 1)], "who", "date"), "same day", "data")
  expect_fails(join_days(x, "who", "sex"), "dates or whole numbers", "data")
  expect_fails(join_days(x, "name"), "\"name\"")
  expect_fails(split_days(spell("ab")), "no step", "data")
  expect_fails(split_days(as_sequences(spell("ab"), step = "7 h")), "whole steps", "data")
  x[[1]] <- c("a", "b", "c")
  expect_fails(quiet(join_days(x, "who")), "a day has 2", "data")
  x$step <- NULL
  expect_equal(spelled(quiet(join_days(x, "who"))), c("abcba", "cc"))
})

test_that("a day keeps its own covariates when days are cut off or begin at another time", {
  about <- data.frame(who = 1, weekday = c("Mo", "Tu", "We"))
  days <- as_sequences(spell("aaaa", "bbbb", "cccc"), covariates = about, step = "6 h", day_start = "00:00")
  week <- join_days(days, "who")
  shown <- function(x) paste(spelled(x), x$covariates$weekday)
  expect_equal(shown(split_days(week[, 5:12])), c("bbbb Tu", "cccc We"))
  expect_equal(shown(split_days(week[, 9:12])), "cccc We")
  expect_equal(shown(split_days(week[, 4:11])), c("abbb Tu", "bccc We"))
  expect_equal(shown(split_days(week, "12:00")), c("..aa NA", "aabb Mo", "bbcc Tu", "cc We"))
  expect_equal(shown(split_days(week, "18:00")), c(".aaa Mo", "abbb Tu", "bccc We", "c NA"))
  years <- as_sequences(spell("a", "b"), covariates = data.frame(who = 1, year = c(3, 1)), step = "1 year")
  expect_warning(expect_equal(spelled(join_days(years, "who", "year")), "ba"), "without gaps")
})

test_that("the verbs take a set with no sequences", {
  none <- travel_days[0]
  for (x in list(merge_states(none, out = "work"), coarsen_steps(none, 5), split_days(none, "00:00"),
                 join_days(none, "worker"), subset(none, worker == "no"), none[, c("08:00", "09:00")])) {
    expect_length(validate_sequences(x), 0)
  }
  expect_equal(nrow(as_trips(none, "car")), 0)
})

test_that("subset() agrees with a data frame's, and sees ids and weights", {
  for_random_sets(function(x) {
    x$covariates$age[1] <- NA
    limit <- sample(90, 1)
    expect_identical(subset(x, age > limit | id == 3), x[which(x$covariates$age > limit | x$id == 3)])
    expect_identical(subset(x, weight > 0.5, -who)$covariates, x[x$weights > 0.5]$covariates["age"])
  })
  expect_identical(subset(travel_days, seq_along(travel_days) < 3), travel_days[1:2])
  expect_fails(subset(travel_days, height > 2), "columns are")
  expect_named(subset(travel_days, select = c(id, worker))$covariates, "worker")
  expect_fails(subset(travel_days, worker), "TRUE")
})

test_that("dplyr's verbs agree with those on the covariates", {
  skip_if_not_installed("dplyr")
  withr::local_seed(1)
  x <- random_set(12)
  age <- x$covariates$age
  expect_identical(dplyr::filter(x, age > 40, who != "p"), x[age > 40 & x$covariates$who != "p"])
  expect_identical(dplyr::filter(x, dplyr::if_all(where(is.numeric), ~ .x > 12)), x[age > 12])
  expect_identical(dplyr::arrange(x, dplyr::desc(weight)), x[order(-x$weights)])
  expect_identical(dplyr::slice(x, c(3, 1, 99)), x[c(3, 1)])
  expect_identical(dplyr::slice(spell("a", "b"), -1), spell("a", "b")[2])
  expect_identical(dplyr::slice_head(x, n = 2), x[1:2])
  expect_identical(dplyr::slice_tail(x, n = 1), x[12])
  expect_identical(dplyr::slice_max(x, age, n = 2), x[order(-age)[1:2]])
  expect_identical(dplyr::slice_min(x, age), x[which.min(age)])
  expect_length(dplyr::slice_sample(x, n = 30, replace = TRUE, weight_by = weight), 30)
  expect_identical(dplyr::pull(x, age), age)
  expect_identical(dplyr::select(x, id, years = age), set_fields(x, covariates = data.frame(years = age)))
  expect_null(dplyr::select(x, -who, -age)$covariates)
  expect_named(dplyr::rename(x, years = age)$covariates, c("who", "years"))
  changed <- dplyr::mutate(x, old = age > 60, weight = 2 * weight, id = paste0(who, id), who = NULL)
  expect_identical(changed$covariates, data.frame(age, old = age > 60))
  expect_identical(changed$weights, 2 * x$weights)
  expect_identical(changed$id, paste0(x$covariates$who, 1:12))
  expect_identical(known(dplyr::mutate(x, n = id, .keep = "none"), "covariates"), known(x, "covariates"))
  expect_message(weighted <- dplyr::mutate(spell("a"), weight = 3), "survey weights")
  expect_equal(weighted$weights, 3)
  expect_fails(dplyr::group_by(x, who), "no groups")
  expect_fails(dplyr::mutate(x, id = 1), "same id", "data")
})
