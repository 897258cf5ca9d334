days <- channel_days()
net <- remembered(function() paired_net(days, "partner", fidelity = 0.5))
made <- remembered(function() simulate(net(), 1000, seed = 1))
steps_of <- function(x, name) unname(as.matrix(channel(x, name)))
changes <- function(x, name) steps_of(x, name)[, -1] != steps_of(x, name)[, -36]

test_that("a net draws only common combinations, which change together as the source's do", {
  expect_equal(channels(made()), channels(days))
  expect_true(all(made()$states[made()$state] %in% days$states))
  together <- function(x) mean(changes(x, "company")[changes(x, "place")])
  expect_equal(together(days), 1)
  expect_gt(together(made()), 0.97)
  means <- function(x) colMeans(sequence_stats(x)[c("time_activity_work", "time_place_shop", "episodes")])
  expect_equal(means(made()), means(days), tolerance = 0.1)
  expect_lt(mean(sequence_stats(subset(made(), !partner))$time_company_partner), 0.3)
  expect_output(print(net()), "order of drawing \\(3\\): place, activity, company")
})

test_that("a sequence depends only on the seed and its number", {
  rules <- list(~ time_place_shop <= 9 | time_activity_rest > 3)
  for (rules in list(NULL, rules)) {
    whole <- simulate(net(), 60, seed = 1, rules = rules)
    pieces <- c(
      simulate(net(), 25, 1, rules = rules),
      with_threads(1, simulate(net(), 35, 1, first = 26, rules = rules))
    )
    expect_identical(pieces, whole)
  }
  paths <- simulate_to_files(net(), 30, withr::local_tempdir(), seed = 1, shard_size = 20)
  expect_true(all(quiet(read_sequences(paths[2])) == made()[21:30]))
  expect_length(simulate(net(), 0), 0)
})

test_that("any channels can be given, and the others go with them", {
  other <- channel_days(100, seed = 2)
  for (names in list("place", "activity", c("activity", "company"))) {
    given <- sapply(names, channel, x = other, simplify = FALSE)
    drawn <- simulate(net(), given = given, seed = 1, guard = FALSE)
    for (name in names) expect_equal(steps_of(drawn, name), steps_of(other, name))
    expect_equal(drawn$covariates, other$covariates)
    expect_true(all(steps_of(drawn, "place")[steps_of(drawn, "activity") == "work"] == "office"))
  }
  named <- as_sequences(channel(other, "place")[1:3], id = c("p", "q", "r"))
  people <- data.frame(who = c("r", "p", "q"), partner = TRUE)
  drawn <- simulate(net(), given = list(place = named), newdata = people, id = "who", seed = 1)
  expect_equal(as.matrix(channel(drawn, "place")), as.matrix(named)[people$who, ])
  people$who[1] <- "z"
  expect_fails(
    simulate(net(), given = list(place = named), newdata = people, id = "who"), "not those", "data"
  )
  odd <- channel(other, "place")[1:5]
  odd[[1]][20] <- "moon"
  expect_message(drawn <- simulate(net(), given = list(place = odd), seed = 1), "not learnt")
  expect_equal(steps_of(drawn, "place")[1, 20], "moon")
  expect_fails(simulate(net(), given = list(place = channel(other, "activity"))), "does not know", "data")
  expect_fails(simulate(net(), given = list(where = odd)), "place")
  expect_fails(simulate(net(), given = other), "every channel")
  expect_fails(simulate(net(), given = list(place = steps_of(other, "place"))), "partner")
  expect_fails(
    quiet(simulate(net(), given = list(place = odd), newdata = other$covariates)), "another number"
  )
  expect_fails(simulate(tvmc(days), given = list(place = odd)), "for a net")
})

test_that("rules on one channel and on several are found, and kept by every engine", {
  found <- tidy(find_rules(days))$formula
  expect_true(any(grepl("apart\\(\"activity_work\", c\\(.*\"place_home\"", found)))
  expect_true(any(grepl("partner.*never\\(\"company_partner\"\\)", found)))
  rules <- list(
    ~ lasts("place_office", most = 10), ~ time_activity_rest <= 6, ~ apart("activity_eat", "place_shop"),
    ~ not_after("activity_rest", "place_office"), find_rules(days)
  )
  models <- list(net(), paired_forest(days, "partner", trees = 5), paired_mc(days))
  for (model in models) {
    x <- suppressWarnings(quiet(simulate(model, 150, seed = 1, rules = rules)))
    stats <- sequence_stats(x)
    expect_lte(max(stats$time_activity_rest), 6)
    expect_lte(max(with(as_episodes(channel(x, "place")), duration[state == "office"])), 10)
    expect_false(any(steps_of(x, "activity") == "eat" & steps_of(x, "place") == "shop"))
    expect_true(all(predict(as_rules(rules), x), na.rm = TRUE))
  }
  expect_true(all(colMeans(predict(as_rules(rules[1:4]), days)) < 0.9))
  expect_fails(simulate(net(), rules = ~ never("office")), "cannot be used")
})

