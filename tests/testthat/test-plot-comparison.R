set_types <- c("ecdf", "distribution", "index", "mean_time", "entropy_over_time", "start_times")
added_types <- c("frequent", "transitions", "actogram")

test_that("comparisons of earlier formats plot, or say that they must be made again", {
  verdicts <- readRDS(test_path("fixtures", "verdicts-1.rds"))$results
  first <- readRDS(test_path("fixtures", "format-1", "objects.rds"))$comparison
  for (comparison in list(first, verdicts$subgroups, verdicts$verdict$comparison)) {
    for (type in set_types) expect_gt(nrow(autoplot(comparison, type)$data), 0)
    for (type in added_types) expect_fails(autoplot(comparison, type), "Make it again", "version")
    expect_match(autoplot(comparison)$labels$caption, "independent values")
  }
  shareable <- verdicts$shareable$comparison
  for (type in c("distribution", "mean_time")) builds(autoplot(shareable, type))
  for (type in c(added_types, "start_times")) expect_fails(autoplot(shareable, type), "single people")
})

test_that("a verdict's times, which are not in steps, are drawn in their place", {
  x <- as_sequences(spell("aab", "abb", "bab"), step = "10 min")
  plain <- compare_sequences(x, x)
  scaled <- in_own_unit(plain, own_unit(x))
  expect_equal(autoplot(scaled, "start_times")$data, autoplot(plain, "start_times")$data)
  expect_equal(autoplot(scaled, "mean_time")$data$label, autoplot(plain, "mean_time")$data$label)
})

test_that("a stored comparison of format 4 gives the same plots", {
  stored <- readRDS(test_path("fixtures", "comparisons-4.rds"))
  expect_identical(tidy(stored$comparison), stored$table)
  for (type in names(stored$plots)) {
    expect_equal(autoplot(stored$comparison, type)$data[names(stored$plots[[type]])], stored$plots[[type]])
  }
  expect_fails(autoplot(change(stored$comparison, "version", comparison_format + 1L)), "Update", "version")
})
