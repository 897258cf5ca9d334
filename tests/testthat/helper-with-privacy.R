# The steps of private_net() one by one, so that a test can change the plan or stand in for the ledger.

# Few `updates` keep a fit quick.
private_steps <- function(x, epsilon, covariates = NULL, person = NULL, states = NULL, bounds = NULL,
                          steps = NULL, order = NULL, updates = 4L) {
  x <- as_sequences(x)
  public <- public_facts(x, covariates, person, states, bounds, steps, order)
  list(
    source = private_source(x, public), public = public,
    privacy = list(
      epsilon = epsilon, delta = 1e-5, ledger = plan_budget(planned_reads(public), epsilon, 1e-5, updates)
    )
  )
}

fit_steps <- function(steps, ledger = new_ledger(steps$source, steps$privacy$ledger)) {
  fit_private(ledger, steps$public, steps$privacy)
}

quick_private <- function(...) fit_steps(private_steps(...))

# Households with channels, weights, gaps, unequal lengths and each kind of covariate. The first is odd in
# all.
full_source <- remembered(function() {
  days <- channel_days(400)
  steps <- lapply(c(activity = "activity", place = "place"), function(name) as.matrix(channel(days, name)))
  steps$activity[seq(1, 400, 4), 10:11] <- NA
  steps$activity[1:9, 3:20] <- "dialysis"
  steps$place[1:9, ] <- "clinic"
  lengths <- ifelse(1:400 <= 9, 33, 36 - 6 * (1:400 %% 5 == 0))
  shorten <- function(own) lapply(1:400, function(i) own[i, seq_len(lengths[i])])
  house <- c(rep(0, 9), (10:400) %/% 2)
  about <- data.frame(
    house, partner = days$covariates$partner, town = factor(ifelse(house == 0, "Tinyville", house %% 2)),
    age = ifelse(house == 0, 107.31, 20 + house %% 50), date = as.Date("2020-03-01") + house + 1:400 %% 2
  )
  as_sequences(combine_channels(lapply(steps, shorten)), covariates = about, weights = 1 + 1e6 * (house == 0))
})

full_steps <- function(x, epsilon = 60) {
  bounds <- list(age = c(0, 110), date = as.Date(c("2020-01-01", "2020-12-31")))
  private_steps(x, epsilon, c("partner", "town", "age", "date"), "house", bounds = bounds)
}

# A fit to that source, with each read of its ledger: the `query`, its `arguments`, and what was `released`.
recorded_fit <- remembered(function() {
  steps <- full_steps(full_source())
  ledger <- new_ledger(steps$source, steps$privacy$ledger)
  reads <- list()
  recording <- function(read, query, ...) {
    released <- ledger(read, query, ...)
    reads[[read]] <<- list(query = query, arguments = list(...), released = released)
    if (is.null(released[["release"]])) return(released)
    release <- released$release
    released$release <- function(...) {
      sums <- release(...)
      reads[[read]]$gradients <<- c(reads[[read]]$gradients, list(sums))
      sums
    }
    released
  }
  fit <- testthat::evaluate_promise(fit_steps(steps, recording))
  list(fit = fit, steps = steps, reads = reads)
})