test_that("the guard refuses a copy of one channel, and goes with the model's one field", {
  guarded <- net()
  copy <- channel(made()[1], "activity")
  attr(guarded$guard, "channels")$activity <- list(
    forbidden = sequence_fingerprints(copy), allowed = list(fingerprint = numeric(), share = numeric())
  )
  again <- simulate(guarded, 2, seed = 1)
  expect_equal(channel(again, "activity") == channel(made()[1:2], "activity"), c(FALSE, TRUE))
  guarded$guard <- NULL
  for (own in c(guarded$nets, guarded$reverse)) expect_null(own[["companions"]])
  expect_output(print(guarded), "holds no source sequence")
})

test_that("given channels that decide the rest give a warning of copies, and no error", {
  first <- steps_only(coarsen_steps(travel_days[1:60], 10))
  x <- combine_channels(a = first, b = merge_states(first, home = "home", .other = "out"))
  model <- quiet(paired_net(x, fidelity = 0.1, min_people = 1, order = "a"))
  expect_warning(drawn <- simulate(model, given = list(a = first), seed = 1), "little choice")
  expect_true(all(drawn == x))
})

test_that("a combination that few people have is withheld", {
  odd <- combine_channels(
    a = spell(rep(c("aabb", "abbb", "abaa"), c(30, 30, 2))),
    b = spell(rep(c("xxyy", "xyyy", "xxxx"), c(30, 30, 2)))
  )
  model <- quiet(paired_net(odd, guard = FALSE, fidelity = 0.2, order = "b"))
  expect_equal(model$source$states, c("a+x", "b+y"))
  expect_named(model$nets, c("b", "a"))
  expect_fails(paired_net(odd, order = "c"), "order")
})

test_that("the likelihood is higher for channels that go together", {
  other <- channel_days(50, seed = 2)
  apart <- combine_channels(
    activity = channel(other, "activity"), place = steps_of(other, "place")[50:1, ],
    company = channel(other, "company")
  )
  expect_gt(logLik(net(), other), logLik(net(), apart) + 500)
  expect_fails(logLik(net(), channel(other, "place")), "channels", "data")
})

test_that("unequal lengths, empty sequences, blanks and unknown steps are kept in all channels", {
  cut <- function(name) Map(utils::head, as.list(channel(days[1:120], name)), c(0, 20, 28, 36))
  activity <- lapply(cut("activity"), function(day) replace(day, seq_along(day) %in% 2:3, NA))
  x <- combine_channels(activity = activity, place = cut("place"))
  for (missing in c("state", "unknown")) {
    drawn <- simulate(quiet(paired_net(x, fidelity = 0.2, missing = missing)), 200, seed = 1)
    expect_setequal(lengths(drawn), c(0, 20, 28, 36))
    expect_true(all(is.na(steps_of(drawn, "activity")[, 2:3])))
    expect_equal(rowSums(!is.na(steps_of(drawn, "place"))), unname(lengths(drawn)))
  }
})

test_that("a closing event ends every sequence, wherever its channel comes", {
  steps <- rep_len(4:25, 110)
  x <- combine_channels(
    work = lapply(steps, function(k) rep(c("job", "none"), c(k %/% 2, k - k %/% 2 + 1))),
    health = lapply(steps, function(k) rep(c("well", "ill", "dead"), c(k %/% 2, k - k %/% 2, 1)))
  )
  for (order in list(NULL, "work")) {
    model <- quiet(paired_net(x, fidelity = 0.2, guard = FALSE, order = order))
    expect_equal(names(model$nets)[1], order %||% "health")
    health <- channel(simulate(model, 200, seed = 1), "health")
    expect_true(all(vapply(health, function(own) identical(which(own == "dead"), length(own)), NA)))
  }
})

