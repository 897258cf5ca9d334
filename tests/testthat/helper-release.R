# A source with a covariate of each kind that a release must leave out, and with a state and a level of one
# person. Its text would do harm as markup.
release_source <- function() {
  days <- coarsen_steps(travel_days[1:160], 60)
  steps <- as.matrix(days)
  steps[1, 5] <- "prison"
  job <- replace(ifelse(days$covariates$worker == "yes", "<b>paid</b>", "=none"), 2, "astronaut")
  about <- data.frame(job, days$covariates["day_type"], case_id = 9001:9160, note = paste("secret", 1:160))
  as_sequences(steps, id = sprintf("real%03d", 1:160), step = "1 h", day_start = "04:00", covariates = about)
}

small_release <- remembered(function() {
  suppressWarnings(classes = "pairedmc_warning", synthetic_release(
    release_source(),
    rules = list(~ time_car <= 6), analyses = list("Work <i>" = time_work ~ day_type), max_auc = 0.9,
    seed = 31415926
  ))
})
