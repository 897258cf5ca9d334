test_that("objects are plain data that give the same result in another process", {
  types <- function(x) c(typeof(x), if (is.list(x)) unlist(lapply(unclass(x), types)))
  plain <- c("list", "NULL", "integer", "double", "character", "logical")
  models <- lapply(all_engines, function(fit) fit(travel_days[1:60]))
  expect_true(all(types(models) %in% plain))
  file <- withr::local_tempfile()
  saveRDS(models, file)
  there <- in_fresh_r(function(file) lapply(readRDS(file), simulate, 20, seed = 1), file)
  expect_identical(there, lapply(models, simulate, 20, seed = 1))
})

test_that("damaged sequences give an error", {
  x <- spell("aab", "abb", weights = 1:2)
  damage <- list(
    state = c(1L, 2L, 1L), state = c(1L, 9L, 1L, 2L), state = c(1L, NA, 1L, 2L), state = NULL,
    duration = c(2L, 0L, 1L, 2L), duration = c(2, 1, 1, 2), offset = c(0L, 5L, 4L),
    offset = c(0L, NA, 4L), offset = integer(), states = "a", weights = c(1, NA), weights = 1,
    id = 1L, version = NULL
  )
  for (i in seq_along(damage)) {
    damaged <- change(x, names(damage)[i], damage[[i]])
    for (use in list(as.matrix, as_episodes, print, summary, tvmc, function(x) x[1:2], c)) {
      expect_fails(use(damaged), "damaged", "damaged")
    }
  }
})

test_that("a damaged model gives an error", {
  model <- paired_mc(travel_days[1:60], durations = "logspline")
  broken <- function(name, value) list(replace(model$densities[[1]], name, list(value)))
  damage <- list(
    list(c("source", "state"), 1L), list("source", NULL), list("cluster", factor(1)),
    list(c("options", "order"), 99L), list(c("options", "order"), NA_integer_),
    list(c("options", "window"), -1L), list(c("options", "buffer"), "%s%n"), list("options", NULL),
    list("densities", NULL), list("densities", broken("bins", 1L)),
    list("densities", broken("keys", list(1L))), list("densities", broken("cdfs", list(NA_real_)))
  )
  for (case in damage) {
    expect_fails(simulate(change(model, case[[1]], case[[2]])), "damaged", "damaged")
  }
})

test_that("a damaged forest gives an error", {
  model <- paired_forest(travel_days[1:60], "worker", trees = 2)
  tree <- model$fitted$clusters[[1]]$forests[[3]][[1]]
  damage <- list(
    feature = 9999L, feature = replace(tree$feature, 1, 9999L), next_node = 0L * tree$next_node,
    threshold = NA * tree$threshold, rows = tree$rows + 9999L, rows = 1L, rows = NA_integer_
  )
  for (i in seq_along(damage)) {
    damaged <- model
    damaged$fitted$clusters[[1]]$forests[[3]][[1]][[names(damage)[i]]] <- damage[[i]]
    expect_fails(simulate(damaged), "damaged", "damaged")
  }
  for (path in list("design", "fitted", c("fitted", "clusters"), c("fitted", "casting"))) {
    damaged <- change(model, path, NULL)
    expect_fails(simulate(damaged, newdata = data.frame(worker = "no")), "damaged", "damaged")
    expect_fails(impute_sequences(travel_days[1:2], damaged), "damaged", "damaged")
  }
})

test_that("an object from a later release asks for an update", {
  expect_fails(print(change(spell("ab"), "version", format_for("set") + 1L)), "Update", "version")
  expect_fails(simulate(change(tvmc(spell("ab")), "version", model_format + 1L)), "Update", "version")
})

test_that("an error names the function that the user called", {
  call <- function(code) rlang::call_name(tryCatch(code, pairedmc_error = conditionCall))
  expect_equal(call(paired_mc(mean)), "paired_mc")
  expect_equal(call(paired_mc(as_sequences(mean))), "as_sequences")
  expect_fails(as_sequences(list("%s {oops}"), states = "a"), "%s \\{oops\\}", "data")
})
