# How near plain and balanced sets come to their source's analyses, and what balancing costs. It needs
# TraMineR and survival. Run it with: tools/bench.sh answers
source("tools/benchmarking.R")
describe_machine()

mvad <- from_traminer("mvad")
biofam <- from_traminer("biofam")
about_mvad <- c("male", "catholic", "Grammar", "funemp", "gcse5eq", "fmpr", "livboth")
data <- list(
  NHTS = as_sequences(real_nhts(), covariates = c("age", "sex", "worker", "weekday"))[1:2000],
  ATUS = real_atus()[1:2000],
  mvad = as_sequences(as.matrix(mvad[15:86]), covariates = mvad[about_mvad]),
  biofam = as_sequences(as.matrix(biofam[10:25]), covariates = biofam[c("sex", "birthyr")])
)
# An empty level, and not NA, so that no row is left out.
data$NHTS$covariates$worker[is.na(data$NHTS$covariates$worker)] <- ""
events <- c(NHTS = "car", ATUS = "eating", mvad = "employment", biofam = "6")
nets <- lapply(data, function(x) suppressMessages(paired_net(x, names(x$covariates))))
balanced <- function(...) suppressMessages(simulate_balanced(...))
seeds <- 1:5
sets <- Map(function(net, x) {
  list(
    Plain = lapply(seeds, function(seed) simulate(net, seed = seed)),
    Balanced = lapply(seeds, function(seed) balanced(net, x, seed = seed))
  )
}, nets, data)

largest_states <- function(x) x$states[order(-colSums(sequence_stats(x)[paste0("time_", x$states)]))]
on_all <- function(outcome, x) stats::reformulate(names(x$covariates), outcome)
by_kind <- function(measure) {
  cells <- function(name) unlist(lapply(sets[[name]], measure, data[[name]], name))
  t(sapply(names(data), cells))
}

agreement <- function(made, x, name) {
  outcomes <- outer(c("time_", "episodes_"), utils::head(largest_states(x), 10), paste0)
  table <- do.call(rbind, lapply(outcomes, function(outcome) tidy(compare_fits(on_all(outcome, x), x, made))))
  table <- table[is.finite(table$std_difference), ]
  effects <- table[table$term != "(Intercept)", ]
  real <- effects$real_estimate / effects$real_std_error
  c(distance = mean(abs(table$std_difference)), slope = 1 + sum(effects$std_difference * real) / sum(real^2))
}
show_table(
  "The time and the episodes in the 10 largest states, regressed on all covariates. Means of 5 seeds.",
  `colnames<-`(by_kind(agreement), paste0(rep(c("Plain", "Balanced"), each = 2), c(": distance", ": slope"))),
  2, rows = "Source"
)

# Each gives the `estimate` of some figures in a set, and their `error`.
others <- function(x, name) {
  state <- paste0("time_", largest_states(x)[2])
  cut <- stats::quantile(sequence_stats(x)[[state]], 0.7)
  of_fit <- function(fit) list(estimate = stats::coef(fit), error = sqrt(diag(stats::vcov(fit))))
  types <- cluster_sequences(x, k = 6, linkage = "ward.D2", method = "hamming")
  list(
    logistic = function(set) {
      stats <- transform(sequence_stats(set), much = sequence_stats(set)[[state]] > cut)
      of_fit(stats::glm(on_all("much", x), stats::binomial, stats))
    },
    Cox = function(set) {
      has <- as.matrix(set) == events[[name]]
      stats <- sequence_stats(set)
      ever <- rowSums(has) > 0
      stats$wait <- survival::Surv(ifelse(ever, max.col(has, "first"), ncol(has)), ever)
      of_fit(survival::coxph(on_all("wait", x), stats))
    },
    typology = function(set) {
      shares <- prop.table(table(predict(types, set)))
      list(estimate = c(shares), error = c(sqrt(shares * (1 - shares) / length(set))))
    }
  )
}
analyses <- Map(others, data, names(data))
unbalanced <- function(made, x, name) {
  distance <- function(analysis) {
    real <- analysis(x)
    mean(vapply(made, function(set) mean(abs(analysis(set)$estimate - real$estimate) / real$error), 0))
  }
  vapply(analyses[[name]], distance, 0)
}
cells <- by_kind(unbalanced)
show_table(
  "Analyses that were not balanced: the mean distance of a plain set, and then of a balanced one. 5 seeds.",
  matrix(
    sprintf("%.2f, %.2f", cells[, 1:3], cells[, 4:6]), nrow(cells),
    dimnames = list(names(data), c("Logistic model", "Cox model", "Shares of 6 types"))
  ),
  rows = "Source"
)

cost <- function(name) {
  seconds <- race(
    plain = \() simulate(nets[[name]], seed = 1),
    balanced = \() balanced(nets[[name]], data[[name]], seed = 1), times = 3
  )
  large <- function(net, x) {
    options(pairedmc.threads = 2)
    saveRDS(system.time(pairedmc::simulate_balanced(net, x, 1e5, seed = 1))[["elapsed"]], Sys.getenv("LAP"))
  }
  usual <- seconds[["balanced"]]
  Sys.setenv(LAP = tempfile())
  memory <- peak_mb(large, nets[[name]], data[[name]])
  c(
    "Seconds for 2,000" = usual, "Times a plain draw" = usual / seconds[["plain"]],
    "100,000, times 2,000" = readRDS(Sys.getenv("LAP")) / usual, "Peak MB for 100,000" = memory
  )
}
show_table(
  "The cost of balancing a net's days, on 2 threads.",
  t(on_threads(2, vapply(c("NHTS", "ATUS"), cost, numeric(4)))), c(1, 0, 0, 0), rows = "Source"
)
