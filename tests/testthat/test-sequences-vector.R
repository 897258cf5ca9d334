x <- as_sequences(
  list(p = c("a", "b"), q = c("b", NA, "c"), r = "a"),
  weights = 1:3, covariates = data.frame(age = c(20, 30, 40))
)

test_that("a set subsets as a vector does, with all that it knows", {
  expect_length(x, 3)
  for (i in list(2:3, -1, c(FALSE, TRUE, TRUE), c("q", "r"))) {
    expect_equal(spelled(x[i]), c("b.c", "a"))
    expect_equal(x[i]$weights, 2:3)
    expect_equal(x[i]$covariates, data.frame(age = c(30, 40)))
  }
  expect_equal(x[c(1, 1)]$id, c("p", "p.1"))
  expect_equal(x[["q"]], c("b", NA, "c"))
  expect_equal(lengths(as.list(rev(x))), c(r = 1, q = 3, p = 2))
  expect_equal(x[0]$states, x$states)
  x[2] <- x[3]
  expect_equal(spelled(x), c("ab", "a", "a"))
  for (i in list(4, NA, "z", 1.5, c(TRUE, FALSE))) expect_fails(x[i], "`i`")
  expect_fails(x[1, 2, 3], "two indices")
})

test_that("c() merges alphabets and covariates", {
  expect_identical(c(x[1], x[2:3]), x)
  expect_message(both <- c(x, spell("zc")), "weight of 1")
  expect_equal(spelled(both), c("ab", "b.c", "a", "zc"))
  expect_equal(both$states, c("a", "b", "c", "z"))
  expect_equal(both$covariates$age, c(20, 30, 40, NA))
  expect_equal(c(spell("a", "b"), spell("a"))$id, 1:3)
  expect_fails(c(as_sequences(x, step = 60), as_sequences(x, step = 600)), "step", "data")
})

test_that("a set is repeated, cut and split by sequence", {
  expect_identical(rep(x, c(2, 0, 1)), x[c(1, 1, 3)])
  expect_identical(rep(x[1:2], each = 2), x[c(1, 1, 2, 2)])
  expect_identical(rep_len(x, 4), x[c(1:3, 1)])
  expect_fails(rep(x, -1), "repeated")
  expect_identical(list(head(x, 2), tail(x, 1)), list(x[1:2], x[3]))
  expect_identical(split(x, c("u", "v", "u")), list(u = x[c(1, 3)], v = x[2]))
  expect_identical(c(x, recursive = TRUE, use.names = FALSE), x)
  length(x) <- 2
  expect_equal(spelled(x), c("ab", "b.c"))
  length(x) <- 3
  expect_equal(spelled(x), c("ab", "b.c", ""))
  expect_identical(x$weights, c(1, 2, 0))
})

test_that("functions over a set visit its sequences", {
  expect_identical(lengths(x), c(p = 2L, q = 3L, r = 1L))
  expect_identical(Map(function(day, k) day[k], x, c(2, 3, 1)), list(p = "b", q = "c", r = "a"))
  expect_identical(unlist(x, use.names = FALSE), c("a", "b", "b", NA, "c", "a"))
  expect_identical(as.character(spell("aab", ".a", "")), c("a 2 > b 1", "<NA> 1 > a 1", NA))
  expect_identical(format(x, width = 9), c(p = "a 1 > b 1", q = "b 1 > ...", r = "a 1"))
})

test_that("[[<- replaces only the steps", {
  changed <- x
  changed[["q"]] <- x[["q"]]
  expect_identical(changed, x)
  changed[[1]] <- c("z", "z", NA)
  expect_equal(spelled(changed), c("zz.", "b.c", "a"))
  kept <- c("id", "weights", "covariates")
  expect_identical(unclass(changed)[kept], unclass(x)[kept])
  expect_fails(changed[[1]] <- NULL, "x\\[-i\\]")
  expect_fails(changed[[1:2]] <- "a", "one sequence")
})

test_that("assignment recycles one sequence, and grows a set", {
  days <- spell("a", "b")
  days[[4]] <- c("c", "c")
  days[1:2] <- spell("ab")
  expect_identical(days, spell("ab", "ab", "", "cc"))
  expect_fails(days[1:3] <- days[1:2], "3 sequences")
})

test_that("a set is a column of a data frame", {
  table <- data.frame(k = 1:3)
  table$day <- x
  expect_identical(table[3:2, ]$day, x[3:2])
  expect_identical(rbind(table[1, ], table[2:3, ])$day, x)
  expect_equal(spelled(merge(data.frame(k = c(2, 9)), table, all.x = TRUE)$day), c("b.c", ""))
  expect_output(print(table), "2 b 1 > <NA> 1 > c 1")
  written <- utils::capture.output(utils::write.csv(table))
  expect_identical(utils::read.csv(text = written)$day, as.character(x))
})

test_that("summary() is weighted", {
  states <- summary(x)$states
  expect_equal(states$state, c("a", "b", "c", NA))
  expect_equal(states$time_share, c(4, 3, 2, 2) / 11)
  expect_equal(summary(x)$episodes[["mean"]], 11 / 6)
})

test_that("print() shows a few sequences as episodes, and says what is synthetic", {
  made <- synthesize(spell("aab"), 7, "tvmc")
  expect_snapshot({
    x
    x[0]
    summary(x)
    made
    summary(made)
    c(spell("ab"), made[1])
    as_sequences(list(rep(c("home", "work"), 30)), step = "10 min", day_start = "04:00")
  })
})

test_that("c() keeps the people of two linked draws apart, and one person's sequences together", {
  days <- coarsen_steps(travel_days[1:90], 60)
  for (who in list(rep(1:30, each = 3), rep(sprintf("p%d", 1:30), each = 3))) {
    days$covariates <- data.frame(who, day = c("Fri", "Sat", "Sun"), age = rep(1:6, each = 3))
    model <- paired_net(days, c("day", "age"), person = "who", fidelity = 0.1, guard = FALSE)
    arms <- lapply(1:3, function(seed) simulate(model, 10, seed = seed))
    people <- function(x) length(unique(x$covariates$who))
    expect_message(both <- c(arms[[1]], arms[[2]]), "new ids")
    expect_equal(both$id, simulate(model, 20, seed = 1)$id)
    expect_equal(both$covariates$who, simulate(model, 20, seed = 1)$covariates$who)
    expect_equal(people(quiet(do.call(c, arms))), 30)
    first <- arms[[1]]
    again <- simulate(model, newdata = first$covariates, seed = 9)
    expect_equal(people(expect_silent(c(first, again))), 10)
    expect_equal(people(expect_silent(c(first, first))), 10)
    own <- data.frame(who = c(1, 2, 5), day = "Fri", age = 3)
    twice <- lapply(1:2, function(seed) simulate(model, newdata = own, seed = seed))
    expect_message(expect_equal(people(do.call(c, twice)), 3), "kept")
    expect_equal(people(expect_silent(c(first[1:2], first[-(1:2)]))), 10)
  }
})

test_that("the weights can be named by a string in a variable", {
  skip_if_not_installed("dplyr")
  x <- as_sequences(list("a", "b", "a", "b"), weights = 1:4, covariates = data.frame(age = 31:34))
  names <- c("weight", "age")
  expect_length(dplyr::filter(x, dplyr::if_all(dplyr::all_of(names), function(value) value > 2)), 2)
  expect_equal(dplyr::pull(x, dplyr::all_of(names[1])), 1:4)
  expect_equal(dplyr::mutate(x, dplyr::across(dplyr::any_of(names), \(value) 2 * value))$weights, 2 * 1:4)
})
