real <- travel_days[1:120]
real$covariates$who <- rep(1:40, each = 3)
real$covariates$age <- 20 + (1:120 * 7) %% 50
other <- travel_days[121:240]
other$covariates[c("who", "age")] <- real$covariates[c("who", "age")]
workers <- function(x) x[x$covariates$worker == "yes"]
comparison <- compare_sequences(real, other, holdout = real, by = "worker", person = "who")

test_that("each subgroup is compared as it would be by itself", {
  alone <- compare_sequences(workers(real), other = workers(other), holdout = workers(real))
  table <- tidy(comparison)
  expect_equal(vctrs::vec_slice(table[-1], table$subgroup == "yes"), tidy(alone))
  expect_equal(tidy(comparison, subgroups = "yes")[-1], tidy(alone))
  scores <- comparison$subgroups[comparison$subgroups$subgroup == "yes", ]
  expect_equal(scores[names(alone$overall)], alone$overall, ignore_attr = TRUE)
  expect_equal(scores$share[1], mean(other$covariates$worker == "yes"))
  expect_equal(tidy(comparison, subgroups = NA), tidy(compare_sequences(real, other, holdout = real)))
  expect_equal(
    utils::tail(comparison_table(comparison, "total_time")$other, 14),
    comparison_table(alone, "total_time")$other
  )
  expect_snapshot(compare_sequences(real, other, by = c("worker", "day_type")))
})

test_that("subgroups show a fault that the whole sets hide", {
  swapped <- real
  swapped$covariates$worker <- rev(real$covariates$worker)
  comparison <- compare_sequences(real, swapped, by = "worker")
  expect_equal(comparison$overall$worst_ks, 0)
  expect_gt(max(comparison$subgroups$worst_ks), 0.2)
})

test_that("numbers are cut as in the source, and a level may be missing or new", {
  cut <- sort(real$covariates$age)[24]
  first <- compare_sequences(real, other[1:50], by = "age")$subgroups[1, ]
  expect_equal(first$subgroup, paste("up to", cut))
  expect_equal(first$n, sum(other$covariates$age[1:50] <= cut))
  odd <- other
  odd$covariates$worker <- rep(c("yes", NA, "retired"), 40)
  comparison <- compare_sequences(real, odd, other, by = "worker")
  table <- comparison$subgroups[comparison$subgroups$method == "odd", ]
  expect_equal(table$subgroup, c("no", "yes", "(other)", "(missing)"))
  expect_equal(table$n, c(0, 40, 40, 40))
  expect_equal(is.na(table$worst_ks), c(TRUE, FALSE, TRUE, TRUE))
  expect_output(print(comparison), "(missing)", fixed = TRUE)
  expect_equal(comparison_table(comparison, "entropy")$odd[1], "")
  expect_s3_class(ggplot2::ggplot_build(autoplot(comparison, "distribution"))$plot, "ggplot")
})

test_that("sequences that are called `by` are still a method, in their place", {
  methods <- function(...) compare_sequences(real, ...)$overall$method
  expect_equal(methods(by = other), "by")
  expect_equal(methods(a = other, by = as.matrix(other), other), c("a", "by", "other"))
  expect_equal(methods(by = other[[1]], b = other), c("by", "b"))
  two <- list(a = other, b = other)
  expect_equal(compare_sequences(real, !!!two, by = other, c = other)$overall$method, c("a", "b", "by", "c"))
  expect_fails(methods(other, by = "wroker"), "wroker")
  expect_fails(methods(other, by = real$covariates$worker), "must name covariates")
  expect_fails(methods(bare = as.matrix(other), by = "worker"), "lacks the covariate")
  expect_fails(tidy(comparison, subgroups = "maybe"), "`subgroups`")
})

test_that("every plot has the subgroups", {
  withr::local_pdf(NULL)
  for (type in c("ecdf", "entropy", "margins", "associations", "covariates", "people")) {
    panels <- expect_silent(ggplot2::ggplot_build(autoplot(comparison, type)))$layout$layout
    expect_equal(levels(panels$subgroup), c("worker: no", "worker: yes"))
  }
  for (type in c("index", "distribution")) {
    plot <- autoplot(comparison, type, subgroups = "no")
    expect_equal(levels(plot$data$set), paste(c("source", "other", "holdout"), "(worker: no)"))
  }
  expect_silent(print(autoplot(comparison, "subgroups")))
})

test_that("the source keeps its names for programs, and is shown as the source", {
  comparison <- compare_sequences(real, other)
  table <- comparison_table(comparison, show = "mean_sd")
  expect_named(table, c("State", "Original", "other"))
  expect_output(print(table[1:2, ]), "State +Source +other")
  expect_equal(levels(autoplot(comparison, "distribution")$data$set), c("real", "other"))
})
