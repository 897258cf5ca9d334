test_that("the bundled sets are synthetic, and hold no real day", {
  expect_output(print(travel_days), "1,000 synthetic sequences of 1,440 steps")
  expect_output(print(accel_days), "500 synthetic sequences of 1,436 steps")
  expect_length(intersect(told(travel_days), told(real_nhts())), 0)
  expect_length(intersect(told(accel_days), told(real_nhanes())), 0)
})
