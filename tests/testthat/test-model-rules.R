days <- coarsen_steps(travel_days[1:300], 30)
ruled <- function(model, rules, n = 200, ...) {
  suppressWarnings(simulate(model, n, seed = 1, rules = rules, ...))
}

test_that("every engine keeps every kind of rule, whatever the pieces of the run", {
  rules <- as_rules(list(
    ~ final("leisure"), ~ once("shop"), ~ needs("eat_out", "work"), ~ not_right_after("home", "walk"),
    ~ during("work", "07:00", "18:00"), ~ lasts("work", 3, 14), ~ time_car <= 4, ~ time_home >= 20,
    ~ starts_in("home"), ~ ends_in(c("home", "leisure"))
  ))
  for (fit in all_engines[c("direct", "kde", "tvmc", "forest", "net")]) {
    model <- quiet(fit(days))
    made <- ruled(model, rules)
    expect_true(all(predict(rules, made)))
    expect_true(all(colSums(!predict(rules, simulate(model, 1000, seed = 1))) > 0))
    expect_gt(mean(sequence_stats(made)$time_work > 0), 0.1)
    expect_equal(told(ruled(model, rules, 50, first = 151)), told(made[151:200]))
  }
})

test_that("a forbidden choice leaves the others in proportion, and a redraw leaves the whole draws so", {
  source <- spell("ab", "ac", "ac", "ad", "bd", weights = c(1, 1, 1, 1, 4))
  law <- function(model, rule, law) expect_frequencies(spelled(ruled(model, rule, 20000, guard = FALSE)), law)
  chain <- paired_mc(source, window = 0)
  law(chain, ~ not_after("d", "a"), c(ab = 1 / 6, ac = 1 / 3, bd = 1 / 2))
  law(chain, ~ time_a + time_d != 2, c(ab = 1 / 7, ac = 2 / 7, bd = 4 / 7))
  law(tvmc(source), ~ not_after("d", "a"), c(aa = 1 / 8, ab = 1 / 8, ac = 1 / 4, bd = 1 / 2))
  net <- paired_net(spell(rep(c("abbb", "aabb", "aaab", "aaaa"), 1:4 * 20)), guard = FALSE)
  every <- spell("aabb", "aaab")
  shares <- prop.table(exp(attr(logLik(net, every), "sequences")))
  made <- spelled(ruled(net, ~ lasts("a", 2, 3, cut = TRUE), 20000))
  expect_equal(as.vector(prop.table(table(factor(made, spelled(every))))), unname(shares), tolerance = 0.03)
})

test_that("people and clusters stay as they are without rules", {
  rules <- list(~ worker == "yes" | never("work"), ~ time_home < 48)
  linked <- as_sequences(days, covariates = cbind(days$covariates, who = rep(1:100, 3)))
  models <- list(paired_forest(days, "worker"), quiet(paired_net(linked, "worker", "who", fidelity = 0.25)))
  for (model in models) {
    made <- ruled(model, rules)
    expect_true(all(predict(as_rules(rules), made)))
    expect_gt(sum(sequence_stats(made)$time_work), 0)
    expect_equal(made$covariates, simulate(model, 200, seed = 1)$covariates)
  }
  chain <- paired_mc(days, clusters = "day_type")
  expect_equal(ruled(chain, ~ time_work > 0)$cluster, simulate(chain, 200, seed = 1)$cluster)
  made <- sequence_stats(ruled(chain, ~ cluster == "weekday" | time_work == 0))
  expect_equal(c(tapply(made$time_work, made$cluster, sum)) > 0, c(weekday = TRUE, weekend = FALSE))
})

test_that("a rule on covariates changes the later one, and never a user's own rows", {
  about <- withr::with_seed(1, data.frame(size = sample(4, 300, TRUE), cars = sample(0:3, 300, TRUE)))
  for (model in list(paired_forest(days, about), quiet(paired_net(days, about, fidelity = 0.1)))) {
    made <- ruled(model, ~ cars < size)$covariates
    expect_true(all(made$cars < made$size))
    expect_equal(made$size, simulate(model, 200, seed = 1)$covariates$size)
    expect_fails(ruled(model, ~ cars > 9), "cars > 9.*cannot be met", "data")
    expect_fails(ruled(model, ~ cars < size, NULL, newdata = about), "newdata", "data")
  }
})

