test_that("the verdict counts the rows that break each rule", {
  lives <- function(seed) {
    withr::local_seed(seed)
    life <- function(death) replace(sample(c("well", "ill"), 12, TRUE), 1:12 >= death, "dead")
    lapply(sample(2:24, 200, TRUE), life)
  }
  revived <- lives(2)
  revived[1:8] <- list(rep(c("well", "dead", "ill"), 4))
  sets <- list(fine = lives(2), revived = revived)
  judge <- function(...) {
    synthesis_verdict(
      lives(1), sets, ..., analyses = list(), classifier = FALSE, membership = FALSE, seed = 1
    )
  }
  verdict <- judge(holdout = lives(3), rules = list(Whole = ~ length == 12), shareable = TRUE)
  checks <- tidy(verdict)[startsWith(tidy(verdict)$check, "Rule"), ]
  final <- checks[grepl("final", checks$check), ]
  expect_equal(
    as.list(final[c("method", "value", "unseen", "flagged")]),
    list(method = "revived", value = 8, unseen = 0, flagged = TRUE)
  )
  expect_equal(checks$flagged[checks$method == "fine"], FALSE)
  expect_match(final$finding, "8 rows break this rule")
  expect_output(print(verdict), "Some\\s+rows\\s+break")
  expect_warning(own <- judge(rules = ~ time_ill < 9)$rules, "source breaks")
  expect_equal(own$rows[own$stated][1], sum(sequence_stats(sets$fine)$time_ill >= 9))
})
