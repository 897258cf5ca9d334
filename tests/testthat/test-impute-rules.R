test_that("fillings keep the rules, and observed steps stay", {
  whole <- coarsen_steps(travel_days[1:200], 60)
  steps <- as.matrix(whole)
  steps[1:60, 5:14] <- NA
  x <- as_sequences(steps, whole$states, covariates = whole$covariates)
  rules <- as_rules(list(~ day_type == "weekend" | never("leisure"), ~ time_work <= 6))
  observed <- !is.na(steps)
  mendable <- rowSums(!predict(rules, x)) == 0
  ways <- list(
    list(engine = "chain"), list(engine = "net"), list(model = paired_mc(whole)),
    list(model = paired_forest(whole)),
    list(model = quiet(paired_net(whole, fidelity = 0.25)))
  )
  for (way in ways) {
    impute <- function(...) {
      suppressWarnings(quiet(rlang::inject(impute_sequences(x, !!!way, m = 2, seed = 1, ...))))
    }
    expect_false(all(predict(rules, impute()[[2]])[mendable, ]))
    filled <- impute(rules = rules)[[2]]
    expect_true(all(predict(rules, filled)[mendable, ]))
    expect_equal(as.matrix(filled)[observed], steps[observed])
    expect_false(anyNA(as.matrix(filled)))
  }
})

test_that("what no filling can mend is named", {
  model <- paired_mc(spell("aaa", "aba", "bbb", "bab"))
  impute <- function(x, rule) spelled(impute_sequences(spell(x), model, 1, seed = 1, rules = rule)[[1]])
  expect_warning(impute("b.a", ~ final("b")), "observed steps break.*final")
  expect_warning(impute("a.a", ~ time_b > 1), "No filling.*time_b > 1")
  expect_equal(impute("a.a", ~ time_b > 0), "aba")
})
