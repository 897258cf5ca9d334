# Whether found rules hold for new people and in synthetic sets, and what they cost. It needs TraMineR.
# Run it with: tools/bench.sh rules
source("tools/benchmarking.R")
describe_machine()

mvad <- from_traminer("mvad")
biofam <- from_traminer("biofam")
data <- list(
  mvad = as_sequences(as.matrix(mvad[15:86]), covariates = mvad[c("male", "Grammar", "funemp", "gcse5eq")]),
  biofam = as_sequences(as.matrix(biofam[10:25]), covariates = biofam[c("sex", "birthyr")]),
  ATUS = real_atus(), "ATUS, company" = real_atus("company"),
  NHTS = as_sequences(real_nhts(), covariates = c("age", "sex", "worker", "weekday"))
)
breaking <- function(rules, x) rowSums(!predict(rules, x)) > 0

measure <- function(x) {
  halves <- lapply(1:20, function(seed) split_sequences(x, seed = seed))
  found <- lapply(halves, function(half) find_rules(half$train))
  shares <- 100 * mapply(function(rules, half) mean(breaking(rules, half$holdout)), found, halves)
  rules <- found[[1]]
  model <- suppressMessages(paired_net(halves[[1]]$train, names(x$covariates)))
  draw <- function(n, ...) simulate(model, n, seed = 1, ...)
  seconds <- race(with = \() draw(3000, rules = rules), without = \() draw(3000), times = 3)
  c(
    "Rules, mean" = mean(lengths(found)), "Other half that breaks one, mean %" = mean(shares),
    "Largest %" = max(shares), "Synthetic without rules, %" = 100 * mean(breaking(rules, draw(5000))),
    "Of 100,000 with rules" = sum(breaking(rules, draw(1e5, rules = rules))),
    "Time to draw, over that without" = seconds[["with"]] / seconds[["without"]],
    "Seconds to find rules in all" = system.time(find_rules(x))[["elapsed"]]
  )
}
show_table(
  "Rules that are found in one half of the people, over 20 splits. A net is fitted to the first such half.",
  t(vapply(data, measure, numeric(7))), c(1, 2, 2, 2, 0, 2, 1), rows = "Data"
)
