flagged_by <- function(risk) risk$table$measure[risk$table$flagged %in% TRUE]

# The bundled days are independent of each other, so one part stands in for unseen people.
thirds <- function(x, size) {
  x <- set_fields(x, covariates = NULL)
  lapply(c(real = 0, holdout = 1, other = 2), function(i) x[size * i + seq_len(size)])
}

test_that("every disguise is seen through, and the rows at fault point to their source", {
  parts <- thirds(travel_days, 300)
  clean <- copy_risk(parts$other, parts$real, parts$holdout)
  expect_length(flagged_by(clean), 0)
  expect_equal(nrow(clean$at_fault), 0)
  withr::local_seed(1)
  for (name in names(disguises)) {
    made <- c(disguised(parts$real, 1:100, disguises[[name]]), parts$other[101:300])
    faults <- copy_risk(made, parts$real, parts$holdout)$at_fault
    expect_gt(sum(faults$row == faults$real_row), 25, label = name)
    expect_gt(mean(faults$row <= 100), 0.6, label = name)
  }
})

test_that("one copy of a detailed day is found, with a holdout or without, and dropping it is enough", {
  parts <- thirds(accel_days, 100)
  row <- which.max(episode_counts(parts$real))
  made <- c(parts$other, disguised(parts$real, row, disguises[["30 min late"]]))
  for (holdout in list(parts$holdout, NULL)) {
    risk <- copy_risk(made, parts$real, holdout)
    expect_equal(risk$at_fault[c("row", "real_row")], data.frame(row = 101L, real_row = row))
    expect_length(flagged_by(copy_risk(made[-risk$at_fault$row], parts$real, holdout)), 0)
  }
})

test_that("plain days that many people share are no fault", {
  parts <- thirds(travel_days, 200)
  real <- parts$real[c(1:200, rep(1, 10))]
  risk <- copy_risk(c(real[rep(1, 40)], parts$other), real, parts$holdout)
  expect_equal(nrow(risk$at_fault), 0)
  alone <- copy_risk(c(real[rep(1, 40)], parts$other), parts$real, parts$holdout)
  expect_true(all(1:40 %in% alone$at_fault$row))
})

test_that("a person whose days are each plain is found by all of them together", {
  withr::local_seed(1)
  people <- function(ids) {
    days <- spell("aaaabb", "abbbba", "bbaacc", "ccccaa")[sample(4, 12 * length(ids), TRUE)]
    as_sequences(days, covariates = data.frame(who = rep(ids, each = 12)))
  }
  real <- people(101:200)
  copied <- as_sequences(real, covariates = data.frame(who = real$covariates$who + 500))
  check <- function(made) copy_risk(made, real, people(201:300), person = "who")
  expect_length(flagged_by(check(people(301:400))), 0)
  risk <- check(copied)
  expect_equal(flagged_by(risk), "linked_copies")
  expect_equal((risk$at_fault$row - 1) %/% 12, (risk$at_fault$real_row - 1) %/% 12)
})

test_that("a large set is sampled, and its rows at fault keep their numbers", {
  parts <- thirds(travel_days, 150)
  made <- c(parts$other[rep(1:150, 18)], parts$real[rep(1:150, 4)])
  risk <- copy_risk(made, parts$real, parts$holdout, max_pairs = 1)
  expect_length(risk$searched, 2000)
  expect_equal(risk$copy_rate, mean(made %in% parts$real))
  near <- risk$at_fault[grepl("near_copies", risk$at_fault$measures) & risk$at_fault$row > 2700, ]
  expect_gt(nrow(near), 200)
  expect_equal(told(made[near$row]), told(parts$real[near$real_row]))
  expect_output(print(risk), "2,000")
})

test_that("real days that give the source away are flagged", {
  late <- function(x, steps) disguised(x, seq_along(x), function(day, ...) shifted(day, steps))
  accel <- lapply(c("train", "holdout"), real_split, days = real_nhanes())
  risk <- copy_risk(late(accel[[1]], 10), accel[[1]], accel[[2]], person = "seqn")
  expect_true("shifted_copies" %in% flagged_by(risk))
  travel <- lapply(c("train", "holdout", "spare"), function(split) {
    set_fields(real_split(real_nhts(), split)[1:2000], covariates = NULL)
  })
  flags <- function(made, holdout = travel[[2]]) flagged_by(copy_risk(made, travel[[1]], holdout))
  expect_true("shifted_copies" %in% flags(late(travel[[1]], 30)))
  for (n in c(100, 400)) {
    touched <- disguised(travel[[1]], seq_len(n), function(day, ...) replace(day, 1, "rail"))
    expect_true("near_copies" %in% flags(c(touched, travel[[3]][-seq_len(n)])))
  }
  expect_true("near_copies" %in% flags(travel[[1]], NULL))
})
