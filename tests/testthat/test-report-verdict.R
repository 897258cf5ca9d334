# Days of 10-minute steps, whose work follows the covariate `worker`.
coarse <- as_sequences(
  as.matrix(travel_days)[, seq(1, 1440, 10)],
  states = travel_days$states, covariates = travel_days$covariates, step = "10 min", day_start = "04:00"
)
real <- coarse[1:300]
unseen <- coarse[301:600]
holdout <- coarse[601:900]
judge <- function(...) synthesis_verdict(..., classifier = FALSE, seed = 1, membership = FALSE)

shuffled <- change(unseen, "covariates", unseen$covariates[shuffle(300, 1), ])
verdict <- judge(real, list(unseen = unseen, shuffled = shuffled, copy = real), holdout = holdout)

test_that("real days pass, lost effects and copies do not", {
  flagged <- tidy(verdict)[tidy(verdict)$flagged %in% TRUE, ]
  expect_equal(
    unique(paste(flagged$method, flagged$part)), c("shuffled Fidelity", "shuffled Analyses", "copy Risk")
  )
  expect_false(anyNA(flagged[c("finding", "remedy")]))
  status <- vapply(verdict$methods, function(method) read_verdict(verdict, method)$status, "")
  expect_equal(status, c(unseen = "unknown", shuffled = "warn", copy = "stop"))
  expect_match(flagged$finding[1], "worker.*work.* min, against")
  expect_output(print(verdict), "copy: Do not share this set")
})

test_that("times are in the data's own unit", {
  minutes <- 10 * mean(sequence_stats(real)$time_home)
  table <- tidy(verdict$comparison, "total_time")
  expect_equal(table$real_mean[table$state == "home"][1], minutes)
  expect_equal(tidy(verdict$comparison, "episodes")$real_mean[1], mean(episode_counts(real)))
  expect_equal(autoplot(verdict$comparison)$labels$x, "Total time (min)")
  bare <- function(x) change(change(x, "covariates", NULL), "step", NULL)
  in_steps <- judge(bare(real), bare(unseen), unit = "ticks")
  expect_equal(tidy(in_steps$fits[[1]])$real_estimate, minutes / 10)
  expect_equal(autoplot(in_steps$comparison, "index")$labels$x, "Time elapsed (ticks)")
  expect_equal(tidy(judge(real, change(unseen, "covariates", NULL))$fits[[1]])$real_estimate, minutes)
  expect_equal(verdict$risks$unseen$distances, 10 * disclosure_risk(unseen, real)$distances)
})

test_that("without a holdout, faults are still found", {
  chain <- synthesize(change(real, "covariates", NULL), 600, "tvmc", seed = 1)
  checks <- tidy(judge(real, list(chain = chain, copy = real), analyses = list()))
  flagged <- with(checks, paste(method, part)[flagged %in% TRUE])
  expect_true(all(c("chain Fidelity", "copy Risk") %in% flagged))
})

test_that("a user's analyses are fitted, and days that are not linked are a fault", {
  twice <- real[rep(1:100, each = 2)]
  twice$covariates$who <- rep(1:100, each = 2)
  analyses <- list(Shopping = list(time_shop > 0 ~ day_type, family = binomial), time_work ~ worker)
  verdict <- judge(twice, unseen, analyses = analyses, person = "who")
  expect_named(verdict$fits, c("Shopping", "time_work ~ worker"))
  expected <- compare_fits(time_shop > 0 ~ day_type, twice, unseen, family = binomial, person = "who")
  expect_equal(tidy(verdict$fits$Shopping)$real_std_error, tidy(expected)$real_std_error)
  expect_match(tidy(verdict)$finding, "does not link them", all = FALSE)
  expect_fails(judge(real, unseen, analyses = "time_work"), "`analyses`")
  expect_fails(judge(real, unseen, analyses = time_work ~ height), "height")
})

