keeps <- function(rule, ...) unname(predict(as_rules(rule), spell(..., states = c("a", "b", "c")))[, 1])
sentences <- function(...) tidy(find_rules(...))$rule

test_that("each word means what the help says", {
  expect_equal(keeps(~ never("a"), "bc", "ba"), c(TRUE, FALSE))
  expect_equal(keeps(~ final("a"), "baa", "ba.a", "ba.", "ab", "a.b"), c(TRUE, TRUE, TRUE, FALSE, FALSE))
  expect_equal(keeps(~ once("a"), "aab", "a.a", "aba", "a.b.a"), c(TRUE, TRUE, FALSE, FALSE))
  expect_equal(keeps(~ needs("a", "b"), "bca", "c", "ab", ".a"), c(TRUE, TRUE, FALSE, FALSE))
  expect_equal(keeps(~ needs("a", c("b", NA)), ".a", "ca"), c(TRUE, FALSE))
  expect_equal(keeps(~ not_after("a", "b"), "ab", "bca"), c(TRUE, FALSE))
  expect_equal(keeps(~ not_right_after("a", "b"), "bca", "b.a", "ba"), c(TRUE, TRUE, FALSE))
  expect_equal(keeps(~ during("a", 2, 3), "baab", "abbb", "bbaa"), c(TRUE, FALSE, FALSE))
  expect_equal(keeps(~ during("a", c(1, 4), c(1, Inf)), "abbaa", "aabba"), c(TRUE, FALSE))
  expect_equal(keeps(~ lasts("a", 2, 3), "abaab", "bab", "aaaa", "ba.b"), c(TRUE, FALSE, FALSE, TRUE))
  expect_equal(keeps(~ lasts("a", 2, cut = TRUE), "aab", "ab"), c(TRUE, FALSE))
  expect_equal(keeps(~ starts_in("a") & ends_in(c("b", "c")), "ab", ".c", "bb", "aa"), 1:4 < 3)
})

test_that("a formula is true of the same sequences, however much of it the core keeps", {
  every <- spell(do.call(paste0, expand.grid(rep(list(c("a", "b", "c", ".")), 4))), states = c("a", "b", "c"))
  every$covariates <- data.frame(age = rep_len(c(10, 30, NA), 256), length = 1:2)
  limit <- 2
  rules <- list(
    ~ time_a <= limit, ~ time_a + time_b < 3, ~ !(episodes_a > 1), ~ age >= 16 | time_a == 0,
    ~ !(age < 16 & time_a != 0), ~ (time_a == 0 & time_b <= 1) | age > 20 | length.1 == 2, ~ time_a > 0,
    ~ time_a == 2, ~ time_a <= age / 10, ~ time_a == 0 | time_b == 0, ~ `time_(missing)` < 2, ~ age < 20
  )
  expected <- vapply(rules, function(rule) !eval(rule[[2]], sequence_stats(every)) %in% FALSE, logical(256))
  expect_equal(unname(predict(as_rules(rules), every)), expected)
  kinds <- vapply(bind_rules(as_rules(rules), every)$parts, `[[`, "", "kind")
  expect_equal(kinds, rep(c("order", "other", "order", "people"), c(6, 4, 1, 1)))
  expect_equal(keeps(~ once("a") | final("b"), "abab", "acab", "ab"), c(FALSE, TRUE, TRUE))
})

test_that("times can be on the clock, durations in a unit, and steps by name", {
  x <- as_sequences(spell("abbb", "babb", "bbba"), step = "12 h", day_start = "08:00")
  kept <- function(rule) unname(predict(as_rules(rule), x)[, 1])
  expect_equal(kept(~ during("a", "20:00", "08:00")), c(FALSE, TRUE, TRUE))
  expect_equal(kept(~ lasts("b", most = "1 day")), c(FALSE, TRUE, FALSE))
  x$step_names <- c("20", "21", "22", "23")
  expect_equal(kept(~ during("a", "20", "21")), c(TRUE, TRUE, FALSE))
})

test_that("a rule that cannot be used is named", {
  partner <- c("yes", "no")
  expect_fails(keeps(~ time_z == 0, "ab"), "time_z == 0")
  expect_fails(keeps(~ partner == "yes" | time_a == 0, "ab", "ba"), "no column partner")
  expect_fails(keeps(~ final("z"), "ab"), "no state")
  expect_fails(keeps(~ time_a > 1 | final("z"), "ab"), "no state")
  expect_fails(keeps(~ time_a + 1, "ab"), "TRUE")
  expect_fails(keeps(~ during("a", 3, 2), "ab"), "must not come after")
  expect_fails(keeps(~ during("a", "08:00", "09:00"), "ab"), "clock")
  expect_fails(keeps(~ lasts("a", time_b), "ab"), "fixed values")
  expect_fails(keeps(time_a ~ 1, "ab"), "one-sided")
  expect_fails(keeps("time_a > 1", "ab"), "one-sided")
})

visits <- withr::with_seed(1, replicate(400, simplify = FALSE, {
  steps <- sample(c("view", "search", "help"), 20, TRUE)
  at <- sample(2:10, 1)
  if (stats::runif(1) < 0.6) steps[c(at, at + sample(9, 1))] <- c("register", "upgrade")
  if (stats::runif(1) < 0.3) steps[sample(11:18, 1):20] <- "gone"
  steps
}))

test_that("planted rules are found, also across missing steps", {
  planted <- c('~ final("gone")', '~ once("register")', '~ needs("upgrade", "register")')
  expect_equal(setdiff(planted, tidy(find_rules(visits))$formula), character())
  expect_true(any(grepl("register. lasts at most 1 step", sentences(visits))))
  gapped <- withr::with_seed(1, lapply(visits, function(steps) replace(steps, sample(19, 3), NA)))
  rules <- find_rules(gapped)
  planted[3] <- '~ needs("upgrade", c("register", NA))'
  expect_equal(setdiff(c(planted, "~ time_register <= 1"), tidy(rules)$formula), character())
  expect_true(all(predict(rules, gapped)))
})