test_that("a rule that the source breaks, or that cannot be kept, is named", {
  chain <- paired_mc(days)
  net <- quiet(paired_net(days, fidelity = 0.25))
  expect_warning(simulate(chain, 5, rules = ~ time_car < 3), "source breaks.*time_car < 3")
  expect_warning(simulate(net, 5, rules = ~ never("car")), "seems to break")
  expect_warning(
    quiet(synthesize(days, 5, "net", fidelity = 0.1, covariates = NULL, rules = ~ time_car < 9)), "breaks"
  )
  expect_no_warning(simulate(chain, 5, rules = ~ length == 48))
  for (model in list(chain, net)) {
    expect_fails(
      ruled(model, list(~ once("shop"), ~ time_home > 99), 1e4), "time_home > 99.*cannot be met", "data"
    )
    expect_fails(ruled(model, list(~ lasts("home", most = 2) & time_home == length)), "cannot be met", "data")
    expect_fails(
      ruled(model, list(~ once("shop"), Nothing = ~ never(model$source$states))), "Nothing", "data"
    )
    for (rule in c(~ time_car <= mean(time_car), ~ time_car == time_car[1], ~ time_car <= rev(time_car))) {
      expect_fails(ruled(model, rule), "other sequences")
    }
    expect_fails(ruled(model, ~ max(time_car, time_home) < 48), "pmax")
    expect_no_error(ruled(model, ~ vapply(time_car, function(time) max(time, 1), 0) < 48))
    expect_fails(ruled(model, ~ worker == "yes"), "no column worker")
  }
})

test_that("files have the same sequences, and a run knows its rules", {
  model <- paired_mc(days)
  folder <- withr::local_tempdir()
  write <- function(limit) {
    suppressWarnings(simulate_to_files(model, 20, folder, 1, shard_size = 10, rules = ~ time_home > limit))
  }
  expect_equal(told(quiet(read_sequences(write(30)[2]))), told(ruled(model, ~ time_home > 30, 20)[11:20]))
  expect_no_error(write(30))
  expect_fails(write(31), "another run", "data")
})

test_that("a synthetic person for whom no sequence keeps a found rule gives way to another", {
  x <- spell(rep(c("ab", "ba"), 150))
  x$covariates <- data.frame(size = rep(1:30, 10), who = rep(1:150, each = 2))
  found <- function(call) new_rules(list(new_found_rule(call, "Found.", 10)))
  models <- list(paired_forest(x, "size"), paired_net(x, "size", "who", fidelity = 0.1))
  calls <- list(quote(size != 7 | never(c("a", "b"))), quote(size != 7 | length > 2))
  for (model in models) {
    for (rules in lapply(calls, found)) {
      made <- quiet(ruled(model, rules, 60))
      expect_false(7 %in% made$covariates$size)
      expect_equal(lengths(made), rep(2, length(made)), ignore_attr = TRUE)
      last <- quiet(ruled(model, rules, 30, first = 31))
      expect_equal(as.list(last$covariates), as.list(utils::tail(made$covariates, length(last))))
      expect_equal(told(last), utils::tail(told(made), length(last)))
    }
    expect_true(7 %in% simulate(model, 60, seed = 1)$covariates$size)
    expect_fails(ruled(model, found(quote(size > 7 | length > 2)), 100), "cannot be met", "data")
    expect_fails(ruled(model, ~ size != 7 | length > 2, 60), "cannot be met", "data")
  }
})

test_that("a rule can name a covariate that is called like a statistic", {
  x <- days
  x$covariates <- data.frame(length = rep_len(1:10, length(x)))
  for (model in list(paired_forest(x, "length"), quiet(paired_net(x, "length", fidelity = 0.1)))) {
    expect_setequal(ruled(model, ~ length.1 <= 5, 200)$covariates$length, 1:5)
  }
})

test_that("a length or a total that the covariates give is a found rule, which a forest keeps", {
  withr::local_seed(1)
  about <- data.frame(admit = as.Date("2020-01-01") + sample(500, 300, TRUE), icu = sample(0:2, 300, TRUE))
  ward <- sample(6, 300, TRUE)
  about$leave <- about$admit + about$icu + ward
  x <- spell(paste0("a", strrep("i", about$icu), strrep("w", ward)))
  x$covariates <- about
  made <- quiet(synthesize(x, covariates = names(about), rules = find_rules(x), guard = FALSE, seed = 1))
  stats <- sequence_stats(made)
  expect_equal(stats$length, as.numeric(stats$leave - stats$admit) + 1)
  expect_equal(stats$time_i, stats$icu)
})

test_that("a rule may name a state of the source that the net withholds", {
  x <- spell(c(rep(c("aab", "abb"), 50), "azb"))
  made <- suppressWarnings(quiet(synthesize(x, 5, "net", fidelity = 0.1, rules = ~ never("z"))))
  expect_equal(made$states, c("a", "b"))
})
