test_that("whole sequences have the probabilities of the step-by-step chain", {
  # From a at step 1: a 2/3, b 1/3. From a at step 2: a 1/2, b 1/2. From b at step 2: a 1/2, c 1/2.
  expect_law(tvmc(spell("aaa", "aab", "aba", "bbc")), c(
    aaa = 1 / 4, aab = 1 / 4, aba = 1 / 8, abc = 1 / 8, bba = 1 / 8, bbc = 1 / 8
  ))
})

test_that("a duration is forgotten", {
  expect_law(tvmc(spell("abba", "bbbb")), c(abba = 1 / 4, abbb = 1 / 4, bbba = 1 / 4, bbbb = 1 / 4))
})

test_that("weights, missing steps and unequal lengths count", {
  expect_law(tvmc(spell("a.", "b.c", weights = c(1, 3))), c(
    a. = 1 / 16, a.c = 3 / 16, b. = 3 / 16, b.c = 9 / 16
  ))
})
