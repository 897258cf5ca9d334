test_that("each engine's record says what its function and its models can do", {
  x <- travel_days[1:60]
  tested <- vapply(all_engines, function(fit) engine_of(fit(x))$class, "")
  expect_setequal(unname(tested), vapply(engine_table(), `[[`, "", "class", USE.NAMES = FALSE))
  expect_setequal(names(engine_table()), eval(formals(synthesize)$method))
  for (engine in engine_table()) {
    arguments <- c("clusters", "covariates", "fidelity")
    expect_equal(unlist(engine[arguments], use.names = FALSE), arguments %in% names(formals(engine$fit)))
    model <- engine$fit(x)
    expect_equal(engine$holds_source, length(model$source) > 0)
    expect_equal(engine$likelihood, !is.null(utils::getS3method("logLik", engine$class, TRUE)))
    expect_equal(made_with(simulate(model, 1), "fidelity"), engine$fidelity)
  }
  x$synthetic <- "Internet panel"
  expect_false(made_with(x, "fidelity"))
  expect_fails(simulate(structure(tvmc(x), class = "pairedmc_model")), "class of its engine", "damaged")
})
