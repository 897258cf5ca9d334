test_that("a column that orders the rows otherwise is not passed over", {
  lines <- c("id,hour,minute,state", "1,8,58,a", "1,8,59,a", "1,9,0,b", "1,9,1,b")
  expect_fails(read_lines(lines), "part of the time", "data")
  expect_equal(told(read_lines(c(lines[1], "1,0,59,a", "1,1,60,b", "1,1,61,b"))), "a 1, b 2")
  spells <- data.frame(id = 1, episode = c(2, 1, 3), state = c("b", "a", "c"), duration = 2)
  expect_warning(suppressMessages(sequences_from_episodes(spells)), "order of the rows")
  expect_no_warning(suppressMessages(sequences_from_episodes(spells[c(2, 1, 3), ])))
})