test_that("a channel's gaps are filled from the other channels", {
  truth <- steps_of(days, "place")
  hidden <- col(truth) %in% 10:29 & row(truth) <= 80
  place <- as_sequences(replace(truth, hidden, NA), trailing = "missing")
  gappy <- combine_channels(
    activity = channel(days, "activity"), place = place, company = channel(days, "company")
  )
  right <- function(x) mean(as.matrix(x)[hidden] == truth[hidden])
  alone <- right(quiet(impute_sequences(place, m = 1, seed = 1))[[1]])
  for (model in list(NULL, net())) {
    filled <- quiet(impute_sequences(gappy, model, 2, seed = 1))
    # A quarter only eat when they are out, which leaves the place open. So the most is about 0.93.
    expect_gt(right(channel(filled, "place")[[2]]), max(0.9, alone + 0.15))
    expect_equal(steps_of(filled[[1]], "activity"), steps_of(days, "activity"))
    expect_equal(steps_of(filled[[1]], "place")[!hidden], truth[!hidden])
  }
  expect_output(print(filled), "Filled 80 gaps of 1,600 steps")
})

test_that("a balanced set keeps the regressions of every channel", {
  balanced <- quiet(
    simulate_balanced(net(), days, seed = 1, analyses = time_activity_work ~ time_place_office)
  )
  fit <- function(x) {
    coef(
      summary(
        lm(cbind(time_activity_rest, time_place_shop, time_company_others) ~ partner, sequence_stats(x))
      )
    )
  }
  gaps <- mapply(function(a, b) (a[, 1] - b[, 1]) / a[, 2], fit(days), fit(balanced))
  expect_lt(max(abs(gaps)), 0.5)
})

test_that("the checks see channels that do not go together, and a copy of one channel", {
  holdout <- channel_days(300, seed = 2)
  fresh <- channel_days(300, seed = 3)
  parts <- channel_sets(fresh)
  apart <- combine_channels(replace(parts, "place", list(steps_of(fresh, "place")[300:1, ])))
  verdict <- synthesis_verdict(
    days, list(fresh = fresh, apart = apart), holdout = holdout, membership = FALSE, classifier = FALSE,
    seed = 1,
    shareable = TRUE
  )
  checks <- tidy(verdict)
  flagged <- checks[checks$flagged %in% TRUE & checks$part != "Risk", ]
  expect_equal(unique(flagged$method), "apart")
  expect_true(any(grepl("never occurs together", flagged$check)))
  expect_true(any(startsWith(checks$check, "place: time in")))
  expect_null(verdict$comparison$channels$place$tallies)
  expect_output(print(verdict), "Is it like the source")

  travel <- function(rows, second) {
    combine_channels(
      a = steps_only(travel_days[rows]),
      b = steps_only(merge_states(travel_days[second], home = "home", .other = "out"))
    )
  }
  risk <- disclosure_risk(
    travel(1:100, 501:600), travel(1:100, 101:200), travel(201:300, 301:400), membership = FALSE
  )
  expect_true(all(risk$table$flagged[risk$table$name == "a: copies of a unique sequence"]))
  expect_gt(nrow(risk$at_fault), 80)

  comparison <- compare_sequences(days, fresh)
  expect_equal(
    comparison$channels$place$table, compare_sequences(channel(days, "place"), fresh = parts$place)$table
  )
  expect_setequal(tidy(comparison)$channel, c(channels(days), "(combinations)"))
  expect_message(autoplot(comparison, "distribution"), "channel \"activity\"")
})

test_that("a damaged net with channels is refused", {
  cases <- list(
    list("nets", NULL), list("reverse", list()), list(c("nets", "activity", "others"), "moon"),
    list(c("nets", "activity", "layout", "beside", "combinations"), c(99L, 1L)),
    list(c("nets", "place", "weights"), 1)
  )
  for (case in cases) expect_fails(simulate(change(net(), case[[1]], case[[2]]), 5), "damaged", "damaged")
})

test_that("stored nets with channels and households draw as they did", {
  stored <- readRDS(test_path("fixtures", "together-4.rds"))
  for (own in stored$nets) {
    expect_identical(without_provenance(simulate(own$model, 20, seed = 1)), own$made)
    expect_equal(logLik(own$model, own$made), own$likelihood)
  }
  expect_output(print(stored$comparison), "by channel")
  expect_output(print(stored$verdict), "Is it like the source")
})