test_that("a shareable verdict is the same, and holds nothing of one person", {
  # One person alone has a state, a level and a length, and every income is one person's.
  marked <- function(x, first) {
    days <- as.list(x)
    about <- data.frame(town = "Leeds", income = 54321 + 7 * seq_along(x), worker = x$covariates$worker)
    about$town[seq(2, length(x), 2)] <- "York"
    if (first) {
      days[[1]] <- c(days[[1]], rep("dialysis", 150))
      about$town[1] <- "Rockall"
    }
    as_sequences(days, covariates = about, step = "10 min", id = paste0("id-", seq_along(x)))
  }
  source <- marked(real, TRUE)
  leaky <- c(source[1:100], marked(unseen, FALSE))
  both <- lapply(c(FALSE, TRUE), function(shareable) {
    judge(source, leaky, holdout = marked(holdout, FALSE), shareable = shareable)
  })
  expect_equal(tidy(both[[2]])[1:7], tidy(both[[1]])[1:7])
  expect_equal(read_verdict(both[[2]], "synthetic")$status, "stop")
  holds <- function(verdict, text) length(grepRaw(text, serialize(verdict, NULL), fixed = TRUE)) > 0
  for (text in c("dialysis", "Rockall", "up to 5", "id-1")) {
    expect_equal(vapply(both, holds, NA, text), c(TRUE, FALSE), label = text)
  }
  comparison <- both[[2]]$comparison
  expect_equal(vapply(comparison$examples, length, 0L), c(real = 0))
  expect_lt(comparison$grid$points * comparison$grid$stride, 160)
  expect_gte(min(setdiff(comparison$shares$real, 0)), 5 / 300 - 1e-9)
  expect_true("York" %in% comparison$covariates$times$level)
  expect_fails(autoplot(comparison, "index"), "single people")
  expect_fails(judge(real[1:4], unseen, shareable = TRUE), "fewer than 5", "data")
})

test_that("a shareable verdict has no coefficient of a small group, however small the others", {
  x <- change(real[1:20], "covariates", data.frame(town = rep(c("Leeds", "Rockall", "York"), c(9, 4, 7))))
  verdict <- judge(x, x, analyses = time_home ~ town, shareable = TRUE)
  expect_equal(tidy(verdict$fits[[1]])$term, c("(Intercept)", "townYork"))
})

test_that("tiny sets get no clean bill", {
  for (x in list(spell("ab"), spell("aab", "abb", "b.a"))) {
    expect_false(read_verdict(judge(x, spell("bab", "bba")), "synthetic")$status == "good")
  }
})

test_that("stored subgroups, fits and verdicts open", {
  files <- list.files(test_path("fixtures"), "^verdicts-", full.names = TRUE)
  expect_gte(length(files), 1)
  for (stored in lapply(files, readRDS)) {
    expect_identical(lapply(stored$results, tidy), stored$tables)
    for (result in stored$results) expect_output(print(result), "ource")
    for (result in stored$results[c("subgroups", "fits")]) expect_s3_class(autoplot(result), "ggplot")
  }
  expect_fails(tidy(change(verdict, "version", verdict_format + 1L)), "Update", "version")
})

test_that("a state that few have neither fails nor hides the main distributions", {
  days <- function(...) spell(c(..., rep_len(c("aabb", "abbb", "aaab"), 120)))
  main <- function(made) tidy(judge(days("aabc"), made, analyses = list()))[1, ]
  expect_false(main(days())$flagged)
  expect_true(main(spell(rep("abab", 120)))$flagged)
})

test_that("a holdout that is part of the source is no yardstick", {
  days <- travel_days[1:60]
  expect_warning(verdict <- judge(days, travel_days[61:120], holdout = days[1:40]), "not unseen")
  expect_false("holdout" %in% names(verdict$sizes))
})

test_that("a field that nobody has allowed is not in a shareable verdict", {
  days <- coarsen_steps(travel_days[1:120], 60)
  with_secret <- function(make) {
    force(make)
    function(...) `[[<-`(make(...), "secret", "one person's")
  }
  local_internals(
    compare_sets = with_secret(compare_sets), assess_risk = with_secret(assess_risk),
    compare_fits = with_secret(compare_fits)
  )
  secrets <- function(shareable) {
    verdict <- synthesis_verdict(days[1:60], days[61:120], shareable = shareable, classifier = FALSE)
    c(verdict$comparison$secret, verdict$risks[[1]]$secret, verdict$fits[[1]]$secret)
  }
  expect_length(secrets(FALSE), 3)
  expect_null(secrets(TRUE))
})

test_that("a damaged verdict is refused, and the search for copies can be bounded", {
  days <- coarsen_steps(travel_days[1:120], 60)
  verdict <- synthesis_verdict(days[1:60], days[61:120], classifier = FALSE, seed = 1)
  copies <- damaged_copies(verdict, list(gone = NULL, missing = NA_real_, text = "a"), 2)
  expect_equal(raw_failures(copies, function(copy) c(capture.output(print(copy)), tidy(copy))), character())
  for (field in c("checks", "risks", "methods")) {
    expect_error(print(copies[[paste(field, "gone")]]), field, class = "pairedmc_error_damaged")
  }
  local_internals(fewest_searched = 10)
  bounded <- synthesis_verdict(days[1:60], days[61:120], classifier = FALSE, seed = 1, max_pairs = 1200)
  expect_length(bounded$risks[[1]]$searched, 20)
})

