houses <- household_days()
net <- remembered(function() paired_net(houses, c("size", "age"), "house", guard = FALSE))
made <- remembered(function() simulate(net(), 900, seed = 1))
shared <- function(x) togetherness(x, person_numbers(x$covariates$house))

test_that("what members share is counted", {
  x <- spell("abba", "abba", "aabb", "abba", "a.ba", "a.bb")
  expect_equal(
    togetherness(x, c(1, 1, 1, 2, 3, 3)),
    c(shared_episodes = 2 / 2, shared_changes = 4 / 6, shared_time = 14 / 18)
  )
})

test_that("members travel together as the source's do, and the child goes with either adult", {
  expect_equal(shared(made()), shared(houses), tolerance = 0.12)
  expect_equal(net()$turns, list(covariate = "age", sign = -1))
  families <- subset(made(), size == 3)
  trips <- as_trips(families, "car")
  trips$member <- sub(".*_", "", trips$id)
  key <- function(member) do.call(paste, trips[trips$member == member, c("house", "start", "duration")])
  with_adult <- cbind(key(1) %in% key(2), key(1) %in% key(3))
  expect_gt(mean(rowSums(with_adult) > 0), 0.7)
  expect_gt(min(mean(with_adult[, 1] & !with_adult[, 2]), mean(with_adult[, 2] & !with_adult[, 1])), 0.1)
  expect_identical(c(simulate(net(), 10, 1), simulate(net(), 20, 1, first = 11)), simulate(net(), 30, 1))
})

test_that("members who share no more than strangers are not drawn beside each other", {
  strangers <- household_days(related = FALSE)
  expect_null(describe_beside(strangers, strangers$covariates$house, TRUE))
  expect_equal(describe_beside(houses, houses$covariates$house, TRUE)$members, 12)
})

test_that("a person's days stay in their order", {
  coding <- learn_net_coding(houses$covariates["age"], houses$covariates$house, 5)
  days <- houses
  days$covariates$date <- as.Date("2024-01-01") + link_rows(days$covariates$house)$position
  expect_null(find_turns(days, days$covariates$house, coding))
  expect_type(find_turns(houses, houses$covariates$house, coding), "list")
})

test_that("where nobody follows more, members keep the order that a covariate gives the source", {
  couples <- subset(houses, size == 2)
  couples$covariates <- data.frame(house = couples$covariates$house, role = c("head", "partner"))
  owners <- person_numbers(couples$covariates$house)
  turns <- find_turns(couples, owners, learn_net_coding(couples$covariates["role"], owners, 5))
  expect_equal(turns, list(covariate = "role", levels = c("head", "partner")))
})

test_that("a large household is seen by its first and its latest members", {
  slots <- earlier_members(c(rep(1, 15), 2, 2), c(15:1, 1:2))
  expect_equal(slots[, 1], c(15:12, 9:2))
  expect_equal(slots[, 15], integer(12))
  expect_equal(slots[, 17], c(16, integer(11)))
  expect_setequal(other_members(c(1, 1, 1, 2), c(1:3, 1))[, 2], c(0, 1, 3))
})

test_that("the number of members agrees with the covariates that count, band or bound it", {
  members <- function(owners) tabulate(owners)[owners]
  expect_equal(made()$covariates$size, members(person_numbers(made()$covariates$house)))
  expect_message(
    simulate(net(), newdata = data.frame(house = 1, size = 1, age = c(30, 40))), "counts the rows"
  )
  withr::local_seed(1)
  sizes <- sample(1:6, 400, TRUE, 6:1)
  owners <- rep(seq_along(sizes), sizes)
  adults <- pmin(sizes, sample(2, 400, TRUE))
  draw <- function(...) {
    about <- vctrs::vec_slice(data.frame(...), owners)
    people <- draw_population(
      fit_population(about, 0 * owners + 1, owners, 5, TRUE, related = TRUE), 1, 1:2000
    )
    cbind(people$covariates, members = members(people$owner))
  }
  with(draw(adults, size = factor(sizes)), expect_equal(as.integer(as.character(size)), members))
  with(draw(adults, children = sizes - adults, size = sizes), expect_equal(adults + children, members))
  people <- draw(band = ifelse(sizes > 2, "3+", sizes), living = sizes + stats::rbinom(400, 1, 0.3))
  expect_equal(people$band, ifelse(people$members > 2, "3+", people$members))
  expect_true(all(people$living >= people$members))
})

test_that("a net fills a member's gap from the others, and scores households as more likely than strangers", {
  truth <- as.matrix(houses)
  hidden <- col(truth) %in% 10:50 & row(truth) %in% which(houses$covariates$age < 16)[1:40]
  gappy <- as_sequences(replace(truth, hidden, NA), covariates = houses$covariates, trailing = "missing")
  alone <- as_sequences(gappy, covariates = transform(houses$covariates, house = seq_along(gappy)))
  right <- function(x) {
    mean(as.matrix(quiet(impute_sequences(x, net(), 1, seed = 1))[[1]])[hidden] == truth[hidden])
  }
  expect_gt(suppressWarnings(right(gappy) - right(alone)), 0.1)
  expect_gt(logLik(net(), houses), logLik(net(), household_days(related = FALSE)) + 1000)
})

test_that("the verdict and the plots show members who do nothing together", {
  sets <- list(together = made()[seq_along(houses)], apart = household_days(related = FALSE))
  verdict <- synthesis_verdict(
    houses, sets, person = "house", membership = FALSE, classifier = FALSE, seed = 1
  )
  checks <- tidy(verdict)
  expect_equal(checks$flagged[checks$check == fidelity_titles[["together"]]], c(FALSE, TRUE))
  expect_output(print(verdict$comparison), "Shared with a linked sequence")
  data <- autoplot(verdict$comparison, "household")$data
  expect_equal(as.vector(tapply(data$row, data$set, max)), c(3, 3, 3))
})

test_that("the members of a household can have channels", {
  x <- houses[houses$covariates$house <= 100]
  x <- combine_channels(
    place = merge_states(x, away = c("car", "out")), moving = merge_states(x, no = c("home", "out"))
  )
  model <- quiet(paired_net(x, "age", "house", fidelity = 0.3, guard = FALSE))
  drawn <- simulate(model, 200, seed = 1)
  expect_gt(
    shared(channel(drawn, "moving"))[["shared_changes"]],
    0.7 * shared(channel(x, "moving"))[["shared_changes"]]
  )
  given <- simulate(model, given = list(moving = channel(x, "moving")), seed = 1)
  expect_true(all(channel(given, "moving") == channel(x, "moving")))
})
