# The standard errors, intervals and flags of compare_fits(), on real days. The first part needs the survey
# package.
source("tools/benchmarking.R")

nhts <- real_nhts()
nhts <- nhts[stats::complete.cases(nhts$covariates[c("age", "sex", "worker")])]
weighted <- as_sequences(nhts, weights = "weight")
models <- list(
  linear = list(time_work ~ poly(age, 2) + sex + worker * day_type, stats::gaussian()),
  logistic = list(time_shop > 0 ~ age + sex + day_type, stats::quasibinomial()),
  Poisson = list(episodes ~ age + worker + day_type, stats::quasipoisson())
)
fit <- function(model, x, y, who) tidy(compare_fits(model[[1]], x, y, family = model[[2]], person = who))

cat("Largest relative difference from the standard errors of survey::svyglm(), weighted and by household\n")
design <- survey::svydesign(~houseid, weights = ~weight, data = sequence_stats(weighted))
for (name in names(models)) {
  model <- models[[name]]
  theirs <- survey::svyglm(model[[1]], design, family = model[[2]], control = list(epsilon = 1e-10))
  ours <- fit(model, weighted, weighted, "houseid")
  report(paste(" ", name), max(abs(ours$std_error / survey::SE(theirs) - 1)))
}

# All the days are the population, from which pairs of samples are drawn with replacement.
trials <- function(model, x, person, size, times = 400) {
  truth <- fit(model, x, x, person)$estimate
  people <- split(seq_along(x), x$covariates[[person]])
  draw <- function() {
    rows <- sample(people, size, TRUE)
    part <- x[unlist(rows)]
    part$covariates$draw <- rep(seq_along(rows), lengths(rows))
    part
  }
  trial <- function() {
    table <- fit(model, draw(), draw(), "draw")
    c(
      coverage = mean(table$conf_low < truth & truth < table$conf_high), flagged = any(table$flagged),
      difference = mean(abs(table$std_difference)), overlap = mean(table$overlap)
    )
  }
  rowMeans(replicate(times, trial()))
}

set.seed(1)
# The basis of poly() would change with each sample.
models$linear[[1]] <- time_work ~ age + sex + worker * day_type
results <- rbind(
  "NHTS, 1,000 households, linear" = trials(models$linear, nhts, "houseid", 1000),
  "  weighted" = trials(models$linear, weighted, "houseid", 1000),
  "  weighted, logistic" = trials(models$logistic, weighted, "houseid", 1000),
  "  weighted, Poisson" = trials(models$Poisson, weighted, "houseid", 1000),
  "NHTS, 100 households, weighted, linear" = trials(models$linear, weighted, "houseid", 100),
  "NHANES, 100 people of 7 days, linear" =
    trials(list(time_3 ~ day_type, "gaussian"), real_nhanes(), "seqn", 100)
)
cat("\n400 pairs of real samples: coverage of the 95% intervals, share of pairs with a flag, ")
cat("mean difference\n")
cat("in standard errors, and mean overlap\n")
print(round(results, 3))