test_that("a shareable verdict has no cut point that few people have", {
  source <- coarsen_steps(travel_days[1:300], 60)
  source$covariates <- data.frame(age = c(104, rep_len(c(20, 40, 60, 80), 298), 17))
  terms <- function(formula, shareable = TRUE) {
    unique(judge(source, source[300:1], analyses = formula, shareable = shareable)$fits[[1]]$table$term)[-1]
  }
  by_data <- time_home ~ cut(age, quantile(age, c(0, 0.4, 1)), include.lowest = TRUE)
  expect_match(terms(by_data, FALSE), "(40,104]", fixed = TRUE)
  expect_match(terms(by_data), "(40,*]", fixed = TRUE)
  expect_match(terms(time_home ~ cut(age, 2)), "(*,*]", fixed = TRUE)
  expect_match(terms(time_home ~ cut(age, c(0, 50, 120))), "(50,120]", fixed = TRUE)
})

test_that("two shareable analyses do not give one person's value by subtraction", {
  source <- travel_days[1:300]
  guess <- function(shareable) {
    fits <- judge(source, travel_days[301:600], analyses = time_home ~ 1, shareable = shareable)$fits
    without <- judge(source[-7], travel_days[301:600], analyses = time_home ~ 1, shareable = shareable)$fits
    300 * fits[[1]]$table$real_estimate - 299 * without[[1]]$table$real_estimate
  }
  truth <- sequence_stats(source)$time_home[7]
  expect_equal(guess(FALSE), truth)
  expect_gt(abs(guess(TRUE) - truth), 5)
})

answer <- function(verdict, part) {
  answers <- read_verdict(verdict, "synthetic")$answers
  answers[answers$part == part, c("answer", "reason")]
}

test_that("analyses hold only where a fault that matters is ruled out", {
  expect_equal(answer(judge(real, unseen), "Analyses")$answer, "Cannot tell")
  expect_match(answer(judge(real, unseen), "Analyses")$reason, "could have missed .* would matter")
  balanced <- quiet(synthesize(real, covariates = names(real$covariates), balance = TRUE, seed = 1))
  expect_equal(answer(judge(real, balanced), "Analyses")$answer, "Yes")
  bare <- answer(judge(real, change(balanced, "covariates", NULL)), "Analyses")
  expect_equal(bare$answer, "Cannot tell")
  beside <- judge(real, list(synthetic = balanced, bare = change(unseen, "covariates", NULL)))
  expect_match(answer(beside, "Analyses")$reason, "Only means")
  expect_match(bare$reason, "lacks the source's covariates.*worker")
  alike <- function(n) spell(rep_len(c("aabba", "abbba", "aaaba"), n))
  expect_equal(answer(judge(alike(600), alike(600)), "Fidelity")$answer, "Yes")
  expect_equal(answer(judge(alike(30), alike(30)), "Fidelity")$answer, "Cannot tell")
})

test_that("effects that are all smaller are a fault, though each is within chance", {
  withr::local_seed(1)
  draw <- function(size) {
    about <- as.data.frame(matrix(rnorm(12 * 600), 600))
    time <- pmin(pmax(round(50 + size * rowSums(about) + rnorm(600, 0, 10)), 1), 99)
    change(spell(paste0(strrep("a", time), strrep("b", 100 - time))), "covariates", about)
  }
  source <- draw(1.5)
  checks <- function(size) {
    table <- tidy(judge(source, draw(size), analyses = time_a ~ .))
    table[table$check == shrinkage_title, ]
  }
  halved <- checks(0.75)
  expect_true(halved$flagged)
  expect_equal(halved$value, 0.5, tolerance = 0.3)
  expect_match(halved$remedy, "balance = TRUE")
  expect_false(checks(1.5)$flagged)
  expect_true(checks(2.5)$flagged)
})

test_that("a state or a group that the set lacks is a fault", {
  findings <- function(x) with(tidy(judge(real, x, analyses = list())), finding[grepl("lacks", check)])
  expect_equal(findings(unseen), c(NA_character_, NA))
  group <- with(unseen$covariates, worker == "yes" & day_type == "weekend")
  expect_match(findings(unseen[!group])[2], "None of its people have .*(yes.*weekend|weekend.*yes)")
  expect_match(findings(unseen[sequence_stats(unseen)$time_eat_out == 0])[1], "state .eat_out")
})

test_that("many states and unequal weights raise no false alarm", {
  withr::local_seed(1)
  draw <- function(n) t(replicate(n, rep(sample(300, 6, TRUE, 1 / sqrt(1:300)), each = 2)))
  source <- as_sequences(draw(150), weights = rlnorm(150))
  sets <- gather_sets(source, list(fresh = draw(3000)), NULL)
  comparison <- compare_sets(sets, shown_states(sets), step_grid(sets, 1440), NULL)
  checks <- fidelity_checks(comparison, sets, "fresh", NULL, 1)
  expect_false(any(checks$flagged, na.rm = TRUE))
  expect_true(all(is_doubtful(checks)[checks$check %in% fidelity_titles[c("time_of_day", "runs_3")]]))
})