test_that("noise has no rules, and a rule needs enough people", {
  noise <- function(seed) {
    withr::local_seed(seed)
    steps <- matrix(sample(letters[1:6], 1200, TRUE, c(20, 10, 5, 2, 1, 0.3)), 100)
    about <- data.frame(group = sample(5, 100, TRUE), age = sample(80, 100, TRUE), size = stats::rexp(100))
    length(find_rules(as_sequences(steps, covariates = about)))
  }
  expect_lte(sum(vapply(1:20, noise, 0L)), 1)
  expect_gte(min(tidy(find_rules(visits, min_people = 150))$people), 150)
  one <- as_sequences(visits, covariates = data.frame(who = rep(1:4, 100)))
  expect_length(find_rules(one, person = "who"), 0)
  expect_length(find_rules(list(character())), 0)
  expect_length(find_rules(spell(rep("...", 30), states = "a")), 0)
})

test_that("a limit is a value of many people, or lies beyond all of them", {
  withr::local_seed(1)
  days <- function(starts) lapply(starts, function(at) rep(c("home", "work", "home"), c(at, 100, 900 - at)))
  first_step <- function(starts) {
    rule <- Find(
      function(rule) rlang::is_call(rule[[2]], "during") && rule[[2]][[2]] == "work", find_rules(days(starts))
    )
    rule[[2]][[3]]
  }
  expect_equal(first_step(pmax(sample(250:500, 300, TRUE), 300)), 301)
  spread <- sample(300:500, 300, TRUE)
  expect_lt(first_step(spread), min(spread) - 5)
  expect_equal(first_step(replace(spread, which.min(spread), 295)), first_step(spread))
})

test_that("rules on covariates are found", {
  withr::local_seed(1)
  about <- data.frame(age = sample(5:60, 600, TRUE), job = sample(c("yes", "no"), 600, TRUE))
  about$born <- 2020 - about$age
  about$pay <- ifelse(about$job == "yes", sample(900, 600, TRUE), 0)
  about$school <- ifelse(about$job == "no" & 1:600 %% 2 == 0, "yes", "no")
  start <- as.Date("2020-01-06") + 7 * sample(99, 600, TRUE) + sample(0:4, 600, TRUE)
  about[c("start", "end")] <- list(as.integer(format(start, "%Y%m%d")), format(start + sample(9, 600, TRUE)))
  x <- spell(paste0(
    ifelse(about$job == "yes", "w", "h"), "h", ifelse(about$age >= 18 & 1:600 %% 3 > 0, "d", "h")
  ))
  x$covariates <- about
  rules <- find_rules(x)
  for (sentence in c(
    "job is .no., .w. never", "born follows from age", "start is always before end",
    "start falls on a Monday",
    "job follows from pay", "job is .yes. and school is .yes.", "job is .yes., .w. always",
    "age is under 1[0-8], .d. never"
  )) {
    expect_match(tidy(rules)$rule, sentence, all = FALSE)
  }
  expect_true(all(predict(rules, x)))
  x$covariates$end[3] <- "2019-01-01"
  expect_equal(which(rowSums(!predict(rules, x)) > 0), 3, ignore_attr = TRUE)
  x$covariates <- NULL
  expect_true(anyNA(predict(rules, x)))
})

test_that("rules print, and can be dropped, added to and stored", {
  rules <- find_rules(visits)
  expect_snapshot(c(rules[1:2], list(Short = ~ time_help < 9), ~ episodes > 1))
  expect_equal(tidy(rules[-1]), tidy(rules)[-1, ], ignore_attr = TRUE)
  expect_fails(rules[99], "no such rule")
  stored <- readRDS(test_path("fixtures", "rules-1.rds"))
  expect_identical(tidy(stored$rules), stored$table)
  expect_identical(predict(stored$rules, stored$set), stored$kept)
  expect_fails(as_rules(`attr<-`(rules, "version", 2L)), "Update", "version")
})

test_that("a slip that would make a rule true or false of everyone does not pass in silence", {
  x <- spell("ab", "bb")
  code <- structure(
    1:2, labels = c(urban = 1L, rural = 2L), class = c("haven_labelled", "vctrs_vctr", "integer")
  )
  x$covariates <- rows_of(job = c("yes", "no"), sex = factor(c("f", "m")), day = .Date(1:2), code)
  kept <- function(rule) unname(predict(as_rules(rule), x)[, 1])
  expect_warning(kept(~ job != "No" | never("a")), "not among its values")
  expect_warning(kept(~ sex == 1 | never("a")), "not among its values")
  expect_equal(expect_no_warning(kept(~ code == "rural" | never("a"))), c(FALSE, TRUE))
  expect_equal(kept(~ day > "1970-01-02"), c(FALSE, TRUE))
  expect_fails(kept(~ day > "01/06/2020"), "2020-06-01")
  expect_fails(kept(~ sex > "f"), "sex >")
  expect_fails(kept(stats::as.formula("~ job != NA")), "is.na")
  expect_fails(kept(~ job == "yes" || never("a")), "single values")
  expect_fails(kept(~ never(a)), "in quotes")
  expect_fails(kept(~ lasts("a")), "needs")
  expect_fails(kept(never("a")), "begins with")
  model <- paired_net(x[rep(1:2, 30)], "job", fidelity = 0.1)
  expect_warning(simulate(model, 1, rules = ~ job != "No" | never("a")), "not among its values")
})
